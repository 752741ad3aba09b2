package bcp

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/incumbent"
	"deltatank/internal/parallel"
	"deltatank/internal/stats"
)

// Name is that of the search tree's bound in a Gate.
const Name bounds.Name = "search"

// Why a leaf can stay open, besides pricing.ErrMemory, pricing.ErrCycle and clp.ErrNoOptimum.
var (
	ErrNodeLimit  = errors.New("the tree is at its limit on nodes")
	ErrTreeMemory = errors.New("the search tree does not fit in memory")
	// ErrStalled says that the LP cannot tell costs or lengths apart.
	ErrStalled = errors.New("a node has nothing left to cut or branch on")
)

// Heuristics improve the incumbent beside a search. Workers may call them at the same time.
type Heuristics interface {
	// Guide tells them of a fractional solution.
	Guide(support []cuts.Column)
	// OfferDive tells them of a dive, which they may run at any time, but only one at once.
	OfferDive(Dive)
	// Yield comes between two rounds on a node. They may use the caller's thread.
	Yield(ctx context.Context)
}

// Options are the means of a Search, which shares them with its caller.
type Options struct {
	Policy     Policy
	Gate       *bounds.Gate
	Incumbent  *incumbent.Incumbent
	Heuristics Heuristics
	Threads    parallel.Threads
	Ledger     *stats.Ledger
	// Memory is the budget in bytes for labels, routes and the tree.
	Memory int64
	Seed   uint64
	// NodeLimit, unless 0, is the most nodes that branching may take the tree to.
	NodeLimit int
	// Improved is called after the gate's bound or the incumbent may have.
	Improved func()
	// Record, if set, hears of each pricing.
	Record func(colgen.Call)
}

// State is how far a search has come.
type State struct {
	// Nodes counts the root and both children of each branching, and Open the leaves below the cutoff.
	Nodes, Open int
	// Columns and Cuts are those of the LP that was solved last.
	Columns, Cuts int
	// RootBound is what the tree proves above its first branching, and RootEnd when this search made that.
	RootBound bounds.Bound
	RootEnd   time.Time
	// Unsolved joins the reasons for which leaves were set aside.
	Unsolved error
	// Regridded says that a resumed tree was given up, since better routes need a finer grid.
	Regridded bool
}

// A Search is one run of branch-cut-and-price.
type Search struct {
	tree      atomic.Pointer[tree]
	regridded atomic.Bool
}

// State may be called at any time, from any goroutine.
func (s *Search) State() State {
	t := s.tree.Load()
	if t == nil {
		return State{Nodes: 1, Open: 1}
	}
	state := t.state()
	state.Regridded = s.regridded.Load()
	return state
}

// Run raises the gate's bound and improves the incumbent, until no leaf is left to work on or ctx
// ends. It goes on from a checkpoint if that has a tree. Its errors are failures.
func (s *Search) Run(ctx context.Context, in *cvrp.Instance, from Checkpoint, o Options) error {
	resumed := from.root != nil
	for {
		if from.root != nil && !from.grid.Suits(o.Incumbent.Cost()) {
			from = Checkpoint{}
			s.regridded.Store(resumed)
		}
		t := newTree(in, from, o)
		s.tree.Store(t)
		if err := t.run(ctx); err != nil || ctx.Err() != nil || !t.outOfScale() {
			return err
		}
		// The LPs need a new scale. A tree that has not branched is not worth the duals that it found at the old one.
		from = Checkpoint{}
		if resumed || t.state().Nodes > 1 {
			from = Checkpoint{grid: t.grid, root: t.root}
		}
	}
}
