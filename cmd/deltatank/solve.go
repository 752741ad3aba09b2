package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/engine"
)

var solveSettings = []string{
	"algorithm", "delta", "gamma", "rounding", "seed", "split", "tsp", "lp-method", "time-limit", "memory",
	"polish", "polish-iterations", "bound", "cuts", "threads",
}

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "find routes, a lower bound, and the guarantee checked on this run",
		ArgsUsage: "FILE",
		Description: `FILE is a VRPLIB instance or a CSV client list; - reads stdin.

Examples:
   deltatank solve examples/town.vrp --delta 1/10
   deltatank solve examples/town.vrp --polish 2s --bound 10s --plot town.svg
   deltatank solve examples/town.vrp --algorithm matching -o town.sol
   deltatank solve examples/town.vrp --rounding random --split random-offset --seed 7 --json`,
		Flags: slices.Concat(settingFlags(solveSettings...), inputFlags(), []cli.Flag{
			tourFlag(), fileFlag(inputFlagsTitle, "initial", "start from the routes in `SOL` instead of an algorithm"),
			jsonFlag(), quietFlag(),
			routesFlag(),
			plotFlag("the routes"), certificateFlag(), mpsFlag(), traceFlag(),
		}),
		Action: solve,
	}
}

func tourFlag() cli.Flag {
	return fileFlag(inputFlagsTitle, "tour", "take the TSP tour from `FILE`, as LKH or Concorde write it")
}

func solve(c *cli.Context) error {
	j, err := openJob(c, config.Default(), solveSettings, checkSolveFlags)
	if err != nil {
		return err
	}
	return j.findRoutes(c, engine.Solve)
}

// checkSolveFlags refuses flags that contradict each other.
func checkSolveFlags(c *cli.Context, s config.Settings) error {
	fixed, isFixed := s.Algorithm.FixedDelta()
	switch {
	case c.IsSet("initial") && (c.IsSet("algorithm") || c.IsSet("tour")):
		return usagef("--initial replaces the algorithm, so it goes with neither --algorithm nor --tour")
	case c.IsSet("write-mps") && (s.Algorithm != config.LP && s.Algorithm != config.Best || c.IsSet("initial")):
		return usagef("--write-mps needs an LP, which only --algorithm lp and best solve")
	case c.IsSet("tour") && c.IsSet("tsp"):
		return usagef("--tour and --tsp both choose the TSP tour: give one")
	case isFixed && c.IsSet("delta") && s.Delta != fixed:
		warn(c, "--algorithm "+string(s.Algorithm)+" always uses δ = "+fixed.String()+", so --delta has no effect")
	case s.Algorithm == config.Tank && s.Split == config.Optimal && c.IsSet("delta"):
		warn(c, "the optimal split finds the best cuts of the tour whatever δ is, so --delta changes only the guarantee: --split best-offset runs the δ-tank itself")
	}
	return nil
}
