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
	Bits        uint16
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
	cost, other [Keys]int16
	bits        [Keys]uint16
	// least is the least cost in this block and all before it.
	least int16
	_     [Keys - 1]int16
}

var empty = Block{cost: [Keys]int16(slices.Repeat([]int16{math.MaxInt16}, Keys)), least: math.MaxInt16}

// Put stores the key of label k, which must be the next after those that the blocks have.
func Put(blocks []Block, k int, key Key) []Block {
	block, place := uint(k)/Keys, uint(k)%Keys
	if place == 0 {
		blocks = append(blocks, empty)
		blocks[block].least = blocks[max(1, block)-1].least
	}
	b := &blocks[block]
	b.cost[place], b.other[place], b.bits[place] = key.Cost, key.Other, key.Bits
	b.least = min(b.least, key.Cost)
	return blocks
}

// Below goes back from the last block, and returns the first that has keys below the given one,
// with a bit for each. With no bits, it returns the block at which it gave up, or −1.
func Below(blocks []Block, key Key) (block int, places uint32) {
	if vector {
		return belowVector(blocks, key.Cost, key.Other, key.Bits)
	}
	for block = len(blocks) - 1; block >= 0 && blocks[block].least <= key.Cost; block-- {
		b := &blocks[block]
		for j := range Keys {
			if b.bits[j]&^key.Bits == 0 && b.cost[j] <= key.Cost && b.other[j] <= key.Other {
				places |= 1 << j
			}
		}
		if places != 0 {
			break
		}
	}
	return block, places
}
