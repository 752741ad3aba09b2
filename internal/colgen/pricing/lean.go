package pricing

// A lean network has no n×n table. It computes each cost when it needs it, and a vertex finds
// its sources on a k-d tree, in which each cell knows its cheapest. A cell is passed over when
// even that one, at the cell's nearest point, would miss the cutoff. Rounding keeps the order of
// numbers, so the search drops just what a scan of all pairs would, and is as exact.
//
// It takes the duals of clients alone: no cuts, and no restriction of the edges.

import (
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

// A sourceTree is the k-d tree of the clients.
type sourceTree struct {
	tree     *spatial.Tree
	slots    []int32   // by vertex: its place in the tree
	cheapest []float64 // by cell: the least cost of a source in this round
}

func newSourceTree(in *cvrp.Instance, clients []int) *sourceTree {
	tree := spatial.NewTree(in, clients, nil)
	t := &sourceTree{tree, make([]int32, len(clients)+1), make([]float64, len(tree.Cells))}
	for slot := range int32(len(clients)) {
		t.slots[t.vertex(slot)] = slot
	}
	return t
}

func (t *sourceTree) vertex(slot int32) int32 { return t.tree.Index(slot) + 1 }

// indexSources finds the cheapest source of each cell, from that of each vertex.
func (t *sourceTree) indexSources(byVertex []float64) {
	for i, cell := range slices.Backward(t.tree.Cells) {
		if cell.Left != 0 {
			t.cheapest[i] = min(t.cheapest[cell.Left], t.cheapest[cell.Right])
			continue
		}
		t.cheapest[i] = math.Inf(1)
		for slot := cell.First; slot < cell.End; slot++ {
			t.cheapest[i] = min(t.cheapest[i], byVertex[t.vertex(slot)])
		}
	}
}

// scanLean is scanTable for a lean network.
func (e *extension) scanLean() {
	net := e.labeller.net
	e.ngSlots = e.worker.ngSlots
	for slot, u := range net.NgSets[e.v] {
		e.ngSlots[u] = int8(slot)
	}
	if e.labeller.effort.Sparse {
		for _, u := range net.sparse[e.v] {
			e.scanVertex(u)
		}
	} else {
		e.scanCell(net.lean, 0)
	}
	for _, u := range net.NgSets[e.v] {
		e.ngSlots[u] = -1
	}
}

func (e *extension) scanVertex(u int32) {
	cheapest := e.labeller.cheapest[u]
	e.worker.work += 2
	if cheapest >= e.cutoff {
		return
	}
	e.worker.work += 8
	if edge := e.labeller.net.computeEdge(u, int32(e.v)); cheapest+edge < e.cutoff {
		e.extendFrom(int(u), edge)
	}
}

// scanCell takes the more promising child first, since its sources lower the cutoff.
func (e *extension) scanCell(t *sourceTree, index int32) {
	cell := &t.tree.Cells[index]
	if cell.Left == 0 {
		for slot := cell.First; slot < cell.End; slot++ {
			e.scanVertex(t.vertex(slot))
		}
		return
	}
	bound := func(child int32) float64 {
		if t.cheapest[child] >= e.cutoff {
			return t.cheapest[child]
		}
		return t.cheapest[child] + t.tree.Reach(t.slots[e.v], child)/e.labeller.net.unit
	}
	first, second := cell.Left, cell.Right
	firstBound, secondBound := bound(first), bound(second)
	if secondBound < firstBound {
		first, second = second, first
		firstBound, secondBound = secondBound, firstBound
	}
	e.worker.work += 30
	if firstBound < e.cutoff {
		e.scanCell(t, first)
	}
	if secondBound < e.cutoff {
		e.scanCell(t, second)
	}
}
