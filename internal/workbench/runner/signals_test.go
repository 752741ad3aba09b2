package runner

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"deltatank/bench"
	"deltatank/internal/parallel"
	"deltatank/internal/workbench/experiment"
)

func TestOnlyStopSignalsCountAsSuch(t *testing.T) {
	for script, want := range map[string]bool{
		"kill -TERM $$": true, "exit 143": true, "exit 130": true,
		"kill -KILL $$": false, "exit 15": false, "exit 0": false,
	} {
		cmd := exec.Command("sh", "-c", script)
		_ = cmd.Run() // ProcessState tells
		if got := endedByStopSignal(cmd.ProcessState); got != want {
			t.Errorf("%s: got %v", script, got)
		}
	}
}

// A lateSignal is a context that ends only when someone waits for it.
type lateSignal struct {
	context.Context
	cancel func()
}

func (s lateSignal) Done() <-chan struct{} {
	s.cancel()
	return s.Context.Done()
}

func TestTheRunnerAwaitsItsOwnSignal(t *testing.T) {
	set := &experiment.Set{Families: []string{"x"}, Clients: []uint64{5}, Seeds: []uint64{1}}
	e := experiment.Experiment{Sets: []*experiment.Set{set}}
	instances, err := e.Instances(t.Context(), "", nil)
	if err != nil {
		t.Fatal(err)
	}
	signalled := []string{"sh", "-c", "kill -TERM $$"}
	serving := []string{os.Args[0], workerArgument}
	for name, c := range map[string]struct {
		worker, solver []string
		waits          bool
	}{
		"the worker is signalled": {signalled, nil, true},
		"the solver is signalled": {serving, signalled, true},
		"the solver fails":        {serving, []string{"false"}, false},
	} {
		p, err := start(t.Context(), c.worker, 1)
		if err != nil {
			t.Fatal(err)
		}
		job := request{Source: instances[0].Source, Hash: instances[0].Hash, Scratch: p.scratch}
		job.Setup.Command = c.solver
		p.send(job)
		ctx, cancel := context.WithCancel(t.Context())
		row := p.receive(lateSignal{ctx, cancel})
		p.stop()
		if waited := ctx.Err() != nil; waited != c.waits {
			t.Errorf("%s: waited is %v, after %q", name, waited, row.Error)
		}
	}
}

func TestAPanicInALaneIsReturned(t *testing.T) {
	b := Batch{
		Instances: make([]experiment.Instance, 1), Setups: make([]experiment.Setup, 1),
		Shard: Shard{1, 1}, Worker: []string{os.Args[0], fragileArgument}, Jobs: 1, Threads: 1,
	}
	journal, err := OpenJournal(filepath.Join(t.TempDir(), "results.jsonl"), "", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer journal.Close()
	err = b.Run(t.Context(), journal, func(*bench.Row) { panic("boom") })
	if panicked, ok := errors.AsType[*parallel.PanicError](err); !ok || panicked.Cause != "boom" {
		t.Errorf("got %v", err)
	}
}
