package certificate

import "slices"

// A route, or the start of one, visits no client twice.
type route struct {
	clients []uint16
	cost    int64
}

// before orders routes over the same clients: by cost, and then by their sequences.
func (r *route) before(other *route) bool {
	return r.cost < other.cost || r.cost == other.cost && slices.Compare(r.clients, other.clients) < 0
}

// A scanner gives the reduced costs of listed routes at one node's duals. Such a
// route earns a set's reward just once, and rank cuts forget nothing.
type scanner struct {
	node     *Node
	branches []branch
	sets     [][]term // by client
	ranks    [][]term // by client

	// After soFar, weights has what each rank cut has added up since it was last paid, and earned is 1 for the sets that have paid.
	weights, earned []uint8
}

// A term is what a visit to one client does for a set or a rank cut, given by its index.
type term struct {
	index           int32
	weight, divisor uint8
	amount          int64
}

func newScanner(node *Node, branches []branch) *scanner {
	nodes := len(node.Prices) + 1
	s := &scanner{node: node, branches: branches, sets: make([][]term, nodes), ranks: make([][]term, nodes)}
	for k, set := range node.Sets {
		for _, v := range set.Members {
			s.sets[v] = append(s.sets[v], term{index: int32(k), amount: set.Reward})
		}
	}
	for k, r := range node.Ranks {
		for i, v := range r.Members {
			s.ranks[v] = append(s.ranks[v], term{int32(k), uint8(r.Weights[i]), uint8(r.Divisor), r.Penalty})
		}
	}
	return s.fork()
}

// fork returns the same scanner for another thread.
func (s *scanner) fork() *scanner {
	own := *s
	own.weights, own.earned = make([]uint8, len(s.node.Ranks)), make([]uint8, len(s.node.Sets))
	return &own
}

// oneIf takes the place of a branch that would be hard to predict.
func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// soFar returns the reduced cost of a route, but for what the splits add on its way home.
func (s *scanner) soFar(r *route) int64 {
	weights, earned := s.weights, s.earned
	clear(weights)
	clear(earned)
	reduced, u := r.cost, 0
	for _, v := range r.clients {
		reduced, u = reduced-s.node.Prices[v-1]+s.splits(u, int(v)), int(v)
		for _, t := range s.sets[v] {
			reduced -= t.amount * int64(1-earned[t.index])
			earned[t.index] = 1
		}
		for _, t := range s.ranks[v] {
			weight := weights[t.index] + t.weight
			due := oneIf(weight >= t.divisor)
			weights[t.index] = weight - t.divisor*uint8(due)
			reduced += t.amount * int64(due)
		}
	}
	return reduced
}

// splits returns what they add to a step from u to v.
func (s *scanner) splits(u, v int) (added int64) {
	for k := range s.branches {
		added -= s.branches[k].sign * s.node.Splits[k] * s.branches[k].count(u, v)
	}
	return added
}

// scan returns the least reduced cost of the routes, or 0, and those that the node keeps.
func (s *scanner) scan(routes []*route) (least int64, kept []*route) {
	for _, r := range routes {
		reduced := s.soFar(r) + s.splits(int(r.clients[len(r.clients)-1]), 0)
		if least = min(least, reduced); s.node.Keep != "" && reduced < s.node.Below {
			kept = append(kept, r)
		}
	}
	return least, kept
}
