package vrplib

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// What a column can hold.
const (
	roleID, roleDemand, roleCapacity = "id", "demand", "capacity"
	roleX, roleY, roleLat, roleLon   = "x", "y", "lat", "lon"
	roleService                      = "service"
)

var roleTitles = map[string][][]string{
	roleID: idTitles, roleDemand: demandTitles, roleCapacity: capacityTitles, roleX: xTitles, roleY: yTitles, roleLat: latTitles, roleLon: lonTitles,
	roleService: serviceTitles,
}

// A naming has the user's column for some roles: a title, or a number from 1.
type naming struct {
	columns map[string]string
	// positional says that the roles were listed in the order of the columns.
	positional bool
	// skipped has the columns that the user wants left alone.
	skipped []string
}

// parseNaming reads Options.Columns, and returns nil if it is empty.
func parseNaming(text string) (*naming, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	n := &naming{columns: map[string]string{}, positional: !strings.Contains(text, "=")}
	for i, item := range strings.Split(text, ",") {
		word, column, paired := strings.Cut(item, "=")
		if n.positional {
			column = strconv.Itoa(i + 1)
		}
		if normalTitle(word) == "" && (n.positional || paired) {
			n.skipped = append(n.skipped, strings.TrimSpace(column))
			continue
		}
		role := ""
		for name, groups := range roleTitles {
			if matching([]string{word}, groups) != nil {
				role = name
			}
		}
		switch column = strings.TrimSpace(column); {
		case role == "" || paired == n.positional || column == "":
			return nil, fmt.Errorf("columns: %s is not such as demand=TITLE or demand=4, with id, x, y, lat, lon, demand, capacity, service, or - for none", quote(item))
		case n.columns[role] != "":
			return nil, fmt.Errorf("columns: %s is named twice", role)
		}
		n.columns[role] = column
	}
	return n, nil
}

// resolve returns the position of each role whose column is among the titles, and is no other role's.
func (n *naming) resolve(titles []string) map[string]int {
	found, taken := map[string]int{}, map[int]bool{}
	if n == nil {
		return found
	}
	for role, column := range n.columns {
		if i := findColumn(titles, column); i != absent && !taken[i] {
			found[role], taken[i] = i, true
		}
	}
	return found
}

// findColumn returns the position of a column that is named by its title or its number.
func findColumn(titles []string, column string) int {
	i := slices.Index(titles, column)
	if i < 0 {
		i = slices.IndexFunc(titles, func(title string) bool { return strings.EqualFold(title, column) })
	}
	if number, err := strconv.Atoi(column); err == nil {
		i = number - 1
	}
	if i < 0 || i >= len(titles) {
		return absent
	}
	return i
}

// resolveSkipped returns the positions of the skipped columns that are among the titles.
func (n *naming) resolveSkipped(titles []string) (found []int) {
	for k := 0; n != nil && k < len(n.skipped); k++ {
		if i := findColumn(titles, n.skipped[k]); i != absent {
			found = append(found, i)
		}
	}
	return found
}

func (n *naming) fits(titles []string) bool {
	return len(n.resolve(titles)) == len(n.columns) && (n.positional || len(n.resolveSkipped(titles)) == len(n.skipped))
}

// isData reports whether a first line is a row and no header: it has digits and no letters where numbers are due.
func (n *naming) isData(cells []string) bool {
	found := n.resolve(cells)
	for _, role := range []string{roleX, roleLat, roleDemand} {
		if i, ok := found[role]; ok {
			_, err := parseNumber(strings.Replace(cells[i], ",", ".", 1))
			return err == nil
		}
	}
	return false
}
