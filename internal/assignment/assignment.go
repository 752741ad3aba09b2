// Package assignment is a quick lower bound that knows the direction of costs. In a solution each
// client has one arc in and one out, and the depot has as many of each as there are routes. The
// cheapest such set of arcs is an assignment problem, and its duals are the proof.
//
// That ignores how far routes must go from the depot. So each node may also get a potential. A route
// climbs to the highest potential of its clients, which is at least their mean by load. The
// bound counts that mean, and takes the climb off the cost of each arc.
package assignment

import (
	"context"
	"math"
	"slices"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/metric"
	"deltatank/internal/spatial"
)

const (
	// Beyond denseClients, an instance with coordinates gets only the bounds that need no look at each arc.
	denseClients = 3000
	// The dearest arc that is allowed takes costBits on the grid, and none costs more than dearest.
	costBits, dearest = 34, 1 << 40
)

// potentialShares are those of a node's distance from the depot that are tried as its potential.
var potentialShares = []float64{0, 0.8}

// Bound returns the best that it finds before ctx ends.
func Bound(ctx context.Context, in *cvrp.Instance) (best bounds.Bound) {
	if in.Clients() > denseClients && in.Norm() != cvrp.Explicit {
		g := newGrid(in, widestSpan(in))
		return bounds.Higher(g.bound(g.cheapestArcs()), g.bound(g.climbs()))
	}
	g, distances := newGrid(in, dearestArc(in)), metric.FromDepot(in)
	best = g.bound(zeros(in))
	for k := 0; k < len(potentialShares) && ctx.Err() == nil; k++ {
		proof := zeros(in)
		for v, distance := range distances {
			proof.Potentials[v] = g.down(potentialShares[k] * min(distance, cvrp.MaxMagnitude))
		}
		g.assign(ctx, proof)
		best = bounds.Higher(best, g.bound(proof))
	}
	return best
}

func dearestArc(in *cvrp.Instance) (cost float64) {
	for u := range in.Nodes() {
		for v := range in.Nodes() {
			if travel := in.Travel(u, v); travel > cost && travel < cvrp.MaxMagnitude {
				cost = travel
			}
		}
	}
	return cost
}

// widestSpan is about dearestArc, for coordinates.
func widestSpan(in *cvrp.Instance) (cost float64) {
	for v := range in.Nodes() {
		cost = max(cost, 2*in.Cost(0, v))
	}
	return cost
}

// A grid has the costs of an instance in units of 2^−exponent, rounded down.
type grid struct {
	in       *cvrp.Instance
	exponent int
	scale    float64
}

func newGrid(in *cvrp.Instance, cost float64) grid {
	const finest = 900
	_, bits := math.Frexp(cost)
	exponent := min(costBits-bits, finest)
	return grid{in, exponent, math.Ldexp(1, exponent)}
}

func (g grid) down(cost float64) int64 { return int64(min(cost*g.scale, dearest)) }

func (g grid) bound(proof *certificate.Assignment) bounds.Bound {
	return bounds.Assigned(g.in, g.exponent, proof)
}

func zeros(in *cvrp.Instance) *certificate.Assignment {
	n := in.Nodes()
	return &certificate.Assignment{Leave: make([]int64, n), Enter: make([]int64, n), Potentials: make([]int64, n)}
}

// cheapestArcs charges each client its cheapest arc in. Costs between clients must be symmetric.
func (g grid) cheapestArcs() *certificate.Assignment {
	proof := zeros(g.in)
	for i, nearest := range spatial.Neighbours(g.in, g.in.AllClients(), 1) {
		v, u := i+1, int(nearest[0])+1
		proof.Enter[v] = g.down(min(g.in.Travel(0, v), g.in.Travel(u, v)))
	}
	return proof
}

// climbs takes the distances from the depot as potentials. Where they break the triangle inequality, each client makes up for it.
func (g grid) climbs() *certificate.Assignment {
	proof, reach := zeros(g.in), metric.NewReach(g.in.Plain())
	for v := 1; v < g.in.Nodes(); v++ {
		proof.Potentials[v] = g.down(reach.Distances[v])
		proof.Enter[v] = -g.down(reach.Slack) - 3 // and for the rounding of three numbers
	}
	return proof
}

// assign gives a proof the duals of the assignment problem under its potentials.
//
// The depot gets a row and a column for each route that there must be. If there may be more, one
// client can also follow another, or itself, by way of the depot.
func (g grid) assign(ctx context.Context, proof *certificate.Assignment) {
	const barred = 16 * dearest
	n, p := g.in.Clients(), proof.Potentials
	fewest, most := bounds.RouteCounts(g.in)
	arc := func(u, v int) int64 { return g.down(g.in.Travel(u, v)) - max(0, p[v]-p[u]) }
	outs := make([]int64, n+1)
	for v := range outs {
		outs[v] = arc(0, v)
	}
	// Row or column i is client i + 1, or from n on the depot.
	row := func(i int, costs []int64) {
		if i >= n {
			copy(costs, outs[1:])
			fill(costs[n:], barred)
			return
		}
		home := arc(i+1, 0)
		for j := range n {
			costs[j] = arc(i+1, j+1)
		}
		costs[i] = barred
		for j := 0; j < n && fewest < most; j++ {
			costs[j] = min(costs[j], home+outs[j+1])
		}
		fill(costs[n:], home)
	}
	prices := columnDuals(ctx, n+fewest, row)

	// Whatever the prices, these duals fit every arc.
	copy(proof.Enter[1:], prices)
	proof.Leave[0], proof.Enter[0] = barred, barred
	costs := make([]int64, len(prices))
	for v := 1; v <= n; v++ {
		row(v-1, costs)
		for j, price := range prices {
			costs[j] -= price
		}
		proof.Leave[v] = slices.Min(costs)
		proof.Enter[0] = min(proof.Enter[0], arc(v, 0)-proof.Leave[v])
		proof.Leave[0] = min(proof.Leave[0], outs[v]-proof.Enter[v])
	}
}

func fill(costs []int64, cost int64) {
	for k := range costs {
		costs[k] = cost
	}
}
