package optimize

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bcp"
	"deltatank/internal/bounds"
	"deltatank/internal/clp"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/heuristic"
	"deltatank/internal/incumbent"
	"deltatank/internal/metric"
	"deltatank/internal/parallel"
	"deltatank/internal/stats"
	"deltatank/internal/testkit"
)

func optionsOf(in *cvrp.Instance, threads int) Options {
	return Options{
		Policy: DefaultPolicy(), Gate: bounds.NewGate(in), Incumbent: incumbent.New(in, heuristic.Savings(in, in.AllClients())),
		Starts: heuristic.NewStarts(in), Reach: func() metric.Reach { return metric.NewReach(in) },
		Threads: threads, Memory: 1 << 30, Seed: 1, Began: time.Now(), Progress: func(Method, bcp.State) {},
	}
}

// verified returns the result of a run, and its certificate as a file, which must verify.
func verified(t *testing.T, in *cvrp.Instance, o Options) (Result, []byte) {
	t.Helper()
	result, err := Run(t.Context(), in, o)
	if err != nil {
		t.Fatal(err)
	}
	c := o.Gate.Certificate()
	routes, _ := o.Incumbent.Best()
	c.Version, c.Routes = certificate.SearchVersion, &routes
	var file bytes.Buffer
	if _, err := certificate.Verify(t.Context(), in, c); errors.Join(err, c.Write(&file)) != nil {
		t.Fatal(err)
	}
	return result, file.Bytes()
}

// branches is an instance whose tree needs a few nodes with capacity cuts alone.
func branches(t *testing.T) *cvrp.Instance { return testkit.Uniform(t, 3, 32, 1000, 30, 80) }

func TestAWorkLimitRepeatsARun(t *testing.T) {
	for name, c := range map[string]struct {
		in     *cvrp.Instance
		memory int64
		work   float64
		status colgen.Status
	}{
		"in the root":      {testkit.Uniform(t, 1, 90, 1000, 30, 150), 1 << 30, 0.5, WorkLimit},
		"to the optimum":   {branches(t), 1 << 30, 100, colgen.Optimal},
		"with charges":     {testkit.Uniform(t, 1, 1100, 1000, 30, 400), 1 << 30, 0.5, WorkLimit},
		"without a pricer": {testkit.Uniform(t, 1, 200, 1000, 30, 100), 1e6, 0.4, colgen.MemoryLimit},
	} {
		t.Run(name, func(t *testing.T) {
			var files [2][]byte
			var results [2]Result
			// The runs go side by side, and the second is slowed down by its progress.
			parallel.For(2, 2, func(_, k int) {
				o := optionsOf(c.in, 1)
				o.Memory, o.WorkLimit = c.memory, int64(c.work*stats.Unit)
				o.Progress = func(Method, bcp.State) { time.Sleep(time.Duration(k) * 50 * time.Millisecond) }
				results[k], files[k] = verified(t, c.in, o)
			})
			work := float64(results[0].Ledger.Work()) / stats.Unit
			if !bytes.Equal(files[0], files[1]) || results[0].Ledger.Work() != results[1].Ledger.Work() {
				t.Errorf("the runs differ, with the work %d and %d", results[0].Ledger.Work(), results[1].Ledger.Work())
			}
			if results[0].Status != c.status || c.status != colgen.Optimal && (work < c.work || work > 1.3*c.work) {
				t.Errorf("%s after the work %v", results[0].Status, work)
			}
			var inPhases int64
			for _, total := range results[0].Ledger.Totals() {
				inPhases += total.Work
			}
			if inPhases != results[0].Ledger.Work() {
				t.Errorf("the phases have %d of the work %d", inPhases, results[0].Ledger.Work())
			}
		})
	}
}

func TestANodeLimit(t *testing.T) {
	in, roots := branches(t), map[config.Cuts]float64{}
	run := func(family config.Cuts, limit int) (Result, Options) {
		o := optionsOf(in, 1)
		o.Policy.Tree, o.NodeLimit, o.WorkLimit = o.Policy.Tree.WithCuts(family), limit, 100*stats.Unit
		result, _ := verified(t, in, o)
		return result, o
	}
	for _, family := range []config.Cuts{config.NoCuts, config.CapacityCuts, config.AllCuts} {
		root, o := run(family, 1)
		roots[family] = o.Gate.Round(o.Gate.Pass(root.Tree.RootBound))
		cutPhases := slices.DeleteFunc(root.Ledger.Totals(), func(total stats.Total) bool { return !strings.HasSuffix(string(total.Phase), " cuts") })
		if root.Tree.Nodes != 1 || roots[family] != o.Gate.Best() || (len(cutPhases) == 0) != (family == config.NoCuts) {
			t.Errorf("%s: %+v with the bound %v, and %v", family, root.Tree, o.Gate.Best(), cutPhases)
		}
	}
	if roots[config.NoCuts] >= roots[config.CapacityCuts] || roots[config.CapacityCuts] >= roots[config.AllCuts] {
		t.Errorf("the root bounds are %v", roots)
	}
	more, o := run(config.NoCuts, 4)
	if more.Status != NodeLimit || more.Tree.Nodes != 3 || o.Gate.Round(o.Gate.Pass(more.Tree.RootBound)) != roots[config.NoCuts] {
		t.Errorf("%s: %+v", more.Status, more.Tree)
	}
}

