package heuristic

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/parallel"
	"deltatank/internal/testkit"
	"deltatank/internal/testkit/corpus"
)

func singletons(in *cvrp.Instance) cvrp.Solution {
	return slices.Collect(slices.Chunk(in.AllClients(), 1))
}

// rescaled draws a copy of in with extreme costs or loads.
func rescaled(t *rapid.T, in *cvrp.Instance) *cvrp.Instance {
	spec := in.Spec()
	factor := rapid.SampledFrom([]float64{1, 1e-9, 1e-310, 1e8}).Draw(t, "cost factor")
	spec.Norm, spec.Rounding, spec.Matrix = cvrp.Explicit, cvrp.Nearest, []float64{}
	forbid := rapid.Bool().Draw(t, "forbidden edges")
	for u := range in.Nodes() {
		for v := range u {
			cost := factor * in.Cost(u, v)
			if forbid && (u+v)%5 == 0 {
				cost = cvrp.MaxMagnitude
			}
			spec.Matrix = append(spec.Matrix, cost)
		}
	}
	unit := cvrp.MaxCapacity / spec.Capacity
	spec.Capacity *= unit
	if rapid.Bool().Draw(t, "heavy") {
		for v := range spec.Demands {
			spec.Demands[v] *= unit
		}
	}
	return testkit.Must(t, spec)
}

func TestPolishIsFeasibleAndNoDearer(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		in := testkit.Any(rt, 30)
		if rapid.Bool().Draw(rt, "extreme") {
			in = rescaled(rt, in)
		}
		routes := singletons(in)
		for seed := range uint64(3) {
			start, before := routes, routes.Clone()
			routes = Polish(t.Context(), in, start, Options{Seed: seed, Threads: 2, Iterations: rapid.Int64Range(0, 2000).Draw(rt, "iterations")})
			testkit.Feasible(rt, in, routes)
			if in.SolutionCost(routes) > in.SolutionCost(start) || !slices.EqualFunc(start, before, slices.Equal) {
				rt.Fatalf("%v became %v, and gave %v", before, start, routes)
			}
		}
	})
}

func TestPolishSolvesTinyInstances(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		in := testkit.Metric(rt, 7)
		got := in.SolutionCost(Polish(t.Context(), in, singletons(in), Options{Iterations: 3000}))
		if want := testkit.Optimum(in); !testkit.Near(got, want) {
			rt.Fatalf("cost %v, optimum %v", got, want)
		}
	})
}

func TestPolishNearsTheBestKnownCost(t *testing.T) {
	path := testkit.Instances(t, "X-n101-k25*")[0]
	in := corpus.Load(t, path)
	got := in.SolutionCost(Polish(t.Context(), in, singletons(in), Options{Iterations: 100_000}))
	if known := corpus.Known(t, in, path); got > 1.015*known {
		t.Errorf("cost %v, best known %v", got, known)
	}
}

func TestPolishIgnoresThreadCount(t *testing.T) {
	for name, c := range map[string]struct {
		in         *cvrp.Instance
		iterations int64
	}{
		"chains":      {testkit.Uniform(t, 1, 15, 1000, 30, 100), 15 * 3 * chainIterations},
		"subproblems": {testkit.Uniform(t, 2, 2*subproblemClients, 1000, 30, 100), 20_000},
		"one route":   {testkit.Uniform(t, 3, matrixLimit+1, 1000, 1, cvrp.MaxCapacity), 10_000},
	} {
		t.Run(name, func(t *testing.T) {
			one := Polish(t.Context(), c.in, singletons(c.in), Options{Threads: 1, Iterations: c.iterations})
			three := Polish(t.Context(), c.in, singletons(c.in), Options{Threads: 3, Iterations: c.iterations})
			testkit.Feasible(t, c.in, one)
			if !slices.EqualFunc(one, three, slices.Equal) {
				t.Error("the routes differ")
			}
			if c.in.SolutionCost(one) >= c.in.SolutionCost(Savings(c.in, c.in.AllClients())) && name != "chains" {
				t.Error("no better than the savings method")
			}
		})
	}
}

