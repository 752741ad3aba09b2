package report

import (
	"math"
	"slices"
	"strconv"

	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

// Digits after the point.
const (
	ratioDigits   = 4
	theoremDigits = 3
	secondDigits  = 3
)

// Columns that count flawed jobs. They are shown only if there are any.
const (
	cutShortColumn   = "cut short"
	misstatedColumn  = "misstated"
	unfinishedColumn = "unfinished roots"
)

// columnNotes explain them.
var columnNotes = map[string]string{
	cutShortColumn:   "Cut short: runs that a limit on time, memory or ng-sets ended early.",
	unfinishedColumn: "Unfinished roots: runs that ended before their root did. They count with the bound and the time up to then, so the true gap may be smaller and the true time longer.",
	infeasibleColumn: "Infeasible: runs whose routes fail the check.",
	missingColumn:    "Missing: runs that gave no routes, or are not yet done.",
	unboundedColumn:  "Without a bound: instances that count in the cost, but not in the gaps.",
	misstatedColumn:  "Misstated: runs whose solver claims another cost than its routes have, and may have read other distances.",
}

// tally writes a count, or nothing for 0.
func tally(count int) string {
	if count == 0 {
		return ""
	}
	return strconv.Itoa(count)
}

// decimal writes a number, or nothing for NaN. With digits -1 it writes them all.
func decimal(x float64, digits int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', digits, 64)
}

// groupTable begins a table with a line for each group: its setup, and how many instances and jobs it has.
func groupTable(caption string, groups []*group, varying []string) grid {
	t := grid{caption: caption, header: []string{"algorithm"}, texts: 1 + len(varying)}
	for _, name := range varying {
		t.header = append(t.header, symbol(name))
	}
	t.header = append(t.header, "instances", "jobs")
	for _, g := range groups {
		row := []string{g.setup.Algorithm}
		for _, name := range varying {
			row = append(row, setting(g.setup, name))
		}
		t.rows = append(t.rows, append(row, strconv.Itoa(len(g.costs.instances)), strconv.Itoa(len(g.jobs))))
	}
	return t
}

func costTable(kind reference, groups []*group, varying []string) grid {
	t := groupTable("cost / "+kind.String(), groups, varying)
	t.header = append(t.header, "mean", "±95%", "worst", "theorem", "seconds", cutShortColumn, misstatedColumn)
	for i, g := range groups {
		t.rows[i] = append(t.rows[i],
			decimal(g.mean, ratioDigits), decimal(g.margin, ratioDigits),
			decimal(g.worst, ratioDigits), decimal(g.theorem, theoremDigits), decimal(g.seconds, secondDigits),
			tally(g.count(wasCutShort)), tally(g.count(misstates)))
	}
	return t
}

func boundTable(kind reference, bounds []*boundSeries) grid {
	t := grid{caption: "bound / " + kind.String(), header: []string{"bound", "instances", "mean", "worst", cutShortColumn}, texts: 1}
	for _, b := range bounds {
		t.rows = append(t.rows, []string{
			b.name, strconv.Itoa(len(b.instances)), decimal(b.mean(), ratioDigits), decimal(slices.Min(b.ratios()), ratioDigits), tally(b.cutShort()),
		})
	}
	return t
}

func certifiedTable(kind reference, groups []*group, bounds []*boundSeries) grid {
	t := grid{caption: "mean bound / cost, each at its best settings (instances rated by the " + kind.String() + ")", header: []string{"algorithm"}, texts: 1}
	t.header = append(t.header, "instances")
	for _, b := range bounds {
		if t.header = append(t.header, b.name); b.cutShort() > 0 {
			t.notes = append(t.notes, "The bound "+b.name+" reached a limit on "+text.Plural(b.cutShort(), "instance")+".")
		}
	}
	t.header = append(t.header, cutShortColumn, misstatedColumn)
	for _, g := range groups {
		row := []string{g.name, strconv.Itoa(len(g.costs.instances))}
		for _, b := range bounds {
			row = append(row, decimal(b.certifies(g), ratioDigits))
		}
		t.rows, t.labels = append(t.rows, append(row, tally(g.count(wasCutShort)), tally(g.count(misstates)))), append(t.labels, g.label)
	}
	return t
}

// jobTable lists at most limit jobs, with ratios and times to the given digits.
// Each kind of reference has a column of its own, so that no sum or sort mixes them.
func (r *Report) jobTable(limit, digits int) (t grid, total int) {
	// Columns that the first release lacked come only where needed, so that the others stay where its scripts expect them.
	some := func(holds func(*job) bool) bool {
		return slices.ContainsFunc(r.studies, func(s studyJobs) bool { return slices.ContainsFunc(s.jobs, holds) })
	}
	optimizes, flawed := some(func(j *job) bool { return j.setup.Algorithm == experiment.Optimize }), some(wasCutShort) || some(misstates)
	settings := slices.DeleteFunc(slices.Clone(experiment.SettingNames), func(name string) bool {
		return name == "gap" && !optimizes || slices.Contains(searchColumns, name)
	})
	t.header = slices.Concat([]string{"experiment", "instance", "status"}, settings, []string{commandSetting})
	flagged := some(func(j *job) bool { return j.instance.Input != "" })
	t.texts = len(t.header)
	t.header = append(t.header, "clients", "cost", "lower bound")
	for kind := optimum; kind <= cheapestFound; kind++ {
		t.header = append(t.header, "cost / "+kind.String())
	}
	if t.header = append(t.header, "theorem", "seconds"); flawed {
		t.header = append(t.header, cutShortColumn, "stated cost")
	}
	if flagged {
		t.header = append(t.header, "input flags")
	}
	if optimizes {
		t.header = append(t.header, searchColumns...)
	}
	for _, s := range r.studies {
		total += len(s.jobs)
		for _, j := range s.jobs[:min(len(s.jobs), limit-len(t.rows))] {
			row := append(make([]string, 0, len(t.header)), s.name, j.instance.Name, string(j.status), j.setup.Algorithm)
			for _, name := range t.header[len(row):t.texts] {
				row = append(row, setting(j.setup, name))
			}
			var ratios [cheapestFound + 1]string
			ratios[j.instance.kind] = decimal(j.instance.ratio(j.cost), digits)
			row = append(append(row, strconv.Itoa(j.instance.Clients), decimal(j.cost, -1), decimal(j.bound, -1)), ratios[:]...)
			if row = append(row, decimal(j.theorem, digits), decimal(j.seconds, digits)); flawed {
				row = append(row, map[bool]string{true: "1"}[j.cutShort], decimal(j.stated, -1))
			}
			if flagged {
				row = append(row, text.NoFormula(j.instance.Input))
			}
			if optimizes {
				row = append(row, searchCells(j, digits)...)
			}
			t.rows = append(t.rows, row)
		}
	}
	return t, total
}

// searchColumns end the table of jobs, if one of them ran optimize.
var searchColumns = []string{
	"work-limit", "node-limit", "search status", "nodes", "open nodes", "work",
	"root bound", "root seconds", "root unfinished",
}

// searchCells returns a job's cells in the searchColumns.
func searchCells(j *job, digits int) []string {
	cells := []string{text.NoFormula(setting(j.setup, "work-limit")), text.NoFormula(setting(j.setup, "node-limit"))}
	if s := j.search; s != nil {
		rounded := func(x float64) string { return decimal(x, digits) }
		exact := func(x float64) string { return decimal(x, -1) }
		cells = append(cells,
			text.NoFormula(s.Status), strconv.Itoa(s.Nodes), strconv.Itoa(s.OpenNodes), amount(s.Work, rounded),
			amount(s.RootBound, exact), amount(s.RootSeconds, rounded))
		if hasUnfinishedRoot(j) {
			cells = append(cells, "1")
		}
	}
	return append(cells, make([]string, len(searchColumns)-len(cells))...)
}
