package optimize

import (
	"context"
	"math"
	"time"

	"deltatank/internal/colgen/cuts"
	"deltatank/internal/heuristic"
	"deltatank/internal/stats"
)

// endless is more iterations than any run makes, and few enough to count the work of.
const endless = 1e13

// deadline returns the time that steps plan for. It is zero in a run that must be repeatable, which the clock may only end.
func (o *Options) deadline(ctx context.Context) time.Time {
	deadline, _ := ctx.Deadline()
	if o.WorkLimit > 0 && o.Threads == 1 {
		return time.Time{}
	}
	return deadline
}

// first is the short round before all else.
func (p *polisher) first(ctx context.Context) {
	o := heuristic.Options{Seed: p.options.Seed, Threads: p.options.Threads}
	p.anneal(ctx, o, float64(p.options.Policy.Polish.First*int64(p.in.Clients())), 1)
}

// last spends the rest of the budget, if there is any, on one round with all threads.
func (p *polisher) last(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	o := heuristic.Options{Seed: p.options.Seed, Threads: p.options.Threads}
	if deadline := p.options.deadline(ctx); !deadline.IsZero() {
		o.Duration = max(time.Millisecond, time.Until(deadline))
		o.Progress = func(cost float64) {
			if p.options.withinGap(cost) {
				stop()
			}
		}
	}
	// Without a clock to look at the gap by, growing rounds do so in between.
	iterations := float64(endless)
	if o.Progress == nil && p.options.Gap > 0 {
		iterations = float64(p.options.Policy.Polish.Plain * int64(p.in.Clients()))
	}
	for more := true; more; more = o.Progress == nil && ctx.Err() == nil {
		p.anneal(ctx, o, iterations, 1)
		p.improved()
		iterations *= float64(p.options.Policy.Polish.Growth)
	}
}

// plainRound is the one after so many others, of which the last took some time.
func (p *polisher) plainRound(ctx context.Context, seed uint64, round int, took time.Duration) {
	policy := &p.options.Policy.Polish
	o := heuristic.Options{Seed: seed, Threads: 1}
	first := policy.Plain
	if Large(p.in) {
		first = policy.LargePlain
		o.Threads, o.Idle = max(1, p.options.Threads/2), p.threads.Idle
	}
	iterations := float64(first*int64(p.in.Clients())) * math.Pow(float64(p.growth()), float64(round))
	if p.isLast(ctx, round, took) {
		iterations = endless
	}
	o.Duration = p.longestRound(ctx)
	p.anneal(ctx, o, iterations, 0.5)
}

// growth is how many times as long each plain round is as the one before.
func (p *polisher) growth() int64 {
	if Large(p.in) && p.options.Gap == 0 {
		return p.options.Policy.Polish.LargeGrowth
	}
	return p.options.Policy.Polish.Growth
}

// longestRound lets a round cool down in time, and on one thread leave the bound its half. It is 0 without a deadline.
func (p *polisher) longestRound(ctx context.Context) time.Duration {
	const margin = 0.98
	deadline := p.options.deadline(ctx)
	if deadline.IsZero() {
		return 0
	}
	return max(time.Millisecond, time.Duration(margin*float64(time.Until(deadline))*float64(min(p.options.Threads, 2))/2))
}

// isLast reports whether a plain round takes all that is left, since the next would be no longer.
func (p *polisher) isLast(ctx context.Context, round int, took time.Duration) bool {
	left := time.Duration(p.ledger.Left() / 2) // on the clock of polisher.now
	if longest := p.longestRound(ctx); longest > 0 {
		left = min(left, longest)
	}
	return Large(p.in) && round > 0 && left < time.Duration(p.growth()*p.growth()/2)*took
}

func (p *polisher) nextIsLast(ctx context.Context) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.isLast(ctx, p.plain, p.took)
}

// anneal polishes the incumbent for some iterations, or as many as a share of the work that is left allows.
func (p *polisher) anneal(ctx context.Context, o heuristic.Options, iterations, share float64) {
	work := p.metered(ctx, o, iterations, share, func(iterations int64) {
		o.Iterations, o.Starts = iterations, p.options.Starts
		p.options.Incumbent.Polish(ctx, o)
	})
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.trend.add(work, p.options.Incumbent.Cost())
}

func (p *polisher) guidedRound(ctx context.Context, seed uint64, round int, support []cuts.Column) {
	policy := &p.options.Policy.Polish
	best, _ := p.options.Incumbent.Best()
	var flows []heuristic.Flow
	for _, c := range support {
		flow := heuristic.Flow{X: c.X}
		for _, v := range c.Route {
			flow.Route = append(flow.Route, int(v))
		}
		flows = append(flows, flow)
	}
	// Every other round also takes the incumbent's routes for the LP's.
	for k := 0; k < len(best) && round%2 == 1; k++ {
		flows = append(flows, heuristic.Flow{Route: best[k], X: 1})
	}
	length := min(1+float64(round)/float64(policy.GuidedDoubling), float64(policy.LongestGuided))
	p.metered(ctx, heuristic.Options{Threads: 1}, length*float64(policy.Guided*int64(p.in.Clients())), 1, func(iterations int64) {
		better, met := heuristic.Guided(ctx, p.in, best, flows, seed, iterations)
		p.options.Incumbent.Offer(better)
		p.keep(met)
	})
}

// metered has a round make the iterations that the limit on work allows, and counts and returns their work.
func (p *polisher) metered(ctx context.Context, o heuristic.Options, iterations, share float64, round func(iterations int64)) int64 {
	if ctx.Err() != nil {
		return 0
	}
	meter, start := p.ledger.NewMeter(), time.Now()
	defer meter.Start(stats.Polish)()
	routes, _ := p.options.Incumbent.Best()
	each := heuristic.IterationWork(p.in, routes)
	iterations = math.Ceil(min(iterations, endless, share*float64(p.ledger.Left())/each))
	round(int64(iterations))
	work, took := int64(iterations*each), time.Since(start)
	if timedOut := o.Duration > 0 && took >= o.Duration; timedOut || ctx.Err() != nil {
		work = min(work, stats.WorkIn(took)*int64(o.Threads)) // it did not make them all
	}
	meter.Add(work)
	return work
}
