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
	var found []scored
	seen := map[string]bool{}
	for v := int32(1); int(v) < n; v++ {
		for _, t := range routes.triples(v, routes.partners(v, x.Cost, limits), limits.Violation) {
			cut := NewRank(slices.Sorted(slices.Values(t.members[:])), []uint8{1, 1, 1}, 2)
			if seen[cut.Key()] {
				continue
			}
			seen[cut.Key()] = true
			cut.Memory, t.violation = routes.limitedMemory(cut, t.violation, limits.MemorySize)
			if t.violation > limits.Violation {
				found = append(found, scored{cut, t.violation / cut.PricingCost()})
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
func (in *incidence) triples(a int32, partners []int32, least float64) (found []triple) {
	alone := in.subsetRowGain(a)
	in.add(a, 1)
	for k, b := range partners {
		pair := alone + in.subsetRowGain(b)
		in.add(b, 1)
		for j, c := range partners[:k] {
			if violation := pair + in.subsetRowGain(c) - 1; violation > least {
				found = append(found, triple{[3]int32{a, b, c}, violation, violation / (baseCost + 3 + float64(j+k))})
			}
		}
		in.add(b, -1)
	}
	in.add(a, -1)
	slices.SortStableFunc(found, func(x, y triple) int { return cmp.Compare(y.score, x.score) })
	return found[:min(len(found), triplesPerClient)]
}

// subsetRowGain returns what a further member would add to the left-hand side of the cut whose members are in the sums.
func (in *incidence) subsetRowGain(v int32) (gain float64) {
	in.work += int64(6 + len(in.visits[v]))
	for _, at := range in.visits[v] {
		before := in.sums[at.route]
		after := before + at.times
		gain += in.support[at.route].X * float64(after>>1-before>>1)
	}
	return gain
}
