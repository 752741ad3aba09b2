package main

import (
	"strings"
	"testing"
	"time"

	"deltatank/config"
	"deltatank/engine"
)

// squeezed has single spaces within each line, and none around it.
func squeezed(output string) string {
	var lines []string
	for line := range strings.Lines(output) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestLogOfAShortRun(t *testing.T) {
	settings := config.Default()
	settings.Threads = 2
	settings.NodeLimit = 9
	var out strings.Builder
	log := startSearchLog(&out, engine.InstanceSummary{Name: "a\x1b", Clients: 50}, settings)
	const ms = time.Millisecond
	for _, event := range []engine.Progress{
		{Stage: "held-karp", Elapsed: 100 * ms, Bound: 500},
		{Stage: "search", Elapsed: 200 * ms, Value: 1100, Bound: 800, Nodes: 1, OpenNodes: 1},
		{Stage: "search", Elapsed: 400 * ms, Value: 1100, Bound: 999.99999, Columns: 70, Cuts: 8, Nodes: 1, OpenNodes: 1},
		{Stage: "search", Elapsed: 800 * ms, Value: 1100, Bound: 1000, Columns: 90, Cuts: 9, Nodes: 3, OpenNodes: 2},
		{Stage: "charges", Elapsed: 1400 * ms},
	} {
		log.update(event)
	}
	phases := engine.Phases{{Name: "exact pricing", Seconds: 3, Calls: 40, Work: 2.5, Found: 300}, {Name: "master", Seconds: 1, Calls: 7, Work: 1}}
	log.finish(&engine.Result{
		Cost: 1050, LowerBound: 1020, Seconds: 2.1, Settings: settings,
		Search: &engine.Search{Nodes: 9, OpenNodes: 4, Work: 3.5, Phases: &phases},
	})
	want := "deltatank " + engine.Version + ` on a : 50 clients, 2 threads, cuts: all
Limits: time 1m, nodes 9. A * marks a better cost.

seconds nodes open columns cuts bound cost gap
0.1 0 0 0 0 500 - - held-karp
* 0.4 1 1 70 8 999.9999 1100 10.01%
1.4 3 2 90 9 1000 1100 10.00% charges
* 2.1 9 4 90 9 1020 1050 2.95%

phase seconds share calls work found
exact pricing 3.00 75.0% 40 2.50 300
master 1.00 25.0% 7 1.00 0

The phases took 4.00 s on 2 threads, in 2.10 s of wall time. Work: 3.50 units.

`
	if got := squeezed(out.String()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Events come five times a second for four hours.
func TestLogNeitherFloodsNorFallsSilent(t *testing.T) {
	for _, c := range []struct {
		gain        float64
		least, most int
	}{{0, 48, 100}, {1, 200, 350}} {
		var out strings.Builder
		log := &searchLog{w: &out}
		cost := 1e6
		for at := time.Duration(0); at < 4*time.Hour; at += 200 * time.Millisecond {
			cost -= c.gain
			log.update(engine.Progress{Stage: "search", Elapsed: at, Value: cost, Bound: 1})
		}
		if lines := strings.Count(out.String(), "\n"); lines < c.least || lines > c.most {
			t.Errorf("%d lines when each event gains %g, want %d to %d", lines, c.gain, c.least, c.most)
		}
	}
}
