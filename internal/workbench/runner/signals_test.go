package runner

import (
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
