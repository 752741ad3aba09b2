// Package dense is the simplex method for LPs of a few hundred rows, with an explicit inverse of the basis.
//
// The bases of an LP over routes have dense factors, and the search changes an LP a little and solves it
// again, thousands of times. There a pivot on the inverse, in vector instructions, takes a fraction of
// CLP's time, and strong branching restores a basis by copying it. A pivot takes O(rows²), so CLP is
// the better for large LPs. It also takes any that this package gives up on.
//
// The LP is: minimise c·x over x ≥ 0, where each row's activity lies between its sides. The variables
// are the activities, with the columns −e(i), and then x. No bound rests on this arithmetic.
//
//	model.go    the LP, and the driver
//	basis.go    the basis, and one pivot
//	dual.go     the dual method
//	primal.go   the primal method
//	matrix.go   the columns
//	inverse.go  the inverse
//	kernel.c    the inner loops
package dense

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"deltatank/internal/clp"
)

const (
	// tolerance is by how much a value may pass its bound, or a reduced cost have the wrong sign.
	tolerance = 1e-7
	// endless is longer than any step.
	endless = 1e30
	// A run of one method ends after runLength pivots for each row. A solve is given up after mostRuns.
	runLength, mostRuns = 3, 12
)

// A Model is a linear program with its basis. It has the methods of a clp.Model that the search needs.
// No row may have two different finite sides.
type Model struct {
	rows int
	// These are by variable.
	cost, lower, upper []float64
	matrix             matrix

	basis basis
	// wanted, if set, is a basis to invert afresh before the next pivot.
	wanted []clp.State

	// These hold for one pivot.
	inverseRow    sparse    // the row of the inverse at the place that is left
	pivotRow      []float64 // by variable: that times its column
	pivotColumn   []float64 // by place: the inverse times the entering column
	inverseSquare []float64 // by place: the inverse times inverseRow
	candidates    []int32

	random *rand.Rand
	work   int64
}

// New returns a model with the rows lower ≤ Ax ≤ upper and no columns.
func New(lower, upper []float64) *Model {
	rows := len(lower)
	m := &Model{
		rows: rows, cost: make([]float64, rows), lower: slices.Clone(lower), upper: slices.Clone(upper),
		matrix: newMatrix(rows), basis: newBasis(rows), pivotColumn: make([]float64, rows), inverseSquare: make([]float64, rows),
		wanted: slices.Repeat([]clp.State{clp.Basic}, rows), random: rand.New(rand.NewPCG(1, 1)),
	}
	activities := make([]sparse, rows)
	for i := range rows {
		activities[i].add(i, -1)
	}
	m.matrix.add(activities)
	return m
}

// Close gives the memory of the inverse to the next model.
func (m *Model) Close() {
	m.basis.inverse.free()
	m.basis.inverse = inverse{}
}

// AddColumns appends columns, outside the basis. It keeps their slices.
func (m *Model) AddColumns(columns []clp.Column) {
	added := make([]sparse, len(columns))
	for j, c := range columns {
		added[j] = sparse{c.Rows, c.Values}
		m.cost, m.lower, m.upper = append(m.cost, c.Cost), append(m.lower, 0), append(m.upper, clp.Infinity)
		m.basis.addVariable()
		m.work += int64(30 + 4*len(c.Rows))
	}
	m.matrix.add(added)
}

// SetBasis gives the state of each column, and then of each row, for the next solve. It may be singular, or have too many or too few basic.
func (m *Model) SetBasis(states []clp.State) {
	columns := len(m.cost) - m.rows
	m.wanted = slices.Concat(states[columns:][:m.rows], states[:columns])
}

// Basis is the inverse of SetBasis, for a solved model.
func (m *Model) Basis() []clp.State {
	states := m.states()
	return slices.Concat(states[m.rows:], states[:m.rows])
}

// Dual solves the model from the current basis. It chooses the method by what that basis lacks.
func (m *Model) Dual(ctx context.Context) error {
	for range mostRuns {
		if err := ctx.Err(); err != nil {
			return err
		}
		m.refresh()
		switch {
		case m.leavingPlace() >= 0:
			m.perturbCosts()
			m.runDual(ctx, runLength*m.rows)
		case !m.dualFeasible():
			m.perturbValues()
			m.runPrimal(ctx, runLength*m.rows)
		case m.accurate():
			return nil
		default:
			m.wanted = m.states()
		}
	}
	return fmt.Errorf("%w: the dense simplex method does not settle", clp.ErrNoOptimum)
}

// Primal is the same.
func (m *Model) Primal(ctx context.Context) error { return m.Dual(ctx) }

// Probe returns the objective that a solved model reaches in so many dual pivots, once a free row has
// sides. That is an estimate and no bound. The model is left as it was.
func (m *Model) Probe(row int, lower, upper float64, pivots int) float64 {
	saved := m.basis.clone()
	m.work += int64(m.rows * m.rows / 3)
	m.lower[row], m.upper[row] = lower, upper
	m.perturbCosts()
	objective := math.Inf(1)
	if m.runDual(context.Background(), pivots) {
		objective = m.Objective()
	}
	m.lower[row], m.upper[row] = -clp.Infinity, clp.Infinity
	m.basis.inverse.free()
	m.basis, m.wanted = saved, nil
	return objective
}

// Work measures the time of all calls so far, in about nanoseconds, the same on every machine.
func (m *Model) Work() int64 { return m.work }

// Objective returns the cost of the current solution.
func (m *Model) Objective() (sum float64) {
	for place, j := range m.basis.variables {
		sum += m.cost[j] * m.basis.values[place]
	}
	return sum
}

// Values returns the current x.
func (m *Model) Values() []float64 {
	values := make([]float64, len(m.cost))
	for place, j := range m.basis.variables {
		values[j] = m.basis.values[place]
	}
	return values[m.rows:]
}

// Duals returns the current row prices, which are the reduced costs of the activities.
func (m *Model) Duals() []float64 { return slices.Clone(m.basis.reduced[:m.rows]) }
