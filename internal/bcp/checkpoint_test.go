package bcp

import (
	"sync"
	"testing"

	"deltatank/certificate"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

// An exporter takes a checkpoint after each LP. It holds no lock of the tree, so the other workers go on.
type exporter struct {
	noHeuristics
	gate *bounds.Gate

	mutex sync.Mutex
	// taken has one checkpoint for each claim and size of tree.
	taken map[[2]float64]*certificate.Certificate
}

func (e *exporter) Guide([]cuts.Column) {
	c := e.gate.Certificate()
	if c == nil {
		return
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.taken[[2]float64{c.Bound, float64(size(c))}] = c
}

func TestCheckpointsVerifyWhileWorkersGoOn(t *testing.T) {
	verified := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/8; seed++ {
		in := drawn(t, seed)
		tr := newTrial(in, seed, 2+int(seed%3), nil).stopAfter(40)
		e := &exporter{gate: tr.options.Gate, taken: map[[2]float64]*certificate.Certificate{}}
		tr.options.Heuristics = e
		tr.stored(t, optimumOf(t, in))
		for _, c := range e.taken {
			if _, err := certificate.Verify(t.Context(), in, c); err != nil {
				t.Fatalf("%s: %v", in.Name(), err)
			}
			verified++
		}
	}
	if verified < int(*seeds)/4 {
		t.Errorf("only %d checkpoints were taken", verified)
	}
}

// A bound may be published before its certificate is exported, so no later step may prove less.
func TestAFixingKeepsTheBetterDualsOfItsLeaf(t *testing.T) {
	in := drawn(t, 1)
	o := weakTrial(in, 1).options
	o.Improved = func() {}
	tree := newTree(in, Checkpoint{}, o)
	leaf := tree.pop(true)
	tree.raiseBound(leaf, &cuts.Duals{Total: 100})
	tree.restrict(leaf, fixing{duals: &cuts.Duals{Total: 50}, kept: kept{what: certificate.KeepEdges, below: 500}})
	if proven := tree.root.proven(true); proven != 100 {
		t.Errorf("the tree has gone from 100 to %d", proven)
	}
}
