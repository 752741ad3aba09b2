package pricing

// Label a dominates b at the same vertex when it has used no more resources, its ng bits are among those of
// b, and it costs no more even after paying each rank-1 cut in which its state is higher
// (Jepsen, Petersen, Spoorendonk and Pisinger, 2008). Whatever completes b then completes a, at
// no greater cost.
//
// Labels stay in the order in which they arrive, each with a short key. Package scan compares
// sixteen keys at a time, and only the few labels that pass get the full test. Heavier labels have
// earned more duals, so it starts from the newest, and ends where all older ones cost too much.
// With rank-1 cuts, a block that passes gets a second test, on the duals of open cuts summed by group.

import (
	"math"
	"math/bits"

	"deltatank/internal/colgen/pricing/scan"
)

// summarize writes the brief of a label at a vertex. A label that dominates another has its key below
// the other's. For it costs no more, also once both have paid all their open cuts, and it is no longer.
func (l *labeller) summarize(at *vertex, c *state, b *brief) {
	cost := scan.Quantity(l.keyScale * c.cost)
	b.key = scan.Key{Cost: cost, Other: cost, Bits: uint32(c.ng | c.ng>>32)}
	b.sums = scan.Sums{}
	if !c.cuts.empty() {
		b.key.Other = scan.Quantity(l.keyScale * (c.cost + at.rank1.sum(c.cuts, &b.sums)))
	}
	if l.pass.lengths {
		b.key.Other = scan.Quantity(math.MaxInt16 * float64(c.length) / float64(l.net.lengths.Limit))
	}
}

// scaleKeys spreads the costs of labels over the quantities of keys. A label costs at most its
// vertex's edge to the depot, and on a route near 0 at least minus that. A poor scale only costs time.
func (net *Network) scaleKeys() {
	var edge, dual float64
	for v := int32(1); int(v) < net.Size; v++ {
		dual = max(dual, math.Abs(net.sides[0].vertices[v].dual))
		edge = max(edge, net.Edge(0, v), net.Edge(v, 0))
	}
	widest := min(edge, dual*float64(net.maxVisits)) // a dearer edge is as good as forbidden
	for _, l := range net.sides {
		l.keyScale = math.MaxInt16 / max(1, 3*(widest+dual))
		for v := range l.vertices {
			l.vertices[v].rank1.scale(l.keyScale)
		}
	}
}

// dominates reports whether a does b.
func (a *state) dominates(b *state, rank1 *vertexCuts) bool {
	if a.cost > b.cost || !a.within(b.resources) || a.ng&^b.ng != 0 {
		return false
	}
	higher := a.cuts.andNot(b.cuts)
	return higher.empty() || rank1.costAtMost(higher, b.cost-a.cost)
}

// dominated reports whether one of the vertex's labels dominates c, whose brief is b.
func (at *vertex) dominated(w *worker, c *state, b *brief) bool {
	for blocks := at.keys; ; {
		var block int
		var places uint32
		if at.withCuts {
			block, places = scan.Dominating(blocks, at.sums, b.key, &b.sums)
		} else {
			block, places = scan.Below(blocks, b.key)
		}
		w.work += int64(10 + 2*(len(blocks)-block))
		if places == 0 {
			return false
		}
		labels := at.labels[block*scan.Keys:]
		for ; places != 0; places &= places - 1 {
			w.work += 10
			if labels[bits.TrailingZeros32(places)].dominates(c, &at.rank1) {
				return true
			}
		}
		blocks = blocks[:block]
	}
}

// setsCutoffs reports whether a label dominates all that carry no less, and cost more than it would after
// paying its open cuts. That takes no ng bits, and no limit on length. Heuristic pricing
// leaves length to the tolls, where it has them.
func (l *labeller) setsCutoffs(s *state) bool {
	return s.ng == 0 && (!l.pass.lengths || l.pass.beam > 0 && !l.net.lengths.Tight)
}

// accept makes a label of a vertex.
func (l *labeller) accept(at *vertex, c *label, b *brief) {
	at.keys = scan.Put(at.keys, len(at.labels), b.key)
	if at.withCuts {
		at.sums = scan.PutSums(at.sums, len(at.labels), &b.sums)
	}
	at.labels = append(at.labels, *c)
	at.reached.lower(&c.state)
	if l.setsCutoffs(&c.state) {
		at.nextCutoff = min(at.nextCutoff, c.cost+at.rank1.cost(c.cuts))
	}
}

// acceptNondominated makes up to so many labels at v. It takes the worker's candidates in the given
// order, if they cost at most cutoff, and no label dominates them.
func (l *labeller) acceptNondominated(w *worker, v int, order []uint64, cutoff float64, most int) {
	at, waiting := &l.vertices[v], l.waiting[v]
	first := len(at.labels)
	var b brief
	for k := 0; k < len(order) && len(at.labels)-first < most; k++ {
		if k%1024 == 1023 && l.team.cancelled.Load() {
			break
		}
		c := &w.candidates[order[k]]
		if c.cost > cutoff {
			continue
		}
		l.summarize(at, &c.state, &b)
		w.work += 25
		if !at.dominated(w, &c.state, &b) {
			l.accept(at, c, &b)
			waiting = min(waiting, c.load+at.uses.load)
		}
	}
	l.waiting[v] = waiting
	w.work += int64(15*len(order) + 25*(len(at.labels)-first))
	w.labels += int64(len(at.labels) - first)
}
