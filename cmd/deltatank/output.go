package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/internal/figure"
	"deltatank/internal/outfile"
	"deltatank/internal/text"
	"deltatank/vrplib"
)

// warn prints a line on stderr, unless --quiet.
func warn(c *cli.Context, message string) {
	if !c.Bool("quiet") {
		fmt.Fprintln(c.App.ErrWriter, "note:", text.Plain(message))
	}
}

// checkOutputs makes sure, before any work, that the files of the named flags
// can be written, and that they replace neither each other nor an argument.
func checkOutputs(c *cli.Context, flags ...string) error {
	var taken []string
	for _, argument := range c.Args().Slice() {
		file, _, _ := vrplib.SplitBatch(argument)
		taken = append(taken, file)
	}
	for _, flag := range []string{"plot", "plot-progress"} {
		if _, err := figure.FormatOf(c.String(flag)); c.IsSet(flag) && err != nil {
			return usagef("--%s: %v", flag, err)
		}
	}
	for _, input := range []string{"tour", "against", "matrix"} {
		if c.IsSet(input) {
			taken = append(taken, c.String(input))
		}
	}
	for _, flag := range flags {
		if !c.IsSet(flag) {
			continue
		}
		path := c.String(flag)
		if path == "" || path == "-" {
			return usagef("--%s needs the name of a file", flag)
		}
		// Better routes may replace the initial ones, but nothing else may.
		if flag != "output" && c.IsSet("initial") {
			taken = append(taken, c.String("initial"))
		}
		if slices.ContainsFunc(taken, func(other string) bool { return outfile.Same(path, other) }) {
			return usagef("--%s would overwrite %s, which this command also uses", flag, path)
		}
		if err := outfile.Check(path); err != nil {
			return usagef("--%s: %v", flag, err)
		}
		taken = append(taken, path)
	}
	return nil
}

// writeOutput writes the file of a flag, if the user gave it.
func writeOutput(c *cli.Context, flag string, write func(io.Writer) error) error {
	if !c.IsSet(flag) {
		return nil
	}
	return outfile.Write(c.String(flag), write)
}

// jsonEncoder returns the encoder for --json.
func jsonEncoder(c *cli.Context) *json.Encoder {
	encoder := json.NewEncoder(c.App.Writer)
	encoder.SetEscapeHTML(false)
	return encoder
}
