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

// capacityCutsByVertex returns the cuts of which each vertex is a member.
func capacityCutsByVertex(sets []Set, size int) [][]capacityCut {
	cuts := make([][]capacityCut, size)
	for _, set := range sets {
		if !set.Branch {
			cut := capacityCut{newBitset(size, set.Members), set.Dual}
			for _, v := range set.Members {
				cuts[v] = append(cuts[v], cut)
			}
		}
	}
	return cuts
}

// serve changes the state of a path that arrives at v to its state after serving v.
// Visited is its clients, v among them.
func (e *enumerator) serve(v int, p *path, visited bitset) {
	l := e.labels.labeller
	p.load += l.net.Loads[v]
	p.cost -= l.vertices[v].dual
	for _, cut := range e.capacityCuts[v] {
		if !cut.members.has(p.parent.vertex) && cut.members.countShared(visited) > 1 {
			p.cost += cut.dual // the path enters again, and gives back what that has earned
		}
	}
	for _, m := range l.vertices[v].rank1.members {
		var sum uint8
		weights := m.cut.Weights[:len(m.cut.Members)] // spares the loop a bounds check
		for k, u := range m.cut.Members {
			sum += weights[k] * uint8(visited.bit(u))
		}
		weight := int(sum % m.cut.Divisor)
		if weight < m.weight { // this visit has reached the divisor
			p.cost -= m.cut.Dual
		}
		p.cuts = p.cuts.andNot(m.mask).or(span(m.cut.Bit, weight))
	}
	// The way back must avoid every client so far, and not only those that a label would.
	for slot, u := range l.net.NgSets[v] {
		p.ng |= visited.bit(u) << slot
	}
}
