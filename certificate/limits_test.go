package certificate_test

import (
	"math"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// The optima of a chain: with the route through all three clients, and without it.
const oneRoute, twoRoutes = 27, 46

// chain returns three clients that fit one vehicle. Alone they cost 20, 22 and 24.
func chain() cvrp.Spec {
	return cvrp.Spec{
		Capacity: 3, Demands: []int64{0, 1, 1, 1},
		Norm: cvrp.Explicit, Matrix: []float64{10, 11, 2, 12, 22, 3},
	}
}

// listsOneRoute reports whether the verifier lists the route through the whole chain.
// It asks with duals that prove twoRoutes over all other routes.
func listsOneRoute(t *testing.T, in *cvrp.Instance, exponent int) bool {
	t.Helper()
	leaf := &certificate.Node{Prices: []int64{20 << exponent, 2 << exponent, 24 << exponent}}
	root := &certificate.Node{
		Prices: make([]int64, 3), Memories: make([][]int, 3),
		Keep: certificate.KeepRoutes, Below: 100 << exponent, Children: []*certificate.Node{leaf},
	}
	c := &certificate.Certificate{Hash: in.Hash(), Exponent: exponent, Search: root}
	proven, err := certificate.Verify(t.Context(), in, c)
	if err != nil || proven > oneRoute && proven != twoRoutes {
		t.Fatalf("got %v, %v", proven, err)
	}
	return proven <= oneRoute
}

// Were such a route dropped, the verifier would accept a bound above the optimum.
func TestARouteAtTheLimitOnLengthIsListed(t *testing.T) {
	const hair = 1 - 0x1p-41 // the instance forgives twice as much
	for _, c := range []struct {
		name    string
		limit   float64
		service []float64
	}{
		{"no service", 27, nil},
		{"whole service", 34, []float64{0, 1, 2, 4}},
		{"service at one client", 36, []float64{0, 9, 0, 0}},
		{"service that rounds down", 28.875, []float64{0, 0.625, 0.625, 0.625}},
		{"decimal service", 27.6, []float64{0, 0.1, 0.2, 0.3}},
		{"a rounding error over", 27 * hair, nil},
		{"a rounding error over, with service", 34 * hair, []float64{0, 1, 2, 4}},
	} {
		spec := chain()
		spec.MaxLength, spec.Service = c.limit, c.service
		in := testkit.Must(t, spec)
		if faults := in.Faults(cvrp.Solution{{1, 2, 3}}); len(faults) > 0 {
			t.Fatalf("%s: %v", c.name, faults)
		}
		for exponent := range 50 {
			if !listsOneRoute(t, in, exponent) {
				t.Errorf("%s, exponent %d: proves %d, above %d", c.name, exponent, twoRoutes, oneRoute)
			}
		}
	}
}

// The margin is part of the format: with a wider one, stored proofs would be refused.
func TestTheMarginOnLengthIsExact(t *testing.T) {
	for _, c := range []struct {
		exponent int
		service  []float64
		// length is the route's on the grid, and margin is ⌊M/2³²⌋ + 1.
		length, margin int64
	}{
		{0, nil, 27, 1},
		{0, []float64{0, 1, 2, 4}, 34, 1},
		{0, []float64{0, 1.5, 2.5, 4.75}, 34, 1},
		{40, nil, 27 << 40, 27 << 8},
		{40, []float64{0, 1.5, 2.5, 4}, 35 << 40, 35 << 8},
	} {
		for beyond := range int64(2) {
			spec := chain()
			spec.Service = c.service
			spec.MaxLength = math.Ldexp(float64(c.length-c.margin-beyond), -c.exponent)
			if listed := listsOneRoute(t, testkit.Must(t, spec), c.exponent); listed != (beyond == 0) {
				t.Errorf("%+v, %d beyond the margin: listed is %v", c, beyond, listed)
			}
		}
	}
}

// With one way dearer, the route fits the limit only in the other.
func TestARouteIsMeasuredInItsOwnDirection(t *testing.T) {
	cheap, dear := chain().Matrix, []float64{10, 11, 8, 12, 22, 3}
	for _, ways := range [][2][]float64{{cheap, dear}, {dear, cheap}} {
		spec := chain()
		spec.Matrix, spec.Reverse, spec.MaxLength = ways[0], ways[1], 27
		if !listsOneRoute(t, testkit.Must(t, spec), 0) {
			t.Errorf("%v: proves %d, above %d", ways, twoRoutes, oneRoute)
		}
	}
}
