// Package charges bounds large instances, in memory that grows with the clients.
//
// The cost of each edge is shared between its two ends. The share may depend on how
// much of the vehicle lies beyond the edge, and is given at a few levels of load. A visit
// to a client takes two different edges, whose loads add up to what the client leaves of
// a vehicle. So each client has a cheapest visit, and any solution costs at least their
// sum. With a level for each load, the best such charges give the LP over routes that
// never turn back. Capacity cuts add rewards. docs/certificates.md has the argument.
//
// Column generation would find that LP's duals by long routes, whose errors add up.
// Here every step is local, and so is its error: any charges give a bound.
//
// The ascent replaces each client's minimum by a soft one, at a falling temperature. Each
// client weighs its visits, and each edge shifts its charge to the end that wants it more:
// Sinkhorn's step, with Nesterov's momentum (kernel.go). Only some edges have charges
// of their own. Each round ends with a proof in integers, in which all other pairs are made
// to fit (pairs.go), and those that were in the way become edges.
package charges

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
)

// Name is that of the bound in a Gate.
const Name bounds.Name = "charges"

// ErrMemory says that not even the first edges fit the budget.
var ErrMemory = errors.New("the charges do not fit in memory")

// The schedule, in steps. Temperatures are shares of a client's spacing.
const (
	// A round has firstRound steps, or a share of all steps so far, up to longestRound.
	firstRound, roundShare, longestRound = 40, 0.2, 400
	// Sets are separated once in so many steps.
	separationPeriod = 20
	// The temperature starts at hottest, is half that after coolingSteps, and falls like 1/steps down to coldest.
	hottest, coolingSteps, coldest = 0.12, 120, 0.003
	// The levels first double at firstRefinement, and then each time that the steps have grown by refinementGrowth.
	firstRefinement, refinementGrowth = 160, 3
	// The ascent has converged when the second half of its steps gained less than this share of the bound.
	leastGain = 1e-4

	// bytesPerCell covers an edge and level in the kernel, in a copy while rewiring, and in two proofs.
	bytesPerCell = 48
)

// An Ascent raises the bound round by round. Its steps depend on neither the clock nor the threads.
type Ascent struct {
	*graph
	family
	memory int64
	random *rand.Rand
	heat   float64
	// cells is what the ladder was asked for, and refinement the step at which that may double.
	cells, refinement int
	steps, effort     int
	work              int64
	best              bounds.Bound
	history           []milestone
	proving           time.Duration
}

type milestone struct {
	steps int
	bound float64
}

// New starts an ascent. The routes set its scale and its first edges. Memory is its budget in bytes.
func New(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, memory int64) (*Ascent, error) {
	a := &Ascent{memory: memory, random: rand.New(rand.NewPCG(1, 1)), refinement: firstRefinement, cells: firstCells(in)}
	for !a.fits(in.Clients()*neighbours, a.cells) {
		if a.cells = a.cells/2 | 1; a.cells < lanes-1 {
			return nil, ErrMemory
		}
	}
	var err error
	if a.graph, err = newGraph(ctx, in, in.SolutionCost(routes)); err != nil {
		return nil, err
	}
	a.setLevels(a.cells)
	first, err := a.firstEdges(ctx, routes)
	if err != nil {
		return nil, err
	}
	a.rewire(nil, first)
	a.findBorders(a.graph)
	a.heat = hottest * max(1, a.excess())
	return a, nil
}

func (a *Ascent) fits(edges, cells int) bool {
	return int64(edges)*int64(cells+1)*bytesPerCell <= a.memory
}

// refine goes on to the next ladder, if there is one that fits.
func (a *Ascent) refine() {
	cells := finerCells(a.in, a.cells)
	if cells > a.cells && a.fits(len(a.links), cells) {
		a.cells = cells
		a.setLevels(cells)
	}
	a.refinement *= refinementGrowth
}

// Effort adds up the levels of all steps so far.
func (a *Ascent) Effort() int { return a.effort }

// Converged reports whether more rounds are unlikely to pay.
func (a *Ascent) Converged() bool {
	half := slices.IndexFunc(a.history, func(m milestone) bool { return 2*m.steps > a.steps })
	return a.steps >= firstRefinement*refinementGrowth*2 && a.best.Value()-a.history[max(0, half-1)].bound <= leastGain*a.best.Value()
}

// Work measures the time so far, in about nanoseconds of one thread, the same on every machine.
func (a *Ascent) Work() int64 { return a.work }

// A Limit says by when a round must have its bound. A field that is zero sets none.
type Limit struct {
	Deadline time.Time
	// Work is a value of Ascent.Work.
	Work int64
}

func (a *Ascent) near(limit Limit) bool {
	late := !limit.Deadline.IsZero() && time.Until(limit.Deadline) < a.proving*3/2
	return late || limit.Work > 0 && a.work >= limit.Work
}

// Round takes some steps on as many threads as it is given each time that it asks, and returns the best bound
// so far. It cuts its steps short so as to have a proof by the limit, and says if it did.
func (a *Ascent) Round(ctx context.Context, threads func() int, limit Limit) (best bounds.Bound, short bool) {
	if a.steps >= a.refinement {
		a.refine()
	}
	for range min(max(firstRound, int(roundShare*float64(a.steps))), longestRound) {
		if short = a.near(limit); short || ctx.Err() != nil {
			break
		}
		a.step(threads())
	}
	if ctx.Err() == nil && a.steps > 0 {
		start := time.Now()
		a.prove(ctx, threads())
		a.proving, a.history = time.Since(start), append(a.history, milestone{a.steps, a.best.Value()})
	}
	return a.best, short
}

func (a *Ascent) step(threads int) {
	if a.steps%separationPeriod == 0 && a.steps > 0 {
		a.renew(a.separate(a.random))
		a.findBorders(a.graph)
	}
	a.setTemperature(max(coldest, a.heat/(1+float64(a.steps)/coolingSteps)))
	a.weigh(threads)
	a.balance(threads)
	a.steer(a.graph)
	a.steps, a.effort = a.steps+1, a.effort+a.width
	a.work += int64(10 * len(a.links) * a.width)
}

// prove makes a bound of the charges. It then adds the pairs that weakened it, and drops the edges that are of no use.
func (a *Ascent) prove(ctx context.Context, threads int) {
	const idleFlow = 1e-4
	c := newCheck(newProof(a.graph, &a.family, threads))
	idle := make([]bool, len(a.links))
	for e := range idle {
		idle[e] = a.edges[e].flow < idleFlow && c.spares(e)
	}
	clashes, sound := c.settle(ctx)
	if sound {
		a.best = bounds.Higher(a.best, c.bound())
	}
	if ctx.Err() != nil {
		return
	}
	var added []newcomer
	for _, found := range clashes {
		if a.fits(len(a.links)+len(added), a.cells) {
			added = append(added, c.newcomer(found))
		}
	}
	a.rewire(idle, added)
	a.findBorders(a.graph)
}
