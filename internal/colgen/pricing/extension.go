package pricing

// Extension is the inner loop of labelling. Sources are in order of cost, and a cutoff says from
// which cost a new label is dominated or fails its completion bound. So most edges take one
// comparison, and the others end at the first source that is too dear.

import (
	"math"
	"math/bits"
	"slices"

	"deltatank/internal/colgen/pricing/scan"
)

// An extension brings the sources of one round to one vertex, v. The new labels that pass its
// tests are the worker's candidates.
type extension struct {
	labeller *labeller
	worker   *worker
	v        int
	at       *vertex
	ngSlots  []int8 // by vertex: its position in the ng-set of v
	// A label that costs at least cutoff is of no use.
	// Nor is one that costs at least heavyCutoff and carries at least heavyLoad.
	cutoff, heavyCutoff float64
	heavyLoad           int64
	tolledCutoffs       byToll // in a pass with lengths
}

// extendToBlock extends the round's sources to the block of vertices that starts at first. One scan
// of the table finds, for all of them, the edges on which the cheapest source beats the cutoff.
func (l *labeller) extendToBlock(w *worker, first int) {
	n, cutoffs := l.net.Size, [scan.Lanes]float64{}
	var open uint32
	for j := range cutoffs {
		cutoffs[j] = l.cutoffAt(first + j)
		if !math.IsInf(cutoffs[j], -1) {
			open |= 1 << j
		}
	}
	w.hits = w.hits[:0]
	if open != 0 && l.net.lean == nil && !l.effort.Sparse {
		w.hits = scan.Edges(w.hits, l.active, l.cheapest, l.edges[first:], n, &cutoffs)
		w.work += int64(len(l.active))
		open = 0
		for _, hit := range w.hits {
			open |= hit.Lanes
		}
	}
	for ; open != 0; open &= open - 1 {
		j := bits.TrailingZeros32(open)
		if l.pass.tabular {
			l.extendSmallTo(w, first+j, cutoffs[j])
		} else {
			l.extendTo(w, first+j, cutoffs[j])
		}
	}
}

// cutoffAt returns the cost from which a label of this round is of no use at v, which may be no client.
func (l *labeller) cutoffAt(v int) float64 {
	if v >= l.net.Size {
		return math.Inf(-1)
	}
	at := &l.vertices[v]
	left := at.room.load - l.bucketStart
	if left < 0 {
		return math.Inf(-1)
	}
	if l.newBucket {
		at.cutoff = at.nextCutoff
	}
	return min(at.cutoff, l.completionCutoff(v, left))
}

// extendTo extends the round's sources to v, and keeps the labels that nothing dominates.
func (l *labeller) extendTo(w *worker, v int, cutoff float64) {
	e := extension{labeller: l, worker: w, v: v, at: &l.vertices[v], cutoff: cutoff, heavyCutoff: math.Inf(1)}
	w.candidates = w.candidates[:0]
	if l.pass.lengths {
		e.tolledCutoffs = l.tolledCutoffs(v)
	}
	if l.net.lean != nil {
		e.scanLean()
	} else {
		e.scanTable()
	}
	switch {
	case l.pass.beam > 0 && len(w.candidates) > l.pass.beam:
		l.acceptNondominated(w, v, l.orderByScore(w, v), e.cutoff, l.pass.beam)
	case len(w.candidates) > 0:
		l.acceptNondominated(w, v, w.orderByCost(), e.cutoff, len(w.candidates))
	}
}

// scanTable extends along the edges into v that the scan of its block has found, or those of the sparse search.
func (e *extension) scanTable() {
	l, n := e.labeller, e.labeller.net.Size
	e.ngSlots = l.net.ngSlot[e.v*n:][:n]
	if l.effort.Sparse {
		for _, u := range l.net.sparse[e.v] {
			if edge := l.other.edges[e.v*n+int(u)]; l.cheapest[u]+edge < e.cutoff {
				e.extendFrom(int(u), edge)
			}
		}
		e.worker.work += int64(len(l.net.sparse[e.v]))
	}
	lane := uint32(1) << ((e.v - 1) % scan.Lanes)
	for _, hit := range e.worker.hits {
		if hit.Lanes&lane == 0 {
			continue
		}
		if u := int(hit.Vertex); l.cheapest[u]+l.edges[u*n+e.v] < e.cutoff { // which may have fallen since the scan
			e.extendFrom(u, l.edges[u*n+e.v])
		}
	}
}

// extendFrom extends the sources at u, along an edge with the given reduced cost.
func (e *extension) extendFrom(u int, edge float64) {
	l := e.labeller
	arc := l.arc(u, e.v)
	edge += l.tollOn(u, e.v)
	if l.pass.lengths && e.tollsRuleOut(u, edge, arc.length) {
		e.worker.work += 8
		return
	}
	sources, ngSet := l.sources[u], l.net.NgSets[u]
	forbidden := ngBit(l.net.slot(u, e.v))
	forgotten := l.forgottenCuts(u, e.v)
	work := 10
	for k := range sources {
		source := &sources[k]
		cost := source.cost + edge
		if cost >= e.cutoff {
			break
		}
		work += 3
		used := source.plus(arc)
		if source.ng&forbidden != 0 || !used.within(e.at.room) {
			continue
		}
		if l.pass.lengths { // the cutoff knows only the load
			work += 8
			if !e.tolledCutoffs.allow(&e.at.completion, cost, used.length) || !l.mayComplete(e.v, cost, used, l.gap) {
				continue
			}
			work += 30
		}
		if cost >= e.heavyCutoff && source.load >= e.heavyLoad {
			continue
		}
		// The label is built in its place, as a copy of one just written would wait for those writes.
		c := e.worker.nextCandidate()
		c.cost, c.resources = cost, used
		c.ng = carryNg(source.ng, u, ngSet, e.ngSlots) & l.pass.ngMask
		c.cuts = source.cuts.andNot(forgotten)
		c.parent, c.visits, c.extended = source.parent, source.visits, false
		work += 15
		if l.setsCutoffs(&c.state) {
			e.lowerCutoffs(&c.state)
		}
	}
	e.worker.work += int64(work)
}

// lowerCutoffs uses a candidate that sets cutoffs. Heuristic pricing ignores its load.
func (e *extension) lowerCutoffs(s *state) {
	worst := s.cost + e.at.rank1.cost(s.cuts)
	if s.load == e.labeller.bucketStart || e.labeller.pass.beam > 0 {
		e.cutoff = min(e.cutoff, worst)
	} else if worst < e.heavyCutoff {
		e.heavyCutoff, e.heavyLoad = worst, s.load
	}
}

// nextCandidate adds one, whose every field the caller must set.
func (w *worker) nextCandidate() *label {
	w.candidates = slices.Grow(w.candidates, 1)[:len(w.candidates)+1]
	return &w.candidates[len(w.candidates)-1]
}
