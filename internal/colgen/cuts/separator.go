package cuts

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"deltatank/internal/stats"
)

// A Separator finds the violated cuts of one family.
//
// To add one, write it in a file of this package and list it in bcp.TreePolicy. It then has a
// phase of its own in the statistics, and obeys --cuts by its Kind. Make its cuts with NewCapacity
// or NewRank, from different clients in ascending order. LeftSides tells how far they are violated.
// A cut that is not valid ends the run as a failure, before any bound rests on it.
type Separator interface {
	// Name is that of its phase, such as "capacity cuts".
	Name() string
	// Kind is that of its cuts: CapacityCut or RankCut.
	Kind() Kind
	// Separate returns cuts that x violates, within the limits, and its work: about a nanosecond
	// for each step of its inner loops. So that runs can be repeated,
	// neither may depend on a clock or on the order of a map.
	Separate(x Point, limits Limits, random *rand.Rand) (found []Cut, work int64)
}

// A Point is a fractional solution, with what a separator needs of the instance. Vertex 0 is the depot.
type Point struct {
	// Support is by falling value. A route may repeat clients.
	Support []Column
	// Loads is by vertex.
	Loads    []int64
	Capacity int64
	Cost     func(u, v int32) float64
}

// Limits say what one round of separation looks for.
type Limits struct {
	// Threads is how many a separator may use. What it finds must not depend on that.
	Threads int
	// CapacityCuts is the most that a separator returns. Noise, in units of flow, makes them differ from round to round.
	CapacityCuts int
	Noise        float64

	// The rest keep rank-1 cuts cheap for pricing. RankCuts is the most that a
	// separator returns, and PerClient the most with one member in common.
	RankCuts, PerClient int
	// Partners is how many of the nearest clients that share a route with a client may share a cut with it.
	Partners int
	// MemorySize is the largest limited memory. It is 0 for enumerated routes, whose cuts forget nothing.
	MemorySize int
	// Violation is the least that makes a rank-1 cut worth a row.
	Violation float64
	// Leeway is the least violation for each unit of its cost to pricing.
	Leeway float64
}

// Separate calls a separator, and counts its time, work and cuts.
func Separate(s Separator, x Point, limits Limits, random *rand.Rand, meter *stats.Meter) []Cut {
	phase := stats.Phase(s.Name())
	defer meter.Start(phase)()
	found, work := s.Separate(x, limits, random)
	for _, cut := range found {
		if cut.Kind != s.Kind() || !valid(cut, x) {
			panic(fmt.Sprintf("the separator of %s has returned an invalid one: %+v", s.Name(), cut))
		}
	}
	meter.Add(work)
	meter.Found(phase, len(found))
	return found
}

// valid reports whether every solution satisfies a cut, and a certificate can hold it.
func valid(cut Cut, x Point) bool {
	const mostMembers, largestDivisor = 16, 8
	if !isSet(cut.Members, len(x.Loads)) {
		return false
	}
	if cut.Kind == CapacityCut {
		return !cut.AtMost && cut.Side == NewCapacity(cut.Members, x.Loads, x.Capacity).Side
	}
	if len(cut.Weights) != len(cut.Members) || len(cut.Members) > mostMembers || cut.Divisor > largestDivisor {
		return false
	}
	for k, v := range cut.Members {
		if cut.Weights[k] == 0 || cut.Weights[k] >= cut.Divisor || !slices.Contains(cut.Memory, v) {
			return false
		}
	}
	return cut.AtMost && cut.Side == NewRank(cut.Members, cut.Weights, cut.Divisor).Side && isSet(cut.Memory, len(x.Loads))
}

// isSet reports whether there are some clients, in strictly ascending order.
func isSet(clients []int32, size int) bool {
	last := int32(0)
	for _, v := range clients {
		if v <= last {
			return false
		}
		last = v
	}
	return last > 0 && int(last) < size
}

// A scored is a cut with its violation, or with that for each unit of its cost to pricing.
type scored struct {
	cut   Cut
	score float64
}

// bestRankCuts takes the best, each once, and only so many on each client.
func bestRankCuts(found []scored, size int, limits Limits) (best []Cut) {
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	uses, taken := make([]int, size), map[string]bool{}
	full := func(v int32) bool { return uses[v] >= limits.PerClient }
	for _, f := range found {
		if len(best) == limits.RankCuts || f.score <= limits.Leeway {
			break
		}
		if slices.ContainsFunc(f.cut.Members, full) || taken[f.cut.Key()] {
			continue
		}
		taken[f.cut.Key()] = true
		for _, v := range f.cut.Members {
			uses[v]++
		}
		best = append(best, f.cut)
	}
	return best
}
