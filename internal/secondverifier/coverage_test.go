package secondverifier

import (
	"fmt"
	"maps"
	"slices"
	"testing"
)

// A tally counts what the test has met.
type tally map[string]int

func (met tally) note(name string, happened bool) {
	if happened {
		met[name]++
	}
}

func (met tally) noteProof(source string, f *file) {
	met.note(source+"assignment", f.Assignment != nil)
	if f.Charges != nil {
		met[fmt.Sprint(source, "charges in version ", f.Version)]++
	}
	if f.Search != nil {
		met[fmt.Sprint(source, "search in version ", f.Version)]++
		met.noteNode(source, f.Search, false)
	}
}

func (met tally) noteNode(source string, n *node, afterListing bool) {
	stage := source + "before listing: "
	if afterListing {
		stage = source + "after listing: "
	}
	met.note(stage+"no duals", n.Prices == nil)
	met.note(stage+"no flag", n.Prices != nil && !n.Directed && !n.Lengths)
	met.note(stage+"directed", n.Directed && !n.Lengths)
	met.note(stage+"lengths", !n.Directed && n.Lengths)
	met.note(stage+"both flags", n.Directed && n.Lengths)
	met.note(stage+"capacity cuts", len(n.Sets) > 0)
	met.note(stage+"rank-1 cuts", len(n.Ranks) > 0)
	met.note(stage+"keeps "+n.Keep, n.Keep != "")
	met.note(stage+"split on an edge", n.Split != nil && len(n.Split.Edge) > 0)
	met.note(stage+"split on a set", n.Split != nil && len(n.Split.Set) > 0)
	for _, child := range n.Children {
		met.noteNode(source, child, afterListing || n.Keep == keepRoutes)
	}
}

// required is what the test must meet to mean something.
var required = []string{
	"engine: assignment",
	"engine: search in version 2",
	"engine: search in version 3",
	"engine: before listing: no flag",
	"engine: before listing: directed",
	"engine: before listing: lengths",
	"engine: before listing: both flags",
	"engine: before listing: capacity cuts",
	"engine: before listing: keeps routes",
	"engine: after listing: keeps routes",
	"engine: after listing: split on a set",
	"engine: a route at the limit on length",
	"forged: assignment",
	"forged: before listing: no duals",
	"forged: before listing: keeps edges",
	"forged: before listing: rank-1 cuts",
	"forged: before listing: split on an edge",
	"forged: before listing: split on a set",
	"forged: after listing: split on an edge",
	"forged: after listing: capacity cuts",
	"forged: after listing: rank-1 cuts",
	"refused: a claim above the optimum",
	"refused: raise the claim",
	"refused: set the version",
	"refused: flag only one node in version 2",
	"refused: drop a route",
	"refused: change the fleet",
	"refused: change the length",
	"refused: open or close the routes",
	"refused: nudge enter",
	"refused: nudge a price",
	"refused: flip directed",
	"refused: flip lengths",
	"refused: drop a child",
	"refused: drop a kept edge",
	"refused: keep fewer routes",
}

// requiredOfEngine adds a search under each combination of limits.
func requiredOfEngine() []string {
	names := slices.Clone(required)
	for seed := range combinations {
		names = append(names, searchUnder(limitsOf(seed)))
	}
	return names
}

// require fails the test unless it has met all the names, and logs the counts.
func (met tally) require(t *testing.T, names []string) {
	for _, name := range names {
		if met[name] == 0 {
			t.Errorf("never met %q", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(met)) {
		t.Logf("%6d %s", met[name], name)
	}
}

func searchUnder(l limits) string { return fmt.Sprintf("engine: search under %+v", l) }
