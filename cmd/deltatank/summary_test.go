package main

import (
	"strings"
	"testing"

	"deltatank/engine"
)

func TestSummaryOfTheRoot(t *testing.T) {
	for _, c := range []struct {
		nodeLimit int
		search    engine.Search
		want      string
	}{
		{1, engine.Search{Status: "node_limit", Nodes: 1, RootBound: 990, RootSeconds: 2}, "bound 990 after 2.00 s"},
		{1, engine.Search{Status: "optimal", Nodes: 1, RootBound: 1000, RootSeconds: 2}, "bound 1000 after 2.00 s"},
		{1, engine.Search{Status: "time_limit", Nodes: 1, RootBound: 990, RootSeconds: 2}, "unfinished, at 990"},
		{1, engine.Search{Status: "work_limit", Nodes: 1}, "no bound"},
		{0, engine.Search{Status: "time_limit", Nodes: 7, RootBound: 990, RootSeconds: 2}, "bound 990 after 2.00 s"},
		{0, engine.Search{Status: "optimal", Nodes: 7, RootBound: 990}, "bound 990, from the run that was resumed"},
		{0, engine.Search{Status: "optimal", Nodes: 1, RootBound: 1000, RootSeconds: 2}, ""},
	} {
		r := &engine.Result{Cost: 1000, Search: &c.search}
		r.Settings.NodeLimit = c.nodeLimit
		if got := describeRoot(r); !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q, want %q", c.search, got, c.want)
		}
	}
}

func TestSummarySaysWhyTheSearchStopped(t *testing.T) {
	for status, want := range map[string]string{
		"work_limit": "--work-limit 2.5", "node_limit": "--node-limit 7", "cycle_limit": "ng-sets",
		"failed": "failure", "time_limit": "raise --time-limit",
	} {
		r := &engine.Result{Search: &engine.Search{Status: status}}
		if status == "work_limit" {
			r.Settings.WorkLimit = 2.5
		}
		r.Settings.NodeLimit = 7
		if got := describeStop(r); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q in it", status, got, want)
		}
	}
}
