package cuts

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// triplesPerClient is how many violated triples around each client get a memory.
const triplesPerClient = 12

// SubsetRow separates subset-row cuts on three clients (Jepsen, Petersen, Spoorendonk and
// Pisinger). It tries each client with every two of its partners.
type SubsetRow struct{}

// Name implements Separator.
func (SubsetRow) Name() string { return "subset-row cuts" }

// Kind implements Separator.
func (SubsetRow) Kind() Kind { return RankCut }

// Separate implements Separator.
func (SubsetRow) Separate(x Point, limits Limits, _ *rand.Rand) ([]Cut, int64) {
	n := len(x.Loads)
	routes := newIncidence(x, limits.Violation)
	side := newLeftSide(routes, 2)
	var found []scored
	seen := map[string]bool{}
	for v := int32(1); int(v) < n; v++ {
		for _, t := range side.triples(v, routes.partners(v, x.Cost, limits), limits.Violation) {
			cut := NewRank(slices.Sorted(slices.Values(t.members[:])), []uint8{1, 1, 1}, 2)
			if seen[cut.Key()] {
				continue
			}
			seen[cut.Key()] = true
			cut.Memory, t.violation = routes.limitedMemory(cut, t.violation, limits.MemorySize)
			if t.violation > limits.Violation {
				found = append(found, scored{cut, t.violation / pricingCost(cut)})
			}
		}
	}
	return bestRankCuts(found, n, limits), routes.work
}

type triple struct {
	members          [3]int32
	violation, score float64
}

// triples returns the best of a and two of its partners: much violated, and close together.
func (l *leftSide) triples(a int32, partners []int32, least float64) (found []triple) {
	alone := l.gain(a, 1)
	l.routes.add(a, 1)
	for k, b := range partners {
		pair := alone + l.gain(b, 1)
		l.routes.add(b, 1)
		for j, c := range partners[:k] {
			if violation := pair + l.gain(c, 1) - 1; violation > least {
				found = append(found, triple{[3]int32{a, b, c}, violation, violation / (baseCost + 3 + float64(j+k))})
			}
		}
		l.routes.add(b, -1)
	}
	l.routes.add(a, -1)
	slices.SortStableFunc(found, func(x, y triple) int { return cmp.Compare(y.score, x.score) })
	return found[:min(len(found), triplesPerClient)]
}
