package optimize

import (
	"context"
	"math"
	"time"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/charges"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/stats"
)

const (
	// Beyond largeClients the first exact pricing comes late or never, and charges give the first bound.
	largeClients = 1000
	// Pricing soon passes the charges with up to quickClients, and quickRoute of them on a route, unless packing is tight.
	// It then takes over after leadEffort.
	quickClients, quickRoute, leadEffort = 6500, 20, 12_000
	// Otherwise it passes them with up to slowClients. Its labels take about labelBytes for
	// each client, times the square of the clients on a route.
	slowClients, labelBytes = 2000, 700
)

// Large reports whether an instance gets charges before any pricing, if its routes are closed.
func Large(in *cvrp.Instance) bool { return in.Clients() > largeClients }

// A Charger raises the bound of a large instance by charges, before pricing and in its place.
type Charger struct {
	in     *cvrp.Instance
	routes cvrp.Solution
	memory int64

	// from, if set, is a verified certificate with the charges to go on from.
	from *certificate.Certificate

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
	// Outbid, if set, reports whether the time is better spent elsewhere. It hears what the bound
	// gains with a unit of work, and the work so far.
	Outbid func(gain float64, work int64) bool
}

// NewCharger returns one that has done nothing yet. The routes set its scale.
func NewCharger(in *cvrp.Instance, routes cvrp.Solution, memory int64) *Charger {
	return &Charger{in: in, routes: routes, memory: memory}
}

// ResumeFrom has the charges go on from the best of some verified certificates that has any.
func (c *Charger) ResumeFrom(certificates []*certificate.Certificate) {
	for _, stored := range certificates {
		if stored != nil && stored.Charges != nil && (c.from == nil || stored.Bound > c.from.Bound) {
			c.from = stored
		}
	}
}

func (c *Charger) pricingIsQuick() bool {
	n := c.in.Clients()
	return n <= quickClients && n <= quickRoute*len(c.routes) && !charges.Tight(c.in) && pricing.Tabled(c.in, n, c.memory)
}

// PricingPays reports whether pricing is likely to fit the memory, and to pass the charges.
func (c *Charger) PricingPays() bool {
	n := c.in.Clients()
	perRoute := float64(n) / float64(len(c.routes))
	labelsFit := labelBytes*float64(n)*perRoute*perRoute <= float64(c.memory)
	return c.pricingIsQuick() || n <= slowClients && labelsFit && pricing.Tabled(c.in, n, c.memory)
}

// Lead runs until something else is the better use of the time.
func (c *Charger) Lead(ctx context.Context, host ChargesHost) {
	quick := c.pricingIsQuick()
	c.run(ctx, host, func() bool {
		a := c.ascent
		return a != nil && (quick && a.Effort() >= leadEffort || host.Outbid != nil && host.Outbid(a.Gain(), a.Work()))
	})
}

// Finish runs until the charges have converged.
func (c *Charger) Finish(ctx context.Context, host ChargesHost) {
	c.run(ctx, host, func() bool { return false })
}

func (c *Charger) run(ctx context.Context, host ChargesHost, done func() bool) {
	quenched := false
	for ctx.Err() == nil && !c.converged && !done() {
		bound, last, err := c.round(ctx, host)
		if err != nil || host.Enough(bound) {
			return // an error is lack of memory or time, which leaves the simpler bounds
		}
		if last {
			host.Deadline = time.Time{}
		}
		quenched, c.converged = last, c.ascent.Converged()
	}
	if c.ascent != nil && !quenched && ctx.Err() == nil {
		host.Enough(c.quench(ctx, host))
	}
	if c.converged {
		c.ascent = nil // pricing needs its memory
	}
}

// quench gives the charges their last steps, and returns the best bound.
func (c *Charger) quench(ctx context.Context, host ChargesHost) bounds.Bound {
	defer host.Meter.Start(stats.Charges)()
	before := c.ascent.Work()
	best := c.ascent.Quench(ctx, host.Threads, host.limit(before))
	host.Meter.Add(c.ascent.Work() - before)
	return best
}

// limit is that of an ascent that has done some work.
func (h ChargesHost) limit(work int64) charges.Limit {
	return charges.Limit{Deadline: h.Deadline, Work: work + h.Meter.Cap(math.MaxInt64/2)}
}

// round returns the best bound so far, and whether the round was cut short to have it in time.
func (c *Charger) round(ctx context.Context, host ChargesHost) (best bounds.Bound, last bool, err error) {
	defer host.Meter.Start(stats.Charges)()
	var before int64
	if c.ascent != nil {
		before = c.ascent.Work()
	} else if c.ascent, err = charges.New(ctx, c.in, c.routes, c.memory); err != nil {
		return best, false, err
	} else if c.from != nil {
		c.ascent.Resume(c.from) // if it cannot, it starts anew
	}
	best, last = c.ascent.Round(ctx, host.Threads, host.limit(before))
	host.Meter.Add(c.ascent.Work() - before)
	return best, last, nil
}
