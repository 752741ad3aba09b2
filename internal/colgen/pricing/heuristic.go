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

// keepPromising cuts the worker's candidates down to the non-dominated ones of least score.
// They may carry up to room.
func (l *labeller) keepPromising(w *worker, at *vertex, room int64) {
	w.scored = w.scored[:0]
	for k, c := range w.candidates {
		ngBits := float64(bits.OnesCount64(c.ng))
		c.cost += cutShare*at.rank1.cost(c.cuts) + ngShare*math.Abs(at.dual)*ngBits
		if !at.completion.empty() {
			c.cost += at.completion.least(room - c.load)
		}
		c.parent.index = int32(k) // leads back to the candidate
		w.scored = append(w.scored, c)
	}
	byScore := w.sortByCost(w.scored)
	kept := w.scored[:0]
	for k := 0; k < len(byScore) && len(kept) < l.pass.beam; k++ {
		c := &w.candidates[byScore[k].parent.index]
		dominated := false
		for i := 0; i < len(kept) && !dominated; i++ {
			dominated = kept[i].dominates(&c.state, &at.rank1)
		}
		if !dominated {
			kept = append(kept, *c)
		}
	}
	w.work += int64(60 * len(w.candidates))
	w.candidates = append(w.candidates[:0], kept...)
}
