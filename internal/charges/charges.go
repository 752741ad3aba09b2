// Package charges bounds large instances by Lagrangian relaxation, in memory that grows with the
// clients.
//
// The model is the load-indexed formulation, with a variable for each edge and the load on it.
// Lagrangian decomposition gives each end of an edge its own copy of that variable, and dualizes
// their equality. The multipliers share the edge's cost between its ends, depending on the load.
// An end's share is its charge, and is given at a few levels of load. What is left is a subproblem
// for each client: its cheapest visit, which is two different edges whose loads add up to what the
// client leaves of a vehicle. Any solution costs at least the sum of these. With a level for each
// load, the best charges give the LP over q-routes without 2-cycles. Three kinds of cut are
// separated and dualized on the way (relax-and-cut): rounded capacity cuts, blossoms, and band cuts,
// which stand in for ng-sets. docs/reference/certificates.md has the argument.
//
// Column generation would find that LP's duals by long routes, whose errors add up. Here every step
// is local, and so is its error: any charges give a bound.
//
// The ascent smooths each minimum by log-sum-exp, at a falling temperature, and updates the
// multipliers by Sinkhorn's step with Nesterov's momentum (kernel.c), and by a coarse correction
// (coarse.go). It starts from a bound of bin packing (start.go). Only a sparse graph of edges
// has multipliers. On all other pairs a client pays its default charges. Each round ends with a
// proof in integers (proof.go), which prices those pairs and lowers the defaults until all are dual
// feasible (pairs.go). The most violated pairs become edges.
package charges

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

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
	// Only a proof finds the edges that are missing. While they cost it more than tolerableLoss of the bound, rounds stay as short as the first.
	tolerableLoss = 1e-4
	// Cuts are separated once in so many steps, and the coarse correction is made more often.
	separationPeriod, coarsePeriod = 40, 4
	// Blossoms and band cuts wait until the ends of the edges roughly agree on their flows.
	firstStrongCuts = 120
	// The temperature starts at hottest, or above where packing is tight. It is half that after
	// coolingSteps, and falls like 1/steps down to coldest.
	hottest, coolingSteps, coldest = 0.12, 25, 0.0005
	// The levels double at firstRefinement, and again when the steps have grown by refinementGrowth.
	firstRefinement, refinementGrowth = 300, 1.8
	// Momentum speeds up the slow changes along long routes, but makes the first steps overshoot.
	// So what it lacks of 1 starts at firstFriction, is half that after frictionSteps, and falls down to leastFriction.
	firstFriction, frictionSteps, leastFriction = 0.07, 100, 0.007
	// A quench has a share of all steps so far, up to longestQuench, and ends at a share of their last temperature.
	quenchShare, longestQuench, quenchedShare, quenchMomentum = 0.15, 300, 0.2, 0.9
	// The ascent has converged when the second half of at least leastSteps gained no more than
	// leastGain of the bound.
	leastSteps, leastGain = 960, 1e-4
)

// What each thing adds to Work, in nanoseconds. These are fitted to CPU times.
const (
	// New: a client, and a pair of clients if a matrix must be scanned.
	startWork, scanWork = 11_000, 55
	// A step: an edge, each of its levels, and an edge on the border of a cut.
	stepWork, stepLevelWork, borderWork = 46, 7, 20
	// A band cut in a step: each vector of levels of a member or an inner edge.
	bandVectorWork = 3
	// A separation: an edge.
	separationWork = 900
	// A proof: an edge, each of its levels, and a test of a cell or a pair. Each level adds
	// another half to a test.
	proofWork, proofLevelWork, testWork = 1000, 34, 34
)

// An Ascent raises the bound round by round. Its steps depend on neither the clock nor the threads.
type Ascent struct {
	dual             dual
	memory           int64
	random           *rand.Rand
	firstTemperature float64
	// intervals is what the levels were asked for, and nextRefinement the step at which it grows.
	intervals                     int64
	nextRefinement, steps, effort int
	best                          bounds.Bound
	history                       []roundEnd
	work                          int64
	lacksEdges                    bool
	stepExpense, proofExpense     expense
}

