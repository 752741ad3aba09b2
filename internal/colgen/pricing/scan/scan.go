// Package scan holds the two inner loops of labelling: finding the edges that are worth
// extending along, and finding the labels that may dominate a new one, or complete it. Each takes
// many at a time, by AVX2 where the processor has it. A portable loop gives the same results elsewhere.
package scan

import (
	"math"
	"slices"
)

const (
	// Lanes is how many vertices a step of Edges takes.
	Lanes = 8
	// Keys is how many labels a step of Below takes.
	Keys = 16
)

var vector = hasVector

// Choose lets a test turn the vector instructions off, or on again, while no scan is running.
func Choose(useVector bool) { vector = useVector && hasVector }

// A Hit is a vertex, with a bit for each of Lanes others that it reaches below their cutoffs.
type Hit struct {
	Vertex int32
	Lanes  uint32
}

// Edges fills the empty hits with one for each u in from that has cheapest[u] + table[u*stride+j] < cutoffs[j] for some lane j.
// Hits must have room for all of from, and the table Lanes entries in each of those rows.
func Edges(hits []Hit, from []int32, cheapest, table []float64, stride int, cutoffs *[Lanes]float64) []Hit {
	if vector && len(from) > 0 {
		hits = hits[:len(from)]
		return hits[:edgesVector(&hits[0], &from[0], len(from), &cheapest[0], &table[0], stride, cutoffs)]
	}
	for _, u := range from {
		var lanes uint32
		for j, edge := range (*[Lanes]float64)(table[int(u)*stride:]) {
			if cheapest[u]+edge < cutoffs[j] {
				lanes |= 1 << j
			}
		}
		if lanes != 0 {
			hits = append(hits, Hit{u, lanes})
		}
	}
	return hits
}

// A Key is a label in brief: two quantities and a set. One key is below another
// if both its quantities are no higher, and its Bits are among the other's.
type Key struct {
	Cost, Other int16
	Bits        uint32
}

// Quantity returns x as one of a Key. That keeps the order of numbers, but for ties.
func Quantity(x float64) int16 {
	const most = math.MaxInt16 - 1
	if x >= most {
		return most
	}
	if x <= -most {
		return -most
	}
	return int16(x)
}

// A Block holds the keys of some labels. A place with none has a cost above every Quantity.
type Block struct {
	cost, other       [Keys]int16
	lowBits, highBits [Keys]uint16
	// These are the least of each quantity in this block and all before it.
	leastCost, leastOther int16
	_                     [Keys - 2]int16
}

var empty = Block{cost: [Keys]int16(slices.Repeat([]int16{math.MaxInt16}, Keys))}

// Put stores the key of label k, which must be the next after those that the blocks have.
func Put(blocks []Block, k int, key Key) []Block {
	block, place := uint(k)/Keys, uint(k)%Keys
	if place == 0 {
		blocks = append(blocks, empty)
		blocks[block].leastCost, blocks[block].leastOther = math.MaxInt16, math.MaxInt16
	}
	if place == 0 && block > 0 {
		blocks[block].leastCost, blocks[block].leastOther = blocks[block-1].leastCost, blocks[block-1].leastOther
	}
	b := &blocks[block]
	b.cost[place], b.other[place] = key.Cost, key.Other
	b.lowBits[place], b.highBits[place] = uint16(key.Bits), uint16(key.Bits>>16)
	b.leastCost, b.leastOther = min(b.leastCost, key.Cost), min(b.leastOther, key.Other)
	return blocks
}

// Below goes back from the last block, and returns the first that has keys below the given one,
// with a bit for each. With no bits, it returns the block at which it gave up, or −1.
func Below(blocks []Block, key Key) (block int, places uint32) {
	if vector {
		return belowVector(blocks, key.Cost, key.Other, key.Bits)
	}
	for block = len(blocks) - 1; block >= 0; block-- {
		b := &blocks[block]
		if b.leastCost > key.Cost || b.leastOther > key.Other {
			break
		}
		for j := range Keys {
			bits := uint32(b.lowBits[j]) | uint32(b.highBits[j])<<16
			if bits&^key.Bits == 0 && b.cost[j] <= key.Cost && b.other[j] <= key.Other {
				places |= 1 << j
			}
		}
		if places != 0 {
			break
		}
	}
	return block, places
}

// Sums are a second test for labels with rank-1 cuts. Each is the dual of the open cuts in one group.
// A label must be cheaper than one that it dominates by all that its sums exceed the other's.
type Sums [16]uint8

// Add raises one of the sums, as far as it goes.
func (s *Sums) Add(group int, amount uint8) {
	sum := &s[uint(group)%uint(len(s))]
	*sum = uint8(min(uint(*sum)+uint(amount), math.MaxUint8))
}

// A SumBlock holds the sums of the labels of a Block. Places k and k + Keys/2 share a vector.
type SumBlock [Keys / 2][2]Sums

func (b *SumBlock) at(place uint) *Sums { return &b[place%(Keys/2)][place/(Keys/2)] }

// PutSums is Put for sums.
func PutSums(blocks []SumBlock, k int, sums *Sums) []SumBlock {
	block, place := uint(k)/Keys, uint(k)%Keys
	blocks = slices.Grow(blocks[:block], 1)[:block+1]
	*blocks[block].at(place) = *sums
	return blocks
}

// Dominating is Below for the keys that also pass the test of sums, which has a margin of 1 for the rounding of costs.
func Dominating(blocks []Block, blockSums []SumBlock, key Key, sums *Sums) (block int, places uint32) {
	if vector {
		return dominatingVector(blocks, blockSums[:len(blocks)], sums, key.Cost, key.Other, key.Bits)
	}
	for {
		block, places = Below(blocks, key)
		if places == 0 {
			return block, 0
		}
		for place := range uint(Keys) {
			cost := int(blocks[block].cost[place])
			for group, sum := range blockSums[block].at(place) {
				cost += max(0, int(sum)-int(sums[group]))
			}
			if min(cost, math.MaxInt16) > int(key.Cost)+1 {
				places &^= 1 << place
			}
		}
		if places != 0 {
			return block, places
		}
		blocks = blocks[:block]
	}
}
