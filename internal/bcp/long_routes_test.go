package bcp

import (
	"math"
	"testing"

	"deltatank/internal/testkit"
)

// A root that fixes edges, and in the same round restarts from the LP over edges, has only those edges left. Its tree must say so.
func TestAFixingIsKeptWhenTheLPRestarts(t *testing.T) {
	for seed := range uint64(40) {
		in := testkit.Uniform(t, seed, 13, 1000, 10, 30)
		tr := newTrial(in, 6*seed+6, 1, nil)
		p := TreePolicy()
		p.Fixing, p.Branching = weakPolicy(in, seed).Fixing, weakPolicy(in, seed).Branching
		p.Fixing.WidestGap, p.Fixing.TrivialWork, p.Fixing.EnumerationWork = math.Inf(1), 0, 1
		p.Branching.FewestPricings = 1 // so the first round fixes edges
		p.Edges.LongRoute, p.Edges.FromWork, p.Edges.EarlyWork, p.Edges.FirstGap, p.Edges.LastGap = 0, 0, 0, -1, -1
		tr.options.Policy = p
		tr.stopAfter(12).stored(t, optimumOf(t, in))
	}
}
