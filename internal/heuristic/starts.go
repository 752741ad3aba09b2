package heuristic

import (
	"context"
	"slices"
	"sync"

	"deltatank/cvrp"
)

// shapedClients is the fewest clients on which the shape of long routes needs starts of its own.
const shapedClients = 300

// Starts is a cache of the routes from which a polish starts: the savings routes of an instance,
// for each set of clients asked for, and its radial, packed and swept ones. Goroutines may share it.
type Starts struct {
	in    *cvrp.Instance
	mutex sync.Mutex
	known []start
}

type start struct {
	method  string
	clients []int
	routes  cvrp.Solution
}

// NewStarts returns Starts that know nothing yet.
func NewStarts(in *cvrp.Instance) *Starts { return &Starts{in: in} }

// Savings is the function Savings, but stops joining routes when ctx ends. The caller must leave the
// result unchanged.
func (s *Starts) Savings(ctx context.Context, clients []int) cvrp.Solution {
	return s.cached(ctx, "savings", clients, func() cvrp.Solution { return savings(ctx, s.in, clients) })
}

// radial is the function radialSavings. The caller must leave the result unchanged.
func (s *Starts) radial(ctx context.Context) cvrp.Solution {
	return s.cached(ctx, "radial", nil, func() cvrp.Solution { return radialSavings(ctx, s.in) })
}

// packed is the function of that name. The caller must leave the result unchanged.
func (s *Starts) packed(ctx context.Context) cvrp.Solution {
	return s.cached(ctx, "packed", nil, func() cvrp.Solution { return packed(ctx, s.in) })
}

// swept is the function of that name. The caller must leave the result unchanged.
func (s *Starts) swept(ctx context.Context) cvrp.Solution {
	return s.cached(ctx, "swept", nil, func() cvrp.Solution { return swept(ctx, s.in) })
}

// cached builds routes unless it knows them. It does not keep those that ctx has cut short.
func (s *Starts) cached(ctx context.Context, method string, clients []int, build func() cvrp.Solution) cvrp.Solution {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, old := range s.known {
		if old.method == method && slices.Equal(old.clients, clients) {
			return old.routes
		}
	}
	routes := build()
	if ctx.Err() == nil {
		s.known = append(s.known, start{method, clients, routes})
	}
	return routes
}

// hasLongRoutes reports whether the radial and the swept start are worth trying.
func hasLongRoutes(in *cvrp.Instance) bool {
	return in.Clients() >= max(shapedClients, longRoute*in.LeastRoutes())
}
