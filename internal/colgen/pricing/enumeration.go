package pricing

// Route enumeration (Baldacci, Christofides and Mingozzi, 2008; Contardo and Martinelli, 2014)
// finds the elementary routes within the gap. Paths grow by one client a round, and only while a
// label can complete them. Time and memory go with the number of paths, which grows exponentially
// with the gap, so each round first foresees whether the next ones are affordable.
//
// The key of a path is its set of clients and its count in each branching row. Routes with one key
// can stand in for each other, so only the best is wanted: by true cost, and then by sequence.
// Each prefix of that route is the best path with its key and last client, so no other path is
// kept. The verifier breaks ties the same way.

import (
	"context"
	"math"
	"slices"
)

// Besides their keys, the paths of two rounds take pathBytes each, and older ones parentBytes.
const pathBytes, parentBytes = 150, 16

// dearestRoute caps true costs, as the verifier does.
const dearestRoute = 1 << 61

// A Counter says what a step from u to v adds to the count of a branching row.
type Counter func(u, v int32) uint64

// An enumerator is the state of one enumeration.
type enumerator struct {
	labels       *GapLabels
	trueCost     func(u, v int32) int64
	counters     []Counter
	capacityCuts [][]capacityCut // by vertex
	// A key is keyWords long: a bitset of clients, then from countsAt 16 bits for each count.
	keyWords, countsAt int

	paths   []pathSet // by last client: the paths of this round
	history history
	scratch []pathSet // by worker
}

// Enumerate is route enumeration. It returns, among others, the best route with each key, if that
// is within the gap. It gives up with ErrWork if it foresees more than maxWork, and else with
// ErrMemory if it foresees more than so many bytes. It returns its work either way.
func (g *GapLabels) Enumerate(ctx context.Context, cost func(u, v int32) int64, counters []Counter,
	maxWork, memory int64) (*Routes, int64, error) {
	return withTeam(ctx, g.labeller.team, func() (*Routes, error) {
		return newEnumerator(g, cost, counters).run(ctx, maxWork, memory)
	})
}

// newEnumerator returns an enumerator with the paths of one client.
func newEnumerator(g *GapLabels, cost func(u, v int32) int64, counters []Counter) *enumerator {
	l, n := g.labeller, g.labeller.net.Size
	e := &enumerator{labels: g, trueCost: cost, counters: counters, countsAt: bitsetWords(n)}
	e.keyWords = e.countsAt + (len(counters)+3)/4
	e.capacityCuts = capacityCutsByVertex(g.duals.Sets, n)
	e.scratch = make([]pathSet, len(l.team.workers))
	e.paths = make([]pathSet, n)
	for v := 1; v < n; v++ {
		first := path{state: state{cost: l.vertices[v].depotEdge}}
		if !math.IsInf(first.cost, 1) {
			first.trueCost = cost(0, int32(v))
			l.serve(v, &first.state)
			e.paths[v] = pathSet{e.keyWords, []path{first}, e.keyStep(0, int32(v)), nil}
		}
	}
	return e
}

// run finds the routes of one client, of two, and so on.
func (e *enumerator) run(ctx context.Context, maxWork, memory int64) (*Routes, error) {
	team, routes := e.labels.labeller.team, new(Routes)
	var lastCount, lastWork, total int64
	for ctx.Err() == nil {
		count := e.history.add(e.paths)
		total += count

		// The next rounds will grow about as this one did.
		growth := float64(count) / float64(max(int64(len(e.paths)), lastCount))
		work := float64(team.work) + growth*growth*float64(team.work-lastWork)
		held := count + int64(growth*float64(count))
		bytes := held*int64(pathBytes+16*e.keyWords) + total*parentBytes + routes.Bytes()
		switch {
		case work > float64(maxWork):
			return nil, ErrWork
		case bytes > memory:
			return nil, ErrMemory
		case count == 0:
			return routes, nil
		}
		lastCount, lastWork = count, team.work

		e.closeRoutes(routes)
		longer := make([]pathSet, len(e.paths))
		team.eachClient(func(w *worker, v int) { longer[v] = e.nextPaths(w, v) })
		e.paths = longer
	}
	return nil, ctx.Err()
}

// keyStep returns what the step from u to v adds to a key.
func (e *enumerator) keyStep(u, v int32) []uint64 {
	step := make([]uint64, e.keyWords)
	if v != 0 {
		bitset(step).add(v)
	}
	for k, count := range e.counters {
		step[e.countsAt+k/4] += count(u, v) << (16 * (k % 4))
	}
	return step
}

// closeRoutes adds the routes that go back to the depot from the paths of this round.
func (e *enumerator) closeRoutes(routes *Routes) {
	closed := &e.scratch[0]
	_, offered := e.extendTo(0, closed)
	e.labels.labeller.team.work += 100 * offered
	route := make(Route, len(e.history))
	for _, p := range closed.paths {
		e.history.trace(route, p.parent)
		routes.Add(route, p.trueCost)
	}
}

// extendTo extends the paths of this round to v, and leaves in arrivals the best with each key.
// It returns how many paths it tried, and how many of them passed the completion bound.
func (e *enumerator) extendTo(v int, arrivals *pathSet) (tried, offered int64) {
	l := e.labels.labeller
	arrivals.reset(e.keyWords)
	for u := 1; u < l.net.Size && !l.team.cancelled.Load(); u++ {
		edge, from := l.edges[u*l.net.Size+v], &e.paths[u]
		if v == 0 {
			edge = l.vertices[u].depotEdge
		}
		if len(from.paths) == 0 || math.IsInf(edge, 1) {
			continue
		}
		trueEdge, step := e.trueCost(int32(u), int32(v)), e.keyStep(int32(u), int32(v))
		forgotten := l.forgottenCuts(u, v)
		for k := range from.paths {
			p := &from.paths[k]
			if e.labels.mayComplete(v, p.cost+edge, p.load) && !from.key(k).has(int32(v)) {
				s := state{cost: p.cost + edge, load: p.load, cuts: p.cuts.andNot(forgotten)}
				longer := path{s, min(p.trueCost+trueEdge, dearestRoute), ref{int32(u), int32(k)}}
				arrivals.offer(longer, from.key(k), step, e.history)
				offered++
			}
		}
		tried += int64(len(from.paths))
	}
	return tried, offered
}

// nextPaths returns the paths of the next round that end at v: those that a label completes.
func (e *enumerator) nextPaths(w *worker, v int) pathSet {
	l, arrivals := e.labels.labeller, &e.scratch[w.id]
	tried, offered := e.extendTo(v, arrivals)
	w.work += 4*tried + 40*offered
	paths, keys := arrivals.paths[:0], arrivals.keys[:0] // filtered in place
	for k := 0; k < len(arrivals.paths) && !l.team.cancelled.Load(); k++ {
		p, key := arrivals.paths[k], arrivals.key(k)
		e.serve(v, &p, key)
		w.work += int64(60 + 5*len(l.vertices[v].rank1.members))
		if e.labels.completes(w, v, &p.state) {
			paths = append(paths, p)
			keys = append(keys, key...)
		}
	}
	return pathSet{e.keyWords, slices.Clone(paths), slices.Clone(keys), nil}
}
