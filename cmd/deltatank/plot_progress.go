package main

import (
	"fmt"
	"slices"
	"strings"

	"deltatank/engine"
	"deltatank/internal/figure"
	"deltatank/internal/text"
)

// progressChart shows the cost and the bound of a run of optimize against time.
//
// The first bound can be half the optimum, and would flatten all that follows. So the chart keeps
// to a window around the final gap. A line enters at its edge, and the footnote says from where.
func progressChart(r *engine.Result, trace []engine.Progress) figure.Chart {
	var states []engine.Progress
	var state engine.Progress
	for _, event := range trace {
		state = advance(state, event)
		states = append(states, state)
	}
	states = append(states, finalState(state, r))
	window := progressWindow(r, states)
	cost := steps("cost of the best routes", states, func(p engine.Progress) float64 { return p.Value })
	bound := steps("lower bound", states, func(p engine.Progress) float64 { return p.Bound })

	var hidden []string
	if len(cost.Y) > 0 && cost.Y[0] > window.high {
		hidden = append(hidden, "the cost falls from "+text.Cost(cost.Y[0]))
	}
	if len(bound.Y) > 0 && bound.Y[0] < window.low {
		hidden = append(hidden, "the bound rises from "+text.Bound(bound.Y[0]))
	}
	chart := figure.Chart{
		Title:  fmt.Sprintf("%s: cost %s, lower bound %s", r.Instance.Name, text.Cost(r.Cost), text.Bound(r.LowerBound)),
		XLabel: "seconds", YLabel: "cost", FromZero: true,
		Series: []figure.Series{window.clip(cost), window.clip(bound)},
	}
	if hidden != nil {
		chart.Footnote = "Outside the chart, " + strings.Join(hidden, ", and ") + "."
	}
	return chart
}

// progressWindow returns the costs to show: some way around the final gap, and all that
// holds in the second half of the run.
func progressWindow(r *engine.Result, states []engine.Progress) interval {
	const shownGaps, leastShown = 4, 0.03
	margin := max(shownGaps*(r.Cost-r.LowerBound), leastShown*r.Cost)
	window := interval{r.LowerBound - margin, r.Cost + margin}
	var halfway engine.Progress
	for _, state := range states {
		if state.Elapsed.Seconds() <= r.Seconds/2 {
			halfway = state
		}
	}
	if halfway.Bound > 0 {
		window.low = min(window.low, halfway.Bound)
	}
	window.high = max(window.high, halfway.Value)
	return window
}

// steps returns one number of the states against time, from when it is known. A run of hours has
// few changes among its many states, so it takes only those, and the end.
func steps(name string, states []engine.Progress, number func(engine.Progress) float64) figure.Series {
	series := figure.Series{Name: name, Style: figure.StepsToMark}
	previous := 0.0
	for i, state := range states {
		y := number(state)
		if y > 0 && (y != previous || i == len(states)-1) {
			series.X = append(series.X, state.Elapsed.Seconds())
			series.Y = append(series.Y, y)
		}
		previous = y
	}
	return series
}

type interval struct{ low, high float64 }

// clip drops the points before a series enters the interval, and has it enter at the edge.
func (window interval) clip(s figure.Series) figure.Series {
	first := slices.IndexFunc(s.Y, func(y float64) bool { return window.low <= y && y <= window.high })
	if first <= 0 {
		return s
	}
	edge := min(max(s.Y[first-1], window.low), window.high)
	s.X = slices.Concat([]float64{s.X[first]}, s.X[first:])
	s.Y = slices.Concat([]float64{edge}, s.Y[first:])
	return s
}
