package charges

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"deltatank/internal/spatial"
	"deltatank/internal/spatial/layout"
	"deltatank/internal/testkit"
)

// A cell of one client has the tightest envelope, so no rounding can hide in its slack.
func TestATiltedEnvelopeNeverOverstatesACost(t *testing.T) {
	ctx := t.Context()
	testkit.Check(t, func(t *rapid.T) {
		in := layout.Draw(t, 60)
		if rapid.Bool().Draw(t, "harsh") {
			in = testkit.Wide(t, 7)
		}
		if in.Clients() == 0 {
			return
		}
		p := newProof(&start(ctx, t, in).dual, 1)
		points := euclideanPoints(p)
		for u := range int32(in.Clients()) {
			e := newEnvelope(p, spatial.Cell{First: u, End: u + 1}, points)
			for v := range int32(in.Clients()) {
				claimed := e.flat[0] - e.tilted[0] - int64(r3.Dot(e.outward, points[v]))
				if cost := p.floor(p.graph.tree.Cost(u, v)); u != v && claimed > cost {
					t.Fatalf("%d and %d cost %d, not at least %d", u, v, cost, claimed)
				}
			}
		}
	})
}
