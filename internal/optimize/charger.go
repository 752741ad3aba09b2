package optimize

import (
	"context"
	"math"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/charges"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

const (
	// Beyond largeClients the first exact pricing comes late or never, and charges give the first bound.
	largeClients = 1000
	// Pricing soon passes the charges with up to quickClients, and quickRoute of them on a route. It then takes over after leadEffort.
	quickClients, quickRoute, leadEffort = 4500, 20, 12_000
)

// Large reports whether an instance gets charges before any pricing, if its routes are closed.
func Large(in *cvrp.Instance) bool { return in.Clients() > largeClients }

// A Charger raises the bound of a large instance by charges, before pricing and in its place.
type Charger struct {
	in     *cvrp.Instance
	routes cvrp.Solution
	memory int64

	ascent    *charges.Ascent
	converged bool
}

// A ChargesHost is what a Charger needs of the run that it is in.
type ChargesHost struct {
	Meter *stats.Meter
	// Threads says how many the next step may use.
	Threads func() int
	// Deadline, unless zero, is when a last bound is wanted. The steps then depend on the clock.
	Deadline time.Time
	// Enough hears of the best bound after each round.
	Enough func(bounds.Bound) bool
}

// NewCharger returns one that has done nothing yet. The routes set its scale.
func NewCharger(in *cvrp.Instance, routes cvrp.Solution, memory int64) *Charger {
	return &Charger{in: in, routes: routes, memory: memory}
}

// Lead runs until pricing is the better use of the time.
func (c *Charger) Lead(ctx context.Context, host ChargesHost) {
	n := c.in.Clients()
	quick := n <= quickClients && n <= quickRoute*len(c.routes) && pricing.Tabled(c.in, n, c.memory)
	c.run(ctx, host, func() bool { return quick && c.ascent != nil && c.ascent.Effort() >= leadEffort })
}

// Finish runs until the charges have converged.
func (c *Charger) Finish(ctx context.Context, host ChargesHost) {
	c.run(ctx, host, func() bool { return false })
}

func (c *Charger) run(ctx context.Context, host ChargesHost, done func() bool) {
	for ctx.Err() == nil && !c.converged && !done() {
		bound, last, err := c.round(ctx, host)
		if err != nil || host.Enough(bound) {
			return // an error is lack of memory or time, which leaves the simpler bounds
		}
		if last {
			host.Deadline = time.Time{}
		}
		c.converged = c.ascent.Converged()
	}
	if c.converged {
		c.ascent = nil // pricing needs its memory
	}
}

// round returns the best bound so far, and whether the round was cut short to have it in time.
func (c *Charger) round(ctx context.Context, host ChargesHost) (best bounds.Bound, last bool, err error) {
	defer host.Meter.Start(stats.Charges)()
	var before int64
	if c.ascent != nil {
		before = c.ascent.Work()
	} else if c.ascent, err = charges.New(ctx, c.in, c.routes, c.memory); err != nil {
		return best, false, err
	}
	limit := charges.Limit{Deadline: host.Deadline, Work: before + host.Meter.Cap(math.MaxInt64/2)}
	best, last = c.ascent.Round(ctx, host.Threads, limit)
	host.Meter.Add(c.ascent.Work() - before)
	return best, last, nil
}
