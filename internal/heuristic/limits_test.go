package heuristic

import (
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestStatesKeepTheirLimits(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		in := testkit.Limited(rt, rapid.Uint64().Draw(rt, "seed"), 30)
		if in.Fleet().Vehicles > in.Clients() {
			return
		}
		routes := Savings(in.Plain(), in.AllClients())
		p := newProblem(t.Context(), in, routes)
		a := newAnnealer(p, routes, 1)
		a.provisional = true
		current := &a.editor.current
		for a.sinceBest < 200 {
			a.iterate(float64(current.total.cost) / float64(4*p.clients))
			audit(rt, p, current)
			if a.provisional {
				continue
			}
			partitionCrossover(&a.best, current, &p.limits)
			audit(rt, p, &a.best)
			if best := a.best.routes(p); in.SolutionCost(best) < cvrp.MaxMagnitude {
				testkit.Feasible(rt, in, best)
			}
		}
	})
}

func TestSubproblemsShareTheFleet(t *testing.T) {
	spec := testkit.Uniform(t, 1, 2*subproblemClients, 1000, 20, 100).Spec()
	least := testkit.Must(t, spec).LeastRoutes()
	spec.MaxLength, spec.Points[0] = 1700, cvrp.Point{X: 500, Y: 500}
	for _, spec.Fleet = range []cvrp.Fleet{{Vehicles: least + 2}, {Vehicles: least + 30, Exact: true}} {
		in := testkit.Must(t, spec)
		start := Repair(t.Context(), in, Savings(in.Plain(), in.AllClients()), 1, 1)
		testkit.Feasible(t, in, start)
		polished := Polish(t.Context(), in, start, Options{Threads: 2, Iterations: 100_000})
		if testkit.Feasible(t, in, polished); in.SolutionCost(polished) > 0.995*in.SolutionCost(start) {
			t.Errorf("%v: from %v to %v", spec.Fleet, in.SolutionCost(start), in.SolutionCost(polished))
		}
	}
}

// One vehicle could carry all, so the length alone decides the routes.
func TestShortPolishMeetsABindingLength(t *testing.T) {
	spec := testkit.Uniform(t, 1, 400, 1000, 20, 100_000).Spec()
	spec.MaxLength, spec.Points[0] = 1700, cvrp.Point{X: 500, Y: 500}
	in := testkit.Must(t, spec)
	start := Repair(t.Context(), in, Savings(in.Plain(), in.AllClients()), 1, 1)
	short, long := Polish(t.Context(), in, start, Options{Iterations: 10_000}), Polish(t.Context(), in, start, Options{Iterations: 200_000})
	if testkit.Feasible(t, in, short); in.SolutionCost(short) > 1.1*in.SolutionCost(long) {
		t.Errorf("from %v to %v, and to %v with more time", in.SolutionCost(start), in.SolutionCost(short), in.SolutionCost(long))
	}
}
