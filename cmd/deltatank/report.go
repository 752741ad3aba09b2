package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"deltatank/internal/figure"
	"deltatank/internal/outfile"
	"deltatank/internal/text"
	"deltatank/internal/workbench/report"
)

// A reportFormat is a flag of report that names a file.
type reportFormat struct {
	flag, help string
	write      func(*report.Report, io.Writer) error
}

var reportFormats = []reportFormat{
	{"html", "write the tables and figures to `FILE` as one page", (*report.Report).WriteHTML},
	{"csv", "write the tables to `FILE` as CSV", (*report.Report).WriteCSV},
	{"jobs-csv", "write a line for each job to `FILE` as CSV", (*report.Report).WriteJobsCSV},
	{"markdown", "write the tables to `FILE` as Markdown", (*report.Report).WriteMarkdown},
	{"latex", "write the tables to `FILE` for LaTeX with booktabs", (*report.Report).WriteLaTeX},
}

func reportCommand() *cli.Command {
	flags := []cli.Flag{
		fileFlag(outputFlagsTitle, "figures", "save each figure as a file in `FOLDER`"),
		&cli.StringFlag{Name: "figure-format", Usage: "`FORMAT` of those files: svg, png or pdf", DefaultText: "svg", Category: outputFlagsTitle},
		switchFlag(outputFlagsTitle, "strict", "exit with 1 if a job is missing or failed"),
		switchFlag(outputFlagsTitle, "instances", "print a line for each instance instead of the means"),
		quietFlag(),
	}
	for _, format := range reportFormats {
		flags = append(flags, fileFlag(outputFlagsTitle, format.flag, format.help))
	}
	return &cli.Command{
		Name:      "report",
		Usage:     "merge results of bench, and make their tables and figures",
		ArgsUsage: "RESULTS...",
		Description: `Prints the tables, and names the jobs that are missing or failed. - reads stdin.

Examples:
   deltatank report results.jsonl --html report.html
   deltatank report results.jsonl --instances
   deltatank report ratios-*-of-8.jsonl --latex tables.tex --figures figures --figure-format pdf`,
		Flags:  flags,
		Action: runReport,
	}
}

func runReport(c *cli.Context) error {
	if err := wantArguments(c, 1, max(1, c.NArg())); err != nil {
		return err
	}
	figureFormat, err := checkReportFlags(c)
	if err != nil {
		return err
	}
	var results report.Results
	for _, path := range c.Args().Slice() {
		if err := readResults(&results, path); err != nil {
			return usage(err)
		}
	}
	r := results.Report()
	if !c.Bool("quiet") {
		for _, line := range r.Notes {
			fmt.Fprintln(c.App.ErrWriter, text.Plain(line))
		}
	}
	if r.Empty() {
		return usagef("there are no rows in these results")
	}
	// Files come first, since a closed pipe ends the process.
	faults := []error{saveFigures(c, r, figureFormat)}
	for _, format := range reportFormats {
		faults = append(faults, writeOutput(c, format.flag, func(w io.Writer) error { return format.write(r, w) }))
	}
	write := r.WriteText
	if c.Bool("instances") {
		write = r.WriteInstances
	}
	if err := errors.Join(append(faults, write(c.App.Writer))...); err != nil {
		return err
	}
	if c.Bool("strict") && r.Missing+r.Failed > 0 {
		return &exitError{exitFailed, fmt.Sprintf("%s missing and %d failed", text.Plural(r.Missing, "job"), r.Failed)}
	}
	return nil
}

func checkReportFlags(c *cli.Context) (figureFormat string, err error) {
	if figureFormat, err = figure.FormatOf("figure." + cmp.Or(c.String("figure-format"), "svg")); err != nil {
		return "", usagef("--figure-format %q is not one of svg, png, pdf", c.String("figure-format"))
	}
	if slices.ContainsFunc(c.Args().Slice(), isExperimentFile) {
		return "", usagef("report reads the .jsonl files that bench writes, not the experiment file")
	}
	if c.IsSet("figures") {
		if err := os.MkdirAll(c.String("figures"), 0o777); err != nil {
			return "", usagef("--figures: %v", err)
		}
	}
	var flags []string
	for _, format := range reportFormats {
		flags = append(flags, format.flag)
	}
	return figureFormat, checkOutputs(c, flags...)
}

func readResults(results *report.Results, path string) error {
	if path == "-" {
		return results.Read(os.Stdin, stdinName)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return results.Read(file, path)
}

func saveFigures(c *cli.Context, r *report.Report, format string) error {
	if !c.IsSet("figures") {
		return nil
	}
	for _, f := range r.Figures() {
		path := filepath.Join(c.String("figures"), f.Name+"."+format)
		if err := outfile.Write(path, func(w io.Writer) error { return f.Write(figureWriter{w, c}, format) }); err != nil {
			return err
		}
	}
	return nil
}
