package certificate_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"deltatank/certificate"
	"deltatank/internal/testkit"
)

func (m *naive) someClients() []int {
	clients := m.random.Perm(m.n)[:1+m.random.IntN(m.n)]
	for i := range clients {
		clients[i]++
	}
	return clients
}

// drawDuals gives the node random duals, with prices raised until they are about tight.
func (m *naive) drawDuals(node *certificate.Node, s scope) (routes [][]int) {
	r := m.random
	node.Directed, node.Lengths = r.IntN(4) > 0, r.IntN(4) > 0
	for v := 1; v <= m.n; v++ {
		node.Prices = append(node.Prices, r.Int64N(m.optimalPerUnit+1))
		if !s.listed {
			node.Memories = append(node.Memories, slices.DeleteFunc(m.someClients(), func(u int) bool { return u == v }))
		}
	}
	for range r.IntN(3) {
		node.Sets = append(node.Sets, certificate.Set{Members: m.someClients(), Reward: r.Int64N(8)})
	}
	for range r.IntN(4) {
		cut := certificate.Rank{Members: m.someClients(), Divisor: 2 + r.IntN(7), Penalty: r.Int64N(8)}
		for range cut.Members {
			cut.Weights = append(cut.Weights, 1+r.IntN(cut.Divisor-1))
		}
		if !s.listed {
			cut.Memory = slices.Compact(slices.Sorted(slices.Values(slices.Concat(cut.Members, m.someClients()))))
		}
		node.Ranks = append(node.Ranks, cut)
	}
	for range s.sides {
		node.Splits = append(node.Splits, r.Int64N(10))
	}
	routes = m.routes(node, s)
	for range 3 {
		least := m.least(node, s.sides, routes, s.listed)
		for v := range node.Prices {
			node.Prices[v] += min(least, 20)/3 + r.Int64N(2)
		}
	}
	return routes
}

// drawEdges gives the node the edges that it needs, give or take a few.
func (m *naive) drawEdges(node *certificate.Node, under [][]int) {
	needed := map[[2]int]bool{}
	for _, route := range under {
		for i, v := range route[1:] {
			needed[[2]int{min(route[i], v), max(route[i], v)}] = true
		}
	}
	node.Edges = make([][]int, m.n+1)
	for u := range node.Edges {
		for v := u + 1; v <= m.n; v++ {
			need := needed[[2]int{u, v}]
			if need && m.random.IntN(40) == 0 {
				m.rejected = true
			} else if need || m.random.IntN(8) == 0 {
				node.Edges[u] = append(node.Edges[u], v)
			}
		}
	}
}

// draw returns a random tree and what it proves.
func (m *naive) draw(s scope, depth int) (*certificate.Node, int64) {
	r, node := m.random, new(certificate.Node)
	own, rest := int64(math.MinInt64), int64(math.MaxInt64)
	if depth == 0 || r.IntN(6) > 0 {
		routes := m.drawDuals(node, s)
		own = m.total(node, s, routes)
		m.totals[node] = own
		if keep := r.IntN(3); keep > 0 {
			node.Keep, node.Below = certificate.KeepRoutes, 1+r.Int64N(25)
			rest = own + node.Below
			if !s.listed && keep == 1 {
				node.Keep = certificate.KeepEdges
			} else if !s.listed {
				routes = m.list(s)
			}
			s.listed = node.Keep == certificate.KeepRoutes
			s.routes = slices.DeleteFunc(slices.Clone(routes), func(route []int) bool {
				return m.reduced(node, s.sides, route, s.listed) >= node.Below
			})
			if !s.listed {
				m.drawEdges(node, s.routes)
				s.edges = node.Edges
			}
		}
	}
	children := min(2, r.IntN(6), 2*depth)
	if children == 0 {
		return node, own
	}
	if children == 2 {
		node.Split = &certificate.Split{Edge: r.Perm(m.n + 1)[:2], At: r.IntN(5) / 2}
		if r.IntN(2) == 0 {
			node.Split.Edge, node.Split.Set = nil, m.someClients()
		}
	}
	for i := range children {
		below := s
		if node.Split != nil {
			below.sides = slices.Concat(s.sides, []side{{node.Split, int64(1 - 2*i)}})
		}
		child, proved := m.draw(below, depth-1)
		node.Children, rest = append(node.Children, child), min(rest, proved)
	}
	return node, max(own, rest)
}

func TestSearchMatchesANaiveVerifier(t *testing.T) {
	rejected, useful := 0, 0
	for seed := range uint64(8000) {
		m := newNaive(t, rand.New(rand.NewPCG(seed, 2)))
		root, want := m.draw(scope{}, 3)
		totals := map[*certificate.Node]int64{}
		c := &certificate.Certificate{Hash: m.in.Hash(), Search: root}
		if seed%2 == 0 && want > 0 {
			c.Bound = float64(want) // the claim decides whether paths meet by load or by length
		}
		got, err := certificate.Check(t.Context(), m.in, c, certificate.Options{
			Threads: 1 + int(seed%3), Visit: func(node *certificate.Node, total int64) { totals[node] = total },
		})
		switch optimum := testkit.LimitedOptimum(m.in); {
		case m.rejected && err == nil:
			t.Fatalf("seed %d: accepted, though an edge is missing", seed)
		case m.rejected:
			rejected++
		case err != nil && want >= 0:
			t.Fatalf("seed %d: %v", seed, err)
		case !maps.Equal(totals, m.totals):
			t.Fatalf("seed %d: the nodes prove %v, want %v", seed, totals, m.totals)
		case max(got, 0) != max(float64(want), 0) || got > optimum:
			t.Fatalf("seed %d: proves %v, want %d, and the optimum is %v", seed, got, want, optimum)
		case got > 0.7*optimum:
			useful++
		}
	}
	if rejected < 30 || useful < 100 {
		t.Errorf("only %d trees were rejected, and %d came near the optimum", rejected, useful)
	}
}
