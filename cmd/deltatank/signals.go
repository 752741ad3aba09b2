package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"deltatank/internal/outfile"
)

// untilSignal returns a context that SIGINT, SIGTERM or SIGHUP ends, so that the run stops and
// writes its best result. Slurm and a closing terminal repeat their signals, so only a second
// SIGINT, a user's second Ctrl-C, ends the process at once.
func untilSignal() context.Context {
	const room = 16 // a signal that finds the channel full is dropped
	signals := make(chan os.Signal, room)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}

	ctx, stop := context.WithCancel(context.Background())
	go func() {
		for interrupts := 0; interrupts < 2; {
			if <-signals == syscall.SIGINT {
				interrupts++
			}
			// The signal may also have ended the reader of our output, such as tee.
			signal.Ignore(syscall.SIGPIPE)
			stop()
		}
		endAtOnce()
	}()
	return ctx
}

// endAtOnce removes the unfinished files, and dies of SIGINT, so that a calling script stops too.
func endAtOnce() {
	outfile.Abandon()
	signal.Reset(syscall.SIGINT)
	_ = syscall.Kill(os.Getpid(), syscall.SIGINT)

	// A script's background job starts with SIGINT ignored, and so survives that.
	const delivery = 100 * time.Millisecond
	time.Sleep(delivery)
	os.Exit(exitInterrupted)
}
