package main

import (
	"github.com/urfave/cli/v2"

	"deltatank/config"
)

// Headings of flags in --help.
const (
	inputFlagsTitle   = "Input:"
	outputFlagsTitle  = "Output:"
	settingFlagsTitle = "Settings:"
)

// wholeRunHelp is that of --time-limit where it covers everything.
const wholeRunHelp = "wall time for the whole run; a bare `DURATION` means seconds"

// settingHelp has the help and the shown default of each flag that config.Settings.Set reads.
var settingHelp = map[string][2]string{
	"algorithm":         {"`NAME`: lp, matching, charged-matching, tank, itp, best, savings, sweep or exact", "lp"},
	"delta":             {"a client is big when its demand exceeds `δ` × capacity; a fraction or decimal in [0, 1/2]", "1/10"},
	"gamma":             {"a tour is taken with probability `γ` × its LP value", "ln2"},
	"rounding":          {"`MODE`: derandomized or random", "derandomized"},
	"seed":              {"`N` seeds every random choice", "1"},
	"split":             {"`MODE`: optimal, best-offset or random-offset", "optimal"},
	"tsp":               {"`NAME`: christofides, double-tree, improved or radial", "christofides"},
	"lp-method":         {"`METHOD`: auto, enumerate or price", "auto"},
	"time-limit":        {"wall time for each of the LP, a matching, the radial tour, exact, and meeting the limits; a bare `DURATION` means seconds", "60s"},
	"memory":            {"`SIZE` of the budget for tours and labels", "1800MB, or less under a cgroup or ulimit"},
	"polish":            {"spend `DURATION` on better routes", "off"},
	"polish-iterations": {"polish for `N` iterations, which is repeatable", "off"},
	"bound":             {"spend `DURATION` on a stronger lower bound", "off"},
	"cuts":              {"`FAMILY` of cuts for the bound: none, capacity or all", "all"},
	"gap":               {"stop once the cost is within `SHARE` of the bound, such as 0.5% or 0.005", "0"},
	"node-limit":        {"let no branching take the search tree beyond `N` nodes; 1 gives the root bound", "none"},
	"work-limit":        {"stop after `W` units of counted work, each about a second; on one thread the run is then repeatable", "none"},
	"threads":           {"use `N` threads", "all cores"},
}

// settingFlags returns the flags for the named settings.
func settingFlags(names ...string) []cli.Flag {
	var flags []cli.Flag
	for _, name := range names {
		help := settingHelp[name]
		flags = append(flags, &cli.StringFlag{Name: name, Usage: help[0], DefaultText: help[1], Category: settingFlagsTitle})
	}
	return flags
}

// withHelp gives one of the flags for settings another help.
func withHelp(flags []cli.Flag, name, help string) []cli.Flag {
	for _, flag := range flags {
		if f := flag.(*cli.StringFlag); f.Name == name {
			f.Usage = help
		}
	}
	return flags
}

// readSettings applies to s the named flags that the user gave.
func readSettings(c *cli.Context, s config.Settings, names ...string) (config.Settings, error) {
	s.Memory = memoryCap().Budget(s.Memory)
	for _, name := range names {
		if c.IsSet(name) {
			if err := s.Set(name, c.String(name)); err != nil {
				return s, usagef("--%v", err)
			}
		}
	}
	return s, nil
}

func fileFlag(category, name, help string, aliases ...string) cli.Flag {
	return &cli.StringFlag{Name: name, Aliases: aliases, Usage: help, Category: category, TakesFile: true}
}

func switchFlag(category, name, help string, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Name: name, Aliases: aliases, Usage: help, Category: category, DisableDefaultText: true}
}

func routesFlag() cli.Flag {
	return fileFlag(outputFlagsTitle, "output", "write the routes to `FILE` in .sol format", "o")
}

func jsonFlag() cli.Flag { return switchFlag(outputFlagsTitle, "json", "print the result as JSON") }

func quietFlag() cli.Flag {
	return switchFlag(outputFlagsTitle, "quiet", "print no progress and no warnings", "q")
}
