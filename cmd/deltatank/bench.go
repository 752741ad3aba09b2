package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"deltatank/bench"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
	"deltatank/internal/workbench/runner"
)

const (
	benchFlagsTitle = "Running:"
	// filesExperiment names an experiment that was given as files and flags.
	filesExperiment = "results"
)

// benchSettings are the settings that take a list as a flag. There --threads is one number.
var benchSettings = slices.DeleteFunc(slices.Clone(experiment.SettingNames), func(name string) bool { return name == "threads" })

func benchCommand() *cli.Command {
	value := func(category, name, help, usual string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: help, DefaultText: usual, Category: category}
	}
	return &cli.Command{
		Name:      "bench",
		Usage:     "run an experiment: instances × algorithms × settings × seeds",
		ArgsUsage: "EXPERIMENT.toml | FILES...",
		Description: `Each job adds a row to the results file. Run again, bench does only what is missing.
Every setting takes a list with commas, and overrides the experiment file. Seeds
also take a range, and the algorithm may also be "optimize", or "bound" for lower bounds alone.

A .npz or .pkl file is a batch of instances; FILE.npz#7 and FILE.npz#0..99 are parts of it.

Examples:
   deltatank bench examples/town.vrp --algorithm lp,tank --delta 1/3,1/5,1/10
   deltatank bench 'X/Instances/*.vrp' --rounding random --seed 1..10 -o x.jsonl
   deltatank bench examples/town.vrp --algorithm optimize --node-limit 1 --cuts none,capacity,all
   deltatank bench cvrp20.npz --rate tours.npy --optima cvrp20
   deltatank bench examples/town.vrp --rate my-solutions --algorithm optimize
   deltatank bench ratios.toml --data CVRPLIB --shard 2/8`,
		Flags: slices.Concat(withHelp(settingFlags(benchSettings...), "algorithm", settingHelp["algorithm"][0]+"; also optimize and bound"), inputFlags(), []cli.Flag{
			fileFlag(inputFlagsTitle, "data", "the `FOLDER` that {data} stands for in the experiment file"),
			value(inputFlagsTitle, "solutions", "the .sol files of FILES are `KIND`: best-known, optimal or none", experiment.BestKnown),
			fileFlag(inputFlagsTitle, "optima", "take a batch's optima from `TABLE`: a file, or a built-in one such as cvrp20"),
			&cli.StringSliceFlag{Name: "rate", Category: inputFlagsTitle, TakesFile: true,
				Usage: "enter the solutions in `PATH` as a solver's: a folder of them, or a batch's tours as .npy or .npz; repeat it for several"},
			value(benchFlagsTitle, "jobs", "run `N` jobs at once", "cores / threads"),
			value(benchFlagsTitle, "threads", "give each job `N` threads", "1"),
			value(benchFlagsTitle, "shard", "run only part `i/n` of the jobs", "1/1"),
			switchFlag(benchFlagsTitle, "retry", "run the jobs that failed again"),
			switchFlag(benchFlagsTitle, "dry-run", "list the jobs and run none"),
			fileFlag(outputFlagsTitle, "output", "add the rows to `FILE` (default: NAME.jsonl, or NAME-i-of-n.jsonl)", "o"),
			fileFlag(outputFlagsTitle, writeOptimaFlag, "run optimize on a batch, check each proof, and write the optima to `TABLE`"),
			switchFlag(outputFlagsTitle, "routes", "keep each job's routes in its row"),
			quietFlag(),
		}),
		Action: runBench,
	}
}

