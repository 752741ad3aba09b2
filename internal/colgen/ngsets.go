package colgen

import (
	"slices"

	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

// GrowNgSets forbids a cycle of each route, where ng-sets of up to limit clients can, and puts
// the columns that this removes back without their repeats. It reports whether it forbade any.
func (g *Generator) GrowNgSets(routes []pricing.Route, limit int) (grown bool) {
	defer g.meter.Start(stats.Master)()
	for _, route := range routes {
		if g.net.Allows(route) {
			grown = g.net.Forbid(route, limit) || grown
		}
	}
	if !grown {
		return false
	}
	for _, removed := range g.master.remove(func(c *column) bool { return !g.net.Allows(c.route) }) {
		if removed.x > 0 {
			g.add(withoutRepeats(removed.route))
		}
	}
	return true
}

func withoutRepeats(route pricing.Route) (short pricing.Route) {
	for _, v := range route {
		if !slices.Contains(short, v) {
			short = append(short, v)
		}
	}
	return short
}

// Cycling returns the routes that repeat a client and have a value above least, the largest first.
func (g *Generator) Cycling(least float64) (routes []pricing.Route) {
	for _, c := range g.Support(least) {
		if !c.Route.Elementary() {
			routes = append(routes, c.Route)
		}
	}
	return routes
}
