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

func (e *enumeratedLP) noteGap(gap int64) {
	if float64(gap) > (1-e.policy.Branching.PoorGain)*float64(e.lastGap) {
		e.poorRounds++
	}
	e.lastGap = gap
}

func (e *enumeratedLP) tailsOff() bool {
	if len(e.solution.Reduced) > e.policy.Branching.LargePool {
		return e.poorRounds >= e.policy.Branching.LargePoolRounds
	}
	return e.poorRounds >= e.policy.Branching.PoorRounds
}

// fixByReducedCost removes the routes beyond the gap.
func (e *enumeratedLP) fixByReducedCost(_ context.Context, gap int64, aboutToBranch bool) (fixing, error) {
	all := e.lp.Pool()
	within := all.Below(e.solution.Reduced, gap)
	if !aboutToBranch && float64(within.Len()) >= e.policy.Fixing.KeptShare*float64(all.Len()) {
		return fixing{duals: e.solution.Duals}, nil
	}
	e.lp.Restrict(within)
	return fixing{duals: e.solution.Duals, kept: kept{what: certificate.KeepRoutes, below: gap}}, nil
}

func (e *enumeratedLP) replacement(context.Context) (relaxation, error) { return nil, nil }

func (e *enumeratedLP) separate(context.Context) (bool, error) {
	if e.tailsOff() {
		return false, nil // there was nothing to branch on
	}
	const idleRounds = 1
	e.lp.DropSlackCuts(idleRounds)
	return e.worker.separateEnumerated(e.lp, e.support()), nil
}

// separateEnumerated adds violated cuts, and reports whether there were any.
func (w *worker) separateEnumerated(lp *pool.LP, support []cuts.Column) bool {
	t := w.tree
	x := t.point(support)
	limits := t.options.Policy.Cutting.EnumeratedLimits(t.in.Nodes())
	limits.Threads = t.threads()
	found := lp.Violated(support, limits.RankCuts/2, limits.Violation)
	for _, s := range t.options.Policy.Separators {
		if s.Enumerated {
			found = append(found, cuts.Separate(s.Separator, x, limits, w.random, w.meter)...)
		}
	}
	return lp.AddCuts(found)
}

func (e *enumeratedLP) branchingPlan() branching.Plan {
	if e.depth < e.policy.Branching.ShallowDepth {
		return e.policy.Branching.Shallow
	}
	return e.policy.Branching.Enumerated
}

// evaluator first drops every slack cut, for the evaluations and for the children.
func (e *enumeratedLP) evaluator(ctx context.Context) branching.Evaluator {
	e.lp.DropSlackCuts(0)
	return func(rows []*cuts.Cut, pivots int) [][2]float64 {
		return e.lp.EvaluateBranches(ctx, rows, pivots, e.worker.meter)
	}
}

func (e *enumeratedLP) warmStart(branch *cuts.Cut) warmStart {
	return warmStart{routes: e.lp.Pool(), lp: e.lp.Child(branch)}
}

func (e *enumeratedLP) endTurn() (warmStart, bool) { return warmStart{}, false }
