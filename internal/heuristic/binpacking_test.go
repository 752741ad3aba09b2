package heuristic

import (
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
