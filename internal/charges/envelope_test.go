package charges

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
	"deltatank/internal/spatial/layout"
	"deltatank/internal/testkit"
)

// checkTilt compares the cost of each pair with what a tilted envelope takes it to be at least.
// A cell of one client has the tightest envelope, so no rounding can hide in its slack.
func checkTilt(t rapid.TB, p *proof) {
	points := euclideanPoints(p)
	for u := range int32(len(points)) {
		e := newEnvelope(p, spatial.Cell{First: u, End: u + 1}, points)
		for v := range int32(len(points)) {
			claimed := e.flat[0] - e.tilted[0] - int64(r3.Dot(e.outward, points[v]))
			if cost := p.floor(p.graph.tree.Cost(u, v)); u != v && claimed > cost {
				t.Fatalf("%d and %d cost %d, not at least %d", u, v, cost, claimed)
			}
		}
	}
}

func TestATiltedEnvelopeNeverOverstatesACost(t *testing.T) {
	ctx := t.Context()
	testkit.Check(t, func(t *rapid.T) {
		in := layout.Draw(t, 60)
		if rapid.Bool().Draw(t, "harsh") {
			in = testkit.Wide(t, 7)
		}
		if in.Clients() > 0 {
			checkTilt(t, newProof(&start(ctx, t, in).dual, 0, 1))
		}
	})
}

// Short steps are rounded to 0, so a route is free while its far pairs are beyond the cap on costs.
func TestATiltedEnvelopeRespectsTheCapOnCosts(t *testing.T) {
	const clients = 100
	spec := cvrp.Spec{Norm: cvrp.Euclidean, Rounding: cvrp.Nearest, Capacity: clients}
	spec.Demands = append([]int64{0}, slices.Repeat([]int64{1}, clients)...)
	for v := range clients + 1 {
		spec.Points = append(spec.Points, cvrp.Point{X: 0.4 * float64(min(v, clients+1-v))})
	}
	in := testkit.Must(t, spec)
	a, err := New(t.Context(), in, cvrp.Solution{in.AllClients()}, 1e9)
	if err != nil {
		t.Fatal(err)
	}
	checkTilt(t, newProof(&a.dual, 0, 1))
}
