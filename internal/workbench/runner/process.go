package runner

import (
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"deltatank/bench"
	"deltatank/internal/workbench/experiment"
)

const (
	// replyDescriptor carries a worker's replies, since C code may print on stdout.
	replyDescriptor = 3
	// exitWait is how long a worker gets to clean up, and its children to let go of its output.
	exitWait = time.Second
	// excerptSize is how much of a process's output is kept to explain a failure.
	excerptSize = 400
)

// A request is a job as a worker gets it.
type request struct {
	Source     experiment.Source
	Name, Hash string
	Setup      experiment.Setup
	Dir        string
	Threads    int
	KeepRoutes bool
	Verify     bool
	// Scratch names the temporary folder to create for an outside solver.
	Scratch string
}

// A reply is a row with only the outcome filled in. Gob would turn a pointer to 0 into nil, hence HasCost and Misstated.
type reply struct {
	Row                bench.Row
	Cost, Stated       float64
	HasCost, Misstated bool
	// Signalled says that a stop signal may have cut the job short.
	Signalled bool
}

func failure(status bench.Status, what, cause string) reply {
	return reply{Row: bench.Row{Status: status, Error: strings.TrimSuffix(what+cause, ": ")}}
}

// A process is a worker, seen from the runner.
type process struct {
	requests *gob.Encoder
	replies  *gob.Decoder
	output   excerpt
	scratch  string
	// stop ends the worker and its group, and says how it ended. It may be called again.
	stop func() *os.ProcessState
}

func start(ctx context.Context, command []string, threads int) (*process, error) {
	replies, replyEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer replyEnd.Close()
	p := &process{scratch: scratchName()}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(threads), "OMP_NUM_THREADS="+strconv.Itoa(threads))
	cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = &p.output, &p.output, []*os.File{replyEnd}
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, exitWait
	requests, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		replies.Close()
		return nil, fmt.Errorf("cannot start a worker: %w", err)
	}
	p.requests, p.replies = gob.NewEncoder(requests), gob.NewDecoder(replies)

	hangUp := func() {
		requests.Close()
		_ = replies.SetReadDeadline(time.Now().Add(exitWait)) // a pipe has deadlines
	}
	unwatch := context.AfterFunc(ctx, hangUp)
	p.stop = sync.OnceValue(func() *os.ProcessState {
		unwatch()
		hangUp()
		_, _ = io.Copy(io.Discard, replies) // until the worker has gone
		// The worker is not reaped yet, so the group's number is still its own.
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Wait() // ProcessState tells
		replies.Close()
		removeScratch(p.scratch)
		return cmd.ProcessState
	})
	return p, nil
}

// send gives the worker a job. If the worker is dead, receive says so.
func (p *process) send(job request) { _ = p.requests.Encode(job) }

// receive returns the outcome of the oldest job sent. After a crash the process is stopped.
func (p *process) receive(ctx context.Context) *bench.Row {
	began := time.Now()
	var r reply
	if p.replies.Decode(&r) != nil {
		seconds, ending := time.Since(began).Seconds(), p.stop()
		r = failure(bench.Crashed, "the worker died ("+ending.String()+"): ", p.output.String())
		r.Row.Seconds = seconds
		r.Signalled = endedByStopSignal(ending)
	}
	if r.Signalled {
		awaitOwnSignal(ctx)
	}
	if r.HasCost {
		r.Row.Cost = &r.Cost
	}
	if r.Misstated {
		r.Row.StatedCost = &r.Stated
	}
	return &r.Row
}

// An excerpt keeps the first and the last bytes written to it: a crash names
// its cause at the start, and a solver at the end.
type excerpt struct{ head, tail []byte }

func (e *excerpt) Write(data []byte) (int, error) {
	const half = excerptSize / 2
	n := min(len(data), half-len(e.head))
	e.head = append(e.head, data[:n]...)
	if e.tail = append(e.tail, data[n:]...); len(e.tail) > half {
		e.tail = append([]byte(" ... "), e.tail[len(e.tail)-half:]...)
	}
	return len(data), nil
}

func (e *excerpt) String() string {
	return strings.Join(strings.Fields(strings.ToValidUTF8(string(e.head)+string(e.tail), "")), " ")
}
