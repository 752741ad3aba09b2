package vrplib

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// readTSPLIB fills d from a TSPLIB file: it scans all of it, and only then
// gives meaning to the parts, since they may come in any order.
func readTSPLIB(d *draft) error {
	t := &tsplib{draft: d, headers: map[string]line{}, sections: map[string]int{}}
	if err := t.scan(); err != nil {
		return err
	}
	d.spec.Name = printable(t.headers[keyName].text)
	if err := t.checkEnding(); err != nil {
		return err
	}
	ids, err := t.nodes()
	if err != nil {
		return err
	}
	depot, err := t.findDepot(ids)
	if err != nil {
		return err
	}
	if err := t.setDemands(ids, depot); err != nil {
		return err
	}
	if err := t.setCosts(ids, depot); err != nil {
		return err
	}
	if err := cmp.Or(t.takeFleetSection(), t.setCapacity()); err != nil {
		return err
	}
	return cmp.Or(t.readFleet(), t.readLength(ids, depot))
}

// checkEnding looks for a file that was cut inside its last number, which no count reveals.
func (t *tsplib) checkEnding() error {
	switch {
	case t.closed || !t.unterminated:
	case t.depot == nil:
		return t.errorf("the file seems cut off: it stops within a line, without %s or EOF", sectionDepots)
	default:
		t.notef("The file stops within line %d, without EOF: check that it is not cut off.", t.number)
	}
	return nil
}

// missing reports a part that the file lacks.
func (t *tsplib) missing(part string) error { return t.errorf("the file ends without %s", part) }

// nodes sorts the sections, and returns the rising ids of the nodes after checking them against DIMENSION.
func (t *tsplib) nodes() ([]int, error) {
	err := cmp.Or(sortRows(t, t.points), sortRows(t, t.display), sortRows(t, t.demandRows))
	if err != nil {
		return nil, err
	}
	section, ids := sectionPoints, idsOf(t.points)
	if len(ids) == 0 {
		section, ids = sectionDemands, idsOf(t.demandRows)
	}
	if h, ok := t.headers[keyDimension]; ok {
		n, err := parseInteger(h.text)
		switch {
		case err != nil:
			return nil, t.errorAt(h.number, "DIMENSION %v", err)
		case n < 1 || n > cvrp.MaxNodes:
			return nil, t.errorAt(h.number, "DIMENSION %d is not between 1 and the limit of %d nodes", n, cvrp.MaxNodes)
		case len(ids) > 0 && n != len(ids):
			return nil, t.errorAt(h.number, "DIMENSION is %d, but %s has %d nodes%s", n, section, len(ids), t.countHint(len(ids), n))
		}
	}
	if _, ok := t.sections[sectionDemands]; !ok || len(ids) == 0 {
		return nil, t.missing("demands in a " + sectionDemands)
	}
	return ids, nil
}

// countHint guesses why a section has the wrong number of nodes.
func (t *tsplib) countHint(got, want int) string {
	switch {
	case got < want && !t.closed:
		return ": the file may be cut off"
	case got == want+1:
		return ": the depot counts too"
	}
	return ""
}

// sortRows sorts by id and refuses a repeated one.
func sortRows[T any](t *tsplib, rows []row[T]) error {
	slices.SortFunc(rows, func(a, b row[T]) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.line, b.line)) })
	for i := 1; i < len(rows); i++ {
		if rows[i].id == rows[i-1].id {
			return t.errorAt(rows[i].line, "id %d is repeated from line %d", rows[i].id, rows[i-1].line)
		}
	}
	return nil
}

func idsOf[T any](rows []row[T]) []int {
	ids := make([]int, len(rows))
	for i, r := range rows {
		ids[i] = r.id
	}
	return ids
}

