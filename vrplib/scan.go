package vrplib

import (
	"slices"
	"strings"

	"deltatank/cvrp"
)

const (
	// maxRowWords is an id and three coordinates.
	maxRowWords = 4
	// maxUnknownKeys is how many unknown keywords a TSPLIB file may have before it is taken for something else.
	maxUnknownKeys = 20
)

// A tsplib holds the headers and sections of a file as they were written.
// Nothing is sized by DIMENSION, which may be false or come last.
type tsplib struct {
	*draft
	headers map[string]line
	// sections holds the line on which each section starts.
	sections map[string]int
	// section is the one being read, if any.
	section string
	// closed says that the end of the data is marked, so that it cannot be cut off.
	closed  bool
	unknown int
	// rounded says that the file has commentRounded.
	rounded bool

	points, display []row[position]
	demandRows      []row[amount]
	depot           *row[struct{}]
	matrix          matrixSection
	service         []line
	// fleet has a row for each vehicle, with its capacity.
	fleet []row[amount]
	// depotFault is a demand that cannot be read, which only the depot may have.
	depotFault *row[error]
}

// A row is a line of a section that describes one node.
type row[T any] struct {
	id, line int
	value    T
}

type position struct {
	cvrp.Point
	axes int
	// named says that words follow the numbers, the last of which may then be part of a name.
	named bool
}

// scan reads the whole file.
func (t *tsplib) scan() error {
	for t.next() {
		key, value, colon := splitKeyword(t.text)
		if synonym, ok := synonyms[key]; ok {
			key = synonym
		}
		var err error
		switch {
		case key == "":
			err = t.data(t.text)
		case key == keyEOF:
			t.closed = true
			return t.skipRest()
		case strings.HasSuffix(key, sectionSuffix):
			err = t.startSection(key, value)
		case colon || slices.Contains(headerKeys, key):
			err = t.header(key, value)
		default:
			err = t.data(t.text)
		}
		if err != nil {
			return err
		}
	}
	return t.err
}

// skipRest reads past EOF, which also verifies the checksum of gzip.
func (t *tsplib) skipRest() error {
	if t.next() {
		t.notef("The text after EOF, from line %d, is ignored.", t.number)
	}
	for t.next() {
		continue
	}
	return t.err
}

func (t *tsplib) header(key, value string) error {
	t.closed = key == keyComment || key == keyName || key == keyType
	if key == keyComment {
		t.rounded = t.rounded || strings.EqualFold(strings.Join(strings.Fields(value), " "), commentRounded)
		return nil
	}
	t.section = ""
	if !slices.Contains(headerKeys, key) {
		if t.unknown++; t.unknown > maxUnknownKeys {
			return t.errorf("more than %d keywords are unknown: this is not a TSPLIB file", maxUnknownKeys)
		}
		if strings.Contains(key, "FIXED_COST") {
			t.ignore(fixedCosts)
		}
		t.notef("The unknown keyword %s on line %d is ignored.", clip(key), t.number)
		return nil
	}
	if key != keyName {
		value, _, _ = strings.Cut(value, "#")
		value = strings.TrimFunc(value, isPadding)
	}
	if first, ok := t.headers[key]; ok && !strings.EqualFold(first.text, value) {
		return t.errorf("%s is %s here but %s on line %d", key, quote(value), quote(first.text), first.number)
	}
	t.headers[key] = line{value, t.number}
	if key == keyType {
		return t.checkType(strings.ToUpper(value))
	}
	return nil
}

func (t *tsplib) checkType(kind string) error {
	switch kind {
	case "", "CVRP", "VRP", "DCVRP", "ACVRP", "ADCVRP", "HFVRP", "HVRP": // a fleet is mixed only if its sections say so
		return nil
	case typeOpen:
		t.spec.Open = true
		return nil
	case "TSP", "ATSP", "TOUR":
		return t.errorf("TYPE is %s, not CVRP: an instance needs demands and a capacity", kind)
	}
	if feature, ok := features[kind]; ok {
		return t.errorf("TYPE is %s: %s", kind, unsupported(feature))
	}
	return t.errorf("TYPE %s is not supported, only CVRP", quote(kind))
}

func (t *tsplib) startSection(key, rest string) error {
	if feature, ok := features[key]; ok {
		return t.errorf("%s: %s", key, unsupported(feature))
	}
	if !slices.Contains([]string{sectionPoints, sectionDisplay, sectionDemands, sectionDepots, sectionMatrix, sectionService, sectionFleet}, key) {
		return t.errorf("%s is not supported", clip(key))
	}
	if first, ok := t.sections[key]; ok {
		return t.errorf("%s is repeated from line %d", key, first)
	}
	t.sections[key], t.section = t.number, key
	if nodes, err := parseInteger(t.headers[keyDimension].text); key == sectionMatrix && err == nil {
		if err := t.checkMatrixSize(nodes); err != nil {
			return err
		}
	}
	return t.data(rest)
}

