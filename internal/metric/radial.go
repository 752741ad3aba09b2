package metric

import (
	"slices"

	"deltatank/cvrp"
)

// RadialSum returns D = Σ 2·d(v)·c(r,v) over the clients, as the paper defines it.
func RadialSum(in *cvrp.Instance, clients []int) float64 {
	sum := 0.0
	for _, v := range clients {
		sum += 2 * float64(in.Demand(v)) * in.Cost(0, v)
	}
	return sum / float64(in.Capacity())
}

// Reach is a distance from the depot for each node, at most the cost of its edge to the depot.
type Reach struct {
	Distances []float64
	// Slack is the most by which the distances of two clients differ by more than the cost between them.
	Slack float64
}

// NewReach returns the shortest paths from the depot. Where coordinates make
// the direct edges as good, or the nodes are too many, it returns those.
func NewReach(in *cvrp.Instance) Reach {
	reach := make([]float64, in.Nodes())
	for v := range reach {
		reach[v] = in.Cost(0, v)
	}
	if unrounded(in) || in.Norm() != cvrp.Explicit && in.Nodes() > denseNodes {
		return Reach{reach, slack(in)}
	}
	reach = shortestPaths(in.Nodes(), in.Cost)
	if in.Integral() {
		return Reach{reach, 0}
	}
	return Reach{reach, fewRoundings * slices.Max(reach)}
}

// FromDepot returns the cost of the shortest way from the depot to each node, in O(n²) time.
func FromDepot(in *cvrp.Instance) []float64 { return shortestPaths(in.Nodes(), in.Travel) }

// shortestPaths returns the distance from the depot to each node, by Dijkstra's algorithm.
func shortestPaths(nodes int, cost func(u, v int) float64) []float64 {
	reach, open := make([]float64, nodes), make([]int, 0, nodes)
	for v := 1; v < nodes; v++ {
		reach[v], open = cost(0, v), append(open, v)
	}
	for len(open) > 0 {
		nearest := 0
		for i, v := range open {
			if reach[v] < reach[open[nearest]] {
				nearest = i
			}
		}
		u := open[nearest]
		open[nearest] = open[len(open)-1]
		open = open[:len(open)-1]
		for _, v := range open {
			reach[v] = min(reach[v], reach[u]+cost(u, v))
		}
	}
	return reach
}
