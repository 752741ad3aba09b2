package charges

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

// An envelope bounds the defaults in a cell of the k-d tree from above, level by level, so that a
// search can prune the cell. It includes each client's cutSum.
type envelope struct {
	// flat is the largest default, to compare with the least cost to the cell.
	flat []int64
	// On the lowest levels, defaults grow with the way from the depot as fast as costs do, so flat is
	// too high by the size of the cell. tilted is the largest default less outward·u. It is compared
	// with −outward·v, since a Euclidean cost from v to u is at least outward·u − outward·v.
	tilted []int64
	// outward points from the depot to the cell, and is no longer than 1.
	outward r3.Vec
	// outerRadius is the largest radius of its clients.
	outerRadius float64
}

func newEnvelope(p *proof, cell spatial.Cell, points []r3.Vec) envelope {
	lowest := slices.Repeat([]int64{-4 * largest}, len(p.levels.loads))
	middle := points[(cell.First+cell.End)/2]
	e := envelope{flat: lowest, tilted: slices.Clone(lowest)}
	e.outward = r3.Scale(1/max(1, r3.Norm(middle)), middle)
	e.outerRadius = slices.Max(p.graph.radius[cell.First:cell.End])
	// A cost can fall short of a distance by the few roundings here, and by the instance's own.
	rounding := int64(8)
	if p.graph.in.Integral() {
		rounding += p.floor(1)
	}
	for u := cell.First; u < cell.End; u++ {
		along := int64(r3.Dot(e.outward, points[u])) - rounding
		for k, charge := range p.defaults.row(u) {
			e.flat[k] = max(e.flat[k], charge+p.cutSum[u])
			e.tilted[k] = max(e.tilted[k], charge+p.cutSum[u]-along)
		}
	}
	return e
}

// euclideanPoints places the clients, in the proof's unit and with the depot at 0, so that no two
// are farther apart than their cost, up to rounding. If costs are not Euclidean, all are at 0.
func euclideanPoints(p *proof) []r3.Vec {
	in, points := p.graph.in, make([]r3.Vec, len(p.cheapest))
	// With a huge exponent, the instance's costs have lost their squares to underflow.
	if in.Norm() != cvrp.Euclidean || p.exponent >= 400 {
		return points
	}
	// Costs are capped, so distances must be.
	scaled := func(x float64) float64 { return min(max(x*p.scale, -largest/4), largest/4) }
	depot, _ := in.Position(0)
	for v, node := range p.graph.nodes {
		at, _ := in.Position(node)
		points[v] = r3.Vec{X: scaled(at.X - depot.X), Y: scaled(at.Y - depot.Y), Z: scaled(at.Z - depot.Z)}
	}
	return points
}
