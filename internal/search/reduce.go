package search

import (
	"cmp"
	"context"
	"errors"

	"deltatank/certificate"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/search/pool"
)

const (
	// widestSurvey is the largest gap that is worth a survey, in units of the cost for each client.
	// Where an exact pricing takes no more work than trivialPricing, any gap is, before a split.
	widestSurvey, trivialPricing = 1.2, 2e6
	// The next one waits until the gap has shrunk to surveyShrink of the last, and for surveyPause
	// times the work that the last took. Before a split, lastSurveyShrink will do.
	surveyShrink, surveyPause, lastSurveyShrink = 0.75, 2, 0.9
	// From diveReach on, the duals are good enough for a dive.
	diveReach = 2
)

func (p *pricedNode) surveyDue(gap int64, tailing bool) bool {
	if p.weak {
		return p.worker.random.IntN(2) == 0
	}
	if exact, _ := p.LastExact(); float64(gap) > widestSurvey*p.meanEdge() && (!tailing || exact > trivialPricing && !Relaxed(p.in)) || p.reach == 0 && p.depth == 0 {
		return false
	}
	share := float64(gap) / float64(p.surveyedGap)
	return share < surveyShrink && p.work() >= p.surveyWork || tailing && share < lastSurveyShrink
}

// reduce surveys the routes within the gap. It lists them if they are few enough, and else drops the
// edges that none of them uses. Survey and listing may each take about half of the work so far.
func (p *pricedNode) reduce(ctx context.Context, gap int64) error {
	before := p.work()
	budget := p.spent()/2 + lightWork/4
	p.surveyedGap = gap
	survey, d, err := p.Survey(ctx, p.Best(), gap, budget)
	defer func() { p.surveyWork = p.work() + surveyPause*(p.work()-before) }()
	if errors.Is(err, pricing.ErrWork) || errors.Is(err, pricing.ErrCycle) || errors.Is(err, pricing.ErrMemory) {
		return nil
	} else if err != nil {
		return err
	}
	maxWork := p.spent()/2 + lightWork/2
	if p.weak {
		maxWork = p.worker.random.Int64N(int64(2000*p.in.Clients()*p.in.Clients()) << min(3*p.depth, 20))
	}
	routes, work, err := p.list(ctx, survey, d, gap, maxWork)
	if p.Charge(work); err == nil {
		p.narrow(d, certificate.KeepRoutes, gap, nil)
		p.leaf.warm.pool, p.done, p.again = routes, true, true
		return nil
	} else if !errors.Is(err, pricing.ErrMemory) {
		return err
	}
	if p.reach >= diveReach && p.wantsShortlist() {
		if err := p.shortlist(ctx, survey, d, gap); err != nil {
			return err
		}
	}
	edges, work, err := survey.KeptEdges(ctx)
	if p.Charge(work); err != nil {
		return err
	}
	if float64(count(edges)) < narrowShare*float64(cmp.Or(count(p.edges), p.in.Nodes()*p.in.Clients()/2)) || p.weak {
		p.narrow(d, certificate.KeepEdges, gap, edges)
		p.edges = edges
		p.Restrict(edges)
	}
	return nil
}

func count(edges [][]int32) (count int) {
	for _, neighbours := range edges {
		count += len(neighbours)
	}
	return count
}

// list returns the pool that a verifier derives from the duals of a survey.
func (w *worker) list(ctx context.Context, survey *pricing.GapLabels, d *cuts.Duals, below, maxWork int64) (*pool.Pool, int64, error) {
	var counters []pricing.Counter
	for _, split := range d.Cuts[:cuts.Splits(d.Cuts)] {
		counters = append(counters, split.Count)
	}
	routes, work, err := survey.Enumerate(ctx, w.grid.Edge, counters, maxWork, w.memory())
	if err != nil {
		return nil, work, err
	}
	all := pool.New(routes, w.grid.TooLong)
	return all.Below(all.Scan(d, w.threads()), below), work, nil
}
