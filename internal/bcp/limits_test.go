package bcp

import (
	"errors"
	"testing"

	"deltatank/internal/colgen"
	"deltatank/internal/exact"
	"deltatank/internal/heuristic"
	"deltatank/internal/testkit"
)

// The tree must find the optimum from merely repaired routes, also when it is stopped and resumed.
func TestTreeSearchUnderLimits(t *testing.T) {
	proved, tried := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		in := testkit.Limited(t, seed, 11)
		best, err := exact.Solve(t.Context(), in, 1)
		if errors.Is(err, exact.ErrInfeasible) {
			continue
		}
		optimum, first := in.SolutionCost(best), heuristic.Repair(t.Context(), in, heuristic.Savings(in.Plain(), in.AllClients()), seed, 1)
		if first == nil {
			first = best
		}
		threads := 1 + int(seed/32%2)
		c, _ := newTrial(in, seed, threads, first).stopAfter(1+int(seed%13)).stored(t, optimum)
		tr := newTrial(in, seed, threads, first).resume(t, c)
		_, status := tr.stored(t, optimum)
		if tried++; status == colgen.Optimal || !Relaxed(in) {
			tr.wantOptimal(t, status, optimum)
			proved++
		}
	}
	if proved < tried*9/10 {
		t.Errorf("%d of %d were proved", proved, tried)
	}
}
