// Package engine runs the algorithms of Friggstad, Mousavi, Rahgoshay and
// Salavatipour, "Improved Approximations for CVRP with Unsplittable Demands",
// and proves how far from optimal their routes can be.
//
// The same instance and settings give the same result on any number of
// threads, unless a clock cuts in.
package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/heuristic"
	"deltatank/internal/metric"
)

// Solve returns feasible routes, a lower bound, and the guarantee checked on
// this run. On an instance with limits it runs the algorithm without them, repairs
// the routes, and claims no guarantee. When ctx ends it returns the best result so far, marked Interrupted.
func Solve(ctx context.Context, in *cvrp.Instance, settings config.Settings, opts ...Option) (*Result, error) {
	r, err := newRun(ctx, in, settings, opts)
	if err != nil {
		return nil, err
	}
	return r.solve()
}

func (r *run) solve() (*Result, error) {
	found, err := r.construct()
	if err != nil {
		return nil, err
	}
	if found, err = r.withinLimits(found); err != nil {
		return nil, err
	}
	r.simpleBounds(r.ctx)
	polishing := r.settings.Polish > 0 || r.settings.PolishIterations > 0
	if polishing {
		found = r.polish(found)
	}
	if r.settings.Bound > 0 {
		best, err := r.strengthen(found.routes, polishing)
		if err != nil {
			return nil, err
		}
		if polishing {
			found = r.adopt(found, best)
		}
	}
	if faults := r.asked.Faults(found.routes); len(faults) > 0 {
		return nil, fmt.Errorf("internal error: the routes are infeasible: %s", faults[0])
	}
	r.result.Routes, r.result.ChosenRoutes = append(cvrp.Solution{}, found.routes...), found.chosen
	r.result.Cost = r.asked.SolutionCost(found.routes)
	r.checkGuarantee(found.guarantee)
	return r.finish()
}

// A run is one call of Solve, Bound or Optimize.
type run struct {
	ctx context.Context
	// asked is the caller's instance, and in the plain one. The paper's algorithms and their bounds see only that.
	asked, in *cvrp.Instance
	settings  config.Settings
	options
	start  time.Time
	result *Result
	gate   *bounds.Gate
	// failure is that of a search, which finish returns beside the result.
	failure error
	// toured says that the stages have the tour of all clients.
	toured bool
	// simple says that the gate has the simple bounds.
	simple bool
	// limitedCuts says that the CutsBound knows the limits.
	limitedCuts bool
	// cutShort is the savings routes of cutClients, if time ran out on them.
	cutShort   cvrp.Solution
	cutClients []int
	*shared
}

// shared is what several stages need, or several runs of a sweep, and is computed once.
type shared struct {
	// undirected is the instance of the tours and the starts.
	undirected *cvrp.Instance
	starts     *heuristic.Starts
	reach      func() metric.Reach
	// fullTour is the TSP tour of all clients.
	fullTour *tspTour
	// contest is what came of config.Radial.
	contest *contest
	// earlier is the last LP.
	earlier *solvedLP
}

func newShared(in *cvrp.Instance) *shared {
	s := &shared{undirected: undirected(in), reach: sync.OnceValue(func() metric.Reach { return metric.NewReach(in.Plain()) })}
	s.starts = heuristic.NewStarts(s.undirected)
	return s
}

func newRun(ctx context.Context, in *cvrp.Instance, settings config.Settings, opts []Option) (*run, error) {
	if err := settings.Validate(); err != nil {
		return nil, &RefusalError{err.Error()}
	}
	if reason := whyInfeasible(in); reason != "" {
		return nil, &RefusalError{reason}
	}
	r := &run{ctx: ctx, asked: in, in: in.Plain(), settings: settings, start: time.Now(), gate: bounds.NewGate(in), shared: newShared(in)}
	for _, apply := range opts {
		apply(&r.options)
	}
	if r.tour != nil && !slices.Equal(slices.Sorted(slices.Values(r.tour)), in.AllClients()) {
		return nil, &RefusalError{"the tour does not visit each client exactly once"}
	}
	if r.given != nil {
		if faults := in.Faults(r.given); len(faults) > 0 {
			return nil, &RefusalError{"the given solution is infeasible: " + faults[0]}
		}
		r.given = slices.DeleteFunc(r.given, func(route []int) bool { return len(route) == 0 })
	}
	r.result = &Result{
		Schema: schema, Version: Version, Instance: Summarize(in), Delta: settings.Delta,
		Bounds: map[BoundName]float64{}, Stages: []Stage{}, Settings: settings,
	}
	r.result.Settings.Threads = settings.Workers()
	return r, nil
}

// withinLimit returns the context of a run whose time limit covers all of it.
func (r *run) withinLimit() (context.Context, context.CancelFunc) {
	return context.WithDeadline(r.ctx, cmp.Or(r.began, r.start).Add(time.Duration(r.settings.TimeLimit)))
}

// record adds a stage that began at start.
func (r *run) record(name string, cost float64, start time.Time) {
	r.result.Stages = append(r.result.Stages, Stage{name, cost, time.Since(start).Seconds()})
}

func (r *run) note(sentence string) {
	if !slices.Contains(r.result.Notes, sentence) {
		r.result.Notes = append(r.result.Notes, sentence)
	}
}

func (r *run) report(p Progress) {
	if r.progress != nil {
		p.Elapsed, p.Bound = time.Since(r.start), max(p.Bound, r.gate.Best())
		r.progress(p)
	}
}

// finish relates the bounds to the cost. It withholds a result whose bound is visibly wrong.
func (r *run) finish() (*Result, error) {
	result := r.result
	result.LowerBound = r.gate.Best()
	for name, bound := range r.gate.Named() {
		if BoundName(name) == SearchBound {
			bound = r.gate.Round(bound) // the search leaves a node as soon as this meets the cost, so the fraction means nothing
		}
		result.Bounds[BoundName(name)] = bound
	}
	if result.LowerBound > result.Cost {
		return nil, fmt.Errorf("internal error: the lower bound %v exceeds the cost %v of a solution", result.LowerBound, result.Cost)
	}
	big, _ := r.in.Partition(result.Delta)
	result.BigClients = len(big)
	result.Optimal = r.gate.Meets(result.Cost)
	result.Radial.Sum = metric.RadialSum(r.in, r.in.AllClients())
	switch {
	case result.Cost == 0:
		result.CertifiedRatio = 1
	case result.LowerBound > 0:
		result.CertifiedRatio = result.Cost / result.LowerBound
	}
	if result.Cost > 0 {
		result.Radial.Share = result.Radial.Sum / result.Cost
	}
	if r.noteRelaxation(); r.certify {
		result.Certificate = r.gate.Certificate()
	}
	result.Interrupted = r.ctx.Err() != nil
	result.Seconds = time.Since(r.start).Seconds()
	return result, r.failure
}
