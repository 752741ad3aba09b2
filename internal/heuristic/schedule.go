package heuristic

// The annealing schedule: a budget is shared out in parts and rounds, and as it is spent the
// temperature falls geometrically. Temperatures are given as multiples of the mean edge between two
// clients, so that one set of them suits instances of any scale.
//
// A budget without a span of time never reads the clock, so a run by iterations is repeatable.

import (
	"context"
	"math"
	"time"

	"deltatank/cvrp"
)

const (
	// unlimited is the iterations of a budget that only the clock ends.
	unlimited = math.MaxInt64
	// nominalSpeed is the iterations a second assumed in choosing a strategy for a duration.
	nominalSpeed = 500_000
)

// A budget is a number of iterations and, unless end is zero, a span of time.
type budget struct {
	iterations int64
	begin, end time.Time
}

// newBudget returns a budget that starts now. Only a limit that is positive counts.
func newBudget(iterations int64, duration time.Duration) budget {
	b := budget{iterations: unlimited}
	if iterations > 0 {
		b.iterations = iterations
	}
	if duration > 0 {
		b.begin = time.Now()
		b.end = b.begin.Add(duration)
	}
	return b
}

func (b budget) timed() bool { return !b.end.IsZero() }

// withDeadline returns a context that also ends with the budget's time, if it has any.
func (b budget) withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if !b.timed() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, b.end)
}

// spent returns the share of the budget that is gone after some iterations: 1 or more at its end.
func (b budget) spent(done int64) float64 {
	share := float64(done) / float64(b.iterations)
	if !b.timed() {
		return share
	}
	span := max(time.Nanosecond, b.end.Sub(b.begin))
	return max(share, 1-float64(time.Until(b.end))/float64(span))
}

// part returns a budget that starts now, with a share of the iterations and a share of the time
// that is left.
func (b budget) part(iterations, timeLeft float64) budget {
	if b.iterations != unlimited && iterations < 1 {
		b.iterations = int64(math.Ceil(iterations * float64(b.iterations)))
	}
	if b.timed() {
		b.begin = time.Now()
		b.end = b.begin.Add(time.Duration(min(1, timeLeft) * float64(b.end.Sub(b.begin))))
	}
	return b
}

// round returns the budget for round i of n equal ones, starting now.
func (b budget) round(i, n int) budget { return b.part(1/float64(n), 1/float64(n-i)) }

// expected estimates the iterations that the budget allows.
func (b budget) expected(threads int) float64 {
	if !b.timed() {
		return float64(b.iterations)
	}
	seconds := max(0, time.Until(b.end).Seconds())
	return min(float64(b.iterations), seconds*nominalSpeed*float64(threads))
}

// leastEdge keeps the mean edge above zero where clients coincide. It is a share of the cost per
// client.
const leastEdge = 0.02

// A cooling is a fall from one temperature to another.
type cooling struct{ hot, cold float64 }

// at returns the temperature after a share of the fall.
func (c cooling) at(share float64) float64 {
	if c.hot == 0 || c.cold == 0 {
		return 0
	}
	return c.hot * math.Pow(c.cold/c.hot, share)
}

// round returns the stretch for round i of n equal ones.
func (c cooling) round(i, n int) cooling {
	return cooling{c.at(float64(i) / float64(n)), c.at(float64(i+1) / float64(n))}
}

// shortened lowers the start for a run that has only a share of the iterations that c needs.
func (c cooling) shortened(share float64) cooling {
	return cooling{max(c.cold, c.hot*math.Sqrt(min(1, share))), c.cold}
}

func (c cooling) times(unit float64) cooling { return cooling{c.hot * unit, c.cold * unit} }

// meanEdge returns the unit of temperatures.
func meanEdge(in *cvrp.Instance, routes cvrp.Solution) float64 {
	cost, edges := 0.0, 0
	for _, route := range routes {
		for i := 1; i < len(route); i++ {
			if !in.Forbidden(route[i-1], route[i]) {
				cost += in.Travel(route[i-1], route[i])
				edges++
			}
		}
	}
	least := leastEdge * referenceCost(in, routes) / float64(in.Clients())
	return max(cost/float64(max(1, edges)), least)
}
