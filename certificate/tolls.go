package certificate

// A way home by load alone can be far too long. So some passes ignore the limit on length, and
// instead charge a toll: a share of each length, rounded down. A route within the limit pays at most
// that share of the limit. So does a way home, of the length that is left to it.

import (
	"math"
	"slices"
)

// tollRates are those shares, in 64ths.
var tollRates = [...]int64{2, 4, 7, 11, 17, 32}

const tolls = len(tollRates)

// tollOn returns the toll with an index on a length. Those on the parts of a length add up to no more.
func tollOn(length int64, toll int) int64 { return length >> 6 * tollRates[toll] }

// tolled returns the graph with a toll in its costs, and so its reverse.
func (g *graph) tolled(toll int) *graph {
	copyOf := func(g *graph) *graph {
		dearer := new(*g)
		dearer.stops = slices.Clone(g.stops)
		for i := range dearer.stops {
			s := &dearer.stops[i]
			s.prize, s.depot, s.edges = s.prize-tollOn(s.service, toll), s.depot+tollOn(s.depotLength, toll), slices.Clone(s.edges)
			for j, length := range s.lengths {
				s.edges[j] += tollOn(length, toll)
			}
		}
		return dearer
	}
	forward := copyOf(g)
	forward.back = forward
	if g.back != g {
		forward.back = copyOf(g.back)
		forward.back.back = forward
	}
	return forward
}

// tollLimits has a cost for each toll.
type tollLimits [tolls]int64

// hopelessWithTolls returns the costs from which a path that arrives at a stop with a load cannot end below the bar.
func (p *pass) hopelessWithTolls(stop int, load int64) (limits tollLimits) {
	s := &p.stops[stop]
	for toll, ways := range p.home.byToll {
		limits[toll] = math.MaxInt64
		if ways != nil {
			home := cheapest(ways[stop], p.capacity-load-s.load)
			limits[toll] = p.bar + s.prize - home + tollOn(p.limit, toll) - tollOn(s.service, toll)
		}
	}
	return limits
}

// allow reports whether a cost is below each limit, once it has paid the toll on a length.
func (limits *tollLimits) allow(cost, length int64) bool {
	for toll, limit := range limits {
		if cost+tollOn(length, toll) >= limit {
			return false
		}
	}
	return true
}

// allowAny is a quick test that some paths may, after one more edge. Their least costs with each toll are given.
func (limits *tollLimits) allowAny(least *tollLimits, cost, length int64) bool {
	for toll, limit := range limits {
		if least[toll]+cost+tollOn(length, toll) >= limit {
			return false
		}
	}
	return true
}

// leastWithTolls returns the least cost of some paths with each toll.
func leastWithTolls(paths []path) (least tollLimits) {
	for toll := range least {
		least[toll] = maxGain
		for k := range paths {
			least[toll] = min(least[toll], paths[k].cost+tollOn(paths[k].length, toll))
		}
	}
	return least
}
