package pricing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/colgen/pricing/scan"
	"deltatank/internal/testkit"
)

// reducedCost follows the definitions in Duals.
func reducedCost(net *Network, d *Duals, route Route) float64 {
	cost := net.Cost(route)
	for k, v := range route {
		cost -= d.Clients[v]
		for _, set := range d.Sets {
			if slices.Contains(set.Members, v) && (k == 0 || !slices.Contains(set.Members, route[k-1])) {
				cost -= set.Dual
			}
		}
	}
	for _, e := range d.Edges {
		for k, v := range append(slices.Clip(route), 0) {
			if slices.Contains(e.Members, v) && slices.Contains(e.Members, append(Route{0}, route...)[k]) {
				cost -= e.Dual
			}
		}
	}
	for _, r := range d.Ranks {
		sum := uint8(0)
		for _, v := range route {
			if !slices.Contains(r.Memory, v) {
				sum = 0
			}
			if k := slices.Index(r.Members, v); k >= 0 {
				cost += -r.Dual * float64((sum+r.Weights[k])/r.Divisor)
				sum = (sum + r.Weights[k]) % r.Divisor
			}
		}
	}
	return cost
}

func drawDuals(t *rapid.T, in *cvrp.Instance) *Duals {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "duals"), 0))
	n := in.Clients()
	d := &Duals{Clients: make([]float64, n+1)}
	scale := 1 + in.RouteCost(in.AllClients())/float64(n)
	for v := range n {
		d.Clients[v+1] = scale * (2*random.Float64() - 0.3)
	}
	some := func(least int) (members []int32) {
		for _, v := range random.Perm(n)[:least+random.IntN(n-least+1)] {
			members = append(members, int32(v+1))
		}
		return members
	}
	for range random.IntN(3) {
		d.Sets = append(d.Sets, Set{some(1), scale * (random.Float64() - 0.3), true})
		ends := random.Perm(n + 1)
		d.Edges = append(d.Edges, Set{[]int32{int32(ends[0]), int32(ends[1])}, scale * random.NormFloat64(), true})
	}
	places := make(CutBits, n+1)
	for range random.IntN(60) {
		places.Take(some(n), 3) // so that both words get used
	}
	for k := random.IntN(8); k > 0 && n >= 3; k-- {
		r := Rank{Memory: some(3), Divisor: uint8(2 + random.IntN(2)*random.IntN(4)), Dual: -scale * random.Float64()}
		r.Members = r.Memory[:min(len(r.Memory), 3+random.IntN(3))]
		for range r.Members {
			r.Weights = append(r.Weights, uint8(1+random.IntN(int(r.Divisor)-1)))
		}
		if r.Bit = places.Take(r.Memory, r.Divisor); r.Bit >= 0 {
			d.Ranks = append(d.Ranks, r)
		}
	}
	return d
}

func toRoute(clients []int) (route Route) {
	for _, v := range clients {
		route = append(route, int32(v))
	}
	return route
}

func load(net *Network, route Route) (sum int64) {
	for _, v := range route {
		sum += net.Loads[v]
	}
	return sum
}

// With up to 9 clients the first ng-sets hold everyone, so the ng-routes are the elementary ones.
func TestExactSearchEqualsBruteForce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 8)
		if in.Clients() == 0 {
			t.Skip("nothing to price")
		}
		scan.Choose(rapid.Bool().Draw(t, "vector"))
		var routes []Route
		testkit.EachRoute(in, in.AllClients(), func(clients []int) { routes = append(routes, toRoute(clients)) })
		checkPricing(t, New(in, in.AllClients(), 1, 2, false), routes)
	})
}

// checkPricing holds exact searches at a few duals against all the routes of a network.
func checkPricing(t *rapid.T, net *Network, routes []Route) {
	scoutEagerly(t, rapid.Bool().Draw(t, "scouts"))
	for range 3 {
		d := drawDuals(t, net.in)
		least, slope := 0.0, 0.0
		for _, route := range routes {
			cost := reducedCost(net, d, route)
			least, slope = min(least, cost), min(slope, cost/float64(load(net, route)))
		}
		result, err := net.Price(t.Context(), d, Effort{Buckets: rapid.Int64Range(1, 40).Draw(t, "buckets"), Routes: 2,
			Relaxations: []int{1, 4}[rapid.IntRange(0, 2).Draw(t, "relaxations"):]})
		if err != nil || !result.Exact || !testkit.Near(result.Least, least) || !testkit.Near(result.Slope, slope) {
			t.Fatalf("got %+v, %v; want %v and slope %v", result, err, least, slope)
		}
		for _, route := range result.Routes {
			known := slices.ContainsFunc(routes, func(r Route) bool { return slices.Equal(r, route) })
			if !known || !testkit.AtMost(reducedCost(net, d, route), 0) {
				t.Fatalf("route %v is infeasible or not negative", route)
			}
		}
	}
}

