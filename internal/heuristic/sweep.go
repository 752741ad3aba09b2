package heuristic

// The sweep method of Gillett and Miller (1974): cluster first, route second. A ray turns about the
// depot, and starts a new route whenever the next client does not fit.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"deltatank/cvrp"
)

const (
	// Sweep tries up to sweepStarts first clients in each direction, and fewer
	// where that would route more than sweepWork clients.
	sweepStarts = 8
	sweepWork   = 20_000
	// sweepIterations, per client, are spent on the order of a route.
	sweepIterations = 10
)

// Sweep returns the best routes that the sweep method finds from a few starts in both directions.
// It then improves the order within each route, until ctx ends. It fails only without coordinates.
func Sweep(ctx context.Context, in *cvrp.Instance) (cvrp.Solution, error) {
	depot, ok := in.Point(0)
	if !ok {
		return nil, errors.New("the sweep needs coordinates, and the instance has none")
	}
	best := bestSectors(context.Background(), in, depot, sweepWork)
	for i, route := range best {
		if ctx.Err() == nil {
			best[i] = reorder(in, route)
		}
	}
	return best, nil
}

// swept is a start for the polish on long routes, and nil on others or when ctx ends. There savings
// makes routes that circle the depot, up to 20% too dear, and annealing is slow to change their shape.
func swept(ctx context.Context, in *cvrp.Instance) cvrp.Solution {
	depot, ok := in.Point(0)
	if !ok || !hasLongRoutes(in) {
		return nil
	}
	return bestSectors(ctx, in, depot, sweepWork/4)
}

// bestSectors tries starts in both directions, each way for up to so many clients in all. If ctx ends first, it may return nil.
func bestSectors(ctx context.Context, in *cvrp.Instance, depot cvrp.Point, work int) (best cvrp.Solution) {
	order := byAngle(in, depot)
	n := len(order)
	starts := max(1, min(sweepStarts, n, work/max(1, n)))
	bestCost := math.Inf(1)
	for range 2 {
		for i := 0; i < starts && ctx.Err() == nil; i++ {
			first := i * n / starts
			routes := sectors(in, slices.Concat(order[first:], order[:first]))
			if cost := in.SolutionCost(routes); cost < bestCost {
				best, bestCost = routes, cost
			}
		}
		slices.Reverse(order)
	}
	return best
}

// byAngle returns the clients by their angle at the depot, and then by their cost from it.
func byAngle(in *cvrp.Instance, depot cvrp.Point) []int {
	order := in.AllClients()
	angles := make([]float64, in.Nodes())
	for _, v := range order {
		p, _ := in.Point(v)
		angles[v] = math.Atan2(p.Y-depot.Y, p.X-depot.X)
	}
	slices.SortFunc(order, func(u, v int) int {
		if c := cmp.Compare(angles[u], angles[v]); c != 0 {
			return c
		}
		return cmp.Or(cmp.Compare(in.Cost(0, u), in.Cost(0, v)), u-v)
	})
	return order
}

// sectors cuts order into full loads and makes one route of each.
func sectors(in *cvrp.Instance, order []int) cvrp.Solution {
	routes := cvrp.Solution{}
	for len(order) > 0 {
		size := 0
		for room := in.Capacity(); size < len(order) && in.Demand(order[size]) <= room; size++ {
			room -= in.Demand(order[size])
		}
		routes = append(routes, slices.Concat(Savings(in, order[:size])...))
		order = order[size:]
	}
	return routes
}

// reorder returns the clients of a route in an order that is no dearer, by ruin and recreate at
// temperature zero.
func reorder(in *cvrp.Instance, route []int) []int {
	ctx, start := context.Background(), cvrp.Solution{route}
	p := newProblem(ctx, in, start)
	a := newAnnealer(p, start, 0)
	a.anneal(ctx, budget{iterations: int64(sweepIterations * len(route))}, cooling{})
	better := slices.Concat(a.best.routes(p)...)
	if in.RouteCost(better) < in.RouteCost(route) {
		return better
	}
	return route
}
