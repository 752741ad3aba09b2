package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/vrplib"
)

const sweepAlgorithms = "lp, tank, best or charged-matching"

var sweepSettings = []string{
	"algorithm", "rounding", "seed", "split", "tsp", "lp-method", "time-limit", "memory", "polish", "polish-iterations", "threads",
}

func sweepCommand() *cli.Command {
	return &cli.Command{
		Name:      "sweep",
		Usage:     "solve for each δ and γ, and mark the best",
		ArgsUsage: "FILE",
		Description: `With no --delta it takes values at which the set of big clients changes. The time limit is for each LP.

Examples:
   deltatank sweep examples/town.vrp --ties 5 -o best.sol
   deltatank sweep examples/town.vrp --delta 1/2,1/3,1/5,1/10,1/20 --gamma 0.5,ln2,1 --plot sweep.svg
   deltatank sweep examples/town.vrp --algorithm tank --split best-offset --csv`,
		Flags: slices.Concat(withHelp(settingFlags(sweepSettings...), "algorithm", "`NAME`: "+sweepAlgorithms), inputFlags(), []cli.Flag{
			&cli.StringFlag{Name: "delta", Usage: "a `LIST` of δ, with commas", Category: settingFlagsTitle},
			&cli.StringFlag{Name: "gamma", Usage: "a `LIST` of γ, with commas", Value: "ln2", Category: settingFlagsTitle},
			&cli.IntFlag{Name: "steps", Usage: "with no --delta, take at most `N` values", Value: 12, Category: settingFlagsTitle},
			countFlag("ties", "solve each row again with the clients numbered in `N` other ways, and show the range of its cost", "off"),
			fileFlag(outputFlagsTitle, "output", "write the cheapest routes found to `FILE` in .sol format", "o"),
			tourFlag(), jsonFlag(), switchFlag(outputFlagsTitle, "csv", "print the table as CSV"), quietFlag(),
			plotFlag("cost and bound against δ"),
		}),
		Action: sweep,
	}
}

func sweep(c *cli.Context) error {
	if err := wantArguments(c, 1, 1); err != nil {
		return err
	}
	settings, err := readSettings(c, config.Default(), sweepSettings...)
	if err != nil {
		return err
	}
	gammas, err := parseGammas(c.String("gamma"))
	switch {
	case err != nil:
		return err
	case !slices.Contains([]config.Algorithm{config.LP, config.Tank, config.Best, config.ChargedMatching}, settings.Algorithm):
		return usagef("--algorithm %s does not use δ: sweep %s", settings.Algorithm, sweepAlgorithms)
	case c.Bool("json") && c.Bool("csv"):
		return usagef("--json and --csv both choose the output: give one")
	case c.Int("steps") < 1:
		return usagef("--steps must be at least 1")
	}
	ties, err := readCount(c, "ties", 0)
	if err != nil {
		return err
	} else if ties > 0 && c.IsSet("tour") {
		return usagef("--ties renumbers the clients, so it does not go with --tour")
	}
	if err := checkOutputs(c, "output", "plot"); err != nil {
		return err
	}
	file, err := readInstance(c)
	if err != nil {
		return err
	}
	deltas := spread(file.Instance.Breakpoints(), c.Int("steps"))
	if c.IsSet("delta") {
		if deltas, err = parseDeltas(c.String("delta")); err != nil {
			return err
		}
	}
	if fixed, isFixed := settings.Algorithm.FixedDelta(); isFixed {
		deltas, gammas = []cvrp.Delta{fixed}, gammas[:1]
	}
	attached, err := attach(c, file)
	if err != nil {
		return err
	}
	view := newSweepView(c, file.Instance, deltas, gammas, ties)
	_, err = engine.Sweep(c.Context, file.Instance, settings, deltas, gammas, append(attached.options, engine.WithRows(func(r *engine.Result) {
		row := withTies(c.Context, file.Instance, r, ties)
		attached.progress.finish()
		view.add(row)
	}))...)
	if attached.progress.finish(); len(view.rows) == 0 {
		return err
	}
	// A row that fails does not take the finished ones with it.
	return errors.Join(err,
		writeOutput(c, "output", func(w io.Writer) error { return vrplib.WriteSolution(w, file.Instance, view.cheapest().cheapestRoutes) }),
		writePlot(c, "plot", func(w io.Writer, format string) error { return sweepChart(view.rows).Write(w, format) }),
		view.finish(whyDeltaIsIdle(file.Instance, settings, deltas)))
}

