package secondverifier

import (
	"math"
	"slices"
)

// optimum returns the least cost of a solution, or +∞ if there is none.
func (p problem) optimum() float64 {
	sets := 1 << p.clients()
	oneRoute := slices.Repeat([]float64{math.Inf(1)}, sets)
	for _, route := range sequences(p.Demands, p.Capacity, isNew) {
		if !p.allowsRoute(route) {
			continue
		}
		set := maskOf(route)
		oneRoute[set] = min(oneRoute[set], p.cost(route))
	}

	best := math.Inf(1)
	served := oneRoute
	for routes := 1; routes <= p.clients(); routes++ {
		if p.allowsFleet(routes) {
			best = min(best, served[sets-1])
		}
		served = addRoute(served, oneRoute)
	}
	return best
}

// addRoute takes the least cost of each set of clients with k routes, and returns it for k + 1.
func addRoute(served, oneRoute []float64) []float64 {
	next := slices.Repeat([]float64{math.Inf(1)}, len(served))
	for set := range served {
		for part := set; part > 0; part = (part - 1) & set {
			next[set] = min(next[set], served[set^part]+oneRoute[part])
		}
	}
	return next
}
