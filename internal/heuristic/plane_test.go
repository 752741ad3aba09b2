package heuristic

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestAPlaneHasTheCostsOfItsInstance(t *testing.T) {
	planes := 0
	testkit.Check(t, func(rt *rapid.T) {
		spec := testkit.Uniform(rt, rapid.Uint64().Draw(rt, "seed"), 12, 1000, 10, 30).Spec()
		spec.Norm = rapid.SampledFrom([]cvrp.Norm{cvrp.Euclidean, cvrp.Euclidean, cvrp.Manhattan}).Draw(rt, "norm")
		spec.Rounding = cvrp.Rounding(rapid.IntRange(0, int(cvrp.Unrounded)).Draw(rt, "rounding"))
		spec.Open = rapid.IntRange(0, 4).Draw(rt, "open") == 4
		stretch := math.Pow(7, float64(rapid.IntRange(-5, 7).Draw(rt, "size")))
		spec.Points = slices.Clone(spec.Points)
		for v, at := range spec.Points {
			spec.Points[v] = cvrp.Point{X: stretch * at.X, Y: stretch * at.Y}
		}
		spec.Points[1].Z = rapid.SampledFrom([]float64{0, 0, 100 * stretch}).Draw(rt, "height")
		in := testkit.Must(rt, spec)
		// The scale is free, since routes along edges that round to 0 can cost far less than one edge.
		scale := math.Ldexp(1, rapid.IntRange(-4, 32).Draw(rt, "scale"))
		nodes := append([]int{0}, in.AllClients()...)
		got, want := newPlane(in, nodes, scale), &problem{in: in, original: nodes, scale: scale}
		if got == nil {
			return
		}
		planes++
		for u := range int32(len(nodes)) {
			for v := range int32(len(nodes)) {
				if got.cost(u, v) != want.measure(u, v) {
					rt.Fatalf("%d ticks from %d to %d, want %d", got.cost(u, v), u, v, want.measure(u, v))
				}
			}
		}
	})
	if planes == 0 {
		t.Error("no instance had a plane")
	}
}

func TestAnnealingIsTheSameHoweverCostsAreKept(t *testing.T) {
	in := testkit.Uniform(t, 1, 200, 1000, 10, 200)
	start := Savings(in, in.AllClients())
	anneal := func(change func(*problem)) cvrp.Solution {
		p := newProblem(t.Context(), in, start)
		if p.matrix == nil || p.plane == nil {
			t.Fatal("the problem should have both a matrix and a plane")
		}
		change(p)
		a := newAnnealer(p, start, 1)
		a.anneal(t.Context(), budget{iterations: 5000}, chainCooling.times(meanEdge(in, start)))
		return a.editor.current.routes(p)
	}
	want := anneal(func(*problem) {})
	for name, change := range map[string]func(*problem){
		"a plane": func(p *problem) { p.matrix = nil },
		"neither": func(p *problem) { p.matrix, p.plane = nil, nil },
	} {
		if !slices.EqualFunc(anneal(change), want, slices.Equal) {
			t.Errorf("with %s, the routes differ from those with a matrix", name)
		}
	}
}
