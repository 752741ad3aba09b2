package heuristic

// A cost matrix of thousands of clients does not stay in the processor's cache, least of all while
// another thread works on the bound. In the plane it is then quicker to compute each cost anew.

import (
	"math"

	"deltatank/cvrp"
)

// planeMatrixLimit is the most clients whose costs are stored although a plane has them.
const planeMatrixLimit = 1200

// A plane has the nodes of a problem whose costs are Euclidean distances, rounded or not.
type plane struct {
	points []point
	// unit is the ticks in a distance of 1 between points.
	unit int32
}

type point struct{ x, y float64 }

// newPlane returns the plane of some nodes, with scale ticks to a unit of cost. It returns nil unless
// that gives exactly the ticks of the instance's own costs.
func newPlane(in *cvrp.Instance, nodes []int, scale float64) *plane {
	var stretch, unit float64
	switch rule := in.Distances(); {
	case in.Directed():
		return nil
	case rule == "rounded" && 1 <= scale && scale <= 1<<tickBits:
		stretch, unit = 1, scale
	case rule == "exact":
		stretch, unit = scale, 1
	default:
		return nil
	}
	depot, _ := in.Position(0)
	points := make([]point, len(nodes))
	for v, node := range nodes {
		at, _ := in.Position(node)
		points[v] = point{at.X * stretch, at.Y * stretch}
		longest := 2*math.Hypot(points[v].x-points[0].x, points[v].y-points[0].y) + 1
		if uncapped := longest*unit <= 1<<tickBits; !uncapped || at.Z != depot.Z {
			return nil
		}
	}
	return &plane{points: points, unit: int32(unit)}
}

// distance returns that to q, rounded. The conversions forbid fused multiply-adds, as in the instance's costs.
func (p point) distance(q point) int32 {
	dx, dy := p.x-q.x, p.y-q.y
	return int32(math.Sqrt(float64(dx*dx)+float64(dy*dy)) + 0.5)
}

// cost returns the ticks between u and v.
func (p *plane) cost(u, v int32) int32 { return p.unit * p.points[u].distance(p.points[v]) }

// cheapestBesideInPlane is cheapestBeside without stored costs.
func cheapestBesideInPlane(e *editor, v int32, candidates []int32, best insertion) insertion {
	points, unit := e.problem.plane.points, e.problem.plane.unit
	visits, vehicles := e.current.visits, e.current.vehicles
	from, demand, weight := points[v], e.problem.demand[v], e.penalties.overload.weight
	for _, u := range candidates {
		at := &visits[u]
		price := vehicles[at.route].overloadPrice(demand, weight) + int64(unit*from.distance(points[u]))
		best = min(best, cheaperSide(u, at, price, unit*from.distance(points[at.prev]), unit*from.distance(points[at.next])))
	}
	return best
}
