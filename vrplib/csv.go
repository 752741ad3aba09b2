package vrplib

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// totalTolerance is the relative error of adding millions of demands in floating point.
const totalTolerance = 1e-9

// A clientRow holds the cells of a row that matter. They become numbers only
// once the whole file has shown its decimal mark.
type clientRow struct {
	// id is the plain form of writtenID.
	id, writtenID, x, y, demand, service string
	// record is the whole row, for the cells that are seldom needed.
	record string
	line   int
	mark   mark
}

// A clientList is a CSV file being read.
type clientList struct {
	*draft
	columns
	separator byte
	locale    *locale
	header    int
	rows      []clientRow
	// numeric says by column that some cell has a number other than 0, and textual that some has a letter.
	numeric, textual []bool
	// adopted says that the column of the ids was found by its values. endsInTotal says that the last row is called Total.
	adopted, endsInTotal bool
}

// readCSV fills d from a client list whose header is the next line.
func readCSV(d *draft, separator byte) error {
	c := &clientList{draft: d, separator: separator, locale: newLocale(separator)}
	if err := c.scan(); err != nil {
		return err
	}
	c.dropTotal()
	c.adoptIDs()
	costs, err := c.costColumns()
	if err != nil {
		return err
	}
	c.noteColumns(costs)
	if err := cmp.Or(c.setIDs(), c.setPoints()); err != nil {
		return err
	}
	depot, errDepot := c.findDepot()
	if errDepot != nil {
		depot = absent // a demand that cannot be read comes first, since it may be why
	}
	if err := cmp.Or(c.setDemands(depot), c.findCapacity(), errDepot); err != nil {
		return err
	}
	if err := c.readService(depot); err != nil {
		return err
	}
	d.depotRow = depot + 1
	moveToFront(d.spec.IDs, depot)
	moveToFront(d.demands, depot)
	if d.spec.Points != nil {
		moveToFront(d.spec.Points, depot)
	}
	switch {
	case d.options.Matrix != "":
		return d.readMatrixFile(c.ids(), depot)
	case costs != nil:
		return c.setMatrix(costs, depot)
	}
	c.setRule()
	return nil
}

func (c *clientList) rawCells(r clientRow) []string {
	cells, _ := splitCells(r.record, c.separator) // source.record has checked it
	return cells
}

func (c *clientList) cells(r clientRow) []string { return trimCells(c.rawCells(r)) }

func (c *clientList) scan() error {
	c.next()
	header, err := c.record(c.separator)
	if err != nil {
		return err
	}
	var records []line
	titles := c.cells(clientRow{record: header.text})
	if c.named.isData(titles) {
		records = []line{header}
		for i := range titles {
			titles[i] = "column " + strconv.Itoa(i+1)
		}
	}
	c.header, c.numeric, c.textual = header.number, make([]bool, len(titles)), make([]bool, len(titles))
	if c.columns, err = c.findColumns(titles, c.header); err != nil {
		return err
	}
	if records, err = c.appendRecords(records); err != nil {
		return err
	}
	c.rows = make([]clientRow, 0, len(records))
	for _, record := range records {
		if err := c.addRow(record); err != nil {
			return err
		}
	}
	if len(c.rows) == 0 && c.holdsMatrix() {
		return c.errorAt(c.header, needsPlace)
	} else if len(c.rows) == 0 {
		return c.errorAt(c.header, "there are no rows below the header")
	}
	return nil
}

func (c *clientList) holdsMatrix() bool { return c.x == absent && c.options.Matrix == "" }

// appendRecords reads the rest of the file. It keeps only the text, so that a file beyond the limits takes little memory.
func (c *clientList) appendRecords(records []line) ([]line, error) {
	for c.next() {
		record, err := c.record(c.separator)
		if err != nil {
			return nil, err
		}
		if strings.Trim(record.text, separators) != "" {
			records = append(records, record)
		}
		if err := c.checkNodes(len(records)); err != nil {
			return nil, err
		}
	}
	return records, c.err
}

