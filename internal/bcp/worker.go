package bcp

import (
	"context"
	"errors"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"deltatank/internal/clp"
	"deltatank/internal/colgen"
	"deltatank/internal/parallel"
	"deltatank/internal/stats"
)

// A worker solves one leaf after another, whenever it can have a thread.
type worker struct {
	tree   *tree
	meter  *stats.Meter
	random *rand.Rand
	// lp is made on first use, and kept from leaf to leaf.
	lp *colgen.Generator
}

func (t *tree) newWorker(stream uint64) *worker {
	return &worker{tree: t, meter: t.options.Ledger.NewMeter(), random: rand.New(rand.NewPCG(t.options.Seed, stream))}
}

// generator returns the worker's own. Only a new one can start from no duals.
func (w *worker) generator(fresh bool) (lp *colgen.Generator, err error) {
	if t := w.tree; w.lp == nil || fresh {
		threads := t.options.Threads.Count()
		w.lp, err = colgen.New(t.in, t.in.AllClients(), t.startCost, colgen.ExactlyOnce, t.options.Policy.Pricing, colgen.Options{
			Threads: threads, Spare: func() bool { return t.threads() > threads/2 },
			Memory: t.pricerMemory(), Start: t.start, Meter: w.meter, Record: t.options.Record,
		})
	}
	return w.lp, err
}

// run has a worker for each thread, and returns the first failure of one.
func (t *tree) run(ctx context.Context) error {
	ctx, t.stop = context.WithCancel(ctx)
	defer t.stop()
	t.publish() // the bound of a resumed tree
	workers, ctx := errgroup.WithContext(ctx)
	context.AfterFunc(ctx, t.wake)
	for k := range t.options.Threads.Count() {
		w, pricer := t.newWorker(uint64(k)), k < t.pricers
		workers.Go(func() error {
			return parallel.Catch(func() error { return w.run(ctx, pricer) })
		})
	}
	return workers.Wait()
}

// run takes leaves until none is left. One that is no pricer takes only those that need no labelling.
func (w *worker) run(ctx context.Context, pricer bool) (failure error) {
	t := w.tree
	for failure == nil && t.await(ctx, pricer) {
		t.options.Threads.Do(ctx, func() {
			leaf := t.pop(pricer)
			if leaf == nil {
				return
			}
			leaf, err := w.solveNode(ctx, leaf)
			failure = t.release(leaf, err)
		})
	}
	return failure
}

// await waits until a worker has a leaf to take, and reports false if it never will.
func (t *tree) await(ctx context.Context, pricer bool) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for ctx.Err() == nil && len(t.inHand)+len(t.queue.leaves) > 0 {
		if t.queue.next(pricer) >= 0 {
			return true
		}
		t.changed.Wait()
	}
	return false
}

func (t *tree) wake() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.changed.Broadcast()
}

// pop hands a worker the next leaf that a better incumbent has not pruned since, or nil.
func (t *tree) pop(pricer bool) *node {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	defer t.changed.Broadcast()
	for k := t.queue.next(pricer); k >= 0; k = t.queue.next(pricer) {
		leaf := t.queue.pop(k)
		if leaf.bound < t.cutoff() {
			t.inHand[leaf] = true
			return leaf
		}
		t.retire(leaf)
	}
	return nil
}

// release takes back what solveNode returned. It returns the error if that is a failure of the whole search.
func (t *tree) release(leaf *node, err error) (failure error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	defer t.changed.Broadcast()
	ended := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
	stuck := tooHard(err) || errors.Is(err, ErrStalled) || errors.Is(err, clp.ErrNoOptimum)
	if !ended && !stuck && !errors.Is(err, ErrNodeLimit) {
		failure = err
	}
	delete(t.inHand, leaf)
	switch {
	case leaf == nil:
	case leaf.bound >= t.cutoff():
		t.retire(leaf)
	case ended:
		t.setAside(leaf, nil)
	default:
		t.setAside(leaf, err)
	}
	if t.bytes > min(mostTreeBytes, int64(treeShare*float64(t.options.Memory))) {
		t.note(ErrTreeMemory)
		t.stop()
	}
	t.publish()
	return failure
}
