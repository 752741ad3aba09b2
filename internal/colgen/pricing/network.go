package pricing

import (
	"math"
	"slices"
	"sync/atomic"

	"deltatank/cvrp"
	"deltatank/internal/colgen/pricing/scan"
	"deltatank/internal/spatial"
)

// sparseDegree is how many nearest clients the sparse search starts with.
const sparseDegree = 12

// The sides of a network.
const forward, backward = 0, 1

// A Network is the graph that routes run on, with its ng-sets.
type Network struct {
	// Size is the number of vertices.
	Size int
	// Loads and Capacity admit the same sets of clients as the instance's
	// demands, but every load is positive.
	Loads    []int64
	Capacity int64
	// NgSets has the ng-set of each vertex. Forbid and SetNgSets change it.
	NgSets [][]int32
	// Spare, if set, says whether threads besides the caller's are free just now.
	Spare func() bool

	in    *cvrp.Instance
	nodes []int // by vertex
	unit  float64

	// A network has either these Size × Size tables, or lean.
	cost     []float64
	reversed []float64 // only if costs have a direction
	ngSlot   []int8    // ngSlot[v*Size+u] is the position of u in NgSets[v], or -1
	lean     *sourceTree

	kept      [][]int32 // by vertex: the clients that Restrict has left next to it, or nil
	keptBytes int64     // what those lists take
	sparse    [][]int32 // by vertex: its neighbours in the sparse search
	maxVisits int32     // how many a path may make: well beyond any elementary route
	lengths   Lengths

	// sides has no backward one if the costs are symmetric. The scouts of lookahead.go are made when first needed.
	sides, scouts []*labeller
	team          *team
	// cutShort says that some path of the last pass made too many visits. The passes before it took relaxedWork.
	cutShort    atomic.Bool
	relaxedWork int64
}

const (
	// vertexBytes is what a vertex takes on one side, tables and labels aside. Most is its completion bounds.
	vertexBytes = 13_800
	// scoutBytes is what it takes in a scout.
	scoutBytes = 7_000
	// lengthBytes is what those by length or with tolls add.
	lengthBytes = 34_000
)

// Footprint returns how many bytes a Network of so many clients of an instance may take with any cuts, labels aside.
// The edges that Restrict keeps count as labels, and so do scouts.
func Footprint(in *cvrp.Instance, clients int, lean bool) int64 {
	n, sides, each := int64(clients)+1, int64(1), int64(vertexBytes)
	if lean {
		return each * n
	}
	if in.Directed() {
		sides = 2
	}
	if in.MaxLength() > 0 {
		each += lengthBytes
	}
	return sides*(each*n+(8+8)*n*n) + n*n // the tables of costs and reduced costs, and ngSlot
}

// Fits reports whether a Network leaves enough of a budget for labels.
func Fits(in *cvrp.Instance, clients int, lean bool, memory int64) bool {
	return Footprint(in, clients, lean) <= memory/7*4
}

// Tabled reports whether one with n×n tables does.
func Tabled(in *cvrp.Instance, clients int, memory int64) bool {
	return Fits(in, clients, false, memory)
}

// New returns the network of the clients, with costs divided by unit.
// A lean one has no n×n tables, and takes only a plain instance, with neither cuts nor Restrict.
func New(in *cvrp.Instance, clients []int, unit float64, threads int, lean bool) *Network {
	n := len(clients) + 1
	net := &Network{Size: n, in: in, nodes: append([]int{0}, clients...), unit: unit}
	net.NgSets, net.sparse = make([][]int32, n), make([][]int32, n)
	net.Loads, net.Capacity = Loads(in, clients)
	net.maxVisits = 2*mostThatFit(net.Loads[1:], net.Capacity) + 8
	if lean {
		net.lean = newSourceTree(in, clients)
	} else {
		net.ngSlot = slices.Repeat([]int8{-1}, n*n)
		net.cost = table(n, net.computeEdge)
	}
	ngSize := firstNgSet
	if in.MaxLength() > 0 && n > manyClients {
		ngSize /= 2
	}
	for i, nearest := range spatial.Neighbours(in, clients, sparseDegree) {
		for rank, j := range nearest {
			net.addSparseEdge(int32(i+1), j+1)
			if rank < ngSize {
				net.addToNgSet(int32(i+1), j+1)
			}
		}
	}
	net.team = newTeam(net, threads)
	if in.Directed() {
		net.reversed = table(n, func(u, v int32) float64 { return net.Edge(v, u) })
	}
	net.sides = net.newSides()
	return net
}

