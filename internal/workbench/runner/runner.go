// Package runner does the jobs of an experiment in worker processes, and
// appends a row for each to a results file.
//
// Workers are processes because CLP is C++, and an abort there cannot be
// recovered from. Each leads a process group, which also holds the outside
// solver that it starts. If a worker dies, the runner kills the group; if the
// runner dies, the worker sees its input end and does the same.
package runner

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"deltatank/bench"
	"deltatank/engine"
	"deltatank/internal/parallel"
	"deltatank/internal/workbench/experiment"
)

// A Shard is part Index of Count, counted from 1.
type Shard struct{ Index, Count int }

// ParseShard reads "i/n".
func ParseShard(text string) (Shard, error) {
	top, bottom, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(top)
	count, errCount := strconv.Atoi(bottom)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return Shard{}, fmt.Errorf("%q is not i/n with i from 1 to n, such as 2/8", text)
	}
	return Shard{index, count}, nil
}

// A Batch is the jobs of an experiment, and how to run them.
type Batch struct {
	Name      string
	Dir       string
	Instances []experiment.Instance
	Setups    []experiment.Setup
	Shard     Shard
	// Worker is the command that calls Serve.
	Worker []string
	// Jobs run at once, each on Threads threads unless its setup says otherwise.
	Jobs, Threads int
	// Retry runs again the jobs whose row is a failure.
	Retry      bool
	KeepRoutes bool
	// Verify has each job of optimize check its routes and its certificate. One whose row lacks that runs again.
	Verify bool
}

// A Job is one setup on one instance.
type Job struct {
	Instance *experiment.Instance
	Setup    *experiment.Setup
}

func (j Job) key() jobKey { return jobKey{j.Instance.Hash, j.Setup.ID} }

// All yields the jobs of the shard. They are dealt out in turn, and the setups
// move up by one with each instance, so that no shard gets all of a slow one.
func (b *Batch) All() iter.Seq[Job] {
	return func(yield func(Job) bool) {
		for i := range b.Instances {
			for k := range b.Setups {
				turn := i*len(b.Setups) + k
				if turn%b.Shard.Count == b.Shard.Index-1 && !yield(Job{&b.Instances[i], &b.Setups[(i+k)%len(b.Setups)]}) {
					return
				}
			}
		}
	}
}

// A Tally counts the jobs of a shard by what the results file says of them.
type Tally struct{ Succeeded, Failed, Pending int }

// Tally returns the state of the shard when the journal was opened.
func (b *Batch) Tally(journal *Journal) (t Tally) {
	for job := range b.All() {
		switch {
		case b.pending(journal, job):
			t.Pending++
		case journal.jobs[job.key()].succeeded:
			t.Succeeded++
		default:
			t.Failed++
		}
	}
	return t
}

func (b *Batch) pending(journal *Journal, job Job) bool {
	last, recorded := journal.jobs[job.key()]
	switch {
	case !recorded, job.Setup.Routes != "" && last.rated != ratingOf(&job.Instance.Instance, &job.Setup.Setup):
		return true
	case last.succeeded:
		return b.verifies(job) && !last.verified
	}
	return b.Retry
}

func (b *Batch) verifies(job Job) bool {
	return b.Verify && !job.Setup.Outside() && job.Setup.Algorithm == experiment.Optimize
}

// Run does the pending jobs, and calls recorded, never concurrently, once a row
// is in the file. When ctx ends it drops the running jobs and returns nil.
func (b *Batch) Run(ctx context.Context, journal *Journal, recorded func(*bench.Row)) error {
	var mutex sync.Mutex
	plan, machine, clp := b.plan(), thisMachine(), engine.CLPVersion()
	record := func(job Job, row *bench.Row) error {
		mutex.Lock()
		defer mutex.Unlock()
		row.Schema, row.Experiment, row.Instance, row.Setup = bench.Schema, b.Name, job.Instance.Instance, job.Setup.Setup
		row.Finished, row.Version, row.CLP, row.Machine = time.Now().UTC(), engine.Version, clp, machine
		row.Threads, row.Plan = b.threadsOf(job.Setup), plan
		if err := journal.append(row); err != nil {
			return err
		}
		plan = nil
		recorded(row)
		return nil
	}

	group, ctx := errgroup.WithContext(ctx)
	queue := make(chan Job, mostAhead)
	for range b.Jobs {
		l := lane{batch: b, queue: queue, quick: map[*experiment.Setup]bool{}}
		work := func() error { return l.run(ctx, record) }
		group.Go(func() error { return parallel.Catch(work) })
	}
	for job := range b.All() {
		if ctx.Err() == nil && b.pending(journal, job) {
			select {
			case queue <- job:
			case <-ctx.Done():
			}
		}
	}
	close(queue)
	return group.Wait()
}

// Cores returns the number of cores that this process may use.
func Cores() int { return runtime.GOMAXPROCS(0) }

func (b *Batch) threadsOf(setup *experiment.Setup) int {
	n, err := strconv.Atoi(setup.Settings["threads"])
	if err != nil {
		return b.Threads
	}
	return cmp.Or(n, Cores())
}

// MostThreads returns the most threads that one job uses.
func (b *Batch) MostThreads() int {
	most := 1
	for i := range b.Setups {
		most = max(most, b.threadsOf(&b.Setups[i]))
	}
	return most
}

func (b *Batch) plan() *bench.Plan {
	plan := new(bench.Plan)
	for _, instance := range b.Instances {
		plan.Instances = append(plan.Instances, instance.Instance)
	}
	for _, setup := range b.Setups {
		plan.Setups = append(plan.Setups, setup.Setup)
	}
	return plan
}

func thisMachine() bench.Machine {
	host, _ := os.Hostname() // what cannot be found out stays empty
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	machine := bench.Machine{Host: host, System: runtime.GOOS + "/" + runtime.GOARCH, Cores: Cores()}
	for line := range strings.Lines(string(cpus)) {
		if key, model, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			machine.CPU = strings.TrimSpace(model)
			break
		}
	}
	return machine
}