func TestForbidRulesOutACycle(t *testing.T) {
	in := testkit.Uniform(t, 1, 60, 1000, 1, 10)
	net := New(in, in.AllClients(), 1, 1, false)
	far := int32(2)
	for net.ngSetHas(far, 1) {
		far++
	}
	cycle := Route{1, far, 1}
	if !net.Allows(cycle) || net.Forbid(cycle, firstNgSet) || !net.Forbid(cycle, MaxNgSet) || net.Allows(cycle) {
		t.Error("the cycle should be allowed until the ng-set may grow")
	}
}

// Light clients that forget each other make cycles without end. The search is cut short on them, and has then proved nothing.
func TestASearchCutShortIsNotExact(t *testing.T) {
	spec := testkit.Uniform(t, 1, 12, 30, 1, 1_000_003).Spec()
	spec.Demands[1] = spec.Capacity
	in := testkit.Must(t, spec)
	net := New(in, in.AllClients(), 1, 1, false)
	result, err := net.Price(t.Context(), &Duals{Clients: slices.Repeat([]float64{100}, net.Size)}, Effort{Buckets: 8, Routes: 1})
	if err != nil || len(result.LongCycles) == 0 || result.Exact {
		t.Errorf("%d long cycles, exact %v, %v", len(result.LongCycles), result.Exact, err)
	}
}

// With 20 clients and full ng-sets, labels have more bits than their keys, and fill many blocks. Few buckets mix their loads.
func TestWideLabelsAndBucketsEqualBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		scan.Choose(seed%2 == 0)
		random := rand.New(rand.NewPCG(seed, 6))
		spec := testkit.Uniform(t, seed, 20, 100, 40, 48).Spec()
		for v := 1; v < len(spec.Demands); v++ {
			spec.Demands[v] = 10 + random.Int64N(25)
		}
		spec.Demands[1], spec.Demands[2], spec.Demands[3] = 1, 2, 3
		in := testkit.Must(t, spec)
		net := New(in, in.AllClients(), 1, 1, false)
		// The light clients come last in each ng-set.
		d, ngSets := &Duals{Clients: make([]float64, net.Size)}, make([][]int32, net.Size)
		for v := 1; v < net.Size; v++ {
			d.Clients[v] = 20 + 60*random.Float64()
			ngSets[v] = slices.DeleteFunc(toRoute(in.AllClients()), func(u int32) bool { return int(u) == v })
			slices.Reverse(ngSets[v])
		}
		net.SetNgSets(ngSets)
		least := 0.0
		testkit.EachRoute(in, in.AllClients(), func(clients []int) { least = min(least, reducedCost(net, d, toRoute(clients))) })
		for _, buckets := range []int64{1, 2, 24} {
			result, err := net.Price(t.Context(), d, Effort{Buckets: buckets, Routes: 1})
			if err != nil || !testkit.Near(result.Least, least) {
				t.Fatalf("seed %d with %d buckets: got %v, %v; want %v", seed, buckets, result.Least, err, least)
			}
		}
	}
}

// With a bucket for each load, no label meets a heavier one. Wider buckets must give the same, also where most labels have no ng bits.
func TestTheWidthOfBucketsDoesNotMatter(t *testing.T) {
	for seed := range uint64(40) {
		in, random := testkit.Uniform(t, seed, 25, 100, 12, 40), rand.New(rand.NewPCG(seed, 7))
		net := New(in, in.AllClients(), 1, 1, false)
		d, ngSets := &Duals{Clients: make([]float64, net.Size)}, slices.Clone(net.NgSets)
		for v := 1; v < net.Size; v++ {
			d.Clients[v], ngSets[v] = 8*float64(net.Loads[v])+10*random.Float64(), ngSets[v][:2]
		}
		net.SetNgSets(ngSets)
		want, _ := net.Price(t.Context(), d, Effort{Buckets: 40, Routes: 1})
		for buckets := range int64(3) {
			got, err := net.Price(t.Context(), d, Effort{Buckets: buckets + 1, Routes: 1})
			if err != nil || !got.Exact || want.Least == 0 || !testkit.Near(got.Least, want.Least) {
				t.Fatalf("seed %d with %d buckets: got %v, %v; want %v", seed, buckets+1, got.Least, err, want.Least)
			}
		}
	}
}
