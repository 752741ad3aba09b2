package pricing

import "slices"

// Duals define the reduced cost of a route: its cost, less a price for each visit
// and a reward each time it enters a set or uses an edge, plus the penalties of rank cuts.
type Duals struct {
	// Clients has an entry for each vertex.
	Clients []float64
	// The Members of an edge are its two ends.
	Sets, Edges []Set
	Ranks       []Rank
}

// A Set is a capacity cut or a split, with its dual. That of a split can be negative.
type Set struct {
	Members []int32
	Dual    float64
	Branch  bool
}

// A Rank is a limited-memory rank-1 cut with its dual. A route pays the penalty each
// time that the weights of its visits reach the divisor, and starts adding anew
// whenever it leaves the memory.
type Rank struct {
	Members []int32
	Weights []uint8
	Divisor uint8
	// Memory includes the members.
	Memory []int32
	Dual   float64
	// Bit is the first at which labels keep the sum, as CutBits gives it.
	Bit int
}

// load turns duals into what the search reads: a prize for each vertex, the
// reduced cost of each edge, and the bits that each edge keeps.
func (s *search) load(d *Duals) {
	n := s.net.Size
	for v := range s.vertices {
		at := &s.vertices[v]
		if at.prize = d.Clients[v]; s.net.lean != nil {
			at.first = s.net.Edge(0, int32(v))
		} else {
			at.first = s.net.open[v]
		}
		at.penalty.upper, at.penalty.first, at.penalty.half, at.penalty.wide = parity{}, parity{}, parity{}, at.penalty.wide[:0]
	}
	if s.edge = s.net.open; len(d.Sets)+len(d.Edges) > 0 {
		s.loadSets(d.Sets)
	}
	for _, e := range d.Edges {
		if u, v := int(slices.Min(e.Members)), int(slices.Max(e.Members)); u == 0 {
			s.vertices[v].first -= e.Dual
		} else {
			s.edge[u*n+v] -= e.Dual
			s.edge[v*n+u] -= e.Dual
		}
	}
	if len(d.Ranks) == 0 {
		return
	}
	if s.keep == nil {
		s.keep = make([]parity, n*n)
	}
	clear(s.keep)
	for _, r := range d.Ranks {
		s.loadRank(r)
	}
	s.work += int64(n * n / 2)
}

func (s *search) loadRank(r Rank) {
	n, width := s.net.Size, int(r.Divisor)-1
	mask, lowest := span(r.Bit, width), span(r.Bit, 1)
	for k, v := range r.Members {
		if w := &s.vertices[v].penalty; width == 1 {
			w.half = w.half.or(mask)
		} else {
			w.wide = append(w.wide, wideCut{mask, r.Bit, int(r.Weights[k]), int(r.Divisor)})
		}
	}
	for _, v := range r.Memory {
		w := &s.vertices[v].penalty
		for k := range width {
			w.of[r.Bit+k] = -r.Dual
		}
		if w.width[r.Bit] = uint8(width); width > 1 {
			w.first, w.upper = w.first.or(lowest), w.upper.or(mask.andNot(lowest))
		}
		row := s.keep[int(v)*n:][:n]
		for _, u := range r.Memory {
			row[u] = row[u].or(mask)
		}
	}
}

// loadSets pays a set's reward at each member, and takes it back on each edge inside the set.
func (s *search) loadSets(sets []Set) {
	n := s.net.Size
	if s.adjusted == nil {
		s.adjusted = make([]float64, n*n)
	}
	s.edge = s.adjusted
	for v := range s.vertices {
		s.vertices[v].sets = s.vertices[v].sets[:0]
	}
	sets = slices.Clone(sets)
	for k := range sets {
		set := &sets[k]
		if len(set.Members) > n/2 {
			// A route enters a set as often as the rest of the graph, which holds the depot and is smaller.
			set.Members = complement(set.Members, n)
			for v := range s.vertices {
				s.vertices[v].first -= set.Dual / 2
			}
			for _, v := range set.Members {
				s.vertices[v].first += set.Dual
			}
		}
		for _, v := range set.Members {
			s.vertices[v].prize += set.Dual
			s.vertices[v].sets = append(s.vertices[v].sets, int32(k))
		}
	}
	s.each(func(w *worker, v int) {
		row, costs := s.edge[v*n:][:n], s.net.open[v*n:][:n]
		copy(row, costs)
		for _, k := range s.vertices[v].sets {
			reward := sets[k].Dual
			for _, u := range sets[k].Members {
				row[u] += reward
			}
			w.work += int64(len(sets[k].Members) / 2)
		}
	})
}

// complement returns the clients that are not members.
func complement(members []int32, size int) (others []int32) {
	inside := make([]bool, size)
	for _, v := range members {
		inside[v] = true
	}
	for v := 1; v < size; v++ {
		if !inside[v] {
			others = append(others, int32(v))
		}
	}
	return others
}
