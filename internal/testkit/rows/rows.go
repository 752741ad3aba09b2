// Package rows draws rows of the route LP for tests, and evaluates them by their definitions.
package rows

import (
	"math/rand/v2"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/testkit"
)

// Routes returns every order of every set of clients that fits a vehicle.
func Routes(in *cvrp.Instance) (routes []pricing.Route) {
	testkit.EachRoute(in, in.AllClients(), func(clients []int) {
		var route pricing.Route
		for _, v := range clients {
			route = append(route, int32(v))
		}
		routes = append(routes, route)
	})
	return routes
}

// Coefficient returns that of a route which repeats no client. Enumerated is as in cuts.NewTable.
func Coefficient(row *cuts.Cut, route pricing.Route, enumerated bool) (count int64) {
	stops, sum := slices.Concat(pricing.Route{0}, route, pricing.Route{0}), 0
	for k := 1; k < len(stops); k++ {
		from, to := slices.Index(row.Members, stops[k-1]), slices.Index(row.Members, stops[k])
		switch {
		case row.Kind == cuts.RankCut && !enumerated && !slices.Contains(row.Memory, stops[k]):
			sum = 0
		case row.Kind == cuts.RankCut && to >= 0:
			sum += int(row.Weights[to])
			count += int64(sum / int(row.Divisor))
			sum %= int(row.Divisor)
		case row.Kind == cuts.EdgeBranch && from >= 0 && to >= 0, row.Kind != cuts.EdgeBranch && from < 0 && to >= 0:
			count++
		}
	}
	if row.Kind == cuts.CapacityCut && enumerated {
		return min(1, count)
	}
	return count
}

// Cost returns that of a route on a grid.
func Cost(grid bounds.Grid, route pricing.Route) (cost int64) {
	last := int32(0)
	for _, v := range append(slices.Clip(route), 0) {
		cost += grid.Edge(last, v)
		last = v
	}
	return cost
}

// Reduced returns the reduced cost of a route.
func Reduced(grid bounds.Grid, d *cuts.Duals, route pricing.Route, enumerated bool) int64 {
	cost := Cost(grid, route)
	for _, v := range route {
		cost -= d.Clients[v]
	}
	for k, row := range d.Rows {
		cost -= d.Values[k] * Coefficient(row, route, enumerated)
	}
	return cost
}

// Proven returns the Lagrangian bound of some duals over some routes, or bounds.NoTotal if a dual has the wrong sign.
func Proven(grid bounds.Grid, d *cuts.Duals, routes []pricing.Route, enumerated bool) int64 {
	var total, least int64
	for _, dual := range d.Clients[1:] {
		total += dual
	}
	for k, row := range d.Rows {
		if d.Values[k] != 0 && row.AtMost != (d.Values[k] < 0) {
			return bounds.NoTotal
		}
		total += int64(row.Side) * d.Values[k]
	}
	for _, route := range routes {
		least = min(least, Reduced(grid, d, route, enumerated))
	}
	return total + int64(len(d.Clients)-1)*least
}

// Branch draws one side of a branching on an edge or a set, which some fractional solution satisfies.
func Branch(random *rand.Rand, clients int) *cuts.Cut {
	up := &cuts.Cut{Kind: cuts.SetBranch, Members: some(random, clients, 3), Side: 2}
	if random.IntN(2) == 0 {
		up = &cuts.Cut{Kind: cuts.EdgeBranch, Members: some(random, clients, 2), Side: 1}
		up.Members[0] *= int32(random.IntN(2)) // or the depot
	}
	return up.Children()[random.IntN(2)]
}

func some(random *rand.Rand, clients, count int) (members []int32) {
	for _, v := range random.Perm(clients)[:count] {
		members = append(members, int32(v+1))
	}
	slices.Sort(members)
	return members
}

// Violated returns the cuts that all separators find.
func Violated(x cuts.Point, memory int, random *rand.Rand) (found []cuts.Cut) {
	limits := cuts.Limits{CapacityCuts: 5, RankCuts: 5, PerClient: 5, Partners: 8, MemorySize: memory, Violation: 0.01}
	for _, separator := range []cuts.Separator{cuts.RoundedCapacity{}, cuts.RankOne{}} {
		more, _ := separator.Separate(x, limits, random)
		found = append(found, more...)
	}
	return found
}
