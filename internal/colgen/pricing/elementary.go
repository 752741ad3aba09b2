package pricing

// An enumerated route repeats no client, so stronger cuts hold for it: a capacity cut counts it
// once however often it enters, and rank-1 cuts have full memory. An enumerated path knows all its
// clients, and pays accordingly. Its way back is a label, which costs no more than it would under
// those cuts.

// A capacityCut is a Set that is not a branching row.
type capacityCut struct {
	members bitset
	dual    float64
}

// elementaryCuts are those stronger cuts, at the duals of a labeller.
type elementaryCuts struct {
	labeller *labeller
	capacity [][]capacityCut // by member
}

func newElementaryCuts(l *labeller, sets []Set) elementaryCuts {
	c := elementaryCuts{l, make([][]capacityCut, l.net.Size)}
	for _, set := range sets {
		if !set.Branch {
			cut := capacityCut{newBitset(l.net.Size, set.Members), set.Dual}
			for _, v := range set.Members {
				c.capacity[v] = append(c.capacity[v], cut)
			}
		}
	}
	return c
}

// serve changes the state of a path that arrives from u at v to its state after serving v.
// Visited is its clients, v among them.
func (c elementaryCuts) serve(u, v int32, s *state, visited bitset) {
	l := c.labeller
	s.resources = s.plus(l.vertices[v].uses)
	s.cost -= l.vertices[v].dual
	for _, cut := range c.capacity[v] {
		if !cut.members.has(u) && cut.members.countShared(visited) > 1 {
			s.cost += cut.dual // the path enters again, and gives back what that has earned
		}
	}
	for _, m := range l.vertices[v].rank1.members {
		var sum uint8
		weights := m.cut.Weights[:len(m.cut.Members)] // spares the loop a bounds check
		for k, member := range m.cut.Members {
			sum += weights[k] * uint8(visited.bit(member))
		}
		weight := int(sum % m.cut.Divisor)
		if weight < m.weight { // this visit has reached the divisor
			s.cost -= m.cut.Dual
		}
		s.cuts = s.cuts.andNot(m.mask).or(span(m.cut.Bit, weight))
	}
}
