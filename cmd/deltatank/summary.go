package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/engine"
	"deltatank/internal/text"
	"deltatank/internal/workbench/report"
	"deltatank/vrplib"
)

// printResult prints a result as JSON, or as its routes and then a summary.
func printResult(c *cli.Context, file *vrplib.File, r *engine.Result, withRoutes bool) error {
	if c.Bool("json") {
		r.Notes = slices.Concat(file.Notes, r.Notes)
		return jsonEncoder(c).Encode(struct {
			*engine.Result
			RouteIDs [][]string `json:"route_ids,omitempty"`
			Ignored  []string   `json:"ignored,omitempty"`
		}{r, routeIDs(file, r), file.Ignored})
	}
	var page sheet
	if withRoutes && len(r.Routes) > 0 {
		page.routes(file, r)
	}
	page.heading(r.Instance)
	page.row("Algorithm", describeAlgorithm(r))
	page.row("LP", describeLP(r.LP))
	page.row("Cuts", describeCuts(r.Cuts))
	page.row("Search", describeSearch(r.Search))
	page.row("Root", describeRoot(r))
	page.row("Stopped", describeStop(r))
	page.row("Stages", describeStages(r))
	page.row("Time", fmt.Sprintf("%.2f s", r.Seconds))
	if r.Routes != nil {
		page.row("Cost", describeCost(r))
	} else if !c.IsSet("against") {
		page.row("Cost", text.Cost(r.Cost)+", of the best routes that turned up on the way")
	}
	page.row("Lower bound", describeBounds(r))
	page.row("Guarantee", describeGuarantee(r))
	page.row("Relaxation", describeIgnored(file, "these routes and bounds solve a relaxation, which ignores"))
	for _, note := range r.Notes {
		page.row("Note", note)
	}
	if r.Interrupted {
		page.row("Note", "The run was interrupted. This is the best result so far.")
	}
	if r.Routes != nil && r.Search == nil && !r.Optimal {
		page.row("Next", "deltatank optimize looks for the best routes, and for a proof that they are optimal.")
	}
	page.WriteString("\n" + verdict(r) + "\n")
	return page.print(c)
}

// A sheet is a page of labelled lines.
type sheet struct{ strings.Builder }

func (s *sheet) heading(in engine.InstanceSummary) {
	fmt.Fprintf(s, "%s: %s, capacity %s, %s distances\n",
		text.Plain(in.Name), text.Plural(in.Clients, "client"), in.Capacity, in.Distances)
	s.row("Limits", strings.Join(in.Limits(), ", "))
}

// row adds a line, unless it has nothing to say.
func (s *sheet) row(label, value string) {
	if value != "" {
		fmt.Fprintf(s, "  %-12s %s\n", label, text.Plain(value))
	}
}

func (s *sheet) print(c *cli.Context) error {
	_, err := io.WriteString(c.App.Writer, s.String())
	return err
}

// routeIDs returns the routes by the ids of a client list, or nil for a VRPLIB file.
func routeIDs(file *vrplib.File, r *engine.Result) (routes [][]string) {
	for i := 0; file.CSV && i < len(r.Routes); i++ {
		var ids []string
		for _, v := range r.Routes[i] {
			ids = append(ids, file.Instance.ID(v))
		}
		routes = append(routes, ids)
	}
	return routes
}

// routes lists clients as .sol files number them, or by the ids of a client list.
func (s *sheet) routes(file *vrplib.File, r *engine.Result) {
	ids := routeIDs(file, r)
	for i, route := range r.Routes {
		clients := strings.Trim(fmt.Sprint(route), "[]")
		if ids != nil {
			for k, id := range ids[i] {
				ids[i][k] = vrplib.QuoteID(id)
			}
			clients = text.Plain(strings.Join(ids[i], " "))
		}
		fmt.Fprintf(s, "Route #%d: %s\n", i+1, clients)
	}
	s.WriteString("\n")
}

func describeIgnored(file *vrplib.File, opening string) string {
	if file.Ignored == nil {
		return ""
	}
	return opening + " " + strings.Join(file.Ignored, " and ")
}

func describeAlgorithm(r *engine.Result) string {
	s := r.Settings
	split := fmt.Sprintf("%s split", s.Split)
	rounding := fmt.Sprintf("δ = %v, γ = %.4g, %s rounding, %s", r.Delta, s.Gamma, s.Rounding, split)
	switch r.Algorithm {
	case config.LP:
		return "lp (Algorithm 2), " + rounding
	case config.Best:
		return fmt.Sprintf("best (%s won), %s", r.Winner, rounding)
	case config.Matching:
		return "matching (Algorithm 1), δ = 1/3, " + split
	case "":
		return fmt.Sprintf("lower bound at δ = %v, cuts: %s", r.Delta, s.Cuts)
	case config.Tank, config.ITP, config.ChargedMatching:
		return fmt.Sprintf("%s, δ = %v, %s", r.Algorithm, r.Delta, split)
	default:
		return string(r.Algorithm)
	}
}

func describeLP(lp *engine.LP) string {
	if lp == nil || lp.BigClients == 0 {
		return ""
	}
	tours := "the tours"
	if lp.Tours != nil {
		if tours = text.Brief(lp.Tours) + " tours"; tours == "1 tours" {
			tours = "1 tour"
		}
	}
	state := "optimal"
	if lp.Status != state {
		state = fmt.Sprintf("not proved optimal (%s; at least %s)", strings.ReplaceAll(lp.Status, "_", " "), text.Bound(lp.Bound))
	}
	return fmt.Sprintf("%.6f, %s over %s of %s (%s, %s)",
		lp.Value, state, tours, text.Plural(lp.BigClients, "big client"), lp.Method, text.Plural(lp.Columns, "column"))
}

