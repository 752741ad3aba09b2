package vrplib

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

var (
	// twoFaced matches a number such as 1,234 or 1.234, whose mark may be decimal or set off thousands.
	twoFaced = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	// grouped matches the whole part of a number with its thousands set off.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,'’ \x{a0}\x{202f}]\d{3})+$`)
)

// A locale turns the numbers of a spreadsheet into plain decimals. A file has
// one decimal mark, which any number that can be read in only one way reveals.
type locale struct {
	// mark is "." or ",", or "" if no number has revealed it.
	mark string
	// witness is the number that did.
	witness line
	// usual is the decimal mark that goes with the file's separator.
	usual string
	// doubt explains how the first two-faced number was read, if that could surprise.
	doubt string
}

func newLocale(separator byte) *locale {
	if separator == ';' {
		return &locale{usual: ","}
	}
	return &locale{usual: "."}
}

func otherMark(mark string) string {
	if mark == "." {
		return ","
	}
	return "."
}

// observe learns from a cell. An angle has no thousands.
func (l *locale) observe(cell line, angle bool) {
	if l.mark != "" {
		return
	}
	last := strings.LastIndexAny(cell.text, ".,")
	if last < 0 || !angle && twoFaced.MatchString(cell.text) {
		return
	}
	l.mark, l.witness = cell.text[last:last+1], cell
	if strings.Count(cell.text, l.mark) > 1 {
		l.mark = otherMark(l.mark)
	}
}

// plain returns the cell with a decimal point and no thousands separator.
func (l *locale) plain(cell line) (string, error) {
	text := cell.text
	if !strings.ContainsFunc(text, func(r rune) bool { return !isDigit(r) && r != '-' }) {
		return text, nil
	}
	mark := cmp.Or(l.mark, l.usual)
	if _, ok := parsePlain(text); ok && mark == "." {
		return text, nil
	}
	whole, fraction, decimal := strings.Cut(text, mark)
	foreign := strings.Contains(text, otherMark(mark))
	switch {
	case foreign && l.mark == "":
		return "", fmt.Errorf("%s may have decimals or thousands: write %s or %s", quote(text),
			strings.Replace(text, otherMark(mark), mark, 1), strings.Replace(text, otherMark(mark), "", 1))
	case grouped.MatchString(whole):
		whole = strings.Map(func(r rune) rune {
			if isDigit(r) || r == '-' {
				return r
			}
			return -1
		}, whole)
	case foreign:
		return "", fmt.Errorf("%s does not have the decimal mark of %s on line %d", quote(text), quote(l.witness.text), l.witness.number)
	}
	if decimal {
		whole += "." + fraction
	}
	if l.doubt == "" && (foreign || l.mark == "" && mark == ",") && twoFaced.MatchString(text) {
		reading := "thousands"
		if decimal {
			reading = "decimals"
		}
		l.doubt = fmt.Sprintf("Numbers such as %s on line %d are read as having %s: that one is %s.", text, cell.number, reading, whole)
	}
	return whole, nil
}
