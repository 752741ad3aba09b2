package heuristic

// The annealer's form of a solution: doubly linked routes, with the cost of each edge and the room
// in each vehicle at hand, so that an insertion is priced and made in constant time.

import (
	"math"

	"deltatank/cvrp"
)

// A solution is a set of routes of a problem. Some may be overloaded or too long.
type solution struct {
	total    totals
	visits   []visit // by client
	vehicles []vehicle
}

// A visit is a client's place in a route. The depot, 0, ends the list both ways.
type visit struct {
	prev, next      int32
	route           int32 // its index in vehicles
	costIn, costOut int32 // of the edges from prev and to next
}

// A vehicle is the head of a route, which may be empty.
type vehicle struct {
	first, last int32
	size        int32
	touched     bool    // changed since the editor's last commit
	room        int64   // negative when overloaded
	length      int64   // with the service; only kept under general limits
	surcharge   float64 // the factor on the price of its overload
}

// totals are sums over all routes.
type totals struct {
	cost       int64
	overload   int64   // the load beyond the capacity
	surcharged float64 // the same, times the surcharge of each vehicle
	overlength int64   // the length beyond the limit
	routes     int     // that are not empty
}

const (
	// noRoute is the route of a client that has been removed.
	noRoute = 0
	// noRoom is the room of that route, so that no insertion considers it.
	noRoom = math.MinInt64 / 2
)

func (s *solution) copyFrom(other *solution) {
	s.visits = append(s.visits[:0], other.visits...)
	s.vehicles = append(s.vehicles[:0], other.vehicles...)
	s.total = other.total
}

// routes returns the routes in the numbers of the instance of p.
func (s *solution) routes(p *problem) cvrp.Solution {
	var routes cvrp.Solution
	for _, vehicle := range s.vehicles {
		if vehicle.size > 0 {
			routes = append(routes, s.route(p, &vehicle))
		}
	}
	return routes
}

func (s *solution) route(p *problem, vehicle *vehicle) []int {
	route := make([]int, 0, vehicle.size)
	for v := vehicle.first; v != 0; v = s.visits[v].next {
		route = append(route, p.original[v])
	}
	return route
}
