package vrplib

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

const (
	csvHeaderHint = "id,x,y,demand or id,lat,lon,demand"
	needsPlace    = "the header needs columns x and y, or latitude and longitude, or one of costs for each id: --columns names others, and --matrix takes the costs from another file"
	// separators are tried in this order. The space stands for any run of blanks.
	separators = ",;\t| "
	// absent is the index of a column that the file lacks.
	absent = -1
)

// Titles of columns, as normalTitle spells them. Where a role has several
// groups, a title of an earlier group wins.
var (
	idTitles = [][]string{
		{"id", "clientid", "customerid", "nodeid", "stopid", "locationid"},
		{"client", "customer", "node", "stop", "location", "no", "nr", "number", "custno", "customerno", "clientno"},
		{"name", "clientname", "customername", "label"},
	}
	demandTitles = [][]string{{"demand", "demands"}, {"quantity", "qty", "load", "weight", "volume"}}
	xTitles      = [][]string{{"x", "xcoord", "xcoordinate", "coordx", "easting"}}
	yTitles      = [][]string{{"y", "ycoord", "ycoordinate", "coordy", "northing"}}
	latTitles    = [][]string{{"lat", "latitude"}}
	lonTitles    = [][]string{{"lon", "lng", "long", "longitude"}}
	windowTitles = []string{
		"readytime", "duetime", "earliest", "latest", "twstart", "twend", "twearly", "twlate",
		"timewindow", "timewindowstart", "timewindowend",
	}
	capacityTitles = [][]string{{"capacity", "vehiclecapacity", "truckcapacity", "cap"}}
	kindTitles     = [][]string{{"type", "kind", "role", "category", "nodetype", "locationtype", "isdepot", "depot"}}
)

// Words of titles. They count only where the whole titles leave a column unknown.
var (
	idWords     = [][]string{{"id"}, {"i", "idx", "index", "code"}, {"client", "customer", "node", "stop", "location"}, {"name", "label"}}
	demandWords = slices.Concat(demandTitles, [][]string{{"q", "dem", "amount", "delivery", "kg"}})
	kindWords   = [][]string{{"depot"}, {"type", "kind", "role", "category"}}
	windowWords = [][]string{{"tw", "window", "open", "opening", "close", "closing", "ready", "due", "earliest", "latest", "deadline"}}
)

// columns says where a client list keeps what. On the globe x is the latitude. Without x and y there is a column of costs for each id.
type columns struct {
	titles           []string
	id, x, y, demand int
	capacity, kind   int
	service          int
	globe            bool
	// skipped has those that --columns leaves alone.
	skipped []int
}

// used returns those that have a role.
func (c *columns) used() []int { return []int{c.id, c.x, c.y, c.demand, c.capacity, c.service} }

