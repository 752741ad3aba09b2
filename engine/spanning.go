package engine

import (
	"context"
	"time"

	"deltatank/internal/bounds"
	"deltatank/internal/heldkarp"
	"deltatank/internal/optimize"
	"deltatank/internal/spatial"
)

// addBound records a bound, and returns the best of its name.
func (r *run) addBound(name BoundName, b bounds.Bound) float64 {
	return r.gate.Add(bounds.Name(name), b)
}

// simpleBounds adds the radial and the spanning tree bound, once. Soon after ctx ends it gives up on the tree.
func (r *run) simpleBounds(ctx context.Context) {
	if r.simple {
		return
	}
	r.simple = true
	start := time.Now()
	ctx, cancel := graceful(ctx)
	defer cancel()
	best := 0.0
	if tree, err := spatial.SpanningCost(ctx, r.in, append(r.in.AllClients(), 0)); err == nil {
		best = r.addBound(TreeBound, bounds.SpanningTree(r.in, tree))
	}
	r.record("simple bounds", max(best, r.radialBound()), start)
}

func (r *run) radialBound() float64 {
	return r.addBound(RadialBound, bounds.Radial(r.in, r.reach(), r.in.AllClients()))
}

// firstHeldKarp is the bound that stands until pricing or charges have one.
func (r *run) firstHeldKarp(ctx context.Context) {
	savings := r.savings(ctx, r.in.AllClients())
	r.heldKarp(ctx, r.in.SolutionCost(savings), optimize.FirstEffort(r.in, savings))
}

// heldKarp adds the Held–Karp bound. It stops at upper, the cost of a solution, unless that is 0.
func (r *run) heldKarp(ctx context.Context, upper float64, effort int) {
	start := time.Now()
	var reported *heldkarp.Proof
	proof := heldkarp.Bound(ctx, r.in, r.reach(), r.in.AllClients(), upper, effort, func(best *heldkarp.Proof, _ int64) {
		if best != reported {
			r.report(Progress{Stage: "held-karp", Bound: r.gate.Pass(best.Bound())})
		}
		reported = best
	})
	if proof != nil {
		r.record("held-karp", r.addBound(HeldKarpBound, proof.Bound()), start)
	}
}
