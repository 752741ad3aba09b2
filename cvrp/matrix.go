package cvrp

import (
	"fmt"
	"math"
	"slices"
)

// checkMatrix prepares Cost and Travel, and returns the dearest cost.
func (in *Instance) checkMatrix() (dearest float64, err error) {
	s := &in.spec
	if slices.Equal(s.Matrix, s.Reverse) {
		s.Reverse = nil
	}
	in.integral, in.matrix = true, s.Matrix
	if dearest, err = in.checkTriangle(s.Matrix); err != nil || s.Reverse == nil && !in.forbids {
		return dearest, err
	}
	reverse := s.Matrix
	if s.Reverse != nil {
		back, err := in.checkTriangle(s.Reverse)
		if err != nil {
			return 0, err
		}
		dearest, reverse = max(dearest, back), s.Reverse
	}
	in.matrix = make([]float64, len(s.Matrix))
	for i, c := range s.Matrix {
		in.matrix[i] = min(c, reverse[i], MaxMagnitude)
	}
	return dearest, nil
}

func (in *Instance) checkTriangle(costs []float64) (dearest float64, err error) {
	n := in.Nodes()
	if len(costs) != n*(n-1)/2 {
		return 0, fmt.Errorf("%d costs for %d nodes, which need %d", len(costs), n, n*(n-1)/2)
	}
	for u := range n {
		for v, c := range costs[u*(u-1)/2:][:u] {
			if math.IsInf(c, 1) {
				c, in.forbids = MaxMagnitude, true
			}
			if math.IsNaN(c) || c < 0 || c > MaxMagnitude {
				return 0, fmt.Errorf("the cost between nodes %s and %s is %g, not between 0 and %g",
					in.ID(v), in.ID(u), c, MaxMagnitude)
			}
			in.integral = in.integral && c == math.Trunc(c)
			dearest = max(dearest, c)
		}
	}
	return dearest, nil
}

// Symmetric reports whether every edge costs the same both ways, before open routes make the way back free.
func (in *Instance) Symmetric() bool { return in.spec.Reverse == nil }

// Travel returns the cost of going from u to v. A forbidden way costs MaxMagnitude.
func (in *Instance) Travel(u, v int) float64 {
	switch {
	case v == 0 && in.spec.Open:
		return 0
	case in.spec.Reverse == nil:
		return in.Cost(u, v)
	}
	return min(in.entry(u, v), MaxMagnitude)
}

// Forbids reports whether any way is forbidden.
func (in *Instance) Forbids() bool { return in.forbids }

// Forbidden reports whether no route may go from u straight to v.
func (in *Instance) Forbidden(u, v int) bool {
	return in.forbids && math.IsInf(in.entry(u, v), 1) && (v != 0 || !in.Open())
}

// entry returns the cost from u to v as the spec has it.
func (in *Instance) entry(u, v int) float64 {
	switch s := &in.spec; {
	case u == v:
		return 0
	case u > v:
		return s.Matrix[u*(u-1)/2+v]
	case s.Reverse == nil:
		return s.Matrix[v*(v-1)/2+u]
	default:
		return s.Reverse[v*(v-1)/2+u]
	}
}

// Oriented returns the route, or its reverse if that is cheaper.
func (in *Instance) Oriented(route []int) []int {
	if !in.Directed() {
		return route
	}
	reverse := slices.Clone(route)
	if slices.Reverse(reverse); in.RouteCost(reverse) < in.RouteCost(route) {
		return reverse
	}
	return route
}
