package certificate

// A search tree proves a bound by induction from its leaves.
//
// Duals bound the solutions of their node by L, as in version 1. A solution
// that has a route of reduced cost at least Below costs at least L + Below, since
// L already allows for the least reduced cost on every route. All other solutions
// use only the kept edges or routes, and each passes one side of the split. So a
// node proves the larger of L and the least of L + Below and its children.

import (
	"context"
	"math/big"
	"slices"
	"sync"

	"deltatank/cvrp"
)

// noBound is what a node without duals proves by itself. Totals are clamped to ±noBound.
const noBound = -1 << 62

// maxDepth keeps the branches of all nodes on a path within some tens of MB.
const maxDepth = 1000

// A domain is what a node inherits.
type domain struct {
	branches []branch
	// edges is nil for all edges. Once listed, only routes counts.
	edges  [][]int
	listed bool
	routes []*route
}

// A branch is one side of a split: sign·count ≥ sign·side.
type branch struct {
	*Split
	inside     []bool // by node
	sign, side int64
}

// count returns what a step from u to v adds to the split's count.
func (b *branch) count(u, v int) int64 {
	if b.inside[v] && b.inside[u] == (len(b.Edge) > 0) {
		return 1
	}
	return 0
}

// A checker walks one search tree.
type checker struct {
	Options
	in    *cvrp.Instance
	roads roads
	// tight says that length binds more than load.
	tight bool
	loads []int64 // by client, from client 1
	room  int64

	ctx context.Context
	crew

	mutex       sync.Mutex // for the callbacks and done
	done, nodes int
}

