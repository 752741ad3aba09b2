package pricing

// The halves of route enumeration are elementary paths from the depot that carry at most half the
// capacity to their last client. They grow by one client a round, and only while a label can
// complete them within the gap.
//
// Each half of a best route is the cheapest path with its key and last client, so no other is kept.
// Among equals, a path keeps two sequences: the first from the depot on, for when it starts a route,
// and the first from its last client on, for when it ends one. What it knows of the cuts holds for both.

import (
	"context"
	"math"
	"slices"
	"unsafe"
)

// A path is a half.
type path struct {
	state          // after serving its last client
	arrival  state // and before
	trueCost int64
	// The path before its last client, in each of the two sequences.
	outParent, backParent ref
}

// A pathSet holds the paths to one client, which have different keys.
type pathSet struct {
	keyList
	paths []path
}

// halves are all those of one direction.
type halves struct {
	labels   *GapLabels
	cuts     elementaryCuts
	trueCost func(u, v int32) int64
	counters []Counter
	// A key is keyWords long: a bitset of clients, then from countsAt 16 bits for each count.
	keyWords, countsAt int

	at      []pathSet  // by last client
	newest  []frontier // by last client
	count   int64
	scratch []arrivals // by worker
}

// A frontier is the paths of the last round to one client that may go on, the cheapest first.
type frontier struct {
	paths    []outline
	lightest int64
}

// An outline is what a completion bound needs of a path, with the path's index.
type outline struct {
	cost float64
	resources
	index int32
}

// arrivals are the best paths with each key that reach one client in one round.
type arrivals struct {
	known *keySet
	paths []path
}

// newHalves returns the paths of one client.
func newHalves(g *GapLabels, cost func(u, v int32) int64, counters []Counter) *halves {
	l, n := g.labeller, g.labeller.net.Size
	h := &halves{labels: g, cuts: newElementaryCuts(l, g.duals.Sets), trueCost: cost, counters: counters}
	h.countsAt = bitsetWords(n)
	h.keyWords = h.countsAt + (len(counters)+3)/4
	h.at, h.newest = make([]pathSet, n), make([]frontier, n)
	for range l.team.workers {
		h.scratch = append(h.scratch, arrivals{known: newKeySet(h.keyWords)})
	}
	for v := int32(1); int(v) < n; v++ {
		h.at[v].words = h.keyWords
		first := path{arrival: l.fromDepot(int(v))}
		if !math.IsInf(first.arrival.cost, 1) {
			first.state, first.trueCost = first.arrival, cost(0, v)
			l.serve(int(v), &first.state)
			h.add(v, pathSet{keyList{h.keyWords, h.keyStep(0, v)}, []path{first}})
		}
	}
	return h
}

// clients returns those of a path.
func (h *halves) clients(v, k int) bitset { return h.at[v].key(k)[:h.countsAt] }

func (h *halves) bytesEach() int64 { return 2 * (int64(unsafe.Sizeof(path{})) + int64(8*h.keyWords)) }
func (h *halves) bytes() int64     { return h.count * h.bytesEach() }

// grow finds the paths of two clients, of three, and so on, for as long as afford allows.
func (h *halves) grow(ctx context.Context, afford func(work, bytes float64) error) error {
	team := h.labels.labeller.team
	longer := make([]pathSet, len(h.at))
	for before := h.goingOn(); before > 0 && ctx.Err() == nil; {
		count, work := h.count, team.work
		team.eachClient(func(w *worker, v int) { longer[v] = h.nextPaths(w, int32(v)) })
		for v := 1; v < len(longer); v++ {
			h.add(int32(v), longer[v])
		}

		// The next round will be to this one as the paths that it starts from.
		now := h.goingOn()
		growth := float64(now) / float64(before)
		paths := float64(h.count) + growth*float64(h.count-count)
		if err := afford(growth*max(1, growth)*float64(team.work-work), paths*float64(h.bytesEach())); err != nil {
			return err
		}
		before = now
	}
	return ctx.Err()
}

func (h *halves) goingOn() (count int) {
	for _, f := range h.newest {
		count += len(f.paths)
	}
	return count
}

// add stores the paths of a new round at v.
func (h *halves) add(v int32, round pathSet) {
	at, half := &h.at[v], h.labels.labeller.net.Capacity/2
	f, w := frontier{h.newest[v].paths[:0], half}, &h.labels.labeller.team.workers[0]
	w.values = w.values[:0]
	for k := range round.paths {
		w.values = append(w.values, round.paths[k].cost)
	}
	for _, k := range w.order() {
		if p := &round.paths[k]; p.load <= half {
			f.paths = append(f.paths, outline{p.cost, p.resources, int32(len(at.paths)) + int32(k)})
			f.lightest = min(f.lightest, p.load)
		}
	}
	h.newest[v] = f
	at.paths = append(at.paths, round.paths...)
	at.keys = append(at.keys, round.keys...)
	h.count += int64(len(round.paths))
}

