package bcp

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"slices"
	"sync"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/incumbent"
)

// A Checkpoint is the search trees of some certificates, verified and merged. The zero value has none.
type Checkpoint struct {
	grid bounds.Grid
	root *node
	// cost is that of the best routes in the certificates, or 0.
	cost float64
	// Dropped counts the certificates whose tree does not go with the others, or is on too coarse or fine a grid.
	Dropped int
}

// HasTree reports whether there is a search to go on with.
func (c *Checkpoint) HasTree() bool { return c.root != nil }

// Add verifies a certificate, gives its bound to the gate and its routes to the incumbent, and merges its tree.
func (c *Checkpoint) Add(ctx context.Context, in *cvrp.Instance, stored *certificate.Certificate, threads int, gate *bounds.Gate, best *incumbent.Incumbent) error {
	im := importer{totals: map[*certificate.Node]int64{}}
	im.loads, im.capacity = pricing.Loads(in, in.AllClients())
	visit := func(n *certificate.Node, total int64) { im.totals[n] = total }
	if _, err := certificate.Check(ctx, in, stored, certificate.Options{Threads: threads, Visit: visit}); err != nil {
		return err
	}
	if stored.Routes != nil {
		best.Offer(*stored.Routes)
		cost := in.SolutionCost(*stored.Routes)
		c.cost = min(cmp.Or(c.cost, cost), cost)
	}
	gate.AddVerified(Name, stored, best.Cost())
	if stored.Search == nil {
		return nil
	}
	grid := bounds.StoredGrid(in, stored)
	if !grid.Suits(best.Cost()) || c.root != nil && grid != c.grid {
		c.Dropped++
		return nil
	}
	root := &node{bound: bounds.NoTotal}
	im.fill(root, stored.Search, fleetRows(in))
	root.reopen(grid.Cutoff(best.Cost()))
	if c.root != nil && !root.isLeaf() && !c.root.isLeaf() && !sameDomains(root.proof(), c.root.proof()) {
		c.Dropped++
	}
	c.grid, c.root = grid, merge(c.root, root)
	return nil
}

// Publish gives the gate the bound of the merged tree, so that no checkpoint from now on lacks the work of one part.
func (c *Checkpoint) Publish(gate *bounds.Gate) {
	if c.root != nil {
		c.root.publish(gate, c.grid, c.root.proven(true))
	}
}

// Shard deals out the open leaves in turn, and leaves the search only the share of one of so many, from 0.
// What is open goes by the certificates' routes and not by the incumbent, so that all shards agree.
// Leaves that a later Add puts below them are in the same share.
func (c *Checkpoint) Shard(shard, shards int) {
	if c.root == nil {
		return
	}
	cutoff := int64(math.MaxInt64)
	if c.cost > 0 {
		cutoff = c.grid.Cutoff(c.cost)
	}
	for k, leaf := range c.root.leaves() {
		leaf.otherShard = leaf.bound < cutoff && k%shards != shard
	}
}

func (n *node) isLeaf() bool { return len(n.proof().children) == 0 }

// leaves returns those of the subtree, by rising bound.
func (n *node) leaves() (leaves []*node) {
	n.walk(func(at *node) {
		if at.isLeaf() {
			leaves = append(leaves, at)
		}
	})
	slices.SortStableFunc(leaves, func(a, b *node) int { return cmp.Compare(a.bound, b.bound) })
	return leaves
}

// reopen makes a leaf of each node that has left out solutions below the cutoff, as one does that knew of better routes than we do.
func (n *node) reopen(cutoff int64) {
	n.walk(func(at *node) {
		if bound, some := at.leftOut(); some && bound < cutoff {
			at.setProof(at.proof().duals, kept{}, noChildren)
		}
	})
}

// sameDomains reports whether two nodes hand down the same domains.
func sameDomains(a, b proof) bool {
	return len(a.children) == len(b.children) && reflect.DeepEqual(a.exportAlone(false), b.exportAlone(false))
}

// merge returns the better of two subtrees for the same domain, or where they hand down the same domains, the better of each child.
func merge(a, b *node) *node {
	if a == nil {
		return b
	}
	if ours, theirs := a.proof(), b.proof(); !a.isLeaf() && sameDomains(ours, theirs) {
		for k := range ours.children {
			ours.children[k] = merge(ours.children[k], theirs.children[k])
			ours.children[k].parent = a
		}
		return a
	}
	if ours, theirs := a.proven(true), b.proven(true); theirs < ours || theirs == ours && !a.isLeaf() {
		return a
	}
	b.walk(func(at *node) { at.otherShard = a.otherShard })
	return b
}

// adopt queues the leaves below the root, and accounts for the nodes above them.
func (t *tree) adopt() {
	t.root.walk(func(n *node) {
		n.warm, n.resumedPool = warmStart{}, new(reenumeration)
		if children := n.proof().children; len(children) > 0 {
			t.finish(n)
			t.nodes += len(children) / 2 * 2
		}
	})
	for _, leaf := range slices.Backward(t.root.leaves()) {
		switch {
		case leaf.bound >= t.cutoff():
			t.retire(leaf)
		case leaf.otherShard:
			t.setAside(leaf, nil)
		default:
			t.queue.push(leaf)
		}
	}
}

// A reenumeration is the pool that a resumed node hands down, which its leaves derive once.
type reenumeration struct {
	once   sync.Once
	routes *pool.Pool
	err    error
}

// routesOf returns the pool of a leaf whose routes are enumerated. That of a resumed leaf follows from the nodes above it.
func (w *worker) routesOf(ctx context.Context, leaf *node) (*pool.Pool, error) {
	if leaf.warm.routes != nil {
		return leaf.warm.routes, nil
	}
	var routes *pool.Pool
	for _, n := range leaf.path() {
		if n.proof().kept.what != certificate.KeepRoutes {
			continue
		}
		n.resumedPool.once.Do(func() { n.resumedPool.routes, n.resumedPool.err = w.keptRoutes(ctx, n, routes) })
		if n.resumedPool.err != nil {
			return nil, n.resumedPool.err
		}
		routes = n.resumedPool.routes
	}
	return routes, nil
}

// keptRoutes returns the pool that a node hands down, from the one that it has, if any.
func (w *worker) keptRoutes(ctx context.Context, n *node, above *pool.Pool) (*pool.Pool, error) {
	t, s := w.tree, n.proof()
	if above != nil {
		return above.Below(above.Price(s.duals, t.threads(), w.meter), s.kept.below), nil
	}
	lp, err := w.generator(false)
	if err != nil {
		return nil, err
	}
	d := n.domain(t.fleet)
	lp.Load(t.grid, colgen.Node{Edges: d.edges, Branches: d.branches, Duals: s.duals})
	labels, _, err := lp.LabelWithinGap(ctx, s.duals, s.kept.below, 0)
	if err != nil {
		return nil, err
	}
	return w.enumerate(ctx, labels, s.duals, s.kept.below, 0)
}
