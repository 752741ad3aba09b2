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

// set fills so many steps from the labels that carry at most maxLoad, each at its cost less slope
// times its load.
func (c *costByLoad) set(labels []label, slope float64, maxLoad int64, perLoad float64, steps int) {
	costs := slices.Grow(c.costs[:0], steps)[:steps]
	*c = costByLoad{costs, perLoad}
	fillInfinite(costs)
	for k := range labels {
		step, cost := c.step(labels[k].load), labels[k].cost-slope*float64(labels[k].load)
		if cost < costs[step] && labels[k].load <= maxLoad {
			costs[step] = cost
		}
	}
	for k := 1; k < len(costs); k++ {
		if costs[k-1] < costs[k] {
			costs[k] = costs[k-1]
		}
	}
}

// fillInfinite doubles the filled part of some costs, which is faster than a store for each.
func fillInfinite(costs []float64) {
	costs[0] = math.Inf(1)
	for filled := 1; filled < len(costs); filled *= 2 {
		copy(costs[filled:], costs[:filled])
	}
}

// setCompletion makes a completion bound of the labels at a vertex.
func (l *labeller) setCompletion(w *worker, bound *costByLoad, labels []label) {
	capacity := float64(l.net.Capacity)
	perLoad := min(1, completionSteps/capacity)
	bound.set(labels, 0, l.net.Capacity, perLoad, int(capacity*perLoad)+1)
	w.work += int64(len(bound.costs) + 3*len(labels))
}

// saveCompletion keeps the completion bound that a finished pass gives at v.
func (l *labeller) saveCompletion(w *worker, v int) {
	l.setCompletion(w, &l.vertices[v].completion, l.vertices[v].labels)
}

// completionCutoff returns the cost from which a label of this bucket is on no route of interest.
// The rest of its route can carry at most left.
func (l *labeller) completionCutoff(w *worker, at *vertex, left int64) float64 {
	rest := math.Inf(-1)
	if !at.completion.empty() {
		rest = at.completion.least(left)
	}
	if left < l.bucketStart { // this pass has all the labels that are so light
		if at.firstHalf.empty() {
			l.setCompletion(w, &at.firstHalf, at.labels)
		}
		rest = max(rest, at.firstHalf.least(left))
	}
	return at.dual - rest + l.gap
}
