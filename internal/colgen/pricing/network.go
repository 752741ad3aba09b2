// Package pricing finds the routes of least reduced cost for column generation.
//
// It searches ng-routes (Baldacci, Mingozzi and Roberti). Each client has a
// memory, a set of other clients, and a route may return to v only after
// passing a client that does not remember v. Every elementary route is an
// ng-route, so the least reduced cost found is a valid bound; growing the
// memories removes the cycles that matter.
//
// Vertex 0 is the depot, and 1..n are the clients given to New.
package pricing

import (
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/spatial"
)

const (
	// firstMemory is how many nearest clients each client remembers at the start.
	firstMemory = 8
	// MaxNgSet is the most that a client can remember: the bits of a word.
	MaxNgSet = 64
	// sparseDegree is how many nearest clients the sparse search starts with.
	sparseDegree = 12
)

// A Route is a sequence of vertices, the depot left out.
type Route []int32

// A Network is the graph that routes run on, with its memories.
type Network struct {
	// Size is the number of vertices.
	Size int
	// Loads and Capacity admit the same sets of clients as the instance's
	// demands, but every load is positive.
	Loads    []int64
	Capacity int64
	// NgSets lists what each vertex remembers. Forbid changes it.
	NgSets [][]int32
	// Spare, if set, says whether threads besides the caller's are free just now.
	Spare func() bool

	// A lean network has none of the next four.
	lean    *locator
	cost    []float64 // Size × Size; infinite from a vertex to itself
	open    []float64 // the same, and infinite on the edges that Restrict has left out
	next    [][]int32 // the clients that those leave next to each, or nil
	slot    []int8    // slot[v*Size+u] is the position of u in NgSets[v], or -1
	near    [][]int32 // the edges of the sparse search
	longest int32     // the most clients on an elementary route
	search  search
}

// Footprint returns about how many bytes a Network takes, labels aside.
func Footprint(clients int, lean bool) int64 {
	if lean {
		return leanBytes * int64(clients)
	}
	return 17 * int64(clients) * int64(clients)
}

// Tabled reports whether the n×n tables of so many clients leave enough of a budget for labels.
func Tabled(clients int, memory int64) bool { return Footprint(clients, false) <= memory/2 }

// New returns the network of the clients, with costs divided by unit. A lean one takes no cuts.
func New(in *cvrp.Instance, clients []int, unit float64, threads int, lean bool) *Network {
	n := len(clients) + 1
	net := &Network{Size: n, NgSets: make([][]int32, n), near: make([][]int32, n)}
	net.setLoads(in, clients)
	if nodes := append([]int{0}, clients...); lean {
		net.lean = newLocator(in, nodes, unit)
	} else {
		net.cost, net.slot = make([]float64, n*n), slices.Repeat([]int8{-1}, n*n)
		for i, u := range nodes {
			row := net.cost[i*n:][:n]
			for j, v := range nodes {
				row[j] = in.Cost(u, v) / unit
			}
			row[i] = math.Inf(1)
		}
	}
	for i, nearest := range spatial.Neighbours(in, clients, sparseDegree) {
		for rank, j := range nearest {
			net.link(int32(i+1), j+1)
			if rank < firstMemory {
				net.remember(int32(i+1), j+1)
			}
		}
	}
	net.open = net.cost
	net.search.init(net, threads)
	return net
}

// Loads returns those of a Network by vertex, and its capacity. It gives each of z clients
// without demand a load of 1, and multiplies the others by z+1.
func Loads(in *cvrp.Instance, clients []int) (loads []int64, capacity int64) {
	var zeros, divisor int64
	for _, v := range clients {
		if in.Demand(v) == 0 {
			zeros++
		}
		for d := in.Demand(v); d > 0; {
			divisor, d = d, divisor%d
		}
	}
	divisor = max(1, divisor)
	loads = make([]int64, 1, len(clients)+1)
	for _, v := range clients {
		loads = append(loads, max(1, in.Demand(v)/divisor*(zeros+1)))
	}
	return loads, min(in.Capacity(), in.Load(clients))/divisor*(zeros+1) + zeros
}

func (net *Network) setLoads(in *cvrp.Instance, clients []int) {
	net.Loads, net.Capacity = Loads(in, clients)
	room := net.Capacity
	for _, load := range slices.Sorted(slices.Values(net.Loads[1:])) {
		if room -= load; room < 0 {
			break
		}
		net.longest++
	}
}

