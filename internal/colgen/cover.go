package colgen

import (
	"cmp"
	"context"
	"slices"
	"time"

	"deltatank/rounding"
)

// Cover returns a feasible x near the master's: its routes without repeats,
// topped up by the cheapest columns where a client is short of cover.
func (g *Generator) Cover() []rounding.Tour {
	m := g.master
	for _, route := range g.Cycling(0) {
		g.add(withoutRepeats(route))
	}
	m.remove(func(c *column) bool { return !c.route.Elementary() })
	const moves, limit = 10, 200 * time.Millisecond
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	g.Advance(ctx, moves)
	short := slices.Repeat([]float64{1}, g.net.Size)
	through := make([][]*column, g.net.Size)
	for _, c := range m.columns {
		for _, v := range c.route {
			short[v] -= c.x
			through[v] = append(through[v], c)
		}
	}
	for v := 1; v < len(short); v++ {
		amount := short[v]
		if amount <= 0 {
			continue
		}
		rate := func(c *column) float64 {
			useful := 0.0
			for _, u := range c.route {
				useful += m.rows[u].weight * min(max(0, short[u]), amount)
			}
			return c.cost / useful
		}
		c := slices.MinFunc(through[v], func(a, b *column) int { return cmp.Compare(rate(a), rate(b)) })
		c.x += amount
		for _, u := range c.route {
			short[u] -= amount
		}
	}
	var x []rounding.Tour
	for _, f := range g.Support(0) {
		x = append(x, rounding.Tour{Clients: nodes(g.clients, f.Route), X: f.X})
	}
	return x
}

// Tours returns the columns that repeat no client.
func (g *Generator) Tours() (tours [][]int) {
	for _, c := range g.master.columns {
		if c.route.Elementary() {
			tours = append(tours, nodes(g.clients, c.route))
		}
	}
	return tours
}
