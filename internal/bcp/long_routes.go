package bcp

// On a few long routes, labelling is slow and the master's duals have far to go, while the
// LP over edges is solved in moments. A root that is slow therefore tries that LP. If it leaves a small
// gap, branch-and-cut takes over. If it is merely ahead, column generation goes on from its cuts and duals.

import "context"

// replacement returns the LP over edges, or this LP after a restart, or nil.
func (p *pricedLP) replacement(ctx context.Context) (relaxation, error) {
	t, policy := p.worker.tree, &p.policy.Edges
	fresh := p.rivalDue()
	if fresh {
		if p.rival == nil {
			p.rival = p.worker.newEdgeLP(t.edgeLP(t.fleet, p.lp.Best()), 0)
		}
		finished, err := p.rival.cut(ctx, max(policy.Work, p.cutting.work()/2))
		p.rivalGoesOn = err == nil && !finished && p.rivalIsClose()
		p.nextRival = 2 * p.cutting.work()
		if err != nil {
			p.rival.duals = nil // any failure but the end of ctx only rules it out
			return nil, ctx.Err()
		}
	}
	if p.rival == nil || p.rival.duals == nil {
		return nil, nil
	}
	patience := min(1, float64(p.cutting.work())/float64(policy.LastWork))
	smallGap := policy.FirstGap + patience*(policy.LastGap-policy.FirstGap)
	switch {
	case t.perClient(t.gap(p.rival.duals)) <= smallGap && edgesSuffice(t.in):
		return p.rival, nil
	case fresh && t.grid.Cost(p.rival.duals.Total) > p.lp.Estimate():
		return p, p.lp.Restart(ctx, p.rival.duals, p.policy.Branching.ChildColumns*p.lp.Size())
	}
	return nil, nil
}

// rivalIsClose reports whether more cuts may yet bring the LP over edges ahead.
func (p *pricedLP) rivalIsClose() bool {
	t := p.worker.tree
	return float64(t.gap(p.rival.duals)) < p.policy.Edges.CloseGap*float64(t.gap(p.lp.Best()))
}

func (p *pricedLP) rivalDue() bool {
	t, policy := p.worker.tree, &p.policy.Edges
	if p.rival != nil {
		return p.rivalGoesOn && p.cutting.work() >= p.nextRival
	}
	work := policy.FromWork
	if p.cutting.stage() == 0 {
		work = policy.EarlyWork
	}
	if p.depth > 0 || p.cutting.work() < work || t.in.Clients() > policy.MostClients || t.in.Open() {
		return false
	}
	routes, _ := t.options.Incumbent.Best()
	return float64(t.in.Clients()) >= policy.LongRoute*float64(len(routes))
}
