package pricing

// Completion bounds by load alone allow ways back that are far too long, and a pass with both
// resources is dear. A Lagrangian relaxation of the length is neither. With a toll μ on each step of
// length, a way back that may take up to some length costs at least the cheapest tolled one, less μ
// times that length. A tolled pass is one by load alone, with dearer arcs. No one toll suits every
// label, so there are a few, and each label takes the best of their bounds.

import "math"

// tollRates are the tolls, for a length that would cost 1 as an arc.
var tollRates = [...]float64{2.0 / 64, 4.0 / 64, 7.0 / 64, 11.0 / 64, 17.0 / 64, 32.0 / 64}

// tollSlack is a share of the limit that every route is let off, for rounding errors.
const tollSlack = 1e-9

// byToll has a number for each of the tollRates.
type byToll [len(tollRates)]float64

// A tolledCost bounds the cost of some labels by their load, with a toll on each step of their length.
type tolledCost struct {
	staircase
	toll, slack float64
}

// least returns a lower bound on the cost, without toll, of those that use no more than is left.
func (c *tolledCost) least(left resources) float64 {
	return c.staircase.least(left.load) - c.toll*float64(left.length) - c.slack
}

// toll returns the one of the tollRates with an index, for a step of length.
func (net *Network) toll(index int) float64 { return tollRates[index] / (net.unit * net.lengths.Scale) }

// mostToll returns what a route pays at most in this pass.
func (l *labeller) mostToll() float64 {
	return l.pass.toll * float64(l.net.lengths.Limit) * (1 + tollSlack)
}

// tollOn returns what the arc from u to v adds in this pass.
func (l *labeller) tollOn(u, v int) float64 {
	if l.pass.toll == 0 {
		return 0
	}
	return l.pass.toll * float64(l.net.lengthOf(l.costs[u*l.net.Size+v]))
}

// noteTolledSources finds the least cost of the sources at v under each toll.
func (l *labeller) noteTolledSources(v int) {
	at := &l.vertices[v]
	for k := range at.completion.tolled {
		least, toll := math.Inf(1), at.completion.tolled[k].toll
		for i := range l.sources[v] {
			source := &l.sources[v][i]
			least = min(least, source.cost+toll*float64(source.length))
		}
		at.cheapestTolled[k] = least
	}
}

// tolledCutoffs returns the cost under each toll from which a label of this bucket is of no use at v.
func (l *labeller) tolledCutoffs(v int) (cutoffs byToll) {
	at, left := &l.vertices[v], l.left(v, resources{load: l.bucketStart})
	for k := range cutoffs {
		cutoffs[k] = at.dual - at.completion.tolled[k].least(left) + l.gap
	}
	return cutoffs
}

// tollsRuleOut reports whether every source at u misses a cutoff, after an edge of this cost and length.
func (e *extension) tollsRuleOut(u int, edge float64, length int64) bool {
	from := &e.labeller.vertices[u]
	for k, cutoff := range e.tolledCutoffs {
		if from.cheapestTolled[k]+edge+from.completion.tolled[k].toll*float64(length) >= cutoff {
			return true
		}
	}
	return false
}

// allow is a quicker test than mayComplete, for a label of this cost and length.
func (cutoffs *byToll) allow(c *leastCosts, cost float64, length int64) bool {
	for k, cutoff := range cutoffs {
		if cost+c.tolled[k].toll*float64(length) >= cutoff {
			return false
		}
	}
	return true
}
