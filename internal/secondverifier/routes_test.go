package secondverifier

import (
	"slices"
	"strconv"
)

type costedRoute struct {
	visits []int
	cost   int64
}

// sequences returns, in lexicographic order, the sequences of clients that fit into room, and in
// which each client may follow those before it.
func sequences(loads []int64, room int64, mayFollow func([]int, int) bool) (all [][]int) {
	var extend func(prefix []int, left int64)
	extend = func(prefix []int, left int64) {
		for v := 1; v < len(loads); v++ {
			if loads[v] <= left && mayFollow(prefix, v) {
				longer := append(slices.Clip(prefix), v)
				all = append(all, longer)
				extend(longer, left-loads[v])
			}
		}
	}
	extend(nil, room)
	return all
}

func isNew(prefix []int, v int) bool { return !slices.Contains(prefix, v) }

// forgets reports whether the node's ng-sets let v come after the prefix.
func (n *node) forgets(prefix []int, v int) bool {
	for _, u := range slices.Backward(prefix) {
		if u == v {
			return false
		}
		if !slices.Contains(n.Memories[u-1], v) {
			return true
		}
	}
	return true
}

// allows reports whether the route uses only the scope's edges.
func (s scope) allows(route []int) bool {
	if s.edges == nil {
		return true
	}
	for _, a := range arcsOf(route) {
		if e := a.edge(); !slices.Contains(s.edges[e.from], e.to) {
			return false
		}
	}
	return true
}

// routes returns the routes that a node with duals inherits.
func (g *grid) routes(n *node, s scope) (routes []costedRoute) {
	if s.afterListing {
		return s.listed
	}
	for _, visits := range sequences(g.loads, g.room, n.forgets) {
		cost := g.routeCost(visits, n.Directed)
		if s.allows(visits) && (!n.Lengths || !g.tooLong(visits, cost)) {
			routes = append(routes, costedRoute{visits, cost})
		}
	}
	return routes
}

// enumerate returns the cheapest sequence of each kind, unless it is too long.
func (g *grid) enumerate(s scope) (routes []costedRoute) {
	cheapest := map[string]costedRoute{}
	for _, visits := range sequences(g.loads, g.room, isNew) {
		if !s.allows(visits) {
			continue
		}
		kind := s.kind(visits)
		cost := g.routeCost(visits, true)
		// A tie goes to the earlier sequence, which is the lexicographically less.
		if best, found := cheapest[kind]; !found || cost < best.cost {
			cheapest[kind] = costedRoute{visits, cost}
		}
	}
	for _, r := range cheapest {
		if !g.tooLong(r.visits, r.cost) {
			routes = append(routes, r)
		}
	}
	return routes
}

func (s scope) kind(route []int) string {
	kind := strconv.Itoa(maskOf(route))
	for _, b := range s.branches {
		kind += " " + strconv.FormatInt(b.count(route), 10)
	}
	return kind
}

// maskOf returns the clients of a route as bits, with client 1 the lowest.
func maskOf(route []int) (mask int) {
	for _, v := range route {
		mask |= 1 << (v - 1)
	}
	return mask
}
