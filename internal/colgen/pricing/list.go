package pricing

// Listing finds the routes within a survey's gap that repeat no client. Paths
// grow by one client a round, and only while the survey can complete them.
//
// The kind of a path is its set of clients and its count in each split. One route
// of a kind can stand in for another, so of each kind only the first is wanted:
// by true cost, and then by sequence. Each start of that route is the first of its
// kind that ends where it does. The verifier breaks ties the same way.

import (
	"context"
	"math"
	"slices"
)

// A Counter says what a step from u to v adds to the count of a split.
type Counter func(u, v int32) uint64

// Routes is a list of routes with their true costs.
type Routes struct {
	stops []int32
	ends  []int32
	Costs []int64
}

// Len returns the number of routes.
func (r *Routes) Len() int { return len(r.Costs) }

// At returns a route, which the caller must leave unchanged.
func (r *Routes) At(k int32) Route {
	if k == 0 {
		return r.stops[:r.ends[0]:r.ends[0]]
	}
	return r.stops[r.ends[k-1]:r.ends[k]:r.ends[k]]
}

// Add appends a route.
func (r *Routes) Add(route Route, cost int64) {
	r.stops = append(r.stops, route...)
	r.ends, r.Costs = append(r.ends, int32(len(r.stops))), append(r.Costs, cost)
}

// Bytes returns the memory that the routes take.
func (r *Routes) Bytes() int64 { return int64(4*cap(r.stops) + 12*cap(r.Costs)) }

// A start is a path that has served its last vertex.
type start struct {
	state
	length int64 // the true cost
	parent ref
}

// A layer holds the starts of one size that end at one vertex, with their kinds.
type layer struct {
	starts []start
	kinds  []uint64
}

type lister struct {
	*GapLabels
	cost     func(u, v int32) int64
	counters []Counter
	recalls  []recall
	// A kind takes words words: a bit for each vertex, then from countsAt 16 bits for each count.
	words, countsAt int
	layers          []layer
	parents         [][][]ref // by size, vertex and start
	scratch         map[*worker]*sieve
}

// Besides their kinds, the paths of two rounds take startBytes each, and all others parentBytes.
const startBytes, parentBytes = 150, 16

// Enumerate returns, among others, the first route of each kind, if that is within the gap.
// It gives up with ErrMemory if it foresees more than so much work or memory, and returns its work either way.
func (s *GapLabels) Enumerate(ctx context.Context, cost func(u, v int32) int64, counters []Counter, maxWork, memory int64) (*Routes, int64, error) {
	defer s.watch(ctx)()
	n, before := s.net.Size, s.work
	l := &lister{GapLabels: s, cost: cost, counters: counters, recalls: newRecalls(s.duals, n), countsAt: (n + 63) / 64, layers: make([]layer, n), scratch: map[*worker]*sieve{}}
	l.words = l.countsAt + (len(counters)+3)/4
	for i := range s.workers {
		l.scratch[&s.workers[i]] = &sieve{lister: l}
	}
	for v := 1; v < n; v++ {
		if first := s.vertices[v].first; !math.IsInf(first, 1) {
			l.layers[v] = layer{[]start{{state: s.served(v, state{cost: first}), length: cost(0, int32(v))}}, l.delta(0, int32(v))}
		}
	}
	routes, total := new(Routes), int64(0)
	for last, lastWork := 0, int64(0); ctx.Err() == nil; {
		held, parents := 0, make([][]ref, n)
		for v, layer := range l.layers {
			for k := range layer.starts {
				parents[v] = append(parents[v], layer.starts[k].parent)
			}
			held += len(layer.starts)
		}
		// The next rounds will grow about as this one did.
		growth, work := float64(held)/float64(max(n, last)), s.work-before
		next := int64(growth * float64(held))
		if total += int64(held); float64(work)+growth*growth*float64(work-lastWork) > float64(maxWork) ||
			(int64(held)+next)*int64(startBytes+16*l.words)+total*parentBytes+routes.Bytes() > memory {
			return nil, s.work - before, ErrMemory
		} else if held == 0 {
			return routes, s.work - before, nil
		}
		last, lastWork, l.parents = held, work, append(l.parents, parents)
		l.close(routes)
		longer := make([]layer, n)
		s.each(func(w *worker, v int) { longer[v] = l.extend(w, v) })
		l.layers = longer
	}
	return nil, s.work - before, ctx.Err()
}

// delta returns what the step from u to v adds to a kind.
func (l *lister) delta(u, v int32) []uint64 {
	delta := make([]uint64, l.words)
	if v != 0 {
		delta[v/64] = 1 << (v % 64)
	}
	for k, count := range l.counters {
		delta[l.countsAt+k/4] += count(u, v) << (16 * (k % 4))
	}
	return delta
}

