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
	neighbourhoods := make([][]int32, n)
	for v := range int32(n) {
		neighbourhoods[v] = append([]int32{v}, routes.partners(v, x.Cost, limits)...)
	}
	// Each search has its own scratch and random numbers, so the threads do not change what is found.
	searches, found := make([]*incidence, len(optimalMultipliers)), make([][]scored, len(optimalMultipliers))
	seed := random.Uint64()
	parallel.For(limits.Threads, len(searches), func(_, k int) {
		searches[k] = routes.fork()
		found[k] = searches[k].rankCuts(optimalMultipliers[k], neighbourhoods, limits, rand.New(rand.NewPCG(seed, uint64(k))))
	})
	work := routes.work
	for _, search := range searches {
		work += search.work
	}
	return bestRankCuts(slices.Concat(found...), n, limits), work
}

// rankCuts returns violated cuts with some multipliers, by local searches in each neighbourhood.
func (in *incidence) rankCuts(m multipliers, neighbourhoods [][]int32, limits Limits, random *rand.Rand) (found []scored) {
	side, seen := newLeftSide(in, m.divisor), map[string]bool{}
	for _, near := range neighbourhoods {
		for try := 0; try < rankTries && len(near) >= len(m.weights); try++ {
			in.work += 300
			cut, violation := side.localSearch(m, near, random)
			if violation <= limits.Violation || seen[cut.Key()] {
				continue
			}
			seen[cut.Key()] = true
			if limits.MemorySize > 0 {
				cut.Memory, violation = in.limitedMemory(cut, violation, limits.MemorySize)
			}
			if violation > limits.Violation {
				found = append(found, scored{cut, violation / pricingCost(cut)})
			}
		}
	}
	return found
}

// A leftSide is the left-hand side of a rank-1 cut whose members come and go. They are in the sums of its routes.
type leftSide struct {
	routes *incidence
	// floors holds s/divisor for each small s.
	floors [256]float64
}

func newLeftSide(routes *incidence, divisor uint8) *leftSide {
	l := &leftSide{routes: routes}
	for s := range l.floors {
		l.floors[s] = float64(s / int(divisor))
	}
	return l
}

// gain returns what a member of the given weight would add.
func (l *leftSide) gain(v int32, weight uint8) (gain float64) {
	support, sums := l.routes.support, l.routes.sums
	l.routes.work += int64(6 + len(l.routes.visits[v]))
	for _, at := range l.routes.visits[v] {
		before := sums[at.route]
		after := before + at.times*int32(weight)
		gain += support[at.route].X * (l.floors[uint8(after)] - l.floors[uint8(before)])
	}
	return gain
}

// localSearch returns a cut that no exchange of a member improves, and its violation. It keeps near[0].
func (l *leftSide) localSearch(m multipliers, near []int32, random *rand.Rand) (Cut, float64) {
	size := len(m.weights)
	members := append(make([]int32, 0, size), near[0])
	for len(members) < size {
		if v := near[random.IntN(len(near))]; !slices.Contains(members, v) {
			members = append(members, v)
		}
	}
	fixed := random.IntN(size)
	members[0], members[fixed] = members[fixed], members[0]
	value := 0.0
	for i, v := range members {
		value += l.gain(v, m.weights[i])
		l.routes.add(v, int32(m.weights[i]))
	}
	for i, unchanged := 0, 0; unchanged < size; i, unchanged = (i+1)%size, unchanged+1 {
		if i == fixed {
			continue
		}
		weight := m.weights[i]
		l.routes.add(members[i], -int32(weight))
		old := l.gain(members[i], weight)
		best := old
		for _, v := range near {
			if gain := l.gain(v, weight); gain > best+1e-6 && !slices.Contains(members, v) {
				best, members[i] = gain, v
				unchanged = 0
			}
		}
		value += best - old
		l.routes.add(members[i], int32(weight))
	}
	sorted, weights := slices.Sorted(slices.Values(members)), make([]uint8, size)
	for i, v := range members {
		l.routes.add(v, -int32(m.weights[i]))
		weights[slices.Index(sorted, v)] = m.weights[i]
	}
	cut := NewRank(sorted, weights, m.divisor)
	return cut, value - cut.Side
}
