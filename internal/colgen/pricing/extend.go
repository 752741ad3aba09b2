package pricing

import (
	"math"
	"math/bits"
	"slices"
)

// A pulling is one vertex's part of a round.
type pulling struct {
	*search
	w     *worker
	at    *vertex
	v     int
	slots []int8 // by vertex, its position in the memory of v
	room  int64  // the most that a label may carry on arrival
	// A candidate that costs at least ceiling is dominated. So is one that
	// costs at least best and carries at least bestLoad.
	ceiling, best float64
	bestLoad      int64
}

// pull extends the round's sources to v, and keeps the labels that nothing dominates.
func (s *search) pull(w *worker, v int) {
	p := pulling{search: s, w: w, at: &s.vertices[v], v: v, room: s.net.Capacity - s.net.Loads[v], best: math.Inf(1)}
	if p.room < s.floor {
		return
	}
	p.lowerCeiling()
	w.candidates = w.candidates[:0]
	if s.net.lean != nil {
		p.pullLean()
	} else {
		p.pullTabled()
	}
	if len(w.candidates) > 0 {
		p.accept()
	}
}

// pullTabled makes the candidates of a vertex.
func (p *pulling) pullTabled() {
	n, v, from := p.net.Size, p.v, p.active
	if p.Sparse {
		from = p.net.near[v]
	} else if next := p.net.next; next != nil && len(next[v]) < len(from) {
		from = next[v]
	}
	edges, cheapest := p.edge[v*n:][:n], p.cheapest[:n]
	p.slots = p.net.slot[v*n:][:n]
	for _, u := range from {
		if cheapest[u]+edges[u] < p.ceiling {
			p.extend(int(u), edges[u])
		}
	}
	p.w.work += int64(len(from))
}

// lowerCeiling uses the labels of earlier levels that remember nothing: they dominate all that cost more.
func (p *pulling) lowerCeiling() {
	at := p.at
	if at.level != p.floor {
		at.level = p.floor
		for k := range at.front {
			f := &at.front[k]
			if f.cost > at.ceiling {
				at.front = at.front[:k]
				break
			}
			if f.memory == 0 && f.load <= p.floor {
				at.ceiling = min(at.ceiling, f.cost+at.penalty.sum(f.odd))
			}
		}
		p.w.work += int64(len(at.front))
	}
	p.ceiling = min(at.ceiling, p.hopeless())
}

// extend makes candidates of the sources at u.
func (p *pulling) extend(u int, edge float64) {
	slots, remembered := p.slots, p.net.NgSets[u]
	// A shift by 255, for slot -1, gives 0.
	forbidden, keep := uint64(1)<<uint8(p.net.position(u, p.v)), p.kept(u, p.v)
	sources, work := p.vertices[u].sources, 10
	for k := range sources {
		source := &sources[k]
		c := state{cost: source.cost + edge, load: source.load, odd: source.odd.and(keep)}
		if c.cost >= p.ceiling {
			break
		}
		work += 3
		if source.memory&forbidden != 0 || c.load > p.room || c.cost >= p.best && c.load >= p.bestLoad {
			continue
		}
		c.memory = carried(source.memory, u, remembered, slots) & p.mask
		dominated, tried := p.at.dominated(&c)
		if work += 15 + 2*tried; dominated {
			continue
		}
		p.w.candidates = append(p.w.candidates, label{c, source.parent, source.length})
		if c.memory != 0 {
			continue
		}
		if sure := c.cost + p.at.penalty.sum(c.odd); c.load == p.floor || p.Beam > 0 {
			p.ceiling = min(p.ceiling, sure)
		} else if sure < p.best {
			p.best, p.bestLoad = sure, c.load
		}
	}
	p.w.work += int64(work)
}

// carried returns the memory of a path after it has gone on from u, which has the given
// NgSets, to the vertex with the given slots.
func carried(memory uint64, u int, remembered []int32, slots []int8) uint64 {
	next := uint64(1) << uint8(slots[u])
	for ; memory != 0; memory &= memory - 1 {
		next |= 1 << uint8(slots[remembered[bits.TrailingZeros64(memory)]])
	}
	return next
}

// covers reports whether a carries and remembers no more than b.
func (a *state) covers(b *state) bool {
	return a.memory&^b.memory == 0 && a.load <= b.load
}

