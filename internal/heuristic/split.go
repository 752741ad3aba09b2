package heuristic

import (
	"math"
	"slices"

	"deltatank/cvrp"
)

// Split returns the cheapest way to cut a tour into routes, each in its cheaper direction, within the
// capacity and the limit on length. It returns nil if there is none. It is a shortest path over the places
// to cut, and takes time in the clients of the tour times those of a route.
func Split(in *cvrp.Instance, tour []int) cvrp.Solution {
	// best[k] is the least cost of serving tour[:k], whose last route is then tour[from[k]:k].
	best := slices.Repeat([]float64{math.Inf(1)}, len(tour)+1)
	from := make([]int, len(tour)+1)
	best[0] = 0
	ahead, back, out, home := make([]float64, len(tour)), make([]float64, len(tour)), make([]float64, len(tour)), make([]float64, len(tour))
	for k, v := range tour {
		before := tour[max(0, k-1)]
		ahead[k], back[k], out[k], home[k] = in.Travel(before, v), in.Travel(v, before), in.Travel(0, v), in.Travel(v, 0)
	}
	for first := range tour {
		// The paths run between the depot and the last client, one each way.
		forward, backward := out[first], home[first]
		service, load := 0.0, int64(0)
		for last := first; last < len(tour); last++ {
			if last > first {
				forward, backward = forward+ahead[last], backward+back[last]
			}
			service, load = service+in.Service(tour[last]), load+in.Demand(tour[last])
			if load > in.Capacity() || in.TooLong(min(forward, backward)+service) {
				break
			}
			cost := min(forward+home[last], backward+out[last])
			if !in.TooLong(cost+service) && best[first]+cost < best[last+1] {
				best[last+1], from[last+1] = best[first]+cost, first
			}
		}
	}
	if math.IsInf(best[len(tour)], 1) {
		return nil
	}
	routes := cvrp.Solution{}
	for end := len(tour); end > 0; end = from[end] {
		routes = append(routes, in.Oriented(slices.Clone(tour[from[end]:end])))
	}
	slices.Reverse(routes)
	return routes
}
