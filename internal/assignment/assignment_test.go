package assignment

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/testkit"
)

// verified returns a bound after the gate, once its certificate has passed.
func verified(t *testing.T, in *cvrp.Instance, b bounds.Bound) float64 {
	t.Helper()
	gate := bounds.NewGate(in)
	gate.Add("assignment", b)
	c := gate.Certificate()
	if _, err := certificate.Verify(t.Context(), in, c); err != nil || c.Bound != gate.Best() || c.Version != certificate.DirectedVersion {
		t.Fatalf("%s: version %d claims %v of %v: %v", in.Name(), c.Version, c.Bound, gate.Best(), err)
	}
	return gate.Best()
}

func TestTheBoundHoldsAndVerifies(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	tight := 0
	for seed := range uint64(512) {
		in := testkit.Limited(t, seed, 6)
		optimum := testkit.LimitedOptimum(in)
		bound := verified(t, in, Bound(t.Context(), in))
		if bound > optimum || verified(t, in, Bound(ended, in)) > bound {
			t.Fatalf("%s: the bound is %v, and the optimum %v", in.Name(), bound, optimum)
		}
		if bound > 0.99*optimum {
			tight++
		}
	}
	if tight < 20 {
		t.Errorf("only %d bounds were tight", tight)
	}
}

func TestTheBoundsOfLargeInstancesHold(t *testing.T) {
	for seed := range uint64(300) {
		spec := testkit.Harsh(t, seed, 6).Spec()
		if spec.Norm == cvrp.Explicit || len(spec.Demands) < 3 {
			continue
		}
		spec.Open = true
		in := testkit.Must(t, spec)
		g, optimum := newGrid(in, widestSpan(in)), testkit.LimitedOptimum(in)
		for _, proof := range []*certificate.Assignment{g.cheapestArcs(), g.climbs()} {
			if bound := verified(t, in, g.bound(proof)); bound > optimum {
				t.Fatalf("%s: the bound is %v, and the optimum %v", in.Name(), bound, optimum)
			}
		}
	}
}

// cheapestAssignment tries every column for each row in turn.
func cheapestAssignment(costs [][]int64, taken int) int64 {
	if len(costs) == 0 {
		return 0
	}
	least := int64(math.MaxInt64)
	for j, cost := range costs[0] {
		if taken>>j&1 == 0 {
			least = min(least, cost+cheapestAssignment(costs[1:], taken|1<<j))
		}
	}
	return least
}

func TestColumnDualsAreOptimal(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		costs, values := make([][]int64, 1+random.IntN(7)), 2+random.Int64N(50)
		for i := range costs {
			for range costs {
				costs[i] = append(costs[i], random.Int64N(values))
			}
		}
		prices := columnDuals(t.Context(), len(costs), func(i int, row []int64) { copy(row, costs[i]) })
		var total int64
		for i, row := range costs {
			reduced := slices.Clone(row)
			for j, price := range prices {
				reduced[j] -= price
			}
			total += prices[i] + slices.Min(reduced)
		}
		if want := cheapestAssignment(costs, 0); total != want {
			t.Fatalf("seed %d: the duals give %d, want %d", seed, total, want)
		}
	}
}
