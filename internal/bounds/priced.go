package bounds

import (
	"math"

	"deltatank/certificate"
)

// Priced is duals of the route LP at which an exact search has run, in floating point.
//
// A solution costs b·y plus the reduced costs of its routes, of which it has at
// most one for each client. The duals are rounded down to a grid and b·y is
// added up in integers, so the bound is of the very numbers that a certificate holds.
//
// What remains is the error of the search. Rounding keeps the order of numbers,
// so it matters only along the route in question, and each visit adds at most
// visitError. Every price is lowered by that much, and by two steps of the grid
// for the costs, which a verifier rounds down. No route is then cheaper on the
// grid than the search took it to be.
type Priced struct {
	Clients []int
	// Prices are by position in Clients.
	Prices []float64
	Rows   []Row
	// No route has a reduced cost below Least ≤ 0, once each price has fallen by its Drop, if any.
	Least float64
	Drops []float64
	// Longest is the most visits on a route of the search.
	Longest int
	// Covering says that the bound must also hold for an x that serves clients more than once.
	Covering bool
}

// A Row is an inequality with its dual. Routes have no negative coefficient in it.
type Row struct {
	Side int64
	Dual float64
	// Branch says that the row holds only in a branch of a search tree.
	Branch bool
}

// times is how often the dual counts in the size of a proof. A route can count in a branch once for each of its edges.
func (r Row) times(clients int) float64 {
	if r.Branch {
		return float64(max(int64(clients)+1, r.Side))
	}
	return float64(max(1, r.Side))
}

// Rounded is Priced on a grid.
type Rounded struct {
	Prices, Rows []int64
	// Total is the bound, in steps of the grid.
	Total int64
}

// size is the absolute sum of the bound's terms.
func (p *Priced) size() float64 {
	size := float64(len(p.Clients)) * -p.Least
	for _, y := range p.Prices {
		size += math.Abs(y)
	}
	for _, drop := range p.Drops {
		size += drop
	}
	for _, row := range p.Rows {
		size += math.Abs(row.Dual) * row.times(len(p.Clients))
	}
	return size
}

// visitError allows for eight roundings of a path's cost, which is at most Longest
// times the size, and for four of each dual on its way into an edge, a prize or a penalty.
func (p *Priced) visitError(size float64) float64 {
	return epsilon * size * float64(8*(p.Longest+2)+4*len(p.Rows))
}

// Round returns the duals in units of 2^−exponent, unless they are too large for that.
func (p *Priced) Round(exponent int) (r Rounded, ok bool) {
	size := p.size()
	if !(math.Ldexp(size, exponent) <= 1<<gridBits) {
		return r, false
	}
	down := func(y float64) int64 { return int64(math.Floor(math.Ldexp(y, exponent))) }
	routes, margin := int64(len(p.Clients)), 2-down(-p.visitError(size))
	r.Total = routes * down(p.Least)
	var negative int64
	for i, y := range p.Prices {
		price := down(y) - margin
		if p.Drops != nil {
			price += down(-p.Drops[i])
		}
		r.Prices, r.Total = append(r.Prices, price), r.Total+price
		if p.Covering {
			// Every route may serve the client, so a negative price counts for each.
			if negative -= min(0, price); negative > 1<<gridBits/routes {
				return r, false // the loss outweighs all prices
			}
			r.Total += (routes - 1) * min(0, price)
		}
	}
	for _, row := range p.Rows {
		r.Rows, r.Total = append(r.Rows, down(row.Dual)), r.Total+row.Side*down(row.Dual)
	}
	return r, true
}

// Widened returns a cost below which a search finds every route whose reduced cost on the grid is below so many steps.
func (p *Priced) Widened(grid Grid, below int64) float64 {
	gap := grid.Cost(below)
	return gap + float64(p.Longest+2)*(grid.Cost(2)+p.visitError(p.size()+gap))
}

// Bound returns what the duals prove. Export puts them into a certificate's form.
func (p *Priced) Bound(export func(Rounded) *certificate.Duals) Bound {
	exponent := exponentFor(p.size())
	r, ok := p.Round(exponent)
	if !ok || r.Total <= 0 {
		return Bound{}
	}
	return Bound{value: unscaled(r.Total, exponent), clients: p.Clients, exponent: exponent, fill: func(c *certificate.Certificate) {
		c.Duals = export(r)
	}}
}

// unscaled returns total·2^−exponent, rounded down.
func unscaled(total int64, exponent int) float64 {
	x := float64(total)
	if int64(x) > total {
		x = math.Nextafter(x, math.Inf(-1))
	}
	return math.Ldexp(x, -exponent)
}
