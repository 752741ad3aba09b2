package vrplib

// A solution may be a table with a header: a row for each stop or each route, or a row for each arc.

import (
	"cmp"
	"slices"
	"strings"
)

// Words of the titles. An earlier group wins.
var (
	fromWords  = [][]string{{"from", "origin", "source", "src", "tail"}}
	toWords    = [][]string{{"to", "destination", "target", "dest", "dst", "head"}}
	routeWords = [][]string{{"route", "trip", "tour"}, {"vehicle", "truck", "van", "driver"}}
	orderWords = [][]string{{"sequence", "seq", "position", "pos", "step", "rank"}, {"stop", "visit", "order"}}
	nodeWords  = [][]string{{"client", "customer", "node", "location", "store", "clients", "customers", "nodes", "stops"}}
	// lastNodeWords name the node only in a table that has no other column for it.
	lastNodeWords = [][]string{{"id", "name"}, {"stop", "visit"}, {"route", "tour", "path"}}
)

// A solutionTable has the columns of a header, and the rows below it.
type solutionTable struct {
	separator    byte
	route, order int
	// nodes has the column of the stop, or those of an arc's ends.
	nodes []int
	rows  []line
}

// newSolutionTable returns nil unless the text is a header.
func newSolutionTable(text string) *solutionTable {
	for _, separator := range []byte(strings.TrimSuffix(separators, " ")) {
		titles, status := splitCells(text, separator)
		if status != splitWhole || len(titles) < 2 || strings.ContainsAny(text, ":0123456789") {
			continue
		}
		if t := findSolutionColumns(trimCells(titles)); t != nil {
			t.separator = separator
			return t
		}
	}
	return nil
}

func findSolutionColumns(titles []string) *solutionTable {
	take := func(words [][]string) int {
		found := mentioning(titles, words)
		if found == nil {
			return absent
		}
		titles[found[0]] = ""
		return found[0]
	}
	if mentioning(titles, fromWords) != nil && mentioning(titles, toWords) != nil {
		return &solutionTable{nodes: []int{take(fromWords), take(toWords)}}
	}
	node := take(nodeWords)
	t := &solutionTable{route: take(routeWords)}
	// A trip is one of its vehicle's, and a lone column called route holds the stops of one.
	if vehicle := take(routeWords); vehicle != absent && node == absent && mentioning(titles, lastNodeWords) == nil {
		node, t.route = t.route, vehicle
	}
	if node == absent {
		node = take(lastNodeWords)
	}
	if t.order, t.nodes = take(orderWords), []int{node}; node == absent || t.route == absent && t.order == absent {
		return nil
	}
	return t
}

// readTable sets the routes from the rows.
func (w *written) readTable() error {
	t := w.table
	type tableStop struct {
		route, line int
		order       float64
		cell        string
	}
	var all []tableStop
	var firstKey string
	routes := map[string]int{}
	for _, row := range t.rows {
		cells, status := splitCells(row.text, t.separator)
		cell := func(column int) string { return strings.TrimSpace(cellAt(cells, column)) }
		switch {
		case strings.Join(trimCells(slices.Clone(cells)), "") == "":
			continue
		case status != splitWhole || slices.ContainsFunc(t.nodes, func(column int) bool { return cell(column) == "" }):
			return w.errorAt(row.number, "the row of the table has no client, or a quote that is not closed")
		case len(t.nodes) == 2:
			w.form, w.routes = arcs, append(w.routes, writtenRoute{line{number: row.number}, []string{cell(t.nodes[0]), cell(t.nodes[1])}})
			continue
		}
		s := tableStop{line: row.number, cell: cell(t.nodes[0])}
		key := looseID(cell(t.route))
		if all == nil {
			firstKey = key
		}
		switch {
		case key == "" && all != nil:
			s.route = all[len(all)-1].route // a merged cell
		case isWhole(key) != isWhole(firstKey):
			return w.errorAt(row.number, "the routes are named both %s and %s: give all of them numbers, or none", quote(firstKey), quote(key))
		default:
			routes[key] = cmp.Or(routes[key], len(routes)+1)
			s.route = routes[key]
		}
		var err error
		if s.order, err = parseNumber(cmp.Or(cell(t.order), "0")); err != nil {
			return w.errorAt(row.number, "the place of a stop in its route: %v", err)
		}
		all = append(all, s)
	}
	slices.SortStableFunc(all, func(a, b tableStop) int { return cmp.Or(a.route-b.route, cmp.Compare(a.order, b.order)) })
	for k, s := range all {
		if k == 0 || s.route != all[k-1].route {
			w.form, w.routes = tableOfStops, append(w.routes, writtenRoute{line: line{number: s.line}})
		}
		items := []string{s.cell}
		if list := unlabelledRoute(s.cell); list != "" && len(all) == len(routes) { // a row for each route
			items = stops.FindAllString(list, -1)
		}
		route := &w.routes[len(w.routes)-1]
		route.items = append(route.items, items...)
	}
	if w.routes == nil {
		return w.errorf("the table has no rows")
	}
	return nil
}

func isWhole(text string) bool {
	_, err := parseInteger(text)
	return err == nil
}

// chain joins arcs into routes. Arcs that no route from the depot takes are left out, so their clients go unserved.
func chain(arcs [][]int) (routes [][]int) {
	next := map[int][]int{}
	for _, arc := range arcs {
		next[arc[0]] = append(next[arc[0]], arc[1])
	}
	for len(next[0]) > 0 {
		route := []int{0}
		for at := 0; len(next[at]) > 0 && (at != 0 || len(route) == 1); at = route[len(route)-1] {
			route, next[at] = append(route, next[at][0]), next[at][1:]
		}
		routes = append(routes, route)
	}
	return routes
}
