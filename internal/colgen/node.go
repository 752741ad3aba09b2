package colgen

import (
	"context"
	"math"
	"slices"

	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

// A Node is the LP at a node of a search tree, over all clients.
type Node struct {
	// Edges has the higher neighbours of each vertex, or is nil for all edges.
	Edges  [][]int32
	Splits []*cuts.Cut
	// Duals are those of this node or of one above it, or nil at a new root.
	Duals *cuts.Duals
	// Columns are likely to be useful.
	Columns []cuts.Flow
}

// Enter puts the generator to work on a node. From then on its bounds are on the grid, and Best has them.
func (g *Generator) Enter(grid bounds.Grid, node Node, spare func() bool) {
	g.grid, g.best, g.net.Spare = &grid, nil, spare
	g.Restrict(node.Edges)
	if node.Duals == nil {
		for _, split := range node.Splits {
			g.addCut(split, 0)
		}
		g.Refresh()
		return
	}
	y, rows := g.onNetwork(node.Duals)
	n, old := g.net.Size, g.master
	weights := make([]float64, n)
	for v := range weights {
		weights[v] = old.rows[v].weight
	}
	g.master, g.cuts = newProximal(y[:n], weights, equal), nil
	g.master.work = old.work
	known := cuts.Splits(rows)
	for k, split := range node.Splits {
		if k < known {
			g.addCut(split, y[n+k])
		} else {
			g.addCut(split, 0)
		}
	}
	for k := known; k < len(rows); k++ {
		g.addCut(rows[k], y[n+k])
	}
	g.Refresh()
	for _, f := range node.Columns {
		if !g.net.Allows(f.Route) {
			continue
		}
		if c := g.add(f.Route); c != nil {
			c.x = f.X
		}
	}
	for v := 1; v < n; v++ {
		g.add(pricing.Route{int32(v)})
	}
}

// onNetwork gives the network the memories of some duals, and returns them by row, in the generator's
// units. Rank cuts get their places in labels, and one for which there is no room is left out.
func (g *Generator) onNetwork(d *cuts.Duals) (y []float64, rows []*cuts.Cut) {
	g.net.SetNgSets(d.Memories)
	for _, price := range d.Prices {
		y = append(y, g.grid.Cost(price)/g.unit)
	}
	places := make(pricing.CutBits, g.net.Size)
	for k, cut := range d.Cuts {
		if cut.Kind == cuts.RankCut && cut.Bit < 0 {
			cut = new(*cut)
			if cut.Bit = places.Take(cut.Memory, cut.Divisor); cut.Bit < 0 {
				continue
			}
		}
		y, rows = append(y, g.grid.Cost(d.Values[k])/g.unit), append(rows, cut)
	}
	return y, rows
}

// Restrict leaves routes only the given edges.
func (g *Generator) Restrict(edges [][]int32) {
	g.net.Restrict(edges)
	g.master.remove(func(c *column) bool { return !g.net.Open(c.route) })
}

// Best returns the duals behind the best bound since Enter, or nil.
func (g *Generator) Best() *cuts.Duals { return g.best }

func (g *Generator) certifyNode(p *bounds.Priced, rows []*cuts.Cut) {
	if r, ok := p.Round(g.grid.Exponent); ok && (g.best == nil || r.Total > g.best.Total) {
		g.best = &cuts.Duals{Prices: append([]int64{0}, r.Prices...), Memories: slices.Clone(g.net.NgSets), Cuts: rows, Values: r.Rows, Total: r.Total}
	}
}

// Columns returns up to so many of the master's columns: the support, and then those of least reduced cost.
func (g *Generator) Columns(most int) []cuts.Flow {
	flows := g.Support(0)
	for _, c := range g.master.byReducedCost() {
		if c.x == 0 && len(flows) < most {
			flows = append(flows, cuts.Flow{Route: c.route})
		}
	}
	return flows
}

// Regrow finds columns around the duals of a node that came with none.
func (g *Generator) Regrow(ctx context.Context) error {
	for range warmRounds {
		g.Settle(ctx)
		if result, err := g.PriceBeam(ctx, 1); err != nil || result.Shortfall < warmShortfall*g.scale {
			return err
		}
	}
	return nil
}

// Survey searches the routes whose reduced cost at some duals of the current node is below a number of steps.
// It returns those duals with the present memories, which can only have grown since, and under which it searched.
func (g *Generator) Survey(ctx context.Context, d *cuts.Duals, below, maxWork int64) (*pricing.GapLabels, *cuts.Duals, error) {
	d = new(*d)
	d.Memories = slices.Clone(g.net.NgSets)
	y, rows := g.onNetwork(d)
	p := bounds.Priced{Clients: g.clients, Longest: g.net.Longest()}
	for _, price := range y[1:g.net.Size] {
		p.Prices = append(p.Prices, price*g.unit)
	}
	for k, cut := range rows {
		p.Rows = append(p.Rows, bounds.Row{Side: int64(cut.Side), Dual: y[g.net.Size+k] * g.unit, Split: cut.IsSplit()})
	}
	effort := exactEffort()
	effort.MaxLabels, effort.MaxWork = g.maxLabels(), maxWork
	survey, work, err := g.net.LabelWithinGap(ctx, pricingDuals(y, rows), effort, math.Nextafter(p.Widened(*g.grid, below)/g.unit, math.Inf(1)))
	g.work += work
	return survey, d, err
}

// Charge counts work that was done on the generator's behalf.
func (g *Generator) Charge(work int64) { g.work += work }
