package heuristic

// LP-guided annealing. An annealer settles the number and the rough shape of its routes early, and
// those are what the route LP gets right. A guided run therefore starts from the LP's routes,
// rounded, and anneals first under costs that add a toll to each edge that the LP does not use. A
// short, cool run on the true costs follows.
//
// Short runs do about as well as long ones and differ much, so the caller makes many. Partition
// crossover passes the better parts of each to the best routes so far.

import (
	"cmp"
	"context"
	"slices"

	"deltatank/cvrp"
)

const (
	// guidedClients is the most that a guided run takes.
	guidedClients = 2000
	// The toll is drawn between these multiples of the mean edge between two clients.
	leastToll = 0.3
	mostToll  = 0.9
	// An edge that the LP uses freeFlow times or more has none.
	freeFlow = 1.0 / 3
	// tolledShare is the part of the iterations that runs with tolls.
	tolledShare = 0.55
	// keptShare is how much of a route must be left for the rounding to keep it, once other routes
	// have taken their clients.
	keptShare = 0.7
	// The rise of surcharges is drawn up to mostRise. Beyond fewRoutes they disturb more than they help, so it falls off.
	mostRise, fewRoutes = 0.16, 20
)

// The temperatures with and without tolls, as multiples of the mean edge.
var tolledCooling = cooling{hot: 1.2, cold: 0.2}
var untolledCooling = cooling{hot: 0.25, cold: 0.05}

// A Flow is a route, which may repeat clients, with its value in a fractional solution.
type Flow struct {
	Route []int
	X     float64
}

// Guidable reports whether Guided takes an instance. Tolls need a cost matrix, and each run copies it.
func Guidable(in *cvrp.Instance) bool { return in.Clients() >= 2 && in.Clients() <= guidedClients }

// Guided makes one run near a fractional solution, on one thread. It returns the feasible
// routes best, with every part of that run's routes that is no dearer. It also returns the routes that it met.
func Guided(ctx context.Context, in *cvrp.Instance, best cvrp.Solution, flows []Flow, seed uint64, iterations int64) (better cvrp.Solution, met [][]int) {
	p := newProblem(ctx, in, best)
	random := new(generator(seed)).fork()
	b := budget{iterations: iterations}
	edge := meanEdge(in, best)
	toll := edge * (leastToll + (mostToll-leastToll)*random.uniform())
	if in.MaxLength() > 0 {
		toll = 0 // it would count towards the length of a route
	}
	start := roundFlows(ctx, in, flows, &random)
	few := min(1, fewRoutes/float64(len(best)))
	rise := mostRise * few * few * random.uniform()
	archive := newArchive(p)
	anneal := func(costs *problem, from cvrp.Solution, share float64, c cooling) *solution {
		a := newAnnealer(costs, from, random.fork())
		a.surchargeRise, a.archive = rise, archive
		a.anneal(ctx, b.part(share, 1), c.times(edge))
		return &a.best
	}

	tolled := anneal(p.withTolls(flows, toll), start, tolledShare, tolledCooling)
	untolled := anneal(p, tolled.routes(p), 1-tolledShare, untolledCooling)

	elite := newEditor(p, best).current
	partitionCrossover(&elite, untolled, &p.limits)
	return elite.routes(p), archive.routes
}

// withTolls returns a copy of a problem with a matrix, in which each edge costs up to toll more.
func (p *problem) withTolls(flows []Flow, toll float64) *problem {
	uses := map[int32]float64{} // of an edge in either direction, by its places in the matrix
	for _, f := range flows {
		u := int32(0)
		for _, client := range append(slices.Clip(f.Route), 0) {
			v := p.local[client]
			uses[u*p.nodes+v] += f.X
			uses[v*p.nodes+u] += f.X
			u = v
		}
	}
	q, full := *p, p.ticks(toll)
	q.matrix = make([]int32, len(p.matrix))
	for i, cost := range p.matrix {
		q.matrix[i] = min(cost+int32(full), 1<<tickBits)
	}
	for i, x := range uses {
		q.matrix[i] = min(p.matrix[i]+int32(full*max(0, 1-x/freeFlow)), 1<<tickBits)
	}
	q.matrix[0] = 0 // an empty route stays free
	q.depotCost = q.matrix[:p.nodes]
	return &q
}

// roundFlows is a randomised greedy rounding. It takes the flows by falling value, with some noise:
// first those that are still whole, then what is left of the others. The savings method serves the
// remaining clients.
func roundFlows(ctx context.Context, in *cvrp.Instance, flows []Flow, random *generator) cvrp.Solution {
	flows = slices.Clone(flows)
	for i := range flows {
		flows[i].X *= 0.5 + random.uniform()
	}
	slices.SortStableFunc(flows, func(a, b Flow) int { return cmp.Compare(b.X, a.X) })
	var routes cvrp.Solution
	served := make([]bool, in.Nodes())
	for _, share := range []float64{1, keptShare} {
		for _, f := range flows {
			var route []int
			for _, v := range f.Route {
				if !served[v] && !slices.Contains(route, v) {
					route = append(route, v)
				}
			}
			if float64(len(route)) >= share*float64(len(f.Route)) {
				for _, v := range route {
					served[v] = true
				}
				routes = append(routes, in.Oriented(route))
			}
		}
	}
	return append(routes, savings(ctx, in, unserved(in, routes))...)
}
