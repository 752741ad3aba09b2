package search

// Long before every route within the gap can be listed, those within a part of it can, and
// the optimum often uses no others. A dive looks for it there: it fixes the route of largest
// value, solves the LP again, and on the way back tries without that route. It proves nothing.

import (
	"context"
	"errors"
	"slices"

	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/search/pool"
)

const (
	// The part of the gap starts at firstPart and grows by partGrowth, until there are diveRoutes for each client.
	firstPart, partGrowth = 0.1, 1.4
	diveRoutes            = 50
	// diveWork, for each client, is what one such listing may take.
	diveWork = 1e6
	// A dive opens with diveCutRounds of cuts, and then has diveDetours on each path and about diveSolves LPs in all.
	diveCutRounds, diveDetours, diveSolves = 2, 2, 150
)

// A shortlist is the routes of least reduced cost at some duals.
type shortlist struct {
	routes *pool.Pool
	duals  *cuts.Duals
}

// shortlist hands the polisher a part of the routes of a survey.
func (p *pricedNode) shortlist(ctx context.Context, survey *pricing.GapLabels, d *cuts.Duals, gap int64) error {
	var routes *pool.Pool
	for part := firstPart; part < 1 && (routes == nil || routes.Len() < diveRoutes*p.in.Clients()); part *= partGrowth {
		more, work, err := p.list(ctx, survey.Within(part), d, int64(part*float64(gap)), diveWork*int64(p.in.Clients()))
		if p.Charge(work); errors.Is(err, pricing.ErrMemory) {
			break
		} else if err != nil {
			return err
		}
		routes = more
	}
	if routes != nil {
		p.locked(func() { p.polisher.shortlist = &shortlist{routes, d} })
	}
	return nil
}

// A diver searches depth first, and leaves the LP's advice only so often on one path.
type diver struct {
	*worker
	// solves is how many more LPs it may solve.
	solves int
}

// dive reports whether it has found better routes.
func (w *worker) dive(ctx context.Context, s *shortlist) bool {
	before, d := w.Upper.Cost(), &diver{w, diveSolves}
	// Splits would only keep good routes out.
	lp := pool.NewLP(s.routes, nil, s.duals, w.cutoff(), 1)
	d.descend(ctx, s.routes, lp, diveDetours, diveCutRounds)
	return w.Upper.Cost() < before
}

func (d *diver) descend(ctx context.Context, p *pool.Pool, lp *pool.LP, detours, cutRounds int) {
	for ; detours >= 0 && d.solves > 0; d.solves-- {
		lp.Restrict(p)
		s, err := lp.Solve(ctx, p, 1)
		if err != nil {
			return
		}
		d.offer(s.Support)
		gap := d.cutoff() - s.Duals.Total
		at := slices.IndexFunc(s.Support, func(f cuts.Flow) bool { return f.X < 1-leastFraction })
		if gap <= 0 || at < 0 {
			d.solves--
			return
		}
		p = p.Below(s.Reduced, gap)
		lp.DropSlack(true)
		if cutRounds > 0 && d.separate(lp, s.Support) {
			cutRounds--
			continue
		}
		route := s.Support[at].Route
		d.descend(ctx, p.With(route, d.in.Nodes()), lp.Clone(), detours, 0)
		p, detours = p.Without(route), detours-1
	}
}
