// Package optimize shares one budget of time, work and threads between routes and bound.
//
// The bound comes from one method after another (prove.go): Held–Karp or charges, which are
// quick, and then the tree of package bcp. Beside whichever is running, the polish improves
// the routes (polish.go). The run ends as soon as the two are within the gap.
package optimize

import (
	"context"
	"time"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bcp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/heuristic"
	"deltatank/internal/incumbent"
	"deltatank/internal/metric"
	"deltatank/internal/parallel"
	"deltatank/internal/stats"
)

// tick is the time between two reports of progress.
const tick = 200 * time.Millisecond

// Options are the means and the limits of a run. It shares the gate and the incumbent with its caller.
type Options struct {
	Policy    Policy
	Gate      *bounds.Gate
	Incumbent *incumbent.Incumbent
	Starts    *heuristic.Starts
	Reach     func() metric.Reach
	Threads   int
	// Memory is the budget in bytes.
	Memory int64
	Seed   uint64

	// Gap is the cost over the bound, less 1, at which the run ends.
	Gap float64
	// NodeLimit and WorkLimit apply unless they are 0. The limit on time is that of the context.
	NodeLimit int
	WorkLimit int64
	// Began is when the caller began to prepare the run.
	Began time.Time

	Resume Resume
	// Progress is called a few times a second and at each new Method, on the goroutine that called Run.
	Progress func(Method, bcp.State)
	// Record, if set, hears of each pricing.
	Record func(colgen.Call)
}

// Resume is what a run goes on from.
type Resume struct {
	Certificates []*certificate.Certificate
	// Unless Shards is 0, the run takes share Shard, from 0, of their open leaves.
	Shard, Shards int
	// Earlier, if set, is the certificate of an earlier run on that share.
	Earlier *certificate.Certificate
}

// A Result says how a run went. Its routes and its bound are in the incumbent and the gate.
type Result struct {
	Status colgen.Status
	// Failure is set with the status Failed, and after a panic.
	Failure error
	Tree    bcp.State
	// Stages are the other methods that ran before the tree, or in its place.
	Stages []Finished
	Ledger *stats.Ledger
	// Notes are sentences for the user.
	Notes []string
}

// A run is one call of Run.
type run struct {
	in       *cvrp.Instance
	options  Options
	ledger   *stats.Ledger
	threads  parallel.Threads
	polisher *polisher
	search   bcp.Search
	// stop ends the run with a cause.
	stop    context.CancelCauseFunc
	entered chan Method
}

// Run improves the incumbent and the gate's bound until they are within the gap, or a limit is reached.
// It returns an error only if it cannot resume.
func Run(ctx context.Context, in *cvrp.Instance, o Options) (Result, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{in: in, options: o, threads: parallel.NewThreads(o.Threads), stop: stop, entered: make(chan Method)}
	r.ledger = stats.NewLedger(o.WorkLimit, func() { stop(errWorkLimit) })
	r.ledger.Record(stats.Total{Phase: stats.Setup, Time: time.Since(o.Began), Calls: 1})
	r.polisher = newPolisher(in, o, r.ledger, r.threads, r.stopAtGap)

	checkpoint, err := r.resume(ctx)
	if err != nil {
		return Result{}, err
	}
	checkpoint.Publish(o.Gate)
	r.stopAtGap()

	p := &prover{run: r, meter: r.ledger.NewMeter(), outcome: outcome{dropped: checkpoint.Dropped}}
	failure := r.watch(func() error {
		r.polisher.first(ctx)
		err := r.polisher.beside(ctx, func(ctx context.Context) error { return p.prove(ctx, checkpoint) })
		if err == nil && ctx.Err() == nil {
			r.enter(ctx, Polishing)
			r.polisher.last(ctx)
		}
		return err
	})
	return r.result(ctx, r.search.State(), p.outcome, failure), nil
}

// withinGap reports whether the gate's bound puts a cost within the gap.
func (o *Options) withinGap(cost float64) bool {
	return o.Gate.Meets(cost) || cost <= o.Gate.Best()*(1+o.Gap)
}

func (r *run) stopAtGap() {
	if r.options.withinGap(r.options.Incumbent.Cost()) {
		r.stop(errFinished)
	}
}

// watch does the work on another goroutine, so that this one is free to report progress, and returns its error or panic.
func (r *run) watch(work func() error) error {
	finished := make(chan error, 1)
	go func() { finished <- parallel.Catch(work) }()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for stage := Polishing; ; {
		select {
		case err := <-finished:
			return err
		case stage = <-r.entered:
		case <-ticker.C:
		}
		r.options.Progress(stage, r.search.State())
	}
}

// enter tells the caller's goroutine of a new stage.
func (r *run) enter(ctx context.Context, stage Method) {
	select {
	case r.entered <- stage:
	case <-ctx.Done():
	}
}

// A ResumeError says why one of the certificates, counted from 1, could not be verified.
type ResumeError struct {
	// Certificate is 0 for Resume.Earlier.
	Certificate int
	Err         error
}

func (e *ResumeError) Error() string { return e.Err.Error() }

// resume verifies the certificates to go on from, since no bound is taken on trust.
func (r *run) resume(ctx context.Context) (checkpoint bcp.Checkpoint, err error) {
	o, meter := &r.options, r.ledger.NewMeter()
	add := func(number int, proof *certificate.Certificate) error {
		defer meter.Start(stats.Resume)()
		if err := checkpoint.Add(ctx, r.in, proof, o.Threads, o.Gate, o.Incumbent); err != nil {
			return &ResumeError{number, err}
		}
		o.Progress(Resuming, bcp.State{})
		return nil
	}
	for k, proof := range o.Resume.Certificates {
		if err := add(k+1, proof); err != nil {
			return checkpoint, err
		}
	}
	if o.Resume.Shards > 0 {
		checkpoint.Shard(o.Resume.Shard, o.Resume.Shards)
	}
	if o.Resume.Earlier != nil {
		err = add(0, o.Resume.Earlier)
	}
	return checkpoint, err
}
