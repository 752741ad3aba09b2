// Package parallel runs work on several goroutines, and brings their panics back to the caller.
package parallel

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A PanicError is a panic, with the stack of the goroutine on which it began.
type PanicError struct {
	Cause string
	Stack []byte
}

func (e *PanicError) Error() string { return fmt.Sprintf("internal error: %s\n%s", e.Cause, e.Stack) }

// Catch calls do, and returns its error, or its panic as a *PanicError.
func Catch(do func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *PanicError:
			err = cause
		default:
			err = &PanicError{fmt.Sprint(cause), debug.Stack()}
		}
	}()
	return do()
}

// A Group is some goroutines. Left alone, a panic on one would end the process.
type Group struct {
	running sync.WaitGroup
	failure atomic.Pointer[error]
}

// Go calls do on a new goroutine.
func (g *Group) Go(do func()) {
	g.running.Go(func() { g.run(do) })
}

func (g *Group) run(do func()) {
	err := Catch(func() error {
		do()
		return nil
	})
	if err != nil {
		g.failure.CompareAndSwap(nil, &err)
	}
}

// Panicked reports whether one of the goroutines has.
func (g *Group) Panicked() bool { return g.failure.Load() != nil }

// Wait waits for all goroutines. If one has panicked, so does Wait, with a *PanicError.
func (g *Group) Wait() {
	g.running.Wait()
	if failure := g.failure.Swap(nil); failure != nil {
		panic(*failure)
	}
}

// For calls do(worker, task) for each task in [0, tasks), on at most threads
// goroutines, and waits. Calls with the same worker never overlap.
func For(threads, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	var group Group
	work := func(worker int) {
		for !group.Panicked() {
			task := int(next.Add(1)) - 1
			if task >= tasks {
				return
			}
			do(worker, task)
		}
	}
	for worker := 1; worker < min(threads, tasks); worker++ {
		group.Go(func() { work(worker) })
	}
	group.run(func() { work(0) })
	group.Wait()
}
