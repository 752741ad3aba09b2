package parallel

import "context"

// Threads is a number of threads that several goroutines take turns on.
type Threads struct{ busy chan struct{} }

// NewThreads returns so many idle threads.
func NewThreads(count int) Threads { return Threads{make(chan struct{}, count)} }

// Count returns how many there are.
func (t Threads) Count() int { return cap(t.busy) }

// Idle returns how many are free just now. A busy one may borrow them for a moment.
func (t Threads) Idle() int { return cap(t.busy) - len(t.busy) }

// Do waits for a thread, and calls do on it. It does not if ctx ends first.
func (t Threads) Do(ctx context.Context, do func()) {
	select {
	case t.busy <- struct{}{}:
		defer func() { <-t.busy }()
		if ctx.Err() == nil {
			do()
		}
	case <-ctx.Done():
	}
}
