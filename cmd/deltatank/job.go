package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/text"
	"deltatank/vrplib"
)

// A job is one run of the engine on one file, ready to start.
type job struct {
	settings config.Settings
	file     *vrplib.File
	*attachment
}

// openJob reads the named settings and the input files. It refuses bad flags, and outputs that cannot be written, before any work.
func openJob(c *cli.Context, defaults config.Settings, names []string, check func(*cli.Context, config.Settings) error) (j job, err error) {
	began := time.Now()
	if err = wantArguments(c, 1, 1); err != nil {
		return j, err
	}
	if j.settings, err = readSettings(c, defaults, names...); err != nil {
		return j, err
	}
	if err = check(c, j.settings); err != nil {
		return j, err
	}
	if err = checkOutputs(c, "output", "certificate", "write-mps", "trace", "plot", "plot-progress"); err != nil {
		return j, err
	}
	if j.file, err = readInstance(c); err != nil {
		return j, err
	}
	if j.attachment, err = attach(c, j.file); err != nil {
		return j, err
	}
	j.options = append(j.options, engine.WithBeginning(began))
	return j, nil
}

// findRoutes runs an entry point of the engine that returns routes, and writes all output.
// A search that failed on the way still has routes and a bound, so its error comes after the output.
func (j job) findRoutes(c *cli.Context, find func(context.Context, *cvrp.Instance, config.Settings, ...engine.Option) (*engine.Result, error)) error {
	in := j.file.Instance
	if _, drawable := in.Point(0); c.IsSet("plot") && !drawable {
		return usagef("--plot needs coordinates, and %s has only a matrix", in.Name())
	}
	var log *searchLog
	if c.Bool("verbose") {
		log = startSearchLog(c.App.ErrWriter, engine.Summarize(in), j.settings)
		j.progress.show = log.update
	}
	result, errRun := find(c.Context, in, j.settings, j.options...)
	j.progress.finish()
	_, failed := errors.AsType[*engine.FailureError](errRun)
	if result == nil || errRun != nil && !failed {
		return j.withoutResult(c, errRun)
	}
	// Files come first, since a closed pipe ends the process. If one fails, the routes are still printed.
	errRoutes := writeOutput(c, "output", func(w io.Writer) error { return vrplib.WriteSolution(w, in, result.Routes) })
	errFiles := errors.Join(
		errRoutes,
		j.save(c, result),
		writePlot(c, "plot", routeMap(in, result).Write),
		writePlot(c, "plot-progress", progressChart(result, j.progress.trace).Write),
	)
	if log != nil {
		log.finish(result)
	}
	withRoutes := !c.IsSet("output") || errRoutes != nil || j.file.CSV
	return errors.Join(errRun, errFiles, printResult(c, j.file, result, withRoutes))
}

// withoutResult returns the error of a run. If that is only the lack of routes, it first gives the bound and its certificate.
func (j job) withoutResult(c *cli.Context, err error) error {
	none, ok := errors.AsType[*engine.NoRoutesError](err)
	if !ok {
		return err
	}
	// A checkpoint may hold more than this run has proved.
	if !c.IsSet("resume") {
		err = errors.Join(err, writeCertificate(c, none.Certificate))
	}
	instance := engine.Summarize(j.file.Instance)
	if c.Bool("json") {
		return errors.Join(err, jsonEncoder(c).Encode(struct {
			Instance   engine.InstanceSummary `json:"instance"`
			LowerBound float64                `json:"lower_bound"`
		}{instance, none.LowerBound}))
	}
	var page sheet
	page.heading(instance)
	page.WriteString("\nNo routes were found. Any that exist cost at least " + text.Bound(none.LowerBound) + ".\n")
	return errors.Join(err, page.print(c))
}
