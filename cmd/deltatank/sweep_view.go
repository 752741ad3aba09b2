package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/text"
)

const terminalWidth = 80

// A sweepRow is a result with its cost under other numberings of the clients.
type sweepRow struct {
	*engine.Result
	TieCosts []float64 `json:"tie_costs,omitempty"`
	// cheapestRoutes are those of any numbering, in the file's own.
	cheapestRoutes cvrp.Solution
}

func (r sweepRow) leastCost() float64 {
	least, _ := r.costRange()
	return least
}

func (r sweepRow) costRange() (least, most float64) {
	costs := append([]float64{r.Cost}, r.TieCosts...)
	return slices.Min(costs), slices.Max(costs)
}

// A sweepColumn has a width before its cells are known, so that rows can be shown as they finish.
type sweepColumn struct {
	title string
	width int
	// spare orders the columns that give way on a full line, from 1. The others have 0.
	spare int
	cell  func(sweepRow) string
}

// A sweepView prints a table row by row, or JSON or CSV at the end.
type sweepView struct {
	c       *cli.Context
	rows    []sweepRow
	planned int
	columns []sweepColumn
	ties    bool
	err     error
}

func newSweepView(c *cli.Context, in *cvrp.Instance, deltas []cvrp.Delta, gammas []float64, ties int) *sweepView {
	v := &sweepView{c: c, planned: len(deltas) * len(gammas), ties: ties > 0}
	if c.Bool("json") || c.Bool("csv") {
		return v
	}
	// No algorithm costs much more than a trip for each client.
	var trips float64
	for _, client := range in.AllClients() {
		trips += 2 * in.Cost(0, client)
	}
	money, fraction := len(text.Cost(trips)), 0
	for _, delta := range deltas {
		fraction = max(fraction, len(delta.String()))
	}
	v.columns = []sweepColumn{
		{"δ", fraction, 0, func(r sweepRow) string { return r.Delta.String() }},
		{"decimal", 7, 0, func(r sweepRow) string { return fmt.Sprintf("%.4f", r.Delta.Float()) }},
		{"γ", 5, 0, func(r sweepRow) string { return fmt.Sprintf("%.3g", r.Settings.Gamma) }},
		{"big", len(strconv.Itoa(in.Clients())), 5, func(r sweepRow) string { return strconv.Itoa(r.BigClients) }},
		{"tours", 8, 1, toursCell},
		{"LP", max(money+3, 8), 3, lpCell},
		{"bound", money, 6, func(r sweepRow) string { return text.Bound(r.LowerBound) }},
		{"cost", money, 0, func(r sweepRow) string { return text.Cost(r.Cost) }},
		{"with ties", 2*money + 1, 0, func(r sweepRow) string {
			least, most := r.costRange()
			return text.Cost(least) + "–" + text.Cost(most)
		}},
		{"gap ≤", 7, 0, gapCell},
		{"theorem", 7, 4, ratioCell},
		{"seconds", 7, 2, func(r sweepRow) string { return fmt.Sprintf("%.2f", r.Seconds) }},
	}
	v.columns = slices.DeleteFunc(v.columns, func(c sweepColumn) bool {
		return c.title == "γ" && len(gammas) == 1 || c.title == "with ties" && !v.ties
	})
	for spare := 1; spare <= len(v.columns) && utf8.RuneCountInString(v.header()) > terminalWidth; spare++ {
		v.columns = slices.DeleteFunc(v.columns, func(c sweepColumn) bool { return c.spare == spare })
	}
	return v
}

func toursCell(r sweepRow) string {
	switch {
	case r.LP == nil || r.LP.Tours == nil:
		return "-"
	case r.LP.Tours.Cmp(big.NewInt(1e6)) < 0:
		return text.Count(r.LP.Tours)
	}
	return new(big.Float).SetInt(r.LP.Tours).Text('e', 1)
}

func lpCell(r sweepRow) string {
	switch {
	case r.LP == nil:
		return "-"
	case r.LP.Status != "optimal":
		return text.Cost(r.LP.Value) + "*"
	}
	return text.Cost(r.LP.Value)
}

func gapCell(r sweepRow) string {
	if r.CertifiedRatio == 0 {
		return "-"
	}
	return text.Excess(r.CertifiedRatio)
}

func ratioCell(r sweepRow) string {
	switch g := r.Guarantee; {
	case g != nil && !g.Holds:
		return "missed"
	case g == nil || g.Ratio == 0:
		return "-"
	}
	return fmt.Sprintf("%.3f", r.Guarantee.Ratio)
}

func (v *sweepView) line(cell func(sweepColumn) string) string {
	var cells []string
	for _, c := range v.columns {
		cells = append(cells, fmt.Sprintf("%*s", max(c.width, utf8.RuneCountInString(c.title)), cell(c)))
	}
	return " " + strings.Join(cells, " ")
}

func (v *sweepView) header() string { return v.line(func(c sweepColumn) string { return c.title }) }

// print keeps the first error, so that the files are still written.
func (v *sweepView) print(lines string) {
	if _, err := io.WriteString(v.c.App.Writer, lines); v.err == nil {
		v.err = err
	}
}

func (v *sweepView) add(row sweepRow) {
	if v.rows = append(v.rows, row); v.columns == nil {
		return
	}
	if len(v.rows) == 1 {
		var page sheet
		page.heading(row.Instance)
		page.row("Setup", sweepSetup(row.Settings))
		v.print(page.String() + v.header() + "\n")
	}
	v.print(v.line(func(c sweepColumn) string { return c.cell(row) }) + "\n")
}