// normalTitle keeps the letters and digits before any unit: "Demand (kg)" becomes "demand".
func normalTitle(title string) string {
	if i := strings.IndexAny(title, "(["); i > 0 {
		title = title[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

// matching returns the indices of the titles that are in the first group to hold any.
func matching(titles []string, groups [][]string) []int {
	var found []int
	for i := 0; i < len(groups) && found == nil; i++ {
		for j, title := range titles {
			if slices.Contains(groups[i], normalTitle(title)) {
				found = append(found, j)
			}
		}
	}
	return found
}

// titleWords splits a title at what is no letter, and before a capital that follows a small letter: "posX_m" has "pos", "x" and "m".
func titleWords(title string) []string {
	var spaced strings.Builder
	last := ' '
	for _, r := range title {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// mentioning is matching by the words of titles.
func mentioning(titles []string, groups [][]string) []int {
	var found []int
	for i := 0; i < len(groups) && found == nil; i++ {
		for j, title := range titles {
			if slices.ContainsFunc(titleWords(title), func(word string) bool { return slices.Contains(groups[i], word) }) {
				found = append(found, j)
			}
		}
	}
	return found
}

// looseHeader is the test for a header in a file where headerSeparator finds none. It goes
// by Options.Columns or by words, and takes a demand with two more titles for a matrix.
func (d *draft) looseHeader(text string, separator byte) bool {
	titles, _ := splitCells(text[:min(len(text), mebibyte)], separator)
	titles = trimCells(titles)
	switch {
	case d.options.Matrix != "" && d.named == nil:
		return mentioning(titles, demandWords) != nil && (separator != ' ' || len(titles) <= 2) && (len(titles) > 1 || separator == ' ')
	case len(titles) < 3 && d.options.Matrix == "":
		return len(titles) == 2 && d.named == nil && matching(titles, demandTitles) != nil && matching(titles, idTitles) != nil
	case d.named != nil:
		return d.named.fits(titles)
	}
	roles := 0
	for _, groups := range [][][]string{xTitles, yTitles, latTitles, lonTitles, demandWords} {
		roles += min(1, len(mentioning(titles, groups)))
	}
	return roles > 2 || separator != ' ' && (roles == 2 || mentioning(titles, demandWords) != nil)
}

// headerSeparator returns the separator under which text is a header, or 0.
// A header names two of the columns that hold numbers. Since a title in prose
// may do so too, a header of words between spaces must name three.
func headerSeparator(text string) byte {
	if len(text) > mebibyte {
		return 0
	}
	for _, separator := range []byte(separators) {
		titles, _ := splitCells(text, separator)
		roles := 0
		for _, groups := range [][][]string{xTitles, yTitles, latTitles, lonTitles, demandTitles} {
			roles += min(1, len(matching(titles, groups)))
		}
		if roles > 2 || roles == 2 && separator != ' ' {
			return separator
		}
	}
	return 0
}

// A finder assigns titles to roles, each title at most once.
type finder struct {
	*draft
	line int
	// free has the titles, with "" for those taken.
	free  []string
	found map[string]int
	err   error
}

// find gives the role a column, unless it has one.
func (f *finder) find(role string, match func([]string, [][]string) []int, groups [][]string) {
	if _, done := f.found[role]; done {
		return
	}
	switch found := match(f.free, groups); {
	case len(found) > 1 && f.err == nil:
		f.err = f.errorAt(f.line, "the columns %s and %s could both be the %s: rename or remove one, or give --columns",
			quote(f.free[found[0]]), quote(f.free[found[1]]), role)
	case len(found) == 1:
		f.found[role], f.free[found[0]] = found[0], ""
	}
}

func (f *finder) has(roles ...string) bool {
	return !slices.ContainsFunc(roles, func(role string) bool { _, ok := f.found[role]; return !ok })
}

func (f *finder) column(role string) int {
	if f.has(role) {
		return f.found[role]
	}
	return absent
}

func (f *finder) placed() bool { return f.has(roleX, roleY) || f.has(roleLat, roleLon) }

// findPlace looks for both pairs of coordinates, unless the options have named one of either.
func (f *finder) findPlace(match func([]string, [][]string) []int) {
	if f.named == nil || !f.has(roleLat) && !f.has(roleLon) {
		f.find(roleX, match, xTitles)
		f.find(roleY, match, yTitles)
	}
	if f.named == nil || !f.has(roleX, roleY) {
		f.find(roleLat, match, latTitles)
		f.find(roleLon, match, lonTitles)
	}
}

// findColumns interprets the header on the given line.
func (d *draft) findColumns(titles []string, number int) (columns, error) {
	f := &finder{draft: d, line: number, free: slices.Clone(titles), found: d.named.resolve(titles)}
	skipped := d.named.resolveSkipped(titles)
	for _, i := range slices.AppendSeq(slices.Clone(skipped), maps.Values(f.found)) {
		f.free[i] = ""
	}
	f.find(roleID, matching, idTitles)
	f.find(roleDemand, matching, demandTitles)
	f.findPlace(matching)
	windows := matching(f.free, [][]string{windowTitles})
	if !f.placed() || !f.has(roleDemand) {
		if !f.placed() {
			f.findPlace(mentioning)
		}
		f.find(roleDemand, mentioning, demandWords)
		if f.placed() {
			f.find(roleID, mentioning, idWords)
		}
	}
	if d.options.Capacity == "" {
		f.find(roleCapacity, matching, capacityTitles)
	}
	c := columns{titles: titles, skipped: skipped, id: f.column(roleID), x: f.column(roleX), y: f.column(roleY), demand: f.column(roleDemand), capacity: f.column(roleCapacity)}
	c.kind, c.service = slices.Concat(matching(f.free, kindTitles), mentioning(f.free, kindWords), []int{absent})[0], absent
	if d.spec.MaxLength > 0 {
		f.find(roleService, matching, serviceTitles)
		f.find(roleService, mentioningService, nil)
		c.service = f.column(roleService)
	}
	if c.globe = f.has(roleLat, roleLon); c.globe {
		c.x, c.y = f.column(roleLat), f.column(roleLon)
	}
	switch {
	case f.err != nil:
		return c, f.err
	case windows != nil:
		return c, d.errorAt(number, "the column %s: %s. If they never bind, put - for their columns in --columns", quote(titles[windows[0]]), unsupported(timeWindows))
	case f.has(roleX, roleY) && c.globe:
		return c, d.errorAt(number, "there are both x, y and latitude, longitude: remove one pair, or give --columns")
	case !f.placed() && !f.has(roleDemand) && d.options.Matrix == "":
		return c, d.errorAt(number, needsPlace)
	case c.demand == absent:
		return c, d.errorAt(number, "the header needs a column demand: --columns names another")
	case !f.placed() && d.options.Matrix != "":
		c.x, c.y = absent, absent
	case !f.placed() && len(titles) > maxMatrixNodes+maxPreamble:
		return c, d.errorAt(number, "a matrix of about %d nodes is more than the limit of %d", len(titles)-2, maxMatrixNodes)
	case !f.placed():
		c.x, c.y, c.id = absent, absent, max(0, c.id)
	}
	return c, nil
}

// noteColumns names the columns that are not used, besides those that hold costs.
func (c *clientList) noteColumns(costs []int) {
	if c.id == absent {
		c.notef("There is no id column, so the rows are numbered from 1.")
	}
	var ignored, numeric []string
	used := slices.Concat(c.used(), costs)
	for i, title := range c.titles {
		if title == "" || slices.Contains(used, i) {
			continue
		}
		if ignored = append(ignored, title); c.numeric[i] && !slices.Contains(c.skipped, i) {
			numeric = append(numeric, title)
		}
	}
	if ignored != nil {
		c.notef("These columns are ignored: %s.", quoteAll(ignored))
	}
	if c.spec.MaxLength > 0 && c.service == absent && numeric != nil {
		c.notef("No time at the clients counts towards the limit on length. If one of the numbers in %s is that time, name it by --columns service=TITLE.", quoteAll(numeric))
	}
	if mentioning(ignored, windowWords) != nil {
		c.ignore(timeWindows)
	}
	if mentioning(ignored, [][]string{{"pickup", "pickups", "backhaul"}}) != nil {
		c.ignore(pickups)
	}
	if c.spec.MaxLength > 0 && c.service == absent && mentioning(ignored, [][]string{{"service", "duration", "dwell"}}) != nil {
		c.ignore("service times")
	}
	if c.options.Matrix == "" && len(ignored) >= len(c.rows) && len(c.rows) > 1 && !slices.ContainsFunc(c.rows, func(r clientRow) bool { return !slices.Contains(ignored, r.id) }) {
		c.notef("There is a column for each id, but the coordinates set the costs: remove those to use the matrix.")
		c.ignore("the matrix of costs")
	}
}
