package bcp

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/colgen"
	"deltatank/internal/exact"
	"deltatank/internal/heuristic"
	"deltatank/internal/testkit"
)

// provedUnderLimits runs a search from merely repaired routes, stops it and resumes it. That must prove the optimum.
func provedUnderLimits(t *testing.T, in *cvrp.Instance, seed uint64, best cvrp.Solution) *certificate.Certificate {
	optimum, first := in.SolutionCost(best), heuristic.Repair(t.Context(), in, heuristic.Savings(in.Plain(), in.AllClients()), seed, 1)
	if first == nil {
		first = best
	}
	threads := 1 + int(seed/32%2)
	c, _ := newTrial(in, seed, threads, first).stopAfter(1+int(seed%13)).stored(t, optimum)
	tr := newTrial(in, seed, threads, first).resume(t, c)
	c, status := tr.stored(t, optimum)
	tr.wantOptimal(t, status, optimum)
	return c
}

func TestTreeSearchUnderLimits(t *testing.T) {
	steps := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		in := testkit.Limited(t, seed, 11)
		best, err := exact.Solve(t.Context(), in, 1)
		if errors.Is(err, exact.ErrInfeasible) {
			continue
		}
		c := provedUnderLimits(t, in, seed, best)
		if c == nil {
			continue
		}
		if needs := in.Directed() || in.MaxLength() > 0; !needs && c.Version > certificate.SearchVersion {
			t.Errorf("%s: version %d", in.Name(), c.Version)
		}
		eachNode(c.Search, false, func(n *certificate.Node, _ bool) {
			kind := fmt.Sprint("directed ", n.Directed, " lengths ", n.Lengths)
			if n.Split != nil && (n.Directed || n.Lengths) {
				steps["split, "+kind]++
			}
			if n.Keep != "" && (n.Directed || n.Lengths) {
				steps[fmt.Sprint("keep ", n.Keep, ", ", kind)]++
			}
		})
	}
	if len(steps) < 9 && !testing.Short() {
		t.Errorf("some steps were never taken: %v", steps)
	}
	t.Log(steps)
}

// These are too large for the subset DP. Each route of one, driven backwards, is a route of the other.
func TestATransposedMatrixHasTheSameOptimum(t *testing.T) {
	for seed := uint64(4); seed < *seeds/2; seed += 18 {
		var costs [2]float64
		spec := testkit.Limited(t, seed|4, 24).Spec()
		spec.Open, spec.MaxLength = false, 1.5*spec.MaxLength
		for k := range costs {
			spec.Matrix, spec.Reverse = spec.Reverse, spec.Matrix
			in := testkit.Must(t, spec)
			first := heuristic.Repair(t.Context(), in, heuristic.Savings(in.Plain(), in.AllClients()), seed, 5)
			if first == nil {
				t.Fatalf("%s has no routes", in.Name())
			}
			tr := newTrial(in, 0, 1, first)
			if _, status := tr.stored(t, in.SolutionCost(first)); status != colgen.Optimal {
				t.Fatalf("%s: %s", in.Name(), status)
			}
			costs[k] = tr.options.Incumbent.Cost()
		}
		if math.Abs(costs[0]-costs[1]) > 1e-7*costs[0] {
			t.Errorf("%s: the optima are %v", spec.Name, costs)
		}
	}
}
