package heuristic

// Ruin and recreate under simulated annealing: SISR, from Christiaens and Vanden Berghe, "Slack
// Induction by String Removals for Vehicle Routing Problems" (2020). An iteration removes strings
// of clients near one client, inserts them again greedily, and keeps the result by the Metropolis
// rule. Its time does not grow with the number of clients.
//
// There are three additions to the paper. Routes may be overloaded or too long, at penalties that
// adapt so that a set share of the solutions is feasible. A reconnection may come between ruin and
// recreate. And a partition crossover passes good parts of the current solution to the best one.

import (
	"context"
	"math"

	"deltatank/cvrp"
)

const (
	// batch is how many iterations run between updates of the temperature and the penalties.
	batch = 128
	// crossoverClients is how many clients put one more batch between two crossovers.
	crossoverClients = 200
	// copiesPerIteration caps the clients copied per iteration to record the best solution.
	copiesPerIteration = 1024

	// firstPenalty is the first weight of overload, in costs per unit of demand, and of overlength.
	firstPenalty = 4
	// feasibleShare is the share of iterations that should end with nothing to pay to a penalty.
	feasibleShare = 0.2
	// penaltyGain is how fast the logarithm of a weight follows that share, per batch.
	penaltyGain = 0.02
	// penaltyRange is the factor by which a weight may leave its base, either way.
	penaltyRange = 1e4
	// haulMargin is how far the floor of overload lies above the cost of hauling a unit of load.
	haulMargin = 1.5
	// overlengthBoost raises that weight after a batch that never met the limit. Where length
	// binds and load does not, a short run would otherwise end before any solution fits.
	overlengthBoost = 1.05
)

// A penalty is the price in ticks of a unit by which a constraint is violated. It does not adapt below its floor.
type penalty struct{ weight, base, floor float64 }

// penalties are those of the load beyond the capacity, and of the length beyond the limit.
type penalties struct{ overload, overlength penalty }

// adapt follows a batch in which the given share of the solutions met the constraint.
func (p *penalty) adapt(share float64) {
	weight := p.weight * (1 + penaltyGain*(feasibleShare-share))
	p.weight = min(max(weight, p.floor, p.base/penaltyRange), p.base*penaltyRange)
}

// An annealer is one Markov chain. Its editor holds the current solution.
type annealer struct {
	editor    *editor
	random    generator
	maxString float64 // the most clients removed from one route
	sinceBest int     // in iterations
	// heat, if set, has by client a factor on the temperature.
	heat []float64
	// Guided runs and long routes have surcharges, which rise by the share surchargeRise. Guided runs have an archive.
	surchargeRise  float64
	sinceSurcharge int // in iterations
	archive        *archive
	// provisional says that best only stands in: the next feasible solution replaces it at any cost.
	provisional bool
	// best comes last. Its slices are seldom used, and keep the fields above off the cache line of
	// the annealer that follows in memory, which another thread may run.
	best solution
}

// newAnnealer starts from routes that serve the clients of p, of which there is at least one.
// They are within the capacity.
func newAnnealer(p *problem, routes cvrp.Solution, random generator) *annealer {
	e := newEditor(p, routes)
	base := firstPenalty * float64(e.current.total.cost+1) / float64(max(1, p.in.Load(p.original)))
	e.penalties.overload = penalty{weight: base, base: base}
	e.penalties.overlength = penalty{weight: firstPenalty, base: 1}
	fitFleet(e, &random)
	a := &annealer{editor: e, random: random}
	a.maxString = min(longestString, float64(p.clients)/float64(e.current.total.routes))
	a.recordBest()
	a.provisional = a.best.total.overload > 0 || a.best.total.overlength > 0
	return a
}

// floorOverload keeps overload dearer than it is to haul the load to the farthest client. A cold solution stays
// feasible while the weight falls to that cost. Then many vehicles overflow at once, and are slow to recover.
func (a *annealer) floorOverload() {
	p, overload := a.editor.problem, &a.editor.penalties.overload
	var farthest int64
	for v := int32(1); v < p.nodes; v++ {
		farthest = max(farthest, p.roundTrip(v))
	}
	overload.floor = min(overload.base, haulMargin*float64(farthest)/float64(p.in.Capacity()))
}

// anneal cools from one temperature to another as it spends the budget.
func (a *annealer) anneal(ctx context.Context, b budget, temperatures cooling) {
	p := a.editor.problem
	crossoverPeriod := batch * int64(1+p.clients/crossoverClients)
	for done := int64(0); done < b.iterations && ctx.Err() == nil; {
		spent := b.spent(done)
		if spent >= 1 {
			break
		}
		count := min(batch, b.iterations-done)
		a.runBatch(count, p.ticks(temperatures.at(spent)))
		done += count
		if !a.provisional && done%crossoverPeriod == 0 {
			partitionCrossover(&a.best, &a.editor.current, &p.limits)
		}
	}
	if a.beatsBest() {
		a.recordBest()
	}
}

// runBatch iterates at one temperature, and then adapts the penalties.
func (a *annealer) runBatch(iterations int64, temperature float64) {
	e := a.editor
	var withinCapacity, withinLength int
	for range iterations {
		a.iterate(temperature)
		withinCapacity += atLeast(0, e.current.total.overload)
		withinLength += atLeast(0, e.current.total.overlength)
	}
	if withinLength == 0 {
		e.penalties.overlength.weight *= overlengthBoost
	}
	e.penalties.overload.adapt(float64(withinCapacity) / float64(iterations))
	e.penalties.overlength.adapt(float64(withinLength) / float64(iterations))
}

// iterate is one ruin and recreate. It draws the Metropolis threshold first, so that the recreate
// step can give up early.
func (a *annealer) iterate(temperature float64) {
	e, random := a.editor, &a.random
	seed := int32(1 + random.below(e.problem.clients))
	if a.heat != nil {
		temperature *= a.heat[seed]
	}
	threshold := e.objective() - temperature*math.Log(1-random.uniform())
	gaps := removeStrings(e, seed, a.maxString, random, make([]gap, 0, 2*meanRemoved))
	if len(gaps) > 1 && random.uniform() < reconnectRate {
		other := 1 + random.below(len(gaps)-1)
		allowance := threshold - float64(e.current.total.cost) // it may also end the penalties
		reconnect(e, gaps[0], gaps[other], allowance, random)
	}
	accepted := insertAbsent(e, threshold, random)
	if accepted && a.archive != nil && e.current.total.cost != e.committed.total.cost {
		a.archive.addTouched(e)
	}
	if accepted {
		e.commit()
	} else {
		e.undo()
	}
	a.sinceSurcharge++
	if a.surchargeRise > 0 && surchargePeriods*a.sinceSurcharge > e.problem.clients {
		e.adaptSurcharges(a.surchargeRise)
		a.sinceSurcharge = 0
	}
	a.sinceBest++
	if a.beatsBest() && a.sinceBest > e.problem.clients/copiesPerIteration {
		a.recordBest()
	}
}

func (a *annealer) beatsBest() bool {
	total := &a.editor.current.total
	feasible := total.overload|total.overlength == 0
	return feasible && (a.provisional || total.cost < a.best.total.cost)
}

func (a *annealer) recordBest() {
	a.best.copyFrom(&a.editor.current)
	a.provisional = false
	a.sinceBest = 0
}
