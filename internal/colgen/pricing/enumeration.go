package pricing

// Route enumeration (Baldacci, Christofides and Mingozzi, 2008; Contardo and Martinelli, 2014)
// finds the elementary routes within the gap. It is bidirectional: halves.go grows paths to half
// the capacity, and this file joins two that end at the same client. Many routes share each half,
// so there are far fewer halves than whole paths. Time and memory grow exponentially with the gap,
// so each step first foresees whether the next is affordable.
//
// The key of a route is its set of clients and its count in each branching row. Routes with one key
// can stand in for each other, so only the best is wanted: by true cost, and then by sequence.
// The verifier breaks ties the same way.

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sort"

	"deltatank/internal/colgen/pricing/scan"
)

const (
	// dearestRoute caps true costs, as the verifier does.
	dearestRoute = 1 << 61
	// A sample of one half in joinSample foresees the number of joins.
	joinSample = 16
	// Besides its key, a join takes up to joinBytes, and joinWork from when it is found.
	joinBytes, joinWork = 150, 400
)

// A Counter says what a step from u to v adds to the count of a branching row.
type Counter func(u, v int32) uint64

// An Enumeration says which routes stand in for each other, and what finding them may take.
type Enumeration struct {
	// Cost is the true cost of a step.
	Cost     func(u, v int32) int64
	Counters []Counter
	// The enumeration gives up with ErrWork if it foresees more than MaxWork,
	// and else with ErrMemory if it foresees more than Memory bytes.
	MaxWork, Memory int64
}

// A join is a route: a half from the depot and one back to it, which meet at a client.
type join struct {
	vertex, out, back int32
}

// An enumerator is the state of one enumeration.
type enumerator struct {
	Enumeration
	labels *GapLabels
	team   *team
	// out and back are the same if the costs are symmetric. A join then stands for both directions.
	out, back *halves
	symmetric bool
}

// Enumerate is route enumeration. It returns, among other routes within the gap, the best with
// each key if that is one. It also returns its work, even when it gives up.
func (g *GapLabels) Enumerate(ctx context.Context, what Enumeration) (*Routes, int64, error) {
	e := &enumerator{Enumeration: what, labels: g, team: g.labeller.team, symmetric: g.labeller.other == g.labeller}
	return withTeam(ctx, e.team, func() (*Routes, error) { return e.run(ctx) })
}

func (e *enumerator) run(ctx context.Context) (*Routes, error) {
	if err := e.growHalves(ctx); err != nil {
		return nil, err
	}
	if err := e.foreseeJoins(); err != nil {
		return nil, err
	}
	joins := e.joins(1)
	best := e.bestByKey(joins)
	return e.routes(best), nil
}

func (e *enumerator) growHalves(ctx context.Context) error {
	e.out = newHalves(e.labels, e.Cost, e.Counters)
	e.back = e.out
	err := e.out.grow(ctx, e.afford)
	if err != nil || e.symmetric {
		return err
	}
	e.Memory -= e.out.bytes()
	e.back = newHalves(e.labels.on(e.labels.labeller.other), func(u, v int32) int64 { return e.Cost(v, u) }, e.Counters)
	return e.back.grow(ctx, e.afford)
}

// afford returns the reason not to do some more work, and have so many bytes in all.
func (e *enumerator) afford(work, bytes float64) error {
	switch {
	case float64(e.team.work)+work > float64(e.MaxWork):
		return ErrWork
	case bytes > float64(e.Memory):
		return ErrMemory
	}
	return nil
}

func (e *enumerator) foreseeJoins() error {
	var count int64
	for _, joins := range e.joins(joinSample) {
		count += joinSample * int64(len(joins))
	}
	bytes := e.back.bytes() + count*int64(joinBytes+16*e.out.keyWords)
	return e.afford(float64(count*joinWork), float64(bytes))
}

// joins returns, by client, those that may be within the gap. It tries one in so many halves.
func (e *enumerator) joins(stride int) [][]join {
	joins := make([][]join, len(e.out.at))
	e.team.eachClient(func(w *worker, v int) { joins[v] = e.joinAt(w, v, stride) })
	return joins
}

