package heuristic

// The packed start: a matching of the heavy clients, then greedy insertion by falling demand.
//
// Where many clients take more than a third of a vehicle, the cost is mostly that of the vehicles
// that they need, and the light clients can ride along. Savings and the annealer both miss that.
// They let the light clients fill the room in which a second heavy one would fit, and to free one
// vehicle takes a long chain of exchanges, none of which gains by itself. A matching finds those.

import (
	"cmp"
	"context"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/matching"
	"deltatank/internal/spatial"
)

const (
	// packedShare is the part of the demand that heavy clients must have for this start to be tried.
	packedShare = 0.25
	// matchedClients is the most in one matching, which can be slow. More go in groups of near ones.
	matchedClients = 4000
)

// packed returns routes that pair the heavy clients at the least cost, with the others
// inserted by falling demand. It returns nil if few are heavy, or when ctx ends.
func packed(ctx context.Context, in *cvrp.Instance) cvrp.Solution {
	third, _ := cvrp.NewDelta(1, 3) // which is a valid δ
	heavy, light := in.Partition(third)
	if float64(in.Load(heavy)) <= packedShare*float64(in.TotalDemand()) {
		return nil
	}
	var routes cvrp.Solution
	groups := (len(heavy) + matchedClients - 1) / matchedClients
	heavy = spatial.NewTree(in, heavy, nil).Sort()
	for group := range slices.Chunk(heavy, (len(heavy)+groups-1)/groups) {
		pairs, err := matching.Pairing(ctx, in, group)
		if err != nil {
			return nil
		}
		routes = append(routes, pairs...)
	}
	return insertByDemand(ctx, in, routes, light)
}

// insertByDemand adds clients to routes, the heaviest first, each at its cheapest place with room.
// It returns nil when ctx ends.
func insertByDemand(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, clients []int) cvrp.Solution {
	singles := slices.Collect(slices.Chunk(clients, 1))
	p := newProblem(ctx, in, slices.Concat(routes, singles))
	slices.SortStableFunc(clients, func(u, v int) int { return cmp.Compare(in.Demand(v), in.Demand(u)) })
	e := newEditor(p, routes)
	for _, client := range clients {
		if ctx.Err() != nil {
			return nil
		}
		v := p.local[client]
		alone := insertion(2*p.depotCost[v]) << priceShift
		best := cheapestBeside(e, v, withRoom(e, p.neighbours[v], p.demand[v]), alone)
		if best == alone || len(e.current.vehicles) <= matchedClients {
			best = cheapestBeside(e, v, endsWithRoom(e, p.demand[v], true), best)
		}
		makeInsertion(e, v, best)
		e.commit()
	}
	return e.current.routes(p)
}