// findDepot returns the depot's index in ids.
func (t *tsplib) findDepot(ids []int) (int, error) {
	chosen := t.options.Depot
	id, err := parseInteger(chosen)
	number, listed := t.sections[sectionDepots]
	switch {
	case listed && t.depot == nil:
		return 0, t.errorAt(number, "%s names no depot", sectionDepots)
	case listed && chosen != "" && (err != nil || id != t.depot.id):
		return 0, t.errorAt(t.depot.line, "the depot is %d, but --depot says %s", t.depot.id, quote(chosen))
	case listed:
		id, number = t.depot.id, t.depot.line
	case chosen == "":
		id = ids[0]
		t.notef("There is no %s, so the first node, %d, is the depot.", sectionDepots, id)
	case err != nil:
		return 0, t.errorAt(0, "--depot %v", err)
	}
	depot, ok := slices.BinarySearch(ids, id)
	if !ok {
		return 0, t.errorAt(number, "the depot %d is not one of the nodes", id)
	}
	return depot, nil
}

// setDemands sets the ids and the demands. Only the depot may lack one.
func (t *tsplib) setDemands(ids []int, depot int) error {
	t.demands = make([]demand, len(ids))
	for _, r := range t.demandRows {
		i, ok := slices.BinarySearch(ids, r.id)
		if !ok {
			return t.errorAt(r.line, "node %d has a demand but no coordinates", r.id)
		}
		t.demands[i] = demand{r.value, r.line}
	}
	for i, id := range ids {
		if t.demands[i].line == 0 && i != depot {
			return t.errorAt(t.sections[sectionDemands], "%s has no demand for client %d%s",
				sectionDemands, id, t.countHint(len(t.demandRows), len(ids)))
		}
	}
	t.spec.IDs = spellIDs(ids)
	if err := t.dropDepotDemand(ids, depot); err != nil {
		return err
	}
	moveToFront(t.demands, depot)
	moveToFront(t.spec.IDs, depot)
	return nil
}

// dropDepotDemand lets a depot have any, if the user has named it. One that is guessed, or whose id may be cut off, must have none.
func (t *tsplib) dropDepotDemand(ids []int, depot int) error {
	cutOff := t.unterminated && t.depot != nil && t.depot.line == t.number
	known := (t.depot != nil || t.options.Depot != "") && !cutOff
	if t.depotFault != nil && (t.depotFault.id != ids[depot] || !known) {
		return t.depotFault.value
	}
	if !known || t.depotFault == nil && t.demands[depot].value == 0 {
		return nil
	}
	t.noteDepotDemand(t.spec.IDs[depot], t.demands[depot].line)
	if t.demands[depot] = (demand{}); depot > 0 && t.demands[0].value == 0 {
		t.notef("Node %d has no demand and is taken as a client: check that the depot is %d.", ids[0], ids[depot])
	}
	return nil
}

// takeFleetSection gives the headers what a section of equal vehicles says.
func (t *tsplib) takeFleetSection() error {
	if kind := t.headers[keyType]; t.fleet == nil && strings.HasPrefix(strings.ToUpper(kind.text), "H") {
		return t.errorAt(kind.number, "TYPE is %s: %s", kind.text, unsupported(mixedFleet))
	} else if t.fleet == nil {
		return nil
	}
	each := t.fleet[0]
	if h, ok := t.headers[keyCapacity]; ok {
		if stated, err := parseCapacity(h.text); err == nil && stated != each.value {
			return t.errorAt(h.number, "CAPACITY is %s, but %s has %s", stated, sectionFleet, each.value)
		}
	}
	t.headers[keyCapacity] = line{each.value.String(), each.line}
	if _, ok := t.headers[keyVehicles]; !ok {
		t.headers[keyVehicles] = line{strconv.Itoa(len(t.fleet)), each.line}
	}
	return nil
}

func (t *tsplib) setCapacity() error {
	if h, ok := t.headers[keyDecimals]; ok {
		places, err := parseInteger(h.text)
		if err != nil || places < 0 || places > maxPlaces {
			return t.errorAt(h.number, "%s %s is not between 0 and %d", keyDecimals, quote(h.text), maxPlaces)
		}
		t.spec.Decimals = places
	}
	h, ok := t.headers[keyCapacity]
	own, err := parseCapacity(h.text)
	switch {
	case t.options.Capacity != "":
		if ok && own != t.capacity {
			t.notef("The capacity %s replaces the file's %s.", t.capacity, clip(h.text))
		}
	case !ok:
		return t.missing("a CAPACITY: add it, or give --capacity")
	case err != nil:
		return t.errorAt(h.number, "CAPACITY %v", err)
	default:
		t.capacity = own
	}
	return nil
}