func (c *clientList) addRow(record line) error {
	r := clientRow{record: record.text, line: record.number}
	cells := c.rawCells(r)
	r.writtenID, cells = cellAt(cells, c.id), trimCells(cells)
	r.id, r.x, r.y, r.demand, r.service = plainID(r.writtenID), cellAt(cells, c.x), cellAt(cells, c.y), cellAt(cells, c.demand), cellAt(cells, c.service)
	first := slices.IndexFunc(cells, func(text string) bool { return text != "" })
	placeless := r.x == "" && r.y == ""
	switch {
	case first < 0, slices.Equal(cells, c.titles), placeless && isTotal(cells[first]):
		return nil
	case placeless && r.demand == "" && (strings.HasPrefix(cells[first], "#") || strings.HasPrefix(cells[first], "```")):
		return nil
	case len(c.rows) == 0 && r.id == "" && !strings.ContainsFunc(r.x+r.y+r.demand, isDigit) && (c.x != absent || c.id != absent):
		return nil // units below the titles
	case strings.Join(cells[min(len(cells), c.width()):], "") != "":
		return c.errorAt(r.line, "the row has more cells than the %d of the header: put quotes around a cell that holds the separator", c.width())
	case c.id == absent:
		r.id = strconv.Itoa(len(c.rows) + 1)
		r.writtenID = r.id
	case r.id == "":
		return c.errorAt(r.line, "the row has no id")
	}
	if c.holdsMatrix() && len(c.rows) == maxMatrixNodes {
		return c.tooLongForMatrix()
	}
	if c.globe {
		r.x, r.y = strings.TrimSuffix(r.x, "°"), strings.TrimSuffix(r.y, "°")
	}
	c.observe(r, cells)
	r.mark = c.markOf(cells)
	c.rows, c.endsInTotal = append(c.rows, r), isTotal(cells[first]) || isTotal(r.id)
	return nil
}

func (c *clientList) tooLongForMatrix() error {
	if len(c.titles) < maxMatrixNodes {
		return c.errorAt(c.header, needsPlace)
	}
	return c.errorAt(c.header, "the matrix has more than the limit of %d nodes", maxMatrixNodes)
}

// observe learns the decimal mark, and under a limit on length which columns could be times.
func (c *clientList) observe(r clientRow, cells []string) {
	c.locale.observe(line{r.x, r.line}, c.globe)
	c.locale.observe(line{r.y, r.line}, c.globe)
	c.locale.observe(line{r.demand, r.line}, false)
	c.locale.observe(line{r.service, r.line}, false)
	for i := 0; c.spec.MaxLength > 0 && i < min(len(cells), len(c.titles)); i++ {
		c.textual[i] = c.textual[i] || hasLetter(cells[i]) && !isGap(cells[i])
		c.numeric[i] = !c.textual[i] && (c.numeric[i] || strings.ContainsAny(cells[i], "123456789"))
	}
}

func isTotal(cell string) bool {
	return slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, normalTitle(cell))
}

// dropTotal removes a last row that sums every column, the coordinates too.
// Its demand tells it from a client called Total.
func (c *clientList) dropTotal() {
	if !c.endsInTotal || len(c.rows) == 1 {
		return
	}
	value := func(r clientRow) float64 { // setDemands reports what is not a number
		text, _ := c.locale.plain(line{r.demand, r.line})
		x, _ := parseNumber(text)
		return x
	}
	others, last := c.rows[:len(c.rows)-1], c.rows[len(c.rows)-1]
	sum := 0.0
	for _, r := range others {
		sum += value(r)
	}
	if math.Abs(sum-value(last)) > totalTolerance*sum {
		c.notef("Line %d is read as a client, since its demand is not the total of the others.", last.line)
		return
	}
	c.rows = others
	c.notef("Line %d is ignored as a row of totals.", last.line)
}

// width returns the number of columns up to the last that has a title.
func (c *clientList) width() int {
	n := len(c.titles)
	for c.titles[n-1] == "" {
		n--
	}
	return n
}
