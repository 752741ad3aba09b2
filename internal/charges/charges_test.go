package charges

import (
	"bytes"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/clp"
	"deltatank/internal/heuristic"
	"deltatank/internal/spatial/layout"
	"deltatank/internal/testkit"
)

func start(ctx context.Context, t rapid.TB, in *cvrp.Instance) *Ascent {
	a, err := New(ctx, in, heuristic.Savings(in, in.AllClients()), 1e9)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// mislead gives the ascent any levels, and only a few edges, chosen at random: so the best ones are missing.
func mislead(t *rapid.T, a *Ascent) {
	a.intervals = rapid.SampledFrom([]int64{1, 3, 7, 15, 31}).Draw(t, "intervals")
	a.dual.setLevels(a.intervals)
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "edges"), 0))
	var few []edgeState
	for v := int32(1); int(v) < len(a.dual.clients); v++ {
		if random.IntN(3) > 0 {
			few = append(few, edgeState{edge: a.dual.graph.newEdge(v, random.Int32N(v))})
		}
	}
	a.dual.setEdges(few)
}

// verified returns the best bound so far, once the verifier has read its certificate and found the very same.
func verified(ctx context.Context, t rapid.TB, a *Ascent) float64 {
	gate := bounds.NewGate(a.dual.graph.in)
	gate.Add(Name, a.best)
	if written := gate.Certificate(); written != nil {
		var file bytes.Buffer
		if err := written.Write(&file); err != nil {
			t.Fatal(err)
		}
		c, err := certificate.Read(&file)
		if err != nil {
			t.Fatal(err)
		}
		if proven, err := certificate.Verify(ctx, a.dual.graph.in, c); err != nil || !testkit.Near(proven, gate.Best()) {
			t.Fatalf("the bound is %v, and its certificate proves %v: %v", gate.Best(), proven, err)
		}
	}
	return gate.Best()
}

func one() int { return 1 }

func TestNoBoundIsAboveTheOptimum(t *testing.T) {
	ctx := t.Context()
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Wide(t, 7)
		if in.Clients() == 0 {
			return
		}
		a, optimum := start(ctx, t, in), testkit.Optimum(in)
		mislead(t, a)
		for range 6 {
			a.Round(ctx, one, Limit{})
			if bound := verified(ctx, t, a); bound > optimum {
				t.Fatalf("%v is above the optimum %v", bound, optimum)
			}
		}
	})
}

// denseLP returns the optimum over all tours, with each client served exactly once.
func denseLP(ctx context.Context, t rapid.TB, in *cvrp.Instance) float64 {
	ones := slices.Repeat([]float64{1}, in.Clients())
	model := clp.New(ones, ones)
	defer model.Close()
	costs := testkit.TourCosts(in, in.AllClients())
	var columns []clp.Column
	for mask := 1; mask < 1<<in.Clients(); mask++ {
		if cost, ok := costs[mask]; ok {
			column := clp.Column{Cost: cost}
			for v := range in.Clients() {
				if mask>>v&1 == 1 {
					column.Rows, column.Values = append(column.Rows, int32(v)), append(column.Values, 1)
				}
			}
			columns = append(columns, column)
		}
	}
	model.AddColumns(columns)
	if model.Primal(ctx) != nil {
		t.Fatal("the LP has no optimum")
	}
	return model.Objective()
}

// Only the cuts can take charges beyond the LP.
func TestWithoutCutsNoBoundIsAboveTheDenseLP(t *testing.T) {
	ctx, reached, total := t.Context(), 0.0, 0.0
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 7)
		if in.Clients() == 0 {
			return
		}
		a, optimum := start(ctx, t, in), denseLP(ctx, t, in)
		mislead(t, a)
		for round := range 12 {
			a.dual.setTemperature(0.3 / float64(1+round*round))
			for range firstRound {
				a.dual.computeMarginals(1)
				a.dual.updateMultipliers(1, 0.99)
			}
			a.prove(ctx, 1)
			if !testkit.AtMost(a.best.Value(), optimum) {
				t.Fatalf("%v is above the LP's %v", a.best.Value(), optimum)
			}
		}
		if optimum > 0 {
			reached, total = reached+a.best.Value()/optimum, total+1
		}
	})
	if reached < 0.85*total {
		t.Errorf("the bounds reach only %.2f of the LP", reached/total)
	}
}

