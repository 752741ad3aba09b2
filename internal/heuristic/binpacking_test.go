package heuristic

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// The demands are made of full vehicles, so a packing exists, and only one vehicle has room to spare.
func TestRepairFillsAFleetToTheBrim(t *testing.T) {
	const vehicles, capacity = 60, 250
	for seed := range uint64(3) {
		random, demands := rand.New(rand.NewPCG(seed, 0)), []int64{0}
		for range vehicles {
			a, b := 60+random.Int64N(40), 60+random.Int64N(40)
			demands = append(demands, a, b, capacity-a-b)
		}
		demands[1] -= 20
		spec := testkit.Uniform(t, seed, len(demands)-1, 1000, 1, capacity).Spec()
		spec.Demands, spec.Fleet = demands, cvrp.Fleet{Vehicles: vehicles}
		in := testkit.Must(t, spec)
		testkit.Feasible(t, in, Repair(t.Context(), in, Savings(in, in.AllClients()), seed, 3))
	}
}

func TestRepairHasAPackingWhenTimeRunsOut(t *testing.T) {
	const clients, capacity = 300, 250
	random, spec := rand.New(rand.NewPCG(1, 0)), testkit.Uniform(t, 1, clients, 1000, 1, capacity).Spec()
	total := int64(0)
	for v := 1; v <= clients; v++ {
		spec.Demands[v] = 50 + random.Int64N(51)
		total += spec.Demands[v]
	}
	for v := 1; total%capacity != capacity-30; v++ {
		spec.Demands[v], total = spec.Demands[v]+1, total+1
	}
	spec.Fleet = cvrp.Fleet{Vehicles: int(total/capacity) + 1}
	in := testkit.Must(t, spec)
	whole := &countdown{t.Context(), math.MaxInt}
	testkit.Feasible(t, in, Repair(whole, in, Savings(in, in.AllClients()), 1, 1))
	half := &countdown{t.Context(), (math.MaxInt - whole.left) / 2}
	if testkit.Feasible(t, in, Repair(half, in, Savings(in, in.AllClients()), 1, 1)); half.Err() == nil {
		t.Error("half the time did not run out")
	}
}

// A countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}
