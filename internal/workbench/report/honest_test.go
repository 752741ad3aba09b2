package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"deltatank/bench"
	"deltatank/config"
	"deltatank/engine"
)

func everyFormat(t *testing.T, r *Report) map[string]string {
	return map[string]string{
		"text": written(t, r.WriteText), "markdown": written(t, r.WriteMarkdown), "latex": written(t, r.WriteLaTeX),
		"html": written(t, r.WriteHTML), "csv": written(t, r.WriteCSV),
	}
}

func TestNamesShowThePolish(t *testing.T) {
	plain, polished := row(bench.Instance{Name: "a", Optimum: 100}, "tank", 1, 130), row(bench.Instance{Name: "a", Optimum: 100}, "tank", 2, 101)
	polished.Setup.Settings["polish-iterations"], polished.Setup.Labels = "500", []string{"alone"}
	plain.Bounds = map[engine.BoundName]float64{engine.TreeBound: 50}
	r := analyse(t, encode(t, []bench.Row{plain, polished}))
	contains(t, written(t, r.WriteCSV), "alone,cost / proven optimum,tank polish-iterations=500,mean,1.0100", ",tank,tree,0.3846", ",tank polish-iterations=500,tree,0.4950")
	figures := r.Figures()
	contains(t, written(t, func(w io.Writer) error { return figures[len(figures)-1].Write(w, "svg") }), ">tank<", ">tank polish-iterations=500<")
}

// The lucky solver has run only on the easy instance, and so has one of the bounds.
func TestMeansAreOverTheSameInstances(t *testing.T) {
	easy, hard := bench.Instance{Name: "easy", Optimum: 100}, bench.Instance{Name: "hard", Optimum: 100}
	rows := []bench.Row{row(easy, "lp", 1, 100), row(hard, "lp", 1, 200), row(easy, "lucky", 1, 110)}
	rows[0].Bounds = map[engine.BoundName]float64{engine.TreeBound: 90, engine.RadialBound: 80}
	rows[1].Bounds = map[engine.BoundName]float64{engine.TreeBound: 10}
	r := analyse(t, encode(t, rows))
	contains(t, written(t, r.WriteCSV), "proven optimum,lp,mean,1.0000", "proven optimum,lp,instances,1", "proven optimum,lucky,mean,1.1000",
		"(sample 2: 2 instances),lp,mean,1.5000", "proven optimum,tree,mean,0.9000", "(sample 2: 2 instances),tree,mean,0.5000")
	contains(t, written(t, r.WriteLaTeX), "compared on the 1 instance that they all have")
	rows[0] = row(bench.Instance{Name: "other", Optimum: 100}, "lp", 1, 100)
	contains(t, written(t, analyse(t, encode(t, rows)).WriteCSV), "proven optimum,lp,instances,2", "(sample 2: 1 instance),lucky,mean,1.1000")
}

func TestFlawedRunsShowInEveryFormat(t *testing.T) {
	in := bench.Instance{Name: "a", BestKnown: 100}
	stopped, outside := row(in, "lp", 1, 120), row(in, "hgs", 1, 110)
	stopped.LP, stopped.LowerBound = &engine.LP{Status: "time_limit"}, 90
	outside.Setup.Command, outside.StatedCost = []string{"hgs"}, new(7.0)
	r := analyse(t, encode(t, []bench.Row{stopped, outside}))
	for format, output := range everyFormat(t, r) {
		if output = strings.ToLower(output); !strings.Contains(output, "cut short") || !strings.Contains(output, "misstated") {
			t.Errorf("%s has no warning:\n%s", format, output)
		}
	}
	contains(t, written(t, r.WriteJobsCSV), ",110,,,1.1,,,,0,,7\n", ",120,90,,1.2,,,,0,1,\n")
	contains(t, r.Figures()[0].Footnote, "1 instance; a limit cut some runs short; an outside solver")
}

func TestTableByInstance(t *testing.T) {
	small, large := bench.Instance{Name: "X-n101", Clients: 100, BestKnown: 50}, bench.Instance{Name: "X-n1001", Clients: 1000, BestKnown: 990}
	rows := []bench.Row{row(large, "optimize", 1, 1000), row(large, "savings", 1, 1100), row(large, "savings", 2, 1200), row(small, "optimize", 1, 50), row(small, "savings", 1, 51)}
	rows[0].LowerBound, rows[0].Search, rows[0].Seconds = 980, &engine.Search{Status: "time_limit"}, 60
	rows[3].LowerBound, rows[3].Optimal = 50, true
	contains(t, written(t, analyse(t, encode(t, rows)).WriteMarkdown),
		"| instance | clients | best known | optimize cost | gap | seconds | savings cost | gap | seconds | bound | gap of the cheapest |\n",
		"| X-n101 | 100 | 50\\* | 50\\* | 0.000% | 0.00 | 51 | 2.000% | 0.00 | 50\\* | 0.00% |\n",
		"| X-n1001 | 1000 | 990 | 1000† | 2.041% | 60.00 | 1150 | 17.347% | 0.00 | 980 | 2.05% |\n",
		// Both instances count, though only one has a proven optimum.
		"| solver | instances | mean cost | mean gap | worst gap | optimal | seconds | cut short |\n",
		"| optimize | 2 | 525 | 1.021% | 2.041% | 50.00% | 30.000 | 1 |\n| savings | 2 | 600.5000 | 9.674% | 22.449% | 0.00% | 0.000 |  |\n")
}