func describeCuts(cuts *engine.Cuts) string {
	if cuts == nil {
		return ""
	}
	return fmt.Sprintf("%d capacity and %d subset-row (%s)", cuts.Capacity, cuts.SubsetRow, strings.ReplaceAll(cuts.Status, "_", " "))
}

func describeSearch(s *engine.Search) string {
	if s == nil {
		return ""
	}
	return fmt.Sprintf("%s, %d open (%s)", text.Plural(s.Nodes, "node"), s.OpenNodes, strings.ReplaceAll(s.Status, "_", " "))
}

// describeRoot gives the root bound where the last line does not, or where it was asked for.
func describeRoot(r *engine.Result) string {
	s := r.Search
	if s == nil {
		return ""
	}
	finished := report.RootFinished(s, r.Cost)
	switch asked := r.Settings.NodeLimit > 0; {
	case !asked && (s.Nodes <= 1 || s.RootBound == 0):
		return ""
	case s.RootBound == 0:
		return "no bound: the run ended before the root's LP had one"
	case !finished:
		return "unfinished, at " + text.Bound(s.RootBound) + " so far: the root bound may be higher"
	case s.RootSeconds == 0:
		return "bound " + text.Bound(s.RootBound) + ", from the run that was resumed"
	}
	return fmt.Sprintf("bound %s after %.2f s", text.Bound(s.RootBound), s.RootSeconds)
}

// describeStop explains the statuses of a search that do not speak for themselves.
func describeStop(r *engine.Result) string {
	if r.Search == nil {
		return ""
	}
	switch r.Search.Status {
	case "work_limit":
		return fmt.Sprintf("after the work that --work-limit %g allows", r.Settings.WorkLimit)
	case "node_limit":
		return fmt.Sprintf("since one more branching would take the tree beyond --node-limit %d", r.Settings.NodeLimit)
	case "cycle_limit":
		return "since pricing met a cycle that its largest ng-sets cannot forbid; more time or memory will not help"
	case "failed":
		return "by a failure of the search; the routes and the bound are the best up to then, and both hold"
	case "time_limit":
		// Under a work limit, the engine's note says the same.
		if r.Settings.NodeLimit > 0 && r.Settings.WorkLimit == 0 {
			return fmt.Sprintf("by the clock, before the node limit; raise --time-limit from %s", text.ShortDurations(r.Settings.TimeLimit.String()))
		}
	}
	return ""
}

func describeStages(r *engine.Result) string {
	var parts []string
	for _, stage := range r.Stages {
		if !slices.Contains([]string{"lp", "simple bounds", "held-karp", "cuts", "search"}, stage.Name) {
			parts = append(parts, stage.Name+" "+text.Cost(stage.Cost))
		}
	}
	return strings.Join(parts, ", ")
}

func describeCost(r *engine.Result) string {
	cost := text.Cost(r.Cost) + " in " + text.Plural(len(r.Routes), "route")
	if r.Unpolished > 0 {
		cost += ", from " + text.Cost(r.Unpolished) + " before the polish"
	}
	if r.Instance.OpenRoutes { // D is of round trips
		return cost
	}
	return fmt.Sprintf("%s; D/cost = %.3f", cost, r.Radial.Share)
}

func describeBounds(r *engine.Result) string {
	names := slices.Sorted(maps.Keys(r.Bounds))
	slices.SortStableFunc(names, func(a, b engine.BoundName) int { return cmp.Compare(r.Bounds[b], r.Bounds[a]) })
	var parts []string
	for _, name := range names {
		parts = append(parts, fmt.Sprintf("%s %s", name, text.Bound(r.Bounds[name])))
	}
	return fmt.Sprintf("%s (%s)", text.Bound(r.LowerBound), strings.Join(parts, ", "))
}

func describeGuarantee(r *engine.Result) string {
	g := r.Guarantee
	switch {
	case r.Routes == nil || g == nil && r.Search != nil:
		return ""
	case g == nil:
		return "none: these routes carry no approximation ratio"
	}
	check := fmt.Sprintf("holds: %s ≤ %s", text.Cost(r.Cost), text.Cost(g.CostBound))
	if !g.Holds {
		check = fmt.Sprintf("missed: %s > %s", text.Cost(r.Cost), text.Cost(g.CostBound))
	}
	ratio := "ratio unknown"
	if g.Ratio > 0 {
		ratio = fmt.Sprintf("ratio %.3f on a metric", g.Ratio)
	}
	if g.InExpectation {
		ratio += ", in expectation"
	}
	return check + ", the proof's bound on this run; " + ratio
}

// verdict is the last line: how far from optimal the routes can be.
func verdict(r *engine.Result) string {
	// Costs are shown to hundredths. Under large fixed costs, the tolerance of Optimal can be far more.
	const visible = 0.01
	cost := "Cost " + text.Cost(r.Cost)
	switch excess := r.Cost - r.LowerBound; {
	case r.Optimal && excess > visible:
		return fmt.Sprintf("%s is optimal only to 7 digits: it may be up to %.2f above the optimum. Integer costs are proved exactly.", cost, math.Ceil(excess/visible)*visible)
	case r.Optimal:
		return cost + " is optimal: the lower bound meets it."
	case r.CertifiedRatio == 0:
		return cost + ", with no lower bound above 0."
	}
	return fmt.Sprintf("%s is at most %s above the optimum, which is at least %s.", cost, text.Excess(r.CertifiedRatio), text.Bound(r.LowerBound))
}
