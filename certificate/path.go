package certificate

import (
	"math/bits"
	"slices"
)

// maxGain is how far from 0 a path's cost may get, so that nothing overflows.
const maxGain = 32 * largest

// A usage is a load and a length. One that does not count is 0.
type usage struct{ load, length int64 }

func (u usage) fits(most usage) bool { return u.load <= most.load && u.length <= most.length }

// A path from the depot has just arrived at a stop, and has not served it yet.
type path struct {
	cost int64
	usage
	memory uint64 // the stops that it may not visit next, by position in this stop's memory
	held   levels
	stop   int32
	edges  int32 // how many between clients
}

// levels is a set of positions in a stop's levels.
type levels [2]uint64

func (l *levels) has(k int) bool { return l[k>>6&1]>>(k&63)&1 != 0 }

func (l *levels) set(k int, value bool) {
	if l[k>>6&1] &^= 1 << (k & 63); value {
		l[k>>6&1] |= 1 << (k & 63)
	}
}

// each yields the positions.
func (l levels) each(yield func(int) bool) {
	for word := range l {
		for w := l[word]; w != 0; w &= w - 1 {
			if !yield(64*word + bits.TrailingZeros64(w)) {
				return
			}
		}
	}
}

// weight returns how many levels of a cut are held.
func (l *levels) weight(cut *level) (weight int) {
	for weight < cut.divisor-1 && l.has(cut.position+weight) {
		weight++
	}
	return weight
}

// serve takes on the stop's load and service, earns its prize, and pays for each cut whose weights reach the divisor.
func (p *pass) serve(at path) path {
	s := &p.stops[at.stop]
	at.cost -= s.prize
	if p.withLoad {
		at.load += s.load
	}
	if p.withLength {
		at.length += s.service
	}
	for k := 0; p.withCuts && k < len(s.member); k++ {
		cut := &s.member[k]
		weight := at.held.weight(cut) + cut.weight
		if weight >= cut.divisor {
			weight, at.cost = weight-cut.divisor, at.cost+cut.penalty
		}
		for j := range cut.divisor - 1 {
			at.held.set(cut.position+j, j < weight)
		}
	}
	at.cost = min(at.cost, maxGain) // a lower cost can only weaken the bound
	return at
}

// step returns a served path after one more edge, if its memory allows that, and its length may still end below the bar.
func (p *pass) step(from *path, next int) (path, bool) {
	here, there := &p.stops[from.stop], &p.stops[next]
	to := path{stop: int32(next), edges: from.edges + 1, usage: from.usage, cost: from.cost + here.edges[next]}
	if p.withLength {
		to.length += here.lengths[next]
		if p.tooLongToEnd(&to) {
			return to, false
		}
	}
	remembered := there.memory[:min(p.memory, len(there.memory))]
	if k := slices.Index(remembered, int(from.stop)); k >= 0 {
		to.memory = 1 << k
	}
	for m := from.memory; m != 0; m &= m - 1 {
		stop := here.memory[bits.TrailingZeros64(m)]
		if stop == next {
			return to, false
		}
		if k := slices.Index(remembered, stop); k >= 0 {
			to.memory |= 1 << k
		}
	}
	for k := range from.held.each {
		if l := &here.levels[k]; l.cut < len(there.first) && there.first[l.cut] > 0 {
			to.held.set(int(there.first[l.cut])-1+k-l.position, true)
		}
	}
	return to, true
}

// dominates reports whether a, which is no heavier than b, is no longer, remembers no more,
// and costs no more even if it pays for every cut at which it holds more.
func (s *stop) dominates(a, b *path) bool {
	if a.memory&^b.memory != 0 || a.length > b.length {
		return false
	}
	more := levels{a.held[0] &^ b.held[0], a.held[1] &^ b.held[1]}
	// A level that follows another of the same cut is paid for already.
	more = levels{more[0] &^ (more[0] << 1 & s.upper[0]), more[1] &^ ((more[1]<<1 | more[0]>>63) & s.upper[1])}
	cost := a.cost
	for k := range more.each {
		if cost += s.levels[k].penalty; cost > b.cost {
			return false
		}
	}
	return cost <= b.cost
}

// join returns the reduced cost of a served path followed by b backwards, or any number from bar up if it is that high.
func (s *stop) join(served, b *path, bar int64) int64 {
	cost := served.cost + b.cost
	for k := range (levels{served.held[0] & b.held[0] &^ s.upper[0], served.held[1] & b.held[1] &^ s.upper[1]}).each {
		if cut := &s.levels[k]; cut.divisor == 2 || served.held.weight(cut)+b.held.weight(cut) >= cut.divisor {
			if cost += cut.penalty; cost >= bar {
				break
			}
		}
	}
	return cost
}
