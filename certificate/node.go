package certificate

import (
	"errors"
	"fmt"
	"slices"
)

// A Node of a search tree stands for the solutions that pass every split above
// it. Every client is listed, and slices by client start at client 1.
type Node struct {
	// Prices, unless missing, are duals for this node together with Sets, Ranks and Splits.
	Prices []int64 `json:"prices,omitempty"`
	// Memories are the ng-sets, by client. They count only until the routes are listed.
	Memories [][]int `json:"memories,omitempty"`
	Sets     []Set   `json:"sets,omitempty"`
	Ranks    []Rank  `json:"ranks,omitempty"`
	// Splits has a dual ≥ 0 for each split above the node, from the root down.
	Splits []int64 `json:"splits,omitempty"`
	// Until the routes are listed, Directed says that these duals cost each in its own
	// direction, and Lengths that they leave out those that are too long.
	Directed bool `json:"directed,omitempty"`
	Lengths  bool `json:"lengths,omitempty"`

	// Keep says that the nodes below need only routes with a reduced cost under Below.
	Keep  Keep  `json:"keep,omitempty"`
	Below int64 `json:"below,omitempty"`
	// Edges, with KeepEdges, holds for the depot and then each client its neighbours of a higher number.
	Edges [][]int `json:"edges,omitempty"`

	// With a Split there are two Children, and otherwise at most one.
	Split    *Split  `json:"split,omitempty"`
	Children []*Node `json:"children,omitempty"`
}

// Keep says how a node hands down the routes that still matter.
type Keep string

// The ways to keep routes.
const (
	// KeepEdges is reduced-cost fixing. It names edges, which must include all that such routes use.
	KeepEdges Keep = "edges"
	// KeepRoutes is route enumeration. The verifier lists the routes for itself.
	KeepRoutes Keep = "routes"
)

// A Rank is a rank-1 cut with its dual. A route pays the penalty each time that
// the weights of the members it has visited add up to another Divisor.
type Rank struct {
	Members []int `json:"members"`
	Weights []int `json:"weights"`
	Divisor int   `json:"divisor"`
	// Memory includes the members. Until the routes are listed, one that leaves it starts adding anew.
	Memory  []int `json:"memory,omitempty"`
	Penalty int64 `json:"penalty"`
}

// A Split is a branching. It counts how often the routes use an Edge, or else enter a Set.
// The count is at most At in the first child, and at least At+1 in the second.
type Split struct {
	Edge []int `json:"edge,omitempty"`
	Set  []int `json:"set,omitempty"`
	At   int   `json:"at"`
}

// Limits of the format.
const (
	maxMembers = 16
	maxDivisor = 8
)

// check tests everything that the argument assumes of a node, given the number of clients and what lies above it.
func (node *Node) check(n int, above *domain) error {
	switch {
	case node == nil || slices.Contains(node.Children, nil):
		return errors.New("a node is null")
	case node.Split != nil && len(node.Children) != 2 || node.Split == nil && len(node.Children) > 1:
		return errors.New("a node needs two children if it splits, and at most one if not")
	case node.Keep != "" && node.Keep != KeepRoutes && (node.Keep != KeepEdges || above.listed):
		return fmt.Errorf("a node cannot keep %q", node.Keep)
	case node.Keep != "" && (node.Prices == nil || node.Below <= 0 || node.Below > largest):
		return errors.New(`a node that keeps needs prices, and a "below" from 1 to 2^56`)
	case node.Keep == KeepEdges && len(node.Edges) != n+1:
		return errors.New("a node that keeps edges needs a list for the depot and for each client")
	}
	for u, neighbours := range node.Edges {
		if !isSetWithin(neighbours, u+1, n) {
			return fmt.Errorf("the edges at node %d are not a set of higher numbers", u)
		}
	}
	if s := node.Split; s != nil {
		isEdge, isSet := len(s.Edge) == 2 && len(s.Set) == 0, len(s.Edge) == 0 && len(s.Set) > 0
		if !isEdge && !isSet || !isSetWithin(s.Edge, 0, n) || !isSetWithin(s.Set, 1, n) || s.At < 0 || s.At > 2*n {
			return errors.New("a split needs an edge or a set of clients, and a count from 0 to twice the clients")
		}
	}
	if node.Prices == nil {
		return nil
	}
	return node.checkDuals(n, above)
}

func (node *Node) checkDuals(n int, above *domain) error {
	if len(node.Prices) != n || len(node.Splits) != len(above.branches) || !above.listed && len(node.Memories) != n {
		return errors.New("a node needs a price and a memory for each client, and a dual for each split above it")
	}
	for i, memory := range node.Memories {
		if !isSetWithin(memory, 1, n) || len(memory) > maxMemory || slices.Contains(memory, i+1) {
			return fmt.Errorf("the memory of client %d is not a set of up to %d other clients", i+1, maxMemory)
		}
	}
	numbers := slices.Clone(node.Prices)
	for _, s := range node.Sets {
		if numbers = append(numbers, s.Reward); !isSetWithin(s.Members, 1, n) || s.Reward < 0 {
			return errors.New("a set has a negative reward, or members that are repeated or do not exist")
		}
	}
	for _, r := range node.Ranks {
		forgotten := func(v int) bool { return !above.listed && !slices.Contains(r.Memory, v) }
		outOfRange := func(weight int) bool { return weight < 1 || weight >= r.Divisor }
		switch numbers = append(numbers, r.Penalty); {
		case !isSetWithin(r.Members, 1, n) || len(r.Members) > maxMembers || !isSetWithin(r.Memory, 1, n) || slices.ContainsFunc(r.Members, forgotten):
			return fmt.Errorf("a rank cut needs up to %d different members, and a memory that holds them", maxMembers)
		case r.Divisor < 2 || r.Divisor > maxDivisor || len(r.Weights) != len(r.Members) || slices.ContainsFunc(r.Weights, outOfRange) || r.Penalty < 0:
			return fmt.Errorf("a rank cut needs a divisor from 2 to %d, a smaller positive weight for each member, and a penalty of at least 0", maxDivisor)
		}
	}
	for _, dual := range node.Splits {
		if dual < 0 || dual > largest/int64(n+1) {
			return errors.New("a split's dual is negative or too large")
		}
		numbers = append(numbers, dual*int64(n+1)) // a route can count once for each of its edges
	}
	return checkSize(numbers)
}

// isSetWithin reports whether the numbers differ, and lie from least to most.
func isSetWithin(numbers []int, least, most int) bool {
	sorted := slices.Compact(slices.Sorted(slices.Values(numbers)))
	return len(sorted) == len(numbers) && (len(sorted) == 0 || sorted[0] >= least && sorted[len(sorted)-1] <= most)
}
