package pricing

// A rank cut with divisor d takes d−1 adjacent bits of a label, in one word. A
// path that has added up a weight of w holds the lowest w of them. So a path is
// ahead of another exactly where it has a bit that the other lacks, and a cut of
// halves is a single bit that flips.

import "math/bits"

// Bits is how many bits the rank cuts that remember one client can take.
const Bits = 128

// A parity holds those bits.
type parity struct{ lo, hi uint64 }

func (p parity) and(q parity) parity    { return parity{p.lo & q.lo, p.hi & q.hi} }
func (p parity) or(q parity) parity     { return parity{p.lo | q.lo, p.hi | q.hi} }
func (p parity) xor(q parity) parity    { return parity{p.lo ^ q.lo, p.hi ^ q.hi} }
func (p parity) andNot(q parity) parity { return parity{p.lo &^ q.lo, p.hi &^ q.hi} }
func (p parity) empty() bool            { return p.lo|p.hi == 0 }

// span returns so many bits from the given one up.
func span(bit, count int) parity {
	if bit < 64 {
		return parity{lo: (1<<count - 1) << bit}
	}
	return parity{hi: (1<<count - 1) << (bit - 64)}
}

func (p parity) count() int { return bits.OnesCount64(p.lo) + bits.OnesCount64(p.hi) }

// penalties holds the rank cuts at one vertex.
type penalties struct {
	// upper has all bits but the lowest of each cut, and first that lowest of each cut with more than one.
	upper, first parity
	// half has the cuts of halves to which the vertex belongs, and wide the other cuts to which it does.
	half parity
	wide []wideCut
	// of and width are by bit.
	of    [Bits]float64
	width [Bits]uint8
}

type wideCut struct {
	mask                 parity
	bit, weight, divisor int
}

// sum returns the penalties of the cuts that have a bit in p. The bits of a cut must be adjacent.
func (w *penalties) sum(p parity) (total float64) {
	for lo := p.lo &^ (p.lo << 1 & w.upper.lo); lo != 0; lo &= lo - 1 {
		total += w.of[bits.TrailingZeros64(lo)&63]
	}
	for hi := p.hi &^ (p.hi << 1 & w.upper.hi); hi != 0; hi &= hi - 1 {
		total += w.of[64+bits.TrailingZeros64(hi)&63]
	}
	return total
}

// within reports whether that sum is at most slack.
func (w *penalties) within(p parity, slack float64) bool {
	for lo := p.lo &^ (p.lo << 1 & w.upper.lo); lo != 0; lo &= lo - 1 {
		if slack -= w.of[bits.TrailingZeros64(lo)&63]; slack < 0 {
			return false
		}
	}
	for hi := p.hi &^ (p.hi << 1 & w.upper.hi); hi != 0; hi &= hi - 1 {
		if slack -= w.of[64+bits.TrailingZeros64(hi)&63]; slack < 0 {
			return false
		}
	}
	return true
}

// serve adds the vertex's weights to p, and returns what that costs.
func (w *penalties) serve(p parity) (parity, float64) {
	paid := p.and(w.half)
	p = p.xor(w.half)
	for k := range w.wide {
		cut := &w.wide[k]
		weight := p.and(cut.mask).count() + cut.weight
		if weight >= cut.divisor {
			weight, paid = weight-cut.divisor, paid.or(span(cut.bit, 1))
		}
		p = p.andNot(cut.mask).or(span(cut.bit, weight))
	}
	return p, w.sum(paid)
}

// meeting returns a bit for each cut that is paid when a served path meets an unserved one.
func (w *penalties) meeting(served, other parity) parity {
	both := served.and(other).andNot(w.upper)
	return parity{
		shortOnes(both.lo, w.first.lo, served.lo, other.lo, w.width[:64]),
		shortOnes(both.hi, w.first.hi, served.hi, other.hi, w.width[64:]),
	}
}

// shortOnes takes from both the wide cuts whose weights in a and b fall short of the divisor.
func shortOnes(both, first, a, b uint64, widths []uint8) uint64 {
	for wide := both & first; wide != 0; wide &= wide - 1 {
		bit := bits.TrailingZeros64(wide)
		if mask := (uint64(1)<<widths[bit] - 1) << bit; bits.OnesCount64(a&mask)+bits.OnesCount64(b&mask) <= int(widths[bit]) {
			both &^= 1 << bit
		}
	}
	return both
}

// CutBits keeps track of the bits that rank cuts take at each vertex.
type CutBits []parity

// Take finds free bits for a cut at all the vertices of its memory. It returns the first, or −1 if there is no room.
func (p CutBits) Take(memory []int32, divisor uint8) int {
	var taken parity
	for _, v := range memory {
		taken = taken.or(p[v])
	}
	for bit, width := 0, int(divisor)-1; bit < Bits; bit++ {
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
