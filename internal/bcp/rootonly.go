package bcp

import (
	"context"
	"math"
	"math/rand/v2"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/stats"
)

// A Round is the state of Bound after an exact pricing.
type Round struct {
	Bound bounds.Bound
	// Work is that of package stats, so far.
	Work int64
	// Routes are the columns with a value above 1/2. They may or may not be a solution.
	Routes cvrp.Solution
}

// Bound raises a lower bound on the cost of serving exactly the clients, by columns and cuts alone.
// It runs until ctx ends, enough returns true, or no cuts are left. An instance with limits needs all its clients.
func Bound(ctx context.Context, in *cvrp.Instance, clients []int, policy Policy, o colgen.Options, enough func(Round) bool) (colgen.Proof, colgen.Status, error) {
	cost := in.SolutionCost(o.Start)
	o.Meter = stats.NewLedger(0, nil).NewMeter()
	lp, err := colgen.New(in, clients, cost, colgen.ExactlyOnce, policy.Pricing, o)
	if err != nil {
		status, err := colgen.StatusOf(err)
		return colgen.Proof{}, status, err
	}
	best := lp.Proof
	if in.Fleet().Vehicles > 0 || !edgesSuffice(in) {
		best = withLimits(lp, in, cost)
	}
	c := &cutting{
		policy: &policy, lp: lp, meter: o.Meter, random: rand.New(rand.NewPCG(1, 2)),
		moved: lp.Report, goal: func() float64 { return math.Inf(1) }, width: 1,
	}
	converged, err := c.run(ctx, func() bool {
		round := Round{Bound: best().Bound, Work: c.work()}
		for _, column := range lp.Support(0.5) {
			round.Routes = append(round.Routes, lp.Clients(column.Route))
		}
		return enough(round)
	})
	if converged {
		return best(), colgen.Converged, nil
	}
	status, err := colgen.StatusOf(err)
	return best(), status, err
}

// run asks enough after each exact pricing.
func (c *cutting) run(ctx context.Context, enough func() bool) (converged bool, err error) {
	if err := c.lp.WarmUp(ctx); err != nil {
		return false, err
	}
	cutsLeft := true
	err = c.start(ctx)
	for err == nil && cutsLeft {
		if err := c.priceExactly(ctx); err != nil || enough() {
			return false, err
		}
		cutsLeft, err = c.separate(ctx)
	}
	return err == nil, err
}

// withLimits makes a generator of all clients obey the instance's limits. It returns the source of its
// proofs, each a search tree of one node, since plain duals have no place for those.
func withLimits(lp *colgen.Generator, in *cvrp.Instance, cost float64) func() colgen.Proof {
	grid := bounds.NewGrid(in, cost)
	lp.Load(grid, colgen.Node{Branches: fleetRows(in)})
	return func() colgen.Proof {
		duals := lp.Best()
		if duals == nil {
			return colgen.Proof{}
		}
		export := func() *certificate.Node { return proof{duals: duals}.export(false) }
		return colgen.NewProof(grid.Search(duals.Total, export), duals.Rows)
	}
}
