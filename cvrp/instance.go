// Package cvrp defines the capacitated vehicle routing problem with
// unsplittable demands: instances, the threshold δ, and solutions.
//
// Node 0 is the depot and the clients are 1..n, as in .sol files. Demands are
// integers, so every capacity test is exact. Costs are not negative, but they
// need not obey the triangle inequality.
//
// The paper's problem is the plain one: symmetric costs, and any number of routes of
// any length. An instance may add limits to that; see [Instance.Plain].
package cvrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Limits on an instance. Within them no sum of demands overflows an int64.
const (
	// MaxNodes is the most nodes, depot included.
	MaxNodes = 2_000_000
	// MaxCapacity is the largest capacity, after scaling decimals to integers.
	MaxCapacity = 1_000_000_000_000
	// MaxMagnitude is the largest coordinate or explicit cost.
	MaxMagnitude = 1e12
)

// exactSum is where float64 stops holding every integer. No solution may cost more.
const exactSum = 1 << 53

// maxDecimals is the most decimal places that a capacity within MaxCapacity can have.
const maxDecimals = 12

// A Spec describes an instance to New. Every slice has the depot first.
type Spec struct {
	Name     string
	Capacity int64
	// Demands has one entry for each node. The depot's is 0.
	Demands []int64
	// Decimals says that Capacity and Demands are the user's values times 10^Decimals.
	Decimals int
	// Norm and Rounding turn Points into costs. The zero values are TSPLIB's EUC_2D.
	Norm     Norm
	Rounding Rounding
	// Points is optional under the Explicit norm, where it only serves drawing.
	Points []Point
	// Matrix holds the costs of the Explicit norm below the diagonal, row by
	// row: c(u,v) for u > v is Matrix[u(u-1)/2+v]. It is the cost from u to v,
	// and +Inf forbids that way.
	Matrix []float64
	// Reverse holds the costs from v to u in the same order, or is nil if they are the same.
	Reverse []float64
	// IDs optionally holds the names that the user's file gives the nodes.
	IDs []string

	Fleet Fleet
	// MaxLength, unless 0, limits the length of each route: its cost plus the Service of its clients.
	MaxLength float64
	// Service is nil, or has an entry for each node. The depot's is 0. It counts only under a MaxLength.
	Service []float64
	// Open routes end at their last client: the way back to the depot is free, and has no length.
	Open bool
}

// An Instance is a validated problem. It never changes, so goroutines may share it.
type Instance struct {
	spec     Spec
	total    int64
	integral bool
	sphere   []Point // unit vectors, under the norms of the globe
	// matrix is the spec's, or else the cheaper direction of each edge, within MaxMagnitude.
	matrix []float64
	// forbids says that some cost is infinite.
	forbids bool
	plain   *Instance
}

// New validates spec and returns its instance. The instance keeps the slices
// of spec, which the caller must leave unchanged.
func New(spec Spec) (*Instance, error) {
	in := &Instance{spec: spec}
	if err := in.checkDemands(); err != nil {
		return nil, err
	}
	if err := in.checkPoints(); err != nil {
		return nil, err
	}
	dearest, err := in.checkCosts()
	if err != nil {
		return nil, err
	}
	if 2*float64(in.Clients())*dearest >= exactSum {
		return nil, fmt.Errorf("costs of up to %g over %d clients are too large to add exactly: scale them down",
			dearest, in.Clients())
	}
	if err := in.checkLimits(dearest); err != nil {
		return nil, err
	}
	return in, nil
}

func (in *Instance) checkDemands() error {
	s := &in.spec
	switch n := len(s.Demands); {
	case n == 0:
		return errors.New("an instance needs a depot")
	case n > MaxNodes:
		return fmt.Errorf("%d nodes are more than the limit of %d", n, MaxNodes)
	case s.IDs != nil && len(s.IDs) != n:
		return fmt.Errorf("%d ids for %d nodes", len(s.IDs), n)
	case s.Capacity <= 0 || s.Capacity > MaxCapacity:
		return fmt.Errorf("capacity %d is not between 1 and %d", s.Capacity, int64(MaxCapacity))
	case s.Decimals < 0 || s.Decimals > maxDecimals:
		return fmt.Errorf("%d decimals are not between 0 and %d", s.Decimals, maxDecimals)
	case s.Demands[0] != 0:
		return fmt.Errorf("the depot has demand %s, not 0", in.FormatLoad(s.Demands[0]))
	}
	for v, d := range s.Demands {
		if d < 0 || d > s.Capacity {
			return fmt.Errorf("client %s has demand %s, not between 0 and the capacity %s",
				in.ID(v), in.FormatLoad(d), in.FormatLoad(s.Capacity))
		}
		in.total += d
	}
	return nil
}

