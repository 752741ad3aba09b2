package main

import (
	"os"
	"os/exec"

	"github.com/urfave/cli/v2"

	"deltatank/internal/workbench/runner"
)

const workerName = "bench-worker"

// workerCommand is what bench starts to run its jobs.
func workerCommand() *cli.Command {
	return &cli.Command{Name: workerName, Hidden: true, Action: func(*cli.Context) error { return usage(runner.Serve()) }}
}

func workerArguments() ([]string, error) {
	program, err := os.Executable()
	if err != nil {
		// On Linux that needs /proc, which a chroot may lack.
		program, err = exec.LookPath(os.Args[0])
	}
	return []string{program, workerName}, err
}
