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

// sortByScore returns the worker's candidates at v, the most promising first.
func (l *labeller) sortByScore(w *worker, v int) []label {
	at := &l.vertices[v]
	w.scored = w.scored[:0]
	for k, c := range w.candidates {
		ngBits := float64(bits.OnesCount64(c.ng))
		c.cost += cutShare*at.rank1.cost(c.cuts) + ngShare*math.Abs(at.dual)*ngBits
		if rest := at.completion.least(l.left(v, c.resources)); !math.IsInf(rest, -1) {
			c.cost += rest
		}
		c.parent.index = int32(k) // leads back to the candidate
		w.scored = append(w.scored, c)
	}
	sorted := w.sortByCost(w.scored)
	for k := range sorted {
		sorted[k] = w.candidates[sorted[k].parent.index]
	}
	w.work += int64(40 * len(w.candidates))
	return sorted
}