func runBench(c *cli.Context) error {
	if err := wantArguments(c, 1, max(1, c.NArg())); err != nil {
		return err
	}
	batch, err := readBatch(c)
	if c.Err() != nil {
		return &exitError{code: exitInterrupted}
	} else if err != nil {
		return usage(err)
	}
	if c.Bool("dry-run") {
		for job := range batch.All() {
			fmt.Fprintln(c.App.Writer, text.Plain(job.Instance.Name+": "+experiment.Describe(job.Setup.Setup)))
		}
		return nil
	}
	path := resultsPath(c, batch)
	journal, err := runner.OpenJournal(path, batch.Name, func(note string) { warn(c, note) })
	if err != nil {
		return usage(err)
	}
	if batch.KeepInstances(journal) {
		warn(c, path+` was begun with the x instances of deltatank 0.1, so the run goes on with those. params = { scheme = "0.1" } asks for them anywhere.`)
	}
	before := batch.Tally(journal)
	after, err := runBatch(c, batch, journal, before)
	if err := errors.Join(err, journal.Close()); err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "%s: %s run, %d done before, %d failed, %d to do\n", text.Plain(path),
		text.Plural(before.Pending-after.Pending, "job"), before.Succeeded+before.Failed, after.Failed, after.Pending)
	if after.Pending > 0 {
		return &exitError{exitInterrupted, "interrupted: run the same command to go on"}
	}
	if err := writeOptima(c, batch, path); err != nil {
		return err
	}
	if after.Failed > 0 {
		return &exitError{exitFailed, text.Plural(after.Failed, "job") + " failed: deltatank report names them, and --retry runs them again"}
	}
	return nil
}

func resultsPath(c *cli.Context, batch *runner.Batch) string {
	if c.IsSet("output") {
		return c.String("output")
	}
	name := filesExperiment
	if first := c.Args().First(); isExperimentFile(first) {
		name = strings.TrimSuffix(filepath.Base(first), filepath.Ext(first))
	}
	if batch.Shard.Count > 1 {
		name += fmt.Sprintf("-%d-of-%d", batch.Shard.Index, batch.Shard.Count)
	}
	return name + ".jsonl"
}

// runBatch shows progress and failures while the jobs run, and returns the new tally.
func runBatch(c *cli.Context, batch *runner.Batch, journal *runner.Journal, tally runner.Tally) (runner.Tally, error) {
	if tally.Pending == 0 {
		return tally, nil
	}
	const redrawInterval = 100 * time.Millisecond
	bar := progressbar.NewOptions(tally.Pending,
		progressbar.OptionSetWriter(c.App.ErrWriter), progressbar.OptionThrottle(redrawInterval), progressbar.OptionShowCount(),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetVisibility(!c.Bool("quiet") && term.IsTerminal(int(os.Stderr.Fd()))))
	// A bar that cannot be drawn is no reason to stop.
	defer func() { _ = bar.Clear() }()
	const mostNamed = 20
	named := 0
	err := batch.Run(c.Context, journal, func(row *bench.Row) {
		if tally.Pending--; row.Status == bench.OK {
			tally.Succeeded++
		} else {
			tally.Failed++
		}
		if fault := describeFault(row); fault != "" && named <= mostNamed {
			if named++; named > mostNamed {
				fault = "there are more such jobs, which deltatank report counts"
			}
			_ = bar.Clear()
			warn(c, fault)
		}
		_ = bar.Add(1)
	})
	return tally, err
}

// describeFault says what is wrong with a job, if anything is.
func describeFault(row *bench.Row) string {
	switch job := row.Instance.Name + ": " + experiment.Describe(row.Setup); {
	case row.Status != bench.OK:
		return job + ": " + string(row.Status) + ": " + row.Error
	case row.StatedCost != nil:
		return fmt.Sprintf("%s says %s, but its routes cost %s: it may have read other distances", job, text.Cost(*row.StatedCost), text.Cost(*row.Cost))
	}
	return ""
}

func readBatch(c *cli.Context) (*runner.Batch, error) {
	e, err := readExperiment(c)
	if err != nil {
		return nil, err
	}
	batch := &runner.Batch{Name: e.Name, Dir: e.Dir, Shard: runner.Shard{Index: 1, Count: 1}, Retry: c.Bool("retry"), KeepRoutes: c.Bool("routes")}
	if c.IsSet("shard") {
		if batch.Shard, err = runner.ParseShard(c.String("shard")); err != nil {
			return nil, fmt.Errorf("--shard: %w", err)
		}
	}
	if batch.Worker, err = workerArguments(); err != nil {
		return nil, err
	}
	if batch.Setups, err = e.Setups(); err != nil {
		return nil, err
	}
	if note := e.WhyDeltaIsIdle(); note != "" {
		warn(c, note)
	}
	if err := shareCores(c, batch); err != nil {
		return nil, err
	}
	for _, run := range e.Runs {
		if run.Command != nil && !c.Bool("dry-run") {
			if err := runner.CheckCommand(e.Dir, run.Command); err != nil {
				return nil, fmt.Errorf("cannot run the outside solver: %w", err)
			}
		}
	}
	if batch.Instances, err = e.Instances(c.Context, c.String("data"), func(note string) { warn(c, note) }); err != nil {
		return nil, err
	}
	if err := batch.CheckStored(); err != nil {
		return nil, err
	}
	return batch, prepareOptima(c, batch)
}

