package pricing

import (
	"context"
	"errors"
	"unsafe"
)

// ErrMemory says that memory is short: for the labels of a search, or the paths of an enumeration.
var ErrMemory = errors.New("the labels do not fit in memory")

// ErrCycle says that a search was cut short on a cycle of light clients that the ng-sets allow.
var ErrCycle = errors.New("a cycle needs an ng-set of more than 64 clients")

// ErrWork says that a search reached its limit on work, or that an enumeration would.
var ErrWork = errors.New("the search takes too long")

// LabelBytes is the memory that a label takes, with the slack of growing slices.
const LabelBytes = 3 * int64(unsafe.Sizeof(label{})+unsafe.Sizeof(brief{}))

// Effort says how hard to search. Sparse and Beam make pricing heuristic; without them it is exact.
type Effort struct {
	// Sparse uses only the edges to near clients and those given to Learn.
	Sparse bool
	// Beam, unless 0, is the most labels that a vertex accepts in a round.
	Beam int
	// Relaxations are passes that run first, in order, to give completion bounds.
	// Each uses only so many clients of each ng-set.
	Relaxations []int
	// Again says that the last search was exact, and that since then only the duals of clients have
	// changed, each downwards, and no ng-set has shrunk. Its completion bounds then still hold.
	Again bool
	// Buckets is the number of buckets from no load to half the capacity, in the last pass.
	Buckets int64
	// Routes is the most routes returned for each vertex.
	Routes int
	// Tolerance is how far below 0 a reduced cost must be for the route to be returned.
	Tolerance float64
	// MaxLabels and MaxWork, unless 0, stop the search with ErrMemory or ErrWork.
	MaxLabels, MaxWork int64
}

func (e Effort) exact() bool { return !e.Sparse && e.Beam == 0 }

// A Result is what a search found.
type Result struct {
	// Routes have negative reduced costs. The same route can occur more than once.
	Routes []Route
	// Exact says that Least and Slope hold for all ng-routes, and not only for those found.
	Exact bool
	// No route has a reduced cost below Least, or below Slope times its load. Both are at most 0.
	Least, Slope float64
	// Shortfall estimates how much the clients' duals add up to more than they should.
	Shortfall float64
	// LongCycles are paths with far more clients than any elementary route: cycles of
	// light clients, on which the search was cut short. Forbid them.
	LongCycles []Route
	// Work measures the time taken, in units of about a nanosecond.
	// It is the same on any number of threads.
	Work int64
	// RelaxedWork is the part of it that the relaxations took.
	RelaxedWork int64
}

// Price searches for routes of negative reduced cost. After an error only Result.Work counts.
func (net *Network) Price(ctx context.Context, d *Duals, effort Effort) (Result, error) {
	result, work, err := withTeam(ctx, net.team, func() (Result, error) {
		if err := net.search(ctx, d, effort, 0, true); err != nil {
			return Result{}, err
		}
		return net.sides[forward].concatenate(), nil
	})
	result.Work, result.RelaxedWork = work, min(work, net.relaxedWork)
	return result, err
}
