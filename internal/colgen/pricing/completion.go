package pricing

// Completion bounds (as in Martinelli, Pecin and Poggi, 2014). Most labels lie on no route of
// interest, and a cheaper pass can tell which. A relaxation has smaller ng-sets and no rank-1
// cuts, so it underestimates every path, and it goes on to the full capacity. By symmetry its
// labels at v are the ways to complete a path that arrives there. The next pass drops a label
// when even the cheapest completion that fits leaves it at the gap or more.
//
// Beyond half the capacity a pass already knows its own completions, and drops its labels in the
// same way. So the second half costs little.

import (
	"math"
	"slices"
)

// completionSteps is the most steps of load in a completion bound.
const completionSteps = 512

// A costByLoad has, for each step of load, the least cost of a label of that step or a lighter one.
type costByLoad struct {
	costs        []float64
	stepsPerLoad float64
}

func (c *costByLoad) empty() bool         { return len(c.costs) == 0 }
func (c *costByLoad) reset()              { c.costs = c.costs[:0] }
func (c *costByLoad) step(load int64) int { return int(float64(load) * c.stepsPerLoad) }

// least returns a lower bound on the cost of the labels that carry at most load.
func (c *costByLoad) least(load int64) float64 { return c.costs[c.step(load)] }

// clear leaves no label, with up to so many steps for the loads up to a capacity.
func (c *costByLoad) clear(capacity int64, steps float64) {
	c.stepsPerLoad = min(1, steps/float64(capacity))
	size := c.step(capacity) + 1
	c.costs = slices.Grow(c.costs[:0], size)[:size]
	fillInfinite(c.costs)
}

// lower adds a label to its own step alone. Until accumulate, least is not a bound.
func (c *costByLoad) lower(load int64, cost float64) {
	if at := &c.costs[c.step(load)]; cost < *at {
		*at = cost
	}
}

// accumulate sets each step to the least of those up to it in another, which may be c.
func (c *costByLoad) accumulate(from *costByLoad) {
	costs, least := slices.Grow(c.costs[:0], len(from.costs))[:len(from.costs)], math.Inf(1)
	for k, cost := range from.costs {
		if cost < least {
			least = cost
		}
		costs[k] = least
	}
	*c = costByLoad{costs, from.stepsPerLoad}
}

// fillInfinite doubles the filled part of some costs, which is faster than a store for each.
func fillInfinite(costs []float64) {
	costs[0] = math.Inf(1)
	for filled := 1; filled < len(costs); filled *= 2 {
		copy(costs[filled:], costs[:filled])
	}
}

// saveCompletion keeps the completion bound that a finished pass gives at v.
func (l *labeller) saveCompletion(w *worker, v int) {
	at := &l.vertices[v]
	at.completion.accumulate(&at.reached)
	w.work += int64(2 * len(at.reached.costs))
}

// completionCutoff returns the cost from which a label of this bucket is on no route of interest.
// The rest of its route can carry at most left.
func (l *labeller) completionCutoff(at *vertex, left int64) float64 {
	rest := math.Inf(-1)
	if !at.completion.empty() {
		rest = at.completion.least(left)
	}
	if left < l.bucketStart { // this pass has all the labels that are so light
		if !at.pastHalf {
			at.reached.accumulate(&at.reached)
			at.pastHalf = true
		}
		if own := at.reached.least(left); own > rest {
			rest = own
		}
	}
	return at.dual - rest + l.gap
}
