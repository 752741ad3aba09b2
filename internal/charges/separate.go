package charges

// Cuts are separated by shrinking the support graph of the flows. Each pass contracts a
// matching of heavy edges, and every supernode that arises on the way is a candidate.

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

const (
	// The support graph has the edges with more than leastFlow.
	leastFlow = 0.02
	// An edge's priority is its flow, times up to 1 + noise, so that each separation differs.
	noise      = 0.5
	mostPasses = 60
	// A cut has at most mostMembers clients, who need at most mostVehicles.
	mostMembers, mostVehicles = 1000, 6
	// A new cut is violated by more than leastViolation, and a client joins at most mostNewCuts.
	leastViolation, mostNewCuts = 0.05, 2
)

// A supernode is a client, or two supernodes that were contracted. The clients come first.
type supernode struct {
	parts  [2]int32
	parent int32 // 0 for none
	size   int32
	demand int64
	flow   float64 // across its border
}

// A supportEdge has the flow between two supernodes.
type supportEdge struct {
	a, b           int32
	flow, priority float32
}

// separate replaces the cuts without a dual by some that the flows violate. With strong, that includes blossoms and band cuts.
func (d *dual) separate(random *rand.Rand, strong bool) {
	nodes := d.shrink(random, func(flow float64) float64 { return flow })
	found := mostViolated(nodes, len(d.clients), d.graph.in.Capacity())
	if strong {
		found = append(found, d.separateBlossoms(random)...)
		d.setBands(d.renewBands(nodes))
	}
	d.setCuts(renewCuts(d.cuts, found))
}

// shrink returns the clients and the supernodes. An edge between clients counts with the weight of its flow.
func (d *dual) shrink(random *rand.Rand, weight func(flow float64) float64) []supernode {
	in := d.graph.in
	nodes := make([]supernode, len(d.clients), 2*len(d.clients))
	for v, node := range d.graph.nodes {
		nodes[v] = supernode{size: 1, demand: in.Demand(node), flow: float64(d.clients[v].depot_flow)}
	}
	var support []supportEdge
	for e, ends := range d.graph.edges {
		flow := weight(float64(d.edges[e].flow))
		nodes[ends.u].flow += flow
		nodes[ends.v].flow += flow
		if flow > leastFlow {
			support = append(support, supportEdge{a: ends.u, b: ends.v, flow: float32(flow)})
		}
	}
	for pass := 0; pass < mostPasses && len(support) > 0; pass++ {
		nodes = contractMatching(nodes, support, random)
		support = shrinkSupport(support, nodes, mostVehicles*in.Capacity())
	}
	return nodes
}

// contractMatching appends a supernode for each edge that has the highest priority at both ends.
func contractMatching(nodes []supernode, support []supportEdge, random *rand.Rand) []supernode {
	highest := make([]float32, len(nodes))
	for i := range support {
		e := &support[i]
		e.priority = e.flow * (1 + noise*random.Float32())
		highest[e.a] = max(highest[e.a], e.priority)
		highest[e.b] = max(highest[e.b], e.priority)
	}
	for _, e := range support {
		a, b := &nodes[e.a], &nodes[e.b]
		if e.priority >= max(highest[e.a], highest[e.b]) && a.parent == 0 && b.parent == 0 {
			a.parent, b.parent = int32(len(nodes)), int32(len(nodes))
			nodes = append(nodes, supernode{
				parts: [2]int32{e.a, e.b}, size: a.size + b.size, demand: a.demand + b.demand,
				flow: a.flow + b.flow - 2*float64(e.flow),
			})
		}
	}
	return nodes
}

// shrinkSupport moves the edges of contracted supernodes to their parents. It adds up parallel
// edges, and drops loops and those whose ends are too large for one cut.
func shrinkSupport(support []supportEdge, nodes []supernode, mostDemand int64) []supportEdge {
	kept := support[:0]
	var moved []supportEdge
	for _, e := range support {
		a, b := cmp.Or(nodes[e.a].parent, e.a), cmp.Or(nodes[e.b].parent, e.b)
		small := nodes[a].size+nodes[b].size <= mostMembers && nodes[a].demand+nodes[b].demand <= mostDemand
		if a == e.a && b == e.b {
			kept = append(kept, e)
		} else if a != b && small {
			moved = append(moved, supportEdge{a: min(a, b), b: max(a, b), flow: e.flow})
		}
	}
	slices.SortFunc(moved, func(e, f supportEdge) int { return cmp.Or(int(e.b-f.b), int(e.a-f.a)) })
	for i, e := range moved {
		if i > 0 && e.a == moved[i-1].a && e.b == moved[i-1].b {
			kept[len(kept)-1].flow += e.flow
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}

func vehiclesFor(demand, capacity int64) int64 { return max(1, (demand+capacity-1)/capacity) }

// mostViolated returns the capacity cuts of the most violated supernodes, but few for each client.
func mostViolated(nodes []supernode, clients int, capacity int64) (cuts []*cut) {
	crossings := func(s int32) int64 { return 2 * vehiclesFor(nodes[s].demand, capacity) }
	violation := func(s int32) float64 { return float64(crossings(s)) - nodes[s].flow }
	var violated []int32
	for s := int32(clients); int(s) < len(nodes); s++ {
		if violation(s) > leastViolation {
			violated = append(violated, s)
		}
	}
	slices.SortStableFunc(violated, func(a, b int32) int { return cmp.Compare(violation(b), violation(a)) })
	joined := newQuota(clients, mostNewCuts)
	var members []int32
	for _, s := range violated {
		if members = appendMembers(members[:0], nodes, s); joined.allows(members) {
			joined.add(members)
			cuts = append(cuts, &cut{members: slices.Sorted(slices.Values(members)), crossings: crossings(s)})
		}
	}
	return cuts
}

// A quota has how many more new cuts each client may join.
type quota []uint8

func newQuota(clients int, each uint8) quota { return slices.Repeat(quota{each}, clients) }

func (q quota) allows(members []int32) bool {
	return !slices.ContainsFunc(members, func(v int32) bool { return q[v] == 0 })
}

func (q quota) add(members []int32) {
	for _, v := range members {
		q[v]--
	}
}

func appendMembers(members []int32, nodes []supernode, s int32) []int32 {
	if nodes[s].size == 1 {
		return append(members, s)
	}
	members = appendMembers(members, nodes, nodes[s].parts[0])
	return appendMembers(members, nodes, nodes[s].parts[1])
}
