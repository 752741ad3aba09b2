package pricing

// Labels are large and their lists mostly short, so a sort orders their indices, and not the labels themselves.

import (
	"math"
	"math/bits"
	"slices"
)

// A list of more than shortList values is sorted by counting, unless one class then has more than crowdedClass.
const shortList, crowdedClass = 12, 32

// A sorter is the scratch space of one thread's sorts.
type sorter struct {
	values  []float64
	indices []uint64
	next    []int32 // by class: where its next index goes
	moved   []label
}

// order returns the indices of the sorter's values, by rising value. Ties keep their order.
// It sorts them roughly, and insertion sort does the rest.
func (s *sorter) order() []uint64 {
	values := s.values
	indices := slices.Grow(s.indices[:0], len(values))[:len(values)]
	s.indices = indices
	if len(values) <= shortList || !s.orderByClass() {
		s.orderByLeadingBits()
	}
	for i, index := range indices {
		k := i
		for ; k > 0 && values[indices[k-1]] > values[index]; k-- {
			indices[k] = indices[k-1]
		}
		indices[k] = index
	}
	return indices
}

// orderByClass is a counting sort, into classes of equal width. It reports whether they have spread the values.
func (s *sorter) orderByClass() bool {
	least, most := math.Inf(1), math.Inf(-1)
	for _, value := range s.values {
		least, most = min(least, value), max(most, value)
	}
	classes := 2 * len(s.values)
	scale := float64(classes-1) / (most - least)
	if !(0 < scale && scale < math.Inf(1)) {
		return false
	}
	next := slices.Grow(s.next[:0], classes+1)[:classes+1]
	s.next = next
	clear(next)
	for _, value := range s.values {
		next[int((value-least)*scale)+1]++
	}
	var before, fullest int32
	for class, size := range next {
		before, fullest = before+size, max(fullest, size)
		next[class] = before
	}
	if fullest > crowdedClass {
		return false
	}
	for k, value := range s.values {
		class := int((value - least) * scale)
		s.indices[next[class]] = uint64(k)
		next[class]++
	}
	return true
}

// orderByLeadingBits sorts integers, which is much faster: the leading bits of a value, and then its index.
func (s *sorter) orderByLeadingBits() {
	indexMask := uint64(1)<<bits.Len(uint(len(s.values))) - 1
	for k, value := range s.values {
		key := math.Float64bits(value)
		key ^= uint64(int64(key)>>63) | 1<<63 // now in the order of the numbers
		s.indices[k] = key&^indexMask | uint64(k)
	}
	sortKeys(s.indices)
	for k := range s.indices {
		s.indices[k] &= indexMask
	}
}

// sortKeys sorts a short list without a branch that is hard to predict.
func sortKeys(keys []uint64) {
	if len(keys) > shortList {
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
