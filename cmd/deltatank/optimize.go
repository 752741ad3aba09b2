package main

import (
	"runtime/debug"
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/engine"
)

var optimizeSettings = []string{
	"time-limit", "work-limit", "node-limit", "gap", "cuts", "memory", "seed", "threads",
}

func optimizeCommand() *cli.Command {
	flags := withHelp(settingFlags(optimizeSettings...), "time-limit",
		"wall time for the whole run, also beside --work-limit and --node-limit; a bare `DURATION` means seconds")
	return &cli.Command{
		Name:      "optimize",
		Usage:     "find the best routes and the best bound in the time given, up to a proven optimum",
		ArgsUsage: "FILE",
		Description: `It stops as soon as the gap is met, or at the first limit that it reaches. The time limit
is 60s unless you raise it, also when you give a limit on work or nodes.
The certificate is also a checkpoint, rewritten as the run goes on.

Examples:
   deltatank optimize examples/town.vrp -o town.sol --certificate town.cert
   deltatank optimize examples/town.vrp --verbose --plot-progress progress.svg
   deltatank optimize examples/town.vrp --node-limit 1 --cuts capacity
   deltatank optimize big.vrp --threads 1 --work-limit 100 --time-limit 1h
   deltatank optimize big.vrp --gap 0.5% --time-limit 10m --certificate big.cert.gz
   deltatank optimize big.vrp --resume big.cert.gz --shard 1/2 --certificate part1.cert.gz
   deltatank optimize big.vrp --resume part1.cert.gz --resume part2.cert.gz --certificate big.cert.gz`,
		Flags: slices.Concat(flags, inputFlags(), []cli.Flag{
			fileFlag(inputFlagsTitle, "initial", "start from the routes in `SOL`"),
			&cli.StringSliceFlag{Name: "resume", Usage: "go on from the certificate `CERT`; repeat it, or give a pattern, to merge several", Category: inputFlagsTitle, TakesFile: true},
			&cli.StringFlag{Name: "shard", Usage: "work on share `i/n` of the resumed open nodes, with i from 1 to n", Category: inputFlagsTitle},
			jsonFlag(), quietFlag(), routesFlag(), plotFlag("the routes"), certificateFlag(), traceFlag(),
			switchFlag(outputFlagsTitle, "verbose", "log the search on stderr, and then its time by phase, even with --quiet"),
			fileFlag(outputFlagsTitle, "plot-progress", "draw cost and bound against time in `FILE`: .svg, .png or .pdf"),
		}),
		Action: optimize,
	}
}

func optimize(c *cli.Context) error {
	j, err := openJob(c, config.Default(), optimizeSettings, checkOptimizeFlags)
	if err != nil {
		return err
	}
	resumed, err := resumeOptions(c, j.file.Instance)
	if err != nil {
		return err
	}
	j.options = append(j.options, resumed...)
	if c.IsSet("certificate") {
		j.options = append(j.options, checkpoints(c))
	}
	// Left alone, the heap grows to twice what is in use. It overshoots a limit by a table or two, so that is below the budget.
	// A limit that the user has set stands.
	const leastHeap, heapShare = 500e6, 0.88
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(max(leastHeap, heapShare*float64(j.settings.Memory)))))
	return j.findRoutes(c, engine.Optimize)
}

func checkOptimizeFlags(c *cli.Context, _ config.Settings) error {
	if c.IsSet("shard") && (!c.IsSet("resume") || !c.IsSet("certificate")) {
		return usagef("--shard needs --resume, whose open nodes it shares out, and --certificate, which keeps its work")
	}
	return nil
}
