package bcp

import (
	"context"

	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/edgelp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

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

func (w *worker) loadEdges(warm warmStart, d domain) *edgeLP {
	t, lp := w.tree, warm.edges
	if lp == nil {
		lp = edgelp.New(t.in, t.grid, t.cutoff(), t.start, d.branches)
	}
	return &edgeLP{worker: w, policy: &t.options.Policy.Edges, lp: lp, depth: d.depth}
}

func (e *edgeLP) generateColumns(ctx context.Context) (*cuts.Duals, error) {
	solution, err := e.lp.Solve(ctx, e.worker.meter)
	if err != nil {
		return nil, err
	}
	e.duals, e.columns = solution.Duals, solution.Support()
	e.worker.tree.observe(e.columns, e.lp.Columns(), e.lp.Cuts())
	if e.duals.Total == bounds.NoTotal {
		return nil, ErrStalled // the duals are beyond the grid
	}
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
	e.lp.DropColumns(int64(e.policy.KeptGap * float64(gap)))
	return fixing{duals: e.duals}, nil
}

func (e *edgeLP) separate(context.Context) (bool, error) {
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
	return len(found) > 0, nil
}

func (e *edgeLP) strongBranching(ctx context.Context) (branching.Plan, branching.Evaluator) {
	e.lp.DropSlackCuts(e.policy.BranchIdle)
	return e.policy.Plan, func(rows []*cuts.Cut, pivots int) [][2]float64 {
		return e.lp.EvaluateBranches(ctx, rows, pivots, e.worker.meter)
	}
}

func (e *edgeLP) warmStart(branch *cuts.Cut) warmStart { return warmStart{edges: e.lp.Child(branch)} }
