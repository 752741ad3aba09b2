package search

import (
	"context"
	"errors"
	"time"

	"deltatank/internal/clp"
	"deltatank/internal/colgen/pricing"
)

// A task is what a worker does next.
type task int

const (
	stop task = iota
	polish
	solve
)

// take waits for a task. For solve it hands the worker the leaf of least bound.
func (t *tree) take(ctx context.Context, w *worker) task {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for ctx.Err() == nil {
		busy := len(t.inHand()) > 0
		if !busy && len(t.open.leaves) == 0 && !t.unpriced() {
			t.cancel()
			break
		}
		if (busy || !w.pricer || t.unpriced() || t.opening()) && t.polisher.claim() {
			return polish
		}
		if w.leaf = t.open.pop(w.pricer, t.warmMemory()); w.leaf != nil {
			if w.leaf.bound < t.cutoff() {
				return solve
			}
			t.close(w)
			continue
		}
		changed, wait := t.changed, max(time.Millisecond, time.Until(t.polisher.due))
		if t.polisher.free == 0 {
			wait = tick
		}
		t.idle++
		t.mutex.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		case <-time.After(wait):
		}
		t.mutex.Lock()
		t.idle--
	}
	return stop
}

// opening reports whether a lone thread has yet to polish. It does so before the root, whose first exact pricing may outlast the run.
func (t *tree) opening() bool { return t.Threads == 1 && t.polisher.plain == 0 && !Large(t.in) }

// unpriced reports whether the root of a large instance did not fit. The rest of the time then goes to the polish.
func (t *tree) unpriced() bool { return t.full && t.nodes == 1 && Large(t.in) }

func (t *tree) close(w *worker) {
	t.floor, w.leaf.warm = min(t.floor, w.leaf.bound), warm{}
	w.descend(nil)
}

func (t *tree) putAside(leaf *node) {
	t.aside, t.floor, leaf.warm = append(t.aside, leaf.bound), min(t.floor, leaf.bound), warm{}
}

func (t *tree) warmMemory() int64 { return int64(warmShare * float64(t.Memory)) }

// stuck reports whether an error concerns only one leaf.
func stuck(err error) bool {
	return errors.Is(err, pricing.ErrMemory) || errors.Is(err, clp.ErrNoOptimum)
}

// release takes back the leaf of a worker, unless it was split. One that is not closed goes aside.
func (t *tree) release(w *worker, err error) {
	t.locked(func() {
		switch {
		case w.leaf == nil:
		case w.leaf.bound >= t.cutoff():
			t.close(w)
		default:
			t.putAside(w.leaf)
			w.leaf, t.full = nil, t.full || errors.Is(err, pricing.ErrMemory)
		}
		if len(t.aside) > 0 && t.Shards == 0 && Relaxed(t.in) && !t.unpriced() {
			t.cancel() // the bound can rise no further than that leaf's, and the routes need the time
		}
		if t.bytes > min(mostTreeBytes, int64(treeShare*float64(t.Memory))) {
			t.full = true
			t.cancel()
		}
		t.wake()
	})
}
