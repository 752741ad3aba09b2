package branching

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/spatial"
)

const (
	// LeastFraction is how far from an integer a count must be to be fractional.
	LeastFraction = 1e-4
	// mostClusters is how many sets of clients, besides all of them, can be branched on.
	mostClusters = 24
	// Before any evaluation, a cluster or another set counts for so much against an edge, and the number of routes always gets its turn.
	clusterPromise, setPromise, fleetPromise = 1.3, 2, 100
)

// A Candidate is a count to branch on.
type Candidate struct {
	// row is that of the up child.
	row *cuts.Cut
	// fraction is the distance of the count from an integer.
	fraction float64
	score    float64
}

// Candidates returns the counts that are fractional in a support, the most promising first. It leaves
// out those that the branches above have settled already, which an inexact master can still miss. Besides edges and clusters, it tries any more sets.
func (b *Brancher) Candidates(support []cuts.Column, above []*cuts.Cut, more ...*cuts.Cut) (found []Candidate) {
	consider := func(row cuts.Cut, count, promise float64) {
		row.Side = math.Ceil(count)
		fraction := min(row.Side-count, count+1-row.Side)
		settled := slices.ContainsFunc(above, func(old *cuts.Cut) bool {
			sameCount := old.Kind == row.Kind && slices.Equal(old.Members, row.Members)
			inDown, inUp := old.AtMost && old.Side < row.Side, !old.AtMost && old.Side >= row.Side
			return sameCount && (inDown || inUp)
		})
		certifiable := count < float64(2*(b.size-1))
		if fraction > LeastFraction && !settled && certifiable {
			found = append(found, Candidate{&row, fraction, fraction * promise})
		}
	}
	flows := edgeFlows(support)
	for _, e := range slices.SortedFunc(maps.Keys(flows), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		consider(cuts.Cut{Kind: cuts.EdgeBranch, Members: e[:]}, flows[e], 1)
	}
	sets := slices.Concat(b.clusters(), more)
	entries := cuts.LeftSides(b.size, sets, support, false)
	consider(*sets[0], entries[0], fleetPromise)
	for k := 1; k < len(sets); k++ {
		promise := clusterPromise
		if k >= len(b.clusters()) {
			promise = setPromise
		}
		consider(*sets[k], entries[k], promise)
	}
	slices.SortStableFunc(found, byScore)
	return found
}

func edgeFlows(support []cuts.Column) map[[2]int32]float64 {
	flows := map[[2]int32]float64{}
	for _, c := range support {
		u := int32(0)
		for _, v := range c.Route {
			flows[[2]int32{min(u, v), max(u, v)}] += c.X
			u = v
		}
		flows[[2]int32{0, u}] += c.X
	}
	return flows
}

// RouteCount returns the row that counts routes, with no side yet.
func RouteCount(in *cvrp.Instance) cuts.Cut {
	row := cuts.Cut{Kind: cuts.SetBranch}
	for _, v := range in.AllClients() {
		row.Members = append(row.Members, int32(v))
	}
	return row
}

// clusters returns all clients, and the single-linkage clusters that lie farthest from the rest for their own longest edge.
func clusters(in *cvrp.Instance) []*cuts.Cut {
	type cluster struct {
		members        []int32
		longest, apart float64
	}
	edges, _ := spatial.SpanningTree(in, in.AllClients())
	slices.SortStableFunc(edges, func(a, b [2]int) int { return cmp.Compare(in.Cost(a[0], a[1]), in.Cost(b[0], b[1])) })
	of := make([]*cluster, in.Nodes())
	for v := range of {
		of[v] = &cluster{members: []int32{int32(v)}}
	}
	var found []*cluster
	for _, e := range edges {
		joined := &cluster{members: slices.Concat(of[e[0]].members, of[e[1]].members), longest: in.Cost(e[0], e[1])}
		for _, part := range []*cluster{of[e[0]], of[e[1]]} {
			part.apart = joined.longest - part.longest
			if len(part.members) > 1 {
				found = append(found, part)
			}
		}
		for _, v := range joined.members {
			of[v] = joined
		}
	}
	slices.SortStableFunc(found, func(a, b *cluster) int { return cmp.Compare(b.apart, a.apart) })
	sets := []*cuts.Cut{new(RouteCount(in))}
	for _, c := range found[:min(len(found), mostClusters)] {
		sets = append(sets, &cuts.Cut{Kind: cuts.SetBranch, Members: slices.Sorted(slices.Values(c.members))})
	}
	return sets
}
