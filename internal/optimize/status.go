package optimize

import (
	"context"
	"errors"
	"fmt"

	"deltatank/internal/bcp"
	"deltatank/internal/clp"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/text"
)

// The statuses of a run, besides those of package colgen.
const (
	// GapMet says that the gap asked for is proved, but not the optimum.
	GapMet    colgen.Status = "gap"
	WorkLimit colgen.Status = "work_limit"
	NodeLimit colgen.Status = "node_limit"
)

// The causes with which a run stops itself.
var (
	errWorkLimit = errors.New("the work is spent")
	errFinished  = errors.New("there is nothing more to do")
)

// reasons are why the tree can leave a node open, the gravest first, each with its status and a note for the user.
var reasons = []struct {
	err    error
	status colgen.Status
	note   string
}{
	{clp.ErrNoOptimum, colgen.Failed, "CLP failed on the LP of a node, so that node was left open. The bound holds all the same."},
	{bcp.ErrTreeMemory, colgen.MemoryLimit, "The search tree outgrew its share of --memory."},
	{pricing.ErrMemory, colgen.MemoryLimit, "Pricing did not fit in --memory."},
	{pricing.ErrCycle, colgen.CycleLimit, "Pricing met a cycle of light clients that its largest ng-sets cannot forbid. More memory would not help."},
	{bcp.ErrNodeLimit, NodeLimit, ""},
}

func (r *run) result(ctx context.Context, tree bcp.State, proved outcome, failure error) Result {
	result := Result{Failure: failure, Tree: tree, Stages: proved.stages, Ledger: r.ledger}
	if result.Tree.Nodes == 1 && result.Tree.Columns > 0 { // this run has worked on the root
		result.Tree.RootEnd = proved.treeEnd
	}
	result.Status = r.status(ctx, result.Tree.Unsolved, proved.treeFinished, failure)
	if result.Status == colgen.Optimal {
		result.Tree.Open = 0
	}
	if result.Status == colgen.Failed && failure == nil {
		result.Failure = result.Tree.Unsolved
	}
	for _, reason := range reasons {
		if errors.Is(result.Tree.Unsolved, reason.err) && reason.note != "" && result.Tree.Open > 0 {
			result.Notes = append(result.Notes, reason.note)
		}
	}
	if proved.dropped > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf(
			"Not all certificates come from one search, so %s could not be merged. Their bounds and routes count all the same.",
			text.Plural(proved.dropped, "search tree")))
	}
	if result.Tree.Regridded {
		result.Notes = append(result.Notes, "Far cheaper routes turned up, whose proof needs a finer grid, so the search started anew. "+
			"The certificate keeps the resumed proof until the new one is as strong.")
	}
	return result
}

// status says why the run ended. If the tree ended by itself, that counts, and not the limit that the polish then ran to.
func (r *run) status(ctx context.Context, unsolved error, treeFinished bool, failure error) colgen.Status {
	o, cause := &r.options, context.Cause(ctx)
	switch {
	case o.Gate.Meets(o.Incumbent.Cost()):
		return colgen.Optimal
	case o.withinGap(o.Incumbent.Cost()):
		return GapMet
	case failure != nil:
		return colgen.Failed
	}
	for _, reason := range reasons {
		if treeFinished && errors.Is(unsolved, reason.err) {
			return reason.status
		}
	}
	limited := errors.Is(cause, errWorkLimit) || errors.Is(cause, context.DeadlineExceeded)
	switch {
	case cause != nil && !limited && !errors.Is(cause, errFinished):
		return colgen.Interrupted
	case treeFinished:
		return colgen.Converged
	case errors.Is(cause, errWorkLimit):
		return WorkLimit
	}
	return colgen.TimeLimit
}
