package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/exact"
	"deltatank/internal/heuristic"
	"deltatank/internal/incumbent"
	"deltatank/internal/metric"
	"deltatank/internal/text"
)

// A NoRoutesError says that a run ended before it found routes within the instance's limits. Some may exist.
type NoRoutesError struct {
	Reason string
	// No solution costs less than LowerBound. Certificate proves that, if WithCertificate asked for it.
	LowerBound  float64
	Certificate *certificate.Certificate
}

func (e *NoRoutesError) Error() string { return e.Reason }

// whyInfeasible returns a simple reason why an instance has no solution, or "".
func whyInfeasible(in *cvrp.Instance) string {
	if !in.Limited() {
		return ""
	}
	fleet := in.Fleet()
	fewest, most := fleet.Range()
	byLoad := int((in.TotalDemand() + in.Capacity() - 1) / in.Capacity())
	switch {
	case fewest > in.Clients():
		return fmt.Sprintf("%v need as many clients, and there are %d", fleet, in.Clients())
	case most < byLoad:
		return fmt.Sprintf("the fleet of %d is too small: a demand of %s in all needs at least %s of capacity %s",
			most, in.FormatLoad(in.TotalDemand()), text.Plural(byLoad, "vehicle"), in.FormatLoad(in.Capacity()))
	case most < in.LeastRoutes():
		return fmt.Sprintf("the fleet of %d is too small: the heavy clients cannot share vehicles, so the demands need at least %d", most, in.LeastRoutes())
	}
	service := 0.0
	for v, trip := range metric.RoundTrips(in) {
		service += in.Service(v)
		if length := trip + in.Service(v); math.IsInf(trip, 1) {
			return fmt.Sprintf("forbidden edges leave no way to client %s and back", in.ID(v))
		} else if in.TooLong(length * (1 - costNoise)) {
			return fmt.Sprintf("client %s is out of reach: any route to it has a length of at least %s, and the limit is %s",
				in.ID(v), text.Bound(length), text.Cost(in.MaxLength()))
		}
	}
	if in.TooLong(service / float64(most) * (1 - costNoise)) {
		return fmt.Sprintf("the fleet of %d is too small: the service alone takes %s, and a route at most %s", most, text.Cost(service), text.Cost(in.MaxLength()))
	}
	return ""
}

// ClosedLP is the note of a result that has an LP, on an instance with open routes.
const ClosedLP = "The LP is that of closed routes, so it is no bound on open ones."

// withinLimits turns what an algorithm has made of the plain instance into routes for the one asked.
func (r *run) withinLimits(found outcome) (outcome, error) {
	if !r.asked.Limited() {
		return found, nil
	}
	r.note("The paper's guarantees do not cover instances with " + strings.Join(Summarize(r.asked).Limits(), " and ") + ", so this run claims none.")
	// The LP and the matchings know no direction, so their routes can be worse than none.
	if r.asked.Directed() && found.chosen > 0 {
		plain := r.split(r.tourOf(r.in.AllClients()), r.result.Delta)
		if r.orientedCost(plain) < r.orientedCost(found.routes) {
			r.note("The algorithm's own routes cost more in their true direction than the split of one tour of all clients, so these are that.")
			found.routes = plain
		}
	}
	ctx, cancel := r.stageContext()
	defer cancel()
	routes, err := r.repair(ctx, found.routes)
	return outcome{routes: routes}, err
}

// orientedCost returns what routes cost in the instance asked, each in its cheaper direction.
func (r *run) orientedCost(routes cvrp.Solution) (cost float64) {
	for _, route := range routes {
		cost += r.asked.RouteCost(r.asked.Oriented(route))
	}
	return cost
}

// undirected returns the plain instance on which tours and savings are found. An edge of an asymmetric
// matrix costs the mean of the ways that are allowed: the cheaper one can be free, as where a matrix has open routes.
func undirected(in *cvrp.Instance) *cvrp.Instance {
	if in.Symmetric() {
		return in.Plain()
	}
	spec := in.Plain().Spec()
	for u, k := 1, 0; u < in.Nodes(); u++ {
		for v := 0; v < u; v, k = v+1, k+1 {
			if dearer := max(in.Travel(u, v), in.Travel(v, u)); dearer < cvrp.MaxMagnitude {
				spec.Matrix[k] = (spec.Matrix[k] + dearer) / 2
			}
		}
	}
	mean, _ := cvrp.New(spec) // it is as valid as the instance
	return mean
}

