package charges

import (
	"math/rand/v2"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// No two of the large clients share a vehicle, and the small ones fit with none of them.
// So each large one costs its round trip, which is far above the radial bound.
func TestTheFirstChargesKnowWhatCannotShareAVehicle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	spec := testkit.Uniform(t, 1, 300, 1000, 100, 100).Spec()
	for v := 1; v < len(spec.Demands); v++ {
		spec.Demands[v] = 61 + random.Int64N(10)
		if v%3 == 0 {
			spec.Demands[v] = 50
		}
	}
	in := testkit.Must(t, spec)
	want := 0.0
	for _, v := range in.AllClients() {
		share := 1.0
		if in.Demand(v) == 50 {
			share = 0.5
		}
		want += share * in.SolutionCost(cvrp.Solution{{v}})
	}
	a := start(t.Context(), t, in)
	a.prove(t.Context(), 1)
	if got := verified(t.Context(), t, a); got < 0.97*want {
		t.Errorf("before any step the bound is %v, and bin packing gives %v", got, want)
	}
}
