// Package heuristic builds and improves routes without any guarantee.
//
// [Savings] and [Sweep] are the classic constructions. [Polish], [Guided] and [Repair] all drive one
// annealer: ruin and recreate by string removals (SISR) under simulated annealing.
//
//	anneal.go         the loop, the Metropolis rule and the adaptive penalties
//	removal.go        ruin: adjacent string removal
//	reconnect.go      2-opt and 2-opt* at the gaps that the ruin leaves
//	insertion.go      recreate: greedy insertion with blinks
//	plane.go          Euclidean costs without a matrix
//	crossover.go      partition crossover into the best solution
//	surcharge.go      a price of overload for each vehicle
//	heat.go           a temperature for each place
//	archive.go        the routes that a run has met
//	schedule.go       budgets and cooling
//	limits.go         fleets, route lengths and asymmetric costs
//	binpacking.go     Repair of a fleet that must be almost full
//	chains.go         Polish on a small instance: several chains, with selection
//	decomposition.go  Polish on a large one: subproblems of near routes
//
// They work on a problem and a solution, which an editor changes. Each has a file of its name.
package heuristic

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/parallel"
)

const (
	// progressInterval is the time between two calls of Options.Progress.
	progressInterval = 200 * time.Millisecond
	// A run of over pilotIterations per client gives pilotShare of them to a short run first.
	pilotIterations = 1000
	pilotShare      = 0.03
	// wholeClients is the most that are annealed without decomposition.
	wholeClients = 1500
	// packingShare is the most of the time that the radial, the packed and the swept start may take.
	packingShare = 0.5
)

// Options say how long Polish works. It stops at the first limit that it
// reaches, and does nothing without one.
type Options struct {
	Seed uint64
	// Threads is the most goroutines at work; less than 1 means 1.
	Threads int
	// Idle, if not nil, says how many more could help just now. Only a large
	// instance with a Duration asks.
	Idle func() int
	// Duration limits the wall time, if it is positive.
	Duration time.Duration
	// Iterations limits the ruin-and-recreate steps of all threads together, up
	// to rounding, if it is positive. Without a Duration the result depends
	// neither on Threads nor on the clock.
	Iterations int64
	// Starts, if not nil, spares Polish the work of finding the savings routes again.
	Starts *Starts
	// Progress, if not nil, gets the best cost so far a few times a second and
	// at the end, on the goroutine that called Polish.
	Progress func(cost float64)
}

// Polish returns a feasible solution that costs no more than start, which must
// be feasible and is left unchanged. When ctx ends it returns the best so far.
// A panic on any of its goroutines comes back to the caller.
func Polish(ctx context.Context, in *cvrp.Instance, start cvrp.Solution, o Options) cvrp.Solution {
	s := &search{in: in, threads: max(1, o.Threads), idle: o.Idle, random: generator(o.Seed)}
	s.best = slices.DeleteFunc(start.Clone(), func(route []int) bool { return len(route) == 0 })
	s.bestBits.Store(math.Float64bits(in.SolutionCost(s.best)))
	if in.Clients() < 2 || (o.Duration <= 0 && o.Iterations <= 0) {
		return s.best
	}
	starts := cmp.Or(o.Starts, NewStarts(in.Plain()))
	b := newBudget(o.Iterations, o.Duration)
	ctx, cancel := b.withDeadline(ctx)
	defer cancel()
	if o.Progress == nil {
		s.run(ctx, starts, b)
	} else {
		withProgress(func() { s.run(ctx, starts, b) }, func() { o.Progress(s.bestCost()) })
	}
	return s.best
}

// withProgress calls work on another goroutine, and report on this one: now and then, and at the end.
func withProgress(work, report func()) {
	var group parallel.Group
	finished := make(chan struct{})
	group.Go(func() {
		defer close(finished)
		work()
	})
	for running := true; running; {
		select {
		case <-time.After(progressInterval):
		case <-finished:
			running = false
		}
		report()
	}
	group.Wait()
}

// A search is one call of Polish.
type search struct {
	in       *cvrp.Instance
	threads  int
	idle     func() int
	random   generator
	best     cvrp.Solution
	bestBits atomic.Uint64 // the cost of best, which Progress reads meanwhile
}

// run anneals from the cheapest of the given routes, the savings routes, and the radial, the packed and the swept ones.
func (s *search) run(ctx context.Context, starts *Starts, b budget) {
	if ctx.Err() != nil {
		return
	}
	s.offer(starts.Savings(ctx, s.in.AllClients()).Clone())
	packing, cancel := b.part(1, packingShare).withDeadline(ctx)
	defer cancel()
	for _, routes := range []cvrp.Solution{starts.radial(packing), starts.packed(packing), starts.swept(packing)} {
		if routes != nil {
			s.offer(routes.Clone())
		}
	}
	s.anneal(ctx, s.best, b)
}

// anneal spends the budget on improving start. Hot solutions are poor, so a long run opens with a
// short pilot run, which leaves good routes for an interrupt.
func (s *search) anneal(ctx context.Context, start cvrp.Solution, b budget) {
	if b.expected(s.threads) > pilotIterations*float64(s.in.Clients()) {
		s.anneal(ctx, start, b.part(pilotShare, pilotShare))
		b = b.part(1-pilotShare, 1)
		if s.bestCost() < s.in.SolutionCost(start)/2 {
			start = s.best // a start with prohibitive edges would set too coarse a tick
		}
	}
	switch {
	case ctx.Err() != nil || s.bestCost() == 0: // no time left, or nothing to gain
	case s.in.Clients() <= wholeClients:
		s.annealChains(ctx, start, b)
	default:
		s.annealSubproblems(ctx, start, b)
	}
}

func (s *search) bestCost() float64 { return math.Float64frombits(s.bestBits.Load()) }

// offer keeps routes within the capacity if they are the cheapest so far. It recomputes their
// cost and tests the limits, so no rounding error of the annealer can spoil the result.
func (s *search) offer(routes cvrp.Solution) {
	cost := s.in.SolutionCost(routes)
	if cost < s.bestCost() && (!s.in.Limited() || len(s.in.Faults(routes)) == 0) {
		s.best = routes
		s.bestBits.Store(math.Float64bits(cost))
	}
}
