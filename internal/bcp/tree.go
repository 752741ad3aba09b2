package bcp

import (
	"errors"
	"math"
	"strings"
	"sync"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

const (
	// treeShare is the part of the memory that the tree may take, and mostTreeBytes keeps its certificate readable.
	treeShare, mostTreeBytes = 0.15, 1500 << 20
	// warmShare is the part for the routes and columns of the leaves that wait.
	warmShare = 0.1
	// PricingShare is the rest, for the workers that price. Each of them wants pricerBytes.
	PricingShare, pricerBytes = 1 - treeShare - warmShare, 600e6
	// An incumbent that falls to 1/inflated of the first has shed a prohibitive edge.
	inflated = 8
)

// A tree is the nodes of a search. Each leaf is queued, in a worker's hands, set aside, or pruned.
type tree struct {
	options  Options
	in       *cvrp.Instance
	grid     bounds.Grid
	root     *node
	fleet    []*cuts.Cut
	brancher *branching.Brancher
	// start is the incumbent at the beginning, which sets the scale of the LPs.
	start     cvrp.Solution
	startCost float64
	loads     []int64
	capacity  int64
	// pricers is how many of the workers have the memory to price.
	pricers int
	// diveRoutes are those that the last dive chose from.
	diveRoutes *pool.Pool
	// stop ends the work of all.
	stop func()

	// The mutex guards the rest, and the bounds of the leaves.
	mutex   sync.Mutex
	changed *sync.Cond // signals that a waiting worker should look again
	queue   queue
	inHand  map[*node]bool
	// aside has the bounds of the leaves that are open, but not for this search, and unsolved the reasons.
	aside    []int64
	unsolved error
	// floor is the least bound of all that is pruned, left out or aside.
	floor int64
	bytes int64
	nodes int
	// rootEnd, columns and cuts are as in State.
	rootEnd       time.Time
	columns, cuts int
}

func newTree(in *cvrp.Instance, from Checkpoint, o Options) *tree {
	t := &tree{
		options: o, in: in, grid: from.grid, root: from.root, fleet: fleetRows(in), brancher: branching.New(in),
		queue:  queue{budget: int64(warmShare * float64(o.Memory)), users: map[*pricing.Routes]int{}},
		inHand: map[*node]bool{}, floor: math.MaxInt64, nodes: 1,
	}
	t.changed = sync.NewCond(&t.mutex)
	t.start, t.startCost = o.Incumbent.Best()
	t.loads, t.capacity = pricing.Loads(in, in.AllClients())
	wanted := max(pricerBytes, 2*float64(pricing.Footprint(in, in.Nodes(), false)))
	if in.MaxLength() > 0 {
		wanted *= 2 // a second resource makes many more labels
	}
	t.pricers = min(o.Threads.Count(), max(1, int(PricingShare*float64(o.Memory)/wanted)))
	if t.root == nil {
		t.grid, t.root = bounds.NewGrid(in, t.startCost), &node{bound: bounds.NoTotal}
	}
	t.adopt()
	return t
}

func (t *tree) cutoff() int64 { return t.grid.Cutoff(t.options.Incumbent.Cost()) }

// gap returns how far some duals are from pruning their node. Another worker may just have lowered the cutoff below them.
func (t *tree) gap(d *cuts.Duals) int64 { return max(1, t.cutoff()-d.Total) }

// perClient returns a gap in units of the incumbent's cost for each client.
func (t *tree) perClient(gap int64) float64 {
	return float64(gap) * float64(t.in.Clients()) / float64(max(1, t.cutoff()))
}

func (t *tree) pricerMemory() int64 {
	return int64(PricingShare * float64(t.options.Memory) / float64(t.pricers))
}

// threads is how many a worker may use for a moment.
func (t *tree) threads() int { return 1 + t.options.Threads.Idle() }

// outOfScale reports whether the incumbent has fallen so far that the scale of the LPs, or the grid, no longer suits it.
func (t *tree) outOfScale() bool {
	cost := t.options.Incumbent.Cost()
	return cost < t.startCost/inflated || !t.grid.Suits(cost)
}

// offer takes the routes with a value above 1/2 as the incumbent, if they are a cheaper solution.
func (t *tree) offer(support []cuts.Column) {
	var routes cvrp.Solution
	clients := 0
	for _, c := range support {
		if c.X > 0.5 {
			routes = append(routes, convert[int32, int](c.Route))
			clients += len(c.Route)
		}
	}
	if clients == t.in.Clients() && t.options.Incumbent.Offer(routes) {
		t.options.Improved()
	}
}

// point returns a support for a separator.
func (t *tree) point(support []cuts.Column) cuts.Point {
	cost := func(u, v int32) float64 { return t.in.Cost(int(u), int(v)) }
	return cuts.Point{Support: support, Loads: t.loads, Capacity: t.capacity, Cost: cost}
}

// observe takes note of an LP that has been solved.
func (t *tree) observe(support []cuts.Column, columns, cuts int) {
	t.options.Heuristics.Guide(support)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.columns, t.cuts = columns, cuts
}

// raiseBound gives a leaf in hand the duals, if they are better than it has, and reports whether it is pruned.
func (t *tree) raiseBound(leaf *node, d *cuts.Duals) (pruned bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if d != nil && d.Total > leaf.bound {
		leaf.setProof(d, kept{}, noChildren)
	}
	t.publish()
	return leaf.bound >= t.cutoff()
}

// publish passes the tree's bound through the gate.
func (t *tree) publish() {
	total := min(t.floor, t.queue.least())
	for leaf := range t.inHand {
		total = min(total, leaf.bound)
	}
	t.root.publish(t.options.Gate, t.grid, total)
	t.options.Improved()
	if t.outOfScale() {
		t.stop()
	}
}

// restrict returns the leaf in hand after a fixing: a new one below the old, unless nothing was fixed.
func (t *tree) restrict(leaf *node, fixed fixing) *node {
	if fixed.kept.what == "" {
		return leaf
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	child := t.expand(leaf, fixed, oneChild)[0]
	child.warm.routes = fixed.enumerated
	t.inHand[child] = true
	return child
}

// branch gives a leaf in hand two queued children, from the row of the up child. At the limit on nodes it returns the leaf instead.
func (t *tree) branch(leaf *node, fixed fixing, up *cuts.Cut, warm func(*cuts.Cut) warmStart) (*node, error) {
	branches := up.Children()
	starts := []warmStart{warm(branches[0]), warm(branches[1])}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.full() {
		return leaf, ErrNodeLimit
	}
	for k, child := range t.expand(leaf, fixed, branches) {
		child.warm = starts[k]
		t.queue.push(child)
	}
	if t.nodes == 1 {
		t.rootEnd = time.Now()
	}
	t.nodes += 2
	return nil, nil
}

// putBack queues a leaf in hand again, if another there has a lower bound, and reports whether it did.
func (t *tree) putBack(leaf *node, warm warmStart) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.queue.least() >= leaf.bound {
		return false
	}
	delete(t.inHand, leaf)
	leaf.warm = warm
	t.queue.push(leaf)
	return true
}

// expand makes a leaf in hand an inner node, and returns its children. If the leaf
// has better duals than the fixing, it keeps them, and the fixing gets a node below.
func (t *tree) expand(leaf *node, fixed fixing, branches []*cuts.Cut) []*node {
	delete(t.inHand, leaf)
	leaf.warm = warmStart{}
	if own := leaf.proof(); own.duals != nil && own.duals.Total > fixed.duals.Total {
		t.bytes += own.bytes()
		leaf = leaf.setProof(own.duals, kept{}, oneChild)[0]
	}
	children := leaf.setProof(fixed.duals, fixed.kept, branches)
	t.finish(leaf)
	return children
}

// finish accounts for a node that changes no more.
func (t *tree) finish(n *node) {
	t.bytes += n.proof().bytes()
	if bound, some := n.leftOut(); some {
		t.floor = min(t.floor, bound)
	}
}

// retire accounts for a leaf that gets no more work: one that is pruned, or set aside.
func (t *tree) retire(leaf *node) {
	leaf.warm = warmStart{}
	t.floor = min(t.floor, leaf.bound)
	t.finish(leaf)
}

// setAside leaves a leaf open for good. The reason is nil for one of another shard.
func (t *tree) setAside(leaf *node, reason error) {
	t.retire(leaf)
	t.aside = append(t.aside, leaf.bound)
	t.note(reason)
}

// note keeps each reason once.
func (t *tree) note(reason error) {
	if reason != nil && (t.unsolved == nil || !strings.Contains(t.unsolved.Error(), reason.Error())) {
		t.unsolved = errors.Join(t.unsolved, reason)
	}
}

func (t *tree) full() bool { return t.options.NodeLimit > 0 && t.nodes+2 > t.options.NodeLimit }

func (t *tree) atNodeLimit() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.full()
}

func (t *tree) state() State {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	cutoff := t.cutoff()
	s := State{
		Nodes: t.nodes, Open: t.queue.below(cutoff), Columns: t.columns, Cuts: t.cuts,
		RootBound: t.grid.Search(t.root.proven(false), nil).Uncertified(), RootEnd: t.rootEnd, Unsolved: t.unsolved,
	}
	for _, bound := range t.aside {
		if bound < cutoff {
			s.Open++
		}
	}
	for leaf := range t.inHand {
		if leaf.bound < cutoff {
			s.Open++
		}
	}
	return s
}
