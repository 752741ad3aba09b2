package vrplib_test

import (
	"slices"
	"strings"
	"testing"

	"deltatank/vrplib"
)

func TestWhatTheUserSaysBeatsAGuessAtTheDepot(t *testing.T) {
	for _, c := range []struct{ text, flag, depot, note string }{
		{text: "id,kind,x,y,demand\nA,shop,1,1,0\nB,Depot,0,0,9\nC,shop,2,2,3\n", depot: "B", note: "dropped"},
		{text: "id,x,y,demand,is_depot\nA,1,1,0,false\nB,0,0,9,TRUE\nC,2,2,3,false\n", depot: "B", note: "dropped"},
		{text: "id,name,x,y,demand\nA,Mill,1,1,0\nB,Depot North,0,0,9\nC,Inn,2,2,3\n", depot: "B", note: "as its row says"},
		{text: "id,type,x,y,demand\nA,client,1,1,0\nB,warehouse,0,0,\nC,client,2,2,3\n", depot: "B", note: "as its row says"},
		{text: "id,x,y,demand\nA,1,1,0\nDEPOT,0,0,n/a\nC,2,2,3\n", depot: "DEPOT"},
		{text: "id,x,y,demand\nA,1,1,0\nB,0,0,-12\nC,2,2,3\n", flag: "B", depot: "B", note: "dropped"},
		{text: "id,type,x,y,demand\nA,depot,1,1,0\nB,client,0,0,4\nC,client,2,2,3\n", flag: "B", depot: "B", note: "dropped"},
		{text: edit(plain, "\n1\n", "\n2\n"), depot: "2", note: "dropped"},
	} {
		file := read(t, c.text, vrplib.Options{Capacity: "30", Depot: c.flag})
		if in := file.Instance; in.ID(0) != c.depot || in.Clients() != 2 || in.Demand(0) != 0 {
			t.Errorf("the depot is %s of demand %d, want %s, in\n%s", in.ID(0), in.Demand(0), c.depot, c.text)
		}
		if c.note != "" {
			wantNote(t, file, c.note)
		}
	}
	_, err := vrplib.Read(strings.NewReader("id,x,y,demand\nA,1,1,0\nWarehouse,0,0,9\n"), "f", vrplib.Options{Capacity: "9"})
	wantError(t, err, 3, "give --depot")
}

func TestATitleWithTheWordIDHoldsTheIDs(t *testing.T) {
	const rows = ",x,y,demand\n7,0,0,0\n1,3,4,5\n2,6,8,5\n"
	for _, title := range []string{"Site_ID", "outletId", "ID Tienda", "POS-id", "SHOPID"} {
		if ids := read(t, title+rows, vrplib.Options{Capacity: "9"}).Instance.Spec().IDs; !slices.Equal(ids, []string{"7", "1", "2"}) {
			t.Errorf("under %s the ids are %q", title, ids)
		}
	}
	repeated := read(t, "Region_ID,x,y,demand\n7,0,0,0\n7,3,4,5\n", vrplib.Options{Capacity: "9"})
	if ids := repeated.Instance.Spec().IDs; !slices.Equal(ids, []string{"1", "2"}) {
		t.Errorf("a column with repeats gave the ids %q", ids)
	}
	// Release 0.2.0 knew this list's rows only by their numbers.
	if in := read(t, "Site_ID"+rows, vrplib.Options{Capacity: "9", Depot: "1"}).Instance; in.ID(0) != "7" {
		t.Errorf("--depot 1 chose %s", in.ID(0))
	}
}

func TestIDsStayAsWritten(t *testing.T) {
	file := read(t, "id,x,y,demand\ndepot,0,0,0\n\"Mill\nLane\",3,4,5\n\" 7 \",6,8,5\n", vrplib.Options{Capacity: "9"})
	if ids := file.Instance.Spec().IDs; !slices.Equal(ids, []string{"depot", "Mill\nLane", " 7 "}) {
		t.Errorf("the ids are %q", ids)
	}
}

func TestServiceTimesUnderAnyTitle(t *testing.T) {
	const rows = "\n0,0,0,0,0\n1,3,4,5,7\n"
	for title, columns := range map[string]string{"ServiceDuration_s": "", "dwell_min": "", "svc time": "", "minutes": "service=minutes"} {
		file := read(t, "id,x,y,demand,"+title+rows, vrplib.Options{Capacity: "9", MaxLength: "20", Columns: columns})
		if got := file.Instance.Spec().Service; !slices.Equal(got, []float64{0, 7}) {
			t.Errorf("under %s the service times are %v", title, got)
		}
	}
	wantNote(t, read(t, "id,x,y,demand,minutes"+rows, vrplib.Options{Capacity: "9", MaxLength: "20"}), "--columns service=")
}

func TestWhatOnlyLooksLikeARicherProblem(t *testing.T) {
	const windows = "id,x,y,demand,ready time,due date\n0,0,0,0,0,900\n1,3,4,5,0,900\n"
	if in := read(t, windows, vrplib.Options{Capacity: "9", Columns: "id,x,y,demand,-,-"}).Instance; in.Clients() != 1 {
		t.Errorf("there are %d clients", in.Clients())
	}
	fleet := edit(plain, "CAPACITY : 30\n", "", "DEPOT_SECTION", "CAPACITY_SECTION\n1 30\n2 30\nDEPOT_SECTION")
	wantSpec(t, read(t, fleet, vrplib.Options{}), plainSpec())
	for cause, text := range map[string]string{
		"time windows":                windows,
		"vehicles of different kinds": edit(fleet, "2 30", "2 40"),
		"JSON is not read":            "{\n  \"capacity\": 9,\n  \"demands\": [0, 5]\n}\n",
		`no row for "Base"`:           "id,demand,Base,A\nHome,0,0,1\nA,1,1,0\n",
		"--matrix":                    "0;4;5\n4;0;3\n5;3;0\n",
	} {
		if _, err := vrplib.Read(strings.NewReader(text), "f", vrplib.Options{Capacity: "40"}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v, want %q", err, cause)
		}
	}
}
