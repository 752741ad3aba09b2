package heuristic

// What a fleet, a limit on length, asymmetric costs and forbidden edges add to the annealer. The
// number of routes stays within the fleet at all times, and vehicles are overloaded where they must
// be. A route that is too long pays a second penalty. Edges always carry the cost of their own
// direction, and a forbidden one costs more than all routes.

import (
	"math"
	"slices"

	"deltatank/cvrp"
)

const (
	// maxPenalty keeps the price of an insertion below that of nowhere.
	maxPenalty = 1 << (61 - priceShift)
	// maxTicks caps the limit on length and a service time.
	maxTicks = 1 << 40
	// forbiddenWeight is about how many times a forbidden edge outweighs all others of some routes.
	forbiddenWeight = 4
)

// limits are those of a problem, in its ticks. On a plain instance none of them binds.
type limits struct {
	fleet     cvrp.Fleet
	maxLength int64
	service   []int64 // by node
	// general says that costs have a direction or there is a limit on length, which take slower code.
	general bool
}

// newLimits returns the limits for some nodes of an instance, at scale ticks per unit of cost.
func newLimits(in *cvrp.Instance, nodes []int, scale float64) limits {
	l := limits{
		fleet:     in.Fleet(),
		maxLength: math.MaxInt64 / 2,
		service:   make([]int64, len(nodes)),
		general:   in.Directed() || in.MaxLength() > 0,
	}
	if in.MaxLength() == 0 {
		return l
	}
	// Where ticks are rounded, a margin on each edge keeps a route that fits from being too long.
	var margin int64
	if !in.Integral() || scale < 1 {
		margin = 1
	}
	l.maxLength = int64(min(in.MaxLength()*scale, maxTicks))
	for v, node := range nodes {
		l.service[v] = int64(math.Ceil(min(in.Service(node)*scale, maxTicks))) + margin
	}
	return l
}

// addedOverlength returns how much more a route passes the limit once its length has grown.
func (l *limits) addedOverlength(length, growth int64) int64 {
	return max(0, length+growth-l.maxLength) - max(0, length-l.maxLength)
}

// referenceCost returns the cost of some routes, which sets the scale of ticks and temperatures.
// If they use forbidden edges, it is a few times that of their other edges.
func referenceCost(in *cvrp.Instance, routes cvrp.Solution) float64 {
	cost := in.SolutionCost(routes)
	if !in.Limited() || cost < cvrp.MaxMagnitude {
		return cost
	}
	allowed, weight := 0.0, 1.0
	for _, route := range routes {
		stops := slices.Concat([]int{0}, route, []int{0})
		for k, v := range stops[1:] {
			if in.Forbidden(stops[k], v) {
				weight = forbiddenWeight
			} else {
				allowed += in.Travel(stops[k], v)
			}
		}
	}
	return weight * max(allowed, in.MaxLength())
}

// cheapestBesideGeneral is cheapestBeside with directions and lengths.
func cheapestBesideGeneral(e *editor, v int32, candidates []int32, best insertion) insertion {
	p, s := e.problem, &e.current
	for _, u := range candidates {
		at := &s.visits[u]
		before := int64(p.cost(at.prev, v)) + int64(p.cost(v, u)) - int64(at.costIn)
		after := int64(p.cost(u, v)) + int64(p.cost(v, at.next)) - int64(at.costOut)
		found := withPenalties(e, min(before, after), v, &s.vehicles[at.route]) + insertion(u)<<1
		if after < before {
			found += afterBit
		}
		best = min(best, found)
	}
	return best
}

// withPenalties prices a detour for v on a route. The result names no client to go beside.
func withPenalties(e *editor, detour int64, v int32, route *vehicle) insertion {
	p := e.problem
	overload := route.surcharge * float64(addedOverload(route.room, p.demand[v]))
	overlength := float64(p.limits.addedOverlength(route.length, detour+p.limits.service[v]))
	penalty := e.penalties.overload.weight*overload + e.penalties.overlength.weight*overlength
	return insertion(detour+int64(min(penalty, maxPenalty))) << priceShift
}

// fitFleet dissolves the lightest route while there are too many, and serves a client alone while
// there are too few.
func fitFleet(e *editor, random *generator) {
	s := &e.current
	fewest, most := e.problem.limits.fleet.Range()
	for s.total.routes > most {
		lightest := vehicle{room: noRoom}
		for _, route := range s.vehicles {
			if route.size > 0 && route.room > lightest.room {
				lightest = route
			}
		}
		e.remove(lightest.first, int(lightest.size))
		for _, v := range e.absent {
			makeInsertion(e, v, findInsertion(e, v, nowhere, math.Inf(1), true, random))
		}
		e.commit()
	}
	for v := int32(1); s.total.routes < fewest; v++ {
		if s.vehicles[s.visits[v].route].size > 1 {
			e.remove(v, 1)
			e.insert(v, e.emptyVehicle(), 0, 0)
			e.commit()
		}
	}
}
