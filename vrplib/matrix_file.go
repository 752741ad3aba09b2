package vrplib

// Options.Matrix is a file with nothing but the costs: NumPy's .npy, or text with a row on each line. Text may
// have ids above its columns and before its rows, which then say where each node is. Without them the order is the list's.

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"deltatank/internal/numpy"
)

// readMatrixFile sets the costs of nodes with the given ids, in the order of their list.
func (d *draft) readMatrixFile(ids []string, depot int) error {
	path := d.options.Matrix
	if len(ids) > maxMatrixNodes {
		return d.errorAt(0, "a matrix of %d nodes is more than the limit of %d", len(ids), maxMatrixNodes)
	}
	f, err := open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	s, read := &source{name: path}, d.readArray
	if start, _ := r.Peek(len(numpy.Magic)); string(start) != numpy.Magic {
		read = d.readMatrixText
	}
	costs, err := read(s, r, ids)
	if err != nil {
		return err
	}
	if d.options.Distances != distancesAuto {
		d.notef("The matrix is used as written: --distances %s applies only to coordinates.", d.options.Distances)
	}
	return costs.finish(s, ids, depot)
}

func (d *draft) readArray(s *source, r io.Reader, ids []string) (*table, error) {
	a, err := numpy.Read(r)
	if err != nil {
		return nil, systemError(s.name, err)
	}
	n := len(ids)
	if !slices.Equal(a.Shape, []int{n, n}) {
		return nil, s.errorAt(0, "the matrix has the shape %s, but %s has %d nodes with the depot", a.FormatShape(), d.name, n)
	}
	costs := d.newTable(n, true)
	for u := range n {
		for v, cost := range a.Row(u) {
			if u != v {
				costs.set(u, v, cost, 0)
			}
		}
	}
	return costs, nil
}

// A matrixText is the lines of a matrix, which are split again each time, to save memory.
type matrixText struct {
	*source
	separator byte
	lines     []line
}

func (d *draft) readMatrixText(s *source, r io.Reader, ids []string) (*table, error) {
	m, err := scanMatrixText(r, s.name)
	if err != nil {
		return nil, err
	}
	rows, columns, err := m.locate(d, ids)
	if err != nil {
		return nil, err
	}
	return d.readCells(len(ids), func(u int) ([]string, int) {
		return pick(m.cells(rows[u]), columns), m.lines[rows[u]].number
	}, newLocale(m.separator)), nil
}

// scanMatrixText leaves out comments, empty rows, and titles above the matrix.
func scanMatrixText(r io.Reader, name string) (*matrixText, error) {
	s, err := newSource(r, name)
	if err != nil {
		return nil, err
	}
	m := &matrixText{source: s}
	for s.next() {
		if m.lines == nil && looksLikeJSON(s.text) {
			return nil, s.errorf("JSON is not read: save the matrix as CSV or .npy")
		}
		if strings.Trim(s.text, separators+`"`) != "" && !strings.HasPrefix(s.text, "#") && !strings.HasPrefix(s.text, "```") {
			m.lines = append(m.lines, s.line)
		}
		if len(m.lines) > maxMatrixNodes+maxPreamble {
			return nil, s.errorf("the matrix has more than the limit of %d rows: it needs one for each node, not for each pair", maxMatrixNodes)
		}
	}
	if s.err != nil || m.lines == nil {
		return nil, cmp.Or(s.err, s.errorAt(0, "the file is empty"))
	}
	m.separator = rowSeparator(m.lines[len(m.lines)/2].text)
	for len(m.lines) > 2 && m.isTitle() {
		m.lines = m.lines[1:]
	}
	return m, nil
}

// rowSeparator returns that of a row of numbers. A comma comes late, since it may be a decimal mark.
func rowSeparator(text string) byte {
	for _, separator := range []byte(";\t|,") {
		if cells, status := splitCells(text, separator); len(cells) > 1 && status == splitWhole {
			return separator
		}
	}
	return ' '
}

// isTitle reports whether the first line is too short for a row, and is no row of a triangle either.
func (m *matrixText) isTitle() bool {
	filled := slices.DeleteFunc(m.cells(0), func(cell string) bool { return cell == "" })
	return !isEntry(filled[len(filled)-1]) && (len(filled) == 1 || len(filled) < len(m.cells(len(m.lines)-1))-1)
}

func (m *matrixText) cells(row int) []string {
	cells, _ := splitCells(m.lines[row].text, m.separator) // a broken quote leaves a cell that is no number
	if len(cells) == 0 {
		return []string{m.lines[row].text}
	}
	return trimCells(cells)
}

