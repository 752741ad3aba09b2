package pricing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// directed returns an instance as it is, with open routes, or with whole costs that are neither symmetric nor a metric.
func directed(t *rapid.T, random *rand.Rand, in *cvrp.Instance) *cvrp.Instance {
	spec := in.Spec()
	spec.Open = random.IntN(4) == 0
	if random.IntN(2) == 0 {
		spec.Norm, spec.Points, spec.Matrix = cvrp.Explicit, nil, nil
		for range in.Nodes() * in.Clients() / 2 {
			spec.Matrix = append(spec.Matrix, float64(random.IntN(12)))
			spec.Reverse = append(spec.Reverse, float64(random.IntN(12)))
		}
	}
	return testkit.Must(t, spec)
}

// lengthOf follows the definition in Lengths, on a network with the unit 1.
func lengthOf(net *Network, lengths Lengths, route Route) (length int64) {
	stops := slices.Concat(Route{0}, route, Route{0})
	for k, v := range stops[1:] {
		length += int64(net.Edge(stops[k], v)*lengths.Scale) + lengths.Service[v]
	}
	return length
}

// limitLengths gives every other network a limit, which some route meets exactly. It returns the routes that fit.
func limitLengths(net *Network, random *rand.Rand) (routes []Route) {
	testkit.EachRoute(net.in, net.in.AllClients(), func(clients []int) { routes = append(routes, toRoute(clients)) })
	if random.IntN(2) == 0 {
		return routes
	}
	lengths := Lengths{Service: make([]int64, net.Size), Scale: []float64{0.25, 1, 1024}[random.IntN(3)], Tight: random.IntN(2) == 0}
	for v, most := 1, random.Int64N(3)*int64(2*lengths.Scale); v < net.Size; v++ {
		lengths.Service[v] = random.Int64N(most + 1)
	}
	lengths.Limit = max(1, min(lengthOf(net, lengths, routes[random.IntN(len(routes))]), lengthOf(net, lengths, routes[random.IntN(len(routes))])))
	net.LimitLengths(lengths)
	return slices.DeleteFunc(routes, func(route Route) bool { return lengthOf(net, lengths, route) > lengths.Limit })
}

func TestExactSearchWithLimitsEqualsBruteForce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		random := rand.New(rand.NewPCG(seed, 1))
		for range 6 {
			in := directed(t, random, testkit.Uniform(t, random.Uint64(), 2+random.IntN(6), 20, 4, 5+random.Int64N(12)))
			net := New(in, in.AllClients(), 1, 2, false)
			checkPricing(t, net, limitLengths(net, random))
		}
	})
}

// Tolls prune most when the best route is only just negative. A search with no relaxations is the second method.
func TestTollsLoseNoRoute(t *testing.T) {
	const tiny = 1e-3
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		spec := testkit.Uniform(t, seed, 25, 100, 3, 20).Spec()
		spec.Open = seed%3 == 0
		in := testkit.Must(t, spec)
		net := New(in, in.AllClients(), 1, 1, false)
		lengths := Lengths{Service: make([]int64, net.Size), Scale: 16, Limit: 16 * (200 + random.Int64N(60))}
		everyone, d := Set{Branch: true}, &Duals{Clients: make([]float64, net.Size)}
		for v := 1; v < net.Size; v++ {
			lengths.Service[v], d.Clients[v] = random.Int64N(64), 22+12*random.Float64()
			everyone.Members = append(everyone.Members, int32(v))
		}
		net.LimitLengths(lengths)
		plain, err := net.Price(t.Context(), d, Effort{Buckets: 8})
		if err != nil || !plain.Exact || plain.Least > -1 {
			t.Fatalf("seed %d: got %+v, %v; want a negative route", seed, plain, err)
		}
		everyone.Dual = plain.Least + tiny // each route pays it once
		d.Sets = []Set{everyone}
		tolled, err := net.Price(t.Context(), d, Effort{Buckets: 8, Relaxations: []int{4, 8}})
		if err != nil || math.Abs(tolled.Least+tiny) > 1e-9 {
			t.Errorf("seed %d: the least reduced cost is %v, %v; want %v", seed, tolled.Least, err, -tiny)
		}
	}
}
