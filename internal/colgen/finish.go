package colgen

import (
	"context"
	"fmt"
	"slices"

	"deltatank/internal/clp"
	"deltatank/internal/colgen/pricing"
	"deltatank/rounding"
)

const (
	// optimalGap is the relative gap between value and bound that proves the optimum.
	optimalGap = 1e-9
	// The pull of the anchors falls tenfold at a time, from firstPull. Below
	// leastPull CLP's tolerance would swallow it, and it becomes 0.
	firstPull, leastPull = 1e-3, 5e-7
)

// A prover finishes column generation on CLP, with elementary columns only, so
// that x is feasible for the paper's LP. A negative route with a cycle grows the
// memories instead. When no ng-route is negative, no elementary one is.
//
// A degenerate LP has many optimal duals, and most of them price badly. So the
// duals come from a second copy of the LP, which prefers those near the proximal ones.
type prover struct {
	*Generator
	plain, anchored *Simplex
	loaded          map[*Simplex]map[*column]bool
}

// Finish solves the covering LP to optimality. It calls offer with each feasible x on the way, which returns the least cost so far.
func (g *Generator) Finish(ctx context.Context, offer func([]rounding.Tour) float64) error {
	p := &prover{Generator: g, plain: newSimplex(g.in, g.clients, g.unit), anchored: newSimplex(g.in, g.clients, g.unit)}
	defer p.plain.Close()
	defer p.anchored.Close()
	p.loaded = map[*Simplex]map[*column]bool{p.plain: {}, p.anchored: {}}
	centre, pull := g.FeasibleDuals(), firstPull
	p.anchored.anchor(centre[1:])
	p.anchored.Cap(p.anchored.anchors, pull)
	for _, master := range []*Simplex{p.plain, p.anchored} {
		p.load(master, centre, clp.Infinity, len(g.master.columns), func(c *column) bool { return c.fixed })
		p.load(master, centre, clp.Infinity, 2*len(g.clients), nil)
	}
	for {
		if _, err := p.optimise(ctx, p.plain); err != nil {
			return err
		}
		value := offer(p.plain.Support())
		y, err := p.optimise(ctx, p.anchored)
		if err != nil {
			return err
		}
		sum := 0.0
		for _, price := range y {
			sum += price
		}
		// Duals that fall short of the value prove nothing, however they price.
		short := pull > 0 && sum < p.plain.Objective()*(1-optimalGap)
		result, err := g.PriceEnough(ctx, y, func(r pricing.Result) bool { return short || len(r.Routes) > 0 })
		if err != nil {
			return err
		}
		g.report(value / g.unit)
		if result.Exact && len(result.Routes) == 0 && !short {
			return nil
		}
		grown := g.Forbid(result.Routes, pricing.MaxNgSet)
		added := p.load(p.anchored, y, -dualTolerance/2, len(g.clients), nil)
		switch {
		case short:
			if pull /= 10; pull < leastPull {
				pull = 0
			}
			p.anchored.Cap(p.anchored.anchors, pull)
			if err := p.anchored.Dual(ctx); err != nil {
				return err
			}
		case !grown && !added && len(result.LongCycles) == 0:
			return fmt.Errorf("%w: a cycle needs more than the largest memory", pricing.ErrMemory)
		}
	}
}

// optimise solves a master over all the elementary columns known, and returns its duals by vertex.
func (p *prover) optimise(ctx context.Context, master *Simplex) ([]float64, error) {
	for {
		if err := master.Primal(ctx); err != nil {
			return nil, err
		}
		y := []float64{0}
		for _, dual := range master.Duals() {
			y = append(y, max(0, dual))
		}
		if !p.load(master, y, -dualTolerance/2, len(p.clients), nil) {
			return y, nil
		}
	}
}

// load gives a master up to most new elementary columns, the cheapest at the
// duals y, whose reduced cost is below bar. It reports whether there were any.
func (p *prover) load(master *Simplex, y []float64, bar float64, most int, wanted func(*column) bool) bool {
	var found []*column
	for _, c := range p.master.columns {
		if c.reduced = c.reducedAt(y); c.reduced < bar && (wanted == nil || wanted(c)) && !p.loaded[master][c] && c.route.Elementary() {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, byReducedCost)
	var tours [][]int
	for _, c := range found[:min(most, len(found))] {
		p.loaded[master][c], tours = true, append(tours, nodes(p.clients, c.route))
	}
	master.AddRoutes(tours)
	return len(tours) > 0
}
