#!/bin/sh
# Runs the experiments into out/, and resumes if run again. With the folder of
# the data, or of CVRPLIB alone, as its argument it also runs those on the XML set.
set -eu
deltatank=bin/deltatank

experiment() {
	name=$1
	shift
	$deltatank bench "experiments/$name.toml" -o "out/$name.jsonl" "$@"
	$deltatank report "out/$name.jsonl" --strict --html "out/$name.html" --markdown "out/$name.md" --figures "out/$name" --figure-format png
}

mkdir -p out
experiment generated
experiment ladder
experiment root-bounds
$deltatank stress --algorithm lp --delta 0 -o out/worst-lp-0.vrp
for algorithm in itp matching lp charged-matching; do
	$deltatank stress --algorithm $algorithm --delta 1/20 -q -o "out/worst-$algorithm.vrp"
done
if [ $# -gt 0 ]; then
	data=$1
	[ ! -d "$data/cvrplib" ] || data=$data/cvrplib
	for name in ratios delta rounding bounds; do
		experiment $name --data "$data"
	done
fi
