// Package numpy reads and writes the files in which Python keeps arrays of numbers: .npy, .npz,
// and pickles of plain lists.
//
// The files may come from anyone. So every size that one claims is held against a limit before
// memory is taken for it, and a pickle is only ever data. The library npyio is not used, since it
// panics on a damaged header and can take a truncated array for a whole one.
package numpy

import (
	"fmt"
	"strings"
)

// MaxNumbers is the most that the arrays of one file may hold together: 256 MiB of float64.
const MaxNumbers = 1 << 25

var errTooMany = fmt.Errorf("it claims more than the limit of %d numbers", MaxNumbers)

// A Type is how the numbers of an array were stored.
type Type int

// The types. Whole includes booleans.
const (
	Float64 Type = iota
	Float32
	Whole
)

// An Array has its numbers in row-major order.
type Array struct {
	Shape   []int
	Type    Type
	Numbers []float64
}

// Row returns the numbers whose first index is i.
func (a *Array) Row(i int) []float64 {
	size := len(a.Numbers) / a.Shape[0]
	return a.Numbers[i*size:][:size]
}

// FormatShape writes the shape as Python does.
func (a *Array) FormatShape() string {
	sizes := strings.Join(strings.Fields(strings.Trim(fmt.Sprint(a.Shape), "[]")), ", ")
	if len(a.Shape) == 1 {
		sizes += ","
	}
	return "(" + sizes + ")"
}

// count returns how many numbers a shape has, or an error if they are more than most.
func count(shape []int, most int) (int, error) {
	total := 1
	for _, size := range shape {
		if size > most || total*size > most {
			return 0, errTooMany
		}
		total *= size
	}
	return total, nil
}
