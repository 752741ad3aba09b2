package pricing

// A listed route repeats no client, so stronger rows hold for it: it earns a
// capacity cut's reward only once, and rank cuts forget nothing. The start of one
// knows all its clients, and pays accordingly. The way home is a survey's label,
// which costs no more than it would under those rows.

// A recall is what one vertex needs for that.
type recall struct {
	sets  []recalledSet
	ranks []recalledRank
}

type recalledSet struct {
	// others has a bit for each member but the vertex.
	others []uint64
	reward float64
}

type recalledRank struct {
	wideCut
	penalty float64
	// others are the members but the vertex.
	others []member
}

type member struct {
	word, shift uint32
	weight      uint64
}

func newRecalls(d *Duals, size int) []recall {
	recalls := make([]recall, size)
	for _, set := range d.Sets {
		for k := 0; k < len(set.Members) && !set.Branch; k++ {
			others := make([]uint64, (size+63)/64)
			for _, u := range set.Members {
				others[u/64] |= 1 << (u % 64)
			}
			v := set.Members[k]
			others[v/64] &^= 1 << (v % 64)
			recalls[v].sets = append(recalls[v].sets, recalledSet{others, set.Dual})
		}
	}
	for _, r := range d.Ranks {
		for k, v := range r.Members {
			rank := recalledRank{wideCut: wideCut{span(r.Bit, int(r.Divisor)-1), r.Bit, int(r.Weights[k]), int(r.Divisor)}, penalty: -r.Dual}
			for i, u := range r.Members {
				if i != k {
					rank.others = append(rank.others, member{uint32(u / 64), uint32(u % 64), uint64(r.Weights[i])})
				}
			}
			recalls[v].ranks = append(recalls[v].ranks, rank)
		}
	}
	return recalls
}

// serve pays the cuts at the vertex, for a path from u that has visited the given clients.
func (r *recall) serve(c *state, u int32, visited []uint64) {
	for k := range r.sets {
		set := &r.sets[k]
		var before uint64
		for word, others := range set.others {
			before |= others & visited[word]
		}
		if before != 0 && set.others[u/64]>>(u%64)&1 == 0 {
			c.cost += set.reward // the path enters again
		}
	}
	for k := range r.ranks {
		cut := &r.ranks[k]
		var sum uint64
		for _, m := range cut.others {
			sum += m.weight * (visited[m.word] >> (m.shift & 63) & 1)
		}
		weight := int(uint8(sum)%uint8(cut.divisor)) + cut.weight
		if weight >= cut.divisor {
			weight, c.cost = weight-cut.divisor, c.cost+cut.penalty
		}
		c.odd = c.odd.andNot(cut.mask).or(span(cut.bit, weight))
	}
}