// withTies solves a row again with the clients numbered in so many other ways. Nothing changes but how
// ties are broken: among the optima of the LP, in the order of the rounding, and among tours.
func withTies(ctx context.Context, in *cvrp.Instance, result *engine.Result, count int) sweepRow {
	row := sweepRow{Result: result, cheapestRoutes: result.Routes}
	for k := range count {
		same, old := renumbered(in, uint64(k))
		r, err := engine.Solve(ctx, same, result.Settings)
		if err != nil || r.Interrupted {
			break // the row itself stands
		}
		if r.Cost < row.leastCost() {
			for _, route := range r.Routes {
				for i, v := range route {
					route[i] = old[v]
				}
			}
			row.cheapestRoutes = r.Routes
		}
		row.TieCosts = append(row.TieCosts, r.Cost)
	}
	return row
}

// renumbered also returns the old number of each node.
func renumbered(in *cvrp.Instance, seed uint64) (same *cvrp.Instance, old []int) {
	old = append([]int{0}, in.AllClients()...)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(in.Clients(), func(i, j int) { old[i+1], old[j+1] = old[j+1], old[i+1] })
	way := func(u, v int) float64 {
		if in.Forbidden(old[u], old[v]) {
			return math.Inf(1)
		}
		return in.Travel(old[u], old[v])
	}
	spec := in.Spec()
	spec.IDs, spec.Matrix, spec.Reverse = nil, nil, nil
	for u, was := range old {
		if spec.Demands[u] = in.Demand(was); spec.Points != nil {
			spec.Points[u], _ = in.Point(was)
		}
		if spec.Service != nil {
			spec.Service[u] = in.Service(was)
		}
		for v := 0; v < u && spec.Norm == cvrp.Explicit; v++ {
			spec.Matrix, spec.Reverse = append(spec.Matrix, way(u, v)), append(spec.Reverse, way(v, u))
		}
	}
	same, _ = cvrp.New(spec) // it is as valid as before
	return same, old
}

// whyDeltaIsIdle says why no δ of a sweep can change the routes, or returns "".
func whyDeltaIsIdle(in *cvrp.Instance, s config.Settings, deltas []cvrp.Delta) string {
	countBig := func(delta cvrp.Delta) int { big, _ := in.Partition(delta); return len(big) }
	byValue := func(a, b cvrp.Delta) int { return cmp.Compare(a.Float(), b.Float()) }
	switch fixed, isFixed := s.Algorithm.FixedDelta(); {
	case isFixed:
		return fmt.Sprintf("δ cannot matter: %s always uses δ = %v.", s.Algorithm, fixed)
	case s.Split != config.Optimal:
	case s.Algorithm == config.Tank:
		return "δ cannot matter: the optimal split ignores it. Try --split best-offset."
	case countBig(slices.MinFunc(deltas, byValue)) == 0:
		return "δ cannot matter here: no client is big at any of these values."
	case len(deltas) > 1 && countBig(slices.MinFunc(deltas, byValue)) == countBig(slices.MaxFunc(deltas, byValue)):
		return "δ cannot matter here: the same clients are big at all of these values."
	}
	return ""
}

func parseGammas(list string) (gammas []float64, err error) {
	for item := range strings.SplitSeq(list, ",") {
		s := config.Default()
		if err := s.Set("gamma", item); err != nil {
			return nil, usagef("--%v", err)
		}
		gammas = append(gammas, s.Gamma)
	}
	return gammas, nil
}

// spread takes up to most of the rising values, evenly and with both ends, and returns them falling.
func spread(values []cvrp.Delta, most int) []cvrp.Delta {
	taken := make([]cvrp.Delta, min(most, len(values)))
	for i := range taken {
		taken[i] = values[len(values)-1-i*(len(values)-1)/max(1, len(taken)-1)]
	}
	return taken
}
