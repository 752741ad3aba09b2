package runner

import (
	"context"
	"slices"

	"deltatank/bench"
	"deltatank/internal/workbench/experiment"
)

const (
	// quickSeconds is the length of a job below which waking the runner between jobs would show.
	quickSeconds = 0.05
	// mostAhead is how many quick jobs a worker may hold. Slow ones go one at
	// a time, so that none waits behind another while a core is free.
	mostAhead = 16
)

// A lane keeps one worker process busy, and replaces it when it is spent.
type lane struct {
	batch  *Batch
	queue  <-chan Job
	worker *process
	// held is the jobs taken from the queue, of which the worker has the first sent.
	held []Job
	sent int
	// quick says whether a setup was quick the last time.
	quick map[*experiment.Setup]bool
	// streak counts the quick jobs since the last slow one.
	streak int
}

func (l *lane) run(ctx context.Context, record func(Job, *bench.Row) error) error {
	defer l.retire()
	for l.take(); len(l.held) > 0 && ctx.Err() == nil; l.take() {
		if err := l.send(ctx); err != nil {
			return err
		}
		job, row := l.held[0], l.worker.receive(ctx)
		l.held, l.sent = l.held[1:], l.sent-1
		// An outside solver may have left processes behind, which go with the worker.
		if row.Status == bench.Crashed || job.Setup.Command != nil {
			l.retire()
		}
		if l.streak++; row.Seconds > quickSeconds && job.Setup.Routes == "" || l.worker == nil {
			l.streak = 0
		}
		l.quick[job.Setup] = l.streak > 0
		if ctx.Err() == nil {
			if err := record(job, row); err != nil {
				return err
			}
		}
	}
	return nil
}

// take gets one job from the queue, and more while all that it holds are likely to be quick.
func (l *lane) take() {
	for len(l.held) == 0 || len(l.held) < min(l.streak, mostAhead) && !slices.ContainsFunc(l.held, l.mayBeSlow) {
		job, ok := <-l.queue
		if !ok {
			return
		}
		l.held = append(l.held, job)
	}
}

func (l *lane) mayBeSlow(job Job) bool { return !l.quick[job.Setup] }

func (l *lane) send(ctx context.Context) (err error) {
	b := l.batch
	if l.worker == nil {
		if l.worker, err = start(ctx, b.Worker, b.MostThreads()); err != nil {
			return err
		}
	}
	for _, job := range l.held[l.sent:] {
		l.worker.send(request{
			Source: job.Instance.Source, Name: job.Instance.Name, Hash: job.Instance.Hash, Setup: *job.Setup, Dir: b.Dir,
			Threads: b.threadsOf(job.Setup), KeepRoutes: b.KeepRoutes, Verify: b.verifies(job), Scratch: l.worker.scratch,
		})
	}
	l.sent = len(l.held)
	return nil
}

// retire stops the worker. The next one gets the jobs that it still held.
func (l *lane) retire() {
	if l.worker != nil {
		l.worker.stop()
	}
	l.worker, l.sent = nil, 0
}
