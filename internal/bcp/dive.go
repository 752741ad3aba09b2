package bcp

// Long before every route within the gap can be enumerated, those within a part of it can, and the
// optimum often uses no others. Diving with limited discrepancy looks for it there: fix the route of
// largest value, solve the LP again, and on the way back try without that route. It proves nothing.

import (
	"context"
	"slices"

	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

const (
	// The part of the gap starts at firstPart and grows by partGrowth, until there are diveRoutes for each client.
	firstPart, partGrowth = 0.1, 1.4
	diveRoutes            = 50
	// diveWork, for each client, is what one such enumeration may take.
	diveWork = 1e6
	// A dive opens with diveCutRounds of cuts, and then has diveDiscrepancies on each path and about diveSolves LPs in all.
	diveCutRounds, diveDiscrepancies, diveSolves = 2, 2, 150
)

// prepareDive enumerates the routes of least reduced cost, and hands the heuristics a dive into them.
func (w *worker) prepareDive(ctx context.Context, labels *pricing.GapLabels, d *cuts.Duals, gap int64) {
	t, n := w.tree, w.tree.in.Clients()
	var routes *pool.Pool
	for part := firstPart; part < 1 && (routes == nil || routes.Len() < diveRoutes*n); part *= partGrowth {
		more, err := w.enumerate(ctx, labels.Within(part), d, int64(part*float64(gap)), diveWork*int64(n))
		if err != nil {
			break
		}
		routes = more
	}
	if routes == nil {
		return
	}
	diver := t.newWorker(w.random.Uint64())
	t.options.Heuristics.QueueDive(func(ctx context.Context) {
		defer diver.meter.Start(stats.Dive)()
		lp := pool.NewLP(routes, nil, d, t.cutoff(), 1, diver.meter) // branches would only keep good routes out
		diver.dive(ctx, lp, diveDiscrepancies, diveCutRounds, diveSolves)
	})
}

// dive searches depth first, and leaves the LP's advice only so often on one path. It returns how many of its solves are left.
func (w *worker) dive(ctx context.Context, lp *pool.LP, discrepancies, cutRounds, solves int) int {
	for discrepancies >= 0 && solves > 0 {
		solves--
		s, err := lp.Solve(ctx, 1, w.meter)
		if err != nil {
			break
		}
		w.tree.offer(s.Support)
		gap := w.tree.cutoff() - s.Duals.Total
		at := slices.IndexFunc(s.Support, func(c cuts.Column) bool { return c.X < 1-branching.LeastFraction })
		if gap <= 0 || at < 0 {
			break
		}
		lp.Restrict(lp.Pool().Below(s.Reduced, gap))
		lp.DropSlackCuts(0)
		if cutRounds > 0 && w.separateEnumerated(lp, s.Support) {
			cutRounds--
			continue
		}
		route, with := s.Support[at].Route, lp.Clone()
		with.Restrict(lp.Pool().With(route, w.tree.in.Nodes()))
		solves = w.dive(ctx, with, discrepancies, 0, solves)
		lp.Restrict(lp.Pool().Without(route))
		discrepancies--
	}
	return solves
}