// newSides returns a labeller for each direction.
func (net *Network) newSides() []*labeller {
	sides := []*labeller{newLabeller(net, forward, net.cost)}
	if net.reversed != nil {
		sides = append(sides, newLabeller(net, backward, net.reversed))
	}
	for side, l := range sides {
		l.other = sides[len(sides)-1-side]
	}
	return sides
}

// table returns the costs between so many vertices, row by row.
func table(n int, cost func(u, v int32) float64) []float64 {
	costs := make([]float64, n*n+scan.Lanes) // a scan of the last block reads beyond its row
	for u := range int32(n) {
		for v := range int32(n) {
			costs[int(u)*n+int(v)] = cost(u, v)
		}
	}
	return costs
}

// Loads returns those of a Network by vertex, and its capacity. It gives each of z clients
// without demand a load of 1, and multiplies the others by z+1.
func Loads(in *cvrp.Instance, clients []int) (loads []int64, capacity int64) {
	var zeros, divisor int64
	for _, v := range clients {
		if in.Demand(v) == 0 {
			zeros++
		}
		for d := in.Demand(v); d > 0; { // Euclid's algorithm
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

// mostThatFit returns how many of the loads one vehicle can carry.
func mostThatFit(loads []int64, capacity int64) int32 {
	for count, load := range slices.Sorted(slices.Values(loads)) {
		if load > capacity {
			return int32(count)
		}
		capacity -= load
	}
	return int32(len(loads))
}

// Longest returns the most visits on a route that an exact search completes.
func (net *Network) Longest() int { return 2 * int(net.maxVisits) }

// Edge returns the cost from one vertex to another. To itself it is infinite.
func (net *Network) Edge(u, v int32) float64 {
	if net.lean != nil {
		return net.computeEdge(u, v)
	}
	return net.cost[int(u)*net.Size+int(v)]
}

func (net *Network) computeEdge(u, v int32) float64 {
	if u == v {
		return math.Inf(1)
	}
	return net.in.Travel(net.nodes[u], net.nodes[v]) / net.unit
}

// Cost returns the cost of a route.
func (net *Network) Cost(route Route) float64 { return route.sum(net.Edge) }

// Oriented returns a route, or its reverse if that is cheaper. Every row counts the two alike.
func (net *Network) Oriented(route Route) Route {
	if len(net.sides) == 1 {
		return route
	}
	reverse := slices.Clone(route)
	slices.Reverse(reverse)
	if net.Cost(reverse) < net.Cost(route) {
		return reverse
	}
	return route
}

// Restrict leaves routes only the given edges: for each vertex, its higher neighbours.
// With nil they have all.
func (net *Network) Restrict(edges [][]int32) {
	net.kept, net.keptBytes = nil, 0
	if edges != nil {
		net.kept = make([][]int32, net.Size)
	}
	for u, neighbours := range edges {
		net.kept[u] = append(net.kept[u], neighbours...)
		net.keptBytes += 4 * int64(cap(net.kept[u])) // the lower neighbours came first
		for _, v := range neighbours {
			if u != 0 {
				net.kept[v] = append(net.kept[v], int32(u))
			}
		}
	}
}

// keptEdge is Edge, but infinite where Restrict has removed the edge.
func (net *Network) keptEdge(u, v int32) float64 {
	if net.kept != nil && !slices.Contains(net.kept[min(u, v)], max(u, v)) {
		return math.Inf(1)
	}
	return net.Edge(u, v)
}

// Open reports whether a route uses only edges that Restrict has left, and is not too long.
func (net *Network) Open(route Route) bool {
	return net.lean != nil || !math.IsInf(route.sum(net.keptEdge), 1) && !net.tooLong(route)
}

// Learn adds the edges of a route to the sparse search.
func (net *Network) Learn(route Route) {
	for k := 1; k < len(route); k++ {
		net.addSparseEdge(route[k-1], route[k])
	}
}

func (net *Network) addSparseEdge(u, v int32) {
	if !slices.Contains(net.sparse[u], v) {
		net.sparse[u] = append(net.sparse[u], v)
		net.sparse[v] = append(net.sparse[v], u)
	}
}
