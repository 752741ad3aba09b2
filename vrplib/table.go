package vrplib

// Every matrix of costs, whatever its file, goes row by row into a table, which keeps the triangles of a cvrp.Spec.

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

const (
	// sentinelGap is how far above every true cost a number must be to stand for a forbidden edge.
	sentinelGap = 1000
	// symmetryNoise is the share by which two sums of the same terms can differ.
	symmetryNoise = 1e-13
	// longestSentinel is the largest float64 written in full, with some decimals.
	longestSentinel = 340
)

// parseCost is parseNumber, but also takes infinity and numbers beyond the limit.
func parseCost(text string) (float64, error) {
	x, err := parseNumber(text)
	if err == nil || len(text) > longestSentinel || strings.ContainsAny(text, "xX_") {
		return x, err
	}
	if text == "∞" {
		return math.Inf(1), nil
	}
	if huge, _ := strconv.ParseFloat(text, 64); huge > cvrp.MaxMagnitude {
		return huge, nil
	}
	return 0, err
}

// isGap reports whether a cell is how programs write that there is no value.
func isGap(cell string) bool {
	return len(cell) <= len("null") && slices.Contains([]string{"", "null", "nan", "none", "na", "n/a", "#n/a"}, strings.ToLower(cell))
}

// parseEntry is parseCost for a cell of a matrix. It returns NaN for a gap.
func parseEntry(text string) (float64, error) {
	if x, ok := parsePlain(text); ok {
		return x, nil
	}
	if isGap(text) {
		return math.NaN(), nil
	}
	return parseCost(text)
}

// isEntry reports whether a cell could be one of a matrix, with either decimal mark.
func isEntry(cell string) bool {
	_, err := parseEntry(strings.Replace(cell, ",", ".", 1))
	return err == nil
}

// A table takes the entries of a matrix, each row before the next. Nodes are numbered as in the file.
type table struct {
	*draft
	nodes int
	// both says that each edge is given in both directions. The spec gets a Reverse only once two of them differ.
	both    bool
	dearest float64
	// sentinel is the least entry beyond the limit, on sentinelLine.
	sentinel     float64
	sentinelLine int
	// gaps counts the entries without a value, of which the first is firstGap. fault is the first that is no cost.
	gaps            int
	firstGap, fault entry
}

// An entry is a place in a matrix, with what is wrong there.
type entry struct {
	from, to, line int
	cause          string
}

func (d *draft) newTable(nodes int, both bool) *table {
	d.spec.Norm, d.spec.Rounding = cvrp.Explicit, cvrp.Nearest
	d.spec.Matrix, d.spec.Reverse = make([]float64, nodes*(nodes-1)/2), nil
	return &table{draft: d, nodes: nodes, both: both}
}

// set takes the cost between two different nodes. NaN is a gap.
func (t *table) set(from, to int, cost float64, line int) {
	switch {
	case cost < 0:
		t.refuse(entry{from, to, line, formatNumber(cost) + " is negative"})
	case cost <= cvrp.MaxMagnitude:
		t.dearest = max(t.dearest, cost)
	case math.IsNaN(cost):
		if t.gaps++; t.gaps == 1 {
			t.firstGap = entry{from: from, to: to, line: line}
		}
		cost = math.Inf(1)
	default:
		if t.sentinel == 0 || cost < t.sentinel {
			t.sentinel, t.sentinelLine = cost, line
		}
		cost = math.Inf(1)
	}
	spec, at := &t.spec, triangleIndex(from, to)
	if t.both && from > to && spec.Reverse == nil && spec.Matrix[at] != cost {
		spec.Reverse = slices.Clone(spec.Matrix)
	}
	if from < to && spec.Reverse != nil {
		spec.Reverse[at] = cost
	} else {
		spec.Matrix[at] = cost
	}
}

func triangleIndex(u, v int) int {
	high, low := max(u, v), min(u, v)
	return high*(high-1)/2 + low
}

// refuse keeps the first fault for finish, which knows the ids.
func (t *table) refuse(fault entry) {
	if t.fault.cause == "" {
		t.fault = fault
	}
}

