package charges

import (
	"cmp"
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

// neighbours is how many nearest clients each has an edge to at first.
const neighbours = 6

// A graph is the clients, numbered by their slots in a k-d tree, and the edges: the few pairs that
// have charges of their own. Its costs are the instance's divided by unit. Its slices are replaced,
// and never changed, so a copy of it stays valid.
type graph struct {
	in    *cvrp.Instance
	tree  *spatial.Tree
	nodes []int // each client's number in the instance
	// unit is about the mean spacing, and upper is the cost of a solution, which caps all costs.
	unit, upper float64
	// radius is a client's cost from the depot, and spacing about the cost of the edges near it.
	radius, spacing []float64
	// byRadius has the clients by rising radius.
	byRadius []int32

	edges []edge
	// Half-edge 2e is the first end of edge e, and 2e+1 the second. halves has them by client.
	first, halves []int32
	maxDegree     int
}

// An edge joins its first end u to its second end v > u.
type edge struct {
	u, v int32
	cost float64
}

// newGraph returns the clients with no edges, and those to start with: nearest neighbours, a
// spanning tree, and the routes. It fails only when ctx ends.
func newGraph(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution) (graph, []edgeState, error) {
	g := graph{in: in, tree: spatial.NewTree(in, in.AllClients(), nil)}
	g.nodes = g.tree.Sort()
	nearest, err := g.tree.Neighbours(ctx, neighbours)
	if err != nil {
		return graph{}, nil, err
	}
	upper := in.SolutionCost(routes)
	g.spacing, g.unit = spacings(g.tree, nearest, upper/float64(len(g.nodes)))
	g.upper = upper / g.unit
	for v, node := range g.nodes {
		g.radius = append(g.radius, min(in.Cost(0, node)/g.unit, g.upper))
		g.byRadius = append(g.byRadius, int32(v))
	}
	slices.SortStableFunc(g.byRadius, func(u, v int32) int { return cmp.Compare(g.radius[u], g.radius[v]) })

	pairs, err := g.tree.SpanningTree(ctx)
	slot := make([]int, in.Nodes())
	for v, near := range nearest {
		slot[g.nodes[v]] = v
		for _, u := range near {
			pairs = append(pairs, [2]int{v, int(u)})
		}
	}
	for _, route := range routes {
		for k := 1; k < len(route); k++ {
			pairs = append(pairs, [2]int{slot[route[k-1]], slot[route[k]]})
		}
	}
	edges := make([]edgeState, len(pairs))
	for i, pair := range pairs {
		edges[i].edge = g.newEdge(int32(pair[0]), int32(pair[1]))
	}
	return g, edges, err
}

// spacings returns the mean cost to a client's neighbours, averaged over it and them, and the unit
// that it is in. perClient is a solution's cost for each client.
func spacings(tree *spatial.Tree, nearest [][]int32, perClient float64) (spacing []float64, unit float64) {
	// These keep forbidden edges and equal points from setting the scale.
	const mostCost, leastUnit, leastSpacing = 8, 0.002, 0.05
	own := make([]float64, len(nearest))
	for v, near := range nearest {
		for _, u := range near {
			own[v] += min(tree.Cost(int32(v), u), mostCost*perClient) / float64(len(near))
		}
		unit += own[v] / float64(len(nearest))
	}
	unit = max(unit, perClient*leastUnit, math.SmallestNonzeroFloat64)
	for v, near := range nearest {
		sum := own[v]
		for _, u := range near {
			sum += own[u]
		}
		spacing = append(spacing, max(sum/float64(1+len(near))/unit, leastSpacing))
	}
	return spacing, unit
}

func (g *graph) newEdge(u, v int32) edge {
	return edge{min(u, v), max(u, v), min(g.tree.Cost(u, v)/g.unit, g.upper)}
}

// setEdges replaces the edges, and sorts their halves by client, by counting.
func (g *graph) setEdges(edges []edge) {
	g.edges = edges
	g.first = make([]int32, len(g.nodes)+1)
	for _, e := range edges {
		g.first[e.u]++
		g.first[e.v]++
	}
	g.maxDegree = int(slices.Max(g.first))
	for v := range g.nodes {
		g.first[v+1] += g.first[v]
	}
	// first[v] is now the end of v's halves, and moves to their start as they are filled in.
	g.halves = make([]int32, 2*len(edges))
	for half := int32(len(g.halves)) - 1; half >= 0; half-- {
		v := g.across(half ^ 1)
		g.first[v]--
		g.halves[g.first[v]] = half
	}
}

// incident returns the half-edges at a client.
func (g *graph) incident(v int32) []int32 { return g.halves[g.first[v]:g.first[v+1]] }

// across returns the client at the other end of a half-edge.
func (g *graph) across(half int32) int32 {
	if half&1 == 0 {
		return g.edges[half>>1].v
	}
	return g.edges[half>>1].u
}

func (g *graph) middleRadius(e edge) float64 { return (g.radius[e.u] + g.radius[e.v]) / 2 }

// appendInner appends the edges between a few clients.
func (g *graph) appendInner(edges, clients []int32) []int32 {
	for _, v := range clients {
		for _, half := range g.incident(v) {
			if half&1 == 0 && slices.Contains(clients, g.across(half)) {
				edges = append(edges, half>>1)
			}
		}
	}
	return edges
}
