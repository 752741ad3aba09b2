package bcp

import (
	"context"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/edgelp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

// edgesSuffice reports whether the LP over edges can close a node. It knows neither direction nor length.
func edgesSuffice(in *cvrp.Instance) bool { return in.MaxLength() == 0 && !in.Directed() }

// An edgeLP is the relaxation of a node in branch-and-cut: its columns are edges.
type edgeLP struct {
	worker *worker
	policy *EdgePolicy
	lp     *edgelp.LP
	depth  int
	// duals and columns are of the last solution, and gaps has the gap of each.
	duals   *cuts.Duals
	columns []cuts.Column
	gaps    []int64
}

func (w *worker) newEdgeLP(lp *edgelp.LP, depth int) *edgeLP {
	return &edgeLP{worker: w, policy: &w.tree.options.Policy.Edges, lp: lp, depth: depth}
}

// edgeLP returns the LP with some branches, and the capacity cuts of some duals.
func (t *tree) edgeLP(branches []*cuts.Cut, d *cuts.Duals) *edgelp.LP {
	rows := slices.DeleteFunc(slices.Clone(d.Rows), func(c *cuts.Cut) bool { return c.Kind != cuts.CapacityCut })
	return edgelp.New(t.in, t.grid, t.cutoff(), t.start, slices.Concat(branches, rows))
}

// cut adds cuts for up to some work, and reports whether they have tailed off or run out.
func (e *edgeLP) cut(ctx context.Context, maxWork int64) (finished bool, err error) {
	for end := e.worker.meter.Work() + maxWork; !finished && e.worker.meter.Work() <= end; {
		duals, err := e.generateColumns(ctx)
		if err != nil {
			return false, err
		}
		gap := e.worker.tree.gap(duals)
		e.noteGap(gap)
		e.dropColumns(gap)
		finished = e.tailsOff() || !e.addCuts()
	}
	return finished, nil
}

func (e *edgeLP) generateColumns(ctx context.Context) (*cuts.Duals, error) {
	solution, err := e.lp.Solve(ctx, e.worker.meter)
	if err != nil {
		return nil, err
	}
	if solution.Duals.Total == bounds.NoTotal {
		return nil, ErrStalled // the duals are beyond the grid
	}
	e.duals, e.columns = solution.Duals, solution.Support()
	e.worker.tree.observe(e.columns, e.lp.Columns(), e.lp.Cuts())
	return e.duals, nil
}

func (e *edgeLP) support() []cuts.Column { return e.columns }

func (e *edgeLP) noteGap(gap int64) { e.gaps = append(e.gaps, gap) }

func (e *edgeLP) tailsOff() bool {
	rounds, last := e.policy.PoorRounds, len(e.gaps)-1
	if e.depth == 0 {
		rounds = e.policy.RootRounds
	}
	return last >= rounds && float64(e.gaps[last]) > (1-e.policy.PoorGain)*float64(e.gaps[last-rounds])
}

// fixByReducedCost only drops columns. Pricing an edge costs next to nothing, so none needs to be fixed.
func (e *edgeLP) fixByReducedCost(_ context.Context, gap int64, _ bool) (fixing, error) {
	e.dropColumns(gap)
	return fixing{duals: e.duals}, nil
}

func (e *edgeLP) dropColumns(gap int64) { e.lp.DropColumns(int64(e.policy.KeptGap * float64(gap))) }

func (e *edgeLP) replacement(context.Context) (relaxation, error) { return nil, nil }

func (e *edgeLP) separate(context.Context) (bool, error) { return e.addCuts(), nil }

// addCuts reports whether it found any.
func (e *edgeLP) addCuts() bool {
	w, t := e.worker, e.worker.tree
	e.lp.DropSlackCuts(e.policy.IdleRounds)
	x := t.point(e.columns)
	limits := cuts.Limits{CapacityCuts: e.policy.Cuts}
	found := cuts.Separate(cuts.RoundedCapacity{}, x, limits, w.random, w.meter)
	limits.Noise = e.policy.Noise
	for try := 0; try < e.policy.NoisyTries && len(found) == 0; try++ {
		found = cuts.Separate(cuts.RoundedCapacity{}, x, limits, w.random, w.meter)
	}
	e.lp.AddCuts(found)
	return len(found) > 0
}

func (e *edgeLP) branchingPlan() branching.Plan { return e.policy.Plan }

func (e *edgeLP) evaluator(ctx context.Context) branching.Evaluator {
	e.lp.DropSlackCuts(0)
	return func(rows []*cuts.Cut, pivots int) [][2]float64 {
		return e.lp.EvaluateBranches(ctx, rows, pivots, e.worker.meter)
	}
}

func (e *edgeLP) warmStart(branch *cuts.Cut) warmStart { return warmStart{edges: e.lp.Child(branch)} }

func (e *edgeLP) endTurn() (warmStart, bool) { return warmStart{}, false }
