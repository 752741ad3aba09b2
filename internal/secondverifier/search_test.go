package secondverifier

import (
	"errors"
	"math/big"
	"slices"
)

// A branch is one side of a split.
type branch struct {
	split
	// sign is −1 if the counts add up to at most limit, and +1 if to at least limit.
	sign, limit int64
}

// A scope is what a node inherits.
type scope struct {
	branches []branch
	// edges is nil if all may be used.
	edges        [][]int
	afterListing bool
	listed       []costedRoute
}

func (g *grid) rootScope() (s scope) {
	all := split{Set: g.allClients()}
	vehicles := int64(g.Fleet.Vehicles)
	if vehicles > 0 {
		s = s.with(branch{all, -1, vehicles})
	}
	if g.Fleet.Exact {
		s = s.with(branch{all, +1, vehicles})
	}
	return s
}

func (s scope) with(b branch) scope {
	s.branches = append(slices.Clone(s.branches), b)
	return s
}

// child returns the scope of the first or the second child under a split, which may be nil.
func (s scope) child(at *split, index int) scope {
	switch {
	case at == nil:
		return s
	case index == 0:
		return s.with(branch{*at, -1, at.At})
	}
	return s.with(branch{*at, +1, at.At + 1})
}

// minusInfinity is less than every T.
var minusInfinity = new(big.Int).Lsh(big.NewInt(-1), 200)

// proveNode returns the total of a node.
func (g *grid) proveNode(n *node, s scope) (*big.Int, error) {
	if err := g.checkNode(n, s); err != nil {
		return nil, err
	}
	own := minusInfinity
	if n.Prices != nil {
		own = g.dualBound(n, s)
	}
	kept, err := g.keep(n, s)
	if err != nil {
		return nil, err
	}
	if len(n.Children) == 0 {
		return own, nil
	}
	var parts []*big.Int
	if n.Keep != "" {
		parts = append(parts, new(big.Int).Add(own, big.NewInt(n.Below)))
	}
	for i, child := range n.Children {
		part, err := g.proveNode(child, kept.child(n.Split, i))
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if least := slices.MinFunc(parts, (*big.Int).Cmp); least.Cmp(own) > 0 {
		return least, nil
	}
	return own, nil
}

// dualBound returns T, capped at 2⁶² as by the other verifier.
func (g *grid) dualBound(n *node, s scope) *big.Int {
	total := new(big.Int)
	for _, price := range n.Prices {
		add(total, price)
	}
	for _, cut := range n.Sets {
		addProduct(total, cut.Reward, ceilDiv(sumAt(g.loads, cut.Members), g.room))
	}
	for _, cut := range n.Ranks {
		var weight int64
		for _, w := range cut.Weights {
			weight += w
		}
		addProduct(total, -cut.Penalty, weight/cut.Divisor)
	}
	for i, b := range s.branches {
		addProduct(total, n.Splits[i], b.sign*b.limit)
	}
	var least int64
	for _, r := range g.routes(n, s) {
		least = min(least, reducedCost(n, s, r))
	}
	addProduct(total, int64(g.clients()), least)
	if most := big.NewInt(1 << 62); total.Cmp(most) > 0 {
		return most
	}
	return total
}

// keep returns the scope with only the edges or routes that the node keeps.
func (g *grid) keep(n *node, s scope) (scope, error) {
	kept := s
	switch n.Keep {
	case keepEdges:
		kept.edges = n.Edges
		for _, r := range under(n, s, g.routes(n, s)) {
			if !kept.allows(r.visits) {
				return scope{}, errors.New("a route under below uses an edge that is not kept")
			}
		}
	case keepRoutes:
		if !s.afterListing {
			kept.afterListing = true
			kept.listed = g.enumerate(s)
		}
		kept.listed = under(n, kept, kept.listed)
	}
	return kept, nil
}

// under returns the routes whose reduced cost is less than the node's below.
func under(n *node, s scope, routes []costedRoute) (cheap []costedRoute) {
	for _, r := range routes {
		if reducedCost(n, s, r) < n.Below {
			cheap = append(cheap, r)
		}
	}
	return cheap
}
