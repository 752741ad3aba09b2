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
	"deltatank/internal/stats"
)

// prepareDive returns a dive into the routes of least reduced cost at some duals.
func (w *worker) prepareDive(routes *pool.Pool, d *cuts.Duals, maxWork int64) func(context.Context) {
	t, policy := w.tree, &w.tree.options.Policy.Dive
	diver := t.newWorker(w.random.Uint64())
	return func(ctx context.Context) {
		defer diver.meter.Start(stats.Dive)()
		lp := pool.NewLP(routes, nil, d, t.cutoff(), 1, diver.meter) // branches would only keep good routes out
		diver.dive(ctx, lp, policy.Discrepancies, policy.CutRounds, policy.Solves, maxWork)
	}
}

// dive searches depth first, and leaves the LP's advice only so often on one path. It returns how many of its solves are left.
func (w *worker) dive(ctx context.Context, lp *pool.LP, discrepancies, cutRounds, solves int, maxWork int64) int {
	for discrepancies >= 0 && solves > 0 && w.meter.Work() < maxWork {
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
		solves = w.dive(ctx, with, discrepancies, 0, solves, maxWork)
		lp.Restrict(lp.Pool().Without(route))
		discrepancies--
	}
	return solves
}
