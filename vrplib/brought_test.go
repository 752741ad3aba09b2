package vrplib_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

func TestLimitsOfFilesAndOptions(t *testing.T) {
	const times = "SERVICE_TIME_SECTION\n1 0\n3 2\n2 1\nDEPOT_SECTION"
	for _, c := range []struct {
		text    string
		options vrplib.Options
		fleet   cvrp.Fleet
		length  float64
		service []float64
		note    string
	}{
		{text: "VEHICLES : 2\n" + plain, note: "--vehicles file"},
		{text: "VEHICLES : 2\n" + plain, options: vrplib.Options{Vehicles: "File", ExactVehicles: true}, fleet: cvrp.Fleet{Vehicles: 2, Exact: true}},
		{text: "VEHICLES : 2\n" + plain, options: vrplib.Options{Vehicles: "5"}, fleet: cvrp.Fleet{Vehicles: 5}},
		{text: edit(plain, "plain", "P-n3-k12"), options: vrplib.Options{Vehicles: "file"}, fleet: cvrp.Fleet{Vehicles: 12}, note: "by the name"},
		{text: "DISTANCE : 50\nSERVICE_TIME : 3\n" + plain, length: 50, service: []float64{0, 3, 3}},
		{text: "VEHICLES_MAX_DURATION : 50\n" + edit(plain, "DEPOT_SECTION", times), length: 50, service: []float64{0, 1, 2}},
		{text: "VEHICLES_MAX_DISTANCE : 50\nSERVICE_TIME : 3\n" + plain, length: 50, note: "travel alone"},
		{text: "VEHICLES_MAX_DISTANCE : 45\nVEHICLES_MAX_DURATION : 50\n" + plain, length: 45},
		{text: "DISTANCE : 50\nSERVICE_TIME : 3\n" + plain, options: vrplib.Options{MaxLength: "60"}, length: 60, service: []float64{0, 3, 3}, note: "replaces"},
		{text: "DISTANCE : 50\nSERVICE_TIME : soon\n" + plain, options: vrplib.Options{Relax: true}, note: "dropped"},
		{text: "DISTANCE : 999999\n" + plain, note: "changes nothing"},
		{text: "VEHICLES_MAX_DISTANCE : 9223372036854775807\n" + plain},
	} {
		file, want := read(t, c.text, c.options), plainSpec()
		want.Name, want.Fleet, want.MaxLength, want.Service = file.Instance.Name(), c.fleet, c.length, c.service
		wantSpec(t, file, want)
		wantNote(t, file, c.note)
	}
}

func TestServiceTimesInCSV(t *testing.T) {
	const list = "id;x;y;demand;Service time (min)\n1;30;0;4;10\n0;0;0;0;\n2;30;40;5;2,5\n"
	limited := vrplib.Options{Capacity: "10", MaxLength: "125"}
	file := read(t, list, limited)
	if wantNote(t, file, "counts towards"); !slices.Equal(file.Instance.Spec().Service, []float64{0, 10, 2.5}) || file.Instance.Faults(cvrp.Solution{{1, 2}}) == nil {
		t.Errorf("the service times are %v", file.Instance.Spec().Service)
	}
	if got := read(t, edit(list, "Service time", "duration"), limited).Ignored; !slices.Equal(got, []string{"service times"}) {
		t.Errorf("it ignores %q", got)
	}
	for bad, line := range map[string]int{edit(list, ";10", ";"): 2, edit(list, "0;\n", "0;1\n"): 3, edit(list, "2,5", "-1"): 4} {
		_, err := vrplib.Read(strings.NewReader(bad), "f", limited)
		wantError(t, err, line, "service time")
	}
}

