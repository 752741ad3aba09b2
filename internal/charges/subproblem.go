package charges

import "math"

// A subproblem finds the cheapest visit to a client, in integers. The loads beyond its two edges
// add up to what the client leaves of a vehicle. Charges are linear between levels, so the cheapest
// visit has one edge on a level k, and the other off the levels, at leftovers[k].
type subproblem struct {
	proof     *proof
	leftovers []position
	// on and off have, by k, the least charge in that role of any edge so far.
	on, off []int64
	// least is the charge of the cheapest visit so far.
	least int64
	// terms are what band cuts take off each charge of this client, and net is a row of charges without them.
	terms, net []int64
	scratch    []int64
}

func newSubproblem(p *proof) *subproblem {
	width := len(p.levels.loads)
	return &subproblem{proof: p, on: make([]int64, width), off: make([]int64, width), scratch: make([]int64, width), net: make([]int64, width)}
}

// solve starts on the client v, and returns the least charge of a visit by its edges and the depot.
func (s *subproblem) solve(v int32) int64 {
	p, g := s.proof, &s.proof.graph
	s.leftovers = p.levels.appendLeftovers(s.leftovers[:0], p.levels.demands[v])
	depot := p.floor(g.in.Cost(0, g.nodes[v])) - p.cutSum[v]
	s.terms = p.visitTerms.row(v)
	const none = 16 * largest // dearer than any charge
	s.least = 2 * none
	for k := range s.scratch {
		s.on[k], s.off[k], s.scratch[k] = none, none, depot
	}
	s.allow(s.scratch)
	s.allow(s.scratch)
	for _, half := range g.incident(v) {
		charges := p.charges.row(half >> 1)
		if half&1 == 1 {
			for k, charge := range charges {
				s.scratch[len(charges)-1-k] = p.costs[half>>1] + p.edgeTerms.row(half >> 1)[k] - charge
			}
			charges = s.scratch
		}
		s.allow(charges)
	}
	return s.least
}

// allow adds an edge, which a visit may take with any edge before it.
func (s *subproblem) allow(charges []int64) {
	for k, charge := range charges {
		s.net[k] = charge - s.terms[k]
	}
	for k, at := range s.leftovers {
		on, off := s.net[k], at.floor(s.net)
		s.least = min(s.least, on+s.off[k], off+s.on[k])
		s.on[k] = min(s.on[k], on)
		s.off[k] = min(s.off[k], off)
	}
}

// allowDefaults adds the pairs with no edge, of which a visit may take two. It returns the least
// charge of any visit.
func (s *subproblem) allowDefaults(defaults []int64) int64 {
	s.allow(defaults)
	s.allow(defaults)
	return s.least
}

// floor returns the charge at this load, rounded down.
func (at position) floor(charges []int64) int64 {
	if at.part == 0 {
		return charges[at.level]
	}
	rise := (charges[at.level+1] - charges[at.level]) * at.part
	// Division rounds towards 0, so a negative rise loses of−1 first.
	return charges[at.level] + (rise-(at.of-1)&(rise>>63))/at.of
}

// fitDefaults sets the client's defaults about as low as they can be with no visit charged less
// than least. It is a heuristic, and no bound rests on it.
func (s *subproblem) fitDefaults(defaults []int64, least int64) {
	// First for the visits with a default on a level, and an edge off the levels.
	last := len(s.leftovers) - 1
	for k := range defaults {
		defaults[k] = -largest
		if k <= last {
			defaults[k] = least - s.off[k]
		}
	}
	if at := s.leftovers[0]; at.part > 0 {
		// The level above the last counts only in between. It goes on in a line, unless less will do.
		rise, loads := 0.0, s.proof.levels.loads
		if last > 0 {
			rise = float64(defaults[last]-defaults[last-1]) * float64(at.of) / float64(loads[last]-loads[last-1])
		}
		needed := float64(least-s.on[0]-defaults[last]) * float64(at.of) / float64(at.part)
		defaults[last+1] = defaults[last] + clamp(min(rise, needed))
	}
	for k := range defaults {
		defaults[k] = min(max(defaults[k], -largest), largest)
	}
	// A visit by two defaults gets half of what it lacks from the one on a level.
	lacks := s.scratch[:last+1]
	for k, at := range s.leftovers {
		lacks[k] = max(0, least-defaults[k]-at.floor(defaults))
	}
	for k, lack := range lacks {
		defaults[k] = min(defaults[k]+lack/2, largest)
	}
	// What a visit still lacks comes from the default off the levels. The two levels beside it rise
	// by their weights, which moves them least.
	for k, at := range s.leftovers {
		if lack := least - min(s.on[k], defaults[k]) - at.floor(defaults); lack > 0 {
			up := float64(at.part) / float64(at.of)
			rise := float64(lack) / (up*up + (1-up)*(1-up))
			defaults[at.level] = min(defaults[at.level]+clamp(math.Ceil(rise*(1-up))), largest)
			defaults[at.above()] = min(defaults[at.above()]+clamp(math.Ceil(rise*up)), largest)
		}
	}
	// So far they were net of the band cuts.
	for k := range defaults {
		if defaults[k] > -largest {
			defaults[k] = min(max(defaults[k]+s.terms[k], -largest), largest)
		}
	}
}
