package secondverifier

import "slices"

// someClients returns from one to most different clients.
func (f *forgery) someClients(most int) (clients []int) {
	order := f.rng.Perm(problem{f.spec}.clients())
	for _, i := range order[:1+f.rng.IntN(min(most, len(order)))] {
		clients = append(clients, i+1)
	}
	return clients
}

func (f *forgery) flagOneNode() {
	f.Version = 2
	for _, n := range f.Search.subtree() {
		n.Directed, n.Lengths = false, false
	}
	f.node.Directed = f.rng.IntN(3) == 0
	f.node.Lengths = f.rng.IntN(3) == 0
}

func (f *forgery) randomSplit() *split {
	at := f.rng.Int64N(3)
	if f.rng.IntN(2) == 0 {
		return &split{Set: f.someClients(4), At: at}
	}
	return &split{Edge: f.rng.Perm(len(f.spec.Demands))[:2], At: at / 2}
}

func (f *forgery) replaceSplit() {
	if f.node.Split != nil {
		f.node.Split = f.randomSplit()
	}
}

// addSplit puts a split above a node. Its children are leaves with the node's duals, and one
// more for the split.
func (f *forgery) addSplit() {
	parent := node{Split: f.randomSplit()}
	for range 2 {
		child := f.node.leaf()
		child.Splits = append(child.Splits, f.amount()/8)
		parent.Children = append(parent.Children, child)
	}
	*f.node = parent
}

// leaf returns a node with the same duals and flags, and nothing else.
func (n *node) leaf() *node {
	return &node{
		Prices:   slices.Clone(n.Prices),
		Memories: slices.Clone(n.Memories),
		Sets:     slices.Clone(n.Sets),
		Ranks:    slices.Clone(n.Ranks),
		Splits:   slices.Clone(n.Splits),
		Directed: n.Directed,
		Lengths:  n.Lengths,
	}
}

// addRoot puts a node that keeps above the root. The engine seldom keeps edges on a tiny
// instance. These are just those needed, so the loss of any one must be refused.
func (f *forgery) addRoot(keep string) {
	root := f.Search.leaf()
	g := newGrid(problem{f.spec}, f.Exponent)
	s := g.rootScope()
	if root.Prices == nil || g.checkNode(root, s) != nil {
		return
	}
	root.Keep = keep
	root.Below = f.amount()
	root.Children = []*node{f.Search}
	f.Search = root
	if keep != keepEdges {
		return
	}
	root.Edges = make([][]int, g.clients()+1)
	for _, r := range under(root, s, g.routes(root, s)) {
		for _, a := range arcsOf(r.visits) {
			if e := a.edge(); !slices.Contains(root.Edges[e.from], e.to) {
				root.Edges[e.from] = append(root.Edges[e.from], e.to)
			}
		}
	}
}

func (f *forgery) dropEdge() {
	if f.node.Keep != keepEdges {
		f.addRoot(keepEdges)
		f.node = f.Search
	}
	if edges := f.node.Edges; len(edges) > 0 {
		u := f.rng.IntN(len(edges))
		edges[u] = dropOne(f.rng, edges[u])
	}
}

func (f *forgery) shrinkMemories() {
	for i, memory := range f.node.Memories {
		f.node.Memories[i] = dropOne(f.rng, slices.Clone(memory))
	}
}

// addCapacityCut now and then repeats a member.
func (f *forgery) addCapacityCut() {
	cut := capacityCut{Members: f.someClients(8), Reward: f.amount() / 8}
	if f.rng.IntN(5) == 0 {
		cut.Members = append(cut.Members, cut.Members[0])
	}
	f.node.Sets = append(f.node.Sets, cut)
}

// addRankCut raises the members' prices too, so that the routes that pay the penalty matter.
// Now and then the memory lacks a member.
func (f *forgery) addRankCut() {
	clients := f.someClients(8)
	cut := rankCut{
		Members: clients[:min(len(clients), 3+f.rng.IntN(3))],
		Divisor: 2 + f.rng.Int64N(4),
		Memory:  clients,
		Penalty: f.amount() / 4,
	}
	for _, v := range cut.Members {
		weight := 1 + f.rng.Int64N(cut.Divisor-1)
		cut.Weights = append(cut.Weights, weight)
		if f.node.Prices != nil {
			f.node.Prices[v-1] += cut.Penalty * weight / cut.Divisor
		}
	}
	if f.rng.IntN(5) == 0 {
		cut.Memory = clients[1:]
	}
	f.node.Ranks = append(f.node.Ranks, cut)
}
