package cuts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
	"deltatank/internal/testkit"
)

var wide = Limits{CapacityCuts: 100, RankCuts: 100, PerClient: 100, Partners: 10, MemorySize: 10, Violation: 0.01}

func sides(size int, cuts []Cut, support []Column, enumerated bool) []float64 {
	var rows []*Cut
	for k := range cuts {
		rows = append(rows, &cuts[k])
	}
	return LeftSides(size, rows, support, enumerated)
}

func satisfied(cut Cut, side float64) bool {
	if !cut.AtMost {
		return side >= cut.Side
	}
	return side <= cut.Side
}

// eachSolution visits every way to order the clients and cut them into feasible routes.
func eachSolution(in *cvrp.Instance, left []int, routes []Column, visit func([]Column)) {
	if len(left) == 0 {
		visit(routes)
		return
	}
	testkit.EachRoute(in, left, func(clients []int) {
		if slices.Contains(clients, left[0]) {
			route := make(pricing.Route, len(clients))
			for k, v := range clients {
				route[k] = int32(v)
			}
			rest := slices.DeleteFunc(slices.Clone(left), func(v int) bool { return slices.Contains(clients, v) })
			eachSolution(in, rest, append(routes, Column{route, 1}), visit)
		}
	})
}

func TestCutsSeparateThePointFromEverySolution(t *testing.T) {
	runs, found := 0, map[string]int{}
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 6)
		if in.Clients() < 3 {
			t.Skip("too few clients")
		}
		runs++
		net := pricing.New(in, in.AllClients(), 1, 1, false)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "point"), 0))
		var point []Column
		for range 5 {
			var route pricing.Route
			for _, v := range random.Perm(in.Clients())[:1+random.IntN(in.Clients())] {
				route = append(route, int32(v+1))
			}
			point = append(point, Column{route, 0.5 * random.Float64()})
		}
		x, limits := Point{point, net.Loads, net.Capacity, net.Edge}, wide
		limits.Noise = random.Float64()
		var cuts []Cut
		for _, separator := range []Separator{RoundedCapacity{}, SubsetRow{}, RankOne{}} {
			more := Separate(separator, x, limits, random, stats.NewLedger(0, nil).NewMeter())
			found[separator.Name()] += len(more)
			cuts = append(cuts, more...)
			keys := map[string]bool{}
			for _, cut := range more {
				keys[cut.Key()] = true
			}
			if len(keys) < len(more) {
				t.Fatalf("only %d of %d %s differ", len(keys), len(more), separator.Name())
			}
		}
		for k, side := range sides(net.Size, cuts, point, false) {
			if satisfied(cuts[k], side) {
				t.Fatalf("%+v does not cut off the point, at %v", cuts[k], side)
			}
		}
		eachSolution(in, in.AllClients(), nil, func(solution []Column) {
			for k, side := range slices.Concat(sides(net.Size, cuts, solution, false), sides(net.Size, cuts, solution, true)) {
				if k %= len(cuts); !satisfied(cuts[k], side) {
					t.Fatalf("%+v cuts off the solution %v", cuts[k], solution)
				}
			}
		})
	})
	for name, count := range found {
		if count < runs/2 {
			t.Errorf("only %d %s were tried", count, name)
		}
	}
}

func TestInvalidCutsAreRefused(t *testing.T) {
	x := Point{Loads: []int64{0, 3, 3, 3, 3}, Capacity: 5}
	capacity := func(members ...int32) Cut { return Cut{Members: members, Side: float64((3*len(members) + 4) / 5)} }
	changed := func(cut Cut, change func(*Cut)) Cut {
		change(&cut)
		return cut
	}
	triple := NewRank([]int32{1, 2, 4}, []uint8{1, 1, 1}, 2)
	if !valid(capacity(1, 4), x) || !valid(triple, x) {
		t.Error("a true cut is refused")
	}
	for name, cut := range map[string]Cut{
		"no member": capacity(), "a repeat": capacity(1, 1), "the depot": capacity(0, 1), "a stranger": capacity(1, 5), "no order": capacity(2, 1),
		"a side too high": changed(capacity(1, 2), func(c *Cut) { c.Side++ }),
		"at most":         changed(capacity(1, 2), func(c *Cut) { c.AtMost = true }),
		"a side too low":  changed(triple, func(c *Cut) { c.Side-- }),
		"a short memory":  changed(triple, func(c *Cut) { c.Memory = []int32{1, 2, 3} }),
		"a whole weight":  NewRank([]int32{1, 2, 3}, []uint8{1, 1, 2}, 2),
		"a lost weight":   NewRank([]int32{1, 2, 3}, []uint8{1, 1}, 2),
	} {
		if valid(cut, x) {
			t.Errorf("a cut with %s is taken", name)
		}
	}
}

// The gains of a neighbourhood must be what each client adds to the left side of the cut.
func TestANeighbourhoodRatesAllItsClients(t *testing.T) {
	const size = 12
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		x := Point{Loads: make([]int64, size+1)}
		for range 20 {
			x.Support = append(x.Support, Column{clientsOf(random.Perm(size)[:1+random.IntN(size)]), 0.1 * random.Float64()})
		}
		routes, m := newIncidence(x, 0), optimalMultipliers[random.IntN(len(optimalMultipliers))]
		near := routes.neighbourhood(clientsOf(random.Perm(size)[:6+random.IntN(6)]))
		members := random.Perm(len(near.clients))[:len(m.weights)]
		var others []int32
		for i, position := range members[1:] {
			near.add(position, m.weights[i+1])
			others = append(others, near.clients[position])
		}
		near.rate(members, m.completing(0))
		left := func(clients []int32, weights []uint8) float64 {
			return sides(size+1, []Cut{NewRank(clients, weights, m.divisor)}, x.Support, true)[0]
		}
		for position, v := range near.clients {
			if slices.Contains(others, v) {
				continue
			}
			want := left(append([]int32{v}, others...), m.weights) - left(others, m.weights[1:])
			if got := float64(near.gain(position)) / laneUnit; math.Abs(got-want) > 20.0/laneUnit {
				t.Fatalf("seed %d: client %d gains %v, not %v", seed, v, want, got)
			}
		}
	}
}

func clientsOf(indices []int) (clients []int32) {
	for _, i := range indices {
		clients = append(clients, int32(i+1))
	}
	return clients
}
