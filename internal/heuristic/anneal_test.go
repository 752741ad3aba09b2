package heuristic

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// audit recomputes all that a solution keeps up to date.
func audit(t *rapid.T, p *problem, s *solution) {
	var total totals
	served := 0
	for r := noRoute + 1; r < len(s.vehicles); r++ {
		route := s.vehicles[r]
		if route.size == 0 {
			continue
		}
		want := vehicle{first: route.first, room: p.in.Capacity(), surcharge: route.surcharge}
		cost, service := int64(p.measure(0, route.first)), int64(0)
		for v := route.first; v != 0; v = s.visits[v].next {
			next := s.visits[v].next
			at := visit{want.last, next, int32(r), p.measure(want.last, v), p.measure(v, next)}
			if s.visits[v] != at {
				t.Fatalf("client %d has %+v, want %+v", v, s.visits[v], at)
			}
			cost += int64(at.costOut)
			service += p.limits.service[v]
			want.room -= p.in.Demand(p.original[v])
			want.last = v
			want.size++
			served++
		}
		if p.limits.general {
			want.length = cost + service
		}
		if route != want {
			t.Fatalf("route %d is %+v, want %+v", r, route, want)
		}
		total.cost += cost
		total.overload += max(0, -want.room)
		total.surcharged += route.surcharge * float64(max(0, -want.room))
		total.overlength += max(0, cost+service-p.limits.maxLength)
		total.routes++
	}
	if math.Abs(total.surcharged-s.total.surcharged) < 1e-9*float64(p.in.Capacity()) {
		total.surcharged = s.total.surcharged
	}
	if served != p.clients || total != s.total {
		t.Fatalf("%d clients and %+v, want %d and %+v", served, s.total, p.clients, total)
	}
	if !p.limits.fleet.Allows(total.routes) {
		t.Fatalf("%d routes, want %v", total.routes, p.limits.fleet)
	}
}

// Long routes have several gaps each, and reversals, which change a directed cost.
func TestLongRoutesKeepTheirTotals(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		seed := rapid.Uint64().Draw(rt, "seed")
		spec := testkit.Uniform(rt, seed, 3*longRoute, 1000, 10, rapid.Int64Range(150, 600).Draw(rt, "capacity")).Spec()
		spec.Open = rapid.Bool().Draw(rt, "open")
		if rapid.Bool().Draw(rt, "limited") {
			spec.MaxLength = 6000
		}
		in := testkit.Must(rt, spec)
		routes := Savings(in.Plain(), in.AllClients())
		p := newProblem(t.Context(), in, routes)
		a := newAnnealer(p, routes, generator(seed))
		a.heat = p.localHeat()
		for range 200 {
			a.iterate(float64(a.best.total.cost) / float64(p.clients))
			audit(rt, p, &a.editor.current)
		}
	})
}

func TestTwoOptReversesWhatLiesBetweenTheGaps(t *testing.T) {
	in := testkit.Uniform(t, 1, 6, 1000, 1, 6)
	routes := cvrp.Solution{{1, 2, 3, 4, 5, 6}}
	p := newProblem(t.Context(), in, routes)
	after := func(v int) gap { return gap{route: 1, prev: p.local[v], next: p.local[(v+1)%7]} }
	for gaps, want := range map[[2]int][]int{
		{1, 4}: {1, 4, 3, 2, 5, 6},
		{4, 1}: {1, 4, 3, 2, 5, 6},
		{0, 2}: {2, 1, 3, 4, 5, 6},
		{6, 3}: {1, 2, 3, 6, 5, 4},
		{6, 0}: {6, 5, 4, 3, 2, 1},
	} {
		e := newEditor(p, routes)
		twoOpt(e, after(gaps[0]), after(gaps[1]))
		if got := e.current.routes(p); !slices.Equal(got[0], want) {
			t.Errorf("after %v: %v, want %v", gaps, got, want)
		}
	}
}

func TestIncrementalCostsMatchRecomputed(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		in := testkit.Any(rt, 40)
		if in.Clients() == 0 {
			return
		}
		routes := Savings(in, in.AllClients())
		p := newProblem(t.Context(), in, routes)
		if rapid.Bool().Draw(rt, "no matrix") {
			p.matrix = nil
		}
		a := newAnnealer(p, routes, generator(rapid.Uint64().Draw(rt, "seed")))
		a.editor.penalties.overload.weight /= float64(rapid.IntRange(1, 20).Draw(rt, "leniency"))
		a.surchargeRise = rapid.Float64Range(0, mostRise).Draw(rt, "rise")
		current := &a.editor.current
		for range 200 {
			bound := a.best.total.cost
			a.iterate(float64(bound) / float64(4*p.clients))
			audit(rt, p, current)
			partitionCrossover(&a.best, current, &p.limits)
			audit(rt, p, &a.best)
			if current.total.overload == 0 {
				bound = min(bound, current.total.cost)
			}
			if a.best.total.overload != 0 || a.best.total.cost > bound {
				rt.Fatalf("the best solution has %+v, and should cost at most %d", a.best.total, bound)
			}
		}
		got, want := float64(a.best.total.cost)/p.scale, in.SolutionCost(a.best.routes(p))
		if got-want > 1e-6*want || want-got > 1e-6*want {
			rt.Fatalf("the ticks come to %v, want %v", got, want)
		}
	})
}

// With unit demands, a cold run has no use for overload until it pays on many vehicles at once.
func TestTheFloorKeepsAColdRunNearlyFeasible(t *testing.T) {
	const clients, capacity = 400, 7
	in := testkit.Uniform(t, 1, clients, 1000, 1, capacity)
	routes := Savings(in, in.AllClients())
	p := newProblem(t.Context(), in, routes)
	mostOverload := func(a *annealer) (most int64) {
		for range 300 {
			a.runBatch(batch, p.ticks(chainCooling.cold*meanEdge(in, routes)))
			most = max(most, a.editor.current.total.overload)
		}
		return most
	}
	floored := newAnnealer(p, routes, 1)
	floored.floorOverload()
	if with, without := mostOverload(floored), mostOverload(newAnnealer(p, routes, 1)); with >= capacity || without < capacity {
		t.Errorf("the overload reaches %d with the floor, and %d without", with, without)
	}
}
