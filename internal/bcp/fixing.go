package bcp

// Say the incumbent costs U and some duals prove L. A cheaper solution can only use routes whose
// reduced cost is below the gap U − L. Reduced-cost fixing removes every edge that lies on no such
// route. Route enumeration (Baldacci, Christofides and Mingozzi) finds those routes themselves, and
// when they are few enough the node needs no more labelling. Both start from the labels within the gap.

import (
	"cmp"
	"context"
	"errors"

	"deltatank/certificate"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

// A fixing is what some duals leave of a node.
type fixing struct {
	duals *cuts.Duals
	kept  kept
	// enumerated is set if this is where the routes were enumerated.
	enumerated *pool.Pool
}

// kept is the edges or the routes whose reduced cost is below a bar. The zero value keeps everything.
type kept struct {
	what  certificate.Keep
	below int64
	edges [][]int32
}

func (p *pricedLP) fixByReducedCost(ctx context.Context, gap int64, aboutToBranch bool) (fixing, error) {
	if !p.fixingDue(gap, aboutToBranch) {
		return fixing{duals: p.lp.Best()}, nil
	}
	meter := p.worker.meter
	start := meter.Work()
	fixed, err := p.enumerateOrFix(ctx, gap)
	p.fixedGap = gap
	p.nextFixing = meter.Work() + p.policy.Fixing.Rest*(meter.Work()-start)
	return fixed, err
}

func (p *pricedLP) fixingDue(gap int64, aboutToBranch bool) bool {
	policy, t := &p.policy.Fixing, p.worker.tree
	exact, _ := p.lp.LastExact()
	// Under a relaxation, only enumeration can close the node.
	lastChance := aboutToBranch && (exact <= policy.TrivialWork || Relaxed(t.in))
	tooWide := t.perClient(gap) > policy.WidestGap && !lastChance
	tooEarly := p.depth == 0 && p.cutting.stage < policy.RootStage && t.in.Clients() > policy.FewClients
	if tooWide || tooEarly {
		return false
	}
	share := float64(gap) / float64(p.fixedGap)
	rested := p.worker.meter.Work() >= p.nextFixing
	return share < policy.Shrink && rested || share < policy.LastShrink && aboutToBranch
}

// enumerateOrFix enumerates the routes within the gap if it can, and else removes the edges that none of them uses.
func (p *pricedLP) enumerateOrFix(ctx context.Context, gap int64) (fixing, error) {
	policy, w := &p.policy.Fixing, p.worker
	nothing := fixing{duals: p.lp.Best()}

	labels, duals, err := p.lp.LabelWithinGap(ctx, p.lp.Best(), gap, p.allowance(policy.FixingWork))
	if err != nil {
		return nothing, unlessTooHard(err)
	}

	routes, err := w.enumerate(ctx, labels, duals, gap, p.allowance(policy.EnumerationWork))
	if !tooHard(err) {
		return fixing{duals, kept{what: certificate.KeepRoutes, below: gap}, routes}, err
	}
	if p.cutting.stage >= p.policy.Dive.FromStage {
		w.tree.options.Heuristics.OfferDive(func() func(context.Context) { return w.prepareDive(ctx, labels, duals, gap) })
	}

	edges, err := w.fixEdges(ctx, labels)
	if err != nil || float64(countEdges(edges)) >= policy.KeptShare*float64(p.edges) {
		return nothing, err
	}
	p.lp.Restrict(edges)
	p.edges = countEdges(edges)
	return fixing{duals: duals, kept: kept{certificate.KeepEdges, gap, edges}}, nil
}

// allowance is the work that a try may take.
func (p *pricedLP) allowance(least int64) int64 {
	return least + int64(p.policy.Fixing.WorkShare*float64(p.cutting.work()))
}

// tooHard reports whether labelling has given up, which leaves the LP as good as it was.
func tooHard(err error) bool {
	return errors.Is(err, pricing.ErrWork) || errors.Is(err, pricing.ErrMemory) || errors.Is(err, pricing.ErrCycle)
}

func unlessTooHard(err error) error {
	if tooHard(err) {
		return nil
	}
	return err
}

// fixEdges returns the edges on the routes within the gap of the labels.
func (w *worker) fixEdges(ctx context.Context, labels *pricing.GapLabels) ([][]int32, error) {
	defer w.meter.Start(stats.Fixing)()
	edges, work, err := labels.KeptEdges(ctx)
	w.meter.Add(work)
	return edges, err
}

func countEdges(edges [][]int32) (count int) {
	for _, neighbours := range edges {
		count += len(neighbours)
	}
	return count
}

// enumerate returns the routes whose reduced cost is below a bar: the very pool that a verifier derives from the duals.
func (w *worker) enumerate(ctx context.Context, labels *pricing.GapLabels, d *cuts.Duals, below, maxWork int64) (*pool.Pool, error) {
	defer w.meter.Start(stats.Enumeration)()
	t := w.tree
	var counters []pricing.Counter
	for _, branch := range cuts.Branches(d.Rows) {
		counters = append(counters, branch.Count)
	}
	routes, work, err := labels.Enumerate(ctx, pricing.Enumeration{
		Cost: t.grid.Edge, Symmetric: t.in.Symmetric(), Counters: counters,
		MaxWork: w.meter.Cap(maxWork), Memory: t.pricerMemory(),
	})
	w.meter.Add(work)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	all := pool.New(routes, t.grid.TooLong)
	within := all.Below(all.Price(d, t.threads(), w.meter), below)
	w.meter.Found(stats.Enumeration, within.Len())
	return within, nil
}
