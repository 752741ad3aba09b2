// Package branching chooses what a node branches on, by strong branching in two phases.
//
// The candidates are counts that an integer solution has whole and the LP's has fractional: the
// use of an edge, the entries into a cluster of clients, and the number of routes. Some are
// picked, half of them by their pseudocosts. Each gets a quick estimate of what its two children
// gain, and the best get a thorough one. The largest product of the two gains wins.
package branching

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"deltatank/cvrp"
	"deltatank/internal/colgen/cuts"
)

// A Plan says how much strong branching a node gets.
type Plan struct {
	// So many Candidates are evaluated at the effort Quick, and the best Finalists of them at the effort Thorough.
	Candidates, Finalists int
	Quick, Thorough       int
	// Up to so many Sets of clients are sought in the LP's solution, to compete with edges and clusters.
	Sets int
}

// An Evaluator estimates by how much the down and the up child of each row raise the bound, at some effort.
type Evaluator func(rows []*cuts.Cut, effort int) [][2]float64

// A Brancher keeps what the nodes of one tree have learnt. Goroutines may share it.
type Brancher struct {
	size int // vertices
	// clusters are the sets on whose entries a node can branch. The first is all clients, which routes enter once each.
	clusters func() []*cuts.Cut

	mutex sync.Mutex
	// pseudocosts has, for each count, what its evaluations have gained for each unit of its fraction.
	pseudocosts map[string]mean
}

type mean struct{ sum, count float64 }

// New returns a Brancher that has learnt nothing yet.
func New(in *cvrp.Instance) *Brancher {
	return &Brancher{
		size: in.Nodes(), pseudocosts: map[string]mean{},
		clusters: sync.OnceValue(func() []*cuts.Cut { return clusters(in) }),
	}
}

// Choose is strong branching. It returns the row of the up child of the best of some candidates, which must not be none.
func (b *Brancher) Choose(candidates []Candidate, gap int64, plan Plan, evaluate Evaluator) *cuts.Cut {
	picked := b.pick(candidates, plan.Candidates)
	scoreAndSort(picked, gap, plan.Quick, evaluate)
	b.learn(picked, gap)
	finalists := picked[:min(len(picked), plan.Finalists)]
	scoreAndSort(finalists, gap, plan.Thorough, evaluate)
	return finalists[0].row
}

// pick returns up to so many candidates: half by their pseudocosts, and the rest as they come.
func (b *Brancher) pick(all []Candidate, count int) (picked []Candidate) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, c := range all {
		if m, known := b.pseudocosts[c.row.Key()]; known {
			c.score = m.sum / m.count * c.fraction
			picked = append(picked, c)
		}
	}
	slices.SortStableFunc(picked, byScore)
	picked = picked[:min(len(picked), count/2)]
	for _, c := range all {
		if len(picked) < count && !slices.ContainsFunc(picked, func(old Candidate) bool { return old.row == c.row }) {
			picked = append(picked, c)
		}
	}
	return picked
}

// scoreAndSort scores the candidates by the geometric mean of the shares of the gap that their children close, and sorts them.
func scoreAndSort(candidates []Candidate, gap int64, effort int, evaluate Evaluator) {
	rows := make([]*cuts.Cut, len(candidates))
	for k, c := range candidates {
		rows[k] = c.row
	}
	const leastShare = 1e-3 // so that a child that gains nothing does not hide the other
	share := func(gain float64) float64 { return min(1, leastShare+gain/float64(gap)) }
	for k, gains := range evaluate(rows, effort) {
		candidates[k].score = math.Sqrt(share(gains[0]) * share(gains[1]))
	}
	slices.SortStableFunc(candidates, byScore)
}

func (b *Brancher) learn(ranked []Candidate, gap int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, c := range ranked {
		m := b.pseudocosts[c.row.Key()]
		b.pseudocosts[c.row.Key()] = mean{m.sum + c.score*float64(gap)/c.fraction, m.count + 1}
	}
}

func byScore(a, b Candidate) int { return cmp.Compare(b.score, a.score) }