// repair returns routes that meet the limits, from some that meet the capacity.
func (r *run) repair(ctx context.Context, routes cvrp.Solution) (cvrp.Solution, error) {
	start, rounds, small := time.Now(), math.MaxInt, r.in.Clients() <= exact.MaxClients
	if small {
		rounds = 1
	}
	repaired := heuristic.Repair(ctx, r.asked, routes, r.settings.Seed, rounds)
	if repaired == nil && small {
		if optimum, err := r.optimumOfSmall(ctx); ctx.Err() == nil || err == nil {
			return optimum, err
		}
	}
	switch {
	case repaired == nil && r.ctx.Err() != nil:
		return nil, fmt.Errorf("interrupted before any routes met the limits: %w", r.ctx.Err())
	case repaired == nil:
		return nil, r.noRoutes()
	case !slices.EqualFunc(repaired, routes, slices.Equal):
		r.record("repair", r.asked.SolutionCost(repaired), start)
	}
	return repaired, nil
}

// noRoutes gives up on routes, and takes a moment for the bounds that need none.
func (r *run) noRoutes() *NoRoutesError {
	ctx, cancel := context.WithTimeout(r.ctx, grace+time.Duration(r.settings.TimeLimit)/50)
	defer cancel()
	r.simpleBounds(ctx)
	r.heldKarp(ctx, 0, 1)
	advice := "raise --time-limit, or loosen the limits"
	tooFar := func(v int) bool { return r.asked.TooLong(r.asked.RouteLength([]int{v})) }
	if k := slices.IndexFunc(r.asked.AllClients(), tooFar); k >= 0 {
		advice = fmt.Sprintf("client %s may be out of reach, since the trip to it alone is too long", r.asked.ID(k+1))
	}
	err := &NoRoutesError{LowerBound: r.gate.Best()}
	err.Reason = fmt.Sprintf("no solution with %s was found in time, and there may be none: %s", strings.Join(Summarize(r.asked).Limits(), " and "), advice)
	if r.certify {
		err.Certificate = r.gate.Certificate()
	}
	return err
}

// optimumOfSmall runs the subset DP, and refuses an instance that it finds infeasible.
func (r *run) optimumOfSmall(ctx context.Context) (cvrp.Solution, error) {
	routes, err := exact.Solve(ctx, r.asked, r.settings.Workers())
	if errors.Is(err, exact.ErrInfeasible) {
		return nil, &RefusalError{"no solution exists with " + strings.Join(Summarize(r.asked).Limits(), " and ") + ": every division of the clients into routes breaks that"}
	}
	return routes, err
}

// firstIncumbent returns the cheaper of the savings routes and the given ones, if any. Savings need
// no repair if those, or the routes of a certificate, are feasible.
func (r *run) firstIncumbent(ctx context.Context, given cvrp.Solution, stored []*certificate.Certificate) (*incumbent.Incumbent, error) {
	first, savings := given, r.savings(ctx, r.in.AllClients())
	for _, c := range stored {
		if first == nil && c.Routes != nil && len(r.asked.Faults(*c.Routes)) == 0 {
			first = slices.DeleteFunc(c.Routes.Clone(), func(route []int) bool { return len(route) == 0 })
		}
	}
	if !r.asked.Limited() {
		first = savings
	} else if first == nil {
		ctx, cancel := graceful(ctx)
		defer cancel()
		var err error
		if first, err = r.repair(ctx, savings); err != nil {
			return nil, err
		}
	}
	upper := incumbent.New(r.asked, first)
	upper.Offer(savings)
	upper.Offer(given)
	return upper, nil
}

// noteRelaxation says which limits the best bound ignores, unless it has met the cost all the same.
func (r *run) noteRelaxation() {
	if r.asked.Open() && r.result.LP != nil {
		r.note(ClosedLP)
	}
	result := r.result
	attains := func(name BoundName) bool {
		return math.Ceil(result.Bounds[name]) >= result.LowerBound && (r.asked.Integral() || result.Bounds[name] == result.LowerBound)
	}
	if !r.asked.Limited() || result.Optimal || attains(ExactBound) || attains(SearchBound) || attains(CutsBound) && r.limitedCuts {
		return
	}
	var ways []string
	if r.asked.Fleet().Vehicles > 0 && !attains(AssignmentBound) {
		ways = append(ways, "any number of routes")
	}
	if r.asked.MaxLength() > 0 {
		ways = append(ways, "routes of any length")
	}
	if r.asked.Directed() && attains(AssignmentBound) {
		ways = append(ways, "overloaded routes and subtours")
	} else if r.asked.Directed() {
		ways = append(ways, "the cheaper direction of each edge")
	}
	if ways != nil {
		r.note("The lower bound rests on a relaxation, which allows " + strings.Join(ways, " and ") + ". It holds, but may be far from the optimum.")
	}
}
