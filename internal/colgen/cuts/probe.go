package cuts

import (
	"context"

	"deltatank/internal/clp"
)

// Sides returns the least and the most that a row's count may be, for CLP.
func (c *Cut) Sides() (lower, upper float64) {
	if c.AtMost {
		return -clp.Infinity, c.Side
	}
	return c.Side, clp.Infinity
}

// Probe is strong branching on CLP. The model has the candidates as free rows, from first on. It estimates
// by so many dual pivots how far both children of each raise the optimum, and multiplies that by unit.
func Probe(ctx context.Context, model *clp.Model, first int, candidates []*Cut, pivots int, unit float64) [][2]float64 {
	gains := make([][2]float64, len(candidates))
	if model.Dual(ctx) != nil {
		return gains // the solve of a child will report it
	}
	value, basis := model.Objective(), model.Basis()
	for k := 0; k < len(candidates) && ctx.Err() == nil; k++ {
		for side, branch := range candidates[k].Children() {
			lower, upper := branch.Sides()
			model.SetRow(first+k, lower, upper)
			model.SetBasis(basis)
			gains[k][side] = max(0, model.Probe(pivots)-value) * unit
		}
		model.SetRow(first+k, -clp.Infinity, clp.Infinity)
	}
	return gains
}
