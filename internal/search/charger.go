package search

import (
	"context"
	"errors"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/charges"
	"deltatank/internal/colgen/pricing"
)

const (
	// Beyond largeClients the first exact pricing comes late or never, and charges give the first bound.
	largeClients = 1000
	// Pricing soon passes the charges with up to quickClients, and quickRoute of them on a route. It then takes over after leadEffort.
	quickClients, quickRoute, leadEffort = 4500, 20, 12_000
)

// Large reports whether an instance gets charges before any pricing.
func Large(in *cvrp.Instance) bool { return in.Clients() > largeClients }

// A Charger raises the bound of a large instance by charges, before pricing and in its place.
type Charger struct {
	In *cvrp.Instance
	// Routes set the scale.
	Routes cvrp.Solution
	Memory int64
	// Threads says how many the next step may use.
	Threads func() int
	// Deadline, unless zero, is when a last bound is wanted. The steps then depend on the clock.
	Deadline time.Time
	// Enough hears of the best bound after each round.
	Enough func(bounds.Bound) bool

	ascent    *charges.Ascent
	converged bool
}

// Lead runs until pricing is the better use of the time.
func (c *Charger) Lead(ctx context.Context) {
	n := c.In.Clients()
	quick := n <= quickClients && n <= quickRoute*len(c.Routes) && pricing.Tabled(n, c.Memory)
	c.run(ctx, func() bool { return quick && c.ascent.Effort() >= leadEffort })
}

// Finish runs until the charges have converged.
func (c *Charger) Finish(ctx context.Context) { c.run(ctx, func() bool { return false }) }

func (c *Charger) run(ctx context.Context, done func() bool) {
	if c.converged {
		return
	}
	if c.ascent == nil {
		var err error
		if c.ascent, err = charges.New(ctx, c.In, c.Routes, c.Memory); err != nil {
			return // for lack of memory or time, which leaves the simpler bounds
		}
	}
	for ctx.Err() == nil && !c.ascent.Converged() && !done() {
		bound, last := c.ascent.Round(ctx, c.Threads, charges.Limit{Deadline: c.Deadline})
		if c.Enough(bound) {
			return
		}
		if last {
			c.Deadline = time.Time{}
		}
	}
	if c.converged = c.ascent.Converged(); c.converged {
		c.ascent = nil // pricing needs its memory
	}
}

// solveLargeRoot has the charges go before pricing, and after it if that runs out of memory.
func (w *worker) solveLargeRoot(ctx context.Context, d domain) error {
	c := Charger{In: w.in, Routes: w.start, Memory: w.memory(), Threads: w.threads, Enough: func(b bounds.Bound) bool {
		w.Gate.Add(charges.Name, b)
		w.locked(w.publish)
		return w.pause(ctx) != nil
	}}
	c.Deadline, _ = ctx.Deadline()
	if c.Lead(ctx); ctx.Err() != nil {
		return ctx.Err()
	}
	err := w.solvePriced(ctx, d)
	if errors.Is(err, pricing.ErrMemory) {
		w.g = nil
		c.Finish(ctx)
	}
	return err
}
