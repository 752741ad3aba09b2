package heldkarp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/metric"
	"deltatank/internal/testkit"
	"deltatank/internal/testkit/corpus"
)

// formula computes L as the package comment states it, by Prim's algorithm over all pairs.
func formula(in *cvrp.Instance, clients []int, proof *Proof) float64 {
	p, mu := proof.Potentials, proof.Prices
	reduced := func(u, v int) float64 { return in.Cost(u, v) - math.Abs(p[u]-p[v]) - mu[u] - mu[v] }
	capacity := float64(in.Capacity())
	bound := proof.Kappa * math.Ceil(float64(in.Load(clients))/capacity)
	var reach []float64
	for _, v := range clients {
		bound += 2*float64(in.Demand(v))*p[v]/capacity + 2*mu[v] + min(0, reduced(0, v)-proof.Nu-proof.Kappa)
		reach = append(reach, reduced(0, v)+proof.Nu)
	}
	for left := slices.Clone(clients); len(left) > 0; {
		next := slices.Index(reach, slices.Min(reach))
		u := left[next]
		bound += reach[next]
		left, reach = slices.Delete(left, next, next+1), slices.Delete(reach, next, next+1)
		for i, v := range left {
			reach[i] = min(reach[i], reduced(u, v))
		}
	}
	return bound
}

func checkProof(t rapid.TB, in *cvrp.Instance, clients []int, proof *Proof) {
	t.Helper()
	if slices.Min(proof.Potentials) < 0 || proof.Kappa < 0 || proof.Potentials[0] != 0 || proof.Prices[0] != 0 {
		t.Fatalf("multipliers out of range: %+v", proof)
	}
	if want := formula(in, clients, proof); !testkit.Near(proof.Value, want) {
		t.Fatalf("the bound is %g, but its multipliers give %g", proof.Value, want)
	}
}

// arbitrary returns the proof of random multipliers of a given size, and that of the best ν and κ for them.
func arbitrary(in *cvrp.Instance, seed uint64, size float64) (drawn, best *Proof) {
	random, pr, at := rand.New(rand.NewPCG(seed, 0)), newProblem(in, in.AllClients()), newMultipliers(in.Clients())
	slope := random.Float64()
	for v, home := range pr.home {
		at.potential[v], at.price[v] = slope*home+size*random.Float64(), size*random.NormFloat64()
	}
	tree, _ := newPairs(pr).spanningTree(context.Background(), at) // only a context fails it
	prove := func(nu, kappa float64) *Proof {
		value, terms := pr.evaluate(at, nu, kappa, tree)
		return &Proof{bounds.Multipliers{Potentials: pr.byNode(at.potential), Prices: pr.byNode(at.price), Nu: nu, Kappa: kappa}, value, terms}
	}
	relaxed := newRelaxation(pr)
	relaxed.solve(at, tree)
	return prove(size*random.NormFloat64(), size*random.Float64()), prove(relaxed.nu, relaxed.kappa)
}

func TestArbitraryMultipliersGiveABound(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 6)
		if in.Clients() == 0 {
			t.Skip("no multipliers")
		}
		drawn, best := arbitrary(in, rapid.Uint64().Draw(t, "seed"), rapid.Float64Range(0, 50).Draw(t, "size"))
		checkProof(t, in, in.AllClients(), drawn)
		checkProof(t, in, in.AllClients(), best)
		const singlePrecision = 1e-3
		if optimum := testkit.Optimum(in); !testkit.AtMost(max(drawn.Value, best.Value), optimum) || drawn.Value > best.Value+singlePrecision {
			t.Fatalf("want %g ≤ %g ≤ %g", drawn.Value, best.Value, optimum)
		}
	})
}

func TestOptimisedMultipliersGiveABound(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 7)
		proof := Bound(context.Background(), in, metric.NewReach(in), in.AllClients(), 0, 1, nil)
		checkProof(t, in, in.AllClients(), proof)
		if optimum := testkit.Optimum(in); !testkit.AtMost(proof.Value, optimum) {
			t.Fatalf("the bound %g exceeds the optimum %g", proof.Value, optimum)
		}
	})
}

func TestPruningIsExact(t *testing.T) {
	for _, norm := range []cvrp.Norm{cvrp.Euclidean, cvrp.Manhattan, cvrp.Maximum, cvrp.ATT, cvrp.Geo, cvrp.GreatCircle} {
		for _, side := range []int{1, 8, 80} { // small sides force ties and equal points
			spec := testkit.Uniform(t, uint64(side), 150, side, 9, 50).Spec()
			spec.Norm = norm
			in := testkit.Must(t, spec)
			for seed, size := range []float64{0, 0.3, 30} {
				drawn, _ := arbitrary(in, uint64(seed), size)
				checkProof(t, in, in.AllClients(), drawn)
			}
		}
	}
}

func TestMoreWorkOnlyContinues(t *testing.T) {
	in := testkit.Uniform(t, 1, 300, 1000, 10, 100)
	subset := in.AllClients()[100:]
	var short, long []float64
	Bound(t.Context(), in, metric.NewReach(in), subset, 0, 1, func(p *Proof, _ int64) { short = append(short, p.Value) })
	proof := Bound(t.Context(), in, metric.NewReach(in), subset, 0, 2, func(p *Proof, _ int64) { long = append(long, p.Value) })
	checkProof(t, in, subset, proof)
	if slices.Max(long) <= slices.Max(short) || !slices.Equal(short, long[:len(short)]) || !slices.IsSorted(long) {
		t.Errorf("effort 1 gave %v, and effort 2 %v", short, long)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if cut := Bound(ctx, in, metric.NewReach(in), subset, 0, math.MaxInt, func(*Proof, int64) { cancel() }); cut.Value != short[0] {
		t.Errorf("cut short at the bound %g, it returned %g", short[0], cut.Value)
	}
	if late := Bound(ctx, in, metric.NewReach(in), subset, 0, 1, nil); late != nil {
		t.Errorf("a bound of %g in no time", late.Value)
	}
}

func TestPublishedInstances(t *testing.T) {
	for name, share := range map[string]float64{"X-n157-k13": 0.92, "X-n716-k35": 0.91, "Loggi-n401-k23": 0.94} {
		path := testkit.Instances(t, name+"*")[0]
		in := corpus.Load(t, path)
		proof, known := Bound(t.Context(), in, metric.NewReach(in), in.AllClients(), 0, 1, nil), corpus.Known(t, in, path)
		checkProof(t, in, in.AllClients(), proof)
		if proof.Value > known || proof.Value < share*known {
			t.Errorf("%s: the bound is %g, and the best known cost %g", name, proof.Value, known)
		}
	}
}

func TestHugeMultipliersPassTheGateSafely(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		in := testkit.Harsh(t, seed, 5)
		gate := bounds.NewGate(in)
		_, best := arbitrary(in, seed, rapid.SampledFrom([]float64{0, 1, 1e12}).Draw(t, "size"))
		gate.Add("drawn", best.Bound())
		gate.Add("found", Bound(context.Background(), in, metric.NewReach(in), in.AllClients(), 0, 1, nil).Bound())
		if optimum := testkit.Optimum(in); gate.Best() > optimum {
			t.Fatalf("%v exceed the optimum %v", gate.Named(), optimum)
		}
	})
}
