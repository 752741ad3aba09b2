package pricing

// The duals of capacity cuts and branching rows are robust: they only change the reduced costs of
// edges and vertices. A set's dual is earned at each member, and given back on each edge inside
// the set, which leaves it once for each entry. That takes O(n² + Σ|S|²) for a search.
// Rank-1 cuts need a state in each label: see rank1.go.

import "slices"

// Duals define the reduced cost of a route: its cost, less a client's dual for each visit, a set's
// for each entry, an edge's for each use, and a rank-1 cut's for each time that it counts.
type Duals struct {
	// Clients has an entry for each vertex.
	Clients []float64
	// The Members of an edge are its two ends.
	Sets, Edges []Set
	Ranks       []Rank
}

// A Set is a capacity cut or a branching row, with its dual. That of a branch can be negative.
type Set struct {
	Members []int32
	Dual    float64
	Branch  bool
}

// A Rank is a limited-memory rank-1 cut with its dual, which is not positive. It counts a route
// each time that the weights of its visits reach the divisor, and starts adding anew whenever
// the route leaves the memory.
type Rank struct {
	Members []int32
	Weights []uint8
	Divisor uint8
	// Memory includes the members.
	Memory []int32
	Dual   float64
	// Bit is the first at which labels keep the cut's state, as CutBits gives it.
	Bit int
}

// setDuals turns duals into what labelling reads, and drops the completion bounds of other duals.
func (l *labeller) setDuals(d *Duals) {
	for v := 1; v < l.net.Size; v++ {
		at := &l.vertices[v]
		at.dual = d.Clients[v]
		at.depotEdge = l.net.keptEdge(0, int32(v))
		if l.side == backward {
			at.depotEdge = l.net.keptEdge(int32(v), 0)
		}
		at.sets = at.sets[:0]
		at.rank1 = vertexCuts{members: at.rank1.members[:0], wide: at.rank1.wide[:0]}
		if !l.effort.Again {
			at.completion.reset()
		}
	}
	l.edges = l.costs
	if l.net.kept != nil || len(d.Sets) > 0 || len(d.Edges) > 0 {
		sets := l.addSetsToVertices(d.Sets)
		l.writeEdges(sets)
		l.addEdgeDuals(d.Edges)
	}
	if len(d.Ranks) > 0 {
		l.addRank1Cuts(d.Ranks)
	}
}

// addSetsToVertices adds each set's dual to its members. It returns the sets as it has used them.
func (l *labeller) addSetsToVertices(sets []Set) []Set {
	sets = slices.Clone(sets)
	for k := range sets {
		if len(sets[k].Members) > l.net.Size/2 {
			sets[k].Members = l.complement(sets[k])
		}
		for _, v := range sets[k].Members {
			at := &l.vertices[v]
			at.dual += sets[k].Dual
			at.sets = append(at.sets, int32(k))
		}
	}
	return sets
}

// complement returns the clients outside a large set, which have fewer edges among them. A route
// enters the set as often as it enters those and the depot together. The depot's part of the dual
// goes on its edges.
func (l *labeller) complement(set Set) (outside []int32) {
	inside := newBitset(l.net.Size, set.Members)
	for v := int32(1); int(v) < l.net.Size; v++ {
		l.vertices[v].depotEdge -= set.Dual / 2
		if !inside.has(v) {
			l.vertices[v].depotEdge += set.Dual
			outside = append(outside, v)
		}
	}
	return outside
}

// writeEdges fills the table of reduced costs: an edge's cost, or infinity if Restrict has
// removed it, plus the duals of the sets that hold both ends.
func (l *labeller) writeEdges(sets []Set) {
	n := l.net.Size
	l.ownEdges = slices.Grow(l.ownEdges[:0], len(l.costs))[:len(l.costs)] // allocates only the first time
	l.edges = l.ownEdges
	l.team.eachClient(func(w *worker, v int) {
		row, costs := l.edges[v*n:][:n], l.costs[v*n:][:n]
		if l.net.kept != nil {
			fillInfinite(row)
			for _, u := range l.net.kept[v] {
				row[u] = costs[u]
			}
		} else {
			copy(row, costs)
		}
		for _, k := range l.vertices[v].sets {
			set := sets[k]
			for _, u := range set.Members {
				row[u] += set.Dual
			}
			w.work += int64(len(set.Members) / 2)
		}
	})
}

func (l *labeller) addEdgeDuals(edges []Set) {
	n := l.net.Size
	for _, edge := range edges {
		u, v := int(slices.Min(edge.Members)), int(slices.Max(edge.Members))
		if u == 0 {
			l.vertices[v].depotEdge -= edge.Dual
		} else {
			l.edges[u*n+v] -= edge.Dual
			l.edges[v*n+u] -= edge.Dual
		}
	}
}
