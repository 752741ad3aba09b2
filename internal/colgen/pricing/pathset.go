package pricing

// How route enumeration stores its paths. Those of the present round are whole, each with its key.
// Of older ones only the parent remains, which is enough to spell out a route or to break a tie.

import "slices"

// A path is an elementary path from the depot.
type path struct {
	state
	trueCost int64
	parent   ref // among the paths of the round before
}

// A history has the parent of every path: by round, last client and index.
type history [][][]ref

// add records the paths of a new round, and returns their number.
func (h *history) add(round []pathSet) (count int64) {
	parents := make([][]ref, len(round))
	for v, set := range round {
		for k := range set.paths {
			parents[v] = append(parents[v], set.paths[k].parent)
		}
		count += int64(len(set.paths))
	}
	*h = append(*h, parents)
	return count
}

// trace writes the clients of a path of the last round to route.
func (h history) trace(route Route, at ref) {
	for round, parents := range slices.Backward(h) {
		route[round] = at.vertex
		at = parents[at.vertex][at.index]
	}
}

// precedes reports whether one path of the last round comes before another by sequence.
// It goes back to where they part, so the last difference that it sees decides.
func (h history) precedes(a, b ref) (precedes bool) {
	for round := len(h) - 1; a != b; round-- {
		if a.vertex != b.vertex {
			precedes = a.vertex < b.vertex
		}
		a, b = h[round][a.vertex][a.index], h[round][b.vertex][b.index]
	}
	return precedes
}

// A pathSet holds paths with different keys.
type pathSet struct {
	keyWords int
	paths    []path
	keys     []uint64
	// table is for offer: a hash table with linear probing, of 1 + the index of a path.
	table []int32
}

// key returns that of a path. As a bitset it holds the path's clients.
func (s *pathSet) key(k int) bitset { return s.keys[k*s.keyWords:][:s.keyWords] }

// reset empties the set, and makes it ready for offer.
func (s *pathSet) reset(keyWords int) {
	const smallestTable = 1024
	*s = pathSet{keyWords, s.paths[:0], s.keys[:0], s.table}
	s.rehash(smallestTable)
}

func (s *pathSet) rehash(size int) {
	s.table = slices.Grow(s.table[:0], size)[:size]
	clear(s.table)
	for k := range s.paths {
		*s.find(s.key(k)) = int32(k + 1)
	}
}

// find returns the entry of the table that has a key, or the empty one where it belongs.
func (s *pathSet) find(key bitset) *int32 {
	var hash uint64
	for _, word := range key {
		hash = (hash ^ word ^ word>>32) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	for at := int(hash >> 20); ; at++ {
		entry := &s.table[at&(len(s.table)-1)]
		if *entry == 0 || slices.Equal(s.key(int(*entry-1)), key) {
			return entry
		}
	}
}

// offer adds a path whose key is its parent's plus step, unless the set has a better one with it.
func (s *pathSet) offer(p path, parentKey, step []uint64, h history) {
	end := len(s.keys)
	for k, word := range parentKey {
		s.keys = append(s.keys, word+step[k])
	}
	entry := s.find(s.keys[end:])
	if *entry == 0 {
		s.paths = append(s.paths, p)
		*entry = int32(len(s.paths))
		if 2*len(s.paths) > len(s.table) {
			s.rehash(4 * len(s.table))
		}
		return
	}
	s.keys = s.keys[:end]
	old := &s.paths[*entry-1]
	if p.trueCost < old.trueCost || p.trueCost == old.trueCost && h.precedes(p.parent, old.parent) {
		*old = p
	}
}
