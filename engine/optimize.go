package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bcp"
	"deltatank/internal/colgen"
	"deltatank/internal/incumbent"
	"deltatank/internal/optimize"
	"deltatank/internal/stats"
)

// optimizing stands for the algorithm in a result of Optimize.
const optimizing config.Algorithm = "optimize"

// Optimize returns the best routes and the best lower bound that it finds within
// settings.TimeLimit, by branch-cut-and-price. It ends as soon as the cost is within settings.Gap
// of the bound. It also uses the settings Cuts, NodeLimit, WorkLimit, Memory, Seed and Threads.
//
// Two runs can differ in their routes and their proof, unless they have one thread and a WorkLimit,
// and the clock ends neither. With a *FailureError it still returns the best result so far.
func Optimize(ctx context.Context, in *cvrp.Instance, settings config.Settings, opts ...Option) (*Result, error) {
	r, err := newRun(ctx, in, settings, opts)
	if err != nil {
		return nil, err
	}
	r.result.Algorithm, r.result.Delta = optimizing, cvrp.Delta{}
	routes, err := r.search(r.given, settings)
	if err != nil {
		return nil, err
	}
	r.result.Routes, r.result.Cost = append(cvrp.Solution{}, routes.Clone()...), in.SolutionCost(routes)
	result, err := r.finish()
	if result != nil && r.certify {
		c := result.Certificate
		addRoutes(c, routes)
		if c.Search == nil && result.Search.OpenNodes > 0 {
			r.note("The search has not yet passed a simpler bound, so the certificate holds that one, and a resumed run starts its search anew.")
		}
	}
	return result, err
}

// addRoutes makes a certificate a checkpoint.
func addRoutes(c *certificate.Certificate, routes cvrp.Solution) {
	c.Routes = new(routes.Clone())
	c.Version = c.LeastVersion()
}

// search runs package optimize, and returns routes no dearer than the given ones, if any.
func (r *run) search(given cvrp.Solution, s config.Settings) (cvrp.Solution, error) {
	if r.shards > 0 && (len(r.resumed) == 0 || r.shard < 1 || r.shard > r.shards) {
		return nil, &RefusalError{fmt.Sprintf("shard %d/%d needs a certificate to resume, and a number from 1 to %d", r.shard, r.shards, r.shards)}
	}
	ctx, cancel := r.withinLimit()
	defer cancel()
	best, err := r.firstIncumbent(ctx, given, r.resumed)
	if err != nil {
		return nil, err
	}
	r.simpleBounds(ctx)
	start, policy, progress := time.Now(), optimize.DefaultPolicy(), r.searchProgress(best)
	policy.Tree = policy.Tree.WithCuts(s.Cuts)
	found, err := optimize.Run(ctx, r.asked, optimize.Options{
		Policy: policy, Gate: r.gate, Incumbent: best, Starts: r.starts, Reach: r.reach,
		Threads: s.Workers(), Memory: s.Memory, Seed: s.Seed,
		Gap: s.Gap, NodeLimit: s.NodeLimit, WorkLimit: int64(math.Ceil(s.WorkLimit * stats.Unit)), Began: r.start,
		Resume:   optimize.Resume{Certificates: r.resumed, Shard: r.shard - 1, Shards: r.shards, Earlier: r.shardProgress},
		Progress: progress,
	})
	if err != nil {
		return nil, r.cannotResume(ctx, err)
	}
	routes, cost := best.Best()
	r.reportSearch(optimize.Search, found.Tree, cost)
	r.describe(found, s)
	r.record("search", cost, start)
	return routes, nil
}

// searchProgress returns the function that passes on a search's progress, and saves its checkpoints.
func (r *run) searchProgress(best *incumbent.Incumbent) func(optimize.Method, bcp.State) {
	saved := time.Now()
	return func(stage optimize.Method, tree bcp.State) {
		r.reportSearch(stage, tree, best.Cost())
		// Until all that is resumed has been verified, the file may be the only copy of some of it.
		if r.save == nil || stage == optimize.Resuming || time.Since(saved) < r.saveEvery {
			return
		}
		c := r.gate.Certificate()
		routes, _ := best.Best() // only now, since the tree may have left out all that cannot beat them
		addRoutes(c, routes)
		r.save(c)
		saved = time.Now()
	}
}

func (r *run) reportSearch(stage optimize.Method, tree bcp.State, cost float64) {
	r.report(Progress{Stage: string(stage), Value: cost, Columns: tree.Columns, Cuts: tree.Cuts, Nodes: tree.Nodes, OpenNodes: tree.Open})
}

func (r *run) cannotResume(ctx context.Context, err error) error {
	failed, _ := errors.AsType[*optimize.ResumeError](err)
	switch {
	case r.ctx.Err() != nil:
		return r.ctx.Err()
	case ctx.Err() != nil:
		return &RefusalError{"the time limit ended before the certificates to resume were verified: give more time"}
	case failed.Certificate == 0:
		return &RefusalError{fmt.Sprintf("cannot go on from the shard's own certificate: %v", err)}
	}
	return &RefusalError{fmt.Sprintf("cannot resume certificate %d of %d: %v", failed.Certificate, len(r.resumed), err)}
}

// describe puts how a search went into the result.
func (r *run) describe(found optimize.Result, s config.Settings) {
	tree, phases := found.Tree, Phases{}
	for _, total := range found.Ledger.Totals() {
		phases = append(phases, Phase{string(total.Phase), total.Time.Seconds(), total.Calls, float64(total.Work) / stats.Unit, total.Found})
	}
	search := &Search{
		Status: string(found.Status), Nodes: tree.Nodes, OpenNodes: tree.Open,
		RootBound: r.gate.Round(r.gate.Pass(tree.RootBound)), Work: float64(found.Ledger.Work()) / stats.Unit, Phases: &phases,
	}
	if search.RootBound > 0 && !tree.RootEnd.IsZero() {
		search.RootSeconds = tree.RootEnd.Sub(r.start).Seconds()
	}
	r.result.Search = search
	for _, stage := range found.Stages {
		r.result.Stages = append(r.result.Stages, Stage{string(stage.Method), stage.Bound, stage.Time.Seconds()})
	}
	for _, note := range found.Notes {
		r.note(note)
	}
	if s.WorkLimit > 0 && found.Status == colgen.TimeLimit {
		r.note("The clock ended this run before its work limit, so another can differ. Raise --time-limit.")
	}
	if found.Failure != nil {
		r.failure = &FailureError{"the search failed, and its best result so far stands: " + found.Failure.Error()}
	}
}

// exactBySearch is the algorithm exact beyond the subset DP. Only time and memory limit it.
func (r *run) exactBySearch() (outcome, error) {
	s := r.settings
	s.Gap, s.Cuts, s.NodeLimit, s.WorkLimit = 0, config.AllCuts, 0, 0
	routes, err := r.search(nil, s)
	if err != nil {
		return outcome{}, err
	}
	cost := r.asked.SolutionCost(routes)
	if !r.gate.Meets(cost) {
		r.note("The run ended before the optimum was proved, so these are the best routes found, with no guarantee.")
		return outcome{routes: routes.Clone()}, nil
	}
	return outcome{routes.Clone(), 0, &promise{ratio: 1, costBound: cost}}, nil
}
