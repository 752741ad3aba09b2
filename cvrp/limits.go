package cvrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// lengthSlack is the share by which a route may pass MaxLength, since a sum of decimals has rounding errors. It never amounts to 1.
const lengthSlack = 0x1p-40

// A Fleet limits the number of routes that serve a client. The zero Fleet is unlimited.
type Fleet struct {
	Vehicles int
	// Exact asks for just so many routes, and not at most so many.
	Exact bool
}

// Range returns the fewest and the most routes that the fleet allows.
func (f Fleet) Range() (fewest, most int) {
	switch {
	case f.Vehicles == 0:
		return 0, math.MaxInt
	case f.Exact:
		return f.Vehicles, f.Vehicles
	}
	return 0, f.Vehicles
}

// Allows reports whether the fleet allows so many routes.
func (f Fleet) Allows(routes int) bool {
	fewest, most := f.Range()
	return fewest <= routes && routes <= most
}

// String returns such as "at most 5 routes".
func (f Fleet) String() string {
	noun := "routes"
	if f.Vehicles == 1 {
		noun = "route"
	}
	switch {
	case f.Vehicles == 0:
		return "any number of routes"
	case f.Exact:
		return fmt.Sprintf("exactly %d %s", f.Vehicles, noun)
	}
	return fmt.Sprintf("at most %d %s", f.Vehicles, noun)
}

// checkLimits drops what cannot matter, so that it changes neither the hash nor the algorithms, and prepares Plain.
func (in *Instance) checkLimits(dearest float64) error {
	s := &in.spec
	outOfRange := func(x float64) bool { return !(x >= 0 && x <= MaxMagnitude) }
	switch {
	case s.Fleet.Vehicles < 0 || s.Fleet.Vehicles > MaxNodes || s.Fleet.Exact && s.Fleet.Vehicles == 0:
		return fmt.Errorf("%d vehicles are not between 1 and %d", s.Fleet.Vehicles, MaxNodes)
	case outOfRange(s.MaxLength) || slices.ContainsFunc(s.Service, outOfRange):
		return fmt.Errorf("the limit on a route's length, or a service time, is not between 0 and %g", MaxMagnitude)
	case s.Service != nil && (len(s.Service) != in.Nodes() || s.Service[0] != 0):
		return errors.New("service times need an entry for each node, and 0 for the depot")
	}
	service := 0.0
	for _, time := range s.Service {
		service += time
	}
	if float64(in.Nodes())*dearest+service < s.MaxLength/2 {
		s.MaxLength = 0
	}
	if s.MaxLength == 0 || service == 0 {
		s.Service = nil
	}
	in.plain = in
	if s.Fleet != (Fleet{}) || s.MaxLength > 0 || in.Directed() || in.forbids {
		plain := *in
		p := &plain.spec
		p.Fleet, p.MaxLength, p.Service, p.Reverse, p.Open = Fleet{}, 0, nil, nil, false
		if s.Norm == Explicit {
			p.Matrix = in.matrix
		}
		plain.forbids, plain.plain, in.plain = false, &plain, &plain
	}
	return nil
}

// Plain returns the paper's problem: any number of closed routes of any length, with the costs of
// [Instance.Cost]. Unless routes are open, its optimum is no higher. Without limits it is the instance itself.
func (in *Instance) Plain() *Instance { return in.plain }

// Limited reports whether the instance has a fleet, a limit on length, asymmetric costs, forbidden edges or open routes.
func (in *Instance) Limited() bool { return in.plain != in }

// Open reports whether routes end at their last client.
func (in *Instance) Open() bool { return in.spec.Open }

// Directed reports whether a route and its reverse can differ in cost: the matrix is asymmetric, or routes are open.
func (in *Instance) Directed() bool { return !in.Symmetric() || in.Open() }

// Fleet returns the limit on the number of routes.
func (in *Instance) Fleet() Fleet { return in.spec.Fleet }

// MaxLength returns the limit on a route's length, or 0. New drops one that is far beyond any route.
func (in *Instance) MaxLength() float64 { return in.spec.MaxLength }

// Service returns what a visit to v adds to the length of a route.
func (in *Instance) Service(v int) float64 {
	if in.spec.Service == nil {
		return 0
	}
	return in.spec.Service[v]
}

// RouteLength returns the cost of a route plus the service of its clients.
func (in *Instance) RouteLength(clients []int) float64 {
	service := 0.0
	for _, v := range clients {
		service += in.Service(v)
	}
	return in.RouteCost(clients) + service
}

// TooLong reports whether a route of this length breaks the limit, by more than a rounding error.
func (in *Instance) TooLong(length float64) bool {
	return in.spec.MaxLength > 0 && length > in.spec.MaxLength*(1+lengthSlack)
}

// limitFaults lists what route i breaks besides the capacity. Its clients must exist.
func (in *Instance) limitFaults(i int, route []int) (faults []string) {
	stops := slices.Concat([]int{0}, route, []int{0})
	for k, v := range stops[1:] {
		if in.Forbidden(stops[k], v) {
			faults = append(faults, fmt.Sprintf("route %d goes from %s to %s, which is forbidden", i+1, in.describe(stops[k]), in.describe(v)))
		}
	}
	if length := in.RouteLength(route); in.TooLong(length) {
		faults = append(faults, fmt.Sprintf("route %d has length %.13g, more than the limit %.13g", i+1, length, in.MaxLength()))
	}
	return faults
}

// LeastRoutes returns a number of routes that the demands need: Martello and Toth's bound on bins. Clients above half a
// vehicle share none. For each threshold, the other clients that reach it need further vehicles for what does not fit beside those.
func (in *Instance) LeastRoutes() int {
	var heavy, light []int64
	var spare, load int64 // the room beside the heavy clients that the threshold fits, and the demand that reaches it
	for _, v := range in.AllClients() {
		if d := in.Demand(v); 2*d > in.Capacity() {
			heavy, spare = append(heavy, in.Capacity()-d), spare+in.Capacity()-d
		} else {
			light, load = append(light, d), load+d
		}
	}
	slices.Sort(heavy)
	slices.Sort(light)
	count, further := int64(len(heavy)), int64(0)
	for _, threshold := range light {
		for ; len(heavy) > 0 && heavy[0] < threshold; heavy = heavy[1:] {
			spare -= heavy[0]
		}
		further, load = max(further, (load-spare+in.Capacity()-1)/in.Capacity()), load-threshold
	}
	return int(count + further)
}
