package pricing

// Reduced-cost fixing (Irnich, Desaulniers, Desrosiers and Hadjar, 2010) removes every edge that
// lies on no ng-route within the gap. An edge uv stays if a label at u, extended to v, is completed
// by a label at v. On one side of an edge a route has gone at most halfway, so only those labels are
// extended, forward and backward. With L labels a vertex that takes O(n²L²) at worst, but the completion bound settles
// most edges at their first label.

import (
	"context"
	"math"
	"slices"
)

// KeptEdges is reduced-cost fixing. It returns, for each vertex, its higher neighbours on routes
// within the gap, in order, and the work that this took.
func (g *GapLabels) KeptEdges(ctx context.Context) (edges [][]int32, work int64, err error) {
	net := g.labeller.net
	return withTeam(ctx, net.team, func() ([][]int32, error) {
		heads := make([][]int32, net.Size)
		for _, l := range net.sides {
			side := g.on(l)
			net.team.eachClient(func(w *worker, u int) { heads[u] = append(heads[u], side.keptFrom(w, u)...) })
		}
		return undirected(heads), nil
	})
}

// undirected turns the heads of the arcs from each vertex into its higher neighbours, in order.
func undirected(heads [][]int32) [][]int32 {
	edges := make([][]int32, len(heads))
	for u := range heads {
		for _, v := range heads[u] {
			low, high := min(int32(u), v), max(int32(u), v)
			edges[low] = append(edges[low], high)
		}
	}
	for u := range edges {
		slices.Sort(edges[u])
		edges[u] = slices.Compact(edges[u])
	}
	return edges
}

// keptFrom returns the depot if a route within the gap starts at u, and the clients to which one
// goes from u in its first half.
func (g *GapLabels) keptFrom(w *worker, u int) (heads []int32) {
	l := g.labeller
	first := l.fromDepot(u)
	l.serve(u, &first)
	if g.completes(w, u, &first) {
		heads = append(heads, 0)
	}
	sources := w.sources[:0]
	half := l.half()
	for _, source := range l.vertices[u].labels {
		l.serve(u, &source.state)
		if source.within(half) {
			sources = append(sources, source)
		}
	}
	w.sources = sources
	w.sortByCost(sources)
	for v := 1; v < l.net.Size; v++ {
		if !math.IsInf(l.edges[u*l.net.Size+v], 1) && g.usesEdge(w, u, v, sources) {
			heads = append(heads, int32(v))
		}
	}
	return heads
}

// usesEdge reports whether one of the sources at u, in order of cost, goes on to v within the gap.
func (g *GapLabels) usesEdge(w *worker, u, v int, sources []label) bool {
	l, n := g.labeller, g.labeller.net.Size
	edge, ngSlots := l.edges[u*n+v], l.net.ngSlot[v*n:][:n]
	forbidden, arc := ngBit(l.net.ngSlot[u*n+v]), l.arc(u, v)
	for k := range sources {
		source := &sources[k]
		cost, used := source.cost+edge, source.plus(arc)
		w.work += 4
		if !l.mayComplete(v, cost, resources{}, g.gap) || k%256 == 255 && l.team.cancelled.Load() {
			break
		}
		if source.ng&forbidden == 0 && l.mayComplete(v, cost, used, g.gap) {
			ng := carryNg(source.ng, u, l.net.NgSets[u], ngSlots)
			s := state{cost, used, ng, source.cuts.andNot(l.forgottenCuts(u, v))}
			l.serve(v, &s)
			w.work += 40
			if g.completes(w, v, &s) {
				return true
			}
		}
	}
	return false
}
