package pricing

// Label a dominates b at the same vertex when it carries no more, its ng bits are among those of
// b, and it costs no more even after paying each rank-1 cut in which its state is higher
// (Jepsen, Petersen, Spoorendonk and Pisinger, 2008). Whatever completes b then completes a, at
// no greater cost or load. Labels are kept in order of cost, so a test ends at the first dearer one.

import (
	"math"
	"slices"
)

// dominatedBy reports whether one of the others, which are in order of cost, dominates s.
// It also returns how many it tried in vain.
func dominatedBy(others []state, s *state, rank1 *vertexCuts) (dominated bool, tried int) {
	for k := range others {
		other := &others[k]
		if other.cost > s.cost {
			return false, k
		}
		if other.ng&^s.ng == 0 && other.load <= s.load {
			higher := other.cuts.andNot(s.cuts)
			if higher.empty() || rank1.costAtMost(higher, s.cost-other.cost) {
				return true, k
			}
		}
	}
	return false, len(others)
}

// lowerCutoff prepares a vertex for a new bucket. A label of an earlier one with no ng bits
// dominates all that cost more than it would after paying its open cuts.
func (at *vertex) lowerCutoff(w *worker, bucketStart int64) {
	states, cutoff := at.nondominated, at.cutoff
	k := 0
	for ; k < len(states) && states[k].cost <= cutoff; k++ {
		if s := &states[k]; s.ng == 0 && s.load <= bucketStart {
			cutoff = min(cutoff, s.cost+at.rank1.cost(s.cuts))
		}
	}
	at.nondominated = states[:k] // no new label will cost as much as the rest
	at.cutoff, at.cutoffBucket = cutoff, bucketStart
	w.work += int64(k)
}

// acceptNondominated makes labels at v of the worker's candidates that cost at most cutoff, and
// that no other candidate dominates.
func (l *labeller) acceptNondominated(w *worker, v int, cutoff float64) {
	at, waiting := &l.vertices[v], l.waiting[v]
	sorted := w.sortByCost(w.candidates)
	w.accepted = w.accepted[:0]
	for k := range sorted {
		c := &sorted[k]
		if c.cost > cutoff || k%1024 == 1023 && l.team.cancelled.Load() {
			break
		}
		dominated, tried := dominatedBy(w.accepted, &c.state, &at.rank1)
		w.work += int64(2 * tried)
		if !dominated {
			w.accepted = append(w.accepted, c.state)
			at.labels = append(at.labels, *c)
			waiting = min(waiting, c.load+l.net.Loads[v])
		}
	}
	l.waiting[v] = waiting
	at.nondominated = mergeByCost(at.nondominated, w.accepted)
	w.work += int64(40*len(w.candidates) + len(at.nondominated))
	w.labels += int64(len(w.accepted))
}

// mergeByCost merges added into states, in place from the back. Both are in order of cost.
func mergeByCost(states, added []state) []state {
	i := len(states) - 1
	states = append(states, added...)
	for k := len(added) - 1; k >= 0; k-- {
		for cost := added[k].cost; i >= 0 && states[i].cost > cost; i-- {
			states[i+k+1] = states[i]
		}
		states[i+k+1] = added[k]
	}
	return states
}

// sortByCost returns the labels in order of cost, in scratch space. Ties keep their order.
// A long list is first sorted as integers, by the leading bits of the cost, which is much faster.
// Insertion sort does the rest.
func (w *worker) sortByCost(labels []label) []label {
	const short, indexBits = 12, 24
	if len(labels) <= 1 {
		return labels
	}
	sorted := w.sorted[:0]
	if len(labels) <= short || len(labels) >= 1<<indexBits {
		sorted = append(sorted, labels...)
	} else {
		w.sortKeys = w.sortKeys[:0]
		for k := range labels {
			key := math.Float64bits(labels[k].cost)
			key ^= uint64(int64(key)>>63) | 1<<63 // now in the order of the numbers
			w.sortKeys = append(w.sortKeys, key>>indexBits<<indexBits|uint64(k))
		}
		slices.Sort(w.sortKeys)
		for _, key := range w.sortKeys {
			sorted = append(sorted, labels[key&(1<<indexBits-1)])
		}
	}
	for i := 1; i < len(sorted); i++ {
		if sorted[i].cost < sorted[i-1].cost {
			moved, k := sorted[i], i
			for ; k > 0 && sorted[k-1].cost > moved.cost; k-- {
				sorted[k] = sorted[k-1]
			}
			sorted[k] = moved
		}
	}
	w.sorted = sorted
	return sorted
}