func TestBoundsAreSortedByDelta(t *testing.T) {
	var rows []bench.Row
	for i, delta := range []string{"1/5", "0", "1/20", "1/3"} {
		r := row(bench.Instance{Name: "a", Optimum: 9}, []string{"lp", "bound"}[i%2], i, 9)
		r.Setup.Settings["delta"], r.Bounds = delta, map[engine.BoundName]float64{engine.LPBound: 1}
		rows = append(rows, r)
	}
	line := func(delta string) string { return fmt.Sprintf("| lp δ=%s | 1 | 0.1111 | 0.1111 |\n", delta) }
	contains(t, written(t, analyse(t, encode(t, rows)).WriteMarkdown), line("0")+line("1/20")+line("1/5")+line("1/3"))
}

func TestLaTeXIsASCII(t *testing.T) {
	if got, want := latex("α ≤ ά ≠ Δ, Gödel 中"), `$\alpha$ $\leq$ $\alpha$ $\neq$ $\Delta$, G\"{o}del (U+4E2D)`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// pdflatex gives up when about a hundred pages of tables are waiting for a place.
func TestLaTeXFlushesItsTables(t *testing.T) {
	var rows []bench.Row
	for i := range 2 * mostFloats * pageLines {
		rows = append(rows, row(bench.Instance{Name: fmt.Sprint(i), Optimum: 9}, "lp", 1, 9))
	}
	output := written(t, analyse(t, encode(t, rows)).WriteLaTeX)
	contains(t, output, `\clearpage`)
	for part := range strings.SplitSeq(output, `\clearpage`) {
		if tables := strings.Count(part, `\begin{table}`); tables < 1 || tables > mostFloats {
			t.Errorf("%d tables between two page breaks", tables)
		}
	}
}

func TestCaveatsShowInEveryFormat(t *testing.T) {
	a, b := bench.Instance{Name: "a", BestKnown: 100, KnownRoutes: 8}, bench.Instance{Name: "b", BestKnown: 100, Input: "relax"}
	rows := []bench.Row{row(a, "lp", 1, 90), row(b, "lp", 1, 120), row(a, "flaky", 1, 130), row(a, "flaky", 2, 0), row(b, "flaky", 1, 0), row(a, "broken", 1, 0)}
	rows[0].RouteCount = 9
	for i := 3; i < len(rows); i++ {
		rows[i].Status, rows[i].Cost = bench.Failed, nil
	}
	outputs := everyFormat(t, analyse(t, encode(t, rows)))
	contains(t, outputs["csv"], "flaky,Failed and left out,2\n", "broken,Failed and left out,1\n", "relax,Read with input flags,1\n", `a,"Cheaper than the .sol file`)
	delete(outputs, "csv")
	for _, output := range outputs {
		contains(t, strings.Join(strings.Fields(output), " "),
			"Failed and left out: flaky (2 jobs), broken (1 job).", "another number of routes: a (1 job).", "Read with input flags: relax (1 instance).")
	}
	contains(t, outputs["markdown"], "| a | 0 | 100 | 130§ |  | 0.00 | 90¶ |  | 0.00 |", "| b relax | 0 | 100 | § |  |  | 120 |  | 0.00 |")
}

func TestEachOutsideCommandKeepsItsColumn(t *testing.T) {
	var rows []bench.Row
	for i := range mostSolvers + 1 {
		r := row(bench.Instance{Name: "a", Optimum: 9}, "python", i, float64(10+i))
		r.Setup.Command = []string{"python", fmt.Sprint(i, ".py")}
		rows = append(rows, r)
	}
	contains(t, written(t, analyse(t, encode(t, rows)).WriteMarkdown), "0.py cost |", "8.py cost |")
}

func TestTheProfileKeepsTheDefaultAndMergesEqualCurves(t *testing.T) {
	var rows []bench.Row
	for _, name := range []string{"a", "b"} {
		for k := range 20 {
			r := row(bench.Instance{Name: name, Optimum: 10}, "lp", 1, float64(11+max(0, k-5)))
			r.Setup.ID, r.Setup.Settings["delta"] = fmt.Sprint(k), fmt.Sprintf("1/%d", 30-k)
			if k == 19 {
				r.Setup.Settings["delta"] = config.Default().Delta.String()
			}
			rows = append(rows, r)
		}
	}
	figures := analyse(t, encode(t, rows)).Figures()
	profile := figures[slices.IndexFunc(figures, func(f Figure) bool { return strings.Contains(f.Name, "profile") })]
	svg := written(t, func(w io.Writer) error { return profile.Write(w, "svg") })
	contains(t, svg, "= 5 others", config.Default().Delta.String()+"<")
}
