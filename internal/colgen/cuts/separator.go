package cuts

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"deltatank/internal/stats"
)

// A Separator finds the violated cuts of one family.
//
// To add one, write it in a file of this package and list it in bcp.TreePolicy. It then has a
// phase of its own in the statistics, and obeys --cuts by its Kind. Make its cuts with
// NewCapacity or NewRank, which compute a valid right-hand side.
type Separator interface {
	// Name is that of its phase, such as "capacity cuts".
	Name() string
	// Kind is that of its cuts: CapacityCut or RankCut.
	Kind() Kind
	// Separate returns cuts that x violates, and its work, about nanoseconds. So that
	// runs can be repeated, neither may depend on a clock or on the order of a map.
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
	// CapacityCuts is the most that a separator returns. Noise, in units of flow, makes them differ from round to round.
	CapacityCuts int
	Noise        float64

	// The rest keep rank-1 cuts cheap for pricing. RankCuts is the most that a
	// separator returns, and PerClient the most with one member in common.
	RankCuts, PerClient int
	// Partners is how many of the nearest clients that share a route with a client may share a cut with it.
	Partners int
	// Memory is the largest limited memory. It is 0 for enumerated routes, whose cuts forget nothing.
	Memory int
	// Violation is the least that is worth a row.
	Violation float64
}

// Separate calls a separator, and counts its time, work and cuts.
func Separate(s Separator, x Point, limits Limits, random *rand.Rand, meter *stats.Meter) []Cut {
	phase := stats.Phase(s.Name())
	defer meter.Start(phase)()
	found, work := s.Separate(x, limits, random)
	meter.Add(work)
	meter.Found(phase, len(found))
	return found
}

// A scored is a cut with its violation, or with that for each unit of its cost to pricing.
type scored struct {
	cut   Cut
	score float64
}

// bestRankCuts takes the best, but only so many on each client.
func bestRankCuts(found []scored, size int, limits Limits) (best []Cut) {
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	uses := make([]int, size)
	full := func(v int32) bool { return uses[v] >= limits.PerClient }
	for _, f := range found {
		if len(best) < limits.RankCuts && !slices.ContainsFunc(f.cut.Members, full) {
			for _, v := range f.cut.Members {
				uses[v]++
			}
			best = append(best, f.cut)
		}
	}
	return best
}
