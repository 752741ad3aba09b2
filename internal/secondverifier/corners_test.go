package secondverifier

import (
	"testing"

	"deltatank/cvrp"
)

// The limit of 2³³ has a margin of 3. Each client alone is exactly at the limit, and the route
// through both passes it by the edge between them.
func TestMarginOfLength(t *testing.T) {
	for between, want := range map[float64]float64{3: 6, 4: 1 << 34} {
		spec := cvrp.Spec{
			Capacity:  2,
			Demands:   []int64{0, 1, 1},
			Norm:      cvrp.Explicit,
			Matrix:    []float64{1 << 32, 1 << 32, between},
			MaxLength: 1 << 33,
		}
		root := &node{
			Prices:   []int64{1 << 33, 1 << 33},
			Memories: [][]int{{2}, {1}},
			Lengths:  true,
		}
		wantBound(t, spec, root, want)
	}
}

// Four orders of the three clients cost 4. The first child's duals need the least, 1 2 3, which
// pays for the edge between 1 and 2.
func TestTieInListing(t *testing.T) {
	spec := cvrp.Spec{
		Capacity: 3,
		Demands:  []int64{0, 1, 1, 1},
		Norm:     cvrp.Explicit,
		Matrix:   []float64{1, 1, 1, 1, 1, 1},
		Reverse:  []float64{1, 1, 1, 9, 1, 1},
	}
	root := &node{
		Prices:   []int64{0, 0, 0},
		Memories: make([][]int, 3),
		Keep:     keepRoutes,
		Below:    100,
		Split:    &split{Edge: []int{1, 2}},
		Children: []*node{
			{Prices: []int64{2, 2, 1}, Splits: []int64{1}},
			{Prices: []int64{1, 1, 1}, Splits: []int64{1}},
		},
	}
	wantBound(t, spec, root, 4)
}

func wantBound(t *testing.T, spec cvrp.Spec, root *node, want float64) {
	t.Helper()
	in, err := cvrp.New(spec)
	must(t, err)
	f := &file{Format: "deltatank-certificate", Version: 3, Hash: in.Hash(), Search: root}
	proven, err := newTrial(in).compare(t, t.Name(), marshal(t, f))
	must(t, err)
	if got := roundDown(proven); got != want {
		t.Errorf("proved %v, want %v", got, want)
	}
}
