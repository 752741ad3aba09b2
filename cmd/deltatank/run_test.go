package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/urfave/cli/v2"

	"deltatank/engine"
	"deltatank/internal/memcap"
	"deltatank/internal/outfile"
	"deltatank/internal/parallel"
)

// mishaps are commands that do on cue what the real ones do only by accident.
var mishaps = map[string]cli.ActionFunc{
	"panic": func(*cli.Context) error { panic("boom") },
	"panic-on-goroutine": func(*cli.Context) error {
		var group parallel.Group
		group.Go(explode)
		group.Wait()
		return nil
	},
	"return-panic": func(*cli.Context) error {
		return parallel.Catch(func() error { panic("boom") })
	},
	"fail-after-signal": func(c *cli.Context) error {
		fmt.Println("running")
		<-c.Done()
		return errors.Join(usagef("and more"), &engine.FailureError{Reason: "CLP gave up"})
	},
	"write-slowly": func(c *cli.Context) error {
		return outfile.Write("result", func(io.Writer) error {
			fmt.Println("writing")
			<-c.Done()
			fmt.Println("stopping")
			time.Sleep(patience)
			return nil
		})
	},
}

func explode() { panic("boom") }

const mishapVariable = "DELTATANK_TEST_MISHAP"

// init turns a process of the test binary into deltatank with a mishap, if the variable names one.
func init() {
	if action, ok := mishaps[os.Getenv(mishapVariable)]; ok {
		app := newApp()
		app.Action = action
		os.Exit(run(app, os.Args))
	}
}

func startMishap(t *testing.T, dir, name string, command ...string) *process {
	t.Helper()
	return startProcess(t, dir, []string{mishapVariable + "=" + name}, append(command, "deltatank")...)
}

func TestAPanicPrintsItsOwnStackOnce(t *testing.T) {
	for name, frame := range map[string]string{
		"panic":              "run_test.go",
		"panic-on-goroutine": ".explode(",
		"return-panic":       "run_test.go",
	} {
		output := startMishap(t, t.TempDir(), name).wantEnd("exit status 3")
		once := strings.Count(output, "internal error: boom\n") == 1 && strings.Count(output, "\ngoroutine ") == 1
		if !once || !strings.Contains(output, frame) {
			t.Errorf("%s printed:\n%s", name, output)
		}
	}
}

func TestAFailedSearchExitsWith3AfterASignal(t *testing.T) {
	p := startMishap(t, t.TempDir(), "fail-after-signal")
	p.await("running")
	p.signal(syscall.SIGTERM)
	p.await("CLP gave up")
	p.wantEnd("exit status 3")
}

func TestAFailureOutranksShortMemory(t *testing.T) {
	for _, c := range []struct {
		err, cause error
		want       int
	}{
		{nil, memcap.NearError{}, exitFailed},
		{&engine.FailureError{Reason: "CLP gave up"}, memcap.NearError{}, exitInternal},
		{nil, &parallel.PanicError{Cause: "the watch broke"}, exitInternal},
	} {
		if got := exitCode(withCause(c.err, c.cause), true); got != c.want {
			t.Errorf("%v after %v exits with %d, want %d", c.err, c.cause, got, c.want)
		}
	}
}
