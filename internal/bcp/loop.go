package bcp

import (
	"context"

	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/edgelp"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/stats"
)

// A relaxation is the LP of a node: a pricedLP, an enumeratedLP, or an edgeLP.
type relaxation interface {
	// generateColumns solves the LP, and returns the duals of its best bound. After an error they may be nil.
	generateColumns(ctx context.Context) (*cuts.Duals, error)
	// support returns its solution.
	support() []cuts.Column
	// noteGap ends a round. tailsOff reports whether branching is then likely to close the gap faster than more cuts.
	noteGap(gap int64)
	tailsOff() bool
	// fixByReducedCost removes what no solution within the gap uses, if that is worth the effort.
	fixByReducedCost(ctx context.Context, gap int64, aboutToBranch bool) (fixing, error)
	// replacement returns an LP that is likely to close the gap sooner, or nil. It has yet to be solved.
	replacement(ctx context.Context) (relaxation, error)
	// separate adds cuts, and reports whether there may be more.
	separate(ctx context.Context) (bool, error)
	// branchingPlan says how much strong branching the node gets, and evaluator makes the LP ready for it.
	branchingPlan() branching.Plan
	evaluator(ctx context.Context) branching.Evaluator
	// warmStart returns what a child takes over.
	warmStart(branch *cuts.Cut) warmStart
	// endTurn reports whether the node has had its thread for long, and returns what it can go on from.
	endTurn() (warmStart, bool)
}

// solveNode works on a leaf until it is pruned, has branched, or is back in the queue. Each fixing puts a new leaf below
// it. It returns the last, or nil if it holds none. After an error that leaf is still open.
func (w *worker) solveNode(ctx context.Context, leaf *node) (*node, error) {
	lp, err := w.load(ctx, leaf)
	if err != nil {
		return leaf, err
	}
	for cutsLeft := true; ; {
		// Generate columns, and prune.
		duals, err := lp.generateColumns(ctx)
		w.tree.offer(lp.support())
		pruned := w.tree.raiseBound(leaf, duals)
		if pruned || err != nil {
			return leaf, err
		}

		// Try to enumerate the routes within the gap, or else fix edges by reduced cost.
		gap := w.tree.gap(duals)
		lp.noteGap(gap)
		tailingOff := lp.tailsOff() || !cutsLeft
		fixed, err := lp.fixByReducedCost(ctx, gap, tailingOff)
		if err != nil {
			return leaf, err
		}
		if fixed.enumerated != nil {
			return w.solveNode(ctx, w.tree.restrict(leaf, fixed))
		}

		// On a few long routes, try the LP over edges.
		other, err := lp.replacement(ctx)
		if err != nil {
			return leaf, err
		}
		if other != nil {
			leaf = w.tree.restrict(leaf, fixed) // an LP that restarts keeps only the edges that were left
			lp, cutsLeft = other, true
			continue
		}

		// Branch if the cuts tail off.
		if tailingOff {
			row, err := w.chooseBranch(ctx, leaf, lp, gap)
			if err != nil {
				return leaf, err
			}
			if row != nil {
				return w.tree.branch(leaf, fixed, row, lp.warmStart)
			}
		}

		// Else separate, unless it is the turn of a leaf with a lower bound.
		if !cutsLeft {
			return leaf, ErrStalled
		}
		leaf = w.tree.restrict(leaf, fixed)
		w.tree.options.Heuristics.Yield(ctx)
		if warm, over := lp.endTurn(); over && w.tree.putBack(leaf, warm) {
			return nil, nil
		}
		cutsLeft, err = lp.separate(ctx)
		if err != nil {
			return leaf, err
		}
	}
}

// load returns the LP of a leaf.
func (w *worker) load(ctx context.Context, leaf *node) (relaxation, error) {
	d := leaf.domain(w.tree.fleet)
	if d.enumerated {
		return w.loadEnumerated(ctx, leaf, d)
	}
	if leaf.warm.edges != nil {
		return w.newEdgeLP(leaf.warm.edges, d.depth), nil
	}
	if d.duals != nil && edgelp.Made(d.duals) && edgesSuffice(w.tree.in) { // the leaf is resumed
		return w.newEdgeLP(w.tree.edgeLP(d.branches, d.duals), d.depth), nil
	}
	return w.loadPriced(ctx, leaf.warm, d)
}

// chooseBranch returns the row of the up child, by strong branching, or nil if no count is fractional.
func (w *worker) chooseBranch(ctx context.Context, leaf *node, lp relaxation, gap int64) (*cuts.Cut, error) {
	defer w.meter.Start(stats.StrongBranching)()
	plan := lp.branchingPlan()
	var sets []*cuts.Cut
	if plan.Sets > 0 {
		var work int64
		sets, work = cuts.BranchSets(w.tree.point(lp.support()), plan.Sets, w.random)
		w.meter.Add(work)
	}
	candidates := w.tree.brancher.Candidates(lp.support(), leaf.domain(w.tree.fleet).branches, sets...)
	if len(candidates) == 0 {
		return nil, nil
	}
	if w.tree.atNodeLimit() {
		return nil, ErrNodeLimit
	}
	row := w.tree.brancher.Choose(candidates, gap, plan, lp.evaluator(ctx))
	return row, ctx.Err()
}
