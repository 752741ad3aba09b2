package engine

import (
	"context"
	"slices"

	"deltatank/config"
	"deltatank/cvrp"
)

// Sweep is Solve for each δ and, within it, each γ. Each row is what Solve gives.
// Successive rows with the same big clients share one LP.
// When ctx ends, Sweep returns the rows so far.
func Sweep(ctx context.Context, in *cvrp.Instance, settings config.Settings, deltas []cvrp.Delta, gammas []float64, opts ...Option) ([]*Result, error) {
	var rows []*Result
	common := newShared(in)
	for _, settings.Delta = range deltas {
		// Columns of another LP would decide among the optima of this one.
		if big, _ := in.Partition(settings.Delta); common.earlier != nil && !slices.Equal(common.earlier.big, big) {
			common.earlier = nil
		}
		for _, settings.Gamma = range gammas {
			r, err := newRun(ctx, in, settings, opts)
			if err != nil {
				return rows, err
			}
			r.shared = common
			row, err := r.solve()
			if err != nil {
				return rows, err
			}
			if r.row != nil {
				r.row(row)
			}
			if rows = append(rows, row); row.Interrupted {
				return rows, nil
			}
		}
	}
	return rows, nil
}
