package bcp

import (
	"context"
	"math"

	"deltatank/certificate"
	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

// An enumeratedLP is the relaxation of a node whose routes are enumerated: columns come from a pool, which shrinks with the gap.
type enumeratedLP struct {
	worker *worker
	policy *Policy
	lp     *pool.LP
	// depth counts the branches above the node.
	depth    int
	solution pool.Solution
	// lastGap is that of the round before, and poorRounds counts those that closed little of it.
	lastGap    int64
	poorRounds int
	tailedOff  bool
}

func (w *worker) loadEnumerated(ctx context.Context, leaf *node, d domain) (*enumeratedLP, error) {
	t, lp := w.tree, leaf.warm.lp
	if lp == nil {
		routes, err := w.routesOf(ctx, leaf)
		if err != nil {
			return nil, err
		}
		lp = pool.NewLP(routes, d.branches, d.duals, t.cutoff(), t.threads(), w.meter)
	}
	return &enumeratedLP{worker: w, policy: &t.options.Policy, lp: lp, depth: d.depth, lastGap: math.MaxInt64}, nil
}

func (e *enumeratedLP) generateColumns(ctx context.Context) (*cuts.Duals, error) {
	t := e.worker.tree
	solution, err := e.lp.Solve(ctx, t.threads(), e.worker.meter)
	if err != nil {
		return nil, err
	}
	e.solution = *solution
	t.observe(solution.Support, e.lp.Pool().Len(), e.lp.Cuts())
	if solution.Duals.Total == bounds.NoTotal {
		return nil, ErrStalled // the duals are beyond the grid
	}
	return solution.Duals, nil
}

func (e *enumeratedLP) support() []cuts.Column { return e.solution.Support }

func (e *enumeratedLP) tailsOff(gap int64) bool {
	policy := &e.policy.Branching
	if float64(gap) > (1-policy.PoorGain)*float64(e.lastGap) {
		e.poorRounds++
	}
	e.lastGap = gap
	patience := policy.PoorRounds
	if e.lp.Pool().Len() > policy.LargePool {
		patience *= 2
	}
	e.tailedOff = e.poorRounds >= patience
	return e.tailedOff
}

// fixByReducedCost removes the routes beyond the gap, and the cuts that are slack.
func (e *enumeratedLP) fixByReducedCost(_ context.Context, gap int64, aboutToBranch bool) (fixing, error) {
	all := e.lp.Pool()
	within := all.Below(e.solution.Reduced, gap)
	if aboutToBranch {
		e.lp.DropSlackCuts(0)
	} else {
		e.lp.DropSlackCuts(1)
	}
	if !aboutToBranch && float64(within.Len()) >= e.policy.Fixing.KeptShare*float64(all.Len()) {
		return fixing{duals: e.solution.Duals}, nil
	}
	e.lp.Restrict(within)
	return fixing{duals: e.solution.Duals, kept: kept{what: certificate.KeepRoutes, below: gap}}, nil
}

func (e *enumeratedLP) separate(context.Context) (bool, error) {
	if e.tailedOff {
		return false, nil
	}
	return e.worker.separateEnumerated(e.lp, e.support()), nil
}

// separateEnumerated adds violated cuts, and reports whether there were any. They cost no labelling, so it takes many.
func (w *worker) separateEnumerated(lp *pool.LP, support []cuts.Column) bool {
	t, n := w.tree, w.tree.in.Nodes()
	x := cuts.Point{Support: support, Loads: t.loads, Capacity: t.capacity}
	x.Cost = func(u, v int32) float64 { return t.in.Cost(int(u), int(v)) }
	limits := cuts.Limits{CapacityCuts: 10 + n/10, RankCuts: 1 + 3*n/5, PerClient: 5, Partners: 20, Violation: 0.02}
	found := lp.Violated(support, limits.RankCuts/2, limits.Violation)
	for _, s := range t.options.Policy.Separators {
		if s.Enumerated {
			found = append(found, cuts.Separate(s.Separator, x, limits, w.random, w.meter)...)
		}
	}
	return lp.AddCuts(found)
}

func (e *enumeratedLP) strongBranching(ctx context.Context) (branching.Plan, branching.Evaluator) {
	plan := e.policy.Branching.Enumerated
	if e.depth < e.policy.Branching.ShallowDepth {
		plan = e.policy.Branching.Shallow
	}
	return plan, func(rows []*cuts.Cut, pivots int) [][2]float64 {
		return e.lp.EvaluateBranches(ctx, rows, pivots, e.worker.meter)
	}
}

func (e *enumeratedLP) warmStart(branch *cuts.Cut) warmStart {
	return warmStart{routes: e.lp.Pool(), lp: e.lp.Child(branch)}
}
