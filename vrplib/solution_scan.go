package vrplib

import (
	"encoding/json"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// maxVisits bounds the routes plus the clients of a solution. It leaves room for faulty ones.
const maxVisits = 3 * cvrp.MaxNodes

var (
	routeLine = regexp.MustCompile(`(?i)^["']?route[\s\pZ_]*#?[\s\pZ]*\d*[\s\pZ"']*:`)
	// brokenRoute matches what was meant as a route, since skipping that would lose clients.
	brokenRoute = regexp.MustCompile(`(?i)\broute[\s\pZ_]*(#|\d)`)
	// The summary of `solve` has a heading, and then a row with the cost.
	summaryHeading = regexp.MustCompile(`: [\d,]+ clients?, capacity [\d.]+, \S+ distances`)
	summaryCost    = regexp.MustCompile(`^Cost\s+(\S+) in [\d,]+ routes?\b`)
	// salesman is a route in LKH-3's MTSP_SOLUTION_FILE.
	salesman = regexp.MustCompile(`^(\d[\d\s]*)\(#\d+\)\s+Cost:`)
)

// A form is a kind of solution file.
type form uint8

const (
	routeLines form = iota
	// printed is route lines with the summary of `solve` below.
	printed
	// lkhRoutes and lkhTour count nodes from 1. In a tour, those beyond the instance are copies of the depot.
	lkhRoutes
	lkhTour
	// jsonLists may have one list for all routes, and jsonResult is that of `solve --json`.
	jsonLists
	jsonResult
	// unlabelled is lines of nothing but numbers.
	unlabelled
	// tableOfStops and arcs are tables with a header. Each route of arcs is one.
	tableOfStops
	arcs
)

// A writtenRoute is the text of a route, or else its items.
type writtenRoute struct {
	line
	items []string
}

// written is a solution file before its labels have a meaning. It lacks the Routes.
type written struct {
	*source
	Solution
	form   form
	routes []writtenRoute
	visits int
	// foreign admits the forms that need an instance. others collects what may be JSON.
	foreign bool
	others  []line
	// unlabelled has the lines of nothing but numbers, which are the routes of a file with no others.
	unlabelled []line
	// skipped is the first line among those that starts with a number, and is no route.
	skipped int
	// table is set once a header is found.
	table *solutionTable
}

func isArrow(word string) bool { return word == "->" || word == "→" }

// words returns the labels of a route as numbers are written: without quotes, commas, arrows or a comment.
func (r writtenRoute) words() (labels []string) {
	for word := range words(r.text) {
		if !isArrow(word) {
			labels = append(labels, strings.TrimSuffix(word, ","))
		}
	}
	return append(labels, r.items...)
}

// ids returns the labels of a route as QuoteID writes them.
func (r writtenRoute) ids() (labels []string) {
	for rest := strings.TrimSpace(r.text); rest != "" && rest[0] != '#'; rest = strings.TrimLeftFunc(strings.TrimPrefix(rest, ","), isBlank) {
		if quoted, err := strconv.QuotedPrefix(rest); err == nil && rest[0] == '"' {
			id, _ := strconv.Unquote(quoted) // it is a quoted prefix
			labels, rest = append(labels, id), rest[len(quoted):]
			continue
		}
		end := strings.IndexFunc(rest+" ", func(r rune) bool { return isBlank(r) || r == ',' })
		if word := strings.TrimFunc(rest[:end], isPadding); word != "" && !isArrow(word) {
			labels = append(labels, word)
		}
		rest = rest[end:]
	}
	return append(labels, r.items...)
}

func isBlank(r rune) bool { return isPadding(r) && !strings.ContainsRune(`"'“”`, r) }

func scanSolution(r io.Reader, name string, foreign bool) (*written, error) {
	s, err := newSource(r, name)
	if err != nil {
		return nil, err
	}
	w := &written{source: s, form: routeLines, foreign: foreign}
	for s.next() {
		if err := w.scanLine(strings.TrimSpace(s.text)); err != nil {
			return nil, err
		}
	}
	switch {
	case s.err != nil:
		return nil, s.err
	case w.routes == nil && w.table != nil:
		return w, w.readTable()
	case w.routes == nil && w.others != nil:
		return w, w.scanJSON()
	case w.routes == nil && w.unlabelled != nil:
		w.form = unlabelled
		for _, at := range w.unlabelled {
			w.routes = append(w.routes, writtenRoute{line: at})
		}
	case w.routes == nil && (!w.HasCost || w.Cost != 0):
		return nil, s.errorf(`the file has no line such as "Route #1: 3 7 2"`)
	}
	return w, nil
}

func (w *written) scanLine(text string) error {
	key, value, colon := splitKeyword(text)
	label := routeLine.FindString(text)
	switch {
	case w.form == printed && label != "":
		return w.errorf("routes follow the summary of a run: a file holds one solution")
	case w.form == printed:
		if match := summaryCost.FindStringSubmatch(text); match != nil {
			return w.readCost(match[1])
		}
	case w.form == lkhTour:
		if key == "" {
			w.routes[0].items = slices.AppendSeq(w.routes[0].items, words(text))
			return w.count(text)
		}
	case summaryHeading.MatchString(text) && (label == "" || !strings.HasPrefix(text, "Route #")):
		w.form = printed
	case label != "":
		return w.addRoute(text[len(label):])
	case w.foreign && salesman.MatchString(text):
		w.form = lkhRoutes
		return w.addRoute(salesman.FindStringSubmatch(text)[1])
	case w.table != nil && w.routes == nil && key != "COST" && text[0] != '#' && !strings.HasPrefix(text, "```"):
		w.table.rows = append(w.table.rows, w.line)
		return w.count(text)
	case w.foreign && w.routes == nil && (w.others != nil || text[0] == '[' || text[0] == '{' || startsAsPython.MatchString(text)) && (key != "COST" || w.others != nil):
		w.others = append(w.others, w.line)
	case key == "COST":
		return w.readCost(value)
	case w.foreign && key == sectionTour && w.routes == nil:
		w.form, w.routes = lkhTour, []writtenRoute{{line{number: w.number}, slices.Collect(words(value))}}
	case strings.HasSuffix(key, sectionSuffix):
		return w.errorf("%s belongs to an instance or a tour, not a solution", clip(key))
	case text[0] == '#', (key == keyComment || key == "NOTE") && colon:
	case w.foreign && w.routes == nil && unlabelledRoute(text) != "":
		w.unlabelled = append(w.unlabelled, line{unlabelledRoute(text), w.number})
		return w.count(text)
	case w.foreign && w.routes == nil && w.unlabelled == nil && newSolutionTable(w.text) != nil:
		w.table = newSolutionTable(w.text)
	case w.unlabelled != nil && w.routes == nil && isDigit(rune(text[0])) && w.skipped == 0:
		w.skipped = w.number
	case brokenRoute.MatchString(text), isDigit(rune(text[0])) && w.routes != nil:
		return w.errorf(`expected a line such as "Route #1: 3 7 2", but found %s`, quote(text))
	}
	return nil
}

func (w *written) addRoute(text string) error {
	w.routes, w.visits = append(w.routes, writtenRoute{line: line{text, w.number}}), w.visits+1
	return w.count(text)
}

func (w *written) count(text string) error {
	for range strings.FieldsFuncSeq(text, func(r rune) bool { return isPadding(r) || strings.ContainsRune(",;-→>", r) }) {
		w.visits++
	}
	if w.visits > maxVisits {
		return w.errorf("there are more than the limit of %d routes and visits", maxVisits)
	}
	return nil
}

// readCost does not use parseNumber, because a sum may pass the limit on one cost.
func (w *written) readCost(text string) error {
	text, _, _ = strings.Cut(text, "#")
	text = strings.TrimSpace(text)
	cost, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || len(text) > maxNumberLength || math.IsNaN(cost) || math.IsInf(cost, 0):
		return w.errorf("the cost %s is not a number such as 27591 or 524.61", quote(text))
	case w.HasCost && cost != w.Cost:
		return w.errorf("a second cost, %s, follows %s: a file holds one solution", text, formatNumber(w.Cost))
	}
	w.Cost, w.HasCost = cost, true
	return nil
}

