// Package clp is a thin binding to the C interface of COIN-OR CLP. It
// minimises over columns x ≥ 0, and keeps the basis when the model changes.
//
// It avoids Clp_initialSolve, which installs a signal handler that Go cannot
// live with, and everything that touches files, whose C++ exceptions would
// abort the process.
package clp

/*
// These are where apt, dnf and Homebrew put CLP. Asking pkg-config here would
// replace the message below by its own; the Makefile asks it instead.
#cgo CFLAGS: -I/usr/include/coin -I/usr/local/include/coin -I/usr/local/include/coin-or
#cgo darwin CFLAGS: -I/opt/homebrew/include/clp/coin -I/opt/homebrew/include/coinutils/coin
#cgo darwin CFLAGS: -I/usr/local/include/clp/coin -I/usr/local/include/coinutils/coin
#cgo darwin,arm64 LDFLAGS: -L/opt/homebrew/lib
#cgo LDFLAGS: -lClp -lCoinUtils
#if !__has_include(<Clp_C_Interface.h>)
#error "deltatank needs COIN-OR CLP: run `make deps`, or install coinor-libclp-dev (apt), coin-or-Clp-devel (dnf) or clp (brew)"
#endif
#include <Clp_C_Interface.h>
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"
)

// Infinity is the missing side of a one-sided row.
const Infinity = math.MaxFloat64

// ErrNoOptimum says that the model is infeasible, or too ill-conditioned for CLP.
var ErrNoOptimum = errors.New("CLP found no optimum")

// Values of Clp_status.
const (
	statusOptimal = 0
	statusStopped = 3
)

// With statusOptimal, a secondary status in this range says that x or the duals are infeasible all the same.
const firstUnclean, lastUnclean = 2, 4

// cleanUps is how often such a solve is tried again.
const cleanUps = 2

// A solve runs in slices of iterations, and looks at its context between them.
// CLP's own time limit counts the CPU time of every thread, so it is of no use.
const (
	sliceWork     = 400_000 // rows × iterations
	shortestSlice = 100
)

// Version returns the version of the linked library.
func Version() string { return C.GoString(C.Clp_Version()) }

// A Model is a linear program with its basis. One goroutine uses it at a time.
type Model struct {
	handle unsafe.Pointer
	work   int64
}

// A Column is a variable. It has no upper bound until Cap gives it one.
type Column struct {
	Cost   float64
	Rows   []int32
	Values []float64
}

// New returns a model with the rows lower ≤ Ax ≤ upper and no columns. Close frees it.
func New(lower, upper []float64) *Model {
	m := &Model{handle: C.Clp_newModel()}
	C.Clp_setLogLevel(m.handle, 0)
	// Our coefficients are small integers. Unscaled, "optimal" holds for the model as given.
	C.Clp_scaling(m.handle, 0)
	C.Clp_resize(m.handle, C.int(len(lower)), 0)
	C.Clp_chgRowLower(m.handle, doubles(lower))
	C.Clp_chgRowUpper(m.handle, doubles(upper))
	return m
}

// Close frees the model.
func (m *Model) Close() {
	if m.handle != nil {
		C.Clp_deleteModel(m.handle)
		m.handle = nil
	}
}

func (m *Model) rows() int    { return int(C.Clp_numberRows(m.handle)) }
func (m *Model) columns() int { return int(C.Clp_numberColumns(m.handle)) }

// AddColumns appends columns. Follow it with Primal.
func (m *Model) AddColumns(columns []Column) {
	n := len(columns)
	if n == 0 {
		return
	}
	starts := make([]C.CoinBigIndex, n+1)
	costs, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	var rows []int32
	var values []float64
	for j, column := range columns {
		costs[j], upper[j] = column.Cost, Infinity
		rows, values = append(rows, column.Rows...), append(values, column.Values...)
		starts[j+1] = C.CoinBigIndex(len(rows))
	}
	C.Clp_addColumns(m.handle, C.int(n), doubles(lower), doubles(upper), doubles(costs), &starts[0], ints(rows), doubles(values))
}

// Cap sets the upper bound of the first count columns. Follow it with Dual.
func (m *Model) Cap(count int, bound float64) {
	upper := read(C.Clp_columnUpper(m.handle), m.columns())
	for j := range count {
		upper[j] = bound
	}
	C.Clp_chgColumnUpper(m.handle, doubles(upper))
}

// Primal solves the model by the primal simplex method, from the current basis.
func (m *Model) Primal(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_primal(m.handle, 0) })
}

// Dual solves the model by the dual simplex method, from the current basis.
func (m *Model) Dual(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_dual(m.handle, 0) })
}

func (m *Model) solve(ctx context.Context, method func()) error {
	C.Clp_setMaximumIterations(m.handle, C.int(max(shortestSlice, sliceWork/max(1, m.rows()))))
	return untilOptimal(ctx, func(cleaning bool) (status, secondary int) {
		if cleaning {
			C.Clp_primal(m.handle, 0)
		} else {
			method()
		}
		m.count()
		return int(C.Clp_status(m.handle)), int(C.Clp_secondaryStatus(m.handle))
	})
}

// untilOptimal runs slices until both statuses say optimal. The primal method cleans up after an unclean optimum.
func untilOptimal(ctx context.Context, slice func(cleaning bool) (status, secondary int)) error {
	for unclean := 0; ctx.Err() == nil; {
		switch status, secondary := slice(unclean > 0); {
		case status == statusStopped:
		case status == statusOptimal && (secondary < firstUnclean || secondary > lastUnclean):
			return nil
		case status == statusOptimal && unclean < cleanUps:
			unclean++
		default:
			return fmt.Errorf("%w (status %d, secondary status %d)", ErrNoOptimum, status, secondary)
		}
	}
	return ctx.Err()
}

// count adds the work of the last call into CLP: setting up and factorising, and then each pivot.
func (m *Model) count() {
	entries, rows := int64(C.Clp_getNumElements(m.handle)), int64(m.rows())
	pivots := int64(C.Clp_numberIterations(m.handle))
	m.work += 16*entries + 1600*rows + pivots*(entries+100*rows)
}

// Work measures the time of all solves so far, in about nanoseconds, the same on every machine.
func (m *Model) Work() int64 { return m.work }

// Objective returns the cost of the current solution.
func (m *Model) Objective() float64 { return float64(C.Clp_objectiveValue(m.handle)) }

// Values returns a copy of the current x.
func (m *Model) Values() []float64 { return read(C.Clp_getColSolution(m.handle), m.columns()) }

// Duals returns a copy of the current row prices.
func (m *Model) Duals() []float64 { return read(C.Clp_getRowPrice(m.handle), m.rows()) }

func doubles(s []float64) *C.double { return (*C.double)(unsafe.SliceData(s)) }
func ints(s []int32) *C.int         { return (*C.int)(unsafe.SliceData(s)) }

func read(array *C.double, n int) []float64 {
	return slices.Clone(unsafe.Slice((*float64)(unsafe.Pointer(array)), n))
}
