package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

// A Node is the LP at a node of a search tree, over all clients.
type Node struct {
	// Edges has the higher neighbours of each vertex, or is nil for all edges.
	Edges    [][]int32
	Branches []*cuts.Cut
	// Duals are those of this node or of one above it, or nil at the root of a new generator.
	Duals *cuts.Duals
	// Columns are likely to be useful.
	Columns []cuts.Column
}

// Load puts the generator to work on a node. From then on its bounds are on the grid, and Best has them.
func (g *Generator) Load(grid bounds.Grid, node Node) {
	defer g.meter.Start(stats.Master)()
	g.grid, g.best, g.shade = &grid, nil, 0
	lengths := g.lengths(grid)
	if !lengths.Tight && (node.Duals == nil || !node.Duals.Lengths) {
		lengths = pricing.Lengths{} // until EnforceLengths
	}
	g.net.LimitLengths(lengths)
	g.Restrict(node.Edges)
	if node.Duals == nil {
		for _, branch := range node.Branches {
			g.addRow(branch, 0)
		}
		return
	}
	g.net.SetNgSets(node.Duals.NgSets)
	y, rows := g.inUnits(node.Duals)
	n := g.net.Size
	g.master = newProximal(y[:n], g.weights, equal, g.meter)
	g.rows, g.table = nil, nil
	// The duals have a value for the branches above their own node. The rest start at 0.
	known := len(cuts.Branches(rows))
	newer := node.Branches[known:]
	rows = slices.Insert(rows, known, newer...)
	y = slices.Insert(y, n+known, make([]float64, len(newer))...)
	for k, row := range rows {
		g.addRow(row, y[n+k])
	}
	for _, old := range node.Columns {
		if !g.net.Allows(old.Route) {
			continue
		}
		if c := g.add(old.Route); c != nil {
			c.x = old.X
		}
	}
	for v := 1; v < n; v++ {
		g.add(pricing.Route{int32(v)})
	}
}

// EnforceLengths treats a limit on length like a cut: it makes pricing slower, so it comes in only
// once routes that are too long have a value of at least least in all. It reports whether it has come in just now.
func (g *Generator) EnforceLengths(least float64) bool {
	if g.grid == nil || g.grid.Longest() == 0 || g.HasLengths() {
		return false
	}
	g.net.LimitLengths(g.lengths(*g.grid))
	tooLong := 0.0
	for _, c := range g.Support(0) {
		if !g.net.Open(c.Route) {
			tooLong += c.X
		}
	}
	if tooLong < least {
		g.net.LimitLengths(pricing.Lengths{})
		return false
	}
	g.Restrict(g.edges)
	return true
}

// HasLengths reports whether pricing obeys a limit on length.
func (g *Generator) HasLengths() bool { return g.net.Lengths().Limit > 0 }

// Recover moves the duals after the master has lost many columns. Exact pricing would be very slow until then.
func (g *Generator) Recover(ctx context.Context) error {
	for range g.policy.WarmRounds {
		g.Advance(ctx, MovesPerRound)
		result, err := g.PriceHeuristically(ctx, 1)
		if err != nil || result.Shortfall < g.policy.SettledShortfall*g.scale {
			return err
		}
	}
	return nil
}

// lengths returns the limit on length as a certificate on the grid has it.
func (g *Generator) lengths(grid bounds.Grid) pricing.Lengths {
	if grid.Longest() == 0 {
		return pricing.Lengths{}
	}
	lengths := pricing.Lengths{Limit: grid.Longest(), Scale: 1 / grid.Cost(1)}
	total := g.scale * g.unit
	for v := range g.in.Nodes() {
		lengths.Service = append(lengths.Service, grid.Service(int32(v)))
		total += g.in.Service(v)
	}
	const margin = 1.25
	lengths.Tight = total/g.in.MaxLength() > margin*float64(g.in.TotalDemand())/float64(g.in.Capacity())
	return lengths
}

// Restart goes on from other duals of the same node, whose bound holds for any ng-sets. It keeps up to so many columns.
func (g *Generator) Restart(ctx context.Context, d *cuts.Duals, columns int) error {
	d = new(*d)
	d.NgSets, d.Lengths = slices.Clone(g.net.NgSets), g.HasLengths()
	g.Load(*g.grid, Node{Edges: g.edges, Branches: cuts.Branches(d.Rows), Duals: d, Columns: g.BestColumns(columns)})
	g.best = d
	return g.Regrow(ctx)
}

// inUnits returns duals by row, in the generator's units. Rank-1 cuts that have no bits
// in labels get some, and one for which there is no room is left out.
func (g *Generator) inUnits(d *cuts.Duals) (y []float64, rows []*cuts.Cut) {
	for _, dual := range d.Clients {
		y = append(y, g.grid.Cost(dual)/g.unit)
	}
	bits := make(pricing.CutBits, g.net.Size)
	for k, cut := range d.Rows {
		if cut.Kind == cuts.RankCut && cut.Bit < 0 {
			cut = new(*cut)
			cut.Bit = bits.Take(cut.Memory, cut.Divisor)
			if cut.Bit < 0 {
				continue
			}
		}
		y = append(y, g.grid.Cost(d.Values[k])/g.unit)
		rows = append(rows, cut)
	}
	return y, rows
}

// Restrict leaves routes only the given edges.
func (g *Generator) Restrict(edges [][]int32) {
	g.edges = edges
	g.net.Restrict(edges)
	g.master.remove(func(c *column) bool { return !g.net.Open(c.route) })
}

// Best returns the duals behind the best bound since Load, or nil.
func (g *Generator) Best() *cuts.Duals { return g.best }

// BestColumns returns up to so many of the master's columns: the support, and then those of least reduced cost.
func (g *Generator) BestColumns(most int) []cuts.Column {
	columns := g.Support(0)
	for _, c := range g.master.byReducedCost() {
		if c.x == 0 && len(columns) < most {
			columns = append(columns, cuts.Column{Route: c.route})
		}
	}
	return columns
}

// Regrow finds columns around the duals of a node that came with none.
func (g *Generator) Regrow(ctx context.Context) error {
	for range g.policy.WarmRounds {
		g.Settle(ctx)
		result, err := g.PriceHeuristically(ctx, 1)
		if err != nil || result.Shortfall < g.policy.WarmShortfall*g.scale {
			return err
		}
	}
	return nil
}

// LabelWithinGap finds the labels of all routes whose reduced cost at some duals of the current node is below
// a gap on the grid. It returns those duals as being over the present routes, which can only be fewer and dearer.
func (g *Generator) LabelWithinGap(ctx context.Context, d *cuts.Duals, gap, maxWork int64) (*pricing.GapLabels, *cuts.Duals, error) {
	defer g.meter.Start(stats.Fixing)()
	d = new(*d)
	g.noteRoutes(d)
	y, rows := g.inUnits(d)
	// The search is in floating point, so it must look a little beyond the gap.
	widened := math.Nextafter(g.terms(y, rows).Widened(*g.grid, gap)/g.unit, math.Inf(1))
	effort := exactEffort(relaxations)
	effort.MaxWork = maxWork
	labels, work, err := g.net.LabelWithinGap(ctx, pricingDuals(y, rows), g.limited(effort), widened)
	g.meter.Add(work)
	return labels, d, cmp.Or(ctx.Err(), err)
}