// data adds a line to the current section.
func (t *tsplib) data(text string) error {
	switch t.section {
	case sectionMatrix:
		t.closed = false
		return t.addMatrixLine(line{text, t.number})
	case sectionDepots:
		t.closed = true // a depot that lost a digit is a client, whose demand gives it away
		return t.addDepots(text)
	}
	items := make([]string, 0, maxRowWords+1)
	for word := range words(text) {
		if items = append(items, word); len(items) > maxRowWords {
			break
		}
	}
	switch {
	case len(items) == 0:
		return nil
	case t.section == "":
		return t.errorf("expected a keyword such as DIMENSION or %s, but found %s", sectionPoints, quote(strings.TrimSpace(text)))
	case len(items) == 1 && items[0] == endOfList:
		t.section, t.closed = "", true
		return nil
	case t.section == sectionService:
		t.service = append(t.service, line{text, t.number})
		return t.checkNodes(len(t.service))
	}
	t.closed = false
	id, err := parseInteger(items[0])
	if err != nil || id < 0 {
		return t.errorf("expected a keyword or a node id, but found %s", quote(items[0]))
	}
	switch t.section {
	case sectionPoints:
		return t.addPoint(&t.points, id, items[1:])
	case sectionDisplay:
		return t.addPoint(&t.display, id, items[1:])
	case sectionFleet:
		return t.addVehicle(id, items[1:])
	default:
		return t.addDemand(id, items[1:])
	}
}

func (t *tsplib) addPoint(rows *[]row[position], id int, items []string) error {
	var xyz [3]float64
	named := slices.IndexFunc(items, func(item string) bool { return !strings.ContainsRune("0123456789+-.", rune(item[0])) })
	if named >= 2 {
		items = items[:named]
	}
	if len(items) < 2 || len(items) > len(xyz) {
		return t.errorf("expected an id and 2 or 3 coordinates, but found %s", quote(strings.TrimSpace(t.text)))
	}
	for i, item := range items {
		var err error
		if xyz[i], err = parseNumber(item); err != nil {
			return t.errorf("node %d: coordinate %v", id, err)
		}
	}
	*rows = append(*rows, row[position]{id, t.number, position{cvrp.Point{X: xyz[0], Y: xyz[1], Z: xyz[2]}, len(items), named >= 2}})
	return t.checkNodes(len(*rows))
}

func (t *tsplib) addDemand(id int, items []string) error {
	if len(items) != 1 {
		return t.errorf("expected an id and one demand, but found %s", quote(strings.TrimSpace(t.text)))
	}
	q, err := parseAmount(items[0])
	if err != nil && t.depotFault != nil {
		return t.depotFault.value
	} else if err != nil {
		t.depotFault = &row[error]{id, t.number, t.errorf("node %d: demand %v", id, err)}
	}
	t.demandRows = append(t.demandRows, row[amount]{id, t.number, q})
	return t.checkNodes(len(t.demandRows))
}

// addVehicle takes a fleet only if all its vehicles are alike.
func (t *tsplib) addVehicle(id int, items []string) error {
	if len(items) != 1 {
		return t.errorf("expected a vehicle's number and its capacity, but found %s", quote(strings.TrimSpace(t.text)))
	}
	capacity, err := parseCapacity(items[0])
	if err != nil {
		return t.errorf("vehicle %d: capacity %v", id, err)
	}
	if t.fleet = append(t.fleet, row[amount]{id, t.number, capacity}); capacity != t.fleet[0].value {
		return t.errorf("%s has %s and %s: %s", sectionFleet, t.fleet[0].value, capacity, unsupported(mixedFleet))
	}
	return t.checkNodes(len(t.fleet))
}

func (t *tsplib) addDepots(text string) error {
	for word := range words(text) {
		id, err := parseInteger(word)
		switch {
		case err != nil:
			return t.errorf("expected the depot's id or %s, but found %s", endOfList, quote(word))
		case id == -1:
		case t.depot != nil && t.depot.id != id:
			return t.errorf("%s lists %d and %d: %s", sectionDepots, t.depot.id, id, unsupported(severalDepots))
		default:
			t.depot = &row[struct{}]{id: id, line: t.number}
		}
	}
	return nil
}

// checkNodes fails once the count of nodes read is past the limit.
func (s *source) checkNodes(count int) error {
	if count > cvrp.MaxNodes {
		return s.errorf("there are more than the limit of %d nodes", cvrp.MaxNodes)
	}
	return nil
}
