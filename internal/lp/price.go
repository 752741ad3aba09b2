package lp

import (
	"context"
	"io"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/pricing"
	"deltatank/rounding"
)

// price solves the LP by column generation: the proximal master finds the
// columns and the ng-sets that matter, and CLP then proves the optimum.
func price(ctx context.Context, in *cvrp.Instance, clients []int, o Options, s *Solution) error {
	g, err := colgen.New(in, clients, s.Value, colgen.AtLeastOnce, colgen.PlainPolicy(), o.Options)
	if err != nil {
		return err
	}
	if err = approach(ctx, g); err == nil {
		err = g.Finish(ctx, func(x []rounding.Tour) float64 { s.offer(in, x); return s.Value })
	}
	if err != nil {
		s.offer(in, g.Cover())
	}
	s.Priced = bounds.Higher(s.Priced, g.Proof().Bound)
	s.Bound, s.Pool = bounds.Higher(s.Bound, s.Priced), g.Tours()
	s.Columns = len(s.Pool)
	s.WriteMPS = func(w io.Writer) error { return writeMPS(w, clients, withCosts(in, s.Pool)) }
	return err
}

const (
	// The ng-sets grow from growingShortfall down, growthsPerRound times a round, against cycles with a value of cycleFloor.
	growingShortfall = 1e-3
	growthsPerRound  = 3
	cycleFloor       = 0.002
	// At calmShortfall, or after mostRounds, CLP takes over.
	calmShortfall = 5e-6
	mostRounds    = 500
)

// approach runs until the duals are nearly optimal and the support is nearly elementary.
func approach(ctx context.Context, g *colgen.Generator) error {
	if err := g.WarmUp(ctx); err != nil {
		return err
	}
	for range mostRounds {
		result, err := g.PriceAsNeeded(ctx)
		if err != nil {
			return err
		}
		g.Advance(ctx, colgen.MovesPerRound)
		g.Report()
		cycles := 0
		for k := 0; k < growthsPerRound && result.Shortfall < growingShortfall*g.Scale(); k++ {
			cycling := g.Cycling(cycleFloor)
			if !g.GrowNgSets(cycling, pricing.MaxNgSet) {
				break
			}
			cycles += len(cycling)
			g.Advance(ctx, 1)
		}
		if result.Shortfall < calmShortfall*g.Scale() && cycles <= g.Size()/100 {
			break
		}
	}
	return nil
}
