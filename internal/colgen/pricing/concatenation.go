package pricing

// Concatenation makes a route of two labels at one vertex, each with at most half the capacity.
// They fit if their loads do and their ng bits are disjoint, and together they may complete a
// rank-1 cut that neither has paid. It is quadratic in the labels at worst, but a bound on each
// label's best partner leaves few, and those are tried in order of cost.

import "slices"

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
	}
}

// bestPairs fills best, up to its capacity, with the pairs at v of least value, in order.
// All have a negative value, and no two have the same first label.
func (l *labeller) bestPairs(w *worker, v int, slope float64, best []pair) []pair {
	at, demand := &l.vertices[v], l.net.Loads[v]
	room := l.net.Capacity - demand
	base := -at.dual - slope*float64(demand) // the value of serving v

	// Only a label that some partner may make negative needs a closer look. It takes its value
	// as its cost, and its own index as its parent's.
	half := l.net.Capacity / 2
	w.partners.set(at.labels, slope, half, (partnerSteps-1)/float64(l.net.Capacity), partnerSteps)
	w.candidates = w.candidates[:0]
	for k, a := range at.labels {
		a.cost -= slope * float64(a.load)
		if a.load <= half && base+a.cost+w.partners.least(room-a.load) < 0 {
			a.parent.index = int32(k)
			w.candidates = append(w.candidates, a)
		}
	}
	halves := w.sortByCost(w.candidates)

	work := 300 + 8*len(at.labels) + 40*len(halves)
	cutoff := 0.0
	for i := range halves {
		a := &halves[i]
		if base+2*a.cost >= cutoff || i%256 == 255 && l.team.cancelled.Load() {
			break
		}
		if base+a.cost+w.partners.least(room-a.load) >= cutoff {
			continue
		}
		cuts := a.cuts
		paidAtV := at.rank1.visit(&cuts)
		p := pair{a: a.parent.index, value: cutoff}
		for k := i; k < len(halves) && base+a.cost+halves[k].cost < p.value; k++ {
			b := &halves[k]
			work += 2
			if a.load+b.load > room || a.ng&b.ng != 0 {
				continue
			}
			work += 6
			value := base + a.cost + b.cost + paidAtV
			completed := at.rank1.completedBy(cuts, b.cuts)
			if !at.rank1.costAtMost(completed, p.value-value) {
				continue
			}
			value += at.rank1.cost(completed)
			if value < p.value {
				p = pair{p.a, b.parent.index, value, a.load + b.load + demand}
			}
		}
		if p.value < cutoff {
			best = insertPair(best, p)
		}
		if len(best) == cap(best) {
			cutoff = best[len(best)-1].value
		}
	}
	w.work += int64(work)
	return best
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
