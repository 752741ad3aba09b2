package report

import (
	"fmt"
	"strings"
	"testing"

	"deltatank/bench"
	"deltatank/engine"
)

// rootRow is a job of optimize with a node limit of 1, on an instance whose optimum is 1000.
func rootRow(name, cuts string, seed int, status string, bound, seconds float64) bench.Row {
	r := row(bench.Instance{Name: name, Optimum: 1000}, "optimize", seed, 1000)
	r.Setup.ID += cuts
	r.Setup.Settings["node-limit"] = "1"
	if cuts != "all" {
		r.Setup.Settings["cuts"] = cuts
	}
	r.LowerBound = bound
	r.Bounds = map[engine.BoundName]float64{engine.SearchBound: bound}
	r.Search = &engine.Search{Status: status, Nodes: 1, OpenNodes: 1, RootBound: bound, RootSeconds: seconds, Work: 0.5}
	return r
}

// Without cuts, the gaps are 25% and 0% on a, and 100% on b. So the mean is (12.5% + 100%) / 2.
func TestRootBoundsByFamilyOfCuts(t *testing.T) {
	r := analyse(t, encode(t, []bench.Row{
		rootRow("a", "none", 1, "node_limit", 800, 1), rootRow("a", "none", 2, "optimal", 1000, 3),
		rootRow("b", "none", 1, "node_limit", 500, 6),
		rootRow("a", "all", 1, "node_limit", 999, 10), rootRow("b", "all", 1, "optimal", 1000, 20),
	}))
	outputs := everyFormat(t, r)
	for format, output := range outputs {
		contains(t, output, "gap of the root bound to the proven optimum", "56.25")
		if lower := strings.ToLower(output); strings.Contains(lower, "cut short") || strings.Contains(lower, "unfinished") {
			t.Errorf("%s takes a node limit for an accident:\n%s", format, output)
		}
	}
	contains(t, outputs["markdown"],
		"| algorithm | cuts | node-limit | instances | jobs | mean gap | worst gap | root seconds |\n",
		"| optimize | all | 1 | 2 | 2 | 0.06% | 0.11% | 15.000 |\n",
		"| optimize | none | 1 | 2 | 3 | 56.25% | 100.00% | 4.000 |\n",
		"| search cuts=all node-limit=1 | 2 | 0.9995 |", "| search cuts=none node-limit=1 | 2 | 0.7500 |")
	contains(t, written(t, r.WriteJobsCSV),
		",seconds,work-limit,node-limit,search status,nodes,open nodes,work,root bound,root seconds,root unfinished\n",
		",0,,1,node_limit,1,1,0.5,800,1,\n")
}

func TestAnUnfinishedRootShowsInEveryFormat(t *testing.T) {
	for _, status := range []string{"time_limit", "work_limit", "memory_limit", "cycle_limit", "gap", "optimal"} {
		r := analyse(t, encode(t, []bench.Row{rootRow("a", "all", 1, status, 800, 60)}))
		for format, output := range everyFormat(t, r) {
			if !strings.Contains(strings.ToLower(strings.Join(strings.Fields(output), " ")), "unfinished roots") {
				t.Errorf("%s, %s has no warning:\n%s", status, format, output)
			}
		}
		contains(t, written(t, r.WriteMarkdown), "| 25.00%† | 25.00% | 60.000 | 1 |\n")
		contains(t, written(t, r.WriteJobsCSV), ",800,60,1\n")
	}
	branched := rootRow("a", "all", 1, "time_limit", 800, 2)
	branched.Search.Nodes = 3
	contains(t, written(t, analyse(t, encode(t, []bench.Row{branched})).WriteMarkdown), "| 25.00% | 25.00% | 2.000 |\n")
}

func TestRootBoundsAreOverTheSameInstances(t *testing.T) {
	r := analyse(t, encode(t, []bench.Row{
		rootRow("easy", "none", 1, "node_limit", 800, 1), rootRow("hard", "none", 1, "node_limit", 500, 1),
		rootRow("easy", "all", 1, "optimal", 1000, 1), rootRow("hard", "all", 1, "time_limit", 0, 0),
	}))
	contains(t, written(t, r.WriteMarkdown),
		"| optimize | none | 1 | 1 | 1 | 25.00% |", "| optimize | none | 1 | 2 | 2 | 62.50% |",
		"Without a root bound and left out: optimize node-limit=1 (1 job).")
	contains(t, written(t, r.WriteCSV), "optimize node-limit=1,Without a root bound and left out,1\n")
}

func TestWhichStatusesCutARunShort(t *testing.T) {
	for status, want := range map[string]bool{
		"time_limit": true, "memory_limit": true, "cycle_limit": true,
		"node_limit": false, "work_limit": false, "gap": false, "optimal": false,
	} {
		output := written(t, analyse(t, encode(t, []bench.Row{rootRow("a", "all", 1, status, 800, 1)})).WriteCSV)
		line := fmt.Sprintf("cost / proven optimum,optimize node-limit=1,%s,1\n", cutShortColumn)
		if got := strings.Contains(output, line); got != want {
			t.Errorf("%s: cut short is %v", status, got)
		}
	}
}
