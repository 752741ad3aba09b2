package vrplib_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

func pair(name, kind, depot, client string) string {
	return fmt.Sprintf("NAME: %s\nEDGE_WEIGHT_TYPE: %s\nCAPACITY: 1\nNODE_COORD_SECTION\n1 %s\n2 %s\n"+
		"DEMAND_SECTION\n1 0\n2 1\nDEPOT_SECTION\n1\n", name, kind, depot, client)
}

func TestDistanceRules(t *testing.T) {
	for _, c := range []struct {
		name, kind, client, distances string
		cost                          float64
		note                          string
	}{
		{kind: "EUC_2D", client: "7.5 10", cost: 13},
		{kind: "EUC_2D", client: "7.5 10", distances: "exact", cost: 12.5},
		{kind: "EXACT_2D", client: "2 2", cost: math.Sqrt(8)},
		{kind: "EXACT_2D", client: "2 2", distances: "rounded", cost: 3},
		{kind: "CEIL_2D", client: "2 1", cost: 3},
		{kind: "CEIL_2D", client: "2 1", distances: "rounded", cost: 3},
		{kind: "FLOOR_2D", client: "2 2", cost: 2},
		{kind: "MAN_2D", client: "-10.3 2.3", cost: 13},
		{kind: "MAX_2D", client: "-10.6 2", cost: 11},
		{kind: "ATT", client: "30 10", cost: 10},
		{kind: "ATT", client: "30 11", cost: 11},
		{kind: "GEO", client: "0 1.30", cost: 167}, // 1.5° of 111.32 km is 166.99, plus 1, rounded down
		{kind: "EUC_3D", client: "2 3 6", cost: 7},
		{kind: "MAN_3D", client: "2 3 6", cost: 11},
		{kind: "MAX_3D", client: "2 3 6", cost: 6},
		{name: "CMT3", kind: "EUC_2D", client: "7.5 10", cost: 12.5, note: "CMT3 are unrounded"},
		{name: "Li_21", kind: "EUC_2D", client: "7.5 10", cost: 12.5, note: "unrounded"},
		{name: "tai75a", kind: "EUC_2D", client: "7.5 10", distances: "rounded", cost: 13},
		{name: "Lisbon1", kind: "EUC_2D", client: "7.5 10", cost: 13},
		{name: "att48", kind: "EUC_2D", client: "30 40", cost: 50},
		{kind: "EUC_2D", client: "0.3 0.4", cost: 0.5, note: "unit square"},
		{kind: "EUC_2D", client: "1.5 2", cost: 3, note: "distorts"},
	} {
		depot := strings.Repeat("0 ", len(strings.Fields(c.client)))
		file := read(t, pair(c.name, c.kind, depot, c.client), vrplib.Options{Distances: c.distances})
		if got := file.Instance.Cost(0, 1); !testkit.Near(got, c.cost) {
			t.Errorf("%+v: cost %v", c, got)
		}
		wantNote(t, file, c.note)
	}
}

// explicit returns a file of four nodes whose third is the depot. Its numbers start on line 5.
func explicit(layout, numbers string) string {
	return "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " + layout + "\nCAPACITY: 9\nEDGE_WEIGHT_SECTION\n" + numbers +
		"\nDEMAND_SECTION\n1 1\n2 2\n3 0\n4 4\nDISPLAY_DATA_SECTION\n1 1 0\n2 2 0\n3 3 0\n4 4 0\nDEPOT_SECTION\n3\n"
}

// layouts lists a matrix in which the cost between ids i < j has the digits ij.
var layouts = map[string]string{
	"FULL_MATRIX":    "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0",
	"UPPER_ROW":      "12 13 14 23 24 34",
	"LOWER_ROW":      "12 13 23 14 24 34",
	"UPPER_COL":      "12 13 23 14 24 34",
	"LOWER_COL":      "12 13 14 23 24 34",
	"UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0",
	"LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
	"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
	"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
}

func TestMatrixLayouts(t *testing.T) {
	for layout, numbers := range layouts {
		for _, wrapped := range []string{numbers, edit(numbers, " ", "\n"), edit(numbers, "3 ", "3\n")} {
			in := read(t, explicit(layout, wrapped), vrplib.Options{}).Instance
			for u := range in.Nodes() {
				for v := range u {
					if want := min(in.ID(u), in.ID(v)) + max(in.ID(u), in.ID(v)); fmt.Sprint(in.Cost(u, v)) != want {
						t.Errorf("%s: cost %v, want %s", layout, in.Cost(u, v), want)
					}
				}
			}
			if p, _ := in.Point(0); in.ID(0) != "3" || p.X != 3 {
				t.Errorf("%s: depot %s at %v", layout, in.ID(0), p)
			}
		}
	}
}

func TestBadMatrices(t *testing.T) {
	for _, c := range []struct {
		layout, numbers string
		line            int
		cause           string
	}{
		{"FULL_MATRIX", "0 1 1 1\n1 0 1 1\n1 2e12 0 1e11\n1 1 1 0", 7, "2e+12 is beyond the limit"},
		{"FULL_MATRIX", "0 1 1 1\n1 0 1 1\n1 -inf 0 1\n1 1 1 0", 7, "not a number"},
		{"LOWER_ROW", "1 2 3 4 5", 4, "has 5 numbers, but LOWER_ROW on 4 nodes needs 6"},
		{"LOWER_ROW", "1 2 3\n4 -5 6", 6, "negative"},
		{"LOWER_ROW", "1 2 3\nfar 5 6", 6, "not a number"},
		{"SPIRAL", "1", 2, "not a layout"},
	} {
		_, err := vrplib.Read(strings.NewReader(explicit(c.layout, c.numbers)), "f", vrplib.Options{})
		wantError(t, err, c.line, c.cause)
	}
}