func isExperimentFile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

func readExperiment(c *cli.Context) (e *experiment.Experiment, err error) {
	if paths := c.Args().Slice(); slices.ContainsFunc(paths, isExperimentFile) {
		if len(paths) > 1 {
			return nil, errors.New("give one experiment file, or else instance files")
		}
		for _, name := range []string{"solutions", "optima", "distances", "relax", "capacity", "depot", "columns", "denominator", "vehicles", "exact-vehicles", "max-length", "open-routes", "matrix"} {
			if c.IsSet(name) {
				return nil, fmt.Errorf("--%s goes with instance files: in an experiment, %[1]s is a key of [[instances]]", name)
			}
		}
		if c.IsSet("rate") {
			return nil, errors.New(`--rate goes with instance files: in an experiment, add a [[run]] with routes = "PATH"`)
		}
		e, err = experiment.ReadFile(paths[0])
	} else {
		e, err = experimentOfFlags(c)
	}
	if err != nil {
		return nil, err
	}
	for _, name := range benchSettings {
		if c.IsSet(name) {
			if err := e.Override(name, c.String(name)); err != nil {
				return nil, fmt.Errorf("--%w", err)
			}
		}
	}
	if c.IsSet("threads") {
		for _, run := range e.Runs {
			delete(run.Values, "threads")
		}
	}
	return e, nil
}

// experimentOfFlags is that of instance files. Beside stored solutions, deltatank runs only if a setting is given.
func experimentOfFlags(c *cli.Context) (e *experiment.Experiment, err error) {
	set := &experiment.Set{Files: c.Args().Slice(), Options: readOptions(c), Solutions: experiment.BestKnown, Optima: c.String("optima")}
	if c.IsSet("solutions") {
		err = set.SetSolutions(c.String("solutions"))
	}
	e = &experiment.Experiment{Name: filesExperiment, Dir: ".", Sets: []*experiment.Set{set}}
	if !c.IsSet("rate") || c.IsSet(writeOptimaFlag) || slices.ContainsFunc(benchSettings, c.IsSet) {
		own := experiment.NewRun("")
		if c.IsSet(writeOptimaFlag) {
			own.Values["algorithm"] = []string{experiment.Optimize}
		}
		e.Runs = append(e.Runs, own)
	}
	for _, path := range c.StringSlice("rate") {
		if path == "" {
			return nil, errors.New("--rate needs the path of a folder or a file")
		}
		stored := experiment.NewRun("")
		stored.Routes = path
		e.Runs = append(e.Runs, stored)
	}
	return e, err
}

// shareCores sets the jobs and threads, whose product never exceeds the cores.
func shareCores(c *cli.Context, batch *runner.Batch) (err error) {
	count := func(name string, usual int) (int, error) {
		if !c.IsSet(name) {
			return usual, nil
		}
		if n, err := strconv.Atoi(c.String(name)); err == nil && n > 0 {
			return n, nil
		}
		return 0, fmt.Errorf("--%s: %q is not a whole number from 1 up", name, c.String(name))
	}
	if batch.Threads, err = count("threads", 1); err != nil {
		return err
	}
	cores, threads := runner.Cores(), batch.MostThreads()
	if batch.Jobs, err = count("jobs", max(1, cores/threads)); err != nil {
		return err
	}
	if batch.Jobs > cores/threads {
		return fmt.Errorf("%s × %s is more than the %s here, which would spoil the times",
			text.Plural(batch.Jobs, "job"), text.Plural(threads, "thread"), text.Plural(cores, "core"))
	}
	return nil
}