func TestBadLimitsAndColumns(t *testing.T) {
	const list = "a,b,c,d\n0,0,0,0\n1,3,4,5\n"
	for cause, c := range map[string]struct {
		text    string
		options vrplib.Options
	}{
		"finds neither":             {plain, vrplib.Options{Vehicles: "file"}},
		"whole number from 1":       {plain, vrplib.Options{Vehicles: "0"}},
		"needs their number":        {plain, vrplib.Options{ExactVehicles: true}},
		"not a number above 0":      {plain, vrplib.Options{MaxLength: "-1"}},
		"give one":                  {plain, vrplib.Options{MaxLength: "1", Relax: true}},
		"service time":              {"DISTANCE : 50\nSERVICE_TIME : soon\n" + plain, vrplib.Options{}},
		"no time for client 3":      {"DISTANCE : 50\n" + edit(plain, "DEPOT_SECTION", "SERVICE_TIME_SECTION\n2 1\nDEPOT_SECTION"), vrplib.Options{}},
		"distance and the duration": {"DISTANCE : 50\nVEHICLES_MAX_DISTANCE : 45\nSERVICE_TIME : 1\n" + plain, vrplib.Options{}},
		"not a multiple of 1/3":     {edit(plain, "2 7", "2 0.5"), vrplib.Options{Denominator: "3"}},
		"--columns names other":     {list, vrplib.Options{Capacity: "9"}},
		"no line has the columns":   {list, vrplib.Options{Capacity: "9", Columns: "x=b,y=c,demand=e"}},
		"is not such as":            {list, vrplib.Options{Columns: "z=b"}},
		"named twice":               {list, vrplib.Options{Columns: "x,x,y"}},
		"could both be the demand":  {"x,y,demand_kg,demand_m3\n0,0,0,0\n", vrplib.Options{Capacity: "9"}},
		"give --capacity":           {"x,y,demand,capacity\n0,0,0,9\n1,1,1,8\n", vrplib.Options{}},
		"several depots":            {"x,y,demand,type\n0,0,0,depot\n1,1,0,depot\n", vrplib.Options{Capacity: "9"}},
		`no column for "B"`:         {"id,demand,A,C\nA,0,0,1\nB,1,1,0\n", vrplib.Options{Capacity: "9"}},
		"the cost from B to A":      {"id,demand,A,B\nA,0,0,1\nB,1,far,0\n", vrplib.Options{Capacity: "9"}},
	} {
		if _, err := vrplib.Read(strings.NewReader(c.text), "f", c.options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v, want %q", err, cause)
		}
	}
}

func TestLimitedInstancesReadBack(t *testing.T) {
	for seed := range uint64(200) {
		in := testkit.Limited(t, seed, 6)
		var text bytes.Buffer
		if err := vrplib.Write(&text, in); err != nil {
			t.Fatal(err)
		}
		if got := read(t, text.String(), vrplib.Options{}).Instance; got.Hash() != in.Hash() || in.Limited() == (in.Hash() == in.Plain().Hash()) {
			t.Fatalf("%+v came back as %+v", in.Spec(), got.Spec())
		}
	}
}

func TestComputedDemands(t *testing.T) {
	testkit.Check(t, func(rt *rapid.T) {
		capacity := rapid.SampledFrom([]int64{30, 7, 70, 206, 999}).Draw(rt, "capacity")
		want := append([]int64{0, 1, 2, 3}, rapid.SliceOfN(rapid.Int64Range(0, capacity), 2, 9).Draw(rt, "demands")...)
		for _, share := range []func(d int64) float64{
			func(d int64) float64 { return float64(d) / float64(capacity) },
			func(d int64) float64 { return float64(d) * (1 / float64(capacity)) },
			func(d int64) float64 { return float64(float32(d) / float32(capacity)) },
		} {
			text := "x,y,demand\n"
			for _, d := range want {
				text += fmt.Sprintf("0,0,%v\n", share(d))
			}
			spec := read(t, text, vrplib.Options{Capacity: "1", Depot: "1"}).Instance.Spec()
			if spec.Capacity != capacity || !slices.Equal(spec.Demands, want) {
				rt.Fatalf("%s gives %v of %d", text, spec.Demands, spec.Capacity)
			}
		}
	})
	withDemands := func(a, b string, o vrplib.Options) *vrplib.File {
		return read(t, edit(plain, "CAPACITY : 30", "CAPACITY : 1", "2 7", "2 "+a, "3 25", "3 "+b), o)
	}
	if noisy, clean := withDemands("0.6000000000000001", "1.0000000000000002", vrplib.Options{}), withDemands("0.6", "1", vrplib.Options{}); noisy.Instance.Hash() != clean.Instance.Hash() {
		t.Errorf("noise gives %+v", noisy.Instance.Spec())
	}
	// Short decimals stay as they are written.
	file := withDemands("0.26666668", "0.73333335", vrplib.Options{})
	if wantNote(t, file, "--denominator 15"); file.Instance.TotalDemand() != 100_000_003 {
		t.Errorf("got %+v", file.Instance.Spec())
	}
	if in := withDemands("0.26666668", "0.73333335", vrplib.Options{Denominator: "15"}).Instance; in.TotalDemand() != 15 || in.Capacity() != 15 {
		t.Errorf("got %+v", in.Spec())
	}
	wantNote(t, withDemands("0.33", "0.67", vrplib.Options{}), "")
	file = withDemands("0.5488135039273248", "0.7151893663724195", vrplib.Options{})
	if wantNote(t, file, "rounded down to 12 decimals"); file.Instance.Demand(1) != 548_813_503_927 {
		t.Errorf("got %+v", file.Instance.Spec())
	}
}

