package heuristic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestAnyGuideGivesFeasibleRoutesNoDearer(t *testing.T) {
	improved, archived := 0, 0
	for seed := range uint64(200) {
		in, random := testkit.Harsh(t, seed, 12), rand.New(rand.NewPCG(seed, 0))
		var singles cvrp.Solution
		var flows []Flow
		for _, v := range in.AllClients() {
			singles = append(singles, []int{v})
			route := []int{v}
			for u := 1 + random.IntN(in.Clients()); u != route[len(route)-1] && in.Load(route)+in.Demand(u) <= in.Capacity(); u = 1 + random.IntN(in.Clients()) {
				route = append(route, u)
			}
			flows = append(flows, Flow{route, random.Float64()})
		}
		routes, met := Guided(t.Context(), in, singles, flows[:random.IntN(len(flows))], seed, 300)
		testkit.Feasible(t, in, routes)
		archived += len(met)
		for _, route := range met {
			if in.Load(route) > in.Capacity() || len(slices.Compact(slices.Sorted(slices.Values(route)))) < len(route) {
				t.Fatalf("%s: met %v, which is no route", in.Name(), route)
			}
		}
		if cost, before := in.SolutionCost(routes), in.SolutionCost(singles); !testkit.AtMost(cost, before) {
			t.Fatalf("%s: from %v to %v", in.Name(), before, cost)
		} else if cost < before {
			improved++
		}
	}
	if improved < 100 || archived < 1000 {
		t.Errorf("only %d runs improved, and they met %d routes", improved, archived)
	}
}
