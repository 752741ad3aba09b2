package heuristic

// The annealer's form of an instance. Costs are in fixed point, as whole ticks, so that sums do not
// drift and comparisons need no branch. A tick is a power of two, about 2^-tickBits of the cost of
// the first routes, which keeps integer costs exact up to that total.

import (
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

const (
	tickBits        = 29
	largestExponent = 1023 // of a float64
	// matrixLimit is the most clients whose costs are stored: 36 MB.
	matrixLimit = 3000
	// neighbourCount is how many neighbours a ruin or an insertion may look through.
	neighbourCount = 64
)

// A problem is an instance, or the part that some routes serve, renumbered so that near clients are
// near in memory. The depot stays 0. Annealers only read it, so they may share it.
type problem struct {
	in         *cvrp.Instance
	clients    int
	nodes      int32         // the clients and the depot
	original   []int         // the instance's number for each node
	local      map[int]int32 // the inverse of original
	scale      float64       // ticks per unit of cost
	demand     []int64
	depotCost  []int32   // from the depot
	neighbours [][]int32 // other clients, nearest first
	matrix     []int32   // nil for many clients
	plane      *plane    // nil unless the costs are Euclidean
	limits     limits
}

// newProblem returns the problem that routes solve. If ctx ends first, it lacks the neighbours:
// it is still valid, but not worth annealing.
func newProblem(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution) *problem {
	tree := spatial.NewTree(in, slices.Concat(routes...), nil)
	original := append([]int{0}, tree.Sort()...)
	neighbours, _ := tree.Neighbours(ctx, neighbourCount)
	nodes := len(original)
	_, exponent := math.Frexp(referenceCost(in, routes))
	scale := math.Ldexp(1, min(tickBits-exponent, largestExponent))
	p := &problem{
		in: in, clients: nodes - 1, nodes: int32(nodes), original: original, scale: scale,
		local:      make(map[int]int32, nodes),
		demand:     make([]int64, nodes),
		depotCost:  make([]int32, nodes),
		neighbours: make([][]int32, nodes),
		plane:      newPlane(in, original, scale),
		limits:     newLimits(in, original, scale),
	}
	copy(p.neighbours[1:], neighbours)
	for v, node := range original {
		p.local[node] = int32(v)
		p.demand[v] = in.Demand(node)
		p.depotCost[v] = p.measure(0, int32(v))
		for i := range p.neighbours[v] {
			p.neighbours[v][i]++ // the tree does not count the depot
		}
	}
	stored := matrixLimit
	if p.plane != nil && !p.limits.general {
		stored = planeMatrixLimit
	}
	if p.clients <= stored {
		p.matrix = p.measureAll()
	}
	return p
}

// cost returns the ticks from u to v. Keep it small enough to be inlined.
func (p *problem) cost(u, v int32) int32 {
	if p.matrix != nil {
		return p.matrix[u*p.nodes+v]
	}
	return p.measure(u, v)
}

// roundTrip returns the ticks of a route that serves v alone.
func (p *problem) roundTrip(v int32) int64 { return int64(p.cost(0, v)) + int64(p.cost(v, 0)) }

// measure computes the ticks from u to v.
func (p *problem) measure(u, v int32) int32 {
	if p.plane != nil {
		return p.plane.cost(u, v)
	}
	return int32(p.ticks(p.in.Travel(p.original[u], p.original[v])) + 0.5)
}

func (p *problem) measureAll() []int32 {
	matrix := make([]int32, p.nodes*p.nodes)
	for u := range p.nodes {
		for v := range u {
			cost := p.measure(u, v)
			matrix[u*p.nodes+v] = cost
			if p.in.Directed() {
				cost = p.measure(v, u)
			}
			matrix[v*p.nodes+u] = cost
		}
	}
	return matrix
}

// ticks converts a cost or a temperature. It caps what is dearer than all the routes together.
func (p *problem) ticks(cost float64) float64 { return min(cost*p.scale, 1<<tickBits) }
