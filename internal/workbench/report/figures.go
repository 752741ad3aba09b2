package report

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"deltatank/internal/figure"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

const (
	// mostLines is how many lines of one sort a reader can tell apart.
	mostLines = figure.Colours
	// mostTicks is how many values of a setting can label an axis.
	mostTicks = 8
)

// A Figure is a chart with a name fit for a file.
type Figure struct {
	Name string
	figure.Chart
}

var unfitForName = regexp.MustCompile(`[^a-z0-9]+`)

// Figures returns every figure, each with a name of its own.
func (r *Report) Figures() []Figure {
	var all []Figure
	taken := map[string]int{}
	for _, s := range r.sections {
		for _, f := range s.figures {
			if taken[f.Name]++; taken[f.Name] > 1 {
				f.Name += fmt.Sprint("_", taken[f.Name])
			}
			all = append(all, f)
		}
	}
	return all
}

func (s *section) plot(what string, chart figure.Chart) {
	const longestTitle = 150 // leaves room in a file name
	title := unfitForName.ReplaceAllString(strings.ToLower(s.title()), "-")
	kind := [...]string{"optimum", "best-known", "bound", "cheapest"}[s.kind]
	name := strings.TrimLeft(strings.TrimRight(title[:min(len(title), longestTitle)], "-")+"-"+what+"-"+kind, "-")
	chart.Title, chart.Footnote = s.title()+": "+chart.Title, s.footnote
	for i := range chart.Series {
		chart.Series[i].Name = text.ShortDurations(chart.Series[i].Name)
	}
	for i := range chart.Spreads {
		chart.Spreads[i].Name = text.ShortDurations(chart.Spreads[i].Name)
	}
	s.figures = append(s.figures, Figure{name, chart})
}

// plotSettings draws the ratio against each numeric setting that varies: its
// mean, and for δ and γ its worst beside the theorem's curve.
func (s *section) plotSettings(groups []*group, varying []string) {
	for _, name := range varying {
		others := slices.DeleteFunc(slices.Clone(varying), func(other string) bool { return other == name })
		lines := linesAlong(groups, name, others)
		if len(lines) == 0 {
			continue
		}
		suffix := ""
		if len(lines) > mostLines {
			lines, suffix = lines[:mostLines], fmt.Sprintf(" (first %d of %d)", mostLines, len(lines))
		}
		means := figure.Chart{XLabel: symbol(name), YLabel: "cost / " + s.kind.String(), XTicks: ticks(lines, name)}
		worst := means
		means.Title, worst.Title = "mean ratio"+suffix, "worst ratio and the theorem's"+suffix
		var theorems []figure.Series
		for _, line := range lines {
			along := func(style figure.Style, y func(*group) float64) figure.Series {
				series := figure.Series{Name: describe(line[0].setup, lineSettings(line[0], others, lines)), Style: style}
				for _, g := range line {
					series.X, series.Y = append(series.X, number(g.setup, name)), append(series.Y, y(g))
				}
				return series
			}
			mean := along(figure.LineMarks, func(g *group) float64 { return g.mean })
			if !slices.ContainsFunc(line, func(g *group) bool { return math.IsNaN(g.margin) }) {
				mean.Low = along(figure.Line, func(g *group) float64 { return g.mean - g.margin }).Y
				mean.High = along(figure.Line, func(g *group) float64 { return g.mean + g.margin }).Y
			}
			means.Series = append(means.Series, mean)
			worst.Series = append(worst.Series, along(figure.LineMarks, func(g *group) float64 { return g.worst }))
			theorem := along(figure.Dashed, func(g *group) float64 { return g.theorem })
			theorem.Name = "theorem, " + theorem.Name
			if same := slices.IndexFunc(theorems, func(t figure.Series) bool { return slices.Equal(t.Y, theorem.Y) }); same >= 0 {
				theorems[same].Name = sharedWords(theorems[same].Name, theorem.Name)
			} else if !math.IsNaN(slices.Max(theorem.Y)) {
				theorems = append(theorems, theorem)
			}
		}
		s.plot(name+"-mean", means)
		if len(theorems) > 0 && (name == "delta" || name == "gamma") {
			worst.Series = append(worst.Series, theorems...)
			s.plot(name+"-theorem", worst)
		}
	}
}

// lineSettings leaves out of a line's name the settings that have their default, unless another line of its algorithm has changed them.
func lineSettings(g *group, names []string, lines [][]*group) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return name != "delta" && !slices.ContainsFunc(lines, func(line []*group) bool {
			return line[0].setup.Algorithm == g.setup.Algorithm && (name == commandSetting || experiment.Departs(line[0].setup, name))
		})
	})
}

// sharedWords names a curve that stands for two lines.
func sharedWords(a, b string) string {
	others := strings.Fields(b)
	shared := slices.DeleteFunc(strings.Fields(a), func(word string) bool { return !slices.Contains(others, word) })
	return strings.TrimSuffix(strings.Join(shared, " "), ",")
}

// linesAlong returns the runs of two or more groups that differ only in the named number, which rises.
func linesAlong(groups []*group, name string, others []string) [][]*group {
	var lines [][]*group
	position := map[string]int{}
	for _, g := range groups {
		if math.IsNaN(number(g.setup, name)) {
			continue
		}
		key := describe(g.setup, others)
		if _, seen := position[key]; !seen {
			position[key], lines = len(lines), append(lines, nil)
		}
		lines[position[key]] = append(lines[position[key]], g)
	}
	return slices.DeleteFunc(lines, func(line []*group) bool { return len(line) == 1 })
}

// ticks labels an axis with the values of δ as fractions, leaving out those that would collide.
func ticks(lines [][]*group, name string) []figure.Tick {
	if name != "delta" {
		return nil
	}
	var all, kept []figure.Tick
	for _, g := range slices.Concat(lines...) {
		all = append(all, figure.Tick{Value: number(g.setup, name), Label: g.setup.Settings[name]})
	}
	slices.SortFunc(all, func(a, b figure.Tick) int { return cmp.Compare(a.Value, b.Value) })
	room := (all[len(all)-1].Value - all[0].Value) / (2 * mostTicks)
	for _, tick := range all {
		if kept == nil || tick.Value-kept[len(kept)-1].Value > room {
			kept = append(kept, tick)
		}
	}
	return kept
}

// plotBounds draws how far costs lie above the reference and bounds below it, each on a line of its own.
func (s *section) plotBounds(groups []*group, bounds []*boundSeries) {
	const percent = 100
	chart := figure.Chart{
		Title: "distance from the reference", XLabel: "% away from the " + s.kind.String(),
		Kinds: [2]string{"routes, above", "bounds, below"},
	}
	add := func(name string, amounts series, kind int) {
		spread := figure.Spread{Name: name, Kind: kind}
		for _, ratio := range amounts.ratios() {
			spread.Values = append(spread.Values, percent*(ratio-1)*float64(1-2*kind))
		}
		chart.Spreads = append(chart.Spreads, spread)
	}
	for _, g := range slices.SortedStableFunc(slices.Values(groups), func(a, b *group) int { return cmp.Compare(b.mean, a.mean) }) {
		add(g.label, g.costs, 0)
	}
	for _, b := range slices.SortedStableFunc(slices.Values(bounds), func(a, b *boundSeries) int { return cmp.Compare(b.mean(), a.mean()) }) {
		add("bound: "+b.name, b.series, 1)
	}
	s.plot("bounds", chart)
}
