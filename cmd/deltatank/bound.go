package main

import (
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/engine"
	"deltatank/vrplib"
)

var boundSettings = []string{"delta", "cuts", "time-limit", "lp-method", "memory", "seed", "threads"}

func boundCommand() *cli.Command {
	flags := withHelp(settingFlags(boundSettings...), "time-limit", wholeRunHelp)
	flags[0].(*cli.StringFlag).DefaultText = "0"
	return &cli.Command{
		Name:      "bound",
		Usage:     "prove the strongest lower bound in the time given",
		ArgsUsage: "FILE",
		Description: `It stops early when the bound meets the cost of a solution, or nothing raises it further.

Examples:
   deltatank bound examples/town.vrp --time-limit 10
   deltatank bound examples/town.vrp --against town.sol --certificate town.cert
   deltatank bound examples/town.vrp --cuts none --delta 1/20 --trace lp.csv`,
		Flags: slices.Concat(flags, inputFlags(), []cli.Flag{
			fileFlag(inputFlagsTitle, "against", "say how far from optimal the solution in `SOL` can be"),
			fileFlag(outputFlagsTitle, "output", "write the cheapest routes that turned up to `FILE` in .sol format", "o"),
			jsonFlag(), quietFlag(), certificateFlag(), mpsFlag(), traceFlag(), plotFlag("the convergence"),
		}),
		Action: bound,
	}
}

func certificateFlag() cli.Flag {
	return fileFlag(outputFlagsTitle, "certificate", "write the proof of the lower bound to `FILE`, for deltatank check")
}

func bound(c *cli.Context) error {
	j, err := openJob(c, config.DefaultBound(), boundSettings, checkBoundFlags)
	if err != nil {
		return err
	}
	result, err := engine.Bound(c.Context, j.file.Instance, j.settings, j.options...)
	j.progress.finish()
	if err != nil {
		return j.withoutResult(c, err)
	}
	errRoutes := writeOutput(c, "output", func(w io.Writer) error { return vrplib.WriteSolution(w, j.file.Instance, result.Found) })
	errFiles := errors.Join(errRoutes, j.save(c, result), writePlot(c, "plot", func(w io.Writer, format string) error {
		return convergenceChart(result, j.progress.trace).Write(w, format)
	}))
	return errors.Join(errFiles, printResult(c, j.file, result, false))
}

func checkBoundFlags(c *cli.Context, s config.Settings) error {
	if c.IsSet("write-mps") && s.Cuts != config.NoCuts {
		return usagef("--write-mps exports the LP without cuts: add --cuts none")
	}
	return nil
}
