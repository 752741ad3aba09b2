#!/usr/bin/env bash
# Records what a release wrote and answered, for the tests of internal/compat.
# Run it once, in a checkout of the release, with the binary of that release:
#
#	scripts/record-release.sh bin/deltatank
#
# Before a release, add its new commands, settings and formats below.
set -euo pipefail

binary=$(realpath "${1:?usage: $0 BINARY}")
root=$(cd "$(dirname "$0")/.." && pwd)
version=$("$binary" --version | cut -d' ' -f2)
target=$root/internal/compat/testdata/$version
if [ -e "$target" ]; then
	echo "$version is recorded already, and a record is never rewritten" >&2
	exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir answers certificates help inputs instances

dt() { "$binary" "$@"; }

# call KIND NAME ARGUMENTS... adds a line to calls.txt, and keeps the output. See TestCalls for the kinds.
call() {
	local kind=$1 name=$2 code=0
	shift 2
	dt "$@" >"answers/$name" 2>/dev/null || code=$?
	[ "$kind" != exit ] || rm "answers/$name"
	echo "$kind $name $code $*" >>calls.txt
}

dt --help >help/deltatank.txt
for command in $(sed -n '/^COMMANDS:/,/^$/s/^   \([a-z-]*\) .*/\1/p' help/deltatank.txt); do
	dt "$command" --help >"help/$command.txt"
done

# Instances of each family.
for family in x bin-packing line tree above-delta radial ladder; do
	dt generate "$family" --clients 8 --seed 2 -o "instances/$family.vrp"
	call instance "$family.vrp" generate "$family" --clients 8 --seed 2
done
dt stress --clients 5 --iterations 50 -q -o instances/stress.vrp >/dev/null

# Instances of each norm, as bench writes them for an outside solver.
norm() {
	printf 'NAME : %s\nDIMENSION : 5\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : %s\nNODE_COORD_SECTION\n' "$1" "$1"
	printf '%s\n' '1 10.5 20.25 1' '2 13.1 -4.4 7' '3 -22.3 31 2.5' '4 40 8.59 -3' '5 12.2 47.3 9' |
		case $1 in *3D) cat ;; *) cut -d' ' -f1-3 ;; esac
	printf 'DEMAND_SECTION\n1 0\n2 6\n3 4\n4 0\n5 7\n'
}
# rewrite FILE NAME [KEY] writes instances/NAME.vrp. KEY is a line on how to read FILE.
rewrite() {
	printf '[[instances]]\nfiles = "%s"\n%s\n[[run]]\nlabel = "copy"\ncommand = ["cp", "{instance}", "instances/%s.vrp"]\n' "$1" "${3:-}" "$2" >copy.toml
	dt bench copy.toml -q >/dev/null 2>&1 || test -s "instances/$2.vrp" # the job fails, as cp gives no routes
	rm copy.toml copy.jsonl
}
for type in EUC_2D EUC_3D EXACT_2D CEIL_2D FLOOR_2D MAN_2D MAX_3D ATT GEO GREAT_CIRCLE; do
	norm "$type" >norm.vrp
	rewrite norm.vrp "$type"
done
norm MAN_2D >norm.vrp
rewrite norm.vrp unrounded-manhattan 'distances = "exact"'
printf '%s\n' 'NAME : matrix' 'DIMENSION : 4' 'CAPACITY : 10' 'EDGE_WEIGHT_TYPE : EXPLICIT' 'EDGE_WEIGHT_FORMAT : UPPER_ROW' \
	EDGE_WEIGHT_SECTION '1.5 2.25 30' '4.1 5' 0.7 DEMAND_SECTION '1 0' '2 6' '3 4' '4 5' >norm.vrp
rewrite norm.vrp matrix
rm norm.vrp
printf '%s\n' id,lat,lon,demand yard,53.5461,-113.4938,0 Bakery,53.5232,-113.5263,2.5 School,53.57,-113.45,4 Mill,53.6,-113.5,6 >inputs/clients.csv
rewrite inputs/clients.csv decimals 'capacity = "10"'