func (in *Instance) checkPoints() error {
	s := &in.spec
	if len(s.Points) != in.Nodes() && (s.Norm != Explicit || s.Points != nil) {
		return fmt.Errorf("%d points for %d nodes", len(s.Points), in.Nodes())
	}
	for v, p := range s.Points {
		if m := max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)); math.IsNaN(m) || m > MaxMagnitude {
			return fmt.Errorf("node %s has a coordinate that is not a number within ±%g", in.ID(v), MaxMagnitude)
		}
	}
	return nil
}

// checkCosts prepares Cost and returns a number that no cost exceeds.
func (in *Instance) checkCosts() (float64, error) {
	s := &in.spec
	if s.Norm > Explicit || s.Rounding > Unrounded {
		return 0, errors.New("unknown norm or rounding")
	}
	if s.Norm != Explicit && s.Reverse != nil {
		return 0, errors.New("only a matrix can have reverse costs")
	}
	in.integral = s.Rounding != Unrounded
	switch s.Norm {
	case Explicit:
		return in.checkMatrix()
	case Geo, GreatCircle:
		in.sphere = make([]Point, in.Nodes())
		for v, p := range s.Points {
			in.sphere[v] = s.Norm.unitVector(p)
		}
		return math.Pi*geoRadius + 1, nil
	default:
		lo, hi := s.Points[0], s.Points[0]
		for _, p := range s.Points {
			lo = Point{min(lo.X, p.X), min(lo.Y, p.Y), min(lo.Z, p.Z)}
			hi = Point{max(hi.X, p.X), max(hi.Y, p.Y), max(hi.Z, p.Z)}
		}
		return in.Span(lo, hi), nil
	}
}

// Spec returns a copy of the description that the instance was made from.
func (in *Instance) Spec() Spec {
	s := in.spec
	s.Demands, s.Points = slices.Clone(s.Demands), slices.Clone(s.Points)
	s.Matrix, s.IDs = slices.Clone(s.Matrix), slices.Clone(s.IDs)
	s.Reverse, s.Service = slices.Clone(s.Reverse), slices.Clone(s.Service)
	return s
}

// Name returns the name of the instance, which may be empty.
func (in *Instance) Name() string { return in.spec.Name }

// Nodes returns the number of clients plus one.
func (in *Instance) Nodes() int { return len(in.spec.Demands) }

// Clients returns the number of clients.
func (in *Instance) Clients() int { return len(in.spec.Demands) - 1 }

// AllClients returns 1..n in a new slice.
func (in *Instance) AllClients() []int {
	all := make([]int, in.Clients())
	for i := range all {
		all[i] = i + 1
	}
	return all
}

// Capacity returns what one vehicle carries.
func (in *Instance) Capacity() int64 { return in.spec.Capacity }

// Demand returns the demand of node v.
func (in *Instance) Demand(v int) int64 { return in.spec.Demands[v] }

// TotalDemand returns the sum of all demands.
func (in *Instance) TotalDemand() int64 { return in.total }

// Point returns where node v lies, if the instance has coordinates.
func (in *Instance) Point(v int) (Point, bool) {
	if in.spec.Points == nil {
		return Point{}, false
	}
	return in.spec.Points[v], true
}

// ID returns the name of node v in the user's file, or else its number.
func (in *Instance) ID(v int) string {
	if in.spec.IDs == nil {
		return strconv.Itoa(v)
	}
	return in.spec.IDs[v]
}

// FormatLoad writes a demand, load or capacity in the user's units.
func (in *Instance) FormatLoad(load int64) string {
	places := in.spec.Decimals
	if places == 0 {
		return strconv.FormatInt(load, 10)
	}
	digits := fmt.Sprintf("% 0*d", places+2, load)
	if digits[0] == ' ' {
		digits = digits[1:]
	}
	return digits[:len(digits)-places] + "." + digits[len(digits)-places:]
}
