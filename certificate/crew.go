package certificate

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
)

// A crew is the threads of one check. Every goroutine of the verifier starts here.
type crew struct {
	// idle holds a token for each thread that has no work.
	idle chan struct{}
	// fail ends the context of the check, and with it the work of all threads.
	fail context.CancelCauseFunc
}

// newCrew counts the caller as one of the threads.
func newCrew(threads int, fail context.CancelCauseFunc) crew {
	idle := make(chan struct{}, threads)
	for range threads - 1 {
		idle <- struct{}{}
	}
	return crew{idle, fail}
}

// both runs f and g, side by side if a thread is idle. A panic of either
// stops the check, and goes on from here once neither is running.
func (c crew) both(f, g func()) {
	select {
	case <-c.idle:
	default:
		f()
		g()
		return
	}
	var panics [2]*threadPanic
	var group sync.WaitGroup
	group.Go(func() {
		panics[0] = c.catch(f)
		c.idle <- struct{}{}
	})
	panics[1] = c.catch(g)
	c.idle <- struct{}{} // others may use this thread while it waits
	group.Wait()
	<-c.idle
	for _, p := range panics {
		if p != nil {
			panic(p)
		}
	}
}

// each calls do for every number from first to last, side by side where threads are idle.
func (c crew) each(first, last int, do func(int)) {
	if first > last {
		return
	}
	if first == last {
		do(first)
		return
	}
	middle := (first + last) / 2
	c.both(func() { c.each(first, middle, do) }, func() { c.each(middle+1, last, do) })
}

// A threadPanic is a panic on its way to the caller, with the stack on which it began.
type threadPanic struct {
	cause string
	stack []byte
}

func (p *threadPanic) Error() string { return fmt.Sprintf("%s\n%s", p.cause, p.stack) }

// catch calls do, and returns its panic or nil.
func (c crew) catch(do func()) (caught *threadPanic) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
			return
		case *threadPanic:
			caught = cause
		default:
			caught = &threadPanic{fmt.Sprint(cause), debug.Stack()}
		}
		c.fail(caught)
	}()
	do()
	return nil
}