// finish reports the first fault, or else puts the depot first. The ids are in the order of the file, which is that of s.
func (t *table) finish(s *source, ids []string, depot int) error {
	name := func(e entry) string { return fmt.Sprintf("from %s to %s", clip(ids[e.from]), clip(ids[e.to])) }
	switch {
	case t.fault.cause != "":
		return s.errorAt(t.fault.line, "the cost %s: %s", name(t.fault), t.fault.cause)
	case t.sentinel > 0 && t.sentinel < sentinelGap*t.dearest:
		return s.errorAt(t.sentinelLine, "cost %g is beyond the limit of %g: scale the costs down, or write inf to forbid the edge", t.sentinel, cvrp.MaxMagnitude)
	case t.sentinel > 0 && !math.IsInf(t.sentinel, 1):
		t.notef("Costs such as %g are taken to forbid their edge.", t.sentinel)
	}
	if t.gaps > 0 {
		t.notef("The matrix has no cost for %d of its ways, such as that %s, so those are forbidden.", t.gaps, name(t.firstGap))
	}
	if t.dearest == math.MaxInt32 || t.dearest == math.MaxUint32 {
		t.notef("The cost %.0f is taken as it is, so routes may use its edge if they must: write inf to forbid it.", t.dearest)
	}
	t.dropNoise()
	t.putFirst(depot)
	return nil
}

// dropNoise makes a matrix symmetric if it is so but for rounding errors.
func (t *table) dropNoise() {
	spec := &t.spec
	if spec.Reverse == nil {
		return
	}
	for i, there := range spec.Matrix {
		if back := spec.Reverse[i]; max(there, back) > min(there, back)*(1+symmetryNoise) {
			return
		}
	}
	for i, back := range spec.Reverse {
		spec.Matrix[i] = min(spec.Matrix[i], back)
	}
	spec.Reverse = nil
	t.notef("The matrix is symmetric but for rounding errors in the last digits, so the lower of each two costs is taken.")
}

// putFirst makes a node the first, and keeps the order of the others. Only the rows up to it change their length,
// and only the edges from it to those before change their side of the diagonal.
func (t *table) putFirst(node int) {
	lower, upper := t.spec.Matrix, t.spec.Reverse
	ownRow := func(triangle []float64) []float64 { return slices.Clone(triangle[node*(node-1)/2:][:node]) }
	move := func(triangle, firstColumn []float64) {
		for u := node + 1; u < t.nodes; u++ {
			moveToFront(triangle[u*(u-1)/2:][:u], node)
		}
		for u := node - 1; u >= 0; u-- {
			row := triangle[(u+1)*u/2:][:u+1]
			copy(row[1:], triangle[u*(u-1)/2:][:u])
			row[0] = firstColumn[u]
		}
	}
	if upper == nil {
		move(lower, ownRow(lower))
		return
	}
	out, in := ownRow(lower), ownRow(upper)
	move(lower, in)
	move(upper, out)
}

// A cellRows gives the cells of each row of a square matrix, with its line. A row that was cut short has fewer.
type cellRows func(row int) (cells []string, line int)

// readCells fills a table from a spreadsheet's cells, in which a whole triangle may be empty.
func (d *draft) readCells(nodes int, rows cellRows, l *locale) *table {
	var upper, lower bool
	for u := range nodes {
		cells, number := rows(u)
		for v, cell := range cells {
			l.observe(line{cell, number}, false)
			if u != v && (!upper || !lower) && !isGap(cell) {
				upper, lower = upper || u < v, lower || u > v
			}
		}
	}
	t, doubt := d.newTable(nodes, upper == lower), l.doubt
	for u := range nodes {
		cells, number := rows(u)
		for v := range nodes {
			switch {
			case u == v, u < v && !upper && lower, u > v && !lower && upper:
			case v >= len(cells):
				t.refuse(entry{u, v, number, "the row ends before it"})
			default:
				cost, err := l.parseEntry(line{cells[v], number})
				if err != nil {
					t.refuse(entry{u, v, number, err.Error()})
				}
				t.set(u, v, cost, number)
			}
		}
	}
	if l.doubt != doubt {
		d.notef("%s", l.doubt)
	}
	return t
}

func (l *locale) parseEntry(cell line) (float64, error) {
	text, err := l.plain(cell)
	if err != nil {
		return 0, err
	}
	return parseEntry(text)
}

// pick returns the cells of some columns, up to the first that a short row lacks.
func pick(cells []string, columns []int) []string {
	picked := make([]string, 0, len(columns))
	for _, column := range columns {
		if column >= len(cells) {
			break
		}
		picked = append(picked, cells[column])
	}
	return picked
}
