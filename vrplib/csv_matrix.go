package vrplib

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// costColumns returns the column of costs to each row, or nil for a list that has none.
func (c *clientList) costColumns() ([]int, error) {
	if !c.holdsMatrix() {
		return nil, nil
	}
	titles := slices.Clone(c.titles)
	titles[c.id], titles[c.demand] = "", ""
	columns, missing, err := locateIDs(c.ids(), titles)
	switch {
	case err != nil:
		return nil, c.errorAt(c.header, "the column %v", err)
	case slices.Max(columns) < 0:
		return nil, c.errorAt(c.header, needsPlace)
	case missing >= 0:
		return nil, c.errorAt(c.rows[missing].line, "the matrix has no column for %s%s", quote(c.rows[missing].id), c.unclaimed(titles, columns))
	}
	if last := columns[len(columns)-1]; last+1 < c.width() && !slices.Contains([]int{c.demand, c.columns.capacity, c.kind, c.service}, last+1) && len(columns) > 1 {
		c.notef("The matrix has no row for the column %s: check that the file is not cut off.", quote(c.titles[last+1]))
	}
	return columns, nil
}

// unclaimed names a column that no row has the id of, if there is one.
func (c *clientList) unclaimed(titles []string, columns []int) string {
	for i, title := range titles {
		if title != "" && !slices.Contains(columns, i) && !slices.Contains([]int{c.columns.capacity, c.kind, c.service}, i) {
			return ", and no row for " + quote(title)
		}
	}
	return ""
}

// locateIDs returns where each id is among some labels, or −1, and the first id that is not there, or −1.
// A label that matches exactly comes before one that differs in case or in the form of its number.
func locateIDs(ids, labels []string) (places []int, missing int, err error) {
	exact, loose := map[string]int{}, map[string]int{}
	for i, label := range labels {
		if _, twice := exact[label]; twice && label != "" {
			return nil, 0, fmt.Errorf("%s is repeated", quote(label))
		}
		exact[label], loose[looseID(label)] = i+1, i+1
	}
	for _, id := range ids {
		places = append(places, exact[id]-1)
	}
	for i, id := range ids {
		if place := loose[looseID(id)] - 1; places[i] < 0 && !slices.Contains(places, place) {
			places[i] = place
		}
	}
	return places, slices.Index(places, -1), nil
}

func looseID(id string) string {
	if number, err := parseInteger(id); err == nil {
		return strconv.Itoa(number)
	}
	return strings.ToLower(id)
}

// setMatrix sets the costs from each row to each column.
func (c *clientList) setMatrix(columns []int, depot int) error {
	costs := c.readCells(len(c.rows), func(u int) ([]string, int) { return pick(c.cells(c.rows[u]), columns), c.rows[u].line }, c.locale)
	return costs.finish(c.source, c.ids(), depot)
}
