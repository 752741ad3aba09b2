package heuristic

import "deltatank/cvrp"

// IterationWork estimates the nanoseconds that an iteration takes near some routes, from their sizes alone.
func IterationWork(in *cvrp.Instance, routes cvrp.Solution) float64 {
	perRoute := float64(in.Clients()) / float64(max(1, len(routes)))
	return 1500 + 20*min(perRoute, 200)
}
