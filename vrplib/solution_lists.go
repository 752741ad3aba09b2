package vrplib

// Scripts print routes as their language prints a list: in brackets, with dashes between the
// stops, or one to a line with no label. Python wraps lists and numbers in the names of their types.

import (
	"regexp"
	"slices"
	"strings"
)

// stop is a whole number, also as NumPy writes one that is a float: 3. or 3.000e+00.
const stop = `\d+(?:\.\d*(?:e\+\d+)?)?`

var (
	numberList = regexp.MustCompile(`^[\s\[(]*` + stop + `(?:(?:\s*(?:[,;→]|--?>|=>)\s*|\s+|-|\s+-\s+)` + stop + `)*[\s\]),;]*$`)
	stops      = regexp.MustCompile(stop)
	// loadRemark follows each stop in the examples of OR-Tools.
	loadRemark = regexp.MustCompile(`\s+Load\(\d+\)`)

	// pythonCall starts one such as tensor( or np.int64(, and pythonArgument is one such as dtype=int32 or device='cuda:0'.
	pythonCall     = regexp.MustCompile(`[A-Za-z_][\w.]*\(`)
	pythonArgument = regexp.MustCompile(`,\s*\w+=(?:\([^()]*\)|[^,()]*)`)
	wrappedNumber  = regexp.MustCompile(pythonCall.String() + `\s*(` + stop + `)\s*\)`)
	startsAsPython = regexp.MustCompile(`^` + pythonCall.String() + `\s*[\[(]`)

	// bracketsAndNumbers is nested lists, with or without commas, and innermost one that holds no other.
	bracketsAndNumbers = regexp.MustCompile(`^(?:[\s\[\](),]|` + stop + `)*$`)
	innermost          = regexp.MustCompile(`[\[(][^\[\]()]*[\])]`)
)

// withoutTypes leaves the brackets and the numbers of what Python has printed.
func withoutTypes(text string) string {
	if !strings.Contains(text, "(") {
		return text
	}
	text = wrappedNumber.ReplaceAllString(pythonArgument.ReplaceAllString(text, ""), "$1")
	return pythonCall.ReplaceAllString(text, "(")
}

// unlabelledRoute returns the stops of a line that has nothing else, or "".
func unlabelledRoute(text string) string {
	if text = withoutTypes(loadRemark.ReplaceAllString(text, "")); numberList.MatchString(text) {
		return text
	}
	return ""
}

// unpack takes the punctuation out of routes that are lists of numbers, unless it is part of their ids.
func (w *written) unpack(ids *numbering) {
	unknown := func(label string) bool { _, known := ids.node(label); return !known }
	for i, route := range w.routes {
		text := withoutTypes(route.text)
		if strings.ContainsAny(text, "[(,;-=→") && numberList.MatchString(text) &&
			(strings.Contains(text, ",") || slices.ContainsFunc(route.ids(), unknown)) {
			w.routes[i] = writtenRoute{line{number: route.number}, stops.FindAllString(text, -1)}
		}
	}
}

// nestedLists returns the innermost lists of a text that has nothing but brackets and numbers, all of them in such lists.
func nestedLists(text string) (lists [][]string, ok bool) {
	text = withoutTypes(text)
	balanced := strings.Count(text, "[") == strings.Count(text, "]") && strings.Count(text, "(") == strings.Count(text, ")")
	if !balanced || !bracketsAndNumbers.MatchString(text) || stops.MatchString(innermost.ReplaceAllString(text, "")) {
		return nil, false
	}
	for _, list := range innermost.FindAllString(text, -1) {
		lists = append(lists, stops.FindAllString(list, -1))
	}
	return lists, true
}
