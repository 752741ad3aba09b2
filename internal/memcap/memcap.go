// Package memcap keeps a process within the memory that a cgroup or ulimit leaves it.
package memcap

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sys/unix"

	"deltatank/internal/parallel"
)

const (
	// Of the room under a cap, budgetShare is for tours and labels. The collector works
	// hard from heapShare on, and a run that passes alarmShare all the same is stopped.
	budgetShare, heapShare, alarmShare = 0.5, 0.7, 0.9
	// A limit on addresses also counts each thread's stack, and the heap's in steps of arenaBytes.
	stackBytes, arenaBytes = 8 << 20, 64 << 20
	watchPeriod            = 20 * time.Millisecond
)

// A Cap is the tightest limit on the process. The zero Cap is none.
type Cap struct {
	// Source names it for a user.
	Source string
	Limit  int64
	// room is what the process can still take, beyond the resident bytes at the time.
	room, resident int64
}

// usage is in bytes, and 0 where the system does not tell.
type usage struct{ virtual, resident, data int64 }

func currentUsage() (u usage) {
	var skipped int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &u.virtual, &u.resident, &skipped, &skipped, &skipped, &u.data) // a field that is missing stays 0
	}
	page := int64(os.Getpagesize())
	return usage{u.virtual * page, u.resident * page, u.data * page}
}

// Find returns the cap on this process.
func Find() Cap {
	rlimit := func(resource int) uint64 {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil {
			return math.MaxUint64
		}
		return limit.Cur
	}
	cgroup, err := memlimit.FromCgroup()
	if err != nil {
		cgroup = math.MaxUint64
	}
	return tightest(cgroup, rlimit(unix.RLIMIT_AS), rlimit(unix.RLIMIT_DATA), currentUsage(), runtime.GOMAXPROCS(0))
}

func tightest(cgroup, virtual, data uint64, used usage, threads int) (c Cap) {
	const unlimited = 1 << 62
	offer := func(source string, limit uint64, used, reserve int64) {
		room := max(1, int64(limit)-used)
		if room -= min(reserve, room/2); limit < unlimited && (c.Source == "" || room < c.room) {
			c.Source, c.Limit, c.room = source, int64(limit), room
		}
	}
	offer("the cgroup", cgroup, used.resident, 0)
	offer("ulimit -v", virtual, used.virtual, int64(threads+2)*stackBytes+arenaBytes)
	offer("ulimit -d", data, used.data, int64(threads+2)*stackBytes)
	c.resident = used.resident
	return c
}

// Budget returns the usual budget for tours and labels, or less if that does not fit.
func (c Cap) Budget(usual int64) int64 {
	const step = 1_000_000
	if c.Source == "" {
		return usual
	}
	return min(usual, max(1, int64(budgetShare*float64(c.room))/step)*step)
}

func (c Cap) String() string { return fmt.Sprintf("%s allows %d MB", c.Source, c.Limit/1e6) }

// A NearError is the cause of a context that Watch has ended.
type NearError struct{ Cap }

func (e NearError) Error() string {
	return fmt.Sprintf("stopped early, nearly out of memory: %v. Allow more, or lower --memory", e.Cap)
}

// Watch sets the collector's limit, and returns a context that ends when the process comes near its cap.
// A panic of the watch ends it too, with a *parallel.PanicError as the cause.
func (c Cap) Watch(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	if c.Source != "" {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), c.resident+int64(heapShare*float64(c.room))))
		go func() { cancel(parallel.Catch(func() error { return c.awaitAlarm(ctx) })) }()
	}
	return ctx, func() { cancel(nil) }
}

// awaitAlarm returns a NearError when the process comes near its cap, or nil once ctx has ended.
func (c Cap) awaitAlarm(ctx context.Context) error {
	for ticks := time.Tick(watchPeriod); ctx.Err() == nil; <-ticks {
		if float64(currentUsage().resident-c.resident) > alarmShare*float64(c.room) {
			return NearError{c}
		}
	}
	return nil
}
