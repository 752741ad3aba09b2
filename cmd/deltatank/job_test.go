package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
)

// optimizeFailing runs the command optimize on an engine that returns a result together with an error.
func optimizeFailing(t *testing.T, failure error, flags ...string) (stdout string, err error) {
	failing := func(ctx context.Context, in *cvrp.Instance, s config.Settings, options ...engine.Option) (*engine.Result, error) {
		s.Algorithm = config.Savings
		result, err := engine.Solve(ctx, in, s, options...)
		if err != nil {
			t.Fatal(err)
		}
		result.Search = &engine.Search{Status: "failed", Nodes: 3, OpenNodes: 2}
		return result, failure
	}
	app := newApp()
	app.Command("optimize").Action = func(c *cli.Context) error {
		j, err := openJob(c, config.Default(), optimizeSettings, checkOptimizeFlags)
		if err != nil {
			return err
		}
		return j.findRoutes(c, failing)
	}
	var out strings.Builder
	app.Writer = &out
	args := append([]string{"deltatank", "optimize", "../../examples/town.vrp", "--quiet"}, flags...)
	err = app.RunContext(t.Context(), flagsFirst(app, args))
	return out.String(), err
}

func TestAFailedSearchWritesAllOutputs(t *testing.T) {
	dir := t.TempDir()
	var flags []string
	for _, flag := range []string{"output", "certificate", "trace", "plot", "plot-progress"} {
		flags = append(flags, "--"+flag, filepath.Join(dir, flag+".svg"))
	}
	failure := &engine.FailureError{Reason: "CLP gave up"}
	stdout, err := optimizeFailing(t, failure, flags...)
	if !errors.Is(err, failure) {
		t.Errorf("got the error %v, want %v", err, failure)
	}
	if !strings.Contains(stdout, "2 open (failed)") || !strings.Contains(stdout, "above the optimum") {
		t.Errorf("the summary is\n%s", stdout)
	}
	if files, _ := os.ReadDir(dir); len(files) != len(flags)/2 {
		t.Errorf("it wrote only %v", files)
	}
}

func TestAnyOtherErrorWritesNothing(t *testing.T) {
	dir := t.TempDir()
	failure := errors.New("the bound exceeds the cost")
	stdout, err := optimizeFailing(t, failure, "--output", filepath.Join(dir, "routes.sol"))
	if files, _ := os.ReadDir(dir); !errors.Is(err, failure) || stdout != "" || len(files) > 0 {
		t.Errorf("got the error %v, the files %v and the output %q", err, files, stdout)
	}
}