// joinAt joins the halves at v whose loads differ by no more than v's own. Every route has such a middle.
func (e *enumerator) joinAt(w *worker, v, stride int) (joins []join) {
	l, out, back := e.labels.labeller, &e.out.at[v], &e.back.at[v]
	rank1, demand := &l.vertices[v].rank1, l.net.Loads[v]
	backs := back.byLoad()
	w.keys = w.keys[:0]
	for k := range backs {
		w.keys = scan.Put(w.keys, k, l.partnerKey(backs[k].cost, backs[k].resources, backs[k].ng))
	}
	lighter := func(load int64) int {
		return sort.Search(len(backs), func(k int) bool { return backs[k].load >= load })
	}
	w.work += int64(100 * len(backs))

	for i := v % stride; i < len(out.paths) && !e.team.cancelled.Load(); i += stride {
		a := &out.paths[i]
		least, most := a.arrival.load-demand, a.arrival.load+demand
		if e.symmetric {
			most = a.arrival.load // the heavier half goes first
		}
		left := l.net.most().minus(a.resources)
		left.load = min(left.load, most)
		first, end := lighter(least), lighter(left.load+1)
		slack, firstBlock := e.labels.gap-a.cost, first/scan.Keys
		key := l.partnerKey(slack, left, ^a.ng)
		for blocks := w.keys[firstBlock:max(firstBlock, (end+scan.Keys-1)/scan.Keys)]; ; {
			block, places := scan.Below(blocks, key)
			w.work += int64(10 + 2*(len(blocks)-block))
			if places == 0 {
				break
			}
			for ; places != 0; places &= places - 1 {
				k := (firstBlock+block)*scan.Keys + bits.TrailingZeros32(places)
				b := &backs[k]
				w.work += 12
				if k < first || !b.within(left) || !rank1.costAtMost(rank1.completedBy(a.cuts, b.cuts), slack-b.cost) {
					continue
				}
				mirrored := e.symmetric && b.load == a.arrival.load && int(b.index) > i
				if !mirrored && e.out.clients(v, i).countShared(e.back.clients(v, int(b.index))) == 1 {
					joins = append(joins, join{int32(v), int32(i), b.index})
				}
			}
			blocks = blocks[:block]
		}
	}
	return joins
}

// An indexedState is that of a path on arrival, with the path's index.
type indexedState struct {
	state
	index int32
}

// byLoad returns the arrivals of the paths, the lightest first.
func (s *pathSet) byLoad() []indexedState {
	arrivals := make([]indexedState, len(s.paths))
	for k := range s.paths {
		arrivals[k] = indexedState{s.paths[k].arrival, int32(k)}
	}
	slices.SortFunc(arrivals, func(a, b indexedState) int { return cmp.Compare(a.load, b.load) })
	return arrivals
}

// A costedJoin is one with its true cost.
type costedJoin struct {
	join
	trueCost int64
}

// bestByKey returns the best join with each key.
func (e *enumerator) bestByKey(joins [][]join) (best []costedJoin) {
	known, key := newKeySet(e.out.keyWords), make(bitset, e.out.keyWords)
	var mine, theirs Route
	for v := 1; v < len(joins) && !e.team.cancelled.Load(); v++ {
		out, back := &e.out.at[v], &e.back.at[v]
		for _, j := range joins[v] {
			copy(key, out.key(int(j.out)))
			key.remove(j.vertex)
			c := costedJoin{j, min(out.paths[j.out].trueCost+back.paths[j.back].trueCost, dearestRoute)}
			k, isNew := known.addSum(key, back.key(int(j.back)))
			switch {
			case isNew:
				best = append(best, c)
			case c.trueCost < best[k].trueCost:
				best[k] = c
			case c.trueCost == best[k].trueCost:
				mine, theirs = e.sequence(mine, j), e.sequence(theirs, best[k].join)
				if slices.Compare(mine, theirs) < 0 {
					best[k] = c
				}
			}
		}
		e.team.work += int64(80 * len(joins[v]))
	}
	return best
}

// sequence writes the clients of a join over route. Of two directions it takes the first by sequence.
func (e *enumerator) sequence(route Route, j join) Route {
	out, back := ref{j.vertex, j.out}, ref{j.vertex, j.back}
	route = e.back.appendBack(e.out.appendOut(route[:0], out), back)
	if !e.symmetric {
		return route
	}
	length := len(route)
	route = e.out.appendBack(e.out.appendOut(route, back), out)
	if slices.Compare(route[length:], route[:length]) < 0 {
		copy(route, route[length:])
	}
	return route[:length]
}

// routes spells out the joins that are within the gap.
func (e *enumerator) routes(joins []costedJoin) *Routes {
	clients := len(e.out.at) - 1
	parts := make([]Routes, clients+1)
	e.team.eachClient(func(w *worker, part int) {
		var route Route
		visited := make(bitset, e.out.countsAt)
		for _, j := range joins[(part-1)*len(joins)/clients : part*len(joins)/clients] {
			route = e.back.appendBack(route[:0], ref{j.vertex, j.back})
			copy(visited, e.out.clients(int(j.vertex), int(j.out)))
			w.work += int64(80 * len(route))
			if e.reducedCost(j.join, visited, route) < e.labels.gap {
				route = e.sequence(route, j.join)
				parts[part].Add(route, j.trueCost)
			}
		}
	})
	return concatRoutes(parts)
}

// reducedCost returns that of a join, which a pair of halves can only underestimate: each knows
// its own part of a cut. Visited starts as the clients of the first, and rest follows them.
func (e *enumerator) reducedCost(j join, visited bitset, rest Route) float64 {
	l := e.labels.labeller
	s, u := e.out.at[j.vertex].paths[j.out].state, j.vertex
	for _, v := range rest {
		s.cost += l.edges[int(u)*l.net.Size+int(v)]
		visited.add(v)
		e.out.cuts.serve(u, v, &s, visited)
		u = v
	}
	return s.cost + l.other.vertices[u].depotEdge
}
