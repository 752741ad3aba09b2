package vrplib

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

const (
	layoutFull  = "FULL_MATRIX"
	layoutLower = "LOWER_ROW"

	// heldBytes is how much of a matrix is read before memory is taken for all that DIMENSION claims.
	heldBytes = mebibyte
)

// A layout says which parts of each row a file lists.
type layout struct{ below, diagonal, above bool }

// layouts holds the values of EDGE_WEIGHT_FORMAT. In a symmetric matrix the
// columns of one triangle are the rows of the other.
var layouts = map[string]layout{
	layoutFull:       {below: true, diagonal: true, above: true},
	layoutLower:      {below: true},
	"UPPER_COL":      {below: true},
	"UPPER_ROW":      {above: true},
	"LOWER_COL":      {above: true},
	"LOWER_DIAG_ROW": {below: true, diagonal: true},
	"UPPER_DIAG_COL": {below: true, diagonal: true},
	"UPPER_DIAG_ROW": {diagonal: true, above: true},
	"LOWER_DIAG_COL": {diagonal: true, above: true},
}

// columns returns the half-open range of columns listed in row u of n.
func (l layout) columns(u, n int) (from, to int) {
	from, to = u, u+1
	if !l.diagonal {
		from, to = u+1, u
	}
	if l.below {
		from = 0
	}
	if l.above {
		to = n
	}
	return from, to
}

func (l layout) size(n int) int {
	size := 0
	for u := range n {
		from, to := l.columns(u, n)
		size += to - from
	}
	return size
}

// A matrixSection is an EDGE_WEIGHT_SECTION. Its numbers go into a table as they come,
// once its size and its layout are known. Until then its lines are held.
type matrixSection struct {
	held     []line
	heldSize int

	table  *table
	layout layout
	// The next number is at row and column, and its row stops before end.
	row, column, end int
	count            int
	// words counts the entries that are no numbers, of which the first is firstWord. Only the diagonal may have them.
	words     int
	firstWord error
	// loops says that the diagonal is not zero.
	loops bool
}

// addMatrixLine takes a line of the section.
func (t *tsplib) addMatrixLine(at line) error {
	m := &t.matrix
	if m.table != nil {
		return m.add(t.source, at)
	}
	m.held, m.heldSize = append(m.held, at), m.heldSize+len(at.text)
	nodes, err := parseInteger(t.headers[keyDimension].text)
	if _, known := t.headers[keyLayout]; err != nil || nodes < 1 || !known || m.heldSize < heldBytes {
		return nil
	}
	return t.startMatrix(nodes)
}

func (t *tsplib) checkMatrixSize(nodes int) error {
	if nodes > maxMatrixNodes {
		return t.errorAt(t.sections[sectionMatrix], "a matrix of %d nodes is more than the limit of %d", nodes, maxMatrixNodes)
	}
	return nil
}

func (t *tsplib) layoutName() string {
	return strings.ToUpper(cmp.Or(t.headers[keyLayout].text, layoutFull))
}

// startMatrix makes the table, and gives it the lines that were held.
func (t *tsplib) startMatrix(nodes int) error {
	if err := t.checkMatrixSize(nodes); err != nil {
		return err
	}
	m, h := &t.matrix, t.headers[keyLayout]
	l, ok := layouts[t.layoutName()]
	if !ok {
		return t.errorAt(h.number, "%s %s is not a layout such as %s or %s", keyLayout, quote(h.text), layoutFull, layoutLower)
	}
	m.table, m.layout, m.row = t.newTable(nodes, l.below && l.above), l, -1
	for i, at := range m.held {
		m.held[i] = line{}
		if err := m.add(t.source, at); err != nil {
			return err
		}
	}
	return nil
}

func (m *matrixSection) add(s *source, at line) error {
	for word := range words(at.text) {
		m.count++
		for m.column >= m.end && m.row < m.table.nodes {
			m.row++
			m.column, m.end = m.layout.columns(m.row, m.table.nodes)
		}
		cost, err := parseEntry(word)
		if err != nil {
			if m.words++; m.words == 1 {
				m.firstWord = s.errorAt(at.number, "cost %v", err)
			} else if m.words > maxMatrixNodes {
				return m.firstWord
			}
		}
		switch {
		case m.row == m.table.nodes: // one too many, which the count shows
		case m.row == m.column:
			m.loops = m.loops || cost != 0 && math.Abs(cost) <= cvrp.MaxMagnitude
		case err != nil:
			m.table.refuse(entry{m.row, m.column, at.number, err.Error()})
		default:
			m.table.set(m.row, m.column, cost, at.number)
		}
		m.column++
	}
	return nil
}

// setTriangles sets the costs. The rows of the file are the nodes by rising id.
func (t *tsplib) setTriangles(ids []int, depot int) error {
	m, n := &t.matrix, len(ids)
	start, ok := t.sections[sectionMatrix]
	if !ok {
		return t.missing("an " + sectionMatrix)
	}
	if m.table == nil {
		if err := t.startMatrix(n); err != nil {
			return err
		}
	}
	_, stated := t.headers[keyLayout]
	switch size := m.layout.size(n); {
	case size != m.count && m.words > 0 && m.words < n:
		return m.firstWord
	case size != m.count && !stated:
		return t.errorAt(start, "the matrix is not square, and no %s gives its layout", keyLayout)
	case size != m.count:
		return t.errorAt(start, "%s has %d numbers, but %s on %d nodes needs %d", sectionMatrix, m.count, t.layoutName(), n, size)
	case m.loops && !m.table.both: // a full matrix can be read in only one way
		t.notef("The diagonal of the matrix is not zero and is ignored: check that %s is right.", keyLayout)
	}
	return m.table.finish(t.source, spellIDs(ids), depot)
}

func spellIDs(ids []int) []string {
	spelled := make([]string, len(ids))
	for i, id := range ids {
		spelled[i] = strconv.Itoa(id)
	}
	return spelled
}
