package secondverifier

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"deltatank/cvrp"
)

// families says which cuts a proof has.
type families struct{ sets, blossoms, bands bool }

var (
	onlySets     = families{sets: true}
	onlyBlossoms = families{blossoms: true}
	onlyBands    = families{bands: true}
	allFamilies  = families{sets: true, blossoms: true, bands: true}
)

// chargesSpec returns an instance and the cuts to try on it. Most instances have no limits, which
// charges ignore, so that the bound can meet the optimum.
func chargesSpec(rng *rand.Rand, seed int) (cvrp.Spec, families) {
	cuts := pick(rng, []families{onlySets, onlyBlossoms, onlyBands, allFamilies})
	switch seed % 5 {
	case 0:
		spec, _ := randomSpec(rng, limitsOf(rng.IntN(combinations)))
		return spec, cuts
	case 1:
		return prismSpec(rng), pick(rng, []families{onlyBlossoms, cuts})
	case 2:
		return islandSpec(rng), pick(rng, []families{onlyBands, onlyBands, cuts})
	}
	return cornerSpec(rng), cuts
}

// cornerSpec returns an instance of up to 7 clients, whose costs are mostly not metric.
func cornerSpec(rng *rand.Rand) cvrp.Spec {
	var spec cvrp.Spec
	spec.Capacity, spec.Demands = cornerDemands(rng, pick(rng, []int{1, 2, 3, 4, 5, 5, 6, 6, 7}))
	if rng.IntN(3) == 0 {
		addPoints(rng, &spec)
	} else {
		asymmetric := rng.IntN(4) == 0 && len(spec.Demands) > 3
		addMatrix(rng, &spec, plant(rng, spec), asymmetric, pick(rng, []float64{1, 1, 0.1}))
	}
	return spec
}

// cornerDemands favours demands of 0, vehicles that are exactly full, and room for all clients.
func cornerDemands(rng *rand.Rand, n int) (capacity int64, demands []int64) {
	capacity = pick(rng, []int64{1, 2, 3, 4, 6, 7, 12, 100, 1e12})
	choices := pick(rng, [][]int64{
		{0},
		{1},
		{0, 1},
		{0, capacity / 2, capacity},
		{capacity / 3, capacity - capacity/3},
		{capacity / 4, capacity / 3, capacity / 2},
		{0, capacity / 3, capacity/3 + 1},
		{rng.Int64N(capacity), rng.Int64N(capacity), rng.Int64N(capacity)},
	})
	demands = []int64{0}
	for range n {
		demands = append(demands, pick(rng, choices))
	}
	return capacity, demands
}

// prismSpec returns an instance that needs a blossom. The clients 1 to 3 form a cheap triangle, and
// have still cheaper edges to the clients 4 to 6, which are near the depot and each other.
func prismSpec(rng *rand.Rand) cvrp.Spec {
	spec := cvrp.Spec{Norm: cvrp.Explicit, Capacity: 4 + rng.Int64N(8)}
	for u := range 7 {
		spec.Demands = append(spec.Demands, min(int64(u), rng.Int64N(3)))
		for v := range u {
			cost := 80
			switch {
			case v > 0 && u == v+3:
				cost = 0
			case isInTriangle(u) == isInTriangle(v):
				cost = 30
			}
			spec.Matrix = append(spec.Matrix, float64(cost+rng.IntN(10)))
		}
	}
	return spec
}

func isInTriangle(v int) bool { return 1 <= v && v <= 3 }

// islandSpec returns an instance that needs bands or sets. Its clients are light, and lie on two
// islands far from the depot, where a subtour would be cheap.
func islandSpec(rng *rand.Rand) cvrp.Spec {
	spec := cvrp.Spec{
		Capacity: 4 + rng.Int64N(9),
		Demands:  []int64{0},
		Points:   []cvrp.Point{{}},
		Rounding: cvrp.Unrounded,
	}
	for range 3 + rng.IntN(4) {
		island := pick(rng, []int{0, 0, 80})
		point := cvrp.Point{X: float64(60 + rng.IntN(10)), Y: float64(island + rng.IntN(10))}
		spec.Points = append(spec.Points, point)
		spec.Demands = append(spec.Demands, rng.Int64N(4))
	}
	return spec
}

