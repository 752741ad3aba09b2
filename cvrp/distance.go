package cvrp

import "math"

// A Point is a position. Z is 0 in the plane. On the globe X is the latitude
// and Y the longitude.
type Point struct{ X, Y, Z float64 }

// A Norm says how far apart two nodes are before rounding.
type Norm uint8

// The norms.
const (
	Euclidean Norm = iota
	Manhattan
	Maximum
	// ATT is the Euclidean distance over √10. TSPLIB rounds it up.
	ATT
	// Geo is TSPLIB's GEO: kilometres plus one, between points written as
	// degrees.minutes. TSPLIB rounds it down.
	Geo
	// GreatCircle is kilometres on the mean Earth sphere, between points in decimal degrees.
	GreatCircle
	// Explicit takes the costs from a matrix, as they are.
	Explicit
)

// A Rounding turns a distance into a cost.
type Rounding uint8

// The roundings.
const (
	// Nearest rounds to the nearest integer, halves up.
	Nearest Rounding = iota
	Up
	Down
	Unrounded
)

const (
	geoRadius   = 6378.388  // km, as TSPLIB fixes it
	geoPi       = 3.141592  // as TSPLIB truncates it
	earthRadius = 6371.0088 // km, the mean radius
)

// Cost returns the cost of travel between nodes u and v. It is always symmetric:
// where the two directions of a matrix differ it is the cheaper, and it does not know
// that routes are open. [Instance.Travel] has what a route pays.
func (in *Instance) Cost(u, v int) float64 {
	s := &in.spec
	switch {
	case u == v:
		return 0
	case s.Norm == Explicit:
		if u < v {
			u, v = v, u
		}
		return in.matrix[u*(u-1)/2+v]
	case in.sphere != nil:
		return in.Span(in.sphere[u], in.sphere[v])
	}
	return in.Span(s.Points[u], s.Points[v])
}

// Position returns node v in the space where Span measures costs: its point,
// or its unit vector on the globe. An Explicit instance has no positions.
func (in *Instance) Position(v int) (Point, bool) {
	switch {
	case in.spec.Norm == Explicit:
		return Point{}, false
	case in.sphere != nil:
		return in.sphere[v], true
	}
	return in.spec.Points[v], true
}

// Span returns the cost between two positions. It never falls when they move
// apart along an axis, so the nearest point of a box bounds the cost to every
// node inside it.
func (in *Instance) Span(a, b Point) float64 {
	dx, dy, dz := a.X-b.X, a.Y-b.Y, a.Z-b.Z
	// The conversions forbid fused multiply-adds: a certificate needs the same costs on every processor.
	square := float64(dx*dx) + float64(dy*dy) + float64(dz*dz)
	var d float64
	switch in.spec.Norm {
	case Manhattan:
		d = math.Abs(dx) + math.Abs(dy) + math.Abs(dz)
	case Maximum:
		d = max(math.Abs(dx), math.Abs(dy), math.Abs(dz))
	case ATT:
		d = math.Sqrt(square / 10)
	case Geo:
		d = float64(geoRadius*arc(square)) + 1
	case GreatCircle:
		d = float64(earthRadius * arc(square))
	default:
		d = math.Sqrt(square)
	}
	switch in.spec.Rounding {
	case Nearest:
		return float64(int64(d + 0.5))
	case Up:
		return math.Ceil(d)
	case Down:
		return math.Floor(d)
	default:
		return d
	}
}

// arc returns the angle under a chord of the unit sphere, given the chord's square.
func arc(square float64) float64 { return 2 * math.Asin(min(1, math.Sqrt(square)/2)) }

func (n Norm) unitVector(p Point) Point {
	lat, lon := n.radians(p.X), n.radians(p.Y)
	return Point{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
}

func (n Norm) radians(angle float64) float64 {
	if n == GreatCircle {
		return angle * math.Pi / 180
	}
	degrees, minutes := math.Modf(angle)
	return geoPi * (degrees + 5*minutes/3) / 180
}

// Norm returns the norm of the costs.
func (in *Instance) Norm() Norm { return in.spec.Norm }

// Integral reports whether every cost is an integer, so that a bound may be rounded up.
func (in *Instance) Integral() bool { return in.integral }

// Distances names the rule behind the costs: "rounded" or "exact" for
// Euclidean ones, "explicit" for a matrix, and otherwise such as "rounded-up"
// or "manhattan-rounded".
func (in *Instance) Distances() string {
	s := &in.spec
	if s.Norm == Explicit {
		return "explicit"
	}
	norm := [...]string{"", "manhattan-", "maximum-", "att-", "geo-", "great-circle-"}[s.Norm]
	return norm + [...]string{"rounded", "rounded-up", "rounded-down", "exact"}[s.Rounding]
}
