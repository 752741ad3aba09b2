package pricing

// A lean network has no n×n table. It computes each cost when it needs it, and a vertex finds
// its sources on a k-d tree, in which each cell knows its cheapest. A cell is passed over when
// even that one, at the cell's nearest point, would be dominated. Rounding keeps the order of
// numbers, so the search drops just what a scan of all pairs would, and is as exact.
//
// It takes prices alone: no cuts, and no restriction of the edges.

import (
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

// leanBytes is what a vertex of a lean network takes, labels aside. Most is its two staircases.
const leanBytes = 12_000

// A locator stands in for the tables.
type locator struct {
	in    *cvrp.Instance
	nodes []int // by vertex
	unit  float64
	tree  *spatial.Tree
	slots []int32 // by vertex
	// floors has, for each cell, the least cost of a source in this round.
	floors []float64
}

func newLocator(in *cvrp.Instance, nodes []int, unit float64) *locator {
	l := &locator{in: in, nodes: nodes, unit: unit, tree: spatial.NewTree(in, nodes[1:], nil), slots: make([]int32, len(nodes))}
	for slot := range int32(len(nodes) - 1) {
		l.slots[l.vertex(slot)] = slot
	}
	l.floors = make([]float64, len(l.tree.Cells))
	return l
}

func (l *locator) vertex(slot int32) int32 { return l.tree.Index(slot) + 1 }

func (l *locator) edge(u, v int32) float64 {
	if u == v {
		return math.Inf(1)
	}
	return l.in.Cost(l.nodes[u], l.nodes[v]) / l.unit
}

// lay sets the floors.
func (l *locator) lay(cheapest []float64) {
	for i, cell := range slices.Backward(l.tree.Cells) {
		if cell.Left != 0 {
			l.floors[i] = min(l.floors[cell.Left], l.floors[cell.Right])
			continue
		}
		l.floors[i] = math.Inf(1)
		for slot := cell.First; slot < cell.End; slot++ {
			l.floors[i] = min(l.floors[i], cheapest[l.vertex(slot)])
		}
	}
}

// pullLean makes the candidates of a vertex.
func (p *pulling) pullLean() {
	if p.w.slots == nil {
		p.w.slots = slices.Repeat([]int8{-1}, p.net.Size)
	}
	p.slots = p.w.slots
	for k, u := range p.net.NgSets[p.v] {
		p.slots[u] = int8(k)
	}
	if p.Sparse {
		for _, u := range p.net.near[p.v] {
			p.try(u)
		}
	} else {
		p.descend(0)
	}
	for _, u := range p.net.NgSets[p.v] {
		p.slots[u] = -1
	}
}

func (p *pulling) try(u int32) {
	if p.w.work += 2; p.cheapest[u] < p.ceiling {
		if edge := p.net.lean.edge(u, int32(p.v)); p.cheapest[u]+edge < p.ceiling {
			p.extend(int(u), edge)
		}
		p.w.work += 8
	}
}

// descend takes the more promising child first, since its sources lower the ceiling.
func (p *pulling) descend(cell int32) {
	l := p.net.lean
	at := &l.tree.Cells[cell]
	if at.Left == 0 {
		for slot := at.First; slot < at.End; slot++ {
			p.try(l.vertex(slot))
		}
		return
	}
	least := func(child int32) float64 {
		if floor := l.floors[child]; floor >= p.ceiling {
			return floor
		}
		return l.floors[child] + l.tree.Reach(l.slots[p.v], child)/l.unit
	}
	first, second, a, b := at.Left, at.Right, least(at.Left), least(at.Right)
	if b < a {
		first, second, a, b = second, first, b, a
	}
	if p.w.work += 30; a < p.ceiling {
		p.descend(first)
	}
	if b < p.ceiling {
		p.descend(second)
	}
}
