package runner

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"syscall"

	"deltatank/bench"
	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/parallel"
	"deltatank/internal/workbench/experiment"
	"deltatank/vrplib"
)

// A worker does one job at a time, and keeps the last instance for the next.
type worker struct {
	loader experiment.Loader
	file   *vrplib.File
	hash   string
	// tours has the arrays of stored solutions by path.
	tours map[string]*tours
	// scratch is the folder of the outside solver that is running, if any.
	scratch scratchFolder
	// signals holds a stop signal, if one has come.
	signals <-chan os.Signal
}

// Serve is the life of a worker process. When its input ends, even in the
// middle of a job, it kills its process group and so never returns.
func Serve() error {
	var stat syscall.Stat_t
	if syscall.Fstat(replyDescriptor, &stat) != nil || stat.Mode&syscall.S_IFMT != syscall.S_IFIFO || syscall.Getpgrp() != os.Getpid() {
		return errors.New("only deltatank bench starts workers")
	}
	syscall.CloseOnExec(replyDescriptor)
	w := worker{signals: catchStopSignals(), tours: map[string]*tours{}}
	jobs := make(chan request, mostAhead) // never full, so the end of the input is seen at once
	var reader parallel.Group
	reader.Go(func() { w.readJobs(jobs) })
	replies := gob.NewEncoder(os.NewFile(replyDescriptor, "replies"))
	for job := range jobs {
		if replies.Encode(w.do(job)) != nil {
			w.quit()
		}
	}
	reader.Wait() // only a panic ends the reader, and this passes it on
	return nil
}

func (w *worker) readJobs(jobs chan<- request) {
	defer close(jobs)
	requests := gob.NewDecoder(os.Stdin)
	for {
		var job request
		if requests.Decode(&job) != nil {
			w.quit()
		}
		jobs <- job
	}
}

func (w *worker) quit() {
	w.scratch.abandon()
	pprof.StopCPUProfile() // writes the profile, if one is being taken
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
	select {}
}

func (w *worker) do(job request) reply {
	settings, err := experiment.Settings(job.Setup.Setup)
	if err == nil {
		err = w.load(job)
	}
	if err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	settings.Threads = job.Threads
	var r reply
	switch {
	case job.Setup.Command != nil:
		r = w.runOutside(job, settings)
	case job.Setup.Routes != "":
		r = w.rateStored(job)
	default:
		r = w.runEngine(job, settings)
	}
	if r.Row.RouteCount = r.Row.Routes.Vehicles(); !job.KeepRoutes {
		r.Row.Routes = nil
	}
	return r
}

func (w *worker) load(job request) error {
	if w.hash == job.Hash {
		return nil
	}
	file, err := w.loader.Load(job.Source)
	if err != nil {
		return err
	}
	if w.file, w.hash = file, file.Instance.Hash(); w.hash != job.Hash {
		return errors.New(job.Source.String() + " changed during the run")
	}
	return nil
}

func (w *worker) runEngine(job request, settings config.Settings) reply {
	run, solves := engine.Solve, job.Setup.Algorithm != experiment.Bound
	if !solves {
		run = engine.Bound
	} else if job.Setup.Algorithm == experiment.Optimize {
		run = engine.Optimize
	}
	exact := job.Setup.Algorithm == string(config.Exact)
	if exact {
		settings.TimeLimit, settings.Memory = job.Setup.TimeLimit, job.Setup.Memory
	}
	var options []engine.Option
	if job.Verify {
		options = append(options, engine.WithCertificate())
	}
	result, err := run(context.Background(), w.file.Instance, settings, options...)
	if err == nil && job.Verify {
		err = verify(w.file.Instance, result, settings.Threads)
	}
	if err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	if exact && result.Search != nil && !result.Optimal {
		return failure(bench.Failed, "", "exact did not prove the optimum ("+result.Search.Status+"): raise the limit and use --retry, or run optimize")
	}
	return reply{Cost: result.Cost, HasCost: solves, Row: bench.Row{
		Status: bench.OK, LowerBound: result.LowerBound, Optimal: result.Optimal, Bounds: result.Bounds,
		LP: result.LP, Cuts: result.Cuts, Search: result.Search, Guarantee: result.Guarantee, Routes: result.Routes, Seconds: result.Seconds, Verified: job.Verify,
	}}
}

// verify checks the routes, the cost and the bound of a result, as deltatank check does.
func verify(in *cvrp.Instance, result *engine.Result, threads int) error {
	if faults := in.Faults(result.Routes); len(faults) > 0 {
		return errors.New("the routes fail the check: " + faults[0])
	}
	if _, err := certificate.Check(context.Background(), in, result.Certificate, certificate.Options{Threads: threads}); err != nil {
		return fmt.Errorf("the certificate fails the check: %w", err)
	}
	if in.SolutionCost(result.Routes) != result.Cost || result.Certificate.Bound < result.LowerBound {
		return errors.New("the routes and the certificate show less than the result claims")
	}
	return nil
}
