package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"deltatank/internal/figure"
	"deltatank/internal/workbench/experiment"
)

// mostPoints keeps a curve over many instances small.
const mostPoints = 200

// plotProfile draws the performance profile of Dolan and Moré: the share of the
// instances on which a setup is within a factor τ of the cheapest.
func (s *section) plotProfile(groups []*group) {
	if len(groups) == 1 {
		return
	}
	chart := figure.Chart{Title: "performance profile", XLabel: "τ: cost / cheapest of these setups", YLabel: "share of instances within τ"}
	curves, total := distinctCurves(groups), len(groups)
	shown := 0
	groups = nil
	for _, curve := range curves[:min(len(curves), mostLines)] {
		groups, shown = append(groups, curve[0]), shown+len(curve)
	}
	if shown < total {
		chart.Title += fmt.Sprintf(" (%d of %d setups)", shown, total)
	}
	best := map[*instance]float64{}
	for _, g := range groups {
		for in, cost := range g.costs.amounts {
			best[in] = least(best[in], cost)
		}
	}
	widest := 1.0
	for i, g := range groups {
		var factors []float64
		for in, cost := range g.costs.amounts {
			factors = append(factors, max(1, quotient(cost, best[in])))
		}
		x, y := distribution(factors, len(best))
		var names []string
		for _, same := range curves[i] {
			names = append(names, same.label)
		}
		chart.Series = append(chart.Series, figure.Series{Name: figure.JoinNames(names), X: x, Y: y, Style: figure.Steps})
		widest = max(widest, x[len(x)-1])
	}
	for i, series := range chart.Series {
		chart.Series[i].X = slices.Concat(series.X[:1], series.X, []float64{widest})
		chart.Series[i].Y = slices.Concat([]float64{0}, series.Y, series.Y[len(series.Y)-1:])
	}
	s.plot("profile", chart)
}

// distinctCurves gathers the groups that have the same costs, in the order in which they deserve a line:
// the best of each algorithm, then each algorithm at its defaults, and then the others by their mean.
func distinctCurves(groups []*group) (curves [][]*group) {
	best := cheapest(groups)
	rank := func(g *group) int {
		switch {
		case slices.Contains(best, g):
			return 0
		case !slices.ContainsFunc(groupSettings, func(name string) bool { return experiment.Departs(g.setup, name) }):
			return 1
		}
		return 2
	}
	for _, g := range slices.SortedStableFunc(slices.Values(groups), func(a, b *group) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.mean, b.mean)) }) {
		same := slices.IndexFunc(curves, func(curve []*group) bool { return maps.Equal(curve[0].costs.amounts, g.costs.amounts) })
		if same < 0 {
			curves = append(curves, []*group{g})
		} else {
			curves[same] = append(curves[same], g)
		}
	}
	return curves
}

// distribution sorts values, and returns some of them, the ends included, each with its rank over total.
func distribution(values []float64, total int) (kept, shares []float64) {
	slices.Sort(values)
	step := 1 + len(values)/mostPoints
	for i, value := range values {
		if i%step == 0 || i == len(values)-1 {
			kept, shares = append(kept, value), append(shares, float64(i+1)/float64(total))
		}
	}
	return kept, shares
}
