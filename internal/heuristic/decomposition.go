package heuristic

// Route-based decomposition, for large instances. The annealing runs in rounds, and each round
// divides the routes afresh into subproblems, which share no client and no vehicle. Any thread can take
// a subproblem, and most are small enough for a cost matrix of their own.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/parallel"
)

const (
	// subproblemClients is the most clients that stay in one subproblem.
	subproblemClients = 1200
	// subproblemRoutes is the most routes that stay in one subproblem however long they are.
	// Twice as many do up to matrixLimit clients, since long routes run side by side with many others.
	subproblemRoutes = 12
	// Load crosses the borders of subproblems only between rounds, so there should be ampleRounds.
	// But a round needs shortestRound iterations per client to repay their set-up.
	ampleRounds, maxRounds, shortestRound = 20, 1000, 45
	// burnIn is the first part of a round, whose solutions are not handed on: otherwise a start
	// that is colder than the round would never be left.
	burnIn = 0.7
	// quenched is the temperature at which the last round ends.
	quenched = 0.04
)

// A regime is how subproblems are annealed.
type regime struct {
	// cooling is in mean edges of each subproblem. The shape of long routes changes only in much heat.
	cooling cooling
	// coolingIterations is what the whole of it needs, per client.
	coolingIterations float64
	// A round has up to longestRound iterations per client.
	longestRound float64
	// surchargeRise lets overload be cheap on most vehicles, so that long routes can trade clients
	// at places far apart. Many short routes would not all fit again within a round.
	surchargeRise float64
	// localHeat says that the temperature follows the spacing of the clients. On short routes that gains nothing.
	localHeat bool
}

var (
	shortRoutes = regime{cooling: cooling{hot: 1.5, cold: 0.17}, coolingIterations: 288, longestRound: shortestRound}
	longRoutes  = regime{cooling: cooling{hot: 4.5, cold: 0.12}, coolingIterations: 1600, longestRound: 120, surchargeRise: 0.05, localHeat: true}
)

// A subproblem is some of the routes, with what a round gives them.
type subproblem struct {
	routes           cvrp.Solution
	spareVehicles    int     // of a fleet
	share, timeShare float64 // of the round's iterations, and of the time left when its turn comes
	random           generator
}

// annealSubproblems spends the budget on routes, and offers the result of each round.
func (s *search) annealSubproblems(ctx context.Context, routes cvrp.Solution, b budget) {
	perClient := b.expected(s.threads) / float64(s.in.Clients())
	r := shortRoutes
	if s.in.Clients() >= longRoute*len(routes) {
		r = longRoutes
	}
	temperatures := r.cooling.shortened(perClient / r.coolingIterations)
	perRound := min(max(perClient/ampleRounds, shortestRound), r.longestRound)
	rounds := int(min(1+perClient/perRound, maxRounds))
	logPenalty := make([]float64, s.in.Nodes())
	for i := 0; i < rounds && ctx.Err() == nil; i++ {
		threads := s.threads
		if s.idle != nil && b.timed() {
			threads += s.idle()
		}
		parts := decompose(s.in, routes, threads, &s.random)
		round, current := b.round(i, rounds), r
		current.cooling = temperatures.round(i, rounds)
		if i == rounds-1 {
			current.cooling.cold = quenched
		}
		annealed := make([]cvrp.Solution, len(parts))
		parallel.For(threads, len(parts), func(_, j int) {
			annealed[j] = parts[j].anneal(ctx, s.in, round, current, logPenalty)
		})
		routes = slices.Concat(annealed...)
		s.offer(routes)
	}
}

// anneal returns the routes of the subproblem after its part of a round, whose cooling is that of r.
//
// A round is too short to find the penalty for overload, so each client carries it over from the
// last: logPenalty[v] is the logarithm of weight/base. Only the subproblem's own entries change.
func (sub subproblem) anneal(ctx context.Context, in *cvrp.Instance, round budget, r regime, logPenalty []float64) cvrp.Solution {
	b := round.part(sub.share, sub.timeShare)
	if ctx.Err() != nil || b.spent(0) >= 1 {
		return sub.routes
	}
	p := newProblem(ctx, in, sub.routes)
	if p.limits.fleet.Vehicles > 0 {
		p.limits.fleet.Vehicles = len(sub.routes) + sub.spareVehicles
	}
	a := newAnnealer(p, sub.routes, sub.random)
	a.surchargeRise = r.surchargeRise
	if r.surchargeRise == 0 {
		a.floorOverload()
	}
	if r.localHeat {
		a.heat = p.localHeat()
	}
	overload := &a.editor.penalties.overload
	mean := 0.0
	for _, v := range p.original[1:] {
		mean += logPenalty[v] / float64(p.clients)
	}
	overload.weight *= math.Exp(mean)
	c := r.cooling.times(meanEdge(in, sub.routes))
	a.anneal(ctx, b.part(burnIn, burnIn), cooling{c.hot, c.at(burnIn)})
	a.provisional = true
	a.anneal(ctx, b.part(1-burnIn, 1), cooling{c.at(burnIn), c.cold})
	for _, v := range p.original[1:] {
		logPenalty[v] = math.Log(overload.weight / overload.base)
	}
	return a.best.routes(p)
}

// decompose divides routes into subproblems, which the threads are to take in order. It shares the
// round among them by size, and the unused vehicles evenly.
func decompose(in *cvrp.Instance, routes cvrp.Solution, threads int, random *generator) []subproblem {
	groups := bisect(in, routes, random)
	_, most := in.Fleet().Range()
	spare := min(most-len(routes), in.Clients())
	waiting := in.Clients()
	parts := make([]subproblem, len(groups))
	for j, group := range groups {
		size := countClients(group)
		parts[j] = subproblem{
			routes:        group,
			spareVehicles: (spare + j) / len(groups),
			share:         float64(size) / float64(in.Clients()),
			timeShare:     float64(threads*size) / float64(waiting),
			random:        random.fork(),
		}
		waiting -= size
	}
	return parts
}

// bisect halves routes until each group is small enough. It goes by which of two random clients a
// route is nearer to, so it needs no coordinates.
func bisect(in *cvrp.Instance, routes cvrp.Solution, random *generator) []cvrp.Solution {
	clients := countClients(routes)
	few := len(routes) <= subproblemRoutes || len(routes) <= 2*subproblemRoutes && clients <= matrixLimit
	if few || clients <= subproblemClients {
		return []cvrp.Solution{routes}
	}
	randomClient := func() int {
		route := routes[random.below(len(routes))]
		return route[random.below(len(route))]
	}
	u, v := randomClient(), randomClient()
	// A route's side is negative near u and positive near v. Its first client is its key.
	side := make(map[int]float64, len(routes))
	for _, route := range routes {
		for quarter := 1; quarter <= 3; quarter++ {
			w := route[quarter*len(route)/4]
			side[route[0]] += in.Cost(w, u) - in.Cost(w, v)
		}
	}
	sorted := slices.Clone(routes)
	slices.SortFunc(sorted, func(a, b []int) int { return cmp.Compare(side[a[0]], side[b[0]]) })
	// A cut anywhere in the middle fifth keeps borders from recurring.
	cut := (2*len(sorted) + random.below(len(sorted)+1)) / 5
	return append(bisect(in, sorted[:cut], random), bisect(in, sorted[cut:], random)...)
}

func countClients(routes cvrp.Solution) int { return len(slices.Concat(routes...)) }
