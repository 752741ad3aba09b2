package colgen

// CLP finishes the paper's LP, with elementary columns only, so that x is feasible for it. A negative
// route with a cycle grows the ng-sets instead. When no ng-route is negative, no elementary one is.
//
// A degenerate LP has many optimal duals, and most of them price badly. So the duals come from a
// second copy of the LP, stabilised by a penalty on their distance from the proximal master's.

import (
	"context"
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

// Finish solves the covering LP to optimality. It calls offer with each feasible x on the way, which returns the least cost so far.
func (g *Generator) Finish(ctx context.Context, offer func([]rounding.Tour) float64) error {
	plain, anchored := newSimplex(g.in, g.clients, g.unit), newSimplex(g.in, g.clients, g.unit)
	defer plain.Close()
	defer anchored.Close()
	centre, pull := g.feasibleDuals(), firstPull
	anchored.anchor(centre[1:])
	anchored.model.Cap(anchored.anchors, pull)
	all := g.master.below(centre, clp.Infinity)
	fixed := slices.DeleteFunc(slices.Clone(all), func(c *column) bool { return !c.fixed })
	for _, s := range []*Simplex{plain, anchored} {
		s.load(fixed, len(fixed))
		s.load(all, 2*len(g.clients))
	}
	for {
		if _, err := g.sift(ctx, plain); err != nil {
			return err
		}
		value := offer(plain.Support())
		y, err := g.sift(ctx, anchored)
		if err != nil {
			return err
		}
		// Duals that fall short of the value prove nothing, however they price.
		short := pull > 0 && g.master.value(y) < plain.model.Objective()*(1-optimalGap)
		result, err := g.priceAsNeeded(ctx, y, !short)
		if err != nil {
			return err
		}
		g.report(value / g.unit)
		if result.Exact && len(result.Routes) == 0 && !short {
			return nil
		}
		grown := g.GrowNgSets(result.Routes, pricing.MaxNgSet)
		added := anchored.load(g.master.below(y, -dualTolerance/2), len(g.clients))
		switch {
		case short:
			pull /= 10
			if pull < leastPull {
				pull = 0
			}
			anchored.model.Cap(anchored.anchors, pull)
			if err := anchored.model.Dual(ctx); err != nil {
				return err
			}
		case !grown && !added && len(result.LongCycles) == 0:
			return pricing.ErrCycle
		}
	}
}

// sift solves an LP on CLP over all the elementary columns known, and returns its duals by vertex.
func (g *Generator) sift(ctx context.Context, s *Simplex) ([]float64, error) {
	for {
		if err := s.Solve(ctx); err != nil {
			return nil, err
		}
		y := []float64{0}
		for _, dual := range s.model.Duals() {
			y = append(y, max(0, dual))
		}
		if !s.load(g.master.below(y, -dualTolerance/2), len(g.clients)) {
			return y, nil
		}
	}
}

// load adds the first so many of the columns that are new and elementary. It reports whether there were any.
func (s *Simplex) load(columns []*column, most int) bool {
	var tours [][]int
	for _, c := range columns {
		if len(tours) < most && !s.loaded[c] && c.route.Elementary() {
			s.loaded[c] = true
			tours = append(tours, nodes(s.clients, c.route))
		}
	}
	s.AddRoutes(tours)
	return len(tours) > 0
}