func TestMatricesThatProgramsWrite(t *testing.T) {
	const head = "CAPACITY : 9\nDEMAND_SECTION\n1 1\n2 0\n3 1\nDEPOT_SECTION\n2\nEDGE_WEIGHT_SECTION\n"
	inf := math.Inf(1)
	for text, want := range map[string][2][]float64{
		head + "inf 1 2\n1 NaN 3\n2 3 -\nEOF":                                       {{1, 3, 2}},
		head + "0 1 2\n4 0 3\n5 6 0\nEOF":                                           {{1, 6, 5}, {4, 3, 2}},
		head + "0 0.30000000000000004 2\n0.3 0 3\n2 3 0\nEOF":                       {{0.3, 3, 2}},
		head + "0 1 Infinity\n1 0 3\n9223372036854775807 3 0\nEOF":                  {{1, 3, inf}},
		head + "0 1 2147483647\n1 0 3\n2147483647 3 0\nEOF":                         {{1, 3, math.MaxInt32}},
		head + "0 1 2\n1 0 3\n" + strconv.FormatFloat(1e300, 'f', 1, 64) + " 3 0\n": {{1, 3, inf}, {1, 3, 2}},
		"id,demand,C,a,b\na,1,2,0,1\nb,0,3,4,\nc,1,-,5,6\n":                         {{1, 6, 5}, {4, 3, 2}},
		";a;b;c;Weight kg\na;;;;1\nb;0,5;;;0\nc;inf;3;;1\n":                         {{0.5, 3, inf}},
	} {
		spec := read(t, text, vrplib.Options{Capacity: "9"}).Instance.Spec()
		if !slices.Equal(spec.Matrix, want[0]) || !slices.Equal(spec.Reverse, want[1]) {
			t.Errorf("%q gives %v and %v", text, spec.Matrix, spec.Reverse)
		}
	}
}

func TestNamesAndAnglesInCoordinates(t *testing.T) {
	wantSpec(t, read(t, edit(plain, "1 0 0", "1 0 0 Yard", "2 3 4", `2 3 4 "Gate 5 West"`, "18.5", "18.5 7 Dials"), vrplib.Options{}), plainSpec())
	if in := read(t, edit(plain, "EUC_2D", "COORD_POLAR"), vrplib.Options{}).Instance; in.Distances() != "great-circle-exact" {
		t.Errorf("COORD_POLAR is %s", in.Distances())
	}
	wantNote(t, read(t, edit(plain, "EUC_2D", "GEO"), vrplib.Options{}), "")
	wantNote(t, read(t, edit(plain, "EUC_2D", "GEO", "18.5", "18.75"), vrplib.Options{}), "decimal degrees")
}

func TestColumnsByWordsAndOptions(t *testing.T) {
	const rows = "5,0,0,0\n6,3,4,7\n7,-6,18.5,25\n"
	given := func(columns string) vrplib.Options { return vrplib.Options{Capacity: "30", Columns: columns} }
	for text, o := range map[string]vrplib.Options{
		"i,x,y,q\n" + rows: given(""),
		"Order ID,posX,pos_y,Total demand kg\n" + rows: given(""),
		",x,y,demand\n" + rows:                         given(""),
		"Nr.,Ost,Nord,Menge\n" + rows:                  given("x=ost, y=Nord, demand=4"),
		"Stops of the week\na,b,c,d\n" + rows:          given("id,x,y,demand"),
		rows:                                           given("id,x,y,demand"),
		"id,x,y,demand,Capacity\n" + edit(rows, "\n", ",30\n"): {},
		"id,x,y,kg,lat,lon\n" + edit(rows, "\n", ",1,1\n"):     given("x=x,y=y"),
	} {
		want := plainSpec()
		want.Name, want.IDs, want.Rounding = "file", []string{"5", "6", "7"}, cvrp.Unrounded
		wantSpec(t, read(t, text, o), want)
	}
	if in := read(t, "id,is depot,x,y,demand\na,0,0,0,0\nb,1,1,1,0\n", given("")).Instance; in.ID(0) != "b" {
		t.Errorf("the depot is %s", in.ID(0))
	}
	// The number of a row names the depot, as in a file whose first column is not read.
	if in := read(t, ",x,y,demand\n0,0,0,0\n1,1,1,0\n", vrplib.Options{Capacity: "1", Depot: "1"}).Instance; in.ID(0) != "0" {
		t.Errorf("the depot is %s", in.ID(0))
	}
}

func TestIgnoredFeaturesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"x,y,demand,tw_open\n0,0,0,5\n":                 "time windows",
		"VEHICLES_FIXED_COST : 100\n" + plain:           "fixed costs of vehicles",
		"DISTANCE : 50\n" + plain:                       "the limit on a route's length",
		"x,y,demand,pickup\n0,0,0,5\n":                  "pickups and deliveries",
		"id,x,y,demand,a,b\na,0,0,0,0,7\nb,1,1,1,7,0\n": "the matrix of costs",
		"x,y,demand,service\n0,0,0,5\n":                 "",
		"x,y,demand,town\n0,0,0,5\n":                    "",
	} {
		if got := read(t, text, vrplib.Options{Capacity: "30", Relax: true}).Ignored; strings.Join(got, "") != want {
			t.Errorf("%q ignores %q", text, got)
		}
	}
}
