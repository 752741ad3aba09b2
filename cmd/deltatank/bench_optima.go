package main

// bench --write-optima makes the table that bench --optima takes.

import (
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"deltatank/engine"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
	"deltatank/internal/workbench/runner"
)

const writeOptimaFlag = "write-optima"

// prepareOptima has the jobs check their proofs, if a table is to be made of them.
func prepareOptima(c *cli.Context, batch *runner.Batch) error {
	batch.Verify = c.IsSet(writeOptimaFlag)
	switch {
	case !batch.Verify:
		return nil
	case !experiment.OneBatch(batch.Instances):
		return errors.New("--write-optima needs the instances of one batch")
	case batch.Shard.Count > 1:
		return nil // the table is made once the shards' files are joined
	}
	return checkOutputs(c, "output", writeOptimaFlag)
}

func writeOptima(c *cli.Context, batch *runner.Batch, results string) error {
	if !batch.Verify || batch.Shard.Count > 1 {
		return nil
	}
	table, err := batch.Tabulate(results)
	if err != nil {
		return err
	}
	if len(table) == 0 {
		return &exitError{exitFailed, "no job gave routes with a checked bound, so there is no table of optima"}
	}
	proved := 0
	for _, entry := range table {
		if entry.Bound == 0 {
			proved++
		}
	}
	summary := fmt.Sprintf("%s, %d of them proved optimal", text.Plural(len(table), "instance"), proved)
	comment := fmt.Sprintf("%s: %s. deltatank %s checked the routes and the certificate of each.",
		text.Plain(experiment.Stem(batch.Instances[0].Source.Path)), summary, engine.Version)
	if err := writeOutput(c, writeOptimaFlag, func(w io.Writer) error { return table.Write(w, comment) }); err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.App.Writer, "%s: %s\n", text.Plain(c.String(writeOptimaFlag)), summary)
	return err
}
