package pricing

// Concatenation makes a route of two labels at one vertex, each with at most half the capacity.
// They fit if their loads do and their ng bits are disjoint, and together they may complete a
// rank-1 cut that neither has paid. It is quadratic in the labels at worst, but a bound on each
// label's best partner leaves few, and package scan finds their partners, in order of cost.

import (
	"math"
	"math/bits"
	"slices"

	"deltatank/internal/colgen/pricing/scan"
)

// partnerSteps is the number of steps of load in the bound on a label's best partner.
const partnerSteps = 128

// mostRoutes caps Effort.Routes.
const mostRoutes = 8

// A pair is a route made of two labels at one vertex.
type pair struct {
	a, b  int32   // indices of labels
	value float64 // the reduced cost, less a slope times the load
	load  int64
}

// concatenate makes routes of the labels of the last pass.
func (l *labeller) concatenate() (result Result) {
	found := make([]Result, l.net.Size)
	l.team.eachClient(func(w *worker, v int) { found[v] = l.concatenateAt(w, v) })
	for v, best := range found {
		result.Routes = append(result.Routes, best.Routes...)
		result.Least = min(result.Least, best.Least)
		result.Slope = min(result.Slope, best.Slope)
		result.Shortfall -= best.Slope * float64(l.net.Loads[v])
		if end := l.vertices[v].longCycle; end.vertex != 0 {
			result.LongCycles = append(result.LongCycles, l.appendPath(nil, end))
		}
	}
	result.Exact = l.effort.exact() && len(result.LongCycles) == 0
	return result
}

// concatenateAt returns the Routes, Least and Slope of the routes that have v in the middle. An
// exact search goes on to the least reduced cost per unit of load, by Dinkelbach's iteration.
func (l *labeller) concatenateAt(w *worker, v int) (best Result) {
	var buffer [mostRoutes]pair
	halves := l.firstHalves(w, v)
	for wanted := min(max(1, l.effort.Routes), mostRoutes); ; wanted = 1 {
		pairs := l.bestPairs(w, v, halves, best.Slope, buffer[:0:wanted])
		if len(pairs) == 0 {
			return best
		}
		for _, p := range pairs {
			if reduced := p.value + best.Slope*float64(p.load); reduced < -l.effort.Tolerance {
				best.Routes = append(best.Routes, l.route(v, p))
			}
		}
		if best.Least == 0 { // the first iteration, whose values are reduced costs
			best.Least = pairs[0].value
		}
		best.Slope += pairs[0].value / float64(pairs[0].load)
		if !l.effort.exact() {
			return best
		}
		// A little steeper, so that rounding errors cannot find the same route again.
		best.Slope -= 1e-9*-best.Slope + 1e-11/float64(l.net.Capacity)
		halves = l.steeperHalves(w, v, halves, best.Slope)
	}
}

// firstHalves returns, in order of cost, the labels at v that some partner may make a negative route of.
// Each has its own index in place of its parent's.
func (l *labeller) firstHalves(w *worker, v int) []label {
	at, room, half := &l.vertices[v], l.net.Capacity-l.net.Loads[v], l.net.Capacity/2
	w.partners.accumulate(&at.reached)
	w.halves = w.halves[:0]
	for k := range at.labels {
		a := &at.labels[k]
		if a.load > half+l.bucketWidth {
			break // labels arrive bucket by bucket
		}
		if a.load <= half && a.cost-at.dual+w.partners.least(min(half, room-a.load)) < 0 {
			w.halves = append(w.halves, *a)
			w.halves[len(w.halves)-1].parent.index = int32(k)
		}
	}
	w.work += int64(300 + 4*len(at.labels) + 60*len(w.halves))
	copy(w.halves, w.sortByCost(w.halves))
	return w.halves
}

