package secondverifier

import (
	"errors"
	"math/big"
	"slices"
)

// checkNode applies the rules on the form of one search node.
func (g *grid) checkNode(n *node, s scope) error {
	if n == nil {
		return errors.New("a child is null")
	}
	return errors.Join(g.checkDuals(n, s), g.checkKeep(n, s), g.checkSplit(n))
}

func (g *grid) areClients(list []int) bool { return distinctIn(list, 1, g.clients()) }

func (g *grid) checkDuals(n *node, s scope) error {
	if n.Prices == nil {
		return nil
	}
	if len(n.Prices) != g.clients() {
		return errors.New("not one price for each client")
	}
	negative := func(x int64) bool { return x < 0 }
	if len(n.Splits) != len(s.branches) || slices.ContainsFunc(n.Splits, negative) {
		return errors.New("not one dual of at least 0 for each split above")
	}
	for _, cut := range n.Sets {
		if !g.areClients(cut.Members) || cut.Reward < 0 {
			return errors.New("a malformed capacity cut")
		}
	}
	return errors.Join(g.checkMemories(n, s), g.checkRanks(n, s), g.checkMagnitude(n))
}

func (g *grid) checkMemories(n *node, s scope) error {
	if !s.afterListing && len(n.Memories) != g.clients() {
		return errors.New("not one ng-set for each client")
	}
	for i, memory := range n.Memories {
		if len(memory) > 64 || !g.areClients(memory) || slices.Contains(memory, i+1) {
			return errors.New("a malformed ng-set")
		}
	}
	return nil
}

func (g *grid) checkRanks(n *node, s scope) error {
	states := make([]int64, g.clients()+1)
	for _, cut := range n.Ranks {
		if !g.areClients(cut.Members) || !g.areClients(cut.Memory) || !cut.hasValidNumbers() {
			return errors.New("a malformed rank-1 cut")
		}
		if s.afterListing {
			continue
		}
		for _, v := range cut.Members {
			if !slices.Contains(cut.Memory, v) {
				return errors.New("a rank-1 cut forgets a member")
			}
		}
		for _, v := range cut.Memory {
			states[v] += cut.Divisor - 1
		}
	}
	if slices.Max(states) > 128 {
		return errors.New("too many rank-1 cuts remember one client")
	}
	return nil
}

func (c rankCut) hasValidNumbers() bool {
	for _, w := range c.Weights {
		if w <= 0 || w >= c.Divisor {
			return false
		}
	}
	sized := len(c.Members) <= 16 && len(c.Weights) == len(c.Members)
	return sized && 2 <= c.Divisor && c.Divisor <= 8 && c.Penalty >= 0
}

func (g *grid) checkMagnitude(n *node) error {
	sum := new(big.Int)
	for _, price := range n.Prices {
		sum.Add(sum, new(big.Int).Abs(big.NewInt(price)))
	}
	for _, cut := range n.Sets {
		add(sum, cut.Reward)
	}
	for _, cut := range n.Ranks {
		add(sum, cut.Penalty)
	}
	for _, dual := range n.Splits {
		addProduct(sum, int64(g.clients()+1), dual)
	}
	if sum.Cmp(big.NewInt(ceiling)) > 0 {
		return errors.New("the duals are too large")
	}
	return nil
}

func (g *grid) checkKeep(n *node, s scope) error {
	for u, neighbours := range n.Edges {
		if !distinctIn(neighbours, u+1, g.clients()) {
			return errors.New("a malformed list of edges")
		}
	}
	switch {
	case n.Keep == "":
		return nil
	case n.Keep != keepEdges && n.Keep != keepRoutes:
		return errors.New("keeps neither edges nor routes")
	case n.Prices == nil:
		return errors.New("keeps without duals")
	case n.Below < 1 || n.Below > ceiling:
		return errors.New("below is out of range")
	case n.Keep == keepEdges && s.afterListing:
		return errors.New("keeps edges after listing")
	case n.Keep == keepEdges && len(n.Edges) != g.clients()+1:
		return errors.New("not one list of edges for each node")
	}
	return nil
}

func (g *grid) checkSplit(n *node) error {
	if n.Split == nil {
		if len(n.Children) > 1 {
			return errors.New("several children without a split")
		}
		return nil
	}
	edge, set := n.Split.Edge, n.Split.Set
	onEdge := len(set) == 0 && len(edge) == 2 && distinctIn(edge, 0, g.clients())
	onSet := len(edge) == 0 && len(set) > 0 && g.areClients(set)
	switch {
	case !onEdge && !onSet:
		return errors.New("a split on neither an edge nor a set")
	case n.Split.At < 0 || n.Split.At > 2*int64(g.clients()):
		return errors.New("a split is out of range")
	case len(n.Children) != 2:
		return errors.New("a split without two children")
	}
	return nil
}
