package secondverifier

import (
	"math"
	"math/rand/v2"
	"slices"

	"deltatank/cvrp"
)

// A forgery is a copy of an instance and its certificate, to be changed. The result may be
// valid: the verifiers decide.
type forgery struct {
	*file
	rng  *rand.Rand
	spec cvrp.Spec
	// node is the search node to change, or nil in another proof.
	node *node
}

// A change does nothing to a forgery that lacks what it changes.
type change struct {
	name  string
	apply func(*forgery)
}

var fileChanges = []change{
	{"raise the claim", func(f *forgery) { f.Bound = math.Nextafter(f.Bound, math.Inf(1)) }},
	{"set the version", func(f *forgery) { f.Version = f.rng.IntN(5) }},
	{"shift the exponent", func(f *forgery) { f.Exponent += pick(f.rng, []int{-1, 1, 30, 990}) }},
	{"coarsen the grid", (*forgery).coarsen},
	{"drop a route", func(f *forgery) { f.Routes = dropOne(f.rng, f.Routes) }},
	{"reverse the routes", (*forgery).reverseRoutes},
	{"change the fleet", (*forgery).changeFleet},
	{"change the length", (*forgery).changeLength},
	{"change the capacity", func(f *forgery) { f.spec.Capacity += f.rng.Int64N(5) - 1 }},
	{"open or close the routes", func(f *forgery) { f.spec.Open = !f.spec.Open }},
	{"transpose the costs", (*forgery).transpose},
	{"make an arc free", (*forgery).freeArc},
}

var assignmentChanges = []change{
	{"nudge leave", func(f *forgery) { f.nudgeOne(f.Assignment.Leave) }},
	{"nudge enter", func(f *forgery) { f.nudgeOne(f.Assignment.Enter) }},
	{"nudge a potential", func(f *forgery) { f.nudgeOne(f.Assignment.Potentials) }},
	{"lower the depot", func(f *forgery) { f.Assignment.Enter[0] -= f.amount() }},
	{"drop a potential", func(f *forgery) {
		f.Assignment.Potentials = dropOne(f.rng, f.Assignment.Potentials)
	}},
}

var searchChanges = []change{
	{"nudge a price", func(f *forgery) { f.nudgeOne(f.node.Prices) }},
	{"nudge a split's dual", func(f *forgery) { f.nudgeOne(f.node.Splits) }},
	{"drop a split's dual", func(f *forgery) { f.node.Splits = dropOne(f.rng, f.node.Splits) }},
	{"drop the duals", func(f *forgery) { f.node.Prices = nil }},
	{"flip directed", func(f *forgery) { f.node.Directed = !f.node.Directed }},
	{"flip lengths", func(f *forgery) { f.node.Lengths = !f.node.Lengths }},
	{"flag only one node in version 2", (*forgery).flagOneNode},
	{"drop a child", func(f *forgery) { f.node.Children = dropOne(f.rng, f.node.Children) }},
	{"swap the children", func(f *forgery) { slices.Reverse(f.node.Children) }},
	{"drop a split", func(f *forgery) { f.node.Split = nil }},
	{"replace a split", (*forgery).replaceSplit},
	{"add a split", (*forgery).addSplit},
	{"nudge below", func(f *forgery) { f.node.Below += f.nudge() }},
	{"keep fewer routes", func(f *forgery) { f.node.Below /= 2 }},
	{"set keep", func(f *forgery) { f.node.Keep = pick(f.rng, []string{"", keepRoutes, "all"}) }},
	{"drop a kept edge", (*forgery).dropEdge},
	{"keep routes above the root", func(f *forgery) { f.addRoot(keepRoutes) }},
	{"keep edges above the root", func(f *forgery) { f.addRoot(keepEdges) }},
	{"shrink the ng-sets", (*forgery).shrinkMemories},
	{"add a capacity cut", (*forgery).addCapacityCut},
	{"add a rank-1 cut", (*forgery).addRankCut},
}

func (f *forgery) changes() []change {
	if f.Search != nil {
		return slices.Concat(fileChanges, searchChanges)
	}
	if f.Charges != nil {
		return slices.Concat(fileChanges, chargesChanges)
	}
	return slices.Concat(fileChanges, assignmentChanges)
}

func dropOne[T any](rng *rand.Rand, list []T) []T {
	if len(list) == 0 {
		return list
	}
	i := rng.IntN(len(list))
	return slices.Delete(list, i, i+1)
}

// amount returns, on the grid, a cost of up to a tenth of the claim.
func (f *forgery) amount() int64 {
	most := min(math.Ldexp(f.Bound/10, f.Exponent), ceiling)
	return 1 + f.rng.Int64N(1+int64(most))
}

func (f *forgery) nudge() int64 {
	return pick(f.rng, []int64{1, -1, f.amount(), -f.amount()})
}

func (f *forgery) nudgeOne(list []int64) {
	if len(list) > 0 {
		list[f.rng.IntN(len(list))] += f.nudge()
	}
}

// coarsen makes the unit so large that ties and rounding margins matter.
func (f *forgery) coarsen() {
	bits := max(0, f.Exponent+2-f.rng.IntN(6))
	f.Exponent -= bits
	var lists [][]int64
	if a := f.Assignment; a != nil {
		lists = append(lists, a.Leave, a.Enter, a.Potentials)
	}
	if c := f.Charges; c != nil {
		lists = append(lists, c.lists()...)
		for _, dual := range c.cutDuals() {
			*dual >>= bits
		}
	}
	for _, n := range f.Search.subtree() {
		lists = append(lists, n.Prices, n.Splits)
		n.Below = n.Below>>bits + 1
		for i := range n.Sets {
			n.Sets[i].Reward >>= bits
		}
		for i := range n.Ranks {
			n.Ranks[i].Penalty >>= bits
		}
	}
	for _, list := range lists {
		for i := range list {
			list[i] >>= bits
		}
	}
}

func (f *forgery) reverseRoutes() {
	for _, route := range f.Routes {
		slices.Reverse(route)
	}
}

func (f *forgery) changeFleet() {
	fleet := &f.spec.Fleet
	switch f.rng.IntN(3) {
	case 0:
		*fleet = cvrp.Fleet{}
	case 1:
		fleet.Vehicles++
	case 2:
		fleet.Exact = fleet.Vehicles > 0 && !fleet.Exact
	}
}

func (f *forgery) changeLength() {
	f.spec.MaxLength *= pick(f.rng, []float64{0, 1 - 0x1p-36, 1 - 0x1p-30, 1.1, 1.5})
}

func (f *forgery) transpose() {
	if f.spec.Reverse != nil {
		f.spec.Matrix, f.spec.Reverse = f.spec.Reverse, f.spec.Matrix
	}
}

func (f *forgery) freeArc() {
	if len(f.spec.Matrix) > 0 {
		f.spec.Matrix[f.rng.IntN(len(f.spec.Matrix))] = 0
	}
}
