package main

import (
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

var stopSignals = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

// heedSignals has the test's children start with no signal ignored, however the test was started.
func heedSignals(t *testing.T) {
	for _, stop := range stopSignals {
		if signal.Ignored(stop) {
			caught := make(chan os.Signal, 1)
			signal.Notify(caught, stop)
			t.Cleanup(func() { signal.Ignore(stop) })
		}
	}
}

// startLongRun returns a run of optimize that only a signal will end. It then writes, in this
// order, its routes to the pipe "routes", the file "proof", and its trace to the pipe "trace".
// It waits at each pipe until the test reads that.
func startLongRun(t *testing.T) (p *process, dir string) {
	t.Helper()
	heedSignals(t)
	dir = t.TempDir()
	generate := "deltatank generate x --clients 300 --route-size 20 -o x.vrp"
	startProcess(t, dir, nil, strings.Fields(generate)...).wantEnd("exit status 0")
	must(t, syscall.Mkfifo(filepath.Join(dir, "routes"), 0o600))
	must(t, syscall.Mkfifo(filepath.Join(dir, "trace"), 0o600))

	optimize := "deltatank optimize x.vrp --time-limit 1h --threads 1 " +
		"-o routes --resume proof --certificate proof --trace trace"
	p = startProcess(t, dir, nil, strings.Fields(optimize)...)
	p.await("proof does not exist yet")
	return p, dir
}

// wantResult lets a stopped run finish, and checks the routes and the certificate that it wrote.
func wantResult(t *testing.T, p *process, dir, routes string) {
	t.Helper()
	go func() { _, _ = os.ReadFile(filepath.Join(dir, "trace")) }()
	p.wantEnd("exit status 130")
	wantFiles(t, dir, "proof", "routes", "trace", "x.vrp")
	must(t, os.WriteFile(filepath.Join(dir, "x.sol"), []byte(routes), 0o600))
	check := "deltatank check x.vrp x.sol --certificate proof"
	startProcess(t, dir, nil, strings.Fields(check)...).wantEnd("exit status 0")
}

func TestFurtherSignalsDoNotLoseTheResult(t *testing.T) {
	for first, later := range map[syscall.Signal][]syscall.Signal{
		syscall.SIGINT:  {syscall.SIGTERM, syscall.SIGHUP},
		syscall.SIGTERM: {syscall.SIGTERM, syscall.SIGINT},
		syscall.SIGHUP:  {syscall.SIGHUP, syscall.SIGTERM},
	} {
		t.Run(first.String(), func(t *testing.T) {
			p, dir := startLongRun(t)
			p.signal(first)
			routes := readPipe(t, filepath.Join(dir, "routes"))
			for _, signal := range later {
				p.signal(signal)
			}
			wantResult(t, p, dir, routes)
		})
	}
}

func TestAHangUpWritesTheResultThoughNobodyReads(t *testing.T) {
	p, dir := startLongRun(t)
	must(t, p.pipe.Close())
	p.signal(syscall.SIGHUP)
	wantResult(t, p, dir, readPipe(t, filepath.Join(dir, "routes")))
}

func TestNohupStillHolds(t *testing.T) {
	p := startMishap(t, t.TempDir(), "write-slowly", "sh", "-c", `trap '' HUP; exec "$0"`)
	p.await("writing")
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		t.Skip("this system does not tell which signals a process ignores")
	}
	_, mask, _ := strings.Cut(string(status), "SigIgn:")
	var ignored uint64
	_, err = fmt.Sscanf(mask, "%x", &ignored)
	must(t, err)
	if ignored&(1<<(syscall.SIGHUP-1)) == 0 {
		t.Error("SIGHUP is no longer ignored")
	}
}

func TestASecondCtrlCLeavesNoTemporaryFile(t *testing.T) {
	heedSignals(t)
	for script, end := range map[string]string{
		`exec "$0"`:              "signal: interrupt",
		`trap '' INT; exec "$0"`: "exit status 130", // as a script starts a background job
	} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "result"), []byte("old"), 0o600))
		p := startMishap(t, dir, "write-slowly", "sh", "-c", script)
		p.await("writing")
		p.signal(syscall.SIGINT)
		p.await("stopping")
		p.signal(syscall.SIGINT)
		p.wantEnd(end)

		wantFiles(t, dir, "result")
		if text, err := os.ReadFile(filepath.Join(dir, "result")); string(text) != "old" {
			t.Errorf("the old file now holds %q (%v)", text, err)
		}
	}
}

// A stuckBench is a run of bench whose only job is an outside solver that never ends.
type stuckBench struct {
	*process
	dir, temp      string
	worker, solver int
}

func startStuckBench(t *testing.T) stuckBench {
	t.Helper()
	heedSignals(t)
	b := stuckBench{dir: t.TempDir(), temp: t.TempDir()}
	const experiment = `
[[instances]]
family = "x"
clients = 5
[[run]]
time-limit = "1h"
command = ["sh", "-c", "echo $PPID $$ > started; exec sleep 3600 > running", "{instance}"]
`
	must(t, os.WriteFile(filepath.Join(b.dir, "stuck.toml"), []byte(experiment), 0o600))
	must(t, syscall.Mkfifo(filepath.Join(b.dir, "started"), 0o600))
	must(t, syscall.Mkfifo(filepath.Join(b.dir, "running"), 0o600))
	b.process = startProcess(t, b.dir, []string{"TMPDIR=" + b.temp}, "deltatank", "bench", "stuck.toml")
	_, err := fmt.Sscan(readPipe(t, filepath.Join(b.dir, "started")), &b.worker, &b.solver)
	must(t, err)
	return b
}

// after calls do while the solver runs, and returns when the solver has ended.
func (b stuckBench) after(do func()) {
	b.t.Helper()
	running, err := os.Open(filepath.Join(b.dir, "running"))
	must(b.t, err)
	defer running.Close()
	do()
	_, _ = running.Read(make([]byte, 1)) // until the pipe has no writer
}

// Slurm signals every process of a step, twice, and the runner may be the last.
func TestBenchRecordsNoJobThatASignalCutShort(t *testing.T) {
	for _, stop := range stopSignals {
		b := startStuckBench(t)
		b.after(func() {
			must(t, syscall.Kill(b.worker, stop))
			must(t, syscall.Kill(b.worker, stop))
			must(t, syscall.Kill(b.solver, stop))
		})
		b.signal(stop)
		b.await("0 jobs run, 0 done before, 0 failed, 1 to do")
		b.wantEnd("exit status 130")
		wantFiles(t, b.temp)
	}
}

func TestBenchLeavesNoTemporaryFolder(t *testing.T) {
	t.Run("runner killed", func(t *testing.T) {
		b := startStuckBench(t)
		b.after(func() { b.signal(syscall.SIGKILL) })
		wantFiles(t, b.temp)
	})
	t.Run("worker killed", func(t *testing.T) {
		b := startStuckBench(t)
		b.after(func() { must(t, syscall.Kill(b.worker, syscall.SIGKILL)) })
		b.wantEnd("exit status 1")
		wantFiles(t, b.temp)
	})
}
