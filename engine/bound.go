package engine

import (
	"context"
	"fmt"
	"math"
	"time"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bcp"
	"deltatank/internal/bounds"
	"deltatank/internal/charges"
	"deltatank/internal/colgen"
	"deltatank/internal/heuristic"
	"deltatank/internal/incumbent"
	"deltatank/internal/optimize"
	"deltatank/internal/stats"
	"deltatank/internal/text"
)

const (
	// With up to plainClients big clients, the LP without cuts gets plainWork, about a sixth of a second.
	plainClients = 250
	plainWork    = 150e6

	// workPerIteration gives the polish about a tenth of the time.
	workPerIteration = 25_000
	// firstPolish is the work after which the first one runs.
	firstPolish = 100e6
	// lastIterations, for each client, are spent if time is left at the end.
	lastIterations = 200
)

// Bound returns the strongest lower bound that it can prove within
// settings.TimeLimit, and stops early once that meets the cost of a solution.
// It uses the settings Delta, Cuts, LPMethod, Memory, Seed and Threads.
//
// The order of its steps does not depend on the limit, so more time never gives a weaker bound.
func Bound(ctx context.Context, in *cvrp.Instance, settings config.Settings, opts ...Option) (*Result, error) {
	r, err := newRun(ctx, in, settings, opts)
	if err != nil {
		return nil, err
	}
	ctx, cancel := r.withinLimit()
	defer cancel()
	b, err := r.newBounding(ctx, r.given, true)
	if err != nil {
		return nil, err
	}
	r.simpleBounds(ctx)
	if err := b.withLP(ctx); err != nil {
		return nil, err
	}
	b.polish(ctx, lastIterations*int64(in.Clients()))
	found, cost := b.upper.Best()
	r.result.Found, r.result.Cost = found.Clone(), cost
	if r.given != nil {
		r.result.Cost = in.SolutionCost(r.given)
		r.noteCheaper(b.upper)
	}
	return r.finish()
}

// strengthen is the bound of Solve. It returns routes no dearer than the given ones.
func (r *run) strengthen(routes cvrp.Solution, polished bool) (cvrp.Solution, error) {
	ctx, cancel := context.WithTimeout(r.ctx, time.Duration(r.settings.Bound))
	defer cancel()
	// Routes that a timed polish has been over are beyond the short ones between cuts.
	b, err := r.newBounding(ctx, routes, !polished)
	if err != nil {
		return nil, err
	}
	r.firstHeldKarp(ctx)
	b.charge(ctx)
	status, err := b.cut(ctx, r.in.AllClients(), r.lpOptions(ctx, r.in.AllClients()).Columns)
	b.fallBack(ctx, status)
	routes, _ = b.upper.Best()
	return routes, err
}

// A bounding raises the lower bound until it meets the incumbent, which has no
// other effect on it: every step starts from the savings routes.
type bounding struct {
	*run
	upper *incumbent.Incumbent
	// polishing says that a short polish runs each time that the work has doubled since polished.
	polishing bool
	polished  int64
	// charger is set once a large instance has had its charges.
	charger *optimize.Charger
}

func (r *run) newBounding(ctx context.Context, routes cvrp.Solution, polishing bool) (*bounding, error) {
	upper, err := r.firstIncumbent(ctx, routes, nil)
	return &bounding{run: r, upper: upper, polishing: polishing}, err
}

// withLP also reports the LP without cuts, unless that would hold them up.
func (b *bounding) withLP(ctx context.Context) (err error) {
	b.firstHeldKarp(ctx)
	big, _ := b.in.Partition(b.settings.Delta)
	cutting, status := b.settings.Cuts != config.NoCuts, colgen.Optimal
	// The paper's LP knows neither direction nor length, nor can the proof that skips small clients.
	beyondLP := b.asked.Directed() || b.asked.MaxLength() > 0
	if cutting {
		b.charge(ctx)
	}
	var columns [][]int
	if !cutting || len(big) <= plainClients && !b.asked.Open() {
		o := b.lpOptions(ctx, big)
		if cutting {
			o.MaxWork = plainWork
		}
		x, err := b.solveLP(ctx, big, o)
		if err != nil {
			return err
		}
		status, columns = x.Status, x.Pool
	}
	if b.settings.Delta == (cvrp.Delta{}) || beyondLP {
		big = b.in.AllClients() // at δ = 0, clients without demand need not be skipped
	}
	if cutting || b.asked.Open() {
		status, err = b.cut(ctx, big, columns)
	}
	b.fallBack(ctx, status)
	return err
}

