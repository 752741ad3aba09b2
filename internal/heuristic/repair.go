package heuristic

// Repair takes the routes of a method that knows no limits. It splits those that are too long, and
// then anneals, with reheating, until the penalties have driven out every violation. If a round
// leaves the vehicles of a fleet overloaded, they are packed anew. An early packing is dearer, and is kept in case time runs out.

import (
	"context"

	"deltatank/cvrp"
)

const (
	// repairStep is the iterations between two tests of the routes, or one a client if that is more.
	repairStep = 8 * batch
	// repairSteps make a round, which cools down once.
	repairSteps = 200
	// reserveStep is where the first round packs its routes for the reserve.
	reserveStep = 20
	// Each round starts hotter than the last by reheating, up to maxHeat times its end.
	reheating = 2
	maxHeat   = 16
)

// Repair returns feasible routes near some that are feasible but for the instance's limits. It
// returns nil if it has none when ctx ends, or after so many rounds. Unless ctx ends, the result does not depend on the clock.
// An exact fleet must not outnumber the clients.
func Repair(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, seed uint64, rounds int) cvrp.Solution {
	start := cvrp.Solution{}
	for _, route := range routes {
		parts := cvrp.Solution{in.Oriented(route)}
		if in.TooLong(in.RouteLength(parts[0])) {
			if split := Split(in, route); split != nil {
				parts = split
			}
		}
		start = append(start, parts...)
	}
	if len(in.Faults(start)) == 0 {
		return start
	}
	p := newProblem(ctx, in, start)
	a := newAnnealer(p, start, generator(seed))
	a.provisional = true
	step := budget{iterations: int64(max(repairStep, in.Clients()))}
	heat := 1.0
	var reserve cvrp.Solution
	for round := range rounds {
		temperatures := cooling{heat * chainCooling.cold, chainCooling.cold}.times(meanEdge(in, start))
		for i := range repairSteps {
			// The annealer's margins can hide that a route just fits, so both solutions are tested.
			for _, s := range []*solution{&a.best, &a.editor.current} {
				if found := s.routes(p); len(in.Faults(found)) == 0 {
					return found
				}
			}
			if ctx.Err() != nil {
				return reserve
			}
			if round == 0 && i == reserveStep {
				random := generator(seed)
				reserve = packedAnew(ctx, in, a, &random)
			}
			a.anneal(ctx, step, temperatures.round(i, repairSteps))
		}
		if packed := packedAnew(ctx, in, a, &a.random); packed != nil {
			return packed
		}
		heat = min(heat*reheating, maxHeat)
	}
	return reserve
}

// packedAnew returns feasible routes from an annealer whose fleet is overloaded, or nil.
func packedAnew(ctx context.Context, in *cvrp.Instance, a *annealer, random *generator) cvrp.Solution {
	current := &a.editor.current
	if in.Fleet().Vehicles == 0 || current.total.overload == 0 {
		return nil
	}
	if packed := repack(ctx, in, current.routes(a.editor.problem), random); packed != nil && len(in.Faults(packed)) == 0 {
		return packed
	}
	return nil
}
