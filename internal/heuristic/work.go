package heuristic

import "deltatank/cvrp"

// IterationWork estimates the work of an iteration near some routes, from their sizes alone. It
// grows with the length of a route, and with their number in a subproblem.
func IterationWork(in *cvrp.Instance, routes cvrp.Solution) float64 {
	perRoute := float64(in.Clients()) / float64(max(1, len(routes)))
	return 950 + 10*min(perRoute, 200) + 11*float64(min(in.Clients(), 1000))/max(1, perRoute)
}
