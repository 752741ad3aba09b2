package vrplib

// Solvers name a client by its number among the clients, by its id, or by its place among
// all nodes. Each is a reading of the file. The one that serves the most clients once wins;
// then one that has the stated cost; then a feasible one; then the usual one for the form.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
	"deltatank/internal/text"
)

// statedPrecision allows for published costs having two decimals.
const statedPrecision = 0.00501

// A numbering is a meaning of labels. It returns a label's node, with 0 for the depot.
type numbering struct {
	words  string
	labels func(writtenRoute) []string
	node   func(label string) (v int, known bool)
}

// A reading is the routes under one numbering.
type reading struct {
	*numbering
	routes cvrp.Solution
	// err names the first of the unknown labels, which have no meaning.
	err     error
	unknown int
	// strays counts the labels that are unknown or repeated, and the clients that are missing.
	strays int
	cost   float64
	// misstated and infeasible are 0 or 1.
	misstated, infeasible int
	withDepot             bool
}

// A shape is how the lists of a file make routes.
type shape uint8

const (
	eachARoute shape = iota
	// eachAStop is one tour with a stop on each line. A number before it, as a data frame writes, only counts the lines.
	eachAStop
	eachAnArc
)

// shapes returns those that the lists can have, the usual one first. A tour with a stop on each line is no single trips.
func (w *written) shapes() []shape {
	if w.form == arcs {
		return []shape{eachAnArc}
	}
	if w.form != unlabelled && w.form != jsonLists || len(w.routes) < 3 {
		return []shape{eachARoute}
	}
	width := len(w.routes[1].words()) // the first line may be a header such as 0
	switch {
	case width > 2 || slices.ContainsFunc(w.routes[1:], func(r writtenRoute) bool { return len(r.words()) != width }):
		return []shape{eachARoute}
	case width == 1 && len(w.routes[0].words()) == 1:
		return []shape{eachAStop, eachARoute}
	case width == 2:
		return []shape{eachARoute, eachAnArc, eachAStop}
	}
	return []shape{eachARoute}
}

// Misstates reports whether the file claims another cost than the given one.
func (s *Solution) Misstates(cost float64) bool {
	return s.HasCost && math.Abs(s.Cost-cost) > statedPrecision
}

func numberings(in *cvrp.Instance, copies bool) (numbers, ids, places *numbering) {
	numbers = &numbering{"by their number in the file's order, from 1 and without the depot", writtenRoute.words, func(label string) (int, bool) {
		v, err := parseInteger(label)
		return v, err == nil
	}}
	byID := make(map[string]int, in.Nodes())
	for v := range in.Nodes() {
		byID[plainID(in.ID(v))] = v
	}
	for v := range in.Nodes() {
		byID[in.ID(v)] = v
	}
	ids = &numbering{"by their ids", writtenRoute.ids, func(label string) (int, bool) {
		v, known := byID[label]
		if number, err := parseInteger(label); !known && err == nil {
			v, known = byID[strconv.Itoa(number)]
		}
		return v, known
	}}
	order := nodeOrder(in)
	places = &numbering{"by their place among all nodes, from 1", writtenRoute.words, func(label string) (int, bool) {
		place, err := parseInteger(label)
		if err != nil || place < 1 || place > len(order) {
			return 0, err == nil && place > 0 && copies
		}
		return order[place-1], true
	}}
	return numbers, ids, places
}

func fromZero() *numbering {
	return &numbering{"by their number in the file's order, from 0 and without the depot", writtenRoute.words, func(label string) (int, bool) {
		v, err := parseInteger(label)
		return v + 1, err == nil && v >= 0
	}}
}

// prefixed is PyVRP's: C0 is the first client, and D0 the depot.
func prefixed() *numbering {
	return &numbering{"as PyVRP does, from C0", writtenRoute.words, func(label string) (int, bool) {
		number, isClient := strings.CutPrefix(label, "C")
		v, err := strconv.Atoi(number)
		if !isClient || err != nil || v < 0 {
			return 0, label == "D0"
		}
		return v + 1, true
	}}
}

// byRow is what a list without a column of ids is printed with. So is one whose column an earlier release did not find.
func byRow(f *File) *numbering {
	return &numbering{"by their row, from 1", writtenRoute.ids, func(label string) (int, bool) {
		switch row, err := strconv.Atoi(label); {
		case err != nil || row < 1 || row > f.Instance.Nodes():
			return 0, false
		case row < f.depotRow:
			return row, true
		case row == f.depotRow:
			return 0, true
		default:
			return row - 1, true
		}
	}}
}

