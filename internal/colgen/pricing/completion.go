package pricing

// Completion bounds (as in Martinelli, Pecin and Poggi, 2014). Most labels lie on no route of
// interest, and a cheaper pass can tell which. A relaxation has smaller ng-sets, no rank-1 cuts and
// only one resource, so it underestimates every path, and it goes on to the end of that resource.
// The labels of one side at v are the ways to complete a path of the other that arrives there. The
// next pass drops a label when even the cheapest completion that fits leaves it at the gap or more.
//
// Beyond half the capacity a pass already knows its own completions, and drops its labels in the
// same way. So the second half costs little.

import (
	"math"
	"slices"
)

// completionSteps is the most steps of a resource in a completion bound.
const completionSteps = 512

// A staircase has, for each step of one resource, the least cost of a label of that step or a lower one.
type staircase struct {
	costs        []float64
	stepsPerUnit float64
}

func (s *staircase) empty() bool           { return len(s.costs) == 0 }
func (s *staircase) reset()                { s.costs = s.costs[:0] }
func (s *staircase) step(amount int64) int { return int(float64(amount) * s.stepsPerUnit) }

// least returns a lower bound on the cost of the labels that use at most an amount, which is not negative.
func (s *staircase) least(amount int64) float64 {
	if s.empty() {
		return math.Inf(-1)
	}
	return s.costs[s.step(amount)]
}

// clear leaves no label, with up to so many steps for the amounts up to most.
func (s *staircase) clear(most int64, steps float64) {
	s.stepsPerUnit = min(1, steps/float64(most))
	size := s.step(most) + 1
	s.costs = slices.Grow(s.costs[:0], size)[:size]
	fillInfinite(s.costs)
}

// lower adds a label to its own step alone, if there are steps. Until accumulate, least is not a bound.
func (s *staircase) lower(amount int64, cost float64) {
	if k := s.step(amount); k < len(s.costs) && cost < s.costs[k] {
		s.costs[k] = cost
	}
}

// accumulate sets each step to the least of those up to it in another, which may be s.
func (s *staircase) accumulate(from *staircase) {
	costs, least := slices.Grow(s.costs[:0], len(from.costs))[:len(from.costs)], math.Inf(1)
	for k, cost := range from.costs {
		if cost < least {
			least = cost
		}
		costs[k] = least
	}
	*s = staircase{costs, from.stepsPerUnit}
}

// fillInfinite doubles the filled part of some costs, which is faster than a store for each.
func fillInfinite(costs []float64) {
	costs[0] = math.Inf(1)
	for filled := 1; filled < len(costs); filled *= 2 {
		copy(costs[filled:], costs[:filled])
	}
}

// leastCosts bound the cost of some labels by each resource. A staircase that is empty says nothing.
type leastCosts struct {
	byLoad, byLength staircase
	tolled           [len(tollRates)]tolledCost
	// knowsLength says that one of the last two has steps.
	knowsLength bool
}

// least returns a lower bound on the cost of the labels that use no more than is left.
func (c *leastCosts) least(left resources) float64 {
	if !c.knowsLength {
		return c.byLoad.least(left.load)
	}
	if left.length < 0 {
		return math.Inf(1)
	}
	least := max(c.byLoad.least(left.load), c.byLength.least(left.length))
	for k := range c.tolled {
		if tolled := c.tolled[k].least(left); tolled > least {
			least = tolled
		}
	}
	return least
}

func (c *leastCosts) reset() {
	c.byLoad.reset()
	c.byLength.reset()
	for k := range c.tolled {
		c.tolled[k].reset()
	}
	c.knowsLength = false
}

// clear leaves no label, with steps for the resources of a pass.
func (c *leastCosts) clear(p *pass, most resources, steps float64) {
	c.reset()
	if p.loads {
		c.byLoad.clear(most.load, steps)
	}
	if p.lengths {
		c.byLength.clear(most.length, steps)
		c.knowsLength = true
	}
}

func (c *leastCosts) lower(s *state) {
	c.byLoad.lower(s.load, s.cost)
	if !c.byLength.empty() {
		c.byLength.lower(s.length, s.cost)
	}
}

// accumulate replaces the staircases that another has.
func (c *leastCosts) accumulate(from *leastCosts) {
	if !from.byLoad.empty() {
		c.byLoad.accumulate(&from.byLoad)
	}
	if !from.byLength.empty() {
		c.byLength.accumulate(&from.byLength)
		c.knowsLength = true
	}
}

// saveCompletion keeps the completion bound that the other side's finished pass gives at v.
func (l *labeller) saveCompletion(w *worker, v int) {
	ways, completion := &l.other.vertices[v].reached, &l.vertices[v].completion
	if l.pass.toll == 0 {
		completion.accumulate(ways)
	} else {
		tolled := &completion.tolled[l.pass.tollIndex]
		tolled.accumulate(&ways.byLoad)
		tolled.toll, tolled.slack, completion.knowsLength = l.pass.toll, tollSlack*l.mostToll(), true
	}
	w.work += int64(2 * (len(ways.byLoad.costs) + len(ways.byLength.costs)))
}

// completionCutoff returns the cost from which a label of this bucket at v is on no route of interest.
// The rest of its route can carry at most left.
func (l *labeller) completionCutoff(v int, left int64) float64 {
	at := &l.vertices[v]
	rest := at.completion.byLoad.least(left)
	if l.pass.toll > 0 {
		rest = max(rest, at.completion.tolled[l.pass.tollIndex].staircase.least(left))
	}
	// The other side has all its labels that are so light, unless it stops at half the length.
	if left < l.other.bucketStart && l.other.reach.length == l.net.lengths.Limit {
		ways := &l.other.vertices[v].reached.byLoad
		if !at.pastHalf {
			ways.accumulate(ways)
			at.pastHalf = true
		}
		if own := ways.least(left); own > rest {
			rest = own
		}
	}
	return at.earns - rest + l.gap + l.mostToll()
}

// left returns what a path that arrives at v leaves for the way back from there.
func (l *labeller) left(v int, used resources) resources {
	return l.net.most().minus(l.vertices[v].uses).minus(used)
}

// mayComplete is a quick test, by the completion bound, that a path which arrives at v with this
// cost and these resources may end below a gap.
func (l *labeller) mayComplete(v int, cost float64, used resources, gap float64) bool {
	at := &l.vertices[v]
	return used.within(at.room) && cost-at.dual+at.completion.least(l.left(v, used)) < gap
}