// keyStep returns what the step from u to v adds to a key. It counts both
// ways, so that the counts of two halves add up to twice their route's.
func (h *halves) keyStep(u, v int32) bitset {
	step := make(bitset, h.keyWords)
	step.add(v)
	for k, count := range h.counters {
		step[h.countsAt+k/4] += (count(u, v) + count(v, u)) << (16 * (k % 4))
	}
	return step
}

// nextPaths returns the paths of the next round that end at v: those that a label completes.
func (h *halves) nextPaths(w *worker, v int32) pathSet {
	l, found := h.labels.labeller, &h.scratch[w.id]
	h.extendTo(w, v, found)
	kept := pathSet{keyList: keyList{words: h.keyWords}}
	for k := 0; k < len(found.paths) && !l.team.cancelled.Load(); k++ {
		p, key := &found.paths[k], found.known.key(k)
		// The way back must avoid every client so far, and not only those that a label would.
		for slot, u := range l.net.NgSets[v] {
			p.arrival.ng |= key.bit(u) << slot
		}
		p.state = p.arrival
		h.cuts.serve(p.outParent.vertex, v, &p.state, key)
		w.work += int64(60 + 5*len(l.vertices[v].rank1.members))
		if h.labels.completes(w, int(v), &p.state) {
			kept.paths = append(kept.paths, *p)
			kept.keys = append(kept.keys, key...)
		}
	}
	return kept
}

// extendTo extends the newest paths to v, and leaves the best with each key in found.
func (h *halves) extendTo(w *worker, v int32, found *arrivals) {
	l := h.labels.labeller
	found.known.clear()
	found.paths = found.paths[:0]
	for u := int32(1); int(u) < l.net.Size && !l.team.cancelled.Load(); u++ {
		edge, from := l.other.edges[int(v)*l.net.Size+int(u)], &h.at[u]
		f := &h.newest[u]
		cutoff := h.labels.cutoff(int(v), f.lightest)
		if len(f.paths) == 0 || f.paths[0].cost+edge >= cutoff {
			continue
		}
		trueEdge, step := h.trueCost(u, v), h.keyStep(u, v)
		forgotten, arc := l.forgottenCuts(int(u), int(v)), l.arc(int(u), int(v))
		for _, o := range f.paths {
			if o.cost+edge >= cutoff {
				break
			}
			w.work += 6
			k := o.index
			if !l.mayComplete(int(v), o.cost+edge, o.plus(arc), h.labels.gap) || from.key(int(k)).has(v) {
				continue
			}
			p, parent := &from.paths[k], ref{u, k}
			longer := path{trueCost: min(p.trueCost+trueEdge, dearestRoute), outParent: parent, backParent: parent}
			longer.arrival = state{cost: p.cost + edge, resources: p.plus(arc), cuts: p.cuts.andNot(forgotten)}
			h.offer(found, &longer, from.key(int(k)), step)
			w.work += 40
		}
	}
}

// offer adds a path whose key is its parent's plus step, unless a better one with that key is found.
// Paths come in the order of their parents' clients, so among equals the first has the backParent.
func (h *halves) offer(found *arrivals, p *path, parentKey, step bitset) {
	k, isNew := found.known.addSum(parentKey, step)
	if isNew {
		found.paths = append(found.paths, *p)
		return
	}
	switch old := &found.paths[k]; {
	case p.trueCost < old.trueCost:
		*old = *p
	case p.trueCost == old.trueCost && h.precedes(p.outParent, old.outParent):
		old.arrival, old.outParent = p.arrival, p.outParent
	}
}

func (h *halves) path(at ref) *path { return &h.at[at.vertex].paths[at.index] }

// precedes reports whether one path comes before another of the same length, by sequence from the
// depot on. It goes back to where they part, so the last difference that it sees decides.
func (h *halves) precedes(a, b ref) (precedes bool) {
	for ; a != b; a, b = h.path(a).outParent, h.path(b).outParent {
		if a.vertex != b.vertex {
			precedes = a.vertex < b.vertex
		}
	}
	return precedes
}

// appendOut appends the clients of a path, from the depot on.
func (h *halves) appendOut(route Route, at ref) Route {
	first := len(route)
	for ; at.vertex != 0; at = h.path(at).outParent {
		route = append(route, at.vertex)
	}
	slices.Reverse(route[first:])
	return route
}

// appendBack appends the clients on the way back from the last of a path.
func (h *halves) appendBack(route Route, at ref) Route {
	for at = h.path(at).backParent; at.vertex != 0; at = h.path(at).backParent {
		route = append(route, at.vertex)
	}
	return route
}