type roundEnd struct {
	steps int
	work  int64
	bound float64
}

// New starts an ascent. The routes set its scale and its first edges. Memory is its budget in bytes.
func New(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, memory int64) (*Ascent, error) {
	n := in.Clients()
	a := &Ascent{memory: memory, random: rand.New(rand.NewPCG(1, 1)), nextRefinement: firstRefinement}
	a.intervals = firstIntervals(in)
	for n*neighbours > a.mostEdges(a.intervals) {
		a.intervals = a.intervals/2 | 1
		if a.intervals < lanes-1 {
			return nil, ErrMemory
		}
	}
	g, edges, err := newGraph(ctx, in, routes)
	if err != nil {
		return nil, err
	}
	a.dual = dual{graph: g, clients: make([]kernelClient, n)}
	a.dual.setLevels(a.intervals)
	first := newPackingStart(&g, &a.dual.levels)
	for i := range edges {
		edges[i].multipliers = first.multipliers(edges[i].edge)
	}
	a.dual.setEdges(edges)
	a.firstTemperature = hottest * max(1, (g.upper-first.bound)/float64(n))
	a.work = int64(n*startWork + n*n*scanWork/len(g.tree.Cells)) // a matrix has one cell
	return a, nil
}

// bytesPerCell covers an edge and level in the kernel, in a copy for new edges, and in two proofs.
const bytesPerCell = 64

// mostEdges returns how many fit the memory.
func (a *Ascent) mostEdges(intervals int64) int {
	return int(a.memory / bytesPerCell / (intervals + 1))
}

// Effort adds up the levels of all steps so far.
func (a *Ascent) Effort() int { return a.effort }

// Work measures the time so far, in about nanoseconds of one thread, the same on every machine.
func (a *Ascent) Work() int64 { return a.work }

// Converged reports whether more rounds are unlikely to pay.
func (a *Ascent) Converged() bool {
	half, known := a.halfway()
	best := a.best.Value()
	return known && a.steps >= leastSteps && best-half.bound <= leastGain*best
}

// Gain estimates what the bound gains with each further unit of Work. It is infinite until there is a trend.
//
// What is left to gain falls about like 1/work, so the rate is half the mean over the second half of the steps.
func (a *Ascent) Gain() float64 {
	half, known := a.halfway()
	if !known || a.steps < leastSteps {
		return math.Inf(1)
	}
	return (a.best.Value() - half.bound) / float64(a.work-half.work) / 2
}

// halfway returns the last round that ended within half of the steps, unless this ascent has none.
func (a *Ascent) halfway() (round roundEnd, known bool) {
	next := slices.IndexFunc(a.history, func(r roundEnd) bool { return 2*r.steps > a.steps })
	if next <= 0 {
		return round, false
	}
	return a.history[next-1], true
}

// Round takes some steps on as many threads as it is given each time that it asks, and returns the
// best bound so far. Near the limit it ends with a Quench, and says that it was the last.
// There is no proof before the first step.
func (a *Ascent) Round(ctx context.Context, threads func() int, limit Limit) (best bounds.Bound, last bool) {
	if a.steps >= a.nextRefinement {
		a.refine()
	}
	start := a.now()
	for done := range a.roundSteps() {
		if !a.hasRoom(limit, a.quenchSteps()) || ctx.Err() != nil {
			return a.Quench(ctx, threads, limit), true
		}
		a.step(threads())
		if done >= coarsePeriod {
			a.stepExpense = a.since(start).times(1 / float64(done+1))
		}
	}
	a.prove(ctx, threads())
	return a.best, false
}

func (a *Ascent) roundSteps() int {
	if a.lacksEdges {
		return firstRound
	}
	return min(max(firstRound, int(roundShare*float64(a.steps))), longestRound)
}

