package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"deltatank/bench/generate"
	"deltatank/config"
	"deltatank/vrplib"
)

const (
	familyFlagsTitle = "Parameters of the families:"
	generatedClients = 100
)

func generateCommand() *cli.Command {
	flags := append(settingFlags("seed"),
		countFlag("clients", "make `N` clients", strconv.Itoa(generatedClients)),
		countFlag("count", "make a batch of `B` instances of the family uniform, for -o FILE.npz", "1"),
		fileFlag(outputFlagsTitle, "output", "write the instance to `FILE`, not to stdout", "o"))
	users := familiesByParam()
	for _, name := range slices.Sorted(maps.Keys(users)) {
		flags = append(flags, &cli.StringFlag{Name: name, Usage: "for " + strings.Join(users[name], ", "), Category: familyFlagsTitle})
	}
	return &cli.Command{
		Name:      "generate",
		Usage:     "make an instance from a seed, in VRPLIB format, or a batch of them",
		ArgsUsage: "FAMILY",
		Description: familyHelp() + `
Examples:
   deltatank generate x --clients 500 --layout clustered --seed 7 -o x.vrp
   deltatank generate uniform --clients 50 --count 10000 --seed 1234 -o cvrp50.npz
   deltatank generate above-delta --delta 1/5 | deltatank solve - --delta 1/5`,
		Flags:  flags,
		Action: generateInstance,
	}
}

// familiesByParam returns, for each parameter, the families that have it.
func familiesByParam() map[string][]string {
	users := map[string][]string{}
	for _, family := range generate.Families() {
		for _, p := range family.Params {
			users[p.Name] = append(users[p.Name], family.Name)
		}
	}
	return users
}

func familyHelp() string {
	var help strings.Builder
	for _, family := range generate.Families() {
		fmt.Fprintf(&help, "%s: %s\n", family.Name, family.Summary)
		for _, p := range family.Params {
			fmt.Fprintf(&help, "   --%-11s %s (default: %s)\n", p.Name, p.Summary, p.Default)
		}
	}
	return help.String()
}

func countFlag(name, help, usual string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: help, DefaultText: usual, Category: settingFlagsTitle}
}

// readCount returns the value of a countFlag, or usual if the user gave none.
func readCount(c *cli.Context, name string, usual int) (int, error) {
	if !c.IsSet(name) {
		return usual, nil
	}
	n, err := strconv.Atoi(c.String(name))
	if err != nil || n < 1 {
		return 0, usagef("--%s %q is not a whole number from 1 up", name, c.String(name))
	}
	return n, nil
}

func generateInstance(c *cli.Context) error {
	if err := wantArguments(c, 1, 1); err != nil {
		return err
	}
	settings, err := readSettings(c, config.Default(), "seed")
	if err != nil {
		return err
	}
	spec := generate.Spec{Family: c.Args().First(), Seed: settings.Seed, Params: map[string]string{}}
	if spec.Clients, err = readCount(c, "clients", generatedClients); err != nil {
		return err
	}
	for name := range familiesByParam() {
		if c.IsSet(name) {
			spec.Params[name] = c.String(name)
		}
	}
	if err := checkOutputs(c, "output"); err != nil {
		return err
	}
	write, err := generated(c, spec)
	if err != nil {
		return usage(err)
	}
	if c.IsSet("output") {
		return writeOutput(c, "output", write)
	}
	return write(c.App.Writer)
}

// generated makes a batch if the output is a .npz file, and else one instance. It returns the function that writes it.
func generated(c *cli.Context, spec generate.Spec) (write func(io.Writer) error, err error) {
	count, err := readCount(c, "count", 1)
	switch {
	case err != nil:
		return nil, err
	case strings.EqualFold(filepath.Ext(c.String("output")), ".npz"):
		return generate.NewBatch(spec, count)
	case count > 1:
		return nil, errors.New("--count makes a batch, which needs -o FILE.npz")
	}
	in, err := generate.New(spec)
	return func(w io.Writer) error { return vrplib.Write(w, in) }, err
}