// Longest returns the most visits on a route that an exact search completes.
func (net *Network) Longest() int { return 2 * int(net.search.exactLength()) }

// Edge returns the cost between two different vertices.
func (net *Network) Edge(u, v int32) float64 {
	if net.lean != nil {
		return net.lean.edge(u, v)
	}
	return net.cost[int(u)*net.Size+int(v)]
}

// Cost returns the cost of a route.
func (net *Network) Cost(route Route) float64 {
	cost, at := 0.0, int32(0)
	for _, v := range route {
		cost, at = cost+net.Edge(at, v), v
	}
	return cost + net.Edge(at, 0)
}

// Restrict leaves routes only the given edges: for each vertex, its higher neighbours. With nil they have all.
func (net *Network) Restrict(edges [][]int32) {
	n := net.Size
	if net.open, net.next = net.cost, nil; edges == nil {
		return
	}
	net.open, net.next = slices.Repeat([]float64{math.Inf(1)}, n*n), make([][]int32, n)
	for u, neighbours := range edges {
		for _, v := range neighbours {
			net.open[u*n+int(v)], net.open[int(v)*n+u] = net.cost[u*n+int(v)], net.cost[u*n+int(v)]
			if u > 0 {
				net.next[u], net.next[v] = append(net.next[u], v), append(net.next[v], int32(u))
			}
		}
	}
}

// Open reports whether a route uses only edges that Restrict has left.
func (net *Network) Open(route Route) bool {
	if net.lean != nil {
		return true
	}
	at := 0
	for _, v := range route {
		if math.IsInf(net.open[at*net.Size+int(v)], 1) {
			return false
		}
		at = int(v)
	}
	return !math.IsInf(net.open[at], 1)
}

// SetNgSets replaces all memories. They must be sets of at most MaxNgSet other clients.
func (net *Network) SetNgSets(memories [][]int32) {
	for v, memory := range memories {
		for _, u := range net.NgSets[v] {
			net.slot[v*net.Size+int(u)] = -1
		}
		net.NgSets[v] = nil // snapshots share the old one
		for _, u := range memory {
			net.remember(int32(v), u)
		}
	}
}

// Learn adds the edges of a route to the sparse search.
func (net *Network) Learn(route Route) {
	for k := 1; k < len(route); k++ {
		net.link(route[k-1], route[k])
	}
}

func (net *Network) link(u, v int32) {
	if !slices.Contains(net.near[u], v) {
		net.near[u], net.near[v] = append(net.near[u], v), append(net.near[v], u)
	}
}

// position returns that of u in the memory of v, or -1.
func (net *Network) position(v, u int) int8 {
	if net.lean != nil {
		return int8(slices.Index(net.NgSets[v], int32(u)))
	}
	return net.slot[v*net.Size+u]
}

func (net *Network) remembers(v, u int32) bool { return net.position(int(v), int(u)) >= 0 }

func (net *Network) remember(v, u int32) {
	if net.remembers(v, u) {
		return
	}
	if net.lean == nil {
		net.slot[int(v)*net.Size+int(u)] = int8(len(net.NgSets[v]))
	}
	net.NgSets[v] = append(net.NgSets[v], u)
}

// cycles yields each repeated client of a route with the clients between two of its visits.
func (route Route) cycles(yield func(v int32, between Route) bool) {
	for k, v := range route {
		if next := slices.Index(route[k+1:], v); next >= 0 && !yield(v, route[k+1:k+1+next]) {
			return
		}
	}
}

// Elementary reports whether the route repeats no client.
func (route Route) Elementary() bool {
	for range route.cycles {
		return false
	}
	return true
}

// Allows reports whether a route is an ng-route.
func (net *Network) Allows(route Route) bool {
	for v, between := range route.cycles {
		if !slices.ContainsFunc(between, func(u int32) bool { return !net.remembers(u, v) }) {
			return false
		}
	}
	return true
}

// Forbid grows memories to rule out the shortest cycle of a route, unless that
// takes one beyond limit clients. It reports whether the route is now ruled out.
func (net *Network) Forbid(route Route, limit int) bool {
	var shortest Route
	var repeated int32
	for v, between := range route.cycles {
		full := slices.ContainsFunc(between, func(u int32) bool { return len(net.NgSets[u]) >= min(limit, MaxNgSet) && !net.remembers(u, v) })
		if !full && (shortest == nil || len(between) < len(shortest)) {
			repeated, shortest = v, between
		}
	}
	for _, u := range shortest {
		net.remember(u, repeated)
	}
	return shortest != nil
}