func (node *Node) bound(ctx context.Context, in *cvrp.Instance, r roads, claim float64, o Options) (*big.Int, error) {
	if in.Clients() > maxClients {
		return nil, &LimitError{LimitClients, maxClients}
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	c := &checker{
		Options: o, in: in, roads: r, tight: r.lengthIsTight(claim), nodes: node.size(),
		ctx: ctx, crew: newCrew(o.Threads, fail),
	}
	c.loads, c.room = restateLoads(in, in.AllClients())
	total := c.visit(node, domain{branches: fleetBranches(in)})
	return big.NewInt(total), context.Cause(c.ctx)
}

func (node *Node) size() int {
	size := 1
	for i := 0; node != nil && i < len(node.Children); i++ {
		size += node.Children[i].size()
	}
	return size
}

// visit returns what a node proves. A failure ends c.ctx, and the number then means nothing.
func (c *checker) visit(node *Node, above domain) int64 {
	if err := node.check(c.in.Clients(), &above); err != nil {
		c.fail(err)
	} else if len(above.branches) > maxDepth {
		c.fail(&LimitError{LimitDepth, maxDepth})
	}
	if c.ctx.Err() != nil {
		return noBound
	}
	var own, children int64
	below := above
	if node.Keep == KeepRoutes {
		own, below.routes = c.own(node, &above)
		below.listed = true
		children = c.children(node, below)
	} else {
		if node.Keep == KeepEdges {
			below.edges = node.Edges
		}
		c.both(func() { own, _ = c.own(node, &above) }, func() { children = c.children(node, below) })
	}
	if node.Keep != "" {
		children = min(children, own+node.Below)
	}
	return max(own, children)
}

func (c *checker) children(node *Node, d domain) int64 {
	switch len(node.Children) {
	case 0:
		return noBound
	case 1:
		return c.visit(node.Children[0], d)
	}
	inside := make([]bool, c.in.Nodes())
	for _, v := range slices.Concat(node.Split.Edge, node.Split.Set) {
		inside[v] = true
	}
	few, many := d, d
	few.branches = append(slices.Clip(d.branches), branch{node.Split, inside, -1, int64(node.Split.At)})
	many.branches = append(slices.Clip(d.branches), branch{node.Split, inside, 1, int64(node.Split.At) + 1})
	var first, second int64
	c.both(func() { first = c.visit(node.Children[0], few) }, func() { second = c.visit(node.Children[1], many) })
	return min(first, second)
}

// own returns L, and the routes that the node keeps.
func (c *checker) own(node *Node, d *domain) (own int64, kept []*route) {
	own = noBound
	if node.Prices != nil {
		var least int64
		var err error
		if d.listed {
			least, kept = newScanner(node, d.branches).scan(d.routes)
		} else if least, kept, err = c.label(node, d); err != nil {
			c.fail(err)
		}
		own = c.total(node, d, least)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.done++; c.Progress != nil {
		c.Progress(c.done, c.nodes)
	}
	if c.Visit != nil && node.Prices != nil {
		c.Visit(node, own)
	}
	return own, kept
}

// total returns the duals' objective plus n times the least reduced cost.
func (c *checker) total(node *Node, d *domain, least int64) int64 {
	var total sum
	total.add(int64(len(node.Prices)), least)
	for _, price := range node.Prices {
		total.add(1, price)
	}
	for _, set := range node.Sets {
		total.add(vehicles(c.loads, c.room, stopsOf(set.Members)), set.Reward)
	}
	for _, r := range node.Ranks {
		weight := 0
		for _, w := range r.Weights {
			weight += w
		}
		total.add(-int64(weight/r.Divisor), r.Penalty)
	}
	for k, b := range d.branches {
		total.add(b.sign*b.side, node.Splits[k])
	}
	if !total.IsInt64() {
		return int64(total.Sign()) * -noBound
	}
	return min(max(total.Int64(), noBound), -noBound)
}

// stopsOf returns the stops of some clients in a graph of all.
func stopsOf(clients []int) []int {
	stops := make([]int, len(clients))
	for k, v := range clients {
		stops[k] = v - 1
	}
	return stops
}

// graphOf returns the graph of a node's routes, with its reverse.
func (c *checker) graphOf(node *Node, d *domain) (*graph, error) {
	if !node.Directed || !c.in.Directed() {
		return c.oneWay(node, d, c.roads.cheaperWay)
	}
	g, err := c.oneWay(node, d, c.roads.travel)
	if err != nil {
		return nil, err
	}
	g.back, err = c.oneWay(node, d, func(u, v int) int64 { return c.roads.travel(v, u) })
	if err != nil {
		return nil, err
	}
	g.back.back = g
	return g, nil
}

// oneWay returns the graph of some costs with the node's duals, over the domain's edges.
func (c *checker) oneWay(node *Node, d *domain, cost func(u, v int) int64) (*graph, error) {
	g := newGraph(c.in.AllClients(), c.loads, c.room, cost, c.crew)
	if node.Lengths && c.roads.longest() > 0 {
		g.limitLengths(c.roads, c.tight)
	}
	for i := range g.stops {
		g.stops[i].prize, g.stops[i].memory = node.Prices[i], stopsOf(node.Memories[i])
	}
	for _, set := range node.Sets {
		if g.reward(stopsOf(set.Members), set.Reward); c.ctx.Err() != nil {
			return nil, c.ctx.Err()
		}
	}
	for k, b := range d.branches {
		if len(b.Edge) > 0 {
			g.rewardEdge(min(b.Edge[0], b.Edge[1])-1, max(b.Edge[0], b.Edge[1])-1, b.sign*node.Splits[k])
		} else {
			g.reward(stopsOf(b.Set), b.sign*node.Splits[k])
		}
	}
	for _, r := range node.Ranks {
		if err := g.penalize(stopsOf(r.Members), r.Weights, r.Divisor, stopsOf(r.Memory), r.Penalty); err != nil {
			return nil, err
		}
	}
	if d.edges != nil {
		g.restrict(d.edges)
	}
	return g, nil
}

// label finds the least reduced cost of the node's routes, and checks or lists what it keeps.
func (c *checker) label(node *Node, d *domain) (least int64, kept []*route, err error) {
	g, err := c.graphOf(node, d)
	if err != nil {
		return 0, nil, err
	}
	var bar int64
	if node.Keep != "" {
		bar = node.Below
	}
	p, err := g.search(c.ctx, bar)
	switch {
	case err != nil:
		return 0, nil, err
	case node.Keep == KeepEdges:
		err = p.checkEdges(c.ctx, node.Edges)
	case node.Keep == KeepRoutes:
		l := &lister{pass: p, scanner: newScanner(node, d.branches), roads: c.roads}
		if kept, err = l.list(c.ctx); err == nil {
			_, kept = l.scan(kept)
		}
	}
	return p.least, kept, err
}
