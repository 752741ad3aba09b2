package vrplib

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// idCandidates returns the columns that may hold the ids of a list whose titles name none: those with the
// word id, and then a first column without a title, as data frames write it.
func (c *clientList) idCandidates() (candidates []int) {
	free := func(i int) bool { return !slices.Contains(c.used(), i) && !slices.Contains(c.skipped, i) }
	for _, isID := range []func(title string) bool{
		func(title string) bool { return slices.Contains(titleWords(title), "id") },
		func(title string) bool { return strings.HasSuffix(normalTitle(title), "id") },
	} {
		for i, title := range c.titles {
			if isID(title) && free(i) {
				candidates = append(candidates, i)
			}
		}
	}
	if isIndexTitle(c.titles[0]) && free(0) {
		candidates = append(candidates, 0)
	}
	return candidates
}

func isIndexTitle(title string) bool { return title == "" || title == "Unnamed: 0" }

// adoptIDs takes the first candidate that has a different value in each row. Those of an index must be whole numbers.
func (c *clientList) adoptIDs() {
	if c.id != absent {
		return
	}
	for _, column := range c.idCandidates() {
		var ids, written []string
		seen := map[string]bool{"": true}
		for _, r := range c.rows {
			cell := cellAt(c.rawCells(r), column)
			id := plainID(cell)
			if _, err := strconv.Atoi(id); seen[id] || err != nil && isIndexTitle(c.titles[column]) {
				break
			}
			seen[id], ids, written = true, append(ids, id), append(written, cell)
		}
		if len(ids) == len(c.rows) {
			for i := range c.rows {
				c.rows[i].id, c.rows[i].writtenID = ids[i], written[i]
			}
			c.id, c.adopted = column, true
			return
		}
	}
}

// plainID is an id as messages, --depot and matrices spell it: on one line, and without padding.
func plainID(id string) string { return printable(strings.TrimSpace(lineEnds.Replace(id))) }

var lineEnds = strings.NewReplacer("\r\n", " ")

func (c *clientList) ids() []string {
	ids := make([]string, len(c.rows))
	for i, r := range c.rows {
		ids[i] = r.id
	}
	return ids
}

// setIDs gives the spec the ids as they are written.
func (c *clientList) setIDs() error {
	lines := make(map[string]int, len(c.rows))
	for _, r := range c.rows {
		if first, ok := lines[r.id]; ok {
			return c.errorAt(r.line, "id %s is repeated from line %d", clip(r.id), first)
		}
		lines[r.id] = r.line
		c.spec.IDs = append(c.spec.IDs, strings.Clone(r.writtenID))
	}
	accented := func(id string) bool { return utf8.RuneCountInString(id) < len(id) }
	if i := slices.IndexFunc(c.spec.IDs, accented); c.legacy && i >= 0 {
		c.notef("The file is not UTF-8, so ids such as %s are read as Windows-1252.", quote(c.spec.IDs[i]))
	}
	return nil
}