// dominated reports whether the front dominates c, and how many labels it tried.
func (at *vertex) dominated(c *state) (bool, int) {
	front := at.front
	for k := range front {
		f := &front[k]
		if f.cost > c.cost {
			return false, k
		}
		if f.covers(c) {
			if odd := f.odd.andNot(c.odd); odd.empty() || at.penalty.within(odd, c.cost-f.cost) {
				return true, k
			}
		}
	}
	return false, len(front)
}

// accept keeps the candidates that no cheaper candidate dominates, and merges them into the front.
func (p *pulling) accept() {
	w, at := p.w, p.at
	if p.Beam > 0 && len(w.candidates) > p.Beam {
		p.narrow()
	}
	w.accepted = w.byCost(w.accepted[:0], w.candidates)
	old, kept := len(at.labels), w.accepted[:0]
	work, waiting := 40*len(w.candidates), p.waiting[p.v]
next:
	for i := range w.accepted {
		c := &w.accepted[i]
		if c.cost > p.ceiling || i%1024 == 1023 && p.cancelled.Load() {
			break
		}
		for k := range kept {
			if f := &kept[k].state; f.covers(&c.state) {
				if odd := f.odd.andNot(c.odd); odd.empty() || at.penalty.within(odd, c.cost-f.cost) {
					work += 2 * k
					continue next
				}
			}
		}
		work += 2 * len(kept)
		kept = append(kept, *c)
		waiting = min(waiting, c.load+p.net.Loads[p.v])
	}
	p.waiting[p.v] = waiting
	at.labels = append(at.labels, kept...)

	i := len(at.front) - 1
	at.front = slices.Grow(at.front, len(kept))[:len(at.front)+len(kept)]
	for k := len(kept) - 1; k >= 0; k-- {
		for ; i >= 0 && at.front[i].cost > kept[k].cost; i-- {
			at.front[i+k+1] = at.front[i]
		}
		at.front[i+k+1] = kept[k].state
	}
	w.work += int64(work + len(at.front))
	w.labels += int64(len(at.labels) - old)
}

// What counts against a label in a beam: a share of the penalties that it is
// about to pay, and a share of the vertex's prize for each client that it remembers.
const oddShare, memoryShare = 0.7, 0.02

// narrow keeps the most promising candidates. The cheapest are often those that
// have used up their neighbours or are about to pay penalties, so both count against them.
func (p *pulling) narrow() {
	w, at := p.w, p.at
	w.scored = w.scored[:0]
	for k, c := range w.candidates {
		c.cost += oddShare*at.penalty.sum(c.odd) + memoryShare*math.Abs(at.prize)*float64(bits.OnesCount64(c.memory))
		if rest := at.completion; len(rest) > 0 {
			c.cost += rest[p.step(p.room-c.load)]
		}
		c.parent.index = int32(k)
		w.scored = append(w.scored, c)
	}
	w.accepted = w.byCost(w.accepted[:0], w.scored)
	kept := w.scored[:0]
	for _, best := range w.accepted {
		c := &w.candidates[best.parent.index]
		if !slices.ContainsFunc(kept, func(f label) bool {
			return f.cost <= c.cost && f.covers(&c.state) && at.penalty.within(f.odd.andNot(c.odd), c.cost-f.cost)
		}) {
			if kept = append(kept, *c); len(kept) == p.Beam {
				break
			}
		}
	}
	w.work += int64(60 * len(w.candidates))
	w.candidates = append(w.candidates[:0], kept...)
}

// byCost appends the labels to sorted in order of cost. Long lists are first
// sorted as integers, by the leading bits of the cost, which is much faster.
func (w *worker) byCost(sorted, labels []label) []label {
	const short, indexBits = 12, 24
	if len(labels) <= short || len(labels) >= 1<<indexBits {
		sorted = append(sorted, labels...)
	} else {
		w.keys = w.keys[:0]
		for k := range labels {
			b := math.Float64bits(labels[k].cost)
			b ^= uint64(int64(b)>>63) | 1<<63 // now in the order of the numbers
			w.keys = append(w.keys, b>>indexBits<<indexBits|uint64(k))
		}
		slices.Sort(w.keys)
		for _, key := range w.keys {
			sorted = append(sorted, labels[key&(1<<indexBits-1)])
		}
	}
	for i := 1; i < len(sorted); i++ {
		if sorted[i].cost < sorted[i-1].cost {
			l, k := sorted[i], i
			for ; k > 0 && sorted[k-1].cost > l.cost; k-- {
				sorted[k] = sorted[k-1]
			}
			sorted[k] = l
		}
	}
	return sorted
}
