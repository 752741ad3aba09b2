package pricing

import "slices"

// A Route is a sequence of vertices, the depot left out.
type Route []int32

// sum adds up a cost over the edges of a route, those at the depot included.
func (route Route) sum(edge func(u, v int32) float64) (cost float64) {
	var last int32
	for _, v := range route {
		cost += edge(last, v)
		last = v
	}
	return cost + edge(last, 0)
}

// cycles yields each repeated client of a route with the clients between two of its visits.
func (route Route) cycles(yield func(v int32, between Route) bool) {
	for k, v := range route {
		length := slices.Index(route[k+1:], v)
		if length >= 0 && !yield(v, route[k+1:][:length]) {
			return
		}
	}
}

// Elementary reports whether the route repeats no client.
func (route Route) Elementary() bool {
	for range route.cycles {
		return false
	}
	return true
}

// Routes is a list of routes with their true costs.
type Routes struct {
	stops []int32
	ends  []int32 // by route: where it ends in stops
	Costs []int64
}

// Len returns the number of routes.
func (r *Routes) Len() int { return len(r.Costs) }

// At returns a route, which the caller must leave unchanged.
func (r *Routes) At(k int32) Route {
	if k == 0 {
		return slices.Clip(r.stops[:r.ends[0]])
	}
	return slices.Clip(r.stops[r.ends[k-1]:r.ends[k]])
}

// Add appends a route.
func (r *Routes) Add(route Route, cost int64) {
	r.stops = append(r.stops, route...)
	r.ends = append(r.ends, int32(len(r.stops)))
	r.Costs = append(r.Costs, cost)
}

// concatRoutes returns the routes of some lists, in order.
func concatRoutes(parts []Routes) *Routes {
	var routes, stops int
	for _, part := range parts {
		routes += part.Len()
		stops += len(part.stops)
	}
	all := &Routes{make([]int32, 0, stops), make([]int32, 0, routes), make([]int64, 0, routes)}
	for _, part := range parts {
		for k := range int32(part.Len()) {
			all.Add(part.At(k), part.Costs[k])
		}
	}
	return all
}

// Bytes returns the memory that the routes take.
func (r *Routes) Bytes() int64 { return int64(4*cap(r.stops) + 12*cap(r.Costs)) }
