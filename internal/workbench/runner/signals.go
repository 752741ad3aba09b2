package runner

// Slurm stops a job with a signal to each of its processes, in no fixed order. So a worker or an
// outside solver can end before the runner knows why. Its job has not failed, and must get no row.

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// signalWait is how long the runner's own signal may lag behind that of a worker or a solver.
const signalWait = 2 * time.Second

var stopSignals = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

// catchStopSignals lets a worker survive them, and returns a channel that holds one if any came.
// To ignore them would not do, since an outside solver would inherit that.
func catchStopSignals() <-chan os.Signal {
	caught := make(chan os.Signal, 1)
	for _, stop := range stopSignals {
		if !signal.Ignored(stop) {
			signal.Notify(caught, stop)
		}
	}
	return caught
}

// endedByStopSignal reports whether a process died of one, or said so as a shell does.
func endedByStopSignal(state *os.ProcessState) bool {
	if state == nil {
		return false
	}
	const shellOffset = 128
	status, _ := state.Sys().(syscall.WaitStatus)
	died := slices.Contains(stopSignals, status.Signal())
	saidSo := slices.Contains(stopSignals, syscall.Signal(status.ExitStatus()-shellOffset))
	return died || saidSo
}

// awaitOwnSignal returns when the run is stopped, or once it is clear that the signal was not for it.
func awaitOwnSignal(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(signalWait):
	}
}
