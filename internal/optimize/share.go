package optimize

// On a large instance the routes and the charges bid for the time, each with what it gains for a unit of work.
// The charges rise steadily, so their gain can be read off. An anneal shows its gain only once it has
// cooled, so that of the last, long round is forecast from the short ones before it.

import (
	"context"
	"math"
	"time"

	"deltatank/internal/stats"
)

// annealingPower is that of the work by which the routes' excess over the optimum falls.
const annealingPower = -0.35

// A trend has the work of the polish and the cost of the routes, after its last round and after the one before.
type trend struct{ before, after trendPoint }

type trendPoint struct{ work, cost float64 }

func (t *trend) add(work int64, cost float64) {
	t.before, t.after = t.after, trendPoint{t.after.work + float64(work), cost}
}

// gain forecasts what a further unit of work gains, once the polish has had so much more. It is 0 before two rounds.
func (t *trend) gain(more float64) float64 {
	if t.before.work == 0 || t.after.work <= t.before.work {
		return 0
	}
	scale := (t.before.cost - t.after.cost) / (math.Pow(t.before.work, annealingPower) - math.Pow(t.after.work, annealingPower))
	return -annealingPower * scale * math.Pow(t.after.work+more, annealingPower-1)
}

// outbids reports whether the routes have a better use for the rest of the budget than charges with the given gain and work.
// A lone thread gives the charges half of the budget at most.
func (p *polisher) outbids(ctx context.Context, gain float64, work int64) bool {
	left := p.ledger.Left()
	if deadline := p.options.deadline(ctx); !deadline.IsZero() {
		left = min(left, stats.WorkIn(time.Until(deadline)))
	}
	more := float64(left) * float64(p.options.Threads)
	if p.options.Threads > 1 {
		more += float64(work) // the polish has run beside the charges
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.trend.gain(more) > gain || p.options.Threads == 1 && work >= left
}
