package secondverifier

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"deltatank/cvrp"
)

const forbiddenTravel = 1e12

// A problem is the raw data of an instance: a matrix, or Euclidean points whose distances are
// unrounded or rounded to the nearest integer. Nothing about it is computed by package cvrp.
type problem struct{ cvrp.Spec }

func (p problem) clients() int { return len(p.Demands) - 1 }

func (p problem) allClients() (clients []int) {
	for v := 1; v <= p.clients(); v++ {
		clients = append(clients, v)
	}
	return clients
}

// entry returns the cost from u to another node v, which is +∞ if that way is forbidden.
func (p problem) entry(u, v int) float64 {
	switch {
	case p.Norm != cvrp.Explicit:
		return p.distance(p.Points[u], p.Points[v])
	case u > v:
		return p.Matrix[u*(u-1)/2+v]
	case p.Reverse == nil:
		return p.entry(v, u)
	}
	return p.Reverse[v*(v-1)/2+u]
}

func (p problem) distance(a, b cvrp.Point) float64 {
	dx, dy, dz := a.X-b.X, a.Y-b.Y, a.Z-b.Z
	// The conversions keep the compiler from fusing a product with a sum.
	d := math.Sqrt(float64(dx*dx) + float64(dy*dy) + float64(dz*dz))
	if p.Rounding == cvrp.Nearest {
		return math.Floor(d + 0.5)
	}
	return d
}

// travel returns t(u,v).
func (p problem) travel(u, v int) float64 {
	switch {
	case u == v, p.Open && v == 0:
		return 0
	case math.IsInf(p.entry(u, v), 1):
		return forbiddenTravel
	}
	return p.entry(u, v)
}

func (p problem) integral() bool {
	if p.Norm != cvrp.Explicit {
		return p.Rounding != cvrp.Unrounded
	}
	fractional := func(x float64) bool { return x != math.Floor(x) }
	return !slices.ContainsFunc(slices.Concat(p.Matrix, p.Reverse), fractional)
}

func (p problem) service(v int) float64 {
	if p.Service == nil {
		return 0
	}
	return p.Service[v]
}

// hash takes a limit on length as it is, so one that is to be dropped must be gone already.
func (p problem) hash() string {
	var data []byte
	word := func(w int64) { data = binary.BigEndian.AppendUint64(data, uint64(w)) }
	doubles := func(xs ...float64) {
		for _, x := range xs {
			word(int64(math.Float64bits(x)))
		}
	}
	word(int64(len(p.Demands)))
	word(p.Capacity)
	for _, demand := range p.Demands {
		word(demand)
	}
	if p.Norm == cvrp.Explicit {
		word(6)
		doubles(p.Matrix...)
	} else {
		word(0)
		word(map[cvrp.Rounding]int64{cvrp.Nearest: 0, cvrp.Unrounded: 3}[p.Rounding])
		for _, point := range p.Points {
			doubles(point.X, point.Y, point.Z)
		}
	}
	if p.Reverse != nil {
		word(1)
		doubles(p.Reverse...)
	}
	if p.Fleet.Vehicles > 0 {
		word(2)
		word(int64(p.Fleet.Vehicles))
		word(map[bool]int64{false: 0, true: 1}[p.Fleet.Exact])
	}
	if p.MaxLength > 0 {
		word(3)
		doubles(p.MaxLength)
		for v := range p.Demands {
			doubles(p.service(v))
		}
	}
	if p.Open {
		word(4)
	}
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// An arc is a step from one node to another.
type arc struct{ from, to int }

// edge returns the arc that stands for both directions: the one from the lower node.
func (a arc) edge() arc { return arc{min(a.from, a.to), max(a.from, a.to)} }

// arcsOf returns the steps of a route, from the depot and back to it.
func arcsOf(route []int) []arc {
	arcs := make([]arc, 0, len(route)+1)
	last := 0
	for _, v := range route {
		arcs = append(arcs, arc{last, v})
		last = v
	}
	return append(arcs, arc{last, 0})
}

// sumAt adds up the values at the given indices.
func sumAt(values []int64, indices []int) (sum int64) {
	for _, i := range indices {
		sum += values[i]
	}
	return sum
}

func (p problem) cost(route []int) (sum float64) {
	for _, a := range arcsOf(route) {
		sum += p.travel(a.from, a.to)
	}
	return sum
}

func (p problem) length(route []int) float64 {
	sum := p.cost(route)
	for _, v := range route {
		sum += p.service(v)
	}
	return sum
}

// allowsRoute reports whether a solution may have this route of different clients.
func (p problem) allowsRoute(route []int) bool {
	for _, a := range arcsOf(route) {
		if p.travel(a.from, a.to) == forbiddenTravel {
			return false
		}
	}
	if p.MaxLength > 0 && p.length(route) > p.MaxLength*(1+0x1p-40) {
		return false
	}
	return sumAt(p.Demands, route) <= p.Capacity
}

func (p problem) allowsFleet(routes int) bool {
	if p.Fleet.Exact {
		return routes == p.Fleet.Vehicles
	}
	return p.Fleet.Vehicles == 0 || routes <= p.Fleet.Vehicles
}

func (p problem) isSolution(routes [][]int) bool {
	visits := slices.Concat(routes...)
	if len(visits) != p.clients() || !distinctIn(visits, 1, p.clients()) {
		return false
	}
	used := 0
	for _, route := range routes {
		if len(route) == 0 {
			continue
		}
		if !p.allowsRoute(route) {
			return false
		}
		used++
	}
	return p.allowsFleet(used)
}

// distinctIn reports whether the list holds different numbers from low to high.
func distinctIn(list []int, low, high int) bool {
	for i, v := range list {
		if v < low || v > high || slices.Contains(list[:i], v) {
			return false
		}
	}
	return true
}
