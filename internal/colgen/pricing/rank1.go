package pricing

// Limited-memory rank-1 cuts (Pecin, Pessoa, Poggi and Uchoa, 2017). The state of a cut is the
// weight that a path has added up since it last paid the cut's dual or left its memory. A cut
// with a state above 0 is open.
//
// A cut with divisor d takes d−1 adjacent bits of a label, in one word, and a state of w sets the
// lowest w of them. So one path's state is higher than another's exactly where it has a bit that
// the other lacks, and a cut with divisor 2 is a single bit that flips. Other cuts are wide.
//
// Cuts with disjoint memories share bits, so there can be far more cuts than bits. The cuts that
// share a bit are numbered from 1, and each vertex knows, for each bit, the number of the cut
// that remembers it, or 0. A bit survives an edge if both ends have the same number for it.

import (
	"math"
	"math/bits"
	"slices"

	"deltatank/internal/colgen/pricing/scan"
)

// Bits is how many bits the rank-1 cuts that remember one client can take.
const Bits = 128

// A cutState holds the states of all rank-1 cuts, or a mask of their bits.
type cutState struct{ lo, hi uint64 }

func (p cutState) and(q cutState) cutState    { return cutState{p.lo & q.lo, p.hi & q.hi} }
func (p cutState) or(q cutState) cutState     { return cutState{p.lo | q.lo, p.hi | q.hi} }
func (p cutState) xor(q cutState) cutState    { return cutState{p.lo ^ q.lo, p.hi ^ q.hi} }
func (p cutState) andNot(q cutState) cutState { return cutState{p.lo &^ q.lo, p.hi &^ q.hi} }
func (p cutState) empty() bool                { return p.lo|p.hi == 0 }

func (p cutState) count() int { return bits.OnesCount64(p.lo) + bits.OnesCount64(p.hi) }

// span returns so many bits from the given one up.
func span(bit, count int) cutState {
	if bit < 64 {
		return cutState{lo: (1<<count - 1) << bit}
	}
	return cutState{hi: (1<<count - 1) << (bit - 64)}
}

// vertexCuts describes the rank-1 cuts that remember one vertex.
type vertexCuts struct {
	members []member // the cuts of which the vertex is a member,
	wide    []member // the wide ones among them,
	flips   cutState // and the bits of the others

	upper cutState      // all bits but the lowest of each cut
	costs [Bits]float64 // by bit: minus the dual of its cut
	// amounts are the costs on the scale of keys, rounded down.
	amounts [Bits]uint8
	// ids has the number of each bit's cut, in binary: entry j holds digit j of them all. Cuts that
	// share a bit have disjoint memories, so 16 digits are enough for any network with tables.
	ids [16]cutState
}

// A member is a cut with its bits, and the weight that one vertex has in it.
type member struct {
	cut    *Rank
	mask   cutState
	weight int
}

// addRank1Cuts tells each vertex of the cuts that remember it.
func (l *labeller) addRank1Cuts(cuts []Rank) {
	var sharing [Bits]uint // by bit: how many cuts have it so far
	for _, cut := range cuts {
		width := int(cut.Divisor) - 1
		for bit := cut.Bit; bit < cut.Bit+width; bit++ {
			sharing[bit]++
			for _, v := range cut.Memory {
				l.vertices[v].rank1.addBit(&cut, bit, sharing[bit])
			}
		}
		for k, v := range cut.Members {
			c := &l.vertices[v].rank1
			m := member{&cut, span(cut.Bit, width), int(cut.Weights[k])}
			c.members = append(c.members, m)
			if width == 1 {
				c.flips = c.flips.or(m.mask)
			} else {
				c.wide = append(c.wide, m)
			}
		}
	}
	l.cutIDDigits = bits.Len(slices.Max(sharing[:]))
}

// addBit gives one bit to a cut, which has the number id among those that share it.
func (c *vertexCuts) addBit(cut *Rank, bit int, id uint) {
	c.costs[bit] = -cut.Dual
	if bit > cut.Bit {
		c.upper = c.upper.or(span(bit, 1))
	}
	for ; id != 0; id &= id - 1 {
		digit := bits.TrailingZeros(id)
		c.ids[digit] = c.ids[digit].or(span(bit, 1))
	}
}

// forgottenCuts returns the bits that a path loses between u and v, as it leaves their memories.
func (l *labeller) forgottenCuts(u, v int) (differ cutState) {
	if l.pass.rank1 {
		from, to := &l.vertices[u].rank1.ids, &l.vertices[v].rank1.ids
		for j := range from[:l.cutIDDigits] {
			differ = differ.or(from[j].xor(to[j]))
		}
	}
	return differ
}