// randomLevels returns up to 7 levels.
func randomLevels(rng *rand.Rand, capacity int64) []int64 {
	exact := min(capacity, maxFullLoad)
	full := pick(rng, []int64{1, 2, 3, 5, 12, 1000, exact, exact, maxFullLoad - 1, maxFullLoad})
	levels := []int64{0, full}
	for range rng.IntN(3) {
		level := rng.Int64N(full)
		levels = append(levels, level, full-level)
	}
	if full%2 == 0 && rng.IntN(2) == 0 {
		levels = append(levels, full/2)
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// blankCharges returns a valid proof that lists nothing and charges nothing.
func blankCharges(clients int, levels []int64) *charges {
	c := &charges{Levels: levels}
	for range clients {
		c.Others = append(c.Others, make([]int64, len(levels)))
	}
	return c
}

// listAllPairs lists each pair in a random direction, and puts the others out of use.
func (s chargeSheet) listAllPairs(rng *rand.Rand) {
	order := rng.Perm(s.clients())
	for i, u := range order {
		for _, v := range order[:i] {
			e := listedEdge{From: u + 1, To: v + 1, Charges: make([]int64, len(s.Levels))}
			if rng.IntN(2) == 0 {
				e.From, e.To = e.To, e.From
			}
			s.Edges = append(s.Edges, e)
		}
	}
	s.raiseOthers()
}

// unlist hands about one in so many edges over to the others, and keeps the proof valid.
func (s chargeSheet) unlist(rng *rand.Rand, oneIn int) {
	var kept []listedEdge
	for _, e := range s.Edges {
		cost := s.edgeCost(e.From, e.To)
		inRange := cost-slices.Max(e.Charges) >= -chargeCeiling
		if !inRange || rng.IntN(oneIn) > 0 {
			kept = append(kept, e)
			continue
		}
		from, to := s.Others[e.From-1], s.Others[e.To-1]
		for k := range s.Levels {
			from[k] = min(from[k], e.Charges[k])
			to[k] = min(to[k], cost-e.Charges[s.top()-k])
		}
	}
	s.Edges = kept
	s.raiseOthers()
}

// raiseOthers makes each h as large as the rules allow.
func (s chargeSheet) raiseOthers() {
	for _, u := range s.allClients() {
		for k := range s.Levels {
			most := int64(chargeCeiling)
			for _, v := range s.unlistedAt(u) {
				most = min(most, s.edgeCost(u, v)-s.Others[v-1][s.top()-k])
			}
			s.Others[u-1][k] = most
		}
	}
}

// addCuts draws cuts that are likely to be violated. Their duals are 0.
func (s chargeSheet) addCuts(rng *rand.Rand, f families) {
	for range 8 {
		if f.sets {
			s.Sets = append(s.Sets, capacityCut{Members: s.cluster(rng, 1+rng.IntN(s.clients()))})
		}
		if f.blossoms && s.clients() > 1 {
			s.Blossoms = append(s.Blossoms, s.randomBlossom(rng))
		}
		if f.bands && s.clients() > 1 {
			s.Bands = append(s.Bands, s.randomBand(rng))
		}
	}
}

// dropIdleCuts removes the cuts whose dual is 0, so that forgeries change those that matter.
func (c *charges) dropIdleCuts() {
	c.Sets = slices.DeleteFunc(c.Sets, func(set capacityCut) bool { return set.Reward == 0 })
	c.Blossoms = slices.DeleteFunc(c.Blossoms, func(b blossom) bool { return b.Reward == 0 })
	c.Bands = slices.DeleteFunc(c.Bands, func(b band) bool { return b.Penalty == 0 })
}

// cluster returns a random client and those nearest to it, or now and then any clients.
func (s chargeSheet) cluster(rng *rand.Rand, size int) []int {
	clients := s.allClients()
	shuffle(rng, clients)
	if rng.IntN(3) > 0 {
		costs := s.directed[clients[0]]
		slices.SortStableFunc(clients, func(u, v int) int { return cmp.Compare(costs[u], costs[v]) })
	}
	shuffle(rng, clients[:size])
	return clients[:size]
}

func shuffle[T any](rng *rand.Rand, list []T) {
	rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

// randomBlossom takes the cheapest edges of the border as teeth. They may share their ends.
func (s chargeSheet) randomBlossom(rng *rand.Rand) blossom {
	members := s.cluster(rng, 1+rng.IntN(s.clients()-1))
	if s.clients() > 3 && rng.IntN(4) == 0 {
		members = []int{1, 2, 3} // The triangle of prismSpec.
	}
	var border []tooth
	for _, inner := range members {
		for _, outer := range s.allClients() {
			if !slices.Contains(members, outer) {
				border = append(border, tooth{inner, outer})
			}
		}
	}
	slices.SortStableFunc(border, func(a, b tooth) int {
		return cmp.Compare(s.edgeCost(a.Inner, a.Outer), s.edgeCost(b.Inner, b.Outer))
	})
	teeth := pick(rng, []int{1, 3, 3, 3, 5})
	if teeth > len(border) {
		teeth = 1
	}
	return blossom{Members: members, Teeth: border[:teeth]}
}

func (s chargeSheet) randomBand(rng *rand.Rand) band {
	a, b := rng.IntN(len(s.Levels)), rng.IntN(len(s.Levels))
	members := s.cluster(rng, 2+rng.IntN(s.clients()-1))
	return band{Members: members, Low: min(a, b), High: max(a, b)}
}