for file in instances/*.vrp; do
	name=$(basename "$file" .vrp)
	dt solve "$file" --algorithm exact -q -o "instances/$name.sol" >/dev/null
	call values "info-$name.json" info "$file" --delta 1/5 --json
	call values "check-$name.json" check "$file" "instances/$name.sol" --json
done
call values info-clients.json info inputs/clients.csv --capacity 10 --depot yard --json

# Certificates of each kind, on integer costs and on others.
dt generate x --clients 24 --seed 1 --demands 1-100 --route-size 4 --layout random -o inputs/proved.vrp
for rule in rounded exact; do
	prove() {
		dt "${@:2}" inputs/proved.vrp --distances "$rule" -q --certificate "certificates/$1-$rule.cert" >/dev/null
		call values "certificate-$1-$rule.json" check inputs/proved.vrp --distances "$rule" --certificate "certificates/$1-$rule.cert" --json
	}
	prove cuts bound
	prove skipped solve --delta 1/10 --lp-method price
	prove tree solve --algorithm savings
done

for rule in rounded exact; do
	dt optimize inputs/proved.vrp --distances "$rule" -q --certificate "certificates/search-$rule.cert" >/dev/null
	call values "certificate-search-$rule.json" check inputs/proved.vrp --distances "$rule" --certificate "certificates/search-$rule.cert" --json
done
dt generate x --clients 1001 --route-size 40 --demands unit --layout random -o inputs/large.vrp
dt bound inputs/large.vrp --time-limit 2 -q --certificate inputs/charges.cert.gz >/dev/null
gunzip <inputs/charges.cert.gz | grep -c '"charges"' >/dev/null
call values certificate-charges.json check inputs/large.vrp --certificate inputs/charges.cert.gz --json

# An instance with every limit, and its proof.
printf '%s\n' 'NAME : limited' 'CAPACITY : 10' 'VEHICLES : 3' 'VEHICLES_RULE : EXACTLY' 'DISTANCE : 26' 'SERVICE_TIME : 1.5' EDGE_WEIGHT_SECTION \
	'0 4 9 7 5' '5 0 3 inf 8' '8 6 0 2 7' '6 9 4 0 3' '7 2 8 5 0' DEMAND_SECTION '1 0' '2 3' '3 4' '4 2' '5 5' DEPOT_SECTION 1 >inputs/limited.vrp
dt optimize inputs/limited.vrp -q -o inputs/limited.sol --certificate inputs/limited.cert >/dev/null
call values info-limited.json info inputs/limited.vrp --json
call values check-limited.json check inputs/limited.vrp inputs/limited.sol --certificate inputs/limited.cert --json
call fields optimize-limited.json optimize inputs/limited.vrp --json
call exit no-solution solve inputs/limited.vrp --vehicles 1

# A proof that counts lengths, and a checkpoint to resume.
dt optimize inputs/proved.vrp --max-length 2600 -q --certificate certificates/lengths.cert >/dev/null
call values certificate-lengths.json check inputs/proved.vrp --max-length 2600 --certificate certificates/lengths.cert --json
dt optimize inputs/proved.vrp --node-limit 1 --cuts none -q --certificate certificates/checkpoint.cert >/dev/null
call values certificate-checkpoint.json check inputs/proved.vrp --certificate certificates/checkpoint.cert --json
call fields optimize-resumed.json optimize inputs/proved.vrp --resume certificates/checkpoint.cert --json

# Proofs of open routes, and of costs from a file of their own.
dt solve inputs/proved.vrp --algorithm savings --open-routes -q --certificate certificates/assignment.cert >/dev/null
call values certificate-assignment.json check inputs/proved.vrp --open-routes --certificate certificates/assignment.cert --json
dt optimize inputs/proved.vrp --open-routes -q --certificate certificates/search-open.cert >/dev/null
call values certificate-search-open.json check inputs/proved.vrp --open-routes --certificate certificates/search-open.cert --json
printf '%s\n' id,yard,Bakery,School,Mill yard,0,4,9,7 Bakery,5,0,3,8 School,8,6,0,2 Mill,6,9,4,0 >inputs/roads.csv
roads=(inputs/clients.csv --capacity 10 --matrix inputs/roads.csv)
dt optimize "${roads[@]}" -q --certificate inputs/roads.cert >/dev/null
call values info-roads.json info "${roads[@]}" --json
call values certificate-roads.json check "${roads[@]}" --certificate inputs/roads.cert --json

# A batch, its table of optima, and stored solutions for all of it but one instance.
dt generate uniform --clients 8 --capacity 15 --count 3 --seed 5 -o inputs/batch.npz
dt bench inputs/batch.npz --write-optima inputs/batch.tsv -q -o optima.jsonl >/dev/null
rm optima.jsonl
mkdir inputs/stored
for k in 0 1; do
	dt solve "inputs/batch.npz#$k" --algorithm savings -q -o "inputs/stored/$k.sol" >/dev/null
	call values "check-batch-$k.json" check "inputs/batch.npz#$k" "inputs/stored/$k.sol" --json
done
call exit rate bench 'inputs/batch.npz#0..1' --rate inputs/stored --optima inputs/batch.tsv -o rated.out
call exit foreign-optima bench inputs/batch.npz --rate inputs/stored --optima cvrp20 -o foreign.out
rm -f rated.out foreign.out

# Finished experiments.
cat >settings.toml <<'END'
name = "every-setting"
instances = ["instances/x.vrp"]
solutions = "optimal"

[[run]]
label = "defaults"
algorithm = ["lp", "matching", "tank", "itp", "best", "savings", "sweep", "exact", "bound", "charged-matching", "optimize"]

[[run]]
label = "changed"
algorithm = ["lp", "matching", "tank", "itp", "best", "bound"]
delta = 0.2
gamma = "1/2"
rounding = "random"
split = "random-offset"
tsp = "double-tree"
lp-method = "price"
cuts = "capacity"
time-limit = 90
memory = "256MB"
threads = 1
seed = "2..3"

[[run]]
label = "listed"
delta = ["1/3", "1/20"]
split = "best-offset"
tsp = "improved"
lp-method = "enumerate"

[[run]]
label = "radial"
algorithm = ["itp", "charged-matching"]
tsp = "radial"

[[run]]
label = "polish"
algorithm = ["lp", "savings"]
polish = "10ms"

[[run]]
label = "iterations"
algorithm = ["lp", "sweep"]
polish-iterations = 20

[[run]]
label = "bound"
algorithm = ["lp", "savings"]
bound = "10s"
cuts = ["none", "all"]

[[run]]
label = "root"
algorithm = "optimize"
cuts = ["none", "capacity"]
node-limit = 1
work-limit = 5
END
cat >batch.toml <<'END'
[[instances]]
files = "inputs/batch.npz"
optima = "inputs/batch.tsv"

[[run]]
label = "stored"
routes = "inputs/stored"

[[run]]
label = "own"
algorithm = "savings"
END
cat >sources.toml <<'END'
algorithm = "savings"

[[instances]]
files = "instances/*_2D.vrp"
every = 2
distances = "exact"
relax = true
solutions = "none"

[[instances]]
files = "instances/matrix.vrp"

[[instances]]
files = "inputs/clients.csv"
capacity = "10"
depot = "yard"

[[instances]]
files = "inputs/clients.csv"
capacity = "10"
matrix = "inputs/roads.csv"
open-routes = true

[[instances]]
files = "{data}/*.vrp"
optional = true

[[instances]]
family = ["x", "bin-packing", "line", "tree", "above-delta", "radial"]
clients = 6
seed = 4

[[instances]]
family = "x"
clients = 6
params = { demands = ["1-10", "quadrant"], layout = "clustered" }

[[run]]
label = "sources"
END
printf 'Route #1: 1 2\nCost 1\n' >inputs/partial.sol
cat >outside.toml <<'END'
instances = ["instances/line.vrp"]

[[run]]
label = "ok"
command = ["sh", "-c", "cp instances/line.sol \"$1\"", "{instance}", "{solution}"]
time-limit = 10
grace = "2s"

[[run]]
label = "infeasible"
command = ["sh", "-c", "cat inputs/partial.sol", "{instance}"]

[[run]]
label = "failed"
command = ["false", "{instance}", "{seconds}", "{seed}", "{threads}"]
seed = 2
END
for experiment in settings sources outside batch; do
	dt bench "$experiment.toml" --jobs 1 --routes -q >/dev/null 2>&1 || [[ $experiment =~ outside|batch ]] # which have failed jobs
	sed -E 's/"host":"[^"]*"/"host":"host"/; s/"cpu":"[^"]*"/"cpu":"cpu"/' "$experiment.jsonl" >rows
	mv rows "$experiment.jsonl"
	call exit "bench-$experiment" bench "$experiment.toml" --jobs 1
	call exit "strict-$experiment" report "$experiment.jsonl" --strict
	dt report "$experiment.jsonl" -q --csv "$experiment-tables.csv" --jobs-csv "$experiment-jobs.csv" >/dev/null
done

# The fields of each JSON output.
call fields solve.json solve inputs/proved.vrp --json
call fields solve-best.json solve instances/x.vrp --algorithm best --polish-iterations 20 --json
call fields solve-random.json solve instances/x.vrp --rounding random --split random-offset --json
call fields solve-exact.json solve instances/x.vrp --algorithm exact --json
call fields solve-matching.json solve instances/x.vrp --algorithm matching --json
call fields solve-initial.json solve instances/x.vrp --initial instances/x.sol --json
call fields solve-clients.json solve inputs/clients.csv --capacity 10 --json
call fields optimize.json optimize inputs/proved.vrp --json
call fields optimize-root.json optimize inputs/proved.vrp --node-limit 1 --work-limit 5 --cuts capacity --json
call fields bound.json bound inputs/proved.vrp --json
call fields sweep.json sweep instances/x.vrp --delta 1/3,1/10 --ties 1 --json
call fields stress.json stress --clients 4 --iterations 10 --json
call fields check-infeasible.json check instances/line.vrp inputs/partial.sol --json
call fields check-invalid.json check instances/x.vrp --certificate certificates/cuts-rounded.cert --json

# Exit codes.
call exit version --version
call exit help help solve
call exit time-limit bound inputs/proved.vrp --time-limit 1ms
for shell in bash zsh fish; do
	call exit "$shell" completion "$shell"
done
call exit unknown-command frobnicate
call exit unknown-flag solve instances/x.vrp --frobnicate
call exit bad-value solve instances/x.vrp --delta 2
call exit no-argument solve
call exit no-file solve missing.vrp
call exit no-instance solve inputs/partial.sol
call exit no-certificate check instances/x.vrp --certificate inputs/partial.sol
call exit no-results report instances/x.vrp

cp -R . "$target"
cd "$root"
go test ./internal/compat -run '^TestAPI$' -record "$version"
