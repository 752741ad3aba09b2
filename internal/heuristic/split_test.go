package heuristic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// cheapestSplit tries every first route of a tour, both ways.
func cheapestSplit(in *cvrp.Instance, tour []int) float64 {
	if len(tour) == 0 {
		return 0
	}
	least := math.Inf(1)
	for end := 1; end <= len(tour) && in.Load(tour[:end]) <= in.Capacity(); end++ {
		route, rest := slices.Clone(tour[:end]), cheapestSplit(in, tour[end:])
		for range 2 {
			slices.Reverse(route)
			if !in.TooLong(in.RouteLength(route)) {
				least = min(least, in.RouteCost(route)+rest)
			}
		}
	}
	return least
}

func TestSplitEqualsBruteForce(t *testing.T) {
	for seed := range uint64(1024) {
		in := testkit.Limited(t, seed, 9)
		tour := in.AllClients()
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(tour), func(i, j int) { tour[i], tour[j] = tour[j], tour[i] })
		routes, want := Split(in, tour), cheapestSplit(in, tour)
		if routes == nil && math.IsInf(want, 1) {
			continue
		}
		breaksALimit := func(route []int) bool { return in.Load(route) > in.Capacity() || in.TooLong(in.RouteLength(route)) }
		if countClients(routes) != len(tour) || slices.ContainsFunc(routes, breaksALimit) || !testkit.Near(in.SolutionCost(routes), want) {
			t.Fatalf("%s: %v costs %v, want %v", in.Name(), routes, in.SolutionCost(routes), want)
		}
	}
}
