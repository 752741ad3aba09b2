package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// gridSide is the side of the square on which clients lie.
const gridSide = 1000

// A source gives a family its random numbers and parameters. A bad parameter
// sets err and reads as a valid value, so that families need no error paths.
type source struct {
	*rand.Rand
	seed    uint64
	clients int
	values  map[string]string
	err     error
}

func (s *source) refuse(name, wanted string) {
	if s.err == nil {
		s.err = fmt.Errorf("%s %q is not %s", name, s.values[name], wanted)
	}
}

func (s *source) whole(name string, least, most int64) int64 {
	n, err := strconv.ParseInt(s.values[name], 10, 64)
	if err != nil || n < least || n > most {
		s.refuse(name, fmt.Sprintf("a whole number from %d to %d", least, most))
		return least
	}
	return n
}

func (s *source) decimal(name string, least, most float64) float64 {
	x, err := strconv.ParseFloat(s.values[name], 64)
	if err == nil && least <= x && x <= most {
		return x
	}
	s.refuse(name, fmt.Sprintf("a number from %.0f to %.0f", least, most))
	return least
}

func (s *source) choice(name string, allowed ...string) string {
	if !slices.Contains(allowed, s.values[name]) {
		s.refuse(name, "one of "+strings.Join(allowed, ", "))
		return allowed[0]
	}
	return s.values[name]
}

// between draws a whole number from least to most.
func (s *source) between(least, most int64) int64 { return least + s.Int64N(most-least+1) }

// point draws a point of the grid [0, side]².
func (s *source) point(side int64) cvrp.Point {
	return cvrp.Point{X: float64(s.between(0, side)), Y: float64(s.between(0, side))}
}

// demands draws one for each client, after the depot's 0.
func (s *source) demands(least, most int64) []int64 {
	demands := make([]int64, s.clients+1)
	for v := 1; v < len(demands); v++ {
		demands[v] = s.between(least, most)
	}
	return demands
}

// loads cuts the clients into groups of a size, the last perhaps smaller, and
// gives each group positive demands that fill a vehicle exactly. It needs size ≤ capacity.
func (s *source) loads(size int, capacity int64) [][]int64 {
	var groups [][]int64
	for left := s.clients; left > 0; left -= size {
		group := make([]int64, min(size, left))
		spare := capacity - int64(len(group))
		cuts := []int64{0, spare}
		for range len(group) - 1 {
			cuts = append(cuts, s.between(0, spare))
		}
		slices.Sort(cuts)
		for i := range group {
			group[i] = 1 + cuts[i+1] - cuts[i]
		}
		groups = append(groups, group)
	}
	return groups
}

// shuffled renumbers the clients of a spec with points, so that their order gives no solution away.
func (s *source) shuffled(spec cvrp.Spec) cvrp.Spec {
	points, demands := spec.Points[1:], spec.Demands[1:]
	s.Shuffle(len(points), func(i, j int) {
		points[i], points[j], demands[i], demands[j] = points[j], points[i], demands[j], demands[i]
	})
	return spec
}