// steeperHalves gives halves their value at a steeper slope as their cost. That only rises, so it
// returns those of them that may still be in a negative pair.
func (l *labeller) steeperHalves(w *worker, v int, halves []label, slope float64) []label {
	at, room := &l.vertices[v], l.net.Capacity-l.net.Loads[v]
	base := -at.dual - slope*float64(l.net.Loads[v])
	w.partners.clear(l.net.Capacity, partnerSteps)
	for k := range halves {
		a := &halves[k]
		a.cost = at.labels[a.parent.index].cost - slope*float64(a.load)
		w.partners.lower(a.load, a.cost)
	}
	w.partners.accumulate(&w.partners)
	w.work += int64(300 + 10*len(halves))
	halves = slices.DeleteFunc(halves, func(a label) bool { return base+a.cost+w.partners.least(room-a.load) >= 0 })
	copy(halves, w.sortByCost(halves))
	return halves
}

// bestPairs fills best, up to its capacity, with the pairs of halves at v of least value, in order.
// All have a negative value, and no two have the same first label.
func (l *labeller) bestPairs(w *worker, v int, halves []label, slope float64, best []pair) []pair {
	at, demand := &l.vertices[v], l.net.Loads[v]
	room := l.net.Capacity - demand
	base := -at.dual - slope*float64(demand) // the value of serving v

	// The keys are from the dearest on, since a scan starts from the back.
	last := len(halves) - 1
	w.keys = w.keys[:0]
	for k := range halves {
		b := &halves[last-k]
		w.keys = scan.Put(w.keys, k, l.partnerKey(b.cost, b.load, b.ng))
	}
	cutoff := 0.0
	for i := range halves {
		a := &halves[i]
		if base+2*a.cost >= cutoff || i%256 == 255 && l.team.cancelled.Load() {
			break
		}
		cuts := a.cuts
		served := base + a.cost + at.rank1.visit(&cuts)
		p := pair{a: a.parent.index, value: cutoff}
		for blocks := w.keys[:(last-i)/scan.Keys+1]; ; {
			block, places := scan.Below(blocks, l.partnerKey(p.value-served, room-a.load, ^a.ng))
			w.work += int64(30 + 2*(len(blocks)-block))
			if places == 0 {
				break
			}
			for ; places != 0; places &= places - 1 {
				k := last - block*scan.Keys - bits.TrailingZeros32(places)
				b := &halves[k]
				if k < i || a.load+b.load > room || a.ng&b.ng != 0 {
					continue
				}
				w.work += 10
				completed := at.rank1.completedBy(cuts, b.cuts)
				if !at.rank1.costAtMost(completed, p.value-served-b.cost) {
					continue
				}
				if value := served + b.cost + at.rank1.cost(completed); value < p.value {
					p = pair{p.a, b.parent.index, value, a.load + b.load + demand}
				}
			}
			blocks = blocks[:block]
		}
		if p.value < cutoff {
			best = insertPair(best, p)
		}
		if len(best) == cap(best) {
			cutoff = best[len(best)-1].value
		}
	}
	return best
}

// partnerKey is the key by which a label is found that fits another: it is below that of the most
// that the label may cost and carry, and of the ng bits that it may have.
func (l *labeller) partnerKey(cost float64, load int64, ng uint64) scan.Key {
	share := float64(load) / float64(l.net.Capacity)
	return scan.Key{Cost: scan.Quantity(l.keyScale * cost), Other: scan.Quantity(math.MaxInt16 * share), Bits: uint32(ng)}
}

// insertPair puts p in order of value, and drops the last pair if best is full.
func insertPair(best []pair, p pair) []pair {
	best = append(best[:min(len(best), cap(best)-1)], p)
	for k := len(best) - 1; k > 0 && best[k-1].value > p.value; k-- {
		best[k-1], best[k] = p, best[k-1]
	}
	return best
}

// route returns the vertices of a pair at v.
func (l *labeller) route(v int, p pair) Route {
	a, b := &l.vertices[v].labels[p.a], &l.vertices[v].labels[p.b]
	route := l.appendPath(make(Route, 0, a.length+b.length-1), ref{int32(v), p.a})
	slices.Reverse(route)
	return l.appendPath(route, b.parent)
}
