package heuristic

import (
	"math"
	"testing"

	"pgregory.net/rapid"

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
