package colgen

import (
	"context"

	"deltatank/internal/colgen/pricing"
)

// The efforts of pricing.
const (
	// routesPerVertex is how many routes a search returns for each client.
	routesPerVertex = 4
	// narrowestBeam is the labels a vertex and round of the cheapest search with relaxations.
	narrowestBeam = 8

	// SettledShortfall is the share of the LP's value below which exact pricing is about as quick as it gets.
	SettledShortfall = 2e-4

	// The warm-up ends after warmRounds, or at a shortfall of warmShortfall of the LP's value.
	warmRounds    = 30
	warmShortfall = 1e-3

	// Pricing again stops after mostRepairs, or with less than repairGain of the value to be had.
	mostRepairs = 6
	repairGain  = 2e-5
)

// relaxations are the memory sizes of the searches that prune an exact one.
var relaxations = []int{4, 10}

func exactEffort() pricing.Effort {
	return pricing.Effort{Buckets: 256, Routes: routesPerVertex, Relaxations: relaxations}
}

// beamEffort is a quick search, at a multiple of the narrowest beam.
func beamEffort(width int) pricing.Effort {
	return pricing.Effort{Beam: width * narrowestBeam, Buckets: 128, Routes: routesPerVertex, Relaxations: relaxations[:1]}
}

// PriceBeam is a quick search at the master's duals, at a multiple of the narrowest beam.
func (g *Generator) PriceBeam(ctx context.Context, width int) (pricing.Result, error) {
	return g.price(ctx, g.FeasibleDuals(), beamEffort(width))
}

// LastExact returns the work of the last exact pricing, and the work spent since.
func (g *Generator) LastExact() (work, since int64) { return g.exactWork, g.Spent() - g.exactEnd }

// WarmUp brings the first, rough prices near enough for exact pricing to be quick.
func (g *Generator) WarmUp(ctx context.Context) error {
	g.Advance(ctx, 1)
	for round := range warmRounds {
		sparse := round%2 == 1
		result, err := g.price(ctx, g.FeasibleDuals(), pricing.Effort{Sparse: sparse, Beam: 3, Buckets: 32, Routes: 3})
		if err != nil {
			return err
		}
		g.Advance(ctx, 1)
		g.Report()
		if round > 2 && !sparse && result.Shortfall < warmShortfall*g.scale {
			break
		}
	}
	return nil
}

// PriceExactly prices at the duals y, and returns that result. It then lowers
// the prices on the routes found and prices again, which is quick, for as long
// as that is likely to give a better bound than lowering all prices alike.
func (g *Generator) PriceExactly(ctx context.Context, y []float64, maxWork int64) (pricing.Result, error) {
	before := g.work
	defer func() { g.exactWork, g.exactEnd = g.work-before, g.Spent() }()
	effort := exactEffort()
	effort.MaxWork = maxWork
	first, err := g.price(ctx, y, effort)
	effort.Again = true
	for result, repairs := first, 0; err == nil && result.Exact && len(result.Routes) > 0; repairs++ {
		y = g.repaired(y)
		value := 0.0
		for i, r := range g.master.rows {
			value += r.side * y[i]
		}
		if repairs == mostRepairs || value-g.Proven() < repairGain*value || g.work-before > 2*first.Work {
			break
		}
		result, err = g.price(ctx, y, effort)
	}
	return first, err
}

// PriceEnough prices exactly while that is about as quick as the relaxations.
// Once it is slow, a beam will do if it finds enough, and exact pricing gets
// only a share of the time, to keep the bound fresh.
func (g *Generator) PriceEnough(ctx context.Context, y []float64, enough func(pricing.Result) bool) (pricing.Result, error) {
	const slowRatio, pause, width = 2.5, 4, 4
	if !g.slow {
		result, err := g.price(ctx, y, exactEffort())
		g.slow = float64(result.Work) > slowRatio*float64(result.RelaxedWork)
		g.exactWork, g.exactEnd = result.Work, g.Spent()
		return result, err
	}
	effort := beamEffort(width)
	effort.Relaxations = relaxations
	result, err := g.price(ctx, y, effort)
	if err != nil || enough(result) && (g.Spent() < g.exactEnd+pause*g.exactWork || result.Shortfall > SettledShortfall*g.scale) {
		return result, err
	}
	return g.PriceExactly(ctx, y, 0)
}
