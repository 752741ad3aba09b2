package vrplib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// maxPlaces is the most decimal places that a demand may have, as in package cvrp.
const maxPlaces = 12

// parseNumber reads a number in decimal notation within cvrp.MaxMagnitude.
// Unlike strconv it takes no NaN, infinity, hexadecimal or underscore.
func parseNumber(text string) (float64, error) {
	if len(text) > maxNumberLength {
		return 0, fmt.Errorf("%s is longer than the limit of %d characters for a number", quote(text), maxNumberLength)
	}
	x, err := strconv.ParseFloat(text, 64)
	foreign := strings.ContainsFunc(text, func(r rune) bool { return r > '9' && r != 'e' && r != 'E' })
	switch {
	case err != nil && strings.Contains(text, ","):
		return 0, fmt.Errorf("%s is not a number: write decimals with a point, and no thousands separator", quote(text))
	case foreign || err != nil && !math.IsInf(x, 0):
		return 0, fmt.Errorf("%s is not a number", quote(text))
	case math.Abs(x) > cvrp.MaxMagnitude:
		return 0, fmt.Errorf("%s is beyond the limit of ±%g", clip(text), cvrp.MaxMagnitude)
	}
	return x, nil
}

// parsePlain is a quick parseNumber for the digits of a matrix. It gives up on all but a few of them with at most one point.
func parsePlain(text string) (x float64, ok bool) {
	const mostDigits = 12 // within cvrp.MaxMagnitude, and exact in a float64, so the quotient is rounded once
	var digits uint64
	point := -1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c-'0' <= 9:
			digits = 10*digits + uint64(c-'0')
		case c == '.' && point < 0 && i > 0:
			point = i
		default:
			return 0, false
		}
	}
	if x = float64(digits); point >= 0 {
		x /= math.Pow10(len(text) - 1 - point)
	}
	return x, text != "" && len(text) <= mostDigits
}

// parseInteger reads a whole number, also when it is written as 7.0 or 7e0.
func parseInteger(text string) (int, error) {
	x, err := parseNumber(text)
	if err == nil && (x != math.Trunc(x) || float64(int(x)) != x) {
		err = fmt.Errorf("%s is not a whole number", quote(text))
	}
	return int(x), err
}

// An amount is a demand or a capacity, exactly: units / 10^places, with as few places as possible.
type amount struct {
	units  int64
	places int
	// value is the nearest float64. It is all that is known of an amount with more than maxPlaces.
	value float64
}

func parseAmount(text string) (amount, error) {
	x, err := parseNumber(text)
	if err != nil {
		return amount{}, err
	}
	if x < 0 {
		return amount{}, fmt.Errorf("%s is negative", text)
	}
	mantissa, exponent, _ := strings.Cut(strings.ToLower(strings.TrimLeft(text, "+-")), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	if digits == "" {
		return amount{}, nil
	}
	shift, _ := strconv.ParseInt(exponent, 10, 16) // 0 if absent, clamped if vast
	places := len(digits) - len(whole) - int(shift)
	units, err := strconv.ParseInt(digits+strings.Repeat("0", max(0, -places)), 10, 64)
	if err != nil || places > maxPlaces {
		return amount{0, max(places, maxPlaces+1), max(x, math.SmallestNonzeroFloat64)}, nil
	}
	return amount{units, max(0, places), x}, nil
}

func parseCapacity(text string) (amount, error) {
	capacity, err := parseAmount(text)
	if err == nil && capacity.value == 0 {
		err = fmt.Errorf("%s is not above 0", text)
	}
	return capacity, err
}

// scaled returns a·10^places, for places ≥ a.places, and whether that is within cvrp.MaxCapacity.
func (a amount) scaled(places int) (int64, bool) {
	units := a.units
	for p := a.places; p < places && units <= cvrp.MaxCapacity; p++ {
		units *= 10
	}
	return units, units <= cvrp.MaxCapacity && places <= maxPlaces
}

func (a amount) String() string {
	if a.places > maxPlaces {
		return formatNumber(a.value)
	}
	digits := fmt.Sprintf("%0*d", a.places+1, a.units)
	point := len(digits) - a.places
	return strings.TrimSuffix(digits[:point]+"."+digits[point:], ".")
}

// formatNumber writes the shortest decimal that reads back as x, with an
// exponent only where the limit on a number's length needs one.
func formatNumber(x float64) string {
	if text := strconv.FormatFloat(x, 'f', -1, 64); len(text) <= maxNumberLength {
		return text
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}