// A faulty separator stands in for whatever can go wrong at a node.
type faulty func() []cuts.Cut

func (faulty) Name() string    { return "faulty cuts" }
func (faulty) Kind() cuts.Kind { return cuts.RankCut }
func (f faulty) Separate(cuts.Point, cuts.Limits, *rand.Rand) ([]cuts.Cut, int64) {
	return f(), 1
}

func TestAFailureIsReportedWithTheResult(t *testing.T) {
	in := branches(t)
	invalid := cuts.NewRank([]int32{1, 2, 3}, []uint8{1, 1, 1}, 2)
	invalid.Side = -1
	says := func(text string) func(error) bool {
		return func(err error) bool { return strings.Contains(err.Error(), text) }
	}
	for name, c := range map[string]struct {
		separator faulty
		is        func(error) bool
	}{
		"a panic":        {func() []cuts.Cut { panic("boom") }, says("boom")},
		"an invalid cut": {func() []cuts.Cut { return []cuts.Cut{invalid} }, says("faulty cuts has returned an invalid one")},
	} {
		for _, threads := range []int{1, 3} {
			o := optionsOf(in, threads)
			o.Policy.Tree.Separators = []bcp.Separation{{Separator: c.separator, FromStage: 100, Enumerated: true}}
			result, _ := verified(t, in, o)
			if result.Status != colgen.Failed || result.Failure == nil || !c.is(result.Failure) || result.Tree.Open == 0 || o.Gate.Named()[bcp.Name] == 0 {
				t.Errorf("%s on %d threads: %s, %v, %+v", name, threads, result.Status, result.Failure, result.Tree)
			}
		}
	}
}

// Each reason for an open node has its own status and note, and CLP's is a failure once nothing else is left to do.
func TestWhyNodesStayOpen(t *testing.T) {
	r, notes := &run{options: optionsOf(branches(t), 1)}, map[string]bool{}
	for err, want := range map[error]colgen.Status{
		clp.ErrNoOptimum: colgen.Failed, pricing.ErrMemory: colgen.MemoryLimit, bcp.ErrTreeMemory: colgen.MemoryLimit, pricing.ErrCycle: colgen.CycleLimit,
	} {
		tree := bcp.State{Nodes: 3, Open: 2, Unsolved: errors.Join(bcp.ErrStalled, err)}
		result := r.result(t.Context(), tree, outcome{treeFinished: true}, nil)
		if result.Status != want || errors.Is(result.Failure, err) != (want == colgen.Failed) || len(result.Notes) != 1 || notes[result.Notes[0]] {
			t.Fatalf("%v gives %+v", err, result)
		}
		notes[result.Notes[0]] = true
		ctx, cancel := context.WithTimeout(t.Context(), 0)
		if late := r.result(ctx, tree, outcome{}, nil); late.Status != colgen.TimeLimit || !slices.Equal(late.Notes, result.Notes) {
			t.Errorf("%v and the time limit give %+v", err, late)
		}
		cancel()
	}
}

func TestAFullTreeSaysSo(t *testing.T) {
	if testing.Short() {
		t.Skip("grows a large tree on one thread")
	}
	in := branches(t)
	o := optionsOf(in, 1)
	o.Policy.Tree, o.Memory, o.WorkLimit = o.Policy.Tree.WithCuts(config.NoCuts), 2e6, 20*stats.Unit
	o.Policy.Tree.Fixing.WidestGap, o.Policy.Tree.Fixing.TrivialWork = 0, 0 // so that the tree gets large
	o.Policy.Tree.Branching.Priced.Candidates = 1
	o.Policy.Tree.Branching.Priced.Thorough = 0
	result, _ := verified(t, in, o)
	if result.Status != colgen.MemoryLimit || !slices.ContainsFunc(result.Notes, func(note string) bool { return strings.Contains(note, "search tree") }) {
		t.Errorf("%s at %d nodes, with %q", result.Status, result.Tree.Nodes, result.Notes)
	}
}
