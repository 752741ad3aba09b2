package vrplib

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"deltatank/cvrp"
)

// The values of Options.Distances.
const (
	distancesAuto    = "auto"
	distancesRounded = "rounded"
	distancesExact   = "exact"
)

// maxPreamble is how many lines may come before the one that shows a file's format.
const maxPreamble = 100

// Options settle what a file leaves open. The zero value suits any CVRPLIB instance.
type Options struct {
	// Distances is "rounded", "exact", or "auto" like "". Auto follows the
	// file, but leaves Euclidean distances unrounded for the families that are
	// published so, for points within a unit square, and for CSV.
	Distances string
	// Relax drops the file's limit on the length of a route.
	Relax bool
	// Capacity is a decimal number. CSV needs it, unless a column has it; it replaces another file's, with a note.
	Capacity string
	// Depot is the id of the depot, for a file that does not say.
	Depot string
	// Vehicles limits the number of routes: a whole number, or "file" for the file's
	// VEHICLES, or else the number after -k in its name. "" leaves the fleet unlimited.
	Vehicles string
	// ExactVehicles asks for just that many routes.
	ExactVehicles bool
	// MaxLength is a decimal number. It sets or replaces the file's limit on the length of a route.
	MaxLength string
	// Columns names those of a CSV file, as in "id=Code,x=East,y=North,demand=4", or all in order, as in "id,x,y,-,demand".
	Columns string
	// Denominator is a whole number N. It reads demands and capacity as the nearest multiples of 1/N.
	Denominator string
	// OpenRoutes makes the way back to the depot free, as TYPE : OVRP does.
	OpenRoutes bool `json:",omitempty"`
	// Matrix is the path of a file with the costs, as text or .npy. Any coordinates then serve only for drawing.
	Matrix string `json:",omitempty"`
}

// A File is an instance as it was read.
type File struct {
	// Instance has the depot as node 0 and then the clients, by rising id or
	// in the order of CSV rows. Its IDs are the file's.
	Instance *cvrp.Instance
	// Notes tells the user what was assumed or ignored, one sentence each.
	Notes []string
	// CSV says that the file was a client list.
	CSV bool
	// Ignored names what the file asks for and the instance leaves out, such as time windows.
	Ignored []string

	// depotRow is the depot's place in a client list, from 1, or 0.
	depotRow int
}

// ReadFile reads the instance at path. See [Read]. A path such as "set.npz#7" names one instance of a [Batch].
func ReadFile(path string, o Options) (*File, error) {
	if file, selection, isBatch := SplitBatch(path); isBatch {
		return readOneOfBatch(file, selection, o)
	}
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(f, path, o)
}

// Read reads an instance in TSPLIB format or a client list in CSV, telling
// them apart by content. The name appears in errors and names an instance that
// has no NAME. A fault of the file is an [*Error]; a fault of o is not.
func Read(r io.Reader, name string, o Options) (*File, error) {
	d, err := newDraft(o)
	if err != nil {
		return nil, err
	}
	if d.source, err = newSource(r, name); err != nil {
		return nil, err
	}
	separator, err := d.detect()
	if err != nil {
		return nil, err
	}
	isCSV := separator != 0
	if isCSV {
		err = readCSV(d, separator)
	} else {
		err = readTSPLIB(d)
	}
	if err != nil {
		return nil, err
	}
	if err := d.setLimits(); err != nil {
		return nil, err
	}
	in, err := d.instance()
	if err != nil {
		return nil, err
	}
	return &File{Instance: in, Notes: d.notes, CSV: isCSV, Ignored: d.ignored, depotRow: d.depotRow}, nil
}

var solomonHeader = regexp.MustCompile(`(?i)^\s*CUST\s*NO\.?\s+XCOORD.*READY`)

// detect looks for the line that shows the format. For CSV it returns the
// separator and leaves s before the header; for TSPLIB it returns 0 and leaves
// s where it was.
func (d *draft) detect() (separator byte, err error) {
	s := d.source
	var seen []line
	keywords := false
	for size := 0; len(seen) < maxPreamble && size < maxLineBytes && s.next(); size += len(s.text) {
		seen = append(seen, s.line)
		if len(seen) == 1 && looksLikeJSON(s.text) {
			return 0, s.errorf("JSON is not read: save the instance as a VRPLIB file or a client list in CSV, or hand its arrays to the Python package")
		}
		key, _, colon := splitKeyword(s.text)
		if strings.HasSuffix(key, sectionSuffix) || key == keyDimension && colon {
			s.ahead = seen
			return 0, nil
		}
		if colon && slices.Contains(headerKeys, key) {
			keywords = true
			continue
		}
		if solomonHeader.MatchString(s.text) {
			return 0, s.errorf("this is a Solomon instance: %s", unsupported(timeWindows))
		}
		if routeLine.MatchString(strings.TrimSpace(s.text)) {
			return 0, s.errorf("this is a solution, not an instance")
		}
		if separator := headerSeparator(s.text); separator != 0 && d.named == nil {
			s.ahead = []line{s.line}
			return separator, nil
		}
	}
	switch {
	case s.err != nil:
		return 0, s.err
	case len(seen) == 0:
		return 0, s.errorAt(0, "the file is empty")
	case !keywords:
		for _, separator := range []byte(separators) {
			if i := slices.IndexFunc(seen, func(at line) bool { return d.looseHeader(at.text, separator) }); i >= 0 {
				s.ahead = seen[i:]
				return separator, nil
			}
		}
		if d.named != nil {
			return 0, s.errorAt(seen[0].number, "no line has the columns that --columns names: the first is %s", quote(seen[0].text))
		}
		if looksLikeMatrix(seen) {
			return 0, s.errorAt(seen[0].number, "this looks like a matrix alone: give a client list with the demands, and this file as --matrix. For a list without a header, give --columns")
		}
		return 0, s.errorAt(seen[0].number, "expected a TSPLIB keyword such as DIMENSION, or a CSV header such as %s, but found %s: --columns names other titles",
			csvHeaderHint, quote(seen[0].text))
	}
	s.ahead = seen
	return 0, nil
}

var jsonStart = regexp.MustCompile(`^\s*(\{\s*("|$)|\[\s*([\[{"\d]|$))`)

func looksLikeJSON(firstLine string) bool { return jsonStart.MatchString(firstLine) }

// looksLikeMatrix reports whether the first lines of a file are rows of numbers, about as many as each has cells.
func looksLikeMatrix(lines []line) bool {
	middle := lines[len(lines)/2].text
	cells, _ := splitCells(middle, rowSeparator(middle))
	square := len(cells) >= len(lines)-1 && (len(cells) <= len(lines) || len(lines) >= maxPreamble)
	return square && len(cells) > 1 && !slices.ContainsFunc(cells[1:], func(cell string) bool { return !isEntry(cell) })
}

// Features of richer problems, as messages name them.
const (
	timeWindows   = "time windows"
	severalDepots = "several depots"
	pickups       = "pickups and deliveries"
	backhauls     = "backhauls"
	mixedFleet    = "vehicles of different kinds"
	fixedCosts    = "fixed costs of vehicles"
	prizes        = "optional clients with prizes"
)

func unsupported(feature string) string { return fmt.Sprintf("%s are not supported", feature) }
