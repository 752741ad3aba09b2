// Package incumbent holds the cheapest routes that a run knows.
package incumbent

import (
	"context"
	"slices"
	"sync"

	"deltatank/cvrp"
	"deltatank/internal/heuristic"
)

// An Incumbent is the cheapest solution known. Goroutines may share it.
type Incumbent struct {
	in     *cvrp.Instance
	mutex  sync.Mutex
	routes cvrp.Solution
	cost   float64
}

// New starts from feasible routes.
func New(in *cvrp.Instance, routes cvrp.Solution) *Incumbent {
	return &Incumbent{in: in, routes: routes, cost: in.SolutionCost(routes)}
}

// Best returns the routes, which the caller must leave unchanged, and their cost.
func (u *Incumbent) Best() (cvrp.Solution, float64) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return u.routes, u.cost
}

// Cost returns the cost of the routes.
func (u *Incumbent) Cost() float64 {
	_, cost := u.Best()
	return cost
}

// Offer keeps the routes if they are feasible and cheaper, each in its cheaper direction, and reports whether it did.
func (u *Incumbent) Offer(routes cvrp.Solution) bool {
	routes = slices.DeleteFunc(slices.Clone(routes), func(route []int) bool { return len(route) == 0 })
	for i, route := range routes {
		routes[i] = u.in.Oriented(route)
	}
	if routes == nil || len(u.in.Faults(routes)) > 0 {
		return false
	}
	cost := u.in.SolutionCost(routes)
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if cost >= u.cost {
		return false
	}
	u.routes, u.cost = routes, cost
	return true
}

// Polish tries to improve the routes, and reports whether it did.
func (u *Incumbent) Polish(ctx context.Context, o heuristic.Options) bool {
	routes, _ := u.Best()
	return ctx.Err() == nil && u.Offer(heuristic.Polish(ctx, u.in, routes, o))
}
