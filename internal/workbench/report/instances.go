package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"deltatank/internal/text"
)

// mostSolvers is how many groups get columns in the table of instances. Of more, each algorithm's best does.
const mostSolvers = 8

const bestSettingsNote = "Each algorithm is shown at the settings with its best mean."

// Marks on a cost in the table of instances.
const (
	optimalMark   = "*"
	cutShortMark  = "†"
	misstatedMark = "‡"
	failedMark    = "§"
	fleetMark     = "¶"
)

var markNotes = map[string]string{
	optimalMark:   "proved optimal by these runs",
	cutShortMark:  "a limit cut the run short",
	misstatedMark: "the solver states another cost",
	failedMark:    "jobs failed, and any figure is of the others",
	fleetMark:     "below the best known, with another number of routes",
}

// An outcome is what the jobs of one study found on one instance. An unknown value is 0.
type outcome struct {
	bound, cheapest float64
	proved          bool
	byGroup         map[*group][]*job
}

// instanceTables returns the table that papers print, with a line for each instance, or nil if no job succeeded.
func instanceTables(jobs []*job) []grid {
	type cell struct {
		in    *instance
		group string
	}
	lost := map[cell]bool{}
	for _, j := range jobs {
		if failed(j) {
			lost[cell{j.instance, groupKey(j.setup)}] = true
		}
	}
	if jobs = slices.DeleteFunc(slices.Clone(jobs), failed); len(jobs) == 0 {
		return nil
	}
	groups, _ := groupJobs(jobs)
	t := grid{caption: "by instance", header: []string{"instance", "clients", "best known"}, texts: 1, marks: map[[2]int]string{}}
	if len(groups) > mostSolvers {
		groups = cheapest(groups)
		t.notes = append(t.notes, bestSettingsNote)
	}
	outcomes := gatherOutcomes(jobs, groups)
	for _, g := range groups {
		t.header = append(t.header, g.label+" cost", g.label+" gap", g.label+" seconds")
	}
	t.header, t.solvers = append(t.header, "bound", "gap"), len(groups)
	for _, in := range slices.SortedFunc(maps.Keys(outcomes), compareInstances) {
		o, known := outcomes[in], least(in.Optimum, in.BestKnown)
		row := []string{in.title(), fmt.Sprint(in.Clients), amount(known, text.Cost)}
		mark := func(sign string, applies bool) {
			if applies {
				t.marks[[2]int{len(t.rows), len(row) - 1}] += sign
			}
		}
		optimal := func(cost float64) bool {
			tabled := in.Tolerance > 0 && in.isOptimal(cost)
			return cost > 0 && (tabled || o.proved && cost <= o.bound*(1+2*costNoise) && (cost == o.bound || cost != math.Trunc(cost)))
		}
		mark(optimalMark, optimal(known))
		for _, g := range groups {
			own := o.byGroup[g]
			row = append(row, "")
			if mark(failedMark, len(lost) > 0 && lost[cell{in, groupKey(g.setup)}]); own == nil {
				row = append(row, "", "")
				continue
			}
			row[len(row)-1] = text.Cost(g.costs.amounts[in])
			mark(optimalMark, optimal(g.costs.amounts[in]))
			mark(cutShortMark, slices.ContainsFunc(own, wasCutShort))
			mark(misstatedMark, slices.ContainsFunc(own, misstates))
			mark(fleetMark, slices.ContainsFunc(own, beatsFleet))
			row = append(row, formatGap(meanOf(own, (*job).provenGap)), decimal(meanOf(own, func(j *job) float64 { return j.seconds }), 2))
		}
		row = append(row, amount(o.bound, text.Bound))
		mark(optimalMark, o.proved)
		t.rows = append(t.rows, append(row, gap(cmp.Or(o.cheapest, known), o)))
	}
	t.notes = append(t.notes, "Costs, gaps and seconds are means over the seeds. A solver's gap is to the optimum where that is known, and else to the best bound. "+
		"The last gap is how far the cheapest cost of any run, or else the best known, lies above the best bound of any run.")
	return []grid{t}
}

func gatherOutcomes(jobs []*job, groups []*group) map[*instance]*outcome {
	outcomes := map[*instance]*outcome{}
	for _, j := range jobs {
		if outcomes[j.instance] == nil {
			outcomes[j.instance] = &outcome{byGroup: map[*group][]*job{}}
		}
		o := outcomes[j.instance]
		if o.proved = o.proved || j.optimal; j.bound > o.bound {
			o.bound = j.bound
		}
		if !math.IsNaN(j.cost) {
			o.cheapest = least(o.cheapest, j.cost)
		}
	}
	for in, o := range outcomes {
		feasible := least(o.cheapest, least(in.Optimum, in.BestKnown))
		o.proved = o.proved || feasible > 0 && o.bound == feasible
	}
	for _, g := range groups {
		for _, j := range g.jobs {
			outcomes[j.instance].byGroup[g] = append(outcomes[j.instance].byGroup[g], j)
		}
	}
	return outcomes
}

// compareInstances puts X-n101 before X-n1001, and set#9 before set#10.
func compareInstances(a, b *instance) int {
	family := func(in *instance) string { return in.Name[:strings.IndexAny(in.Name+"0", "0123456789")] }
	batchA, indexA, _ := strings.Cut(a.Name, "#")
	batchB, indexB, _ := strings.Cut(b.Name, "#")
	return cmp.Or(cmp.Compare(family(a), family(b)), a.Clients-b.Clients, cmp.Compare(batchA, batchB), len(indexA)-len(indexB),
		cmp.Compare(a.title(), b.title()), cmp.Compare(a.Hash, b.Hash))
}

func amount(x float64, write func(float64) string) string {
	if !(x > 0) {
		return ""
	}
	return write(x)
}

func gap(cost float64, o *outcome) string {
	switch ratio := cost / o.bound; {
	case cost <= 0 || o.bound <= 0 || math.IsInf(ratio, 0):
		return ""
	case o.proved && ratio <= 1+2*costNoise:
		return text.Excess(1)
	default:
		return text.Excess(ratio)
	}
}
