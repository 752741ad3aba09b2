package cuts

import (
	"math/rand/v2"
	"slices"

	"deltatank/internal/parallel"
)

// multipliers are those of a rank-1 cut: each weight over the divisor.
type multipliers struct {
	weights []uint8
	divisor uint8
}

// optimalMultipliers are those on up to five clients that no others dominate (Pecin, Pessoa, Poggi, Uchoa and Santos).
var optimalMultipliers = []multipliers{
	{[]uint8{1, 1, 1}, 2},
	{[]uint8{2, 1, 1, 1}, 3},
	{[]uint8{1, 1, 1, 1, 1}, 3},
	{[]uint8{1, 1, 1, 1, 1}, 2},
	{[]uint8{2, 2, 1, 1, 1}, 4},
	{[]uint8{3, 1, 1, 1, 1}, 4},
	{[]uint8{2, 2, 2, 1, 1}, 3},
	{[]uint8{3, 2, 2, 1, 1}, 5},
	{[]uint8{3, 3, 2, 2, 1}, 4},
}

// rankTries is how often the local search starts from each client and each multipliers.
const rankTries = 2

// mostRankSteps ends a local search that cycles, as it could where a sum overflows its lane.
const mostRankSteps = 200

// mostRankMembers is the size of the largest of the optimalMultipliers.
const mostRankMembers = 5

// RankOne separates rank-1 cuts on three to five clients by local search. It starts from
// a client and some that share routes with it, and exchanges one member at a time.
type RankOne struct{}

// Name implements Separator.
func (RankOne) Name() string { return "rank-1 cuts" }

// Kind implements Separator.
func (RankOne) Kind() Kind { return RankCut }

// Separate implements Separator.
func (RankOne) Separate(x Point, limits Limits, random *rand.Rand) ([]Cut, int64) {
	n := len(x.Loads)
	routes := newIncidence(x, limits.Violation)
	// Each part has its own scratch and random numbers, so the threads do not change what is found.
	const parts = 8
	searches, found := make([]*incidence, parts), make([][]scored, parts)
	seed := random.Uint64()
	parallel.For(limits.Threads, parts, func(_, k int) {
		search := rankSearch{routes.fork(), limits, rand.New(rand.NewPCG(seed, uint64(k))), map[rankKey]bool{}}
		for v := int32(1 + k); int(v) < n; v += parts {
			near := append([]int32{v}, search.routes.partners(v, x.Cost, limits)...)
			found[k] = append(found[k], search.around(search.routes.neighbourhood(near))...)
		}
		searches[k] = search.routes
	})
	work := routes.work
	for _, search := range searches {
		work += search.work
	}
	return bestRankCuts(slices.Concat(found...), n, limits), work
}

// A rankSearch is one thread's part of a separation.
type rankSearch struct {
	routes *incidence
	limits Limits
	random *rand.Rand
	seen   map[rankKey]bool
}

// A rankKey is a rank-1 cut without a memory. Its members are ascending, and padded with zeros.
type rankKey struct {
	members [mostRankMembers]int32
	weights [mostRankMembers]uint8
	divisor uint8
}

// around returns violated cuts on the first client of a neighbourhood.
func (s *rankSearch) around(near *neighbourhood) (found []scored) {
	for _, m := range optimalMultipliers {
		for try := 0; try < rankTries && len(near.clients) >= len(m.weights); try++ {
			key := s.localSearch(m, near)
			size := len(m.weights)
			violation := s.routes.violation(key.members[:size], key.weights[:size], key.divisor)
			if violation <= s.limits.Violation || s.seen[key] {
				continue
			}
			s.seen[key] = true
			cut := NewRank(slices.Clone(key.members[:size]), slices.Clone(key.weights[:size]), key.divisor)
			if violation <= s.limits.Leeway*cut.PricingCost() {
				continue // a memory would only make it worse
			}
			if s.limits.MemorySize > 0 {
				cut.Memory, violation = s.routes.limitedMemory(cut, violation, s.limits.MemorySize)
			}
			if violation > s.limits.Violation {
				found = append(found, scored{cut, violation / cut.PricingCost()})
			}
		}
	}
	return found
}

// localSearch returns a cut that no exchange of a member improves. It keeps the first client of the neighbourhood.
func (s *rankSearch) localSearch(m multipliers, near *neighbourhood) rankKey {
	size := len(m.weights)
	members := make([]int, 1, mostRankMembers) // by position
	for len(members) < size {
		if position := s.random.IntN(len(near.clients)); !slices.Contains(members, position) {
			members = append(members, position)
		}
	}
	fixed := s.random.IntN(size)
	members[0], members[fixed] = members[fixed], members[0]
	for i, position := range members {
		near.add(position, m.weights[i])
	}
	for step, unchanged := 0, 0; unchanged < size && step < mostRankSteps; step, unchanged = step+1, unchanged+1 {
		i := step % size
		if i == fixed {
			continue
		}
		near.add(members[i], -m.weights[i])
		s.routes.work += near.rate(members, m.completing(i))
		best := near.gain(members[i])
		for position := range near.clients {
			if gain := near.gain(position); gain > best && !slices.Contains(members, position) {
				best, members[i] = gain, position
				unchanged = 0
			}
		}
		near.add(members[i], m.weights[i])
	}

	key := rankKey{divisor: m.divisor}
	for i, position := range members {
		near.add(position, -m.weights[i])
		rank := 0
		for _, other := range members {
			if near.clients[other] < near.clients[position] {
				rank++
			}
		}
		key.members[rank], key.weights[rank] = near.clients[position], m.weights[i]
	}
	return key
}

// completing has a bit for each sum that the weight of member i takes to the next multiple of the divisor.
func (m multipliers) completing(i int) (sums uint64) {
	const largestSum = 12
	last := (uint64(1)<<m.weights[i] - 1) << (m.divisor - m.weights[i])
	for multiple := uint8(0); multiple <= largestSum; multiple += m.divisor {
		sums |= last << multiple
	}
	return sums
}
