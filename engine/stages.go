package engine

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/heuristic"
	"deltatank/internal/matching"
	"deltatank/rounding"
	"deltatank/splitting"
)

// Each random stage has its own stream, so that one stage's settings do not change another's draws.
const (
	roundingStream = iota + 1
	offsetStream
)

// grace is how long a stage that the routes need may go on after the context has ended.
const grace = 300 * time.Millisecond

func (r *run) random(stream uint64) *rand.Rand {
	// ChaCha8 gives unrelated streams for the seeds 1, 2, 3, … that experiments use.
	var seed [32]byte
	for i := range 8 {
		seed[i], seed[8+i] = byte(r.settings.Seed>>(8*i)), byte(stream>>(8*i))
	}
	return rand.New(rand.NewChaCha8(seed))
}

// graceful returns a context that outlives another by the grace period.
func graceful(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { time.AfterFunc(grace, cancel) })
	return ctx, func() { stop(); cancel() }
}

// stageContext returns the context of a stage that has the time limit to itself, and something to fall back on.
func (r *run) stageContext() (context.Context, context.CancelFunc) {
	ctx, cancel := graceful(r.ctx)
	ctx, stop := context.WithTimeout(ctx, time.Duration(r.settings.TimeLimit)+grace)
	return ctx, func() { stop(); cancel() }
}

// savings returns the savings routes of the clients, which the caller must leave unchanged.
// Soon after ctx ends it makes do with the routes joined so far.
func (r *run) savings(ctx context.Context, clients []int) cvrp.Solution {
	if r.cutShort != nil && ctx.Err() != nil && slices.Equal(clients, r.cutClients) {
		return r.cutShort
	}
	ctx, cancel := graceful(ctx)
	defer cancel()
	routes := r.starts.Savings(ctx, clients)
	if ctx.Err() != nil {
		r.cutShort, r.cutClients = routes, clients
	}
	return routes
}

func (r *run) round(x []rounding.Tour) cvrp.Solution {
	start := time.Now()
	var chosen cvrp.Solution
	if r.settings.Rounding == config.Random {
		chosen = rounding.Random(r.in, x, r.settings.Gamma, r.random(roundingStream))
	} else {
		chosen = rounding.Derandomized(r.in, x, r.settings.Gamma, r.settings.Delta)
	}
	r.record("rounding", r.in.SolutionCost(chosen), start)
	return chosen
}

// pair solves the matching of Algorithm 1, which is also a lower bound. It fails only at the time limit, or when the run ends.
func (r *run) pair(big []int) (cvrp.Solution, error) {
	start := time.Now()
	ctx, cancel := r.stageContext()
	defer cancel()
	pairs, err := matching.Pairing(ctx, r.in, big)
	if err != nil {
		return nil, err
	}
	cost := r.in.SolutionCost(pairs)
	r.record("matching", cost, start)
	if len(big) == 0 {
		r.noteNoBigClient(oneThird)
	}
	r.addBound(MatchingBound, bounds.Optimum(r.in, big, cost))
	return pairs, nil
}

// pairOrCharge solves the charged matching, and returns its pairs and the lone clients for whom a route
// costs no more than the δ-tank charges. It fails as pair does.
func (r *run) pairOrCharge(big []int) (cvrp.Solution, error) {
	start := time.Now()
	ctx, cancel := r.stageContext()
	defer cancel()
	routes, err := matching.ChargedPairing(ctx, r.in, big, func(v int) float64 {
		return min(2*r.in.Cost(0, v), splitting.Weight(r.in, oneFifth, v))
	})
	if err != nil {
		return nil, err
	}
	routes = slices.DeleteFunc(routes, func(route []int) bool { return len(route) == 1 && 2*r.in.Load(route) < r.in.Capacity() })
	r.record("charged-matching", r.in.SolutionCost(routes), start)
	if len(big) == 0 && r.settings.Algorithm == config.ChargedMatching {
		r.noteNoBigClient(oneFifth)
	}
	return routes, nil
}

func (r *run) uncovered(routes cvrp.Solution) []int {
	covered := r.members(slices.Concat(routes...))
	return slices.DeleteFunc(r.in.AllClients(), func(v int) bool { return covered[v] })
}

func (r *run) members(clients []int) []bool {
	member := make([]bool, r.in.Nodes())
	for _, v := range clients {
		member[v] = true
	}
	return member
}

func (r *run) split(tour *tspTour, delta cvrp.Delta) cvrp.Solution {
	start := time.Now()
	var routes cvrp.Solution
	switch r.settings.Split {
	case config.RandomOffset:
		routes = splitting.AtOffset(r.in, tour.clients, delta, r.random(offsetStream).Float64())
	case config.BestOffset:
		routes = splitting.BestOffset(r.in, tour.clients, delta)
	default:
		routes = r.optimalSplit(tour.clients)
	}
	r.record("split", r.orientedCost(routes), start)
	return routes
}

// optimalSplit goes by the true costs and lengths, if some split of the tour meets the limit.
func (r *run) optimalSplit(tour []int) cvrp.Solution {
	if r.asked.Directed() || r.asked.MaxLength() > 0 {
		if routes := heuristic.Split(r.asked, tour); routes != nil {
			return routes
		}
	}
	return splitting.Optimal(r.in, tour)
}
