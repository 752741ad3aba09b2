package bounds

import (
	"math"

	"deltatank/certificate"
	"deltatank/cvrp"
)

const (
	// searchBits is the size of the optimum on a search tree's grid. That leaves the duals room to be
	// thousands of times as large, and their rounding a thousandth of the gap that counts as closed.
	searchBits = 40
	// wholeBits is the most binary places that integer costs need.
	wholeBits = 20
	// dearestEdge caps a cost on the grid, as certificates define it.
	dearestEdge, edgeBits = 1 << edgeBits, 56
)

// NoTotal is below every bound on a grid.
const NoTotal = math.MinInt64 / 2

// A Grid is the unit 2^−Exponent in which all bounds of one search tree are integers.
type Grid struct {
	in       *cvrp.Instance
	Exponent int
}

// NewGrid returns the grid for an instance whose optimum is up to about cost.
func NewGrid(in *cvrp.Instance, cost float64) Grid {
	exponent := exponentFor(cost) - (gridBits - searchBits)
	if in.Integral() {
		exponent = min(exponent, wholeBits)
	}
	if in.MaxLength() > 0 { // under long service times, the limit is the largest number that the grid must hold
		_, limitBits := math.Frexp(in.MaxLength())
		exponent = min(exponent, edgeBits-1-limitBits)
	}
	return Grid{in, exponent}
}

// StoredGrid returns the grid of a certificate.
func StoredGrid(in *cvrp.Instance, c *certificate.Certificate) Grid { return Grid{in, c.Exponent} }

// Suits reports whether the grid is near the one for an optimum of up to about cost.
func (g Grid) Suits(cost float64) bool {
	const leeway = 4
	want := NewGrid(g.in, cost).Exponent
	return g.Exponent >= want-leeway && g.Exponent <= want+leeway
}

func (g Grid) down(x float64) int64 { return int64(min(math.Ldexp(x, g.Exponent), dearestEdge)) }

// Edge returns the cost from one node to another, rounded down.
func (g Grid) Edge(u, v int32) int64 { return g.down(g.in.Travel(int(u), int(v))) }

// Route returns the sum of Edge along a route, up to the cost of the dearest edge.
func (g Grid) Route(route []int32) (steps int64) {
	var last int32
	for _, v := range route {
		steps = min(steps+g.Edge(last, v), dearestEdge)
		last = v
	}
	return min(steps+g.Edge(last, 0), dearestEdge)
}

// Service returns what a visit to a node adds to a length, rounded down.
func (g Grid) Service(v int32) int64 { return g.down(g.in.Service(int(v))) }

// Longest returns the most length of a route, with the margin that certificates define, or 0 for any.
func (g Grid) Longest() int64 {
	limit := g.down(g.in.MaxLength())
	if g.in.MaxLength() == 0 || limit == dearestEdge {
		return 0
	}
	return limit + limit>>32 + 1
}

// TooLong reports whether a route that costs so many steps is beyond that.
func (g Grid) TooLong(route []int32, steps int64) bool {
	longest := g.Longest()
	for k := 0; k < len(route) && steps <= longest; k++ {
		steps += g.Service(route[k])
	}
	return longest > 0 && steps > longest
}

// Cost returns about the cost of so many steps.
func (g Grid) Cost(steps int64) float64 { return math.Ldexp(float64(steps), -g.Exponent) }

// Cutoff returns a total from which a Gate finds that a solution of this cost is optimal.
func (g Grid) Cutoff(cost float64) int64 {
	if g.in.Integral() {
		return int64(math.Floor(math.Ldexp(cost-1, g.Exponent))) + 1
	}
	return int64(math.Ceil(math.Ldexp(cost*(1-optimalGap/2), g.Exponent)))
}

// Scanned returns the total of integer duals whose least reduced cost over all routes
// that matter is least ≤ 0. It is exact, or NoTotal if the numbers are too large for that.
func Scanned(prices []int64, rows []Row, duals []int64, least int64) int64 {
	n := int64(len(prices))
	size, total := -float64(n)*float64(least), n*least
	for _, price := range prices {
		size, total = size+math.Abs(float64(price)), total+price
	}
	for k, row := range rows {
		size, total = size+math.Abs(float64(duals[k]))*row.times(len(prices)), total+row.Side*duals[k]
	}
	if size > 1<<gridBits {
		return NoTotal
	}
	return total
}

// Search is the bound of a search tree, given the least total of its leaves and of what it has left out.
func (g Grid) Search(total int64, export func() *certificate.Node) Bound {
	return Bound{value: unscaled(max(0, total), g.Exponent), directed: true, exponent: g.Exponent, fill: func(c *certificate.Certificate) {
		c.Search = export()
	}}
}
