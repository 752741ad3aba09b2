package metric

import (
	"math"
	"slices"

	"deltatank/cvrp"
)

// mostTripNodes keeps the shortest paths of RoundTrips on coordinates within about a second.
const mostTripNodes = 10_000

// RoundTrips returns for each node a cost that no route through it undercuts, or +Inf if forbidden edges
// cut it off. That is the shortest way there and back, or about that on many nodes, or 0 where no limit depends on it.
func RoundTrips(in *cvrp.Instance) []float64 {
	trips := make([]float64, in.Nodes())
	doubtful := func(v int) bool {
		return in.Forbidden(0, v) || in.Forbidden(v, 0) || in.TooLong(in.RouteLength([]int{v}))
	}
	if !slices.ContainsFunc(in.AllClients(), doubtful) {
		return trips
	}
	if in.Nodes() > mostTripNodes && in.Norm() != cvrp.Explicit {
		saving := mostSaved(in)
		for v := range trips {
			trips[v] = max(0, in.RouteCost([]int{v})-saving)
		}
		return trips
	}
	way := func(u, v int) float64 {
		if in.Forbidden(u, v) {
			return math.Inf(1)
		}
		return in.Travel(u, v)
	}
	out, back := shortestPaths(in.Nodes(), way), shortestPaths(in.Nodes(), func(u, v int) float64 { return way(v, u) })
	for v := range trips {
		trips[v] = out[v] + back[v]
	}
	return trips
}

// mostSaved returns how much shorter other clients can make the trip to one, on an instance with
// coordinates. Each saves at most what rounding takes off a triangle, less its service.
func mostSaved(in *cvrp.Instance) float64 {
	var demands []int64
	each, slack := 0.0, slack(in)
	for _, v := range in.AllClients() {
		demands, each = append(demands, in.Demand(v)), max(each, slack-in.Service(v))
	}
	slices.Sort(demands)
	others := 0
	for room := in.Capacity() - demands[0]; others+1 < len(demands) && demands[others+1] <= room; others++ {
		room -= demands[others+1]
	}
	return float64(others) * each
}
