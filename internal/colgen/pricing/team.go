package pricing

// Labelling runs many short rounds, each a job for every client. A round takes microseconds,
// less than it takes to wake a goroutine, so the helpers spin between rounds. The clients are
// cut into tasks. Each worker starts on its own tasks, whose data is in its cache, and then takes
// what the others have left. The caller is worker 0, and never waits for a helper that is not in
// a task.

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	"deltatank/internal/colgen/pricing/scan"
	"deltatank/internal/parallel"
)

const (
	// tasksPerWorker is enough to even out a round.
	tasksPerWorker = 6
	// verticesPerWorker keeps threads from outnumbering the work.
	verticesPerWorker = scan.Lanes
	// busyRound is the work of a round from which helpers pay.
	busyRound = 5_000
	// spinsPerYield is how often a waiting goroutine looks before it lets others run.
	spinsPerYield = 2000
)

// A team is the threads of a network.
type team struct {
	net     *Network
	workers []worker
	job     func(w *worker, v int)
	stride  int
	// cancelled is set soon after the context of the call has ended. Long jobs watch it.
	cancelled *atomic.Bool

	claims          []counter // by task: the last round in which it was taken
	round, finished counter   // the present round, and how many of its tasks are done
	helping         counter   // 1 while the helpers are to run
	helpers         parallel.Group

	work, labels int64 // the sums of the workers' counts
}

// A worker is the scratch space of one thread, and what it has counted in this round.
type worker struct {
	id int
	sorter
	table        *bucketTable
	candidates   []label
	sources      []label
	hits         []scan.Hit
	halves       [2][]label // by side
	keys         []scan.Block
	partners     [2]leastCosts // of the halves of each side
	ngSlots      []int8        // a row of the table that a lean network lacks
	work, labels int64
	_            [64]byte // keeps workers off each other's cache lines
}

// A counter has a cache line to itself.
type counter struct {
	atomic.Int64
	_ [56]byte
}

func newTeam(net *Network, threads int) *team {
	workers := make([]worker, max(1, min(threads, net.Size/verticesPerWorker)))
	for id := range workers {
		workers[id] = worker{id: id, table: newBucketTable(), hits: make([]scan.Hit, net.Size), ngSlots: slices.Repeat([]int8{-1}, net.Size)}
	}
	return &team{net: net, workers: workers, claims: make([]counter, tasksPerWorker*len(workers))}
}

// withTeam calls do, which may call eachClient, and returns its result and the work that it counted.
// The end of ctx cuts jobs short. What do has found is then void, and the error is that of ctx.
func withTeam[T any](ctx context.Context, t *team, do func() (T, error)) (none T, _ int64, _ error) {
	if err := ctx.Err(); err != nil {
		return none, 0, err
	}
	cancelled := new(atomic.Bool) // a new one, so that a late AfterFunc cannot cancel the next call
	stop := context.AfterFunc(ctx, func() { cancelled.Store(true) })
	defer stop()
	defer t.stopHelpers()
	t.cancelled = cancelled
	t.work = 0
	result, err := do()
	if ctx.Err() != nil {
		return none, t.work, ctx.Err()
	}
	return result, t.work, err
}

// eachClient is one round: it calls job for every client. A panic in a job reaches the caller.
func (t *team) eachClient(job func(w *worker, v int)) { t.each(1, job) }

// eachBlock is the same for the first of every scan.Lanes clients.
func (t *team) eachBlock(job func(w *worker, first int)) { t.each(scan.Lanes, job) }

func (t *team) each(stride int, job func(w *worker, v int)) {
	t.job, t.stride = job, stride
	t.finished.Store(0)
	t.takeTasks(&t.workers[0], t.round.Add(1))
	for spins := 1; t.finished.Load() < int64(len(t.claims)); spins++ {
		if t.helpers.Panicked() {
			t.stopHelpers() // panics in turn
		}
		if spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
	before := t.work
	for i := range t.workers {
		w := &t.workers[i]
		t.work += w.work
		t.labels += w.labels
		w.work, w.labels = 0, 0
	}
	helping, spare := t.helping.Load() == 1, t.net.Spare == nil || t.net.Spare()
	switch {
	case helping && !spare:
		t.stopHelpers()
	case !helping && spare && t.work-before > busyRound:
		t.helping.Store(1)
		for id := 1; id < len(t.workers); id++ {
			t.helpers.Go(func() { t.help(&t.workers[id]) })
		}
	}
}

// takeTasks does those tasks of a round that no other worker has claimed.
func (t *team) takeTasks(w *worker, round int64) {
	tasks, blocks := len(t.claims), (t.net.Size-1+scan.Lanes-1)/scan.Lanes
	var done int64
	for k := range tasks {
		offset := k
		if k >= tasksPerWorker {
			offset = tasks - 1 - (k - tasksPerWorker) // the others' from the back
		}
		task := (w.id*tasksPerWorker + offset) % tasks
		last := t.claims[task].Load()
		if last >= round || !t.claims[task].CompareAndSwap(last, round) {
			continue
		}
		end := min(t.net.Size-1, (task+1)*blocks/tasks*scan.Lanes)
		for v := 1 + task*blocks/tasks*scan.Lanes; v <= end && !t.cancelled.Load(); v += t.stride {
			t.job(w, v)
		}
		done++
	}
	t.finished.Add(done)
}

// help takes tasks in every round, until stopHelpers.
func (t *team) help(w *worker) {
	var last int64
	for spins := 1; t.helping.Load() == 1; spins++ {
		if round := t.round.Load(); round > last {
			t.takeTasks(w, round)
			last = round
		} else if spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
}

// stopHelpers waits for the helpers to end, and panics if one of them has.
func (t *team) stopHelpers() {
	t.helping.Store(0)
	t.helpers.Wait()
}