// interpret sets the routes, and notes how they were read unless that is the plain way and the only one.
func (w *written) interpret(f *File) error {
	in := f.Instance
	numbers, ids, places := numberings(in, w.form == lkhTour)
	choices := []*numbering{numbers, ids, places}
	if w.form == routeLines || w.form == unlabelled {
		w.unpack(ids)
	}
	switch {
	case w.form == jsonResult || w.form == printed && !f.CSV:
		choices = choices[:1]
	case w.form == printed:
		choices = []*numbering{ids}
	case w.form == lkhTour || w.form == lkhRoutes:
		choices = []*numbering{places, ids}
	case f.CSV && !w.HasCost:
		choices = []*numbering{ids, numbers, places} // -o writes numbers, and always a cost
	}
	var readings []reading
	shapes := w.shapes()
	for _, s := range shapes {
		for _, n := range choices {
			// Single stops are a tour if the depot is among them, and else routes.
			if r := w.read(in, n, s); shapes[0] != eachAStop || r.withDepot == (s == eachAStop) {
				readings = append(readings, r)
			}
		}
	}
	// These count only if they leave no doubt: a 0 is more often the depot, and a row is seldom meant.
	var rare []*numbering
	if len(choices) > 2 && shapes[0] == eachARoute {
		rare = append(rare, fromZero())
	}
	if f.depotRow > 0 && w.form != jsonResult && !slices.ContainsFunc(readings, reading.fits) {
		rare = append(rare, byRow(f))
	}
	for _, n := range rare {
		if r := w.read(in, n, eachARoute); r.fits() {
			readings = append(readings, r)
		}
	}
	if r := w.read(in, prefixed(), eachARoute); r.unknown == 0 && len(choices) > 2 && len(slices.Concat(r.routes...)) > 0 {
		readings = append(readings, r)
	}
	slices.SortStableFunc(readings, func(a, b reading) int {
		return cmp.Or(a.strays-b.strays, min(1, a.unknown)-min(1, b.unknown), a.misstated-b.misstated, a.infeasible-b.infeasible)
	})
	best := readings[0]
	if err := cmp.Or(w.checkForm(best), best.err); err != nil {
		return err
	}
	w.Routes = best.routes
	same := func(r reading) bool { return slices.EqualFunc(r.routes, best.routes, slices.Equal) }
	rival := slices.IndexFunc(readings, func(r reading) bool { return r.strays == 0 && !same(r) })
	switch plain := slices.ContainsFunc(readings, func(r reading) bool { return r.numbering == numbers && same(r) }); {
	case rival >= 0:
		w.Notes = append(w.Notes, fmt.Sprintf("The solution has two readings. It is taken to name clients %s, which costs %s. Taken %s, it would cost %s.",
			best.words, text.Cost(best.cost), readings[rival].words, text.Cost(readings[rival].cost)))
	case !plain && w.form != printed:
		w.Notes = append(w.Notes, "The solution is taken to name clients "+best.words+".")
	case best.withDepot:
		w.Notes = append(w.Notes, "The solution is taken to number the clients from 1, with 0 for the depot.")
	}
	return nil
}

func (r reading) fits() bool { return r.strays == 0 && r.misstated == 0 }

// checkForm refuses bare numbers whose best reading shows that they were not understood, or that could mean two things.
func (w *written) checkForm(best reading) error {
	if w.form != unlabelled {
		return nil
	}
	first := w.routes[0].number
	singles := len(w.routes) > 1 && len(slices.Concat(best.routes...)) == len(w.routes) && len(best.routes) == len(w.routes)
	switch {
	case best.strays > 0 && w.skipped > 0:
		return w.errorAt(w.skipped, "this line is no list of clients, as the others are")
	case best.strays >= max(3, len(w.routes)):
		return w.errorAt(first, "these numbers are no routes of this instance: a table needs titles such as vehicle,stop,client or from,to")
	case singles && !w.HasCost:
		return w.errorAt(first, "there is one client on each line and no depot: put a 0 between the routes, or write each as in \"Route #1: 3\"")
	}
	return nil
}

func (w *written) read(in *cvrp.Instance, n *numbering, s shape) reading {
	r, visits := reading{numbering: n, misstated: 1, infeasible: 1}, make([]int, in.Nodes())
	var lists [][]int
	for _, route := range w.routes {
		nodes, labels := []int{}, n.labels(route)
		if s == eachAStop && len(labels) > 1 {
			labels = labels[len(labels)-1:]
		}
		for _, label := range labels {
			if w.form == lkhTour && label == endOfList {
				break
			}
			v, known := n.node(label)
			if !known && r.err == nil {
				r.err = w.errorAt(route.number, "the instance has no client %s, with clients named %s", quote(label), n.words)
			}
			if nodes = append(nodes, v); !known {
				r.strays, r.unknown = r.strays+1, r.unknown+1
			}
		}
		r.withDepot = r.withDepot || slices.Contains(nodes, 0)
		lists = append(lists, nodes)
	}
	switch s {
	case eachAStop:
		lists = [][]int{slices.Concat(lists...)}
	case eachAnArc:
		arcs := slices.DeleteFunc(lists, func(arc []int) bool { return len(arc) != 2 })
		lists = chain(arcs)
	}
	for _, nodes := range lists {
		r.routes = append(r.routes, w.withoutDepot(nodes, len(lists) == 1 || w.form == tableOfStops)...)
	}
	for _, v := range slices.Concat(r.routes...) {
		if v < 1 || v > in.Clients() {
			r.strays++
		} else {
			visits[v]++
		}
	}
	for _, count := range visits[1:] {
		r.strays += max(count-1, 1-count)
	}
	if r.strays == 0 {
		if r.cost, r.infeasible = in.SolutionCost(r.routes), min(1, len(in.Faults(r.routes))); !w.Misstates(r.cost) {
			r.misstated = 0
		}
	}
	return r
}

// withoutDepot takes the depot off the ends of a route. A tour of several routes is also cut at each visit to it.
func (w *written) withoutDepot(nodes []int, isTour bool) (routes cvrp.Solution) {
	if w.form == lkhTour {
		first := max(0, slices.Index(nodes, 0))
		nodes = slices.Concat(nodes[first:], nodes[:first])
	}
	for len(nodes) > 0 && nodes[0] == 0 {
		nodes = nodes[1:]
	}
	for len(nodes) > 0 && nodes[len(nodes)-1] == 0 {
		nodes = nodes[:len(nodes)-1]
	}
	for at := slices.Index(nodes, 0); at >= 0 && isTour; at = slices.Index(nodes, 0) {
		if at > 0 {
			routes = append(routes, nodes[:at:at])
		}
		nodes = nodes[at+1:]
	}
	return append(routes, nodes)
}
