package vrplib_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"deltatank/vrplib"
)

func wide(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

// spellings all mean the same as plain.
var spellings = map[string]string{
	"clean":            plain,
	"tabs":             edit(plain, " ", "\t", "\n", "\t\n"),
	"no-break spaces":  edit(plain, " ", "\u00a0"),
	"CRLF":             edit(plain, "\n", "\r\n"),
	"CR":               edit(plain, "\n", "\r"),
	"mixed line ends":  edit(plain, "0\n", "0\r\n", "N\n", "N\r\n\n"),
	"quotes":           edit(plain, "plain", `"plain"`, "EUC_2D", "'EUC_2D'", "30", `"30"`),
	"KEY:value":        edit(plain, " : ", ":"),
	"KEY value":        edit(plain, " : ", " "),
	"SECTION:":         edit(plain, "SECTION", "SECTION :"),
	"headers last":     edit(plain, "DIMENSION : 3\n", "", "CAPACITY : 30\n", "", "EOF", "DIMENSION : 3\nCAPACITY : 30"),
	"no EOF":           edit(plain, "EOF\n", ""),
	"no -1":            edit(plain, "\n-1\nEOF\n", ""),
	"depot on a line":  edit(plain, "\n1\n-1", " 1 -1"),
	"no depot demand":  edit(plain, "\n1 0\n", "\n"),
	"BOM":              "\ufeff" + plain,
	"UTF-16LE":         wide("\ufeff"+plain, binary.LittleEndian),
	"UTF-16BE":         wide("\ufeff"+plain, binary.BigEndian),
	"UTF-16 unmarked":  wide(plain, binary.LittleEndian),
	"Latin-1":          "COMMENT : M\xfcller\n" + plain,
	"comments":         "# by hand\nCOMMENT : id, x, y, demand\n" + edit(plain, "2 7", "2 7 # bakery"),
	"lower case":       strings.ToLower(plain),
	"gzip":             gzipped(plain),
	"gzip of UTF-16":   gzipped(wide("\ufeff"+plain, binary.LittleEndian)),
	"out of order":     edit(plain, "1 0 0\n2 3 4", "2 3 4\n1 0 0", "2 7\n3 25", "3 25\n2 7"),
	"needless decimal": edit(plain, "2 7", "2.0 7.000", "3 25", "3 2.500000000000000000e+01", "30", "3e1"),
	"DISTANCE 0":       "DISTANCE : 0.0\nSERVICE_TIME : 5\n" + plain,
}

func TestSpellings(t *testing.T) {
	for name, text := range spellings {
		t.Run(name, func(t *testing.T) {
			file, err := vrplib.Read(iotest.OneByteReader(strings.NewReader(text)), "f", vrplib.Options{})
			if err != nil {
				t.Fatal(err)
			}
			wantSpec(t, file, plainSpec())
			wantNote(t, file, "")
		})
	}
}

func TestIDsAndDepotAreFollowed(t *testing.T) {
	text := edit(plain, "1 0 0\n2 3 4\n3 -6", "2 0 0\n0 3 4\n1 -6", "1 0\n2 7\n3 25", "1 25\n2 0\n0 7", "\n1\n", "\n2\n")
	want := plainSpec()
	want.IDs = []string{"2", "0", "1"}
	wantSpec(t, read(t, text, vrplib.Options{}), want)
	wantSpec(t, read(t, edit(text, "DEPOT_SECTION\n2\n-1\n", ""), vrplib.Options{Depot: "2"}), want)
}

func TestDecimalDemandsAreExact(t *testing.T) {
	want := plainSpec()
	want.Capacity, want.Demands, want.Decimals = 300, []int64{0, 290, 1}, 3
	wantSpec(t, read(t, edit(plain, "30", ".3", "2 7", "2 0.29", "3 25", "3 1e-3"), vrplib.Options{}), want)
}

func TestNoClientsAndNoName(t *testing.T) {
	text := edit(plain, "NAME : plain\n", "", ": 3\n", ": 1\n", "2 3 4\n3 -6 18.5\n", "", "2 7\n3 25\n", "")
	if in := read(t, text, vrplib.Options{}).Instance; in.Clients() != 0 || in.Name() != "file" {
		t.Errorf("%q has %d clients", in.Name(), in.Clients())
	}
}

func TestNotes(t *testing.T) {
	for note, c := range map[string]struct {
		text    string
		options vrplib.Options
	}{
		"fleet is unlimited":     {text: "VEHICLES : 2\n" + plain},
		"limit of 50 on a route": {"DISTANCE : 50.00\n" + plain, vrplib.Options{Relax: true}},
		"30 replaces the file's": {edit(plain, "30", "8"), vrplib.Options{Capacity: "30"}},
		"unknown keyword AUTHOR": {text: "AUTHOR : me\n" + plain},
		"first node, 1, is the":  {text: edit(plain, "DEPOT_SECTION\n1\n-1\n", "")},
		"taken as EUC_2D":        {text: edit(plain, "EDGE_WEIGHT_TYPE : EUC_2D\n", "")},
		"after EOF":              {text: plain + plain},
		"not cut off":            {text: edit(plain, "CAPACITY : 30\n", "", "EOF\n", "CAPACITY : 30")},
	} {
		file := read(t, c.text, c.options)
		wantSpec(t, file, plainSpec())
		wantNote(t, file, note)
	}
}

var refusals = []struct {
	text  string
	line  int
	cause string
}{
	{"", 0, "empty"},
	{"hello\n", 1, "expected a TSPLIB keyword"},
	{"PK\x03\x04", 0, "save the sheet as CSV"},
	{"\x7fELF\x00\x00", 1, "not a text file"},
	{"Route #1: 1 2\n", 1, "a solution"},
	{"R1\nVEHICLE\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME\n", 3, "time windows"},
	{gzipped(plain)[:60], 0, "cut off"},
	{"DISTANCE : far\n" + plain, 1, "--relax"},
	{"VEHICLES_MAX_DISTANCE : -50\n" + plain, 1, "--relax"},
	{"SCALE : 10\n" + plain, 1, "--distances exact"},
	{"CAPACITY : 40\n" + plain, 6, "on line 1"},
	{edit(plain, "CVRP", "VRPTW"), 2, "time windows"},
	{edit(plain, "EOF", "TIME_WINDOW_SECTION"), 17, "time windows"},
	{edit(plain, "EOF", "COLOUR_SECTION"), 17, "not supported"},
	{edit(plain, "EOF", "EDGE_WEIGHT_SECTION\n1 2 3"), 17, "not EXPLICIT"},
	{edit(plain, "EUC_2D", "XRAY1"), 4, "not supported"},
	{edit(plain, "\n-1", "\n2\n-1"), 16, "several depots"},
	{edit(plain, "\n1\n", "\n9\n"), 15, "depot 9 is not one of the nodes"},
	{edit(plain, "DEPOT_SECTION\n1\n-1\n", "", "\n1 0\n", "\n1 7\n"), 11, "has demand 7"},
	{edit(plain, "3 25", "3 30.5"), 13, "client 3 has demand 30.5, more than the capacity 30"},
	{edit(plain, "3 25", "3 -1"), 13, "negative"},
	{edit(plain, "3 25", "3 1e-11"), 13, "fewer decimals"},
	{edit(plain, "3 25", "3 1e-99999"), 13, "too many decimals"},
	{edit(plain, "3 25", "3 25 4"), 13, "one demand"},
	{edit(plain, "3 25", "4 25"), 13, "no coordinates"},
	{edit(plain, "3 25\n", ""), 10, "no demand for client 3"},
	{edit(plain, "3 25", "2 25"), 13, "id 2 is repeated from line 12"},
	{edit(plain, "3 -6", "1 -6"), 9, "id 1 is repeated from line 7"},
	{edit(plain, ": 3\n", ": 2\n"), 3, "DIMENSION is 2, but NODE_COORD_SECTION has 3"},
	{edit(plain, ": 3\n", ": 99999999999\n"), 3, "limit"},
	{edit(plain, "30", "0"), 5, "not above 0"},
	{edit(plain, "30", "1,000"), 5, "thousands"},
	{edit(plain, "CAPACITY : 30\n", ""), 16, "--capacity"},
	{edit(plain, "18.5", "NaN"), 9, "not a number"},
	{edit(plain, "18.5", "-Inf"), 9, "not a number"},
	{edit(plain, "18.5", "0x1p2"), 9, "not a number"},
	{edit(plain, "18.5", "8,5"), 9, "with a point"},
	{edit(plain, "18.5", "1e999"), 9, "beyond the limit"},
	{edit(plain, "18.5", "8.5 1"), 9, "EUC_2D needs 2"},
	{edit(plain, "18.5", "0."+strings.Repeat("1", 70)), 9, "limit of 64 characters"},
	{edit(plain, "18.5", "NaN", "\n", "\r\n\r"), 17, "not a number"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		_, err := vrplib.Read(strings.NewReader(c.text), "f", vrplib.Options{})
		wantError(t, err, c.line, c.cause)
	}
}

func TestCutOffFileIsNeverMisread(t *testing.T) {
	for size := range plain {
		if file, err := vrplib.Read(strings.NewReader(plain[:size]), "f", vrplib.Options{}); err == nil {
			wantSpec(t, file, plainSpec())
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, o := range []vrplib.Options{{Distances: "near"}, {Capacity: "1,5"}, {Capacity: "0"}, {Depot: "2"}} {
		if _, err := vrplib.Read(strings.NewReader(plain), "f", o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}

func TestErrorText(t *testing.T) {
	for want, e := range map[string]*vrplib.Error{
		"a.vrp:3: bad": {File: "a.vrp", Line: 3, Cause: "bad"},
		"a b: bad":     {File: "a\nb", Cause: "bad"},
		"line 3: bad":  {Line: 3, Cause: "bad"},
	} {
		if e.Error() != want {
			t.Errorf("%q, want %q", e.Error(), want)
		}
	}
	_, err := vrplib.ReadFile(t.TempDir(), vrplib.Options{})
	wantError(t, err, 0, "is a directory")
}
