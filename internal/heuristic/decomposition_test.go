package heuristic

import (
	"testing"

	"deltatank/internal/testkit"
)

func TestTheFloorKeepsColdRoundsGaining(t *testing.T) {
	const clients, rounds = 600, 10
	in := testkit.Uniform(t, 1, clients, 1000, 3, 30)
	start := Savings(in, in.AllClients())
	gain := func(floor float64) float64 {
		r := shortRoutes
		r.cooling.hot, r.overloadFloor = r.cooling.cold, floor
		routes, logPenalty := start, make([]float64, in.Nodes())
		for round := range generator(rounds) {
			sub := subproblem{routes: routes, share: 1, random: round}
			routes = sub.anneal(t.Context(), in, budget{iterations: clients * int64(r.roundIterations)}, r, logPenalty)
		}
		testkit.Feasible(t, in, routes)
		return in.SolutionCost(start) - in.SolutionCost(routes)
	}
	if with, without := gain(shortRoutes.overloadFloor), gain(0); with <= without {
		t.Errorf("they gain %v with the floor, and %v without", with, without)
	}
}
