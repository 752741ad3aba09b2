package vrplib

// What the user says beats any guess: --depot comes first, and then a row that is marked as the depot. Only
// without either is the depot taken to be the one row that has no demand.

import (
	"slices"
	"strconv"
	"strings"
)

// A mark is how plainly a row says that it is the depot.
type mark uint8

const (
	unmarked mark = iota
	// hinted is a name such as Warehouse, which a client could have too.
	hinted
	// marked is a name such as Depot 1, or a type such as warehouse.
	marked
	// called is a cell that says just depot, or a yes in a column that asks.
	called
)

var depotSynonyms = []string{"warehouse", "hub", "dc", "distributioncenter", "distributioncentre"}

// markOf returns the plainest mark among the cells of a row.
func (c *clientList) markOf(cells []string) (plainest mark) {
	for i, cell := range cells {
		asks := i == c.kind && strings.Contains(normalTitle(c.titles[i]), "depot")
		if !asks && !hasLetter(cell) || c.holdsMatrix() && i != c.id && i != c.kind {
			continue
		}
		switch word := normalTitle(cell); {
		case word == "depot", asks && slices.Contains([]string{"1", "1.0", "1,0", "true", "yes", "y", "x"}, strings.ToLower(cell)):
			plainest = called
		case strings.HasPrefix(word, "depot") && titleWords(cell)[0] == "depot", i == c.kind && slices.Contains(depotSynonyms, word):
			plainest = max(plainest, marked)
		case slices.Contains(depotSynonyms, word):
			plainest = max(plainest, hinted)
		}
	}
	return plainest
}

// findDepot returns its row.
func (c *clientList) findDepot() (int, error) {
	if c.options.Depot != "" {
		return c.chosenDepot(c.options.Depot)
	}
	if rows := c.rowsWhere(func(r *clientRow) bool { return strings.EqualFold(r.id, "depot") }); len(rows) == 1 {
		return rows[0], nil
	}
	idle := c.rowsWhere(c.hasNoDemand)
	for _, plainness := range []mark{called, marked} {
		rows := c.rowsWhere(func(r *clientRow) bool { return r.mark == plainness })
		idleRows := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !c.hasNoDemand(&c.rows[i]) })
		switch {
		case len(rows) == 1:
			c.notef("The depot is %s, as its row says.", quote(c.rows[rows[0]].id))
			return rows[0], nil
		case len(idleRows) > 1 || len(rows) > 1 && len(idle) != 1:
			return 0, c.errorAt(c.rows[rows[1]].line, "this is a second depot: %s", unsupported(severalDepots))
		}
	}
	return c.guessDepot(idle)
}

func (c *clientList) chosenDepot(chosen string) (int, error) {
	rows := c.rowsWhere(func(r *clientRow) bool { return r.id == chosen })
	if rows == nil {
		rows = c.rowsWhere(func(r *clientRow) bool { return strings.EqualFold(r.id, chosen) })
	}
	// Where the ids were adopted, an earlier release numbered the rows. Such a number stands if its row has no demand.
	row, err := strconv.Atoi(chosen)
	if c.adopted && err == nil && row >= 1 && row <= len(c.rows) && c.hasNoDemand(&c.rows[row-1]) {
		if c.rows[row-1].id != chosen {
			c.notef("--depot %s is taken as the number of the row %s, which has no demand.", chosen, quote(c.rows[row-1].id))
		}
		return row - 1, nil
	}
	if len(rows) != 1 {
		return 0, c.errorAt(0, "no row has the id %s that --depot gives", quote(chosen))
	}
	return rows[0], nil
}

// guessDepot takes the only row without demand, unless another is named like a depot.
func (c *clientList) guessDepot(idle []int) (int, error) {
	if len(idle) == 0 {
		return 0, c.errorAt(0, "every row has a demand: add a row with demand 0 for the depot, or give --depot")
	}
	first := &c.rows[idle[0]]
	if len(idle) > 1 {
		second := &c.rows[idle[1]]
		return 0, c.errorAt(second.line, "%s and %s both have no demand, so either could be the depot: give --depot", quote(first.id), quote(second.id))
	}
	if rivals := c.rowsWhere(func(r *clientRow) bool { return r.mark == hinted }); len(rivals) == 1 && first.mark == unmarked {
		rival := &c.rows[rivals[0]]
		return 0, c.errorAt(rival.line, "%s is named like a depot, but %s has no demand, so either could be the depot: give --depot", quote(rival.id), quote(first.id))
	}
	c.notef("The depot is %s, the only row without demand.", quote(first.id))
	return idle[0], nil
}

// hasNoDemand reports whether a row's is 0, or a placeholder such as a dash.
func (c *clientList) hasNoDemand(r *clientRow) bool {
	q, err := c.amount(line{r.demand, r.line})
	return err == nil && q.value == 0 || isGap(r.demand) || strings.Trim(r.demand, "-–—") == ""
}

func (c *clientList) rowsWhere(holds func(r *clientRow) bool) []int {
	var rows []int
	for i := range c.rows {
		if holds(&c.rows[i]) {
			rows = append(rows, i)
		}
	}
	return rows
}
