package cuts

import (
	"math/rand/v2"
	"slices"
)

// A link is an edge of the support graph, seen from one end.
type link struct {
	to   int32
	flow float64
}

// A clientSet is a set in the support graph. As clients come and go, it keeps its load and the flow that enters it.
type clientSet struct {
	links    [][]link
	visits   []float64 // by vertex, the flow through it
	loads    []int64
	capacity int64
	keys     []uint64 // random by vertex; their xor names a set

	inside  []bool
	toSet   []float64 // by vertex, its flow with the set
	seen    []bool
	touched []int32 // the set and all its neighbours so far
	border  []int32 // the same, less the members that closest has passed
	load    int64
	entries float64
	key     uint64
}

func newClientSet(x Point, random *rand.Rand) *clientSet {
	n := len(x.Loads)
	s := &clientSet{
		links: make([][]link, n), visits: make([]float64, n), loads: x.Loads, capacity: x.Capacity,
		keys: make([]uint64, n), inside: make([]bool, n), toSet: make([]float64, n), seen: make([]bool, n),
	}
	for _, c := range x.Support {
		for k, v := range c.Route {
			s.visits[v] += c.X
			if k > 0 {
				s.addFlow(v, c.Route[k-1], c.X)
				s.addFlow(c.Route[k-1], v, c.X)
			}
		}
	}
	for v := range s.keys {
		s.keys[v] = random.Uint64()
	}
	return s
}

func (s *clientSet) addFlow(u, v int32, flow float64) {
	if at := slices.IndexFunc(s.links[u], func(l link) bool { return l.to == v }); at >= 0 {
		s.links[u][at].flow += flow
	} else {
		s.links[u] = append(s.links[u], link{v, flow})
	}
}

func (s *clientSet) violation() float64 { return vehicles(s.load, s.capacity) - s.entries }

// change returns what flipping v adds to the entries and the load.
func (s *clientSet) change(v int32) (entries float64, load int64) {
	if s.inside[v] {
		return s.toSet[v] - s.visits[v], -s.loads[v]
	}
	return s.visits[v] - s.toSet[v], s.loads[v]
}

// flip moves v into the set, or out of it.
func (s *clientSet) flip(v int32) {
	entries, load := s.change(v)
	s.entries += entries
	s.load += load
	s.key ^= s.keys[v]
	s.inside[v] = !s.inside[v]
	sign := -1.0
	if s.inside[v] {
		sign = 1
	}
	s.touch(v)
	for _, l := range s.links[v] {
		s.toSet[l.to] += sign * l.flow
		s.touch(l.to)
	}
}

func (s *clientSet) touch(v int32) {
	if !s.seen[v] {
		s.seen[v] = true
		s.touched = append(s.touched, v)
		s.border = append(s.border, v)
	}
}

// reset makes the set the given one.
func (s *clientSet) reset(members []int32) {
	for _, v := range s.touched {
		s.inside[v], s.toSet[v], s.seen[v] = false, 0, false
	}
	s.touched, s.border = s.touched[:0], s.border[:0]
	s.load, s.entries, s.key = 0, 0, 0
	for _, v := range members {
		s.flip(v)
	}
}

func (s *clientSet) members() []int32 {
	members := slices.DeleteFunc(slices.Clone(s.touched), func(v int32) bool { return !s.inside[v] })
	slices.Sort(members)
	return members
}
