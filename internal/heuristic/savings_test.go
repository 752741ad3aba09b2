package heuristic

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// naiveSavings sorts every pair and joins slices.
func naiveSavings(in *cvrp.Instance, clients []int) cvrp.Solution {
	var routes cvrp.Solution
	var pairs [][2]int
	for i, u := range clients {
		routes = append(routes, []int{u})
		for _, v := range clients[i+1:] {
			pairs = append(pairs, [2]int{u, v})
		}
	}
	saving := func(p [2]int) float64 { return in.Cost(0, p[0]) + in.Cost(0, p[1]) - in.Cost(p[0], p[1]) }
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return cmp.Compare(saving(b), saving(a)) })
	endingIn := func(v int) int {
		return slices.IndexFunc(routes, func(r []int) bool { return r[0] == v || r[len(r)-1] == v })
	}
	for _, p := range pairs {
		i, j := endingIn(p[0]), endingIn(p[1])
		if saving(p) < 0 || i < 0 || j < 0 || i == j || in.Load(routes[i])+in.Load(routes[j]) > in.Capacity() {
			continue
		}
		if routes[i][0] == p[0] {
			slices.Reverse(routes[i])
		}
		if routes[j][0] != p[1] {
			slices.Reverse(routes[j])
		}
		routes[i] = append(routes[i], routes[j]...)
		routes = slices.Delete(routes, j, j+1)
	}
	return routes
}

func canonical(routes cvrp.Solution) cvrp.Solution {
	for _, route := range routes {
		if route[0] > route[len(route)-1] {
			slices.Reverse(route)
		}
	}
	slices.SortFunc(routes, slices.Compare)
	return routes
}

func TestSavingsMatchesNaive(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 50)
		clients := rapid.Permutation(in.AllClients()).Draw(t, "order")
		clients = clients[rapid.IntRange(0, len(clients)).Draw(t, "left out"):]
		got, want := canonical(Savings(in, clients)), canonical(naiveSavings(in, clients))
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSavingsJoinsEqualPoints(t *testing.T) {
	const clients, capacity = 3000, 100
	in := testkit.Uniform(t, 1, clients, 2, 1, capacity)
	routes := Savings(in, in.AllClients())
	testkit.Feasible(t, in, routes)
	// No two routes fit in one vehicle, so all but one are over half full.
	if len(routes) > 2*clients/capacity {
		t.Errorf("%d routes", len(routes))
	}
}

func TestRadialSavingsAreCheaperOnLongRoutes(t *testing.T) {
	var radial, plain float64
	for seed := range uint64(5) {
		in := testkit.Uniform(t, seed, 1500, 1000, 1, 80)
		routes := radialSavings(t.Context(), in)
		testkit.Feasible(t, in, routes)
		radial += in.SolutionCost(routes)
		plain += in.SolutionCost(Savings(in, in.AllClients()))
	}
	if radial >= plain {
		t.Errorf("they cost %v, and plain savings %v", radial, plain)
	}
	if short := testkit.Uniform(t, 1, 1500, 1000, 1, 10); radialSavings(t.Context(), short) != nil {
		t.Error("short routes have a radial start")
	}
}