// width counts the columns up to the last that has a cell in the first or the last row.
func (m *matrixText) width() (width int) {
	for _, row := range []int{0, 1, len(m.lines) - 1} {
		cells := m.cells(min(row, len(m.lines)-1))
		for len(cells) > width && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		width = max(width, len(cells))
	}
	return width
}

// locate returns the row and the column of each node.
func (m *matrixText) locate(d *draft, ids []string) (rows, columns []int, err error) {
	n, height, width := len(ids), len(m.lines), m.width()
	if height == n && width == n {
		return upFrom(0, n), upFrom(0, n), m.checkBare(ids)
	}
	if min(height, width) < n {
		return nil, nil, m.misfit(d, n)
	}
	header := m.cells(0)
	header = header[:min(len(header), width)]
	var side []string
	for row := range height {
		side = append(side, m.cells(row)[0])
	}
	// Names show where the ids are. Without any, a square has ids on both sides, and an oblong on one.
	top, left := 0, 0
	if height >= width || slices.ContainsFunc(header[1:], isName) {
		top = 1
	}
	if width >= height || slices.ContainsFunc(side[1:], isName) {
		left = 1
	}
	if side = side[top:]; top == 1 && left == 1 && len(header) == width {
		header = header[1:] // R leaves out that corner
	}
	if top != left && height-top != width-left || top == 1 && len(header) != width-left {
		return nil, nil, m.misfit(d, n)
	}
	if top == 0 {
		header = side
	} else if left == 0 {
		side = header
	}
	if rows, err = m.find(d, ids, side, "row", top); err == nil {
		columns, err = m.find(d, ids, header, "column", left)
	}
	if err != nil && top == left && !slices.ContainsFunc(side, hasLetter) && height > 1 && m.cells(0)[0] == cellAt(m.cells(1), 1) {
		return nil, nil, m.misfit(d, n) // the corner is part of the diagonal, so those were costs
	}
	if err == nil && len(side) > n {
		d.notef("The matrix has %d rows, of which the list names %d.", len(side), n)
	}
	return rows, columns, err
}

// checkBare refuses what has the size of a bare matrix but looks like one with ids and a node too few.
func (m *matrixText) checkBare(ids []string) error {
	header := m.cells(0)
	labelled := len(ids) > 2 && header[0] == ""
	for row := 1; labelled && row < len(m.lines); row++ {
		labelled = row < len(header) && m.cells(row)[0] == header[row]
	}
	if labelled && m.cells(1)[min(1, len(m.cells(1))-1)] != "" {
		return m.errorAt(m.lines[0].number, "the matrix has ids for %d nodes, but the list has %d with the depot", len(ids)-1, len(ids))
	}
	return nil
}

func (m *matrixText) misfit(d *draft, nodes int) error {
	return m.errorAt(0, "the matrix has %d rows of %d cells, but %s has %d nodes with the depot", len(m.lines), m.width(), d.name, nodes)
}

// find returns where each id is among the labels, which start at an offset. Labels that only count the nodes leave them in order.
func (m *matrixText) find(d *draft, ids, labels []string, what string, offset int) ([]int, error) {
	places, missing, err := locateIDs(ids, labels)
	switch {
	case err != nil && len(labels) > len(ids) && !slices.ContainsFunc(labels, hasLetter):
		return nil, m.misfit(d, len(ids)) // those were costs
	case err != nil:
		return nil, m.errorAt(0, "the %s %v", what, err)
	case missing < 0:
	case len(labels) == len(ids) && (counts(labels, 0) || counts(labels, 1)):
		if what == "row" {
			d.notef("The labels of the matrix are not the ids, but count from %s, so its nodes are taken in the order of the list.", labels[0])
		}
		places = upFrom(0, len(ids))
	case len(labels) > len(ids) && !slices.ContainsFunc(labels, hasLetter) && !slices.ContainsFunc(places, func(place int) bool { return place > 0 }):
		return nil, m.misfit(d, len(ids))
	default:
		return nil, m.errorAt(0, "the matrix has no %s for %s", what, quote(ids[missing]))
	}
	for i := range places {
		places[i] += offset
	}
	return places, nil
}

// isName tells a label from a cost, which may have letters too, as 1e3, inf and NaN have.
func isName(cell string) bool { return !isEntry(cell) && hasLetter(cell) }

func hasLetter(text string) bool { return strings.ContainsFunc(text, isLetter) }

func counts(labels []string, first int) bool {
	return slices.EqualFunc(labels, upFrom(first, len(labels)), func(label string, k int) bool { return label == strconv.Itoa(k) })
}

func upFrom(first, count int) []int {
	numbers := make([]int, count)
	for k := range numbers {
		numbers[k] = first + k
	}
	return numbers
}
