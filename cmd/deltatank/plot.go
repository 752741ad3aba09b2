package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/figure"
	"deltatank/internal/text"
)

func plotFlag(subject string) cli.Flag {
	return fileFlag(outputFlagsTitle, "plot", "draw "+subject+" in `FILE`: .svg, .png or .pdf")
}

// writePlot writes the file of a flag, if given, in the format that its name says.
func writePlot(c *cli.Context, flag string, draw func(w io.Writer, format string) error) error {
	return writeOutput(c, flag, func(w io.Writer) error {
		format, err := figure.FormatOf(c.String(flag))
		if err != nil {
			return err
		}
		return draw(figureWriter{w, c}, format)
	})
}

// A figureWriter passes on the notes of a figure.
type figureWriter struct {
	io.Writer
	c *cli.Context
}

func (w figureWriter) Note(sentence string) { warn(w.c, sentence) }

func routeMap(in *cvrp.Instance, r *engine.Result) figure.Map {
	m := figure.Map{
		Title:    fmt.Sprintf("%s: cost %s, lower bound %s", in.Name(), text.Cost(r.Cost), text.Bound(r.LowerBound)),
		Instance: in, Routes: r.Routes, Chosen: r.ChosenRoutes, ChosenLabel: "chosen by the LP",
	}
	delta := r.Delta
	if fixed, isFixed := cmp.Or(r.Winner, r.Algorithm).FixedDelta(); isFixed {
		m.ChosenLabel, delta = "chosen by the matching", fixed
	}
	if r.Guarantee != nil && r.Algorithm != config.Exact && (r.Unpolished == 0 || r.Unpolished == r.Cost) {
		m.RestLabel = "δ-tank, δ = " + delta.String()
		m.Big, _ = in.Partition(delta)
	}
	return m
}

// convergenceChart shows the part of the trace near its end, since the first bounds lie far below.
func convergenceChart(r *engine.Result, trace []engine.Progress) figure.Chart {
	const shownGaps, leastShown = 4, 0.01
	floor := r.LowerBound - max(shownGaps*(r.Cost-r.LowerBound), leastShown*r.Cost)
	proven := figure.Series{Name: "proven bound", Style: figure.Steps}
	value := figure.Series{Name: "value of the master LP", Style: figure.Line}
	best := 0.0
	for _, p := range append(trace, engine.Progress{Bound: r.LowerBound}) {
		at := p.Elapsed.Seconds()
		if p.Stage == "" {
			at = r.Seconds
		}
		if best = max(best, p.Bound); best >= floor {
			proven.X, proven.Y = append(proven.X, at), append(proven.Y, best)
		}
		if p.Value >= floor && p.Value <= 2*r.Cost-floor && p.Value > 0 {
			value.X, value.Y = append(value.X, at), append(value.Y, p.Value)
		}
	}
	cost := figure.Series{Name: "cost of a solution", X: []float64{0, r.Seconds}, Y: []float64{r.Cost, r.Cost}, Style: figure.Dashed}
	return figure.Chart{
		Title: r.Instance.Name + ": lower bound " + text.Bound(r.LowerBound), XLabel: "seconds", YLabel: "cost",
		Series: []figure.Series{proven, value, cost},
	}
}

// sweepChart shows the cost for each γ, and the lower bound, against δ. Bars show what ties do.
func sweepChart(rows []sweepRow) figure.Chart {
	chart := figure.Chart{Title: rows[0].Instance.Name + ": " + sweepSetup(rows[0].Settings), XLabel: "δ", YLabel: "cost"}
	bounds := figure.Series{Name: "lower bound", Style: figure.Dashed}
	byGamma := map[float64]int{}
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b sweepRow) int { return cmp.Compare(a.Delta.Float(), b.Delta.Float()) })
	for _, r := range rows {
		gamma, delta := r.Settings.Gamma, r.Delta.Float()
		if _, ok := byGamma[gamma]; !ok {
			byGamma[gamma] = len(chart.Series)
			chart.Series = append(chart.Series, figure.Series{Name: fmt.Sprintf("cost, γ = %.3g", gamma), Style: figure.LineMarks})
		}
		costs := &chart.Series[byGamma[gamma]]
		costs.X, costs.Y = append(costs.X, delta), append(costs.Y, r.Cost)
		least, most := r.costRange()
		costs.Low, costs.High = append(costs.Low, least), append(costs.High, most)
		if byGamma[gamma] == 0 {
			bounds.X, bounds.Y = append(bounds.X, delta), append(bounds.Y, r.LowerBound)
		}
	}
	chart.Series = append(chart.Series, bounds)
	return chart
}
