package pricing

// Extension is the inner loop of labelling. Sources are in order of cost, and a cutoff says from
// which cost a new label is dominated or fails its completion bound. So most edges take one
// comparison, and the others end at the first source that is too dear.

import "math"

// An extension brings the sources of one round to one vertex, v. The new labels that pass its
// tests are the worker's candidates.
type extension struct {
	labeller *labeller
	worker   *worker
	v        int
	at       *vertex
	ngSlots  []int8 // by vertex: its position in the ng-set of v
	room     int64  // the most that a label may carry on arrival
	// A label that costs at least cutoff is of no use.
	// Nor is one that costs at least heavyCutoff and carries at least heavyLoad.
	cutoff, heavyCutoff float64
	heavyLoad           int64
}

// extendTo extends the round's sources to v, and keeps the labels that nothing dominates.
func (l *labeller) extendTo(w *worker, v int) {
	at, room := &l.vertices[v], l.net.Capacity-l.net.Loads[v]
	if room < l.bucketStart {
		return
	}
	if at.cutoffBucket != l.bucketStart {
		at.lowerCutoff(w, l.bucketStart)
	}
	e := extension{labeller: l, worker: w, v: v, at: at, room: room, heavyCutoff: math.Inf(1)}
	e.cutoff = min(at.cutoff, l.completionCutoff(w, at, room-l.bucketStart))
	w.candidates = w.candidates[:0]
	if l.net.lean != nil {
		e.scanLean()
	} else {
		e.scanTable()
	}
	if l.pass.beam > 0 && len(w.candidates) > l.pass.beam {
		l.keepPromising(w, at, room)
	}
	if len(w.candidates) > 0 {
		l.acceptNondominated(w, v, e.cutoff)
	}
}

// scanTable extends along each edge into v on which the cheapest source beats the cutoff.
func (e *extension) scanTable() {
	l, n := e.labeller, e.labeller.net.Size
	edges, cheapest := l.edges[e.v*n:][:n], l.cheapest[:n]
	e.ngSlots = l.net.ngSlot[e.v*n:][:n]
	from := l.active
	if l.effort.Sparse {
		from = l.net.sparse[e.v]
	} else if kept := l.net.kept; kept != nil && len(kept[e.v]) < len(from) {
		from = kept[e.v]
	}
	for _, u := range from {
		if edge := edges[u]; cheapest[u]+edge < e.cutoff {
			e.extendFrom(int(u), edge)
		}
	}
	e.worker.work += int64(len(from))
}

// extendFrom extends the sources at u, along an edge with the given reduced cost.
func (e *extension) extendFrom(u int, edge float64) {
	l := e.labeller
	sources, ngSet := l.vertices[u].sources, l.net.NgSets[u]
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
		if source.ng&forbidden != 0 || source.load > e.room {
			continue
		}
		if cost >= e.heavyCutoff && source.load >= e.heavyLoad {
			continue
		}
		ng := carryNg(source.ng, u, ngSet, e.ngSlots) & l.pass.ngMask
		s := state{cost, source.load, ng, source.cuts.andNot(forgotten)}
		dominated, tried := dominatedBy(e.at.nondominated, &s, &e.at.rank1)
		work += 15 + 2*tried
		if dominated {
			continue
		}
		e.worker.candidates = append(e.worker.candidates, label{s, source.parent, source.length})
		if ng == 0 {
			e.lowerCutoffs(&s)
		}
	}
	e.worker.work += int64(work)
}

// lowerCutoffs uses a candidate with no ng bits. It dominates the labels that carry no less, and
// cost more than it would after paying all its open cuts. Heuristic pricing ignores the load.
func (e *extension) lowerCutoffs(s *state) {
	worst := s.cost + e.at.rank1.cost(s.cuts)
	if s.load == e.labeller.bucketStart || e.labeller.pass.beam > 0 {
		e.cutoff = min(e.cutoff, worst)
	} else if worst < e.heavyCutoff {
		e.heavyCutoff, e.heavyLoad = worst, s.load
	}
}
