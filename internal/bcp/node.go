package bcp

import (
	"slices"
	"sync/atomic"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bcp/branching"
	"deltatank/internal/bcp/edgelp"
	"deltatank/internal/bcp/pool"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

// A node of the search tree is what a certificate holds of it, and while it is a leaf, what helps to work on it.
type node struct {
	parent *node
	// branch is the row that leads here, if the parent has branched.
	branch *cuts.Cut
	// current is replaced whole, and only by one that proves no less: a leaf gets better duals, or else children
	// and then no more. So a checkpoint can read the tree while the workers go on, and needs no lock.
	current atomic.Pointer[proof]

	// bound is the best total of this node and those above it.
	bound int64
	warm  warmStart
	// serial is the order in which leaves joined the queue.
	serial int
	// otherShard says that the node is in another shard's share.
	otherShard bool
	// resumedPool has the routes that a resumed node keeps, once a leaf below it has enumerated them again.
	resumedPool *reenumeration
}

// A proof is what a node proves, and what it hands down to its children: none, one, or those of a branching.
type proof struct {
	duals    *cuts.Duals
	kept     kept
	children []*node
}

// A warmStart is what a leaf takes over from its parent. A resumed one has none of it.
type warmStart struct {
	priced pricedStart
	// After enumeration: the routes, and the LP with its basis.
	routes *pool.Pool
	lp     *pool.LP
	// In branch-and-cut: the LP with its basis.
	edges *edgelp.LP
}

func (n *node) proof() proof {
	if s := n.current.Load(); s != nil {
		return *s
	}
	return proof{}
}

// The branches of a node that stays a leaf, and of one that hands all that it keeps to one child.
var noChildren, oneChild = []*cuts.Cut{}, []*cuts.Cut{nil}

// setProof gives a leaf its proof, with a child for each branch.
func (n *node) setProof(duals *cuts.Duals, k kept, branches []*cuts.Cut) (children []*node) {
	if duals != nil {
		n.bound = max(n.bound, duals.Total)
	}
	for _, branch := range branches {
		children = append(children, &node{parent: n, branch: branch, bound: n.bound})
	}
	n.current.Store(&proof{duals, k, children})
	return children
}

// leftOut returns the bound of the solutions that the node does not hand down, if there are any.
func (n *node) leftOut() (bound int64, some bool) {
	s := n.proof()
	if s.kept.what == "" {
		return 0, false
	}
	return max(n.bound, s.duals.Total+s.kept.below), true
}

// path returns the nodes from the root down to this one.
func (n *node) path() (path []*node) {
	for ; n != nil; n = n.parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	return path
}

// walk calls visit on the node and all below it, parents first.
func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, child := range n.proof().children {
		child.walk(visit)
	}
}

// A domain is what a node inherits.
type domain struct {
	// branches are the rows of the fleet, and then depth more.
	branches []*cuts.Cut
	depth    int
	edges    [][]int32
	// duals are the deepest on the path, the node's own included.
	duals      *cuts.Duals
	enumerated bool
}

func (n *node) domain(fleet []*cuts.Cut) domain {
	d := domain{branches: slices.Clone(fleet)}
	for _, at := range n.path() {
		s := at.proof()
		if at.branch != nil {
			d.branches = append(d.branches, at.branch)
			d.depth++
		}
		if s.duals != nil {
			d.duals = s.duals
		}
		if at != n && s.kept.what == certificate.KeepEdges {
			d.edges = s.kept.edges
		}
		if at != n && s.kept.what == certificate.KeepRoutes {
			d.enumerated = true
		}
	}
	return d
}

// fleetRows returns the rows that stand above the root, in a certificate's order.
func fleetRows(in *cvrp.Instance) (rows []*cuts.Cut) {
	fleet, atLeast := in.Fleet(), branching.RouteCount(in)
	atLeast.Side = float64(fleet.Vehicles)
	atMost := atLeast
	atMost.AtMost = true
	if fleet.Vehicles > 0 {
		rows = append(rows, &atMost)
	}
	if fleet.Exact {
		rows = append(rows, &atLeast)
	}
	return rows
}

// proven returns what the subtree proves, as a verifier adds it up. With belowBranching false, it stops at the first branching.
func (n *node) proven(belowBranching bool) int64 {
	s := n.proof()
	own, children := int64(bounds.NoTotal), int64(bounds.NoTotal)
	if s.duals != nil {
		own = s.duals.Total
	}
	if len(s.children) == 2 && !belowBranching {
		return own
	}
	for k, child := range s.children {
		if total := child.proven(belowBranching); k == 0 || total < children {
			children = total
		}
	}
	if s.kept.what != "" {
		children = min(children, own+s.kept.below)
	}
	return max(own, children)
}

// bytes is about what the proof takes, in memory or in a certificate.
func (s proof) bytes() int64 {
	const each, number, member = 200, 12, 4
	size := each
	if d := s.duals; d != nil {
		size += number * len(d.Clients)
		for _, cut := range d.Rows {
			size += 5*number + member*(len(cut.Members)+len(cut.Memory))
		}
		size += member * (countEdges(d.NgSets) + countEdges(s.kept.edges))
	}
	return int64(size)
}
