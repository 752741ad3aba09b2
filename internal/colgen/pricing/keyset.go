package pricing

import "slices"

// A keyList holds keys of so many words each, by index.
type keyList struct {
	words int
	keys  []uint64
}

func (l *keyList) key(k int) bitset { return l.keys[k*l.words:][:l.words] }

// A keySet is a list of different keys. A key's length is known only at run time,
// and a Go map of strings would allocate for each of millions.
type keySet struct {
	keyList
	count int
	// table is a hash table with linear probing, of 1 + the index of a key.
	table []int32
}

func newKeySet(words int) *keySet {
	s := &keySet{keyList: keyList{words: words}}
	s.clear()
	return s
}

func (s *keySet) clear() {
	const smallestTable = 256
	s.keys, s.count = s.keys[:0], 0
	s.rehash(smallestTable)
}

func (s *keySet) rehash(size int) {
	s.table = slices.Grow(s.table[:0], size)[:size]
	clear(s.table)
	for k := range s.count {
		*s.find(s.key(k)) = int32(k + 1)
	}
}

// find returns the entry of the table that has a key, or the empty one where it belongs.
func (s *keySet) find(key bitset) *int32 {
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

// addSum adds the key that is the sum of two, word by word, and returns its index.
func (s *keySet) addSum(a, b bitset) (index int, isNew bool) {
	end := len(s.keys)
	for k, word := range a {
		s.keys = append(s.keys, word+b[k])
	}
	entry := s.find(s.keys[end:])
	if *entry != 0 {
		s.keys = s.keys[:end]
		return int(*entry - 1), false
	}
	s.count++
	*entry = int32(s.count)
	if 2*s.count > len(s.table) {
		s.rehash(4 * len(s.table))
	}
	return s.count - 1, true
}