// sweepSetup names the algorithm, and the settings that change its routes and are not the default.
func sweepSetup(s config.Settings) string {
	usual, words := config.Default(), []string{string(s.Algorithm)}
	add := func(differs bool, name, value string) {
		if differs {
			words = append(words, name+"="+value)
		}
	}
	add(s.Rounding != usual.Rounding, "rounding", string(s.Rounding))
	add(s.Split != usual.Split, "split", string(s.Split))
	add(s.TSP != usual.TSP, "tsp", string(s.TSP))
	add(s.LPMethod != usual.LPMethod, "lp-method", string(s.LPMethod))
	add(s.Polish > 0, "polish", s.Polish.String())
	add(s.PolishIterations > 0, "polish-iterations", strconv.FormatInt(s.PolishIterations, 10))
	add(s.Seed != usual.Seed, "seed", strconv.FormatUint(s.Seed, 10))
	return text.ShortDurations(strings.Join(words, " "))
}

// cheapest is the row with the cheapest routes under any numbering, and best that under the file's own.
func (v *sweepView) cheapest() sweepRow {
	return slices.MinFunc(v.rows, func(a, b sweepRow) int {
		return cmp.Or(cmp.Compare(a.leastCost(), b.leastCost()), cmp.Compare(a.Cost, b.Cost))
	})
}

func (v *sweepView) best() sweepRow {
	return slices.MinFunc(v.rows, func(a, b sweepRow) int { return cmp.Compare(a.Cost, b.Cost) })
}

// finish prints what needs all rows. Idle is why δ cannot matter, if so.
func (v *sweepView) finish(idle string) error {
	best, notes := v.best(), []string{idle}
	if v.c.Err() != nil {
		notes = append(notes, fmt.Sprintf("Interrupted in row %d of %d, which shows what it had by then.", len(v.rows), v.planned))
	}
	if best.Guarantee == nil {
		notes = append(notes, "The paper's guarantees do not cover these limits, and the LP ignores them.")
	}
	if slices.Contains(best.Notes, engine.ClosedLP) {
		notes = append(notes, engine.ClosedLP)
	}
	notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
	if v.columns == nil {
		for _, note := range notes {
			warn(v.c, note)
		}
		if v.c.Bool("json") {
			return jsonEncoder(v.c).Encode(v.rows)
		}
		return csv.NewWriter(v.c.App.Writer).WriteAll(v.table())
	}
	describe := func(r sweepRow, cost float64) string {
		return fmt.Sprintf("cost %s at δ = %v, γ = %.3g", text.Cost(cost), r.Delta, r.Settings.Gamma)
	}
	if cheapest := v.cheapest(); cheapest.leastCost() < best.Cost {
		v.print("Best: " + describe(cheapest, cheapest.leastCost()) + ", with ties broken another way.\n")
		v.print("With the clients in the file's order: " + describe(best, best.Cost) + ".\n")
	} else {
		v.print("Best: " + describe(best, best.Cost) + ".\n")
	}
	if slices.ContainsFunc(v.rows, func(r sweepRow) bool { return r.LP != nil && r.LP.Status != "optimal" }) {
		notes = append(notes, "* Not every LP was proved optimal.")
	}
	if !v.ties && idle == "" && best.LP != nil {
		notes = append(notes, "Ties among the LP's optima can move the cost as much as δ does: try --ties 5.")
	}
	for _, note := range notes {
		v.print(note + "\n")
	}
	return v.err
}

// table returns the lines of the CSV. New columns go at the end, where they disturb no script.
func (v *sweepView) table() [][]string {
	rows, best, cheapest, ties := v.rows, v.best(), v.cheapest(), v.ties
	table := [][]string{{
		"delta", "delta_fraction", "gamma", "big_clients", "tours", "lp_value", "lp_status", "lower_bound", "cost",
		"gap", "guarantee_ratio", "guarantee_holds", "seconds", "best",
	}}
	if ties {
		table[0] = append(table[0], "least_cost", "most_cost", "best_with_ties")
	}
	table[0] = append(table[0], "instance", "setup")
	for _, r := range rows {
		var tours, value, status, gap, ratio, holds string
		if r.LP != nil {
			if value, status = number(r.LP.Value), r.LP.Status; r.LP.Tours != nil {
				tours = r.LP.Tours.String()
			}
		}
		if r.CertifiedRatio > 0 {
			gap = number(r.CertifiedRatio - 1)
		}
		if g := r.Guarantee; g != nil {
			if holds = strconv.FormatBool(g.Holds); g.Ratio > 0 {
				ratio = number(g.Ratio)
			}
		}
		table = append(table, []string{
			number(r.Delta.Float()), r.Delta.String(), number(r.Settings.Gamma), strconv.Itoa(r.BigClients), tours, value, status,
			number(r.LowerBound), number(r.Cost), gap, ratio, holds, number(r.Seconds), strconv.FormatBool(r.Result == best.Result),
		})
		line := &table[len(table)-1]
		if least, most := r.costRange(); ties {
			*line = append(*line, number(least), number(most), strconv.FormatBool(r.Result == cheapest.Result))
		}
		*line = append(*line, text.NoFormula(r.Instance.Name), sweepSetup(r.Settings))
	}
	return table
}