func (w *written) notANumber(word string, line int) error {
	return w.errorAt(line, "client %s is not a whole number within ±%g", quote(word), cvrp.MaxMagnitude)
}

// A jsonLabel is a number or a string.
type jsonLabel string

func (l *jsonLabel) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(l))
	}
	return json.Unmarshal(data, (*json.Number)(l))
}

// scanJSON reads a list of routes, one list with the depot between the routes, or an object with either as "routes".
func (w *written) scanJSON() error {
	var data []byte
	for _, at := range w.others {
		data = append(append(data, at.text...), '\n')
	}
	if strings.Contains(string(data), "...") && !json.Valid(data) {
		return w.errorAt(w.others[0].number, "the array was printed with ... in place of some numbers: save it whole, as with .tolist()")
	}
	if lists, ok := nestedLists(string(data)); ok && len(data) < 4*maxVisits {
		w.form = jsonLists
		for _, list := range lists {
			w.routes = append(w.routes, writtenRoute{line{number: w.others[0].number}, list})
		}
		return nil
	}
	var object struct {
		Schema int
		Routes json.RawMessage
		Cost   *float64
	}
	if w.form = jsonLists; json.Unmarshal(data, &object) == nil {
		if data = object.Routes; object.Cost != nil {
			w.Cost, w.HasCost = *object.Cost, true
		}
		if object.Schema > 0 {
			w.form = jsonResult
		}
	}
	var lists [][]jsonLabel
	if len(data) > 0 && strings.Count(string(data), ",") > maxVisits {
		return w.errorAt(w.others[0].number, "there are more than the limit of %d routes and visits", maxVisits)
	} else if json.Unmarshal(data, &lists) != nil {
		if lists = make([][]jsonLabel, 1); json.Unmarshal(data, &lists[0]) != nil {
			return w.errorAt(w.others[0].number, `expected a line such as "Route #1: 3 7 2", or routes in JSON such as [[3, 7, 2], [1]]`)
		}
	}
	for _, list := range lists {
		route := writtenRoute{line: line{number: w.others[0].number}}
		for _, label := range list {
			route.items = append(route.items, string(label))
		}
		w.routes = append(w.routes, route)
	}
	return nil
}
