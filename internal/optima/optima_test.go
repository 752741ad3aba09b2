package optima

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"deltatank/bench/generate"
	"deltatank/cvrp"
	"deltatank/internal/exact"
	"deltatank/internal/outfile"
	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

// fieldSet returns the usual 10,000 instances of a size.
func fieldSet(t *testing.T, clients int) func(i int) *cvrp.Instance {
	path := filepath.Join(t.TempDir(), "set.npz")
	write, err := generate.NewBatch(generate.Spec{Family: "uniform", Clients: clients, Seed: 1234}, 10_000)
	if err == nil {
		err = outfile.Write(path, write)
	}
	if err != nil {
		t.Fatal(err)
	}
	batch, err := vrplib.ReadBatch(path)
	if err != nil {
		t.Fatal(err)
	}
	return func(i int) *cvrp.Instance {
		file, err := batch.Instance(i, vrplib.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return file.Instance
	}
}

func TestCVRP20AgreesWithTheSubsetDP(t *testing.T) {
	table, err := Open("cvrp20")
	if err != nil || len(table) != 10_000 {
		t.Fatalf("%d instances: %v", len(table), err)
	}
	instance, random := fieldSet(t, 20), rand.New(rand.NewPCG(20, 0))
	for i, entry := range table {
		if entry.Fingerprint != Fingerprint(instance(i)) || entry.Bound != 0 {
			t.Fatalf("instance %d has %+v", i, entry)
		}
	}
	for range 4 {
		i := random.IntN(len(table))
		routes, err := exact.Solve(t.Context(), instance(i), 2)
		if want := instance(i).SolutionCost(routes); err != nil || math.Abs(table[i].Cost-want) > 1e-7*want {
			t.Errorf("instance %d has %v, and the DP %v: %v", i, table[i].Cost, want, err)
		}
	}
}

func TestTheLargerTablesAreThoseOfTheirSets(t *testing.T) {
	for clients, count := range map[int]int{50: 10_000, 100: 200} {
		table, err := Open(fmt.Sprint("cvrp", clients))
		if err != nil || len(table) != count {
			t.Fatalf("%d instances of %d clients: %v", len(table), clients, err)
		}
		instance := fieldSet(t, clients)
		for i := range count {
			if table[i].Fingerprint != Fingerprint(instance(i)) {
				t.Fatalf("instance %d of %d clients has %+v", i, clients, table[i])
			}
		}
	}
}

func TestACopyInFloat32IsWithinTheTolerance(t *testing.T) {
	instance := fieldSet(t, 5)
	for i := range 300 {
		in := instance(i)
		spec := in.Spec()
		for v, p := range spec.Points {
			spec.Points[v] = cvrp.Point{X: single(p.X), Y: single(p.Y)}
			spec.Demands[v] *= 25
		}
		spec.Capacity *= 25
		copied := testkit.Must(t, spec)
		if Fingerprint(copied) != Fingerprint(in) || Fingerprint(instance(i+1)) == Fingerprint(in) {
			t.Fatalf("instance %d has the fingerprint %s, and its copy %s", i, Fingerprint(in), Fingerprint(copied))
		}
		alone := cvrp.Solution{{1}, {2}, {3}, {4}, {5}}
		if moved := math.Abs(in.SolutionCost(alone) - copied.SolutionCost(alone)); moved > Tolerance(copied) || Tolerance(copied) > 1e-6 {
			t.Errorf("instance %d: the cost moved by %g, and the tolerance is %g", i, moved, Tolerance(copied))
		}
	}
}

func TestATableReadsBackWithItsBoundsRoundedDown(t *testing.T) {
	var file strings.Builder
	if err := (Table{0: {"ab", 6.25, 0}, 7: {"cd", 15.5, 15.499999999}}).Write(&file, "two"); err != nil {
		t.Fatal(err)
	}
	got, err := Read(strings.NewReader("\ufeff"+strings.ReplaceAll(file.String(), "\n", "\r\n")), "t")
	if diff := cmp.Diff(Table{0: {"ab", 6.25, 0}, 7: {"cd", 15.5, 15.49999999}}, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestBrokenTablesAreRefused(t *testing.T) {
	for lines, want := range map[string]string{
		"":                                "no instance",
		"0 ab 6.25":                       "t:2: expected 4 cells",
		"0 ab 6,25 optimal":               "the cost",
		"0 ab NaN optimal":                "the cost",
		"0 ab 6.25 6.5":                   "the bound",
		"0 ab 6.25 opt":                   "the bound",
		"0 ab 6 optimal\n0 ab 6 optimal":  "t:3: ",
		"-1 ab 6 optimal\n0 ab 6 optimal": "t:2: ",
	} {
		if _, err := Read(strings.NewReader(titles+"\n"+lines), "t"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", lines, err, want)
		}
	}
}
