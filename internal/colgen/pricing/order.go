package pricing

// Labels are large and their lists mostly short, so a sort orders their indices, and not the labels themselves.

import (
	"math"
	"math/bits"
	"slices"
)

// A sorter is the scratch space of one thread's sorts.
type sorter struct {
	values  []float64
	indices []uint64
	moved   []label
}

// order returns the indices of the sorter's values, by rising value. Ties keep their order.
//
// It sorts integers, which is much faster: the leading bits of a value, and then its index. Insertion sort does the rest.
func (s *sorter) order() []uint64 {
	values := s.values
	indices := slices.Grow(s.indices[:0], len(values))[:len(values)]
	s.indices = indices
	indexMask := uint64(1)<<bits.Len(uint(len(values))) - 1
	for k, value := range values {
		key := math.Float64bits(value)
		key ^= uint64(int64(key)>>63) | 1<<63 // now in the order of the numbers
		indices[k] = key&^indexMask | uint64(k)
	}
	sortKeys(indices)
	for i := range indices {
		index, k := indices[i]&indexMask, i
		for ; k > 0 && values[indices[k-1]] > values[index]; k-- {
			indices[k] = indices[k-1]
		}
		indices[k] = index
	}
	return indices
}

// sortKeys sorts a short list without a branch that is hard to predict.
func sortKeys(keys []uint64) {
	const short = 40
	if len(keys) > short {
		slices.Sort(keys)
		return
	}
	for i, key := range keys {
		for k, other := range keys[:i] {
			keys[k], key = min(key, other), max(key, other)
		}
		keys[i] = key
	}
}

// sortByCost sorts labels in place.
func (s *sorter) sortByCost(labels []label) {
	if inOrder(labels) {
		return
	}
	s.moved, s.values = append(s.moved[:0], labels...), s.values[:0]
	for k := range labels {
		s.values = append(s.values, labels[k].cost)
	}
	for k, index := range s.order() {
		labels[k] = s.moved[index]
	}
}

func inOrder(labels []label) bool {
	for k := 1; k < len(labels); k++ {
		if labels[k].cost < labels[k-1].cost {
			return false
		}
	}
	return true
}

// orderByCost returns the indices of the worker's candidates, the cheapest first.
func (w *worker) orderByCost() []uint64 {
	w.values = w.values[:0]
	for k := range w.candidates {
		w.values = append(w.values, w.candidates[k].cost)
	}
	return w.order()
}
