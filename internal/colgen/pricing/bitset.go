package pricing

import "math/bits"

// A bitset is a set of vertices.
type bitset []uint64

// bitsetWords returns the length of a bitset of so many vertices.
func bitsetWords(size int) int { return (size + 63) / 64 }

func newBitset(size int, members []int32) bitset {
	s := make(bitset, bitsetWords(size))
	for _, v := range members {
		s.add(v)
	}
	return s
}

func (s bitset) add(v int32)      { s[uint32(v)/64] |= 1 << (v & 63) }
func (s bitset) remove(v int32)   { s[uint32(v)/64] &^= 1 << (v & 63) }
func (s bitset) has(v int32) bool { return s.bit(v) != 0 }

// bit returns 1 for a member, and else 0.
func (s bitset) bit(v int32) uint64 { return s[uint32(v)/64] >> (v & 63) & 1 }

// countShared returns how many members of s are in t.
func (s bitset) countShared(t bitset) (count int) {
	for k, word := range s {
		count += bits.OnesCount64(word & t[k])
	}
	return count
}
