package certificate

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"deltatank/cvrp"
)

// An Assignment is a proof that shares the cost of each arc between leaving one node, entering
// the next, and climbing from one potential to the other. The slices are by node.
type Assignment struct {
	Leave      []int64 `json:"leave"`
	Enter      []int64 `json:"enter"`
	Potentials []int64 `json:"potentials"`
}

// bound returns what every solution pays to enter and leave nodes, and to climb.
func (a *Assignment) bound(ctx context.Context, in *cvrp.Instance, r roads, o Options) (*big.Int, error) {
	for _, numbers := range [][]int64{a.Leave, a.Enter, a.Potentials} {
		if len(numbers) != in.Nodes() || slices.Min(numbers) < -largest || slices.Max(numbers) > largest {
			return nil, errors.New(`"leave", "enter" and "potentials" need a number within ±2^56 for each node`)
		}
	}
	if a.Potentials[0] != 0 || slices.Min(a.Potentials) < 0 {
		return nil, errors.New("the depot's potential must be 0, and none may be negative")
	}
	if err := a.checkArcs(ctx, r, o.Threads); err != nil {
		return nil, err
	}
	var total sum
	for _, v := range in.AllClients() {
		total.add(in.Demand(v), a.Potentials[v])
	}
	total.Quo(&total.Int, big.NewInt(in.Capacity()))
	for _, v := range in.AllClients() {
		total.add(1, a.Leave[v]+a.Enter[v])
	}
	n := int64(in.Clients())
	fewest, most := in.Fleet().Range()
	if depot := a.Leave[0] + a.Enter[0]; depot < 0 {
		total.add(min(n, int64(most)), depot)
	} else {
		total.add(max(min(n, 1), int64(fewest), ceilDiv(in.TotalDemand(), in.Capacity())), depot)
	}
	return &total.Int, nil
}

// checkArcs makes sure that none is charged more than it costs.
func (a *Assignment) checkArcs(ctx context.Context, r roads, threads int) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	newCrew(threads, fail).each(1, threads, func(thread int) {
		for u := thread - 1; u < len(a.Leave) && ctx.Err() == nil; u += threads {
			for v, enter := range a.Enter {
				climb := max(0, a.Potentials[v]-a.Potentials[u])
				if u != v && a.Leave[u]+enter+climb > r.travel(u, v) {
					fail(fmt.Errorf("the arc from %d to %d is charged more than it costs", u, v))
					break
				}
			}
		}
	})
	return context.Cause(ctx)
}
