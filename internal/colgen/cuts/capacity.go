package cuts

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

const (
	// leastViolation is the smallest violation that is worth a row.
	leastViolation = 0.02
	// usualSize is how far most sets grow. The first longRuns of them grow to hold everyone.
	usualSize = 120
	longRuns  = 12
	// tabuMoves is the length of the search around a promising set, and tabuTenure how long a move stands.
	tabuMoves  = 24
	tabuTenure = 5
	// promising is the violation from which a set gets that search.
	promising = -0.25
	// mostSeeds caps the sets grown in one call.
	mostSeeds = 2000
	// seedWork is about what each takes.
	seedWork = 20_000
)

// RoundedCapacity separates rounded capacity cuts. It grows a set from each client along the
// heaviest flow, and runs a tabu search around the best, which adds and drops single clients.
type RoundedCapacity struct{}

// Name implements Separator.
func (RoundedCapacity) Name() string { return "capacity cuts" }

// Kind implements Separator.
func (RoundedCapacity) Kind() Kind { return CapacityCut }

// Separate implements Separator.
func (RoundedCapacity) Separate(x Point, limits Limits, random *rand.Rand) ([]Cut, int64) {
	n := len(x.Loads)
	set := newClientSet(x, random)
	bias := make([]float64, n)
	var found []scored
	searched, kept := map[uint64]bool{}, map[uint64]bool{}
	for run, seed := range random.Perm(n - 1)[:min(n-1, mostSeeds)] {
		size := usualSize
		if run < longRuns || limits.Noise > 0 && run%2 == 0 {
			size = n
		}
		for v := 0; limits.Noise > 0 && v < n; v++ {
			bias[v] = limits.Noise * random.Float64()
		}
		for _, members := range set.grow(int32(seed+1), size, bias) {
			set.reset(members)
			if searched[set.key] {
				continue
			}
			searched[set.key] = true
			set.tabuSearch()
			if set.violation() > leastViolation && !kept[set.key] {
				kept[set.key] = true
				found = append(found, scored{NewCapacity(set.members(), x.Loads, x.Capacity), set.violation()})
			}
		}
	}
	return varied(found, n, limits.CapacityCuts), int64(min(n, mostSeeds)) * seedWork
}

// varied takes the best cuts, and leaves those that nearly repeat one taken.
func varied(found []scored, n, limit int) []Cut {
	const overlap = 0.85
	slices.SortStableFunc(found, func(a, b scored) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(len(a.cut.Members), len(b.cut.Members)))
	})
	var taken []Cut
	holding := make([][]int, n) // by vertex, the cuts taken
	for _, f := range found {
		shared := make([]float64, len(taken))
		for _, v := range f.cut.Members {
			for _, k := range holding[v] {
				shared[k]++
			}
		}
		repeats := false
		for k, cut := range taken {
			repeats = repeats || shared[k] > overlap*float64(max(len(cut.Members), len(f.cut.Members)))
		}
		if !repeats && len(taken) < limit {
			for _, v := range f.cut.Members {
				holding[v] = append(holding[v], len(taken))
			}
			taken = append(taken, f.cut)
		}
	}
	return taken
}

// grow adds clients by their flow with the set, plus their bias. It returns the sets on the
// way that are worth a closer look: the first that is violated, and the best.
func (s *clientSet) grow(seed int32, size int, bias []float64) [][]int32 {
	s.reset(nil)
	var order, first, best []int32
	bestViolation := promising
	unreached := int32(1)
	for next := seed; next != 0 && len(order) < size; {
		s.flip(next)
		order = append(order, next)
		violation := s.violation()
		violated := violation > leastViolation
		// A lone client is never violated, so it would only hide the sets that nearly are.
		if violation > bestViolation+1e-3 && (violated || s.load > s.capacity) {
			best, bestViolation = order, violation
			if first == nil && violated {
				first = order
			}
		}
		next = s.closest(bias)
		// A long run goes on into another component of the support.
		for ; next == 0 && size > usualSize && int(unreached) < len(s.inside); unreached++ {
			if !s.inside[unreached] {
				next = unreached
			}
		}
	}
	return slices.DeleteFunc([][]int32{first, best}, func(members []int32) bool { return members == nil })
}

// closest returns the neighbour of the set with the most flow to it, plus its bias, or 0 if there is none.
func (s *clientSet) closest(bias []float64) (closest int32) {
	s.border = slices.DeleteFunc(s.border, func(v int32) bool { return s.inside[v] })
	for _, v := range s.border {
		if closest == 0 || s.toSet[v]+bias[v] > s.toSet[closest]+bias[closest] {
			closest = v
		}
	}
	return closest
}

// tabuSearch looks for fewer entries into a set that needs as many vehicles.
func (s *clientSet) tabuSearch() {
	need := (int64(vehicles(s.load, s.capacity))-1)*s.capacity + 1
	var moves []int32
	best, kept := s.violation(), 0
	for range tabuMoves {
		tabu := moves[max(0, len(moves)-tabuTenure+1):]
		pick, pickCost := int32(0), 0.0
		for _, v := range s.touched {
			entries, load := s.change(v)
			// Spare load is worth something: it lets later moves drop clients.
			cost := entries - 0.5*float64(load)/float64(s.capacity)
			better := pick == 0 || cost < pickCost
			if better && s.load+load >= need && !slices.Contains(tabu, v) {
				pick, pickCost = v, cost
			}
		}
		if pick == 0 {
			break
		}
		s.flip(pick)
		moves = append(moves, pick)
		if s.violation() > best+1e-3 {
			best, kept = s.violation(), len(moves)
		}
	}
	for _, v := range moves[kept:] {
		s.flip(v)
	}
}
