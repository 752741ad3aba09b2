package pricing

// Concatenation makes a route of a forward and a backward label at one vertex, each of which has gone
// up to halfway. They fit if their resources do and their ng bits are disjoint, and together they may complete a
// rank-1 cut that neither has paid. It is quadratic in the labels at worst, but a bound on each
// label's best partner leaves few, and package scan finds their partners, in order of cost.

import (
	"math"
	"math/bits"
	"slices"

	"deltatank/internal/colgen/pricing/scan"
)

// partnerSteps is the number of steps of a resource in the bound on a label's best partner.
const partnerSteps = 128

// mostRoutes caps Effort.Routes.
const mostRoutes = 8

// A pair is a route made of two labels at one vertex.
type pair struct {
	a, b  int32   // the indices of the forward and the backward label
	value float64 // the reduced cost, less a slope times the load
	load  int64
}

// concatenate makes routes of the labels of the last pass. It is a method of the forward side.
func (l *labeller) concatenate() (result Result) {
	found := make([]Result, l.net.Size)
	l.team.eachClient(func(w *worker, v int) { found[v] = l.concatenateAt(w, v) })
	for v, best := range found {
		result.Routes = append(result.Routes, best.Routes...)
		result.Least = min(result.Least, best.Least)
		result.Slope = min(result.Slope, best.Slope)
		result.Shortfall -= best.Slope * float64(l.net.Loads[v])
		for _, side := range l.net.sides {
			if end := side.vertices[v].longCycle; end.vertex != 0 {
				result.LongCycles = append(result.LongCycles, side.appendPath(nil, end))
			}
		}
	}
	result.Exact = l.effort.exact() && len(result.LongCycles) == 0
	return result
}

// concatenateAt returns the Routes, Least and Slope of the routes that have v in the middle. An
// exact search goes on to the least reduced cost per unit of load, by Dinkelbach's iteration.
func (l *labeller) concatenateAt(w *worker, v int) (best Result) {
	var buffer [mostRoutes]pair
	for _, side := range l.net.sides {
		side.findHalves(w, v)
	}
	for wanted := min(max(1, l.effort.Routes), mostRoutes); ; wanted = 1 {
		pairs := l.bestPairs(w, v, best.Slope, buffer[:0:wanted])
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
		for _, side := range l.net.sides {
			side.steepenHalves(w, v, best.Slope)
		}
		for _, side := range l.net.sides {
			side.siftHalves(w, v, best.Slope)
		}
	}
}

// findHalves gives the worker, in order of cost, the labels at v that some partner may make a negative route of.
// Each has its own index in place of its parent's.
func (l *labeller) findHalves(w *worker, v int) {
	at, halves, partners := &l.vertices[v], w.halves[l.side][:0], &w.partners[l.other.side]
	partners.reset()
	partners.accumulate(&l.other.vertices[v].reached)
	for k := range at.labels {
		if a := &at.labels[k]; a.cost-at.dual+partners.least(l.left(v, a.resources)) < 0 {
			halves = append(halves, *a)
			halves[len(halves)-1].parent.index = int32(k)
		}
	}
	w.work += int64(300 + 4*len(at.labels) + 60*len(halves))
	w.sortByCost(halves)
	w.halves[l.side] = halves
}

// steepenHalves gives the worker's halves their value at a steeper slope as their cost.
func (l *labeller) steepenHalves(w *worker, v int, slope float64) {
	at, halves, bound := &l.vertices[v], w.halves[l.side], &w.partners[l.side]
	bound.clear(&l.pass, l.net.most(), partnerSteps)
	for k := range halves {
		a := &halves[k]
		a.cost = at.labels[a.parent.index].cost - slope*float64(a.load)
		bound.lower(&a.state)
	}
	bound.accumulate(bound)
	w.work += int64(300 + 10*len(halves))
}

// siftHalves keeps those that may still be in a negative pair, since their values have only risen.
func (l *labeller) siftHalves(w *worker, v int, slope float64) {
	base, partners := -l.vertices[v].dual-slope*float64(l.net.Loads[v]), &w.partners[l.other.side]
	halves := slices.DeleteFunc(w.halves[l.side], func(a label) bool {
		return base+a.cost+partners.least(l.left(v, a.resources)) >= 0
	})
	w.sortByCost(halves)
	w.halves[l.side] = halves
}

// bestPairs fills best, up to its capacity, with the pairs of halves at v of least value, in order.
// All have a negative value, and no two have the same first label.
func (l *labeller) bestPairs(w *worker, v int, slope float64, best []pair) []pair {
	at, outs, backs := &l.vertices[v], w.halves[l.side], w.halves[l.other.side]
	base := -at.dual - slope*float64(at.uses.load) // the value of serving v

	// The keys are from the dearest on, since a scan starts from the back.
	last := len(backs) - 1
	w.keys = w.keys[:0]
	for k := range backs {
		b := &backs[last-k]
		w.keys = scan.Put(w.keys, k, l.partnerKey(b.cost, b.resources, b.ng))
	}
	cutoff := 0.0
	for i := 0; i < len(outs) && len(backs) > 0; i++ {
		a, first := &outs[i], 0
		if l.other == l {
			first = i // a pair stands for both directions
		}
		if base+(a.cost+backs[first].cost) >= cutoff || i%256 == 255 && l.team.cancelled.Load() {
			break
		}
		cuts, left := a.cuts, l.left(v, a.resources)
		served := base + a.cost + at.rank1.visit(&cuts)
		p := pair{a: a.parent.index, value: cutoff}
		for blocks := w.keys[:(last-first)/scan.Keys+1]; ; {
			block, places := scan.Below(blocks, l.partnerKey(p.value-served, left, ^a.ng))
			w.work += int64(30 + 2*(len(blocks)-block))
			if places == 0 {
				break
			}
			for ; places != 0; places &= places - 1 {
				k := last - block*scan.Keys - bits.TrailingZeros32(places)
				b := &backs[k]
				if k < first || !b.within(left) || a.ng&b.ng != 0 {
					continue
				}
				w.work += 10
				completed := at.rank1.completedBy(cuts, b.cuts)
				if !at.rank1.costAtMost(completed, p.value-served-b.cost) {
					continue
				}
				if value := served + b.cost + at.rank1.cost(completed); value < p.value {
					p = pair{p.a, b.parent.index, value, a.load + b.load + at.uses.load}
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
// that the label may cost and use, and of the ng bits that it may have.
func (l *labeller) partnerKey(cost float64, used resources, ng uint64) scan.Key {
	share := l.net.tighterShare(used)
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
	a, b := &l.vertices[v].labels[p.a], &l.other.vertices[v].labels[p.b]
	route := l.appendPath(make(Route, 0, a.visits+b.visits-1), ref{int32(v), p.a})
	slices.Reverse(route)
	return l.other.appendPath(route, b.parent)
}
