// Package cuts holds the rows of the route LP besides those of the clients: cuts, which every
// solution satisfies, and the constraints of branching. Its separators find violated cuts.
// All of them hold whenever each client is served exactly once, whatever the costs.
package cuts

import (
	"cmp"
	"slices"

	"deltatank/internal/bounds"
	"deltatank/internal/colgen/pricing"
)

// A Column is a route with its value in a fractional solution.
type Column struct {
	Route pricing.Route
	X     float64
}

// SortColumns puts the largest value first.
func SortColumns(columns []Column) {
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.X, a.X) })
}

// A Kind says what a row counts.
type Kind uint8

// The kinds of rows. A certificate has no place for any other.
const (
	// CapacityCut counts how often routes enter the Members. That takes at least the vehicles that their load needs.
	CapacityCut Kind = iota
	// RankCut is a rank-1 cut. It adds up the Weights of the Members along each route, and counts each
	// full Divisor. A route that leaves the Memory starts anew. With three members and halves, this is a subset-row cut.
	RankCut
	// SetBranch counts how often routes enter the Members, in one branch of a search tree.
	SetBranch
	// EdgeBranch counts how often they use the edge between the two Members.
	EdgeBranch
)

// A Cut is a row: its count is at least Side, or else AtMost that.
type Cut struct {
	Kind   Kind
	AtMost bool
	// Members are sorted.
	Members []int32
	Side    float64

	Weights []uint8
	Divisor uint8
	// Memory is the limited memory of a rank-1 cut. It includes the Members.
	Memory []int32
	// Bit is where labels keep the state of a rank-1 cut, or −1 if it has no place yet.
	Bit int
}

// NewCapacity returns the rounded capacity cut of some clients, given the loads by vertex.
func NewCapacity(members []int32, loads []int64, capacity int64) Cut {
	var load int64
	for _, v := range members {
		load += loads[v]
	}
	return Cut{Kind: CapacityCut, Members: members, Side: vehicles(load, capacity)}
}

func vehicles(load, capacity int64) float64 { return float64((load + capacity - 1) / capacity) }

// NewRank returns a rank-1 cut with the least memory: its members.
func NewRank(members []int32, weights []uint8, divisor uint8) Cut {
	sum := 0
	for _, w := range weights {
		sum += int(w)
	}
	return Cut{
		Kind: RankCut, AtMost: true, Members: members, Side: float64(sum / int(divisor)),
		Weights: weights, Divisor: divisor, Memory: slices.Clone(members), Bit: -1,
	}
}

// IsBranch reports whether the row holds only in a branch.
func (c *Cut) IsBranch() bool { return c.Kind >= SetBranch }

// Children returns the rows of the down and the up branch, given the latter.
func (c *Cut) Children() []*Cut {
	return []*Cut{{Kind: c.Kind, AtMost: true, Members: c.Members, Side: c.Side - 1}, c}
}

// Count returns what a step from u to v adds to the count of a branch.
func (c *Cut) Count(u, v int32) uint64 {
	fromMember, toMember := slices.Contains(c.Members, u), slices.Contains(c.Members, v)
	if c.Kind == EdgeBranch && fromMember && toMember || c.Kind == SetBranch && !fromMember && toMember {
		return 1
	}
	return 0
}

// Key is the same for rows that count the same thing, whatever their side and their memory.
func (c *Cut) Key() string {
	key := append([]byte{byte(c.Kind), c.Divisor}, c.Weights...)
	for _, v := range c.Members {
		key = append(key, byte(v), byte(v>>8), byte(v>>16))
	}
	return string(key)
}

// Duals are a node's duals in integers, as a certificate holds them.
type Duals struct {
	// Clients has the dual of each vertex, and NgSets the ng-set under which it was priced.
	Clients []int64
	NgSets  [][]int32
	// Rows start with every branch above the node. Values has the dual of each, negative for one that is AtMost.
	Rows   []*Cut
	Values []int64
	// Directed and Lengths say that pricing knew the direction of costs, and the limit on length.
	Directed, Lengths bool
	// Total is the Lagrangian bound that they prove.
	Total int64
}

// Bound returns the Total that the duals prove, if no route has a reduced cost below least, which is at most 0.
func (d *Duals) Bound(least int64) int64 {
	rows := make([]bounds.Row, len(d.Rows))
	for k, cut := range d.Rows {
		rows[k] = bounds.Row{Side: int64(cut.Side), Branch: cut.IsBranch()}
	}
	return bounds.Scanned(d.Clients[1:], rows, d.Values, least)
}

// Branches returns the branches that some rows start with.
func Branches(rows []*Cut) []*Cut {
	if k := slices.IndexFunc(rows, func(c *Cut) bool { return !c.IsBranch() }); k >= 0 {
		return rows[:k]
	}
	return rows
}
