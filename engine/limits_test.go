package engine_test

import (
	"errors"
	"flag"
	"math"
	"strings"
	"testing"
	"time"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

var limitedInstances = flag.Uint64("limited", 192, "how many instances TestLimitsAgainstBruteForce tries")

func TestLimitsAgainstBruteForce(t *testing.T) {
	slow(t)
	binding, infeasible, count := 0, 0, *limitedInstances
	for seed := range count {
		in, s := testkit.Limited(t, seed, 7), config.Default()
		optimum := testkit.LimitedOptimum(in)
		if s.Threads = 1; math.IsInf(optimum, 1) {
			_, err := engine.Solve(t.Context(), in, s)
			if _, refused := errors.AsType[*engine.RefusalError](err); !refused {
				t.Fatalf("%s has no solution, and gives %v", in.Name(), err)
			}
			infeasible++
			continue
		}
		if optimum > testkit.Optimum(in.Plain())*(1+1e-9) {
			binding++
		}
		s.Algorithm = config.Exact
		exact, optimized := sound(t, engine.Solve, in, s, optimum, false), sound(t, engine.Optimize, in, s, optimum, true)
		for _, r := range []*engine.Result{exact, optimized} {
			if testkit.Feasible(t, in, r.Routes); !r.Optimal || !testkit.Near(r.Cost, optimum) {
				t.Fatalf("%s: %s ends from %v to %v, and the optimum is %v", in.Name(), r.Algorithm, r.LowerBound, r.Cost, optimum)
			}
		}
		if !testkit.Near(optimized.Certificate.Bound, optimum) {
			t.Errorf("%s: the certificate proves %v of %v", in.Name(), optimized.Certificate.Bound, optimum)
		}
		s.Algorithm, s.PolishIterations = guaranteed[seed/32%6], int64(seed/16%2*300)
		r := sound(t, engine.Solve, in, s, optimum, true)
		if testkit.Feasible(t, in, r.Routes); in.Limited() && (r.Guarantee != nil || !strings.Contains(strings.Join(r.Notes, ""), "claims none")) {
			t.Fatalf("%s: the guarantee is %+v, with the notes %q", in.Name(), r.Guarantee, r.Notes)
		}
		s.Delta, s.TimeLimit = []cvrp.Delta{{}, {}, s.Delta}[seed%3], config.Duration(50*time.Millisecond)
		sound(t, engine.Bound, in, s, optimum, true)
	}
	if binding < int(count)/3 || infeasible == 0 {
		t.Errorf("the limits bind on %d instances, and leave no solution on %d", binding, infeasible)
	}
}

// A proof that rests on a limit must fail without it, also under the other instance's hash.
func TestProofsNeedTheirLimits(t *testing.T) {
	slow(t)
	for seed := range uint64(64) {
		in := testkit.Limited(t, seed, 7)
		r, err := engine.Optimize(t.Context(), in, config.Default(), engine.WithCertificate())
		if err != nil || in.Open() || r.Certificate.Bound <= testkit.Optimum(in.Plain()) {
			continue
		}
		r.Certificate.Hash = in.Plain().Hash()
		if _, err := certificate.Verify(t.Context(), in.Plain(), r.Certificate); err == nil {
			t.Errorf("%s: the proof of %v holds without the limits", in.Name(), r.Certificate.Bound)
		}
	}
}

// Each vehicle takes two of these clients at most, which no simple count shows.
func TestNoRoutesInTime(t *testing.T) {
	slow(t)
	spec := testkit.Uniform(t, 1, 30, 100, 1, 100).Spec()
	for v := range 30 {
		spec.Demands[v+1] = 34
	}
	spec.Fleet.Vehicles = 14
	s := config.Default()
	s.TimeLimit = config.Duration(time.Millisecond)
	for _, spec.Open = range []bool{false, true} {
		in := testkit.Must(t, spec)
		_, errSolve := engine.Solve(t.Context(), in, s, engine.WithCertificate())
		_, errOptimize := engine.Optimize(t.Context(), in, s, engine.WithCertificate())
		for _, err := range []error{errSolve, errOptimize} {
			none, ok := errors.AsType[*engine.NoRoutesError](err)
			if !ok || none.LowerBound == 0 {
				t.Fatalf("got %v", err)
			}
			if _, err := certificate.Verify(t.Context(), in, none.Certificate); err != nil || none.Certificate.Bound != none.LowerBound {
				t.Errorf("the certificate claims %v of %v: %v", none.Certificate.Bound, none.LowerBound, err)
			}
		}
	}
}

func TestAClientOutOfReachIsNamedAtAnySize(t *testing.T) {
	spec := testkit.Uniform(t, 1, 12_000, 1000, 10, 100).Spec()
	spec.Points[0], spec.Points[777], spec.MaxLength = cvrp.Point{X: 500, Y: 500}, cvrp.Point{X: 2000, Y: 500}, 2800
	_, err := engine.Optimize(t.Context(), testkit.Must(t, spec), config.Default())
	if _, refused := errors.AsType[*engine.RefusalError](err); !refused || !strings.Contains(err.Error(), "client 777 is out of reach") {
		t.Errorf("got %v", err)
	}
}

// An open instance needs no matrix, and its quick bound has a proof.
func TestOpenRoutesOnManyClients(t *testing.T) {
	slow(t)
	spec := testkit.Uniform(t, 1, 6000, 10_000, 10, 100).Spec()
	spec.Open = true
	in, s := testkit.Must(t, spec), config.Default()
	s.Algorithm = config.ITP
	r, err := engine.Solve(t.Context(), in, s, engine.WithCertificate())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := certificate.Verify(t.Context(), in, r.Certificate); err != nil || r.Certificate.Bound != r.LowerBound || r.CertifiedRatio > 1.6 {
		t.Errorf("from %v to %v: %v", r.LowerBound, r.Cost, err)
	}
}

func TestPublishedOptimaOfExactFleets(t *testing.T) {
	slow(t)
	for _, name := range []string{"P-n22-k8", "E-n30-k3"} {
		path := testkit.Instances(t, name)[0]
		file, err := vrplib.ReadFile(path, vrplib.Options{Vehicles: "file", ExactVehicles: true})
		if err != nil {
			t.Fatal(err)
		}
		want := map[string]float64{"P-n22-k8": 603, "E-n30-k3": 534}[name]
		if r := sound(t, engine.Optimize, file.Instance, config.Default(), want, true); !r.Optimal || r.Certificate.Bound != want {
			t.Errorf("%s: from %v to %v", name, r.LowerBound, r.Cost)
		}
	}
}

// Service times can put the limit far above any cost. It must still fit the grid of the search.
func TestALimitFarAboveTheCosts(t *testing.T) {
	const service = 1e8
	spec := testkit.Uniform(t, 1, 7, 100, 1, 7).Spec()
	spec.Rounding, spec.MaxLength, spec.Service = cvrp.Unrounded, 3.5*service, []float64{0}
	for range 7 {
		spec.Service = append(spec.Service, service)
	}
	in := testkit.Must(t, spec)
	result, err := engine.Optimize(t.Context(), in, config.Default())
	if want := testkit.LimitedOptimum(in); err != nil || !result.Optimal || !testkit.Near(result.Cost, want) {
		t.Errorf("got %+v, %v; want the optimum %v", result, err, want)
	}
}