// cost returns what it costs to pay once each cut that has a bit in p.
// The bits that one cut has there must be adjacent.
func (c *vertexCuts) cost(p cutState) (total float64) {
	for lo := p.lo &^ (p.lo << 1 & c.upper.lo); lo != 0; lo &= lo - 1 {
		total += c.costs[bits.TrailingZeros64(lo)&63]
	}
	for hi := p.hi &^ (p.hi << 1 & c.upper.hi); hi != 0; hi &= hi - 1 {
		total += c.costs[64+bits.TrailingZeros64(hi)&63]
	}
	return total
}

// scale sets the amounts.
func (c *vertexCuts) scale(keyScale float64) {
	for bit, cost := range c.costs {
		c.amounts[bit] = uint8(min(keyScale*cost, math.MaxUint8))
	}
}

// sum is cost, and also adds the amounts of those cuts to sums.
func (c *vertexCuts) sum(p cutState, sums *scan.Sums) (total float64) {
	for lo := p.lo &^ c.upper.lo; lo != 0; lo &= lo - 1 {
		bit := bits.TrailingZeros64(lo) & 63
		total += c.costs[bit]
		sums.Add(bit, c.amounts[bit])
	}
	for hi := p.hi &^ c.upper.hi; hi != 0; hi &= hi - 1 {
		bit := 64 + bits.TrailingZeros64(hi)&63
		total += c.costs[bit]
		sums.Add(bit, c.amounts[bit])
	}
	return total
}

// costAtMost reports whether cost(p) is at most slack, and stops as soon as it is not.
func (c *vertexCuts) costAtMost(p cutState, slack float64) bool {
	for lo := p.lo &^ (p.lo << 1 & c.upper.lo); lo != 0; lo &= lo - 1 {
		slack -= c.costs[bits.TrailingZeros64(lo)&63]
		if slack < 0 {
			return false
		}
	}
	for hi := p.hi &^ (p.hi << 1 & c.upper.hi); hi != 0; hi &= hi - 1 {
		slack -= c.costs[64+bits.TrailingZeros64(hi)&63]
		if slack < 0 {
			return false
		}
	}
	return true
}

// visit adds the vertex's weights to a state, and returns the cost of the cuts that this completes.
func (c *vertexCuts) visit(state *cutState) float64 {
	completed := state.and(c.flips)
	next := state.xor(c.flips)
	for _, m := range c.wide {
		weight := next.and(m.mask).count() + m.weight
		if weight >= int(m.cut.Divisor) {
			weight -= int(m.cut.Divisor)
			completed = completed.or(span(m.cut.Bit, 1))
		}
		next = next.andNot(m.mask).or(span(m.cut.Bit, weight))
	}
	*state = next
	return c.cost(completed)
}

// completedBy returns a bit for each cut whose states in two paths add up to its divisor.
// The paths meet at the vertex, and only one of them has visited it.
func (c *vertexCuts) completedBy(a, b cutState) cutState {
	return cutState{completedInWord(a.lo, b.lo, c.upper.lo), completedInWord(a.hi, b.hi, c.upper.hi)}
}

func completedInWord(a, b, upper uint64) uint64 {
	open := a & b &^ upper // the lowest bit of each cut that is open in both
	for wide := open & (upper >> 1); wide != 0; wide &= wide - 1 {
		bit := bits.TrailingZeros64(wide)
		width := 1 + bits.TrailingZeros64(^(upper >> bit >> 1))
		mask := (uint64(1)<<width - 1) << bit
		if bits.OnesCount64(a&mask)+bits.OnesCount64(b&mask) <= width {
			open &^= 1 << bit
		}
	}
	return open
}

// CutBits keeps track of the bits that rank-1 cuts take at each vertex.
type CutBits []cutState

// Take finds bits for a cut that are free at all the vertices of its memory.
// It returns the first, or −1 if there is no room.
func (p CutBits) Take(memory []int32, divisor uint8) int {
	var taken cutState
	for _, v := range memory {
		taken = taken.or(p[v])
	}
	width := int(divisor) - 1
	for bit := range Bits {
		if bit%64+width <= 64 && taken.and(span(bit, width)).empty() {
			p.Flip(memory, divisor, bit)
			return bit
		}
	}
	return -1
}

// Flip takes the bits of a cut that has a place, or frees them.
func (p CutBits) Flip(memory []int32, divisor uint8, bit int) {
	for _, v := range memory {
		p[v] = p[v].xor(span(bit, int(divisor)-1))
	}
}
