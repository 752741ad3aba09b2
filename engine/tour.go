package engine

import (
	"fmt"
	"math"
	"slices"
	"time"

	"deltatank/config"
	"deltatank/internal/text"
	"deltatank/internal/tsp"
	"deltatank/internal/tsp/radial"
)

const (
	christofidesRatio = 1.5
	doubleTreeRatio   = 2
)

// A tspTour costs at most alpha times the optimum of the CVRP. An unknown alpha is infinite.
type tspTour struct {
	clients []int
	alpha   float64
	// saving is ε*, if the tour is the radial one or cheaper.
	saving float64
}

// ratio bounds (c(A) + weight·D)/OPT. With the radial tour that is the paper's last theorem: c(A) falls
// faster than weight·D rises as D comes within ε* of the optimum, for any weight up to 23.
func (t *tspTour) ratio(weight float64) float64 { return t.alpha + weight*(1-t.saving) }

// tourOf returns the TSP tour A of the clients.
func (r *run) tourOf(clients []int) *tspTour {
	master := r.masterTour()
	all := len(clients) == r.in.Clients()
	start := time.Now()
	if all && r.fullTour != nil {
		if !r.toured {
			r.record("tsp", r.undirected.RouteCost(r.fullTour.clients), start)
		}
		r.toured = true
		return r.fullTour
	}
	var tour *tspTour
	if master != nil {
		wanted := r.members(clients)
		tour = &tspTour{slices.DeleteFunc(slices.Clone(master.clients), func(v int) bool { return !wanted[v] }), master.alpha, master.saving}
	} else {
		tour = r.findTour(clients)
	}
	r.record("tsp", r.undirected.RouteCost(tour.clients), start)
	if all {
		r.fullTour, r.toured = tour, true
	}
	return tour
}

// masterTour returns the tour of all clients that every other is shortcut from, or nil if each is found on its own.
func (r *run) masterTour() *tspTour {
	switch {
	case r.tour != nil:
		r.note("The TSP tour was given, so its ratio α is unknown, and with it the theorem's ratio.")
		return &tspTour{clients: r.tour, alpha: math.Inf(1)}
	case r.settings.TSP != config.Radial:
		return nil
	case r.contest == nil:
		r.contest = r.radialOrChristofides()
	}
	if r.contest.tour == nil {
		r.note(r.contest.excuse + ", so the tour and the ratio are those of Christofides.")
	} else if !slices.Contains(r.result.Stages, r.contest.stages[0]) {
		r.result.Stages = append(r.result.Stages, r.contest.stages...)
	}
	return r.contest.tour
}

// A contest is the cheaper of the radial tour and Christofides', with the stages of both, or else why there is none.
type contest struct {
	tour   *tspTour
	stages []Stage
	excuse string
}

func (r *run) radialOrChristofides() *contest {
	if r.in.Clients() > radial.MaxClients {
		return &contest{excuse: fmt.Sprintf("The radial tour takes up to %s", text.Plural(radial.MaxClients, "client"))}
	}
	ctx, cancel := r.stageContext()
	defer cancel()
	start := time.Now()
	usual, err := tsp.Christofides(ctx, r.undirected, r.in.AllClients())
	middle := time.Now()
	var other []int
	if err == nil {
		other, err = radial.Tour(ctx, r.undirected, r.settings.Workers())
	}
	if err != nil {
		return &contest{excuse: "The radial tour did not finish in time"}
	}
	c := &contest{tour: &tspTour{usual, christofidesRatio, radial.Threshold}, stages: []Stage{
		{string(config.Christofides), r.undirected.RouteCost(usual), middle.Sub(start).Seconds()},
		{string(config.Radial), r.undirected.RouteCost(other), time.Since(middle).Seconds()},
	}}
	if c.stages[1].Cost < c.stages[0].Cost {
		c.tour.clients = other
	}
	return c
}

func (r *run) findTour(clients []int) *tspTour {
	if r.settings.TSP != config.DoubleTree {
		ctx, cancel := graceful(r.ctx)
		defer cancel()
		if tour, err := tsp.Christofides(ctx, r.undirected, clients); err == nil {
			if r.settings.TSP == config.Improved {
				tour = tsp.Improve(r.ctx, r.undirected, tour)
			}
			return &tspTour{clients: tour, alpha: christofidesRatio}
		}
		r.note("The run ended before Christofides' matching, so the tour is the double tree (α = 2).")
	}
	return &tspTour{clients: tsp.DoubleTree(r.undirected, clients), alpha: doubleTreeRatio}
}
