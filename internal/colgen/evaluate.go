package colgen

import (
	"context"
	"slices"

	"deltatank/internal/colgen/cuts"
)

const (
	// branchWeight is how fast the dual of a candidate moves, against that of a client.
	branchWeight = 20
	// evaluationSweeps is the length of each of its solves.
	evaluationSweeps = 40
)

// EvaluateBranches is the step of strong branching. It estimates how far both children of each
// candidate raise the LP's optimum, in steps of the grid. With rounds 0 it only moves x. Each further
// round moves the centre and prices heuristically. The master is left as it was, with the new columns.
func (g *Generator) EvaluateBranches(ctx context.Context, candidates []*cuts.Cut, rounds int) [][2]float64 {
	g.Settle(ctx)
	restore := g.master.save()
	base := g.estimate(ctx, rounds)
	restore()
	gains, last := make([][2]float64, len(candidates)), len(g.master.rows)
	for k := 0; k < len(candidates) && ctx.Err() == nil; k++ {
		g.addRow(candidates[k], 0)
		for side, branch := range candidates[k].Children() {
			g.master.rows[last], g.master.duals[last] = masterRow(branch, branchWeight, 0), dual{}
			gains[k][side] = max(0, g.estimate(ctx, rounds)-base) * g.unit / g.grid.Cost(1)
			restore()
		}
		g.dropRows(func(row int) bool { return g.net.Size+row == last })
	}
	return gains
}

// estimate returns about the optimum of the master, after some rounds.
func (g *Generator) estimate(ctx context.Context, rounds int) float64 {
	g.refresh()
	g.master.solve(ctx, evaluationSweeps)
	for range rounds {
		g.master.recentre(0)
		g.master.solve(ctx, evaluationSweeps)
		if _, err := g.PriceHeuristically(ctx, 1); err != nil {
			break // an estimate will do
		}
		g.master.solve(ctx, evaluationSweeps)
	}
	return g.master.augmented()
}

// save returns a function that puts back the rows, their duals and x. Newer rows and columns stay.
func (m *proximal) save() (restore func()) {
	rows, duals := slices.Clone(m.rows), slices.Clone(m.duals)
	support := map[*column]float64{}
	for _, c := range m.columns {
		if c.x > 0 {
			support[c] = c.x
		}
	}
	return func() {
		copy(m.rows, rows)
		copy(m.duals, duals)
		for _, c := range m.columns {
			c.x = support[c]
		}
	}
}