// extend returns the starts that arrive at v from the current layers.
func (l *lister) extend(w *worker, v int) layer {
	n, sv := l.net.Size, l.scratch[w]
	sv.reset()
	for u := 1; u < n && !l.cancelled.Load(); u++ {
		edge, from := l.edge[u*n+v], &l.layers[u]
		if len(from.starts) == 0 || math.IsInf(edge, 1) {
			continue
		}
		keep, length, delta := l.kept(u, v), l.cost(int32(u), int32(v)), l.delta(int32(u), int32(v))
		for k := range from.starts {
			if a := &from.starts[k]; l.hopeful(v, a.cost+edge, a.load) && from.kinds[k*l.words+v/64]>>(v%64)&1 == 0 {
				arrived := state{cost: a.cost + edge, load: a.load, odd: a.odd.and(keep)}
				sv.offer(start{arrived, min(a.length+length, dearestRoute), ref{int32(u), int32(k)}}, from.kinds[k*l.words:][:l.words], delta)
				w.work += 40
			}
		}
		w.work += int64(4 * len(from.starts))
	}
	kept := 0
	for k := 0; k < len(sv.starts) && !l.cancelled.Load(); k++ {
		a, kind := sv.starts[k], sv.kinds[k*l.words:][:l.words]
		a.load, a.cost = a.load+l.net.Loads[v], a.cost-l.vertices[v].prize
		l.recalls[v].serve(&a.state, a.parent.vertex, kind)
		// The way home must avoid every client so far, and not only those that a label would remember.
		for slot, u := range l.net.NgSets[v] {
			a.memory |= (kind[u/64] >> (u % 64) & 1) << slot
		}
		if w.work += int64(60 + 5*len(l.recalls[v].ranks)); l.completes(w, v, &a.state) {
			sv.starts[kept] = a
			copy(sv.kinds[kept*l.words:], kind)
			kept++
		}
	}
	return layer{slices.Clone(sv.starts[:kept]), slices.Clone(sv.kinds[:kept*l.words])}
}

// dearestRoute caps true costs, as the verifier does.
const dearestRoute = 1 << 61

// close adds the routes that go home from the current layers.
func (l *lister) close(routes *Routes) {
	sv := l.scratch[&l.workers[0]]
	sv.reset()
	for v, from := range l.layers {
		if len(from.starts) == 0 {
			continue
		}
		length, delta := l.cost(int32(v), 0), l.delta(int32(v), 0)
		for k := range from.starts {
			if a := &from.starts[k]; a.cost+l.vertices[v].first < l.gap {
				sv.offer(start{length: min(a.length+length, dearestRoute), parent: ref{int32(v), int32(k)}}, from.kinds[k*l.words:][:l.words], delta)
				l.work += 100
			}
		}
	}
	route := make(Route, len(l.parents))
	for _, a := range sv.starts {
		for size, at := len(route)-1, a.parent; size >= 0; size-- {
			route[size], at = at.vertex, l.parents[size][at.vertex][at.index]
		}
		routes.Add(route, a.length)
	}
}

// earlier reports whether one start of the current layers comes before another by sequence.
func (l *lister) earlier(a, b ref) (earlier bool) {
	for size := len(l.parents) - 1; a != b; size-- {
		if a.vertex != b.vertex {
			earlier = a.vertex < b.vertex
		}
		a, b = l.parents[size][a.vertex][a.index], l.parents[size][b.vertex][b.index]
	}
	return earlier
}

// A sieve is a layer that keeps the first start of each kind, in a hash table with linear probing.
type sieve struct {
	*lister
	layer
	slots []int32 // 1 + the index of a start
}

func (sv *sieve) reset() {
	const fewestSlots = 1024
	sv.starts, sv.kinds = sv.starts[:0], sv.kinds[:0]
	sv.resize(fewestSlots)
}

func (sv *sieve) resize(slots int) {
	sv.slots = slices.Grow(sv.slots[:0], slots)[:slots]
	clear(sv.slots)
	for k := range sv.starts {
		*sv.find(sv.kinds[k*sv.words:][:sv.words]) = int32(k + 1)
	}
}

func (sv *sieve) find(kind []uint64) *int32 {
	var hash uint64
	for _, word := range kind {
		hash = (hash ^ word ^ word>>32) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	for at := int(hash >> 20); ; at++ {
		slot := &sv.slots[at&(len(sv.slots)-1)]
		if *slot == 0 || slices.Equal(sv.kinds[int(*slot-1)*sv.words:][:sv.words], kind) {
			return slot
		}
	}
}

// offer adds a start whose kind is that of its parent plus delta.
func (sv *sieve) offer(a start, parent, delta []uint64) {
	end := len(sv.kinds)
	for k, word := range parent {
		sv.kinds = append(sv.kinds, word+delta[k])
	}
	slot := sv.find(sv.kinds[end:])
	if *slot == 0 {
		sv.starts = append(sv.starts, a)
		if *slot = int32(len(sv.starts)); 2*len(sv.starts) > len(sv.slots) {
			sv.resize(4 * len(sv.slots))
		}
		return
	}
	sv.kinds = sv.kinds[:end]
	if old := &sv.starts[*slot-1]; a.length < old.length || a.length == old.length && sv.earlier(a.parent, old.parent) {
		*old = a
	}
}
