// Package simplex solves the LPs of the search: small ones by package dense, and the others by CLP.
// CLP also takes over any that dense gives up on.
package simplex

import (
	"context"
	"errors"

	"deltatank/internal/clp"
	"deltatank/internal/simplex/dense"
)

// Beyond denseRows, an inverse no longer fits the processor's cache, and CLP is as fast.
const denseRows = 600

// A solver has a linear program with its basis. The methods are those of a clp.Model.
type solver interface {
	AddColumns(columns []clp.Column)
	SetBasis(states []clp.State)
	Dual(ctx context.Context) error
	Primal(ctx context.Context) error
	Probe(row int, lower, upper float64, pivots int) float64
	Basis() []clp.State
	Objective() float64
	Values() []float64
	Duals() []float64
	Work() int64
	Close()
}

// A Model is a linear program in one of the solvers. No row may have two different finite sides.
type Model struct {
	solver
	// lower, upper and columns are the program, for CLP to take over.
	lower, upper []float64
	columns      []clp.Column
	// lostWork is that of a solver that has given up.
	lostWork int64
}

// New returns a model with the rows lower ≤ Ax ≤ upper and no columns. Close frees it.
func New(lower, upper []float64) *Model {
	if len(lower) > denseRows {
		return &Model{solver: clp.New(lower, upper)}
	}
	return &Model{solver: dense.New(lower, upper), lower: lower, upper: upper}
}

// AddColumns appends columns, and keeps their memory. Follow it with Primal.
func (m *Model) AddColumns(columns []clp.Column) {
	m.solver.AddColumns(columns)
	if !m.onCLP() {
		m.columns = append(m.columns, columns...)
	}
}

func (m *Model) onCLP() bool {
	_, on := m.solver.(*clp.Model)
	return on
}

// Dual solves the model from a basis that lacks only some rows.
func (m *Model) Dual(ctx context.Context) error { return m.orOnCLP(ctx, m.solver.Dual(ctx)) }

// Primal solves the model from a basis that lacks only some columns.
func (m *Model) Primal(ctx context.Context) error { return m.orOnCLP(ctx, m.solver.Primal(ctx)) }

// orOnCLP follows a solve. If dense has found no optimum, CLP starts anew.
func (m *Model) orOnCLP(ctx context.Context, err error) error {
	if m.onCLP() || !errors.Is(err, clp.ErrNoOptimum) {
		return err
	}
	m.lostWork = m.solver.Work()
	m.Close()
	m.solver = clp.New(m.lower, m.upper)
	m.solver.AddColumns(m.columns)
	m.columns = nil
	return m.solver.Dual(ctx)
}

// Work measures the time of all solves so far, in about nanoseconds, the same on every machine.
func (m *Model) Work() int64 { return m.lostWork + m.solver.Work() }
