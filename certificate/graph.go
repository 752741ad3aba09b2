package certificate

import (
	"fmt"
	"math/big"
	"slices"

	"deltatank/cvrp"
)

// Limits of the format.
const (
	maxMemory = 64  // clients that one client remembers
	maxLevels = 128 // over the cuts that remember one client, their divisors less 1
)

// maxClients keeps the edges of a graph within about 3 GB.
const maxClients = 20_000

// A graph has a stop for each client of a proof, with the duals folded into its costs.
type graph struct {
	stops    []stop
	capacity int64
	cuts     int
	// limit is the most length of a route, or 0 for any. lengthIsTight only says where paths meet.
	limit         int64
	lengthIsTight bool
	// back is the graph with every arc reversed, which can be this one.
	back *graph
	crew
}

type stop struct {
	load   int64
	prize  int64   // earned on each visit
	depot  int64   // the cost from the depot
	edges  []int64 // the costs from here, by stop
	memory []int   // stops
	// Under a limit, these are the lengths of a visit, of the way from the depot, and of those to each stop.
	service, depotLength int64
	lengths              []int64
	// The edges that a route may use: to the depot unless remote, and to the stops in next.
	remote bool
	next   []int

	// A cut that remembers the stop has divisor−1 levels here. A path that has added up a weight of w holds the first w.
	levels []level
	first  []uint8 // by cut: 1 + the position of its first level, or 0
	upper  levels  // all levels but the first of each cut
	member []level // the first level of each cut that has the stop as a member
}

type level struct {
	cut, position, weight, divisor int
	penalty                        int64
}

func newGraph(clients []int, loads []int64, capacity int64, cost func(u, v int) int64, threads crew) *graph {
	g := &graph{stops: make([]stop, len(clients)), capacity: capacity, crew: threads}
	g.back = g
	all := make([]int, len(clients))
	for i, u := range clients {
		all[i], g.stops[i] = i, stop{load: loads[i], depot: cost(0, u), edges: make([]int64, len(clients)), next: all}
		for j, v := range clients {
			g.stops[i].edges[j] = cost(u, v)
		}
	}
	return g
}

// limitLengths makes lengths count, in a graph of all clients that has no duals yet.
func (g *graph) limitLengths(r roads, tight bool) {
	g.limit, g.lengthIsTight = r.longest(), tight
	for i := range g.stops {
		s := &g.stops[i]
		s.service, s.depotLength, s.lengths = r.service(i+1), s.depot, slices.Clone(s.edges)
	}
}

// reward pays a route for entering a set: once for each visit to it, less once for each edge inside it.
func (g *graph) reward(members []int, reward int64) {
	for _, i := range members {
		g.stops[i].prize += reward
		for _, j := range members {
			g.stops[i].edges[j] += reward
		}
	}
}

// rewardEdge pays a route for using the edge i < j. Stop −1 is the depot.
func (g *graph) rewardEdge(i, j int, reward int64) {
	if i < 0 {
		g.stops[j].depot -= reward
		return
	}
	g.stops[i].edges[j] -= reward
	g.stops[j].edges[i] -= reward
}

// penalize adds a rank-1 cut.
func (g *graph) penalize(members, weights []int, divisor int, memory []int, penalty int64) error {
	for _, i := range memory {
		s := &g.stops[i]
		if len(s.levels)+divisor-1 > maxLevels {
			return fmt.Errorf("more than %d triples, or levels of rank cuts, remember one client", maxLevels)
		}
		l := level{cut: g.cuts, position: len(s.levels), divisor: divisor, penalty: penalty}
		if k := slices.Index(members, i); k >= 0 {
			l.weight = weights[k]
			s.member = append(s.member, l)
		}
		s.first = append(append(s.first, make([]uint8, g.cuts-len(s.first))...), uint8(1+l.position))
		for k := range divisor - 1 {
			s.upper.set(len(s.levels), k > 0)
			s.levels = append(s.levels, l)
		}
	}
	g.cuts++
	return nil
}

// restrict leaves only the given edges, in a graph of all clients.
func (g *graph) restrict(edges [][]int) {
	for i := range g.stops {
		g.stops[i].remote, g.stops[i].next = true, nil
	}
	for _, v := range edges[0] {
		g.stops[v-1].remote = false
	}
	for i, neighbours := range edges[1:] {
		for _, j := range stopsOf(neighbours) {
			g.stops[i].next, g.stops[j].next = append(g.stops[i].next, j), append(g.stops[j].next, i)
		}
	}
}

// restateLoads restates demands and capacity so that the same sets fit, and no load is 0.
func restateLoads(in *cvrp.Instance, clients []int) (loads []int64, capacity int64) {
	var zeros, total int64
	gcd := new(big.Int)
	for _, v := range clients {
		total += in.Demand(v)
		gcd.GCD(nil, nil, gcd, big.NewInt(in.Demand(v)))
		if in.Demand(v) == 0 {
			zeros++
		}
	}
	unit := max(1, gcd.Int64())
	for _, v := range clients {
		loads = append(loads, max(1, in.Demand(v)/unit*(zeros+1)))
	}
	return loads, max(1, min(total, in.Capacity())/unit*(zeros+1)+zeros)
}

// vehicles returns how many it takes to carry the loads of some stops.
func vehicles(loads []int64, capacity int64, stops []int) (count int64) {
	var spare int64
	for _, i := range stops {
		if spare -= loads[i]; spare < 0 {
			count, spare = count+1, spare+capacity
		}
	}
	return count
}
