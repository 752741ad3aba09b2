package certificate

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"deltatank/internal/testkit"
)

// panicOf returns the text of the panic that do raises on this goroutine, or "<nil>".
func panicOf(do func()) (text string) {
	defer func() { text = fmt.Sprint(recover()) }()
	do()
	return ""
}

func brokenStep() { panic("a broken step") }

func TestAPanicStopsTheOtherThreadsAndWaitsForThem(t *testing.T) {
	const threads = 4
	for broken := 1; broken <= threads; broken++ {
		ctx, fail := context.WithCancelCause(t.Context())
		team := newCrew(threads, fail)
		var started, stopped atomic.Int64
		allStarted := make(chan struct{})
		text := panicOf(func() {
			team.each(1, threads, func(thread int) {
				if started.Add(1) == threads {
					close(allStarted)
				}
				<-allStarted
				if thread == broken {
					brokenStep()
				}
				<-ctx.Done()
				stopped.Add(1)
			})
		})
		if !strings.HasPrefix(text, "a broken step") || !strings.Contains(text, "brokenStep") {
			t.Errorf("thread %d: the panic lacks its cause or its stack: %s", broken, text)
		}
		if stopped.Load() != threads-1 || len(team.idle) != threads-1 {
			t.Errorf("thread %d: %d stopped, and %d are idle", broken, stopped.Load(), len(team.idle))
		}
	}
}

func TestAPanicInATreeReachesTheCaller(t *testing.T) {
	in := testkit.Uniform(t, 1, 3, 10, 1, 3)
	root := new(Node)
	for range 5 {
		root = &Node{Split: &Split{Set: []int{1}}, Children: []*Node{root, root}}
	}
	for threads := 1; threads <= 4; threads++ {
		for broken := 1; broken <= root.size(); broken++ {
			o := Options{Threads: threads, Progress: func(done, _ int) {
				if done == broken {
					brokenStep()
				}
			}}
			text := panicOf(func() {
				_, _ = Check(t.Context(), in, &Certificate{Hash: in.Hash(), Search: root}, o)
			})
			if !strings.HasPrefix(text, "a broken step") {
				t.Fatalf("node %d on %d threads: got %s", broken, threads, text)
			}
		}
	}
}

func TestAPanicInChargesReachesTheCaller(t *testing.T) {
	in := testkit.Uniform(t, 1, 3, 10, 1, 3)
	charges := &Charges{Levels: []int64{0, 1}, Others: [][]int64{{0, 0}, {0, 0}, {0, 0}}}
	for _, broken := range in.AllClients() {
		cost := func(_, v int) int64 {
			if v == broken {
				brokenStep()
			}
			return 1
		}
		text := panicOf(func() { _, _ = charges.bound(t.Context(), in, cost, Options{Threads: 3}) })
		if !strings.HasPrefix(text, "a broken step") {
			t.Errorf("client %d: got %s", broken, text)
		}
	}
}
