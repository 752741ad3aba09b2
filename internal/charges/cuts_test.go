package charges

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/exact"
	"deltatank/internal/testkit"
)

// addRandomCuts gives a dual band cuts and blossoms that no separation would choose.
func addRandomCuts(d *dual, random *rand.Rand) {
	n, levels := len(d.clients), len(d.levels.loads)
	for range 6 * n {
		var clients []int32
		for _, v := range random.Perm(n) {
			clients = append(clients, int32(v))
		}
		size, low := 2+random.IntN(n-2), random.IntN(levels)
		d.bands = append(d.bands, &band{members: slices.Clone(clients[:size]), low: low, high: low + random.IntN(levels-low)})
		var teeth []tooth
		for i := range min(size, n-size) {
			teeth = append(teeth, tooth{clients[i], clients[size+i]})
		}
		if len(teeth)%2 == 0 {
			teeth = teeth[1:]
		}
		d.cuts = append(d.cuts, &cut{members: slices.Sorted(slices.Values(clients[:size])), teeth: teeth, crossings: int64(1 - len(teeth))})
	}
	d.setBands(d.bands)
	d.setCuts(d.cuts)
}

// The ascent gives a dual to any cut that is violated, so one that is false takes the bound beyond the optimum.
func TestBandsAndBlossomsCutOffNoSolution(t *testing.T) {
	ctx, bands, blossoms := t.Context(), 0, 0
	testkit.Check(t, func(t *rapid.T) {
		seed, capacity := rapid.Uint64().Draw(t, "seed"), rapid.Int64Range(12, 60).Draw(t, "capacity")
		spec := testkit.Uniform(t, seed, rapid.IntRange(5, 11).Draw(t, "clients"), 1000, 10, capacity).Spec()
		spec.Rounding = cvrp.Unrounded
		in := testkit.Must(t, spec)
		a := start(ctx, t, in)
		a.dual.setLevels(rapid.SampledFrom([]int64{3, 7, 15, 63}).Draw(t, "intervals"))
		addRandomCuts(&a.dual, rand.New(rand.NewPCG(seed, 2)))
		for a.steps < 300 {
			a.Round(ctx, one, Limit{})
		}
		routes, err := exact.Solve(ctx, in, 1)
		if err != nil {
			t.Fatal(err)
		}
		if bound, optimum := verified(ctx, t, a), in.SolutionCost(routes); bound > optimum {
			t.Fatalf("%v is above the optimum %v", bound, optimum)
		}
		bands += len(a.dual.bands)
		blossoms += len(slices.DeleteFunc(slices.Clone(a.dual.cuts), func(c *cut) bool { return c.teeth == nil }))
	})
	if bands == 0 || blossoms == 0 {
		t.Errorf("%d band cuts and %d blossoms were left with a dual", bands, blossoms)
	}
}

// bandSides has the kernel measure a cut.
func bandSides(d *dual, b *band) (edges, visits float64) {
	d.setBands([]*band{b})
	d.measureBands(1)
	return float64(d.kernelBands[0].edges), float64(d.kernelBands[0].visits)
}

// The proof adds up the same terms in integers.
func TestTheKernelKeepsTheTermsOfBandCuts(t *testing.T) {
	a := start(t.Context(), t, testkit.Uniform(t, 1, 200, 1000, 10, 200))
	for a.steps < firstRefinement+50 { // through a change of levels
		a.step(1)
		if a.steps == firstRefinement {
			a.refine()
		}
	}
	d := &a.dual
	p := newProof(d, a.steps, 1)
	compare := func(got table[cfloat], share float64, want table[int64], rows int) {
		for i := range int32(rows) {
			for k, term := range want.row(i) {
				if exact := share * float64(term) / d.graph.unit / p.scale; math.Abs(float64(got.row(i)[k])-exact) > 0.01 {
					t.Fatalf("row %d, level %d: %v, want %v", i, k, got.row(i)[k], exact)
				}
			}
		}
	}
	compare(d.edgeTerms, 0.5, p.edgeTerms, len(d.edges))
	compare(d.visitTerms, 1, p.visitTerms, len(d.clients))
	if most := slices.Max(d.edgeTerms.cells); most < 0.05 {
		t.Errorf("the largest term is only %v", most)
	}
}

func TestTheScanFindsTheMostViolatedBand(t *testing.T) {
	ctx := t.Context()
	in := testkit.Uniform(t, 1, 200, 1000, 10, 200)
	a := start(ctx, t, in)
	for a.steps < 80 {
		a.Round(ctx, one, Limit{})
	}
	d := &a.dual
	d.computeMarginals(1)
	scan, top, found := newBandScan(d), d.levels.top(), 0
	nodes := d.shrink(a.random, func(flow float64) float64 { return flow })
	for s := in.Clients(); s < len(nodes); s++ {
		members := appendMembers(nil, nodes, int32(s))
		if len(members) < 3 || len(members) > 8 {
			continue
		}
		want := 0.0
		for i := range members {
			b := &band{members: slices.Concat(members[i:], members[:i])}
			for b.low = 0; 2*b.low < top; b.low++ {
				for b.high = b.low; 2*(b.high+1) < top; b.high++ {
					edges, visits := bandSides(d, b)
					want = max(want, edges-visits)
				}
				b.high = top - b.low // its own mirror, which counts twice
				edges, visits := bandSides(d, b)
				want = max(want, (edges-visits)/2)
			}
		}
		got := scan.mostViolated(members)
		if diff := float64(got.violation) - max(want, leastViolation); diff < -0.01 || diff > 0.01 {
			t.Errorf("%v: the violation is %v, want %v", members, got.violation, want)
		}
		if got.band != nil {
			found++
		}
	}
	if found == 0 {
		t.Error("no band cut was violated")
	}
}

func TestAResumedAscentGoesOnFromItsBound(t *testing.T) {
	ctx := t.Context()
	in := testkit.Uniform(t, 1, 500, 1000, 10, 300)
	first := start(ctx, t, in)
	for first.steps < 500 {
		first.Round(ctx, one, Limit{})
	}
	gate := bounds.NewGate(in)
	gate.Add(Name, first.best)
	stored := gate.Certificate()
	if len(stored.Charges.Bands) == 0 || len(stored.Charges.Blossoms) == 0 || stored.Version != 3 {
		t.Fatalf("version %d with %d bands and %d blossoms", stored.Version, len(stored.Charges.Bands), len(stored.Charges.Blossoms))
	}
	resumed := start(ctx, t, in)
	if !resumed.Resume(stored) {
		t.Fatal("it does not resume")
	}
	resumed.prove(ctx, 1)
	if got := verified(ctx, t, resumed); got < 0.999*gate.Best() {
		t.Errorf("the stored charges proved %v, and now %v", gate.Best(), got)
	}
	for range 2 {
		resumed.Round(ctx, one, Limit{})
	}
	if got := verified(ctx, t, resumed); got <= gate.Best() {
		t.Errorf("two more rounds took %v to %v", gate.Best(), got)
	}
	if small, err := New(ctx, in, cvrp.Solution{in.AllClients()}, 1.6e6); err != nil || small.Resume(stored) {
		t.Errorf("they were resumed beyond the memory: %v", err)
	}
}