// Quench takes a few steps that cool fast, with little momentum and no new cuts, and returns the best bound so far.
//
// The steps raise a smoothed bound, and the true one lags it by what smoothing and momentum blur.
// A quench gains that once, but the ascent cannot get further in the cold, so it comes last.
func (a *Ascent) Quench(ctx context.Context, threads func() int, limit Limit) bounds.Bound {
	steps := a.quenchSteps()
	for done := 0; done < steps && a.hasRoom(limit, 0) && ctx.Err() == nil; done++ {
		a.move(threads(), a.temperature()*math.Pow(quenchedShare, float64(done+1)/float64(steps)), quenchMomentum)
	}
	if ctx.Err() == nil && a.steps > 0 {
		a.prove(ctx, threads())
	}
	return a.best
}

func (a *Ascent) quenchSteps() int { return min(int(quenchShare*float64(a.steps)), longestQuench) }

// refine goes on to finer levels, if there are any that fit the memory.
func (a *Ascent) refine() {
	finer := finerIntervals(a.dual.graph.in, a.intervals)
	if finer > a.intervals && len(a.dual.edges) <= a.mostEdges(finer) {
		growth := float64(finer+1) / float64(a.intervals+1)
		a.stepExpense, a.proofExpense = a.stepExpense.times(growth), a.proofExpense.times(growth)
		a.intervals = finer
		a.dual.setLevels(finer)
	}
	a.nextRefinement = int(refinementGrowth * float64(a.nextRefinement))
}

func (a *Ascent) temperature() float64 {
	return max(coldest, a.firstTemperature/(1+float64(a.steps)/coolingSteps))
}

// step is the next of the schedule.
func (a *Ascent) step(threads int) {
	d := &a.dual
	a.move(threads, a.temperature(), 1-max(leastFriction, firstFriction/(1+float64(a.steps)/frictionSteps)))
	a.steps++
	if a.steps%coarsePeriod == 0 {
		d.correctCoarsely()
	}
	if a.steps%separationPeriod == 0 {
		d.separate(a.random, a.steps >= firstStrongCuts)
		a.work += int64(len(d.edges) * separationWork)
	}
}

// move updates the multipliers, and the duals of the cuts.
func (a *Ascent) move(threads int, temperature, momentum float64) {
	d, width := &a.dual, a.dual.levels.width
	d.setTemperature(temperature)
	d.computeMarginals(threads)
	d.updateMultipliers(threads, momentum)
	borders := d.updateCutDuals()
	d.updateBandDuals(threads)
	a.effort += width
	a.work += int64(len(d.edges)*(stepWork+stepLevelWork*width) + borders*borderWork + len(d.bandRows)*width/lanes*bandVectorWork)
}

// prove makes a bound of the charges. It then drops the idle edges that defaults can replace, and
// adds the pairs that weakened the bound.
func (a *Ascent) prove(ctx context.Context, threads int) {
	const idleFlow = 1e-4
	start := a.now()
	d, width := &a.dual, a.dual.levels.width
	p := newProof(d, a.steps, threads)
	var edges []edgeState
	for e := range int32(len(d.edges)) {
		if flow := d.edges[e].flow; flow >= idleFlow || !p.defaultsFit(e) {
			edges = append(edges, edgeState{d.graph.edges[e], d.multipliers.row(e), d.velocities.row(e), flow})
		}
	}
	onEdges := p.bound().Value()
	violations, tests, ok := p.repairDefaults(ctx)
	if ok {
		onAllPairs := p.bound()
		a.best = bounds.Higher(a.best, onAllPairs)
		a.lacksEdges = onAllPairs.Value() < (1-tolerableLoss)*onEdges
	}
	a.history = append(a.history, roundEnd{a.steps, a.work, a.best.Value()})
	a.work += int64(len(d.edges)*(proofWork+proofLevelWork*width) + tests*(testWork+width/2))
	if ctx.Err() == nil {
		room := max(0, a.mostEdges(a.intervals)-len(d.edges))
		for _, pair := range violations[:min(len(violations), room)] {
			edges = append(edges, p.warmStart(pair.u, pair.v))
		}
		d.setEdges(edges)
	}
	a.proofExpense = a.since(start)
}