func TestPolishStops(t *testing.T) {
	// The margin allows for a busy machine and the race detector.
	const soon, margin = 100 * time.Millisecond, 2 * time.Second
	for _, clients := range []int{100, 3 * subproblemClients} {
		in := testkit.Uniform(t, 1, clients, 1000, 30, 100)
		for _, limits := range [][2]time.Duration{{0, time.Hour}, {soon, time.Hour}, {time.Hour, soon}} {
			ctx, cancel := context.WithTimeout(t.Context(), limits[0])
			began, reported := time.Now(), 0.0
			routes := Polish(ctx, in, singletons(in), Options{
				Threads: 2, Duration: limits[1], Iterations: 1 << 50, Progress: func(cost float64) { reported = cost },
			})
			cancel()
			testkit.Feasible(t, in, routes)
			if took := time.Since(began); took > soon+margin || reported != in.SolutionCost(routes) {
				t.Errorf("%d clients, limits %v: took %v, reported %v of %v", clients, limits, took, reported, in.SolutionCost(routes))
			}
		}
	}
}

// A watchedContext calls a function whenever it is polled.
type watchedContext struct {
	context.Context
	polled func()
}

func (c watchedContext) Err() error {
	c.polled()
	return c.Context.Err()
}

func TestPolishReturnsAPanicToItsCaller(t *testing.T) {
	in := testkit.Uniform(t, 1, 10, 1000, 30, 100)
	ctx := watchedContext{t.Context(), func() { panic("broken") }}
	err := parallel.Catch(func() error {
		Polish(ctx, in, singletons(in), Options{Iterations: 100, Progress: func(float64) {}})
		return nil
	})
	if caught, ok := errors.AsType[*parallel.PanicError](err); !ok || caught.Cause != "broken" {
		t.Errorf("got %v", err)
	}
}

// On a fake clock, each run goes once with time standing still, and once with a minute passing at
// every poll of its context.
func TestRunsByIterationsIgnoreTheClock(t *testing.T) {
	small := testkit.Uniform(t, 1, 60, 1000, 60, 100)
	large := testkit.Uniform(t, 2, wholeClients+100, 1000, 30, 100)
	spec := testkit.Uniform(t, 3, 60, 1000, 30, 100).Spec()
	spec.Fleet = cvrp.Fleet{Vehicles: testkit.Must(t, spec).LeastRoutes()}
	spec.MaxLength, spec.Points[0] = 1700, cvrp.Point{X: 500, Y: 500}
	limited := testkit.Must(t, spec)
	o := Options{Threads: 2, Iterations: 5000, Idle: func() int { return 1 }, Progress: func(float64) {}}
	for name, run := range map[string]func(context.Context) cvrp.Solution{
		"chains":      func(ctx context.Context) cvrp.Solution { return Polish(ctx, small, singletons(small), o) },
		"subproblems": func(ctx context.Context) cvrp.Solution { return Polish(ctx, large, singletons(large), o) },
		"guided": func(ctx context.Context) cvrp.Solution {
			routes, met := Guided(ctx, small, singletons(small), nil, 1, 5000)
			return append(routes, met...)
		},
		"repair": func(ctx context.Context) cvrp.Solution { return Repair(ctx, limited, singletons(limited), 1, 1) },
	} {
		synctest.Test(t, func(t *testing.T) {
			still := run(t.Context())
			began := time.Now()
			racing := run(watchedContext{t.Context(), func() { time.Sleep(time.Minute) }})
			if time.Since(began) < 3*time.Minute {
				t.Errorf("%s: the context was hardly polled, so time did not pass", name)
			}
			if len(still) == 0 || !slices.EqualFunc(still, racing, slices.Equal) {
				t.Errorf("%s: the routes differ, or there are none", name)
			}
		})
	}
}

// Only a timed run on several threads gets this far in the selection.
func TestTheWorseChainsGoOnFromTheElite(t *testing.T) {
	in := testkit.Uniform(t, 1, 30, 1000, 30, 100)
	good := Savings(in, in.AllClients())
	p := newProblem(t.Context(), in, singletons(in))
	worse, better := newAnnealer(p, singletons(in), 1), newAnnealer(p, good, 2)
	worse.editor.penalties.overload.weight *= 3
	chains := selectChains([]*annealer{worse, better}, 2, &better.best)
	if len(chains) != 2 || chains[0] != better {
		t.Fatal("the better chain does not lead two")
	}
	restarted := chains[1].editor
	if !slices.EqualFunc(restarted.current.routes(p), good, slices.Equal) {
		t.Error("the worse chain does not have the elite's routes")
	}
	if restarted.penalties != worse.editor.penalties {
		t.Error("the worse chain has lost its penalties")
	}
}
