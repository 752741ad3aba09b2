// Package text formats numbers and names for people.
package text

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Count writes an integer with its thousands apart, such as 886,778.
func Count(n *big.Int) string {
	digits := n.String()
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Brief is Count up to a trillion, and three digits with an exponent from there.
func Brief(n *big.Int) string {
	if n.Cmp(big.NewInt(1e12)) < 0 {
		return Count(n)
	}
	return new(big.Float).SetInt(n).Text('e', 2)
}

// Plural writes "1 route" or "2,000 routes".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(big.NewInt(int64(n))) + " " + noun
}

// Cost writes a cost with no decimals if it is whole, and else to about seven digits.
func Cost(x float64) string { return rounded(x, math.Round) }

// Bound writes a lower bound like Cost, but never rounds it up.
func Bound(x float64) string { return rounded(x, math.Floor) }

func rounded(x float64, round func(float64) float64) string {
	if x == math.Trunc(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	places := min(max(2, 6-int(math.Floor(math.Log10(math.Abs(x))))), 300)
	unit := math.Pow10(places)
	return strconv.FormatFloat(round(x*unit)/unit, 'f', places, 64)
}

// Excess writes how far a ratio lies above 1 as a percentage, rounded up, since it follows "at most".
func Excess(ratio float64) string {
	const noise = 1e-9 // keeps 1.2 from becoming 20.01%
	return strconv.FormatFloat(max(0, math.Ceil((ratio-1)*1e4-noise))/100, 'f', 2, 64) + "%"
}

// Plain replaces control characters, so that a name from a file cannot steer a terminal.
func Plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

var longDuration = regexp.MustCompile(`\b(\d+h)0m0s\b|\b((?:\d+h)?\d+m)0s\b`)

// ShortDurations rewrites those in a text without their needless zeros: 1m0s becomes 1m, and 2h0m0s 2h.
func ShortDurations(text string) string {
	if !strings.Contains(text, "m0s") {
		return text
	}
	return longDuration.ReplaceAllString(text, "$1$2")
}

// NoFormula puts an apostrophe before text that a spreadsheet would evaluate.
func NoFormula(cell string) string {
	if cell = Plain(cell); strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}
