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
	nothing := fixing{duals: p.lp.Best()}
	if !p.fixingAllowed(gap, aboutToBranch) {
		return nothing, nil
	}
	if p.sampleDue(gap, aboutToBranch) {
		if err := p.sample(ctx, gap); err != nil {
			return nothing, err
		}
	}
	reachable := gap <= p.reach(aboutToBranch)
	shrunk := float64(gap) < p.policy.Fixing.Shrink*float64(p.fixedGap)
	patient := float64(p.cutting.work()) > p.policy.Fixing.Pause*float64(p.fixedWork)
	enumerationDue := reachable && (shrunk || patient)
	fixingDue := aboutToBranch && shrunk && !p.cutting.slow
	if !enumerationDue && !fixingDue {
		return nothing, nil
	}
	p.fixedGap, p.fixedWork = gap, p.cutting.work()
	return p.enumerateOrFix(ctx, gap, aboutToBranch)
}

func (p *pricedLP) fixingAllowed(gap int64, aboutToBranch bool) bool {
	policy, t := &p.policy.Fixing, p.worker.tree
	tooWide := t.perClient(gap) > policy.WidestGap && !p.lastChance(aboutToBranch)
	tooEarly := p.depth == 0 && p.cutting.stage() < policy.RootStage
	return !tooWide && !tooEarly
}

// labellingWork is what the labels within a gap may take. They never take less than an exact pricing.
func (p *pricedLP) labellingWork() int64 {
	policy := &p.policy.Fixing
	exact, _ := p.lp.LastExact()
	return max(p.allowance(policy.FixingWork, policy.FixingShare), int64(policy.LabelRatio*float64(exact)))
}

// longestFixing caps labellingWork where only edges can be fixed. No forecast says that this will
// succeed, and the bound stands still meanwhile.
func (p *pricedLP) longestFixing() int64 {
	policy := &p.policy.Fixing
	exact, _ := p.lp.LastExact()
	return max(policy.LongestFixing, int64(policy.LongestRatio*float64(exact)))
}

// lastChance reports whether the node should try enumeration whatever the gap. Where pricing is trivial, all
// routes may be few.
func (p *pricedLP) lastChance(aboutToBranch bool) bool {
	exact, _ := p.lp.LastExact()
	return aboutToBranch && exact <= p.policy.Fixing.TrivialWork
}

// allowance is some work, and a share of the node's.
func (p *pricedLP) allowance(least int64, share float64) int64 {
	return least + int64(share*float64(p.cutting.work()))
}

// enumerateOrFix enumerates the routes within the gap if it can, and else removes the edges that none of them uses.
func (p *pricedLP) enumerateOrFix(ctx context.Context, gap int64, aboutToBranch bool) (fixing, error) {
	policy, w := &p.policy.Fixing, p.worker
	nothing := fixing{duals: p.lp.Best()}

	reachable, labelling := gap <= p.reach(aboutToBranch), p.labellingWork()
	if !reachable {
		labelling = min(labelling, p.longestFixing())
	}
	labels, duals, err := p.lp.LabelWithinGap(ctx, p.lp.Best(), gap, labelling)
	if err != nil {
		return nothing, unlessTooHard(err)
	}

	if reachable {
		maxWork := int64(policy.Overrun * float64(p.enumerationWork(aboutToBranch)))
		routes, err := w.enumerate(ctx, labels, duals, gap, maxWork)
		if !tooHard(err) {
			return fixing{duals, kept{what: certificate.KeepRoutes, below: gap}, routes}, err
		}
		p.forecast = p.forecast.through(gap, policy.Overrun*float64(maxWork)) // a guess, as it was cut short
	}

	edges, err := w.fixEdges(ctx, labels)
	if err != nil || float64(countEdges(edges)) >= policy.KeptShare*float64(p.edges) {
		return nothing, err
	}
	p.lp.Restrict(edges)
	p.edges = countEdges(edges)
	return fixing{duals: duals, kept: kept{certificate.KeepEdges, gap, edges}}, nil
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
		Cost: t.grid.Edge, Counters: counters,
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
