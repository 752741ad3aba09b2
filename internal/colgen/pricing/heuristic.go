package pricing

// Heuristic pricing keeps only Effort.Beam labels for each vertex and round. The cheapest are
// often those that have used up their neighbours or are about to pay rank-1 cuts, so labels are
// chosen by a score in which both count against them.

import (
	"math"
	"math/bits"
)

// A score adds these shares: of the duals of the open cuts, and of the vertex's for each ng bit.
const cutShare, ngShare = 0.7, 0.02

// orderByScore returns the indices of the worker's candidates at v, the most promising first.
func (l *labeller) orderByScore(w *worker, v int) []uint64 {
	at := &l.vertices[v]
	w.values = w.values[:0]
	for k := range w.candidates {
		c := &w.candidates[k]
		ngBits := float64(bits.OnesCount64(c.ng))
		score := c.cost + (cutShare*at.rank1.cost(c.cuts) + ngShare*math.Abs(at.dual)*ngBits)
		if rest := at.completion.least(l.left(v, c.resources)); !math.IsInf(rest, -1) {
			score += rest
		}
		w.values = append(w.values, score)
	}
	w.work += int64(40 * len(w.candidates))
	return w.order()
}