// The verifier tries every pair, so it finds any that the k-d tree has passed over.
func TestTheTreeMissesNoPair(t *testing.T) {
	ctx := t.Context()
	testkit.Check(t, func(t *rapid.T) {
		in := layout.Draw(t, 90)
		if in.Clients() == 0 {
			return
		}
		spec := in.Spec()
		if rapid.Bool().Draw(t, "long routes") && spec.Capacity < 1e6 {
			spec.Capacity *= 9
			if spec.Norm != cvrp.Explicit {
				spec.Norm = cvrp.Euclidean
			}
			in = testkit.Must(t, spec)
		}
		a := start(ctx, t, in)
		mislead(t, a)
		for range 3 {
			a.best = bounds.Bound{}
			a.Round(ctx, one, Limit{})
			verified(ctx, t, a)
		}
	})
}

func TestLongRoutesGetACloseBoundOnAnyThreads(t *testing.T) {
	in := testkit.Uniform(t, 1, 700, 1000, 10, 200)
	var found []float64
	for _, threads := range []func() int{one, func() int { return 2 }} {
		a := start(t.Context(), t, in)
		for a.steps < 400 {
			a.Round(t.Context(), threads, Limit{})
		}
		found = append(found, verified(t.Context(), t, a))
	}
	routes := heuristic.Polish(t.Context(), in, heuristic.Savings(in, in.AllClients()), heuristic.Options{Iterations: 200_000})
	if cost := in.SolutionCost(routes); found[0] != found[1] || found[0] < 0.91*cost || found[0] > cost {
		t.Errorf("bounds of %v for routes of %v", found, cost)
	}
}

func TestTheBudgetLimitsTheEdges(t *testing.T) {
	in := testkit.Uniform(t, 1, 300, 1000, 100, 500)
	routes := heuristic.Savings(in, in.AllClients())
	if _, err := New(t.Context(), in, routes, 1e5); err == nil {
		t.Error("100 kB were enough")
	}
	const memory = 1e6
	a, err := New(t.Context(), in, routes, memory)
	for err == nil && a.steps < 600 {
		a.Round(t.Context(), one, Limit{})
	}
	if err != nil || len(a.dual.edges)*a.dual.levels.width*bytesPerCell > memory || verified(t.Context(), t, a) == 0 {
		t.Errorf("%v, with %d edges and the bound %v", err, len(a.dual.edges), a.best.Value())
	}
}

func TestAWorkLimitEndsARoundWithTheSameBoundOnAnyThreads(t *testing.T) {
	ctx := t.Context()
	in := testkit.Uniform(t, 1, 1100, 1000, 10, 50) // several batches of clients
	unlimited := start(ctx, t, in)
	first, _ := unlimited.Round(ctx, one, Limit{})
	limit := Limit{Work: unlimited.Work()}
	unlimited.Round(ctx, one, Limit{})
	limit.Work += (unlimited.Work() - limit.Work) * 3 / 4

	type outcome struct {
		bound float64
		work  int64
		steps int
	}
	var outcomes []outcome
	for _, threads := range []int{1, 3} {
		a := start(ctx, t, in)
		if a.Work() <= 0 {
			t.Error("New took no work")
		}
		for round, want := range []bool{false, true} {
			if _, short := a.Round(ctx, func() int { return threads }, limit); short != want {
				t.Fatalf("round %d on %d threads: short is %v", round, threads, short)
			}
		}
		outcomes = append(outcomes, outcome{verified(ctx, t, a), a.Work(), a.steps})
	}
	got := outcomes[0]
	if got != outcomes[1] {
		t.Errorf("%+v on one thread, and %+v on three", got, outcomes[1])
	}
	if got.steps >= unlimited.steps || got.work > limit.Work {
		t.Errorf("%+v is beyond the limit %d", got, limit.Work)
	}
	if got.bound <= first.Value() {
		t.Errorf("the short round did not raise the bound %v: %+v", first.Value(), got)
	}
}

func TestAQuenchGainsMoreThanAsManySteps(t *testing.T) {
	ctx := t.Context()
	in := testkit.Uniform(t, 1, 300, 1000, 10, 300)
	quenched, plain := start(ctx, t, in), start(ctx, t, in)
	for plain.steps < 250 {
		quenched.Round(ctx, one, Limit{})
		plain.Round(ctx, one, Limit{})
	}
	quenched.Quench(ctx, one, Limit{})
	for range plain.quenchSteps() {
		plain.step(1)
	}
	plain.prove(ctx, 1)
	if got, other := verified(ctx, t, quenched), verified(ctx, t, plain); got <= other {
		t.Errorf("a quench gives %v, and plain steps %v", got, other)
	}
}
