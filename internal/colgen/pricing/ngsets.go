package pricing

// The ng-route relaxation (Baldacci, Mingozzi and Roberti, 2011). Each client has an ng-set of
// other clients, and a route may return to v only after a client whose ng-set lacks v. A label
// holds the clients that its path may not visit next, as bits by position in its vertex's ng-set.
// The ng-sets start small, and grow to forbid the cycles that the LP uses.

import (
	"math/bits"
	"slices"
)

const (
	// firstNgSet is how many nearest clients an ng-set holds at the start.
	firstNgSet = 8
	// Under a limit on length, each way to remember clients has its own labels for every length. So
	// beyond manyClients the ng-sets start at half that. On fewer, the cycles that this allows cost more.
	manyClients = 200
	// MaxNgSet is the most clients in an ng-set: the bits of a word.
	MaxNgSet = 64
)

// ngBit returns the bit of a position in an ng-set, and 0 for position -1.
func ngBit(slot int8) uint64 { return 1 << uint8(slot) }

// carryNg returns the ng bits of a path after it goes from u, with the given ng-set, to a vertex
// whose row of ngSlot is slots.
func carryNg(ng uint64, u int, ngSet []int32, slots []int8) uint64 {
	next := ngBit(slots[u])
	for ; ng != 0; ng &= ng - 1 {
		next |= ngBit(slots[ngSet[bits.TrailingZeros64(ng)]])
	}
	return next
}

// slot returns the position of u in the ng-set of v, or -1.
func (net *Network) slot(v, u int) int8 {
	if net.lean != nil {
		return int8(slices.Index(net.NgSets[v], int32(u)))
	}
	return net.ngSlot[v*net.Size+u]
}

// ngSetHas reports whether the ng-set of v holds u.
func (net *Network) ngSetHas(v, u int32) bool { return net.slot(int(v), int(u)) >= 0 }

// addToNgSet puts u in the ng-set of v.
func (net *Network) addToNgSet(v, u int32) {
	if net.ngSetHas(v, u) {
		return
	}
	if net.lean == nil {
		net.ngSlot[int(v)*net.Size+int(u)] = int8(len(net.NgSets[v]))
	}
	net.NgSets[v] = append(net.NgSets[v], u)
}

// SetNgSets replaces all ng-sets. Each must hold at most MaxNgSet other clients.
func (net *Network) SetNgSets(ngSets [][]int32) {
	for v, ngSet := range ngSets {
		for _, u := range net.NgSets[v] {
			net.ngSlot[v*net.Size+int(u)] = -1
		}
		net.NgSets[v] = nil // snapshots share the old one
		for _, u := range ngSet {
			net.addToNgSet(int32(v), u)
		}
	}
}

// Allows reports whether a route is an ng-route.
func (net *Network) Allows(route Route) bool {
	for v, between := range route.cycles {
		forgets := func(u int32) bool { return !net.ngSetHas(u, v) }
		if !slices.ContainsFunc(between, forgets) {
			return false
		}
	}
	return true
}

// Forbid grows ng-sets to rule out the shortest cycle of a route, unless that
// takes one beyond limit clients. It reports whether the route is now ruled out.
func (net *Network) Forbid(route Route, limit int) bool {
	limit = min(limit, MaxNgSet)
	var shortest Route
	var repeated int32
	for v, between := range route.cycles {
		full := func(u int32) bool { return len(net.NgSets[u]) >= limit && !net.ngSetHas(u, v) }
		shorter := shortest == nil || len(between) < len(shortest)
		if shorter && !slices.ContainsFunc(between, full) {
			repeated, shortest = v, between
		}
	}
	for _, u := range shortest {
		net.addToNgSet(u, repeated)
	}
	return shortest != nil
}
