package pricing

// Duals with a bound L show that a solution cheaper than U uses only routes with
// a reduced cost below the gap U − L. A survey is an exact search that keeps every
// label on such a route. Its labels at a vertex then tell whether any path that
// arrives there can be completed within the gap, and so which edges still matter.

import (
	"context"
	"math"
	"slices"
)

// shelves is the number of classes of load by which a survey keeps its labels.
const shelves = 32

// A GapLabels lasts until the network's next search.
type GapLabels struct {
	*search
	duals *Duals
	gap   float64
	// ways holds the labels of each vertex by class of load, in order of cost.
	ways [][shelves][]state
}

// LabelWithinGap searches the routes with a reduced cost below gap. It returns its work, also after an error.
func (net *Network) LabelWithinGap(ctx context.Context, d *Duals, effort Effort, gap float64) (*GapLabels, int64, error) {
	s := &net.search
	defer s.watch(ctx)()
	if err := s.explore(ctx, d, effort, gap); err != nil {
		return nil, s.work, err
	}
	if s.ranAway {
		return nil, s.work, ErrCycle
	}
	survey := &GapLabels{s, d, gap, make([][shelves][]state, net.Size)}
	s.each(func(w *worker, v int) {
		w.accepted = w.byCost(w.accepted[:0], s.vertices[v].labels)
		for k := range w.accepted {
			shelf := &survey.ways[v][survey.shelf(w.accepted[k].load)]
			*shelf = append(*shelf, w.accepted[k].state)
		}
		w.work += int64(60 * len(w.accepted))
	})
	return survey, s.work, ctx.Err()
}

// Within returns the survey of a part of the gap.
func (s *GapLabels) Within(part float64) *GapLabels {
	narrow := *s
	narrow.gap *= part
	return &narrow
}

func (s *GapLabels) shelf(load int64) int { return int(load / (s.net.Capacity/shelves + 1)) }

// hopeful is a quick test that a path which arrives at v with this cost and load may end within the gap.
func (s *GapLabels) hopeful(v int, cost float64, load int64) bool {
	at, room := &s.vertices[v], s.net.Capacity-s.net.Loads[v]-load
	return room >= 0 && cost-at.prize+at.completion[s.step(room)] < s.gap
}

// completes reports whether a path that has served v is the start of a route within the gap.
func (s *GapLabels) completes(w *worker, v int, c *state) bool {
	room, slack, penalty := s.net.Capacity-c.load, s.gap-c.cost, &s.vertices[v].penalty
	for class := s.shelf(room); class >= 0; class-- {
		shelf := s.ways[v][class]
		for k := 0; k < len(shelf) && shelf[k].cost < slack; k++ {
			if b := &shelf[k]; b.memory&c.memory == 0 && b.load <= room {
				if w.work += 10; penalty.within(penalty.meeting(c.odd, b.odd), slack-b.cost) {
					return true
				}
			}
			w.work += 2
		}
	}
	return false
}

// served returns a state after it has served v.
func (s *search) served(v int, c state) state {
	at := &s.vertices[v]
	c.load, c.cost = c.load+s.net.Loads[v], c.cost-at.prize
	if s.hasRanks {
		var paid float64
		c.odd, paid = at.penalty.serve(c.odd)
		c.cost += paid
	}
	return c
}

// kept returns the bits that survive the edge from u to v.
func (s *search) kept(u, v int) parity {
	if !s.hasRanks {
		return parity{}
	}
	return s.keep[v*s.net.Size+u]
}

// KeptEdges returns, for each vertex, its higher neighbours on routes within the gap, and the work that this took.
func (s *GapLabels) KeptEdges(ctx context.Context) (edges [][]int32, work int64, err error) {
	defer s.watch(ctx)()
	n, before := s.net.Size, s.work
	used := make([][]int32, n)
	s.each(func(w *worker, u int) {
		if first := s.served(u, state{cost: s.vertices[u].first}); s.completes(w, u, &first) {
			used[u] = append(used[u], 0)
		}
		// One side of an edge carries at most half the capacity.
		w.candidates = w.candidates[:0]
		for _, l := range s.vertices[u].labels {
			if l.state = s.served(u, l.state); l.load <= s.net.Capacity/2 {
				w.candidates = append(w.candidates, l)
			}
		}
		w.accepted = w.byCost(w.accepted[:0], w.candidates)
		for v := 1; v < n; v++ {
			if !math.IsInf(s.edge[u*n+v], 1) && s.leads(w, u, v, w.accepted) {
				used[u] = append(used[u], int32(v))
			}
		}
	})
	edges = make([][]int32, n)
	for u, neighbours := range used {
		for _, v := range neighbours {
			edges[min(u, int(v))] = append(edges[min(u, int(v))], max(int32(u), v))
		}
	}
	for u := range edges {
		slices.Sort(edges[u])
		edges[u] = slices.Compact(edges[u])
	}
	return edges, s.work - before, ctx.Err()
}

// leads reports whether one of the served labels at u goes on to v within the gap.
func (s *GapLabels) leads(w *worker, u, v int, sources []label) bool {
	n, net := s.net.Size, s.net
	edge, keep := s.edge[u*n+v], s.kept(u, v)
	slots, forbidden := net.slot[v*n:][:n], uint64(1)<<uint8(net.slot[u*n+v])
	for k := range sources {
		source := &sources[k]
		if w.work += 4; !s.hopeful(v, source.cost+edge, 0) || k%256 == 255 && s.cancelled.Load() {
			break
		}
		if source.memory&forbidden != 0 || !s.hopeful(v, source.cost+edge, source.load) {
			continue
		}
		c := s.served(v, state{source.cost + edge, source.load, carried(source.memory, u, net.NgSets[u], slots), source.odd.and(keep)})
		if w.work += 40; s.completes(w, v, &c) {
			return true
		}
	}
	return false
}
