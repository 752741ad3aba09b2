package branching

import (
	"slices"
	"testing"

	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/testkit"
)

// Half of each pair of three clients: one and a half routes, and half of each edge between clients.
var triangle = []cuts.Column{{Route: pricing.Route{1, 2}, X: 0.5}, {Route: pricing.Route{2, 3}, X: 0.5}, {Route: pricing.Route{1, 3}, X: 0.5}}

func TestCandidatesAreTheFractionalCounts(t *testing.T) {
	b := New(testkit.Uniform(t, 1, 3, 100, 1, 2))
	found := b.Candidates(triangle, nil)
	if first := found[0].row; first.Kind != cuts.SetBranch || len(first.Members) != 3 || first.Side != 2 {
		t.Errorf("the number of routes should come first, and not %+v", first)
	}
	var edges [][]int32
	for _, c := range found {
		if c.row.Kind == cuts.EdgeBranch {
			edges = append(edges, c.row.Members)
		}
	}
	if !slices.EqualFunc(edges, [][]int32{{1, 2}, {1, 3}, {2, 3}}, slices.Equal) {
		t.Errorf("got the edges %v", edges)
	}
	for _, above := range found[0].row.Children() {
		if again := b.Candidates(triangle, []*cuts.Cut{above}); len(again) != len(found)-1 {
			t.Errorf("below %+v there are %d candidates of %d", above, len(again), len(found))
		}
	}
	if whole := b.Candidates([]cuts.Column{{Route: pricing.Route{1, 2}, X: 1}, {Route: pricing.Route{3}, X: 1}}, nil); whole != nil {
		t.Errorf("a solution has the candidates %v", whole)
	}
}

func TestChooseWantsBothChildrenToGain(t *testing.T) {
	b, plan := New(testkit.Uniform(t, 1, 3, 100, 1, 2)), Plan{Candidates: 10, Finalists: 2, Quick: 1, Thorough: 2}
	var counts []int
	row := b.Choose(b.Candidates(triangle, nil), 100, plan, func(rows []*cuts.Cut, _ int) (gains [][2]float64) {
		counts = append(counts, len(rows))
		for _, row := range rows {
			gain := [2]float64{90, 0}
			if row.Kind == cuts.EdgeBranch && slices.Equal(row.Members, []int32{2, 3}) {
				gain = [2]float64{10, 10}
			}
			gains = append(gains, gain)
		}
		return gains
	})
	if !slices.Equal(row.Members, []int32{2, 3}) || len(counts) != 2 || counts[1] != plan.Finalists {
		t.Errorf("chose %+v after evaluating %v", row, counts)
	}
}
