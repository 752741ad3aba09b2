package charges

// The candidates for band cuts are the small supernodes of the shrinking. For each of their roots,
// the most violated band is a best run of successive levels, which Kadane's scan finds.

import (
	"cmp"
	"slices"
)

// A candidate has up to bandMembers clients, and up to bandBorder of flow across its border.
const bandMembers, bandBorder = 30, 6

// A violatedBand is a band cut, and by how much its edges exceed its visits.
type violatedBand struct {
	*band
	violation cfloat
}

// renewBands returns the band cuts with a positive dual, and then the most violated new ones, one for each client.
func (d *dual) renewBands(nodes []supernode) []*band {
	var found []violatedBand
	scan := newBandScan(d)
	for s := len(d.clients); s < len(nodes); s++ {
		if size := nodes[s].size; size < 3 || size > bandMembers || nodes[s].flow > bandBorder {
			continue
		}
		if best := scan.mostViolated(appendMembers(nil, nodes, int32(s))); best.band != nil {
			found = append(found, best)
		}
	}
	slices.SortStableFunc(found, func(a, b violatedBand) int { return cmp.Compare(b.violation, a.violation) })

	bands := slices.DeleteFunc(d.bands, func(b *band) bool { return b.dual == 0 })
	byRoot := map[int32][]*band{}
	for _, b := range bands {
		byRoot[b.members[0]] = append(byRoot[b.members[0]], b)
	}
	joined := newQuota(len(d.clients), 1)
	for _, f := range found {
		if joined.allows(f.members) && !slices.ContainsFunc(byRoot[f.members[0]], f.equal) {
			joined.add(f.members)
			bands = append(bands, f.band)
		}
	}
	return bands
}

// A bandScan has the flows of one candidate by level.
type bandScan struct {
	dual *dual
	// edges has those of the inner edges, and usage those of all edges at the members.
	edges, usage []cfloat
	inner        []int32
}

func newBandScan(d *dual) *bandScan {
	return &bandScan{dual: d, edges: make([]cfloat, len(d.levels.loads)), usage: make([]cfloat, len(d.levels.loads))}
}

// mostViolated returns the best cut on some clients, or none if that is not violated by leastViolation.
func (s *bandScan) mostViolated(members []int32) violatedBand {
	d := s.dual
	clear(s.edges)
	clear(s.usage)
	s.inner = d.graph.appendInner(s.inner[:0], members)
	for _, e := range s.inner {
		first, second := d.marginals.row(2*e), d.marginals.row(2*e+1)
		for k := range s.edges {
			s.edges[k] += (first[k] + second[k]) / 2
		}
	}
	for _, v := range members {
		for k, flow := range d.usage.row(v)[:len(s.usage)] {
			s.usage[k] += flow
		}
	}
	best, root := violatedBand{violation: leastViolation}, 0
	for i, v := range members {
		if low, high, violation := s.bestRun(d.usage.row(v)); violation > best.violation {
			best, root = violatedBand{&band{members: members, low: low, high: high}, violation}, i
		}
	}
	members[0], members[root] = members[root], members[0]
	slices.Sort(members[1:])
	return best
}

// bestRun returns the most violated band for a root with the given usage. It goes up the lower half of the
// levels, each with its mirror. A band that reaches the middle goes on to the mirror of its start.
func (s *bandScan) bestRun(root []cfloat) (low, high int, violation cfloat) {
	top := len(s.edges) - 1
	// passing is the flow of the visits that pass from below the level at hand to above it: a band that starts or ends
	// there counts them without their edges. run is the violation of the band from start, but for its upper end.
	var passing, run cfloat
	start := 0
	for k := 0; 2*k <= top; k++ {
		if -passing > run {
			run, start = -passing, k
		}
		near, far := (s.usage[k]-root[k])/2, (s.usage[top-k]-root[top-k])/2
		run += s.edges[k] - near
		if 2*k < top {
			run += s.edges[top-k] - far
		}
		passing += near - far
		end := k
		if 2*(k+1) > top {
			passing, end = 0, top-start
		}
		if run-passing > violation {
			low, high, violation = start, end, run-passing
		}
	}
	return low, high, violation
}
