package bcp

import (
	"context"
	"math"
	"testing"

	"deltatank/internal/exact"
	"deltatank/internal/testkit"
)

// diver takes the first dive on offer, and then ends the search.
type diver struct {
	noHeuristics
	take func(Dive)
}

func (d diver) OfferDive(dive Dive) { d.take(dive) }

// The routes of an optimum come in two dives, and each has them in a poor order too.
func TestADivePutsTogetherTheRoutesThatWereMet(t *testing.T) {
	gains := 0
	for seed := range uint64(30) {
		in := testkit.Uniform(t, seed, 13, 1000, 10, 20)
		optimum, err := exact.Solve(t.Context(), in, 1)
		if err != nil {
			t.Fatal(err)
		}
		var met [][]int
		for _, route := range optimum {
			met = append(met, append(append([]int{}, route[1:]...), route[0]), route)
		}
		ctx, stop := context.WithCancel(t.Context())
		o := newTrial(in, 1, 1, nil).options
		o.Policy.Dive.FromStage, o.Policy.Dive.WidestGap, o.Improved = 0, math.Inf(1), func() {}
		o.Heuristics = diver{take: func(dive Dive) {
			if o.Incumbent.Cost() > in.SolutionCost(optimum) {
				gains++
			}
			dive(ctx, met[:2])
			dive(ctx, met[2:])
			stop()
		}}
		if err := new(Search).Run(ctx, in, Checkpoint{}, o); err != nil || o.Incumbent.Cost() != in.SolutionCost(optimum) {
			t.Errorf("seed %d: cost %v, and the optimum is %v: %v", seed, o.Incumbent.Cost(), in.SolutionCost(optimum), err)
		}
		stop()
	}
	if gains < 10 {
		t.Errorf("only %d dives had anything to gain", gains)
	}
}
