package cvrp

import (
	"fmt"
	"math"
	"slices"
)

// A Solution is a list of routes. A route lists its clients in order and
// leaves out the depot at both ends.
type Solution [][]int

// Clone returns a copy that shares no route with s.
func (s Solution) Clone() Solution {
	routes := make(Solution, len(s))
	for i, route := range s {
		routes[i] = slices.Clone(route)
	}
	return routes
}

// Vehicles returns the number of routes that serve a client.
func (s Solution) Vehicles() (count int) {
	for _, route := range s {
		count += min(1, len(route))
	}
	return count
}

// RouteCost returns the cost of going from the depot through clients and, unless routes are open, back.
func (in *Instance) RouteCost(clients []int) float64 {
	cost, at := 0.0, 0
	for _, v := range clients {
		cost += in.Travel(at, v)
		at = v
	}
	return cost + in.Travel(at, 0)
}

// Load returns the total demand of clients, none of which may be repeated.
func (in *Instance) Load(clients []int) int64 {
	var load int64
	for _, v := range clients {
		load += in.Demand(v)
	}
	return load
}

// SolutionCost returns the total cost of s, whose clients must all exist.
func (in *Instance) SolutionCost(s Solution) float64 {
	cost := 0.0
	for _, route := range s {
		cost += in.RouteCost(route)
	}
	return cost
}

// Faults lists, one sentence each, what keeps s from being feasible: unknown
// clients, overloaded routes, broken limits, and clients not served exactly once.
func (in *Instance) Faults(s Solution) []string {
	var faults []string
	visits := make([]int, in.Nodes())
	for i, route := range s {
		var load int64
		before := len(faults)
		for _, v := range route {
			if v < 1 || v > in.Clients() {
				faults = append(faults, fmt.Sprintf("route %d has client %d, but the clients are 1 to %d", i+1, v, in.Clients()))
				continue
			}
			visits[v]++
			load = min(load+in.Demand(v), math.MaxInt64-MaxCapacity)
		}
		if in.Limited() && len(faults) == before {
			faults = append(faults, in.limitFaults(i, route)...)
		}
		if load > in.Capacity() {
			faults = append(faults, fmt.Sprintf("route %d carries %s, more than the capacity %s",
				i+1, in.FormatLoad(load), in.FormatLoad(in.Capacity())))
		}
	}
	if used := s.Vehicles(); !in.Fleet().Allows(used) {
		faults = append(faults, fmt.Sprintf("the fleet allows %v, not %d", in.Fleet(), used))
	}
	for v := 1; v < len(visits); v++ {
		switch {
		case visits[v] == 0:
			faults = append(faults, in.describe(v)+" is not served")
		case visits[v] > 1:
			faults = append(faults, fmt.Sprintf("%s is served %d times", in.describe(v), visits[v]))
		}
	}
	return faults
}

// describe names a client by its number in solutions and, where that differs, by its id.
func (in *Instance) describe(v int) string {
	if v == 0 {
		return "the depot"
	}
	if id := in.ID(v); id != fmt.Sprint(v) {
		return fmt.Sprintf("client %d (id %s in the instance)", v, id)
	}
	return fmt.Sprintf("client %d", v)
}
