package main

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"deltatank/engine"
	"deltatank/internal/figure"
)

// The window reaches 3% of the cost beyond the optimum, from 970 to 1030.
func TestProgressChartLeavesFarValuesToItsFootnote(t *testing.T) {
	chart := progressChart(&engine.Result{Cost: 1000, LowerBound: 1000, Seconds: 6}, []engine.Progress{
		{Stage: "held-karp", Elapsed: 1 * time.Second, Bound: 400},
		{Stage: "search", Elapsed: 2 * time.Second, Value: 1010, Bound: 400},
		{Stage: "search", Elapsed: 3 * time.Second, Value: 1010, Bound: 990},
		{Stage: "charges", Elapsed: 4 * time.Second},
		{Stage: "search", Elapsed: 5 * time.Second, Value: 1000, Bound: 990},
	})
	want := []figure.Series{
		{Name: "cost of the best routes", X: []float64{2, 5, 6}, Y: []float64{1010, 1000, 1000}, Style: figure.StepsToMark},
		{Name: "lower bound", X: []float64{3, 3, 6}, Y: []float64{970, 990, 1000}, Style: figure.StepsToMark},
	}
	if diff := cmp.Diff(want, chart.Series); diff != "" {
		t.Error(diff)
	}
	if want := "Outside the chart, the bound rises from 400."; chart.Footnote != want {
		t.Errorf("the footnote is %q, want %q", chart.Footnote, want)
	}
}

func TestProgressChartKeepsABoundThatHeldForMostOfTheRun(t *testing.T) {
	chart := progressChart(&engine.Result{Cost: 1000, LowerBound: 1000, Seconds: 0.1}, []engine.Progress{
		{Stage: "held-karp", Elapsed: time.Millisecond, Bound: 400},
	})
	if diff := cmp.Diff([]float64{400, 1000}, chart.Series[1].Y); diff != "" || chart.Footnote != "" {
		t.Errorf("footnote %q, bounds:\n%s", chart.Footnote, diff)
	}
}
