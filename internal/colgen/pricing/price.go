package pricing

import (
	"context"
	"errors"
	"unsafe"
)

// ErrMemory says that a search stopped at its limit on labels.
var ErrMemory = errors.New("the labels do not fit in memory")

// ErrCycle says that a search met a cycle of light clients that no ng-set can forbid.
var ErrCycle = errors.New("a cycle needs an ng-set of more than 64 clients")

// ErrWork says that a search stopped at its limit on work.
var ErrWork = errors.New("the search takes too long")

// LabelBytes is the memory that a label takes, with the slack of growing slices.
const LabelBytes = 3 * int64(unsafe.Sizeof(label{}))

// Effort says how hard to search. Without Sparse and Beam the search is exact.
type Effort struct {
	// Sparse uses only the edges to near clients and those given to Learn.
	Sparse bool
	// Beam, unless 0, is the most labels that a vertex accepts in a round.
	Beam int
	// Relaxations are searches that run first, in order, with only so many clients of each memory.
	Relaxations []int
	// Again says that the last search was exact, and that since then prices have
	// only fallen. Its completions then stand in for the relaxations.
	Again bool
	// Buckets is the number of steps from no load to half the capacity.
	Buckets int64
	// Routes is the most routes returned for each vertex.
	Routes int
	// Tolerance is how far below 0 a reduced cost must be for the route to be returned.
	Tolerance float64
	// MaxLabels and MaxWork, unless 0, stop the search with ErrMemory or ErrWork.
	MaxLabels, MaxWork int64
}

// A Result is what a search found.
type Result struct {
	// Routes have negative reduced costs. The same route can occur more than once.
	Routes []Route
	// Exact says that Least and Slope hold for all ng-routes, and not only for those found.
	Exact bool
	// No route has a reduced cost below Least, or below Slope times its load. Both are at most 0.
	Least, Slope float64
	// Shortfall estimates how much the prices add up to more than they should.
	Shortfall float64
	// LongCycles are paths with far more clients than any elementary route: cycles of
	// light clients, on which the search was cut short. Forbid them.
	LongCycles []Route
	// Work measures the time taken, in units of about a nanosecond, the same on any number of threads.
	Work int64
	// RelaxedWork is the part of it that the relaxations took.
	RelaxedWork int64
}

// Price searches for routes of negative reduced cost. After an error only Result.Work is set.
func (net *Network) Price(ctx context.Context, d *Duals, effort Effort) (Result, error) {
	s := &net.search
	err := s.run(ctx, d, effort)
	result := Result{Work: s.work, RelaxedWork: s.relaxedWork}
	if err != nil {
		return result, err
	}
	for v := 1; v < net.Size; v++ {
		at := &s.vertices[v]
		result.Routes = append(result.Routes, at.found...)
		result.Least, result.Slope = min(result.Least, at.least), min(result.Slope, at.slope)
		result.Shortfall -= at.slope * float64(net.Loads[v])
	}
	result.LongCycles = s.runaways()
	result.Exact = s.exact() && len(result.LongCycles) == 0
	return result, nil
}
