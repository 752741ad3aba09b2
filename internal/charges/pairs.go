package charges

// A pair of clients with no edge is dual feasible if, on every level, their defaults add up to at
// most its cost less the duals of the cuts that it crosses. A k-d tree finds the pairs that are not.
// A cell is pruned on the levels where even the envelope of its clients' defaults fits, so far cells
// are searched on one or two levels. With a matrix, the tree is one leaf and the search a scan.

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A violation is a pair whose defaults exceed its cost, by so much on the worst level.
type violation struct {
	u, v   int32
	excess int64
}

// repairDefaults lowers defaults until all pairs are feasible, and solves those clients' subproblems
// anew. It returns the worst violations, the number of cells and pairs that it tested, and whether
// the proof now holds.
//
// Either end of a violated pair could be lowered. One client can be in thousands of them, so a
// client that has been the worst partner of another is lowered itself the next time.
func (p *proof) repairDefaults(ctx context.Context) (violations []violation, tests int, ok bool) {
	search, sub := newPairSearch(p), newSubproblem(p)
	blamed := make([]bool, len(p.cheapest))
	for _, next := range p.graph.byRadius {
		search.doneRadius = p.graph.radius[next]
		for !search.done[next] {
			v := next
			lowered, worst := search.run(v)
			if len(worst) > 0 && blamed[worst[0].u] {
				v = worst[0].u
				lowered, worst = search.run(v)
			} else if len(worst) > 0 {
				blamed[worst[0].u] = true
			}
			if ctx.Err() != nil {
				return violations, search.tests, false
			}
			if len(worst) > 0 {
				copy(p.defaults.row(v), lowered)
				sub.solve(v)
				p.cheapest[v] = sub.allowDefaults(lowered)
				violations = append(violations, worst...)
			}
			search.done[v] = true
		}
	}
	return violations, search.tests, slices.Min(p.defaults.cells) >= -largest
}

// A pairSearch finds the violated pairs of one client after another.
type pairSearch struct {
	proof     *proof
	envelopes []envelope // by cell
	points    []r3.Vec   // by client
	// A client is done when all its pairs are feasible. They stay so, since defaults only fall.
	// All clients below doneRadius are done, and so is each cell whose outerRadius is below it.
	done       []bool
	doneRadius float64
	// tests counts the calls of violatedLevels, for Work.
	tests int

	// v is the client of a run, and adjacent[u] is v+1 if u is v or has an edge to it.
	v        int32
	adjacent []int32
	// own has the defaults of v, by the level of the other end, lowered to fit the pairs so far.
	// partners has the client for which each was last lowered.
	own      []int64
	partners []int32
}

func newPairSearch(p *proof) *pairSearch {
	n, width := len(p.cheapest), len(p.levels.loads)
	s := &pairSearch{
		proof: p, points: euclideanPoints(p), done: make([]bool, n), adjacent: make([]int32, n),
		own: make([]int64, width), partners: make([]int32, width),
	}
	for _, cell := range p.graph.tree.Cells {
		s.envelopes = append(s.envelopes, newEnvelope(p, cell, s.points))
	}
	return s
}

// run returns the defaults of v as they must be lowered to fit all its pairs, and the few
// violations that lowered them most, the worst first. The defaults are valid until the next run.
func (s *pairSearch) run(v int32) (lowered []int64, worst []violation) {
	const mostViolations = 4
	g, defaults := &s.proof.graph, s.proof.defaults.row(v)
	s.v = v
	s.adjacent[v] = v + 1
	for _, half := range g.incident(v) {
		s.adjacent[g.across(half)] = v + 1
	}
	copy(s.own, defaults)
	slices.Reverse(s.own)
	s.searchCell(0, 0, len(s.own))
	for k, u := range s.partners {
		excess := defaults[len(defaults)-1-k] - s.own[k]
		if i := slices.IndexFunc(worst, func(w violation) bool { return w.u == u }); i >= 0 {
			worst[i].excess = max(worst[i].excess, excess)
		} else if excess > 0 {
			worst = append(worst, violation{u, v, excess})
		}
	}
	slices.SortStableFunc(worst, func(a, b violation) int { return cmp.Compare(b.excess, a.excess) })
	slices.Reverse(s.own)
	return s.own, worst[:min(len(worst), mostViolations)]
}

// searchCell fits own to the clients of a cell, on the levels [lo, hi).
func (s *pairSearch) searchCell(i int32, lo, hi int) {
	p, tree := s.proof, s.proof.graph.tree
	cell, envelope := &tree.Cells[i], &s.envelopes[i]
	if envelope.outerRadius < s.doneRadius {
		return
	}
	along := int64(r3.Dot(envelope.outward, s.points[s.v]))
	lo, hi = s.violatedLevels(envelope.tilted, -along-p.cutSum[s.v], lo, hi)
	if lo < hi && i > 0 { // the root has no Reach
		lo, hi = s.violatedLevels(envelope.flat, p.floor(tree.Reach(s.v, i))-p.cutSum[s.v], lo, hi)
	}
	switch {
	case lo == hi: // pruned
	case cell.Left != 0:
		s.searchCell(cell.Left, lo, hi)
		s.searchCell(cell.Right, lo, hi)
	default:
		for u := cell.First; u < cell.End; u++ {
			if !s.done[u] && s.adjacent[u] != s.v+1 {
				s.fitPair(u, lo, hi)
			}
		}
	}
}

// fitPair lowers own to fit the client u, on the levels [lo, hi).
func (s *pairSearch) fitPair(u int32, lo, hi int) {
	p, theirs := s.proof, s.proof.defaults.row(u)
	cost := p.floor(p.graph.tree.Cost(s.v, u)) - p.cutSum[s.v] - p.cutSum[u]
	lo, hi = s.violatedLevels(theirs, cost, lo, hi)
	if lo == hi {
		return
	}
	// The pair does not cross the cuts that hold both ends. Few pairs get this far.
	for _, c := range p.cutsOf[u] {
		if _, both := slices.BinarySearch(p.cutsOf[s.v], c); both {
			cost += 2 * p.cutDuals[c]
		}
	}
	for k := lo; k < hi; k++ {
		if room := cost - theirs[k]; room < s.own[k] {
			s.own[k] = room
			s.partners[k] = u
		}
	}
}

// violatedLevels drops the levels at either end of [lo, hi) on which own and theirs fit a cost.
func (s *pairSearch) violatedLevels(theirs []int64, cost int64, lo, hi int) (int, int) {
	s.tests++
	own := s.own[:hi]
	for lo < hi && own[lo]+theirs[lo] <= cost {
		lo++
	}
	for lo < hi && own[hi-1]+theirs[hi-1] <= cost {
		hi--
	}
	return lo, hi
}
