package colgen

import (
	"cmp"
	"context"
	"slices"

	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

const (
	// routesPerVertex is how many routes a pricing returns for each client.
	routesPerVertex = 4
	// narrowestBeam is how many labels heuristic pricing keeps for each vertex and round, at a width of 1.
	narrowestBeam = 8
	// Below learningShortfall of the LP's value, the routes found are good enough to add their edges to the sparse graph.
	learningShortfall = 0.01
)

// relaxations are the sizes of the ng-sets in the searches that give completion bounds.
var relaxations = []int{4, 10}

func exactEffort(relaxations []int) pricing.Effort {
	return pricing.Effort{Buckets: 256, Routes: routesPerVertex, Relaxations: relaxations}
}

func heuristicEffort(width int, relaxations []int) pricing.Effort {
	return pricing.Effort{Beam: width * narrowestBeam, Buckets: 128, Routes: routesPerVertex, Relaxations: relaxations}
}

// WarmUp brings the first, guessed duals near enough for exact pricing to be quick.
func (g *Generator) WarmUp(ctx context.Context) error {
	g.Advance(ctx, 1)
	for round := range g.policy.WarmRounds {
		sparse := round%2 == 1
		result, err := g.price(ctx, g.feasibleDuals(), pricing.Effort{Sparse: sparse, Beam: 3, Buckets: 32, Routes: 3})
		if err != nil {
			return err
		}
		g.Advance(ctx, 1)
		g.Report()
		if round > 2 && !sparse && result.Shortfall < g.policy.WarmShortfall*g.scale {
			break
		}
	}
	return nil
}

// PriceHeuristically adds columns by a search that keeps only some labels, so many for each unit of width.
func (g *Generator) PriceHeuristically(ctx context.Context, width int) (pricing.Result, error) {
	return g.price(ctx, g.feasibleDuals(), heuristicEffort(width, relaxations[:1]))
}

// PriceExactly adds columns by an exact search, which also gives a bound. Unless maxWork is 0, it gives up with pricing.ErrWork after so much.
//
// The duals tend to sit on routes that heuristic pricing misses, and repairing them then loses most of what
// the bound was to gain. Where bounds are rare, the master therefore settles on the new routes, for another search,
// if maxWork has room for that too.
func (g *Generator) PriceExactly(ctx context.Context, maxWork int64) (pricing.Result, error) {
	before := g.Proven()
	defer func() { g.stuck = g.Proven() == before }()
	for retries, start := 0, g.meter.Work(); ; retries++ {
		retry := false
		result, err := g.priceExactly(ctx, g.shaded(g.feasibleDuals()), maxWork, func(result pricing.Result) bool {
			tolerable := max(g.policy.RepairGain*g.scale, g.policy.RetryShortfall*(g.Value()-g.Proven()))
			affordable := maxWork == 0 || g.meter.Work()-start+result.Work < maxWork
			rare := result.Work > g.policy.RetryWork || g.stuck
			retry = affordable && retries < g.policy.Retries && rare && result.Shortfall > tolerable
			return !retry
		})
		if err != nil || !retry {
			return result, err
		}
		g.Settle(ctx)
	}
}

// Shade makes exact pricing quicker and its bounds weaker, and reports whether they are still worth having.
// With two resources, the labels on routes of a reduced cost near 0 can be too many.
func (g *Generator) Shade() bool {
	if g.shade >= g.policy.DeepestShade {
		return false
	}
	g.shade = (1 + g.shade) / 2
	return true
}

// Shaded reports whether Shade has been called at this node.
func (g *Generator) Shaded() bool { return g.shade > 0 }

// shaded scales down the duals y, which makes every route dearer.
func (g *Generator) shaded(y []float64) []float64 {
	value := g.master.value(y)
	if g.shade == 0 || value <= g.Proven() {
		return y
	}
	for i := range y {
		y[i] *= 1 - g.shade*(value-g.Proven())/value
	}
	return y
}

// LastExact returns the work of the last exact pricing, and the work spent since.
func (g *Generator) LastExact() (work, since int64) { return g.exactWork, g.meter.Work() - g.exactEnd }

// priceExactly prices at the duals y, and returns that result. It then repairs the duals, if wanted says so.
func (g *Generator) priceExactly(ctx context.Context, y []float64, maxWork int64, wanted func(pricing.Result) bool) (pricing.Result, error) {
	start := g.meter.Work()
	effort := exactEffort(relaxations[:g.policy.Relaxations])
	effort.MaxWork = maxWork
	first, err := g.price(ctx, y, effort)
	if err == nil && wanted(first) {
		err = g.repair(ctx, y, effort, first)
	}
	g.exactEnd = g.meter.Work()
	g.exactWork = g.exactEnd - start
	return first, err
}

func always(pricing.Result) bool { return true }

// repair follows an exact pricing at the duals y. It lowers the duals on the routes found
// and prices again, which is quick, for as long as that may raise the bound.
func (g *Generator) repair(ctx context.Context, y []float64, effort pricing.Effort, last pricing.Result) (err error) {
	end := g.meter.Work() + last.Work
	effort.Again = true
	priced := g.master.value(y)
	for repairs := 0; err == nil && last.Exact && len(last.Routes) > 0; repairs++ {
		y = g.repaired(y)
		value := g.master.value(y)
		littleToGain := value-g.Proven() < max(g.policy.RepairGain*value, g.policy.RepairShare*(priced-g.Proven()))
		if repairs == g.policy.Repairs || littleToGain || g.meter.Work() > end {
			break
		}
		last, err = g.price(ctx, y, effort)
	}
	return err
}

// PriceAsNeeded is the pricing of the paper's LP. It is exact while that is quick, and else mostly heuristic.
func (g *Generator) PriceAsNeeded(ctx context.Context) (pricing.Result, error) {
	return g.priceAsNeeded(ctx, g.feasibleDuals(), false)
}

// priceAsNeeded with wantRoutes also prices exactly whenever heuristic pricing finds none.
func (g *Generator) priceAsNeeded(ctx context.Context, y []float64, wantRoutes bool) (pricing.Result, error) {
	if !g.slow {
		return g.priceExactly(ctx, y, 0, func(result pricing.Result) bool {
			g.slow = float64(result.Work) > g.policy.SlowRatio*float64(result.RelaxedWork)
			return g.slow || result.Work > g.policy.DearWork
		})
	}
	const width = 4
	result, err := g.price(ctx, y, heuristicEffort(width, relaxations))
	if err != nil {
		return result, err
	}
	work, since := g.LastExact()
	settled := result.Shortfall <= g.policy.SettledShortfall*g.scale
	boundDue := settled && since >= g.policy.ExactPause*work
	if boundDue || wantRoutes && len(result.Routes) == 0 {
		return g.priceExactly(ctx, y, 0, always)
	}
	return result, nil
}

// price searches at the duals y, by row. It adds what it finds to the master,
// and raises the bound if the search was exact.
func (g *Generator) price(ctx context.Context, y []float64, effort pricing.Effort) (pricing.Result, error) {
	phase := stats.HeuristicPricing
	if effort.Beam == 0 {
		phase = stats.ExactPricing
	}
	defer g.meter.Start(phase)()
	effort = g.limited(effort)
	duals := pricingDuals(y, g.rows)
	if g.options.Record != nil {
		g.options.Record(Call{g.unit, slices.Clone(g.net.NgSets), g.edges, duals, effort})
	}
	result, err := g.net.Price(ctx, duals, effort)
	g.meter.Add(result.Work)
	if err != nil {
		return result, cmp.Or(ctx.Err(), err)
	}
	if result.Exact {
		g.certify(y, result)
	}
	learning := !effort.Sparse && result.Shortfall < learningShortfall*g.scale
	before := len(g.master.columns)
	for _, route := range result.Routes {
		added := g.add(route)
		if added != nil && learning {
			g.net.Learn(route)
		}
	}
	g.meter.Found(phase, len(g.master.columns)-before)
	if len(result.LongCycles) > 0 && !g.GrowNgSets(result.LongCycles, pricing.MaxNgSet) {
		return result, pricing.ErrCycle
	}
	return result, nil
}

// limited returns an effort within the limits on memory and work.
func (g *Generator) limited(effort pricing.Effort) pricing.Effort {
	effort.Tolerance = dualTolerance
	effort.MaxLabels = (g.options.Memory - pricing.Footprint(g.in, g.net.Size, g.options.Lean)) / pricing.LabelBytes
	effort.MaxWork = g.meter.Cap(effort.MaxWork)
	if g.options.MaxWork > 0 {
		effort.MaxWork = min(effort.MaxWork, max(1, g.options.MaxWork-g.meter.Work()))
	}
	return effort
}

// feasibleDuals returns the master's duals, repaired.
func (g *Generator) feasibleDuals() []float64 {
	g.refresh()
	return g.repaired(g.master.y())
}

// repaired returns the duals y with those of the clients lowered until no known column is
// negative. Pricing then finds only new routes.
func (g *Generator) repaired(y []float64) []float64 {
	defer g.meter.Start(stats.Master)()
	return g.master.repaired(y)
}

// A Call is what one pricing depends on, besides the instance and the sparse graph.
type Call struct {
	Unit          float64
	NgSets, Edges [][]int32
	Duals         *pricing.Duals
	Effort        pricing.Effort
}
