package heuristic

// Repair takes the routes of a method that knows no limits. It splits those that are too long, and
// then anneals, with reheating, until the penalties have driven out every violation.

import (
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
)

const (
	// repairStep is the iterations between two tests of the routes, or one a client if that is more.
	repairStep = 8 * batch
	// repairSteps make a round, which cools down once.
	repairSteps = 200
	// Each round starts hotter than the last by reheating, up to maxHeat times its end.
	reheating = 2
	maxHeat   = 16
)

// Repair returns feasible routes near some that are feasible but for the instance's limits. It
// returns nil if ctx ends first, or after so many rounds. The result does not depend on the clock.
// An exact fleet must not outnumber the clients.
func Repair(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, seed uint64, rounds int) cvrp.Solution {
	start := cvrp.Solution{}
	for _, route := range routes {
		start = append(start, splitByLength(in, in.Oriented(route))...)
	}
	if len(in.Faults(start)) == 0 {
		return start
	}
	p := newProblem(ctx, in, start)
	a := newAnnealer(p, start, generator(seed))
	a.provisional = true
	step := budget{iterations: int64(max(repairStep, in.Clients()))}
	heat := 1.0
	for range rounds {
		temperatures := cooling{heat * chainCooling.cold, chainCooling.cold}.times(meanEdge(in, start))
		for i := range repairSteps {
			// The annealer's margins can hide that a route just fits, so both solutions are tested.
			for _, s := range []*solution{&a.best, &a.editor.current} {
				if found := s.routes(p); len(in.Faults(found)) == 0 {
					return found
				}
			}
			if ctx.Err() != nil {
				return nil
			}
			a.anneal(ctx, step, temperatures.round(i, repairSteps))
		}
		heat = min(heat*reheating, maxHeat)
	}
	return nil
}

// splitByLength returns the cheapest split of a tour into routes that are not too long, or the tour
// itself if there is none. It is a shortest path over the places to cut.
func splitByLength(in *cvrp.Instance, tour []int) cvrp.Solution {
	if !in.TooLong(in.RouteLength(tour)) {
		return cvrp.Solution{tour}
	}
	// best[k] is the least cost of serving tour[:k], whose last route is then tour[from[k]:k].
	best := slices.Repeat([]float64{math.Inf(1)}, len(tour)+1)
	from := make([]int, len(tour)+1)
	best[0] = 0
	for first := range tour {
		path, service, at := 0.0, 0.0, 0
		for last := first; last < len(tour) && !in.TooLong(path+service); last++ {
			path += in.Travel(at, tour[last])
			at = tour[last]
			service += in.Service(at)
			cost := path + in.Travel(at, 0)
			if !in.TooLong(cost+service) && best[first]+cost < best[last+1] {
				best[last+1], from[last+1] = best[first]+cost, first
			}
		}
	}
	if math.IsInf(best[len(tour)], 1) {
		return cvrp.Solution{tour}
	}
	var routes cvrp.Solution
	for end := len(tour); end > 0; end = from[end] {
		routes = append(routes, in.Oriented(slices.Clone(tour[from[end]:end])))
	}
	slices.Reverse(routes)
	return routes
}