// cut strengthens the LP of the clients by cuts.
func (b *bounding) cut(ctx context.Context, clients []int, columns [][]int) (colgen.Status, error) {
	if len(clients) == 0 || b.gate.Meets(b.upper.Cost()) {
		return colgen.Optimal, nil
	}
	start, o := time.Now(), b.lpOptions(ctx, clients).Options
	in := b.in
	b.limitedCuts = len(clients) == b.in.Clients()
	if b.limitedCuts {
		in = b.asked
	}
	if len(in.Faults(o.Start)) > 0 && in.Limited() {
		o.Start, _ = b.upper.Best()
	}
	o.Columns, o.Progress = columns, b.lpProgress("cuts")
	proof, status, err := bcp.Bound(ctx, in, clients, bcp.BoundPolicy().WithCuts(b.settings.Cuts), o, func(c bcp.Round) bool {
		b.addBound(CutsBound, c.Bound)
		b.upper.Offer(c.Routes)
		if in.Limited() {
			b.report(Progress{Stage: "cuts", Value: b.upper.Cost(), Bound: b.gate.Pass(c.Bound)})
		}
		if b.polishing && c.Work >= max(firstPolish, 2*b.polished) {
			b.polish(ctx, (c.Work-b.polished)/workPerIteration)
			b.polished = c.Work
		}
		return b.gate.Meets(b.upper.Cost())
	})
	b.result.Cuts = &Cuts{Status: string(status), Capacity: proof.Sets, SubsetRow: proof.Triples}
	if proof.Bound.Certified() {
		b.record("cuts", b.addBound(CutsBound, proof.Bound), start)
	}
	return status, err
}

// charge gives a large instance its first strong bound.
func (b *bounding) charge(ctx context.Context) {
	if !optimize.Large(b.in) || b.asked.Open() || ctx.Err() != nil || b.gate.Meets(b.upper.Cost()) {
		return
	}
	start := time.Now()
	b.charger = optimize.NewCharger(b.in, b.savings(ctx, b.in.AllClients()), b.settings.Memory)
	b.charger.Lead(ctx, b.chargesHost())
	b.record("charges", b.gate.Named()[charges.Name], start)
}

func (b *bounding) chargesHost() optimize.ChargesHost {
	return optimize.ChargesHost{
		Meter: stats.NewLedger(0, nil).NewMeter(), Threads: b.settings.Workers,
		Enough: func(bound bounds.Bound) bool {
			b.addBound(ChargesBound, bound)
			b.report(Progress{Stage: "charges", Value: b.upper.Cost(), Bound: b.gate.Best()})
			return b.gate.Meets(b.upper.Cost())
		},
	}
}

// fallBack gives a simpler bound the rest of the time if pricing cannot use it.
func (b *bounding) fallBack(ctx context.Context, status colgen.Status) {
	if status != colgen.MemoryLimit && status != colgen.CycleLimit {
		return
	}
	if b.charger != nil {
		b.charger.Finish(ctx, b.chargesHost())
	}
	if b.gate.Named()[charges.Name] == 0 && ctx.Err() == nil {
		b.heldKarp(ctx, b.in.SolutionCost(b.savings(ctx, b.in.AllClients())), math.MaxInt32)
	}
}

func (b *bounding) polish(ctx context.Context, iterations int64) {
	if !b.gate.Meets(b.upper.Cost()) {
		b.upper.Polish(ctx, heuristic.Options{
			Seed: b.settings.Seed + uint64(b.polished), Threads: b.settings.Workers(), Iterations: iterations, Starts: b.starts,
		})
	}
}

// noteCheaper says so if the bound came across routes cheaper than the given ones, and if their number differs.
func (r *run) noteCheaper(upper *incumbent.Incumbent) {
	routes, cost := upper.Best()
	switch {
	case cost >= r.result.Cost*(1-costNoise):
		return
	case r.gate.Meets(cost):
		r.note("The optimum is " + text.Cost(cost) + ": routes of that cost turned up on the way.")
	default:
		r.note("Cheaper routes, of cost " + text.Cost(cost) + ", turned up on the way.")
	}
	if ours, theirs := routes.Vehicles(), r.given.Vehicles(); ours != theirs {
		r.note(fmt.Sprintf("That takes %s to the solution's %d. --vehicles limits the fleet.", text.Plural(ours, "route"), theirs))
	}
}
