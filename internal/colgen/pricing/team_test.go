package pricing

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"deltatank/internal/parallel"
	"deltatank/internal/testkit"
)

func TestAnEndedContextCountsNoWork(t *testing.T) {
	net, d, labels := someGapLabels(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	check := func(call string, work int64, err error) {
		if work != 0 || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: work %d, error %v", call, work, err)
		}
	}
	_, work, err := labels.KeptEdges(ctx)
	check("KeptEdges", work, err)
	_, work, err = labels.Enumerate(ctx, Enumeration{Cost: wholeCost(net), MaxWork: 1 << 60, Memory: 1 << 60})
	check("Enumerate", work, err)
	_, work, err = net.LabelWithinGap(ctx, d, Effort{Buckets: 8}, 1000)
	check("LabelWithinGap", work, err)
	result, err := net.Price(ctx, d, Effort{Buckets: 8})
	check("Price", result.Work+result.RelaxedWork, err)
}

func TestAPanicOnAHelperReachesTheCaller(t *testing.T) {
	in := testkit.Uniform(t, 1, 40, 100, 1, 4)
	team := New(in, in.AllClients(), 1, 2, false).team
	var helped atomic.Bool
	err := parallel.Catch(func() error {
		_, _, err := withTeam(t.Context(), team, func() (int, error) {
			team.eachClient(func(w *worker, _ int) { w.work += busyRound }) // starts the helper
			team.eachClient(func(w *worker, _ int) {
				if w.id != 0 {
					helped.Store(true)
					panic("on a helper")
				}
				for !helped.Load() {
					runtime.Gosched()
				}
			})
			return 0, nil
		})
		return err
	})
	if cause, ok := errors.AsType[*parallel.PanicError](err); !ok || cause.Cause != "on a helper" {
		t.Errorf("got %v", err)
	}
}
