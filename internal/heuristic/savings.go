package heuristic

// The parallel savings method of Clarke and Wright (1964) starts with a route
// for each client. It takes the pairs u, v by falling saving
// c(0,u) + c(0,v) − c(u,v), and joins their routes if both are ends and the
// load fits.
//
// A pair that cannot be joined now never can be later. So, as in the
// Filter-Kruskal of Osipov, Sanders and Singler (2009), a quicksort works
// through its better half first and drops such pairs from the other half
// before it sorts them. Few pairs are ever sorted.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

const (
	// allPairsLimit is the most route ends of which every pair is listed.
	allPairsLimit = 1024
	// savingsNeighbours is how many partners an end gets beyond that.
	savingsNeighbours = 24
	// savingsPasses caps the passes over the neighbours of the ends that remain.
	savingsPasses = 6
	// sortedRun is the most pairs that are sorted without filtering.
	sortedRun = 64
	// radialBias is the share of a sideways step that radialSavings takes off a saving.
	radialBias = 0.5
)

// Savings returns the routes that the parallel Clarke–Wright method builds for
// the given distinct clients. Beyond about a thousand it only joins near ends.
func Savings(in *cvrp.Instance, clients []int) cvrp.Solution {
	return savings(context.Background(), in, clients)
}

// savings is Savings, but stops joining routes when ctx ends.
func savings(ctx context.Context, in *cvrp.Instance, clients []int) cvrp.Solution {
	return biasedSavings(ctx, in, clients, 0)
}

// radialSavings is a start for the polish on long routes, and nil on others. It is the savings method
// of Paessens (1988), which puts off the pairs that lie side by side as seen from the depot. So fewer
// routes circle the depot, a shape that annealing is slow to change.
func radialSavings(ctx context.Context, in *cvrp.Instance) cvrp.Solution {
	if !hasLongRoutes(in) {
		return nil
	}
	return biasedSavings(ctx, in, in.AllClients(), radialBias)
}

// biasedSavings takes bias times the sideways part of its edge off each saving, which is c(u,v) − |c(0,u) − c(0,v)|.
func biasedSavings(ctx context.Context, in *cvrp.Instance, clients []int, bias float64) cvrp.Solution {
	m := merger{in: in, clients: clients, bias: bias, stops: make([]stop, len(clients))}
	ends := make([]int32, len(clients)) // the clients that are still beside the depot
	for i, v := range clients {
		ends[i] = int32(i)
		m.stops[i] = stop{otherEnd: int32(i), load: in.Demand(v), depotCost: in.Cost(0, v)}
	}
	for pass := 0; pass < savingsPasses && ctx.Err() == nil; pass++ {
		if len(ends) <= allPairsLimit {
			m.joinInOrder(ctx, m.allPairs(ends))
			break
		}
		m.joinInOrder(ctx, m.nearPairs(ctx, ends))
		ends = slices.DeleteFunc(ends, func(u int32) bool { return m.stops[u].degree == 2 })
	}
	return m.routes()
}

// A merger holds routes as undirected paths over positions in clients.
type merger struct {
	in      *cvrp.Instance
	clients []int
	bias    float64
	stops   []stop
}

// A stop is a client on such a path.
type stop struct {
	links     int32 // the XOR of the clients beside it, so that one of them gives the other
	degree    int32 // how many there are
	otherEnd  int32 // only kept at the ends of a route
	load      int64 // likewise
	depotCost float64
}

type pair struct {
	saving float64
	u, v   int32
}

// comparePairs orders by falling saving, and leaves no ties.
func comparePairs(a, b pair) int {
	switch {
	case a.saving > b.saving:
		return -1
	case a.saving < b.saving:
		return 1
	}
	return cmp.Or(int(a.u-b.u), int(a.v-b.v))
}

func (m *merger) allPairs(ends []int32) []pair {
	pairs := make([]pair, 0, len(ends)*(len(ends)-1)/2)
	for i, u := range ends {
		for _, v := range ends[i+1:] {
			pairs = m.appendPair(pairs, u, v)
		}
	}
	return pairs
}

// nearPairs lists each end with its nearest others, and no pair twice.
func (m *merger) nearPairs(ctx context.Context, ends []int32) []pair {
	nodes := make([]int, len(ends))
	for i, u := range ends {
		nodes[i] = m.clients[u]
	}
	lists, _ := spatial.NewTree(m.in, nodes, nil).Neighbours(ctx, savingsNeighbours) // nil if ctx ends
	pairs := make([]pair, 0, len(ends)*savingsNeighbours)
	for i := 0; i < len(lists) && ctx.Err() == nil; i++ {
		for _, j := range lists[i] {
			if int(j) > i || !slices.Contains(lists[j], int32(i)) {
				pairs = m.appendPair(pairs, ends[i], ends[j])
			}
		}
	}
	return pairs
}

// appendPair adds u and v if they can be joined without a loss.
func (m *merger) appendPair(pairs []pair, u, v int32) []pair {
	if !m.joinable(u, v) {
		return pairs
	}
	toU, toV, between := m.stops[u].depotCost, m.stops[v].depotCost, m.in.Cost(m.clients[u], m.clients[v])
	saving := toU + toV - between
	if saving < 0 {
		return pairs
	}
	sideways := between - math.Abs(toU-toV)
	return append(pairs, pair{saving - m.bias*sideways, u, v})
}

func (m *merger) joinable(u, v int32) bool {
	a, b := &m.stops[u], &m.stops[v]
	return a.degree < 2 && b.degree < 2 && a.otherEnd != v && a.load+b.load <= m.in.Capacity()
}

// joinInOrder joins the pairs by falling saving. This is the Filter-Kruskal.
func (m *merger) joinInOrder(ctx context.Context, pairs []pair) {
	for len(pairs) > sortedRun {
		if ctx.Err() != nil {
			return
		}
		better := partitionPairs(pairs)
		m.joinInOrder(ctx, pairs[:better])
		pairs = slices.DeleteFunc(pairs[better:], func(p pair) bool { return !m.joinable(p.u, p.v) })
	}
	slices.SortFunc(pairs, comparePairs)
	for _, p := range pairs {
		if m.joinable(p.u, p.v) {
			m.join(p.u, p.v)
		}
	}
}

// partitionPairs moves the better pairs to the front and counts them. The
// pairs are distinct, so a median of three leaves neither side empty.
func partitionPairs(pairs []pair) int {
	n := len(pairs)
	sample := []pair{pairs[n/4], pairs[n/2], pairs[3*n/4]}
	slices.SortFunc(sample, comparePairs)
	better := 0
	for i, p := range pairs {
		if comparePairs(p, sample[1]) < 0 {
			pairs[i], pairs[better] = pairs[better], p
			better++
		}
	}
	return better
}

func (m *merger) join(u, v int32) {
	a, b := &m.stops[u], &m.stops[v]
	first, last := a.otherEnd, b.otherEnd
	load := a.load + b.load
	a.links ^= v
	b.links ^= u
	a.degree++
	b.degree++
	m.stops[first].otherEnd, m.stops[first].load = last, load
	m.stops[last].otherEnd, m.stops[last].load = first, load
}

func (m *merger) routes() cvrp.Solution {
	routes := cvrp.Solution{}
	for i, end := range m.stops {
		first, last := int32(i), end.otherEnd
		if end.degree == 2 || last < first {
			continue
		}
		route := []int{m.clients[first]}
		for from, at := int32(0), first; at != last; {
			from, at = at, m.stops[at].links^from
			route = append(route, m.clients[at])
		}
		routes = append(routes, route)
	}
	return routes
}
