package charges

// #cgo CFLAGS: -O2 -Wno-psabi
// #include "kernel.h"
import "C"

import (
	"unsafe"

	"deltatank/internal/parallel"
)

// lanes is the number of floats in one of the kernel's vectors.
const lanes = C.LANES

// The kernel's types, which kernel.h describes.
type (
	kernelClient = C.client
	kernelEdge   = C.edge
	kernelBand   = C.band
	stencil      = C.stencil
	cfloat       = C.float
	cint         = C.int32_t
)

// A table has a row of numbers by level for each client, edge or half-edge.
type table[T cfloat | int64] struct {
	cells []T
	width int
}

// newTable leaves padding before the first row, which the kernel may read.
func newTable[T cfloat | int64](rows, width int) table[T] {
	return table[T]{make([]T, lanes+rows*width)[lanes:], width}
}

func (t table[T]) row(i int32) []T { return t.cells[int(i)*t.width:][:t.width] }

// inBatches shares the range [0, count) among the threads.
func inBatches(threads, count int, do func(from, to int32)) {
	const batch = 512
	parallel.For(threads, (count+batch-1)/batch, func(_, task int) {
		do(int32(task*batch), int32(min(count, (task+1)*batch)))
	})
}

// computeMarginals solves each client's smoothed subproblem. It sets the flows to the depot too.
func (d *dual) computeMarginals(threads int) {
	// The tables of new_subproblem in kernel.c, for the client with the most edges.
	rows, width := d.graph.maxDegree+1, d.levels.width
	scratchSize := (width+2)*(2*width+lanes) + (3*rows+2)*width + 2*rows*lanes
	inBatches(threads, len(d.clients), func(from, to int32) {
		scratch := make([]cfloat, scratchSize)
		C.run_phase(C.COMPUTE_MARGINALS, d.toC(), C.int(from), C.int(to), &scratch[0])
	})
}

// updateMultipliers moves each edge's charge, level by level, to the end with the larger marginal.
// It sets the edges' flows too.
func (d *dual) updateMultipliers(threads int, momentum float64) {
	state := d.toC()
	state.momentum = cfloat(momentum)
	inBatches(threads, len(d.edges), func(from, to int32) {
		C.run_phase(C.UPDATE_MULTIPLIERS, state, C.int(from), C.int(to), nil)
	})
}

// measureBands sets the two sides of each band cut. It follows computeMarginals.
func (d *dual) measureBands(threads int) {
	inBatches(threads, len(d.kernelBands), func(from, to int32) {
		C.run_phase(C.MEASURE_BANDS, d.toC(), C.int(from), C.int(to), nil)
	})
}

// addBands adds the change of each band cut's dual to the terms of its edges and visits.
func (d *dual) addBands() { C.run_phase(C.ADD_BANDS, d.toC(), 0, C.int(len(d.kernelBands)), nil) }

func (d *dual) toC() C.dual {
	return C.dual{
		clients: unsafe.SliceData(d.clients), edges: unsafe.SliceData(d.edges),
		first: (*cint)(unsafe.SliceData(d.graph.first)), halves: (*cint)(unsafe.SliceData(d.graph.halves)),
		multipliers: unsafe.SliceData(d.multipliers.cells),
		velocities:  unsafe.SliceData(d.velocities.cells),
		marginals:   unsafe.SliceData(d.marginals.cells),
		usage:       unsafe.SliceData(d.usage.cells),
		bands:       unsafe.SliceData(d.kernelBands),
		band_rows:   (*cint)(unsafe.SliceData(d.bandRows)),
		edge_terms:  unsafe.SliceData(d.edgeTerms.cells),
		visit_terms: unsafe.SliceData(d.visitTerms.cells),
		ramp:        unsafe.SliceData(d.ramp), diagonals: unsafe.SliceData(d.diagonals),
		top: C.int(d.levels.top()), width: C.int(d.levels.width),
	}
}
