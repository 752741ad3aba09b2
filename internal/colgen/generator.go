// Package colgen is column generation for the route LP: a proximal master, the
// searches that price it, and the cuts that it can hold. It has the steps and no
// schedule. Packages lp and search put them in order.
package colgen

import (
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

const (
	// MovesPerRound is how often the master's centre moves between two pricings, with sweepsPerMove each.
	MovesPerRound = 2
	sweepsPerMove = 60
	// Beyond tabledClients, a lean network is as fast as one with tables.
	tabledClients = 3000
	// columnsPerClient is what a purge leaves.
	columnsPerClient = 20
	// Below learningShortfall of the LP's value, the routes found are good enough to teach the sparse search its edges.
	learningShortfall = 0.01
)

// Options are the means of a Generator.
type Options struct {
	Threads int
	// Memory is the budget in bytes for tables and labels.
	Memory int64
	// Lean does without n×n tables however few the clients are. Only the paper's LP can.
	Lean bool
	// Start is a feasible solution for the clients.
	Start cvrp.Solution
	// Columns are tours that are likely to be useful, such as those of another δ. They may hold other clients too.
	Columns [][]int
	// MaxWork, unless 0, ends column generation after about as many nanoseconds, at the same point on every machine.
	MaxWork int64
	// Progress, if set, hears of each round.
	Progress func(Progress)
}

// Progress is the state after a round.
type Progress struct {
	// Value estimates the optimum from above.
	Value         float64
	Bound         bounds.Bound
	Columns, Cuts int
}

// Visits is how often the rows ask for each client to be served.
type Visits sense

// The paper's LP covers the clients. Cuts need a partition.
const (
	AtLeastOnce = Visits(atLeast)
	ExactlyOnce = Visits(equal)
)

// A Generator is column generation on the proximal master. Its costs are the instance's over unit.
type Generator struct {
	in      *cvrp.Instance
	clients []int
	vertex  []int32 // by node
	unit    float64
	// scale is about the value of the LP.
	scale   float64
	options Options

	net    *pricing.Network
	master *proximal
	cuts   []activeCut // cut k is row net.Size+k
	table  *cuts.Table

	proof Proof
	// grid is set while the generator works on the nodes of a search tree.
	grid *bounds.Grid
	best *cuts.Duals
	// work measures the time spent outside the master. The last exact pricing took exactWork, and ended at exactEnd.
	work, exactWork, exactEnd int64
	// slow says that exact pricing takes several times as long as its relaxations.
	slow bool
}

// New returns the generator of an LP that costs up to about cost.
func New(in *cvrp.Instance, clients []int, o Options, cost float64, visits Visits) (*Generator, error) {
	o.Lean = visits == AtLeastOnce && (o.Lean || len(clients) > tabledClients || !pricing.Tabled(len(clients), o.Memory))
	if pricing.Footprint(len(clients), o.Lean) > o.Memory/2 {
		return nil, pricing.ErrMemory
	}
	g := &Generator{
		in: in, clients: clients, vertex: make([]int32, in.Nodes()), unit: unitOf(cost, len(clients)),
		options: o, table: cuts.NewTable(len(clients)+1, nil, false),
	}
	for i, v := range clients {
		g.vertex[v] = int32(i + 1)
	}
	g.net = pricing.New(in, clients, g.unit, o.Threads, o.Lean)
	g.scale = max(cost/g.unit, 1)
	prices, weights := g.guess()
	g.master = newProximal(prices, weights, sense(visits))
	for _, route := range o.Start {
		if c := g.add(g.route(route)); c != nil {
			c.x, c.fixed = 1, true
			g.net.Learn(c.route)
		}
	}
	for v := range clients {
		if c := g.add(pricing.Route{int32(v + 1)}); c != nil {
			c.fixed = true
		}
	}
	for _, tour := range o.Columns {
		g.add(g.route(tour))
	}
	return g, nil
}

// guess returns first prices: each client's radial term, and a share of the
// rest of a good solution's cost by how remote the client is. The weights say
// how fast each price may move.
func (g *Generator) guess() (prices, weights []float64) {
	const goodShare, neighbours = 0.92, 3 // a start is typically 8% above the LP
	net := g.net
	prices, weights = make([]float64, net.Size), make([]float64, net.Size)
	remote := make([]float64, net.Size)
	edge := func(u, v int32) float64 { return min(net.Edge(u, v), g.scale) } // a dearer one is as good as forbidden
	rest, total := goodShare*g.scale, 0.0
	for v := int32(1); int(v) < net.Size; v++ {
		prices[v] = 2 * edge(0, v) * float64(net.Loads[v]) / float64(net.Capacity)
		for _, u := range net.NgSets[v][:min(neighbours, len(net.NgSets[v]))] {
			remote[v] += edge(u, v)
		}
		rest, total = rest-prices[v], total+remote[v]
	}
	for v := 1; v < net.Size; v++ {
		if rest > 0 && total > 0 {
			prices[v] += rest * remote[v] / total
		}
		weights[v] = (prices[v] + clientCost) / 2
	}
	return prices, weights
}

// route returns the vertices of a tour, without the clients that are not in this LP.
func (g *Generator) route(tour []int) (route pricing.Route) {
	for _, v := range tour {
		if g.vertex[v] != 0 {
			route = append(route, g.vertex[v])
		}
	}
	return route
}

// add returns the new column of a route, or nil if there is nothing to add.
func (g *Generator) add(route pricing.Route) *column {
	if len(route) == 0 || !g.net.Open(route) || !g.master.admit(route) {
		return nil
	}
	c := &column{route: route, rows: g.table.Append(slices.Clip(route), g.net.Size, route), cost: g.net.Cost(route)}
	g.master.add(c)
	return c
}

// Spent measures the time so far, the same on every machine.
func (g *Generator) Spent() int64 { return g.work + g.master.work }

// Exhausted reports whether Options.MaxWork is spent.
func (g *Generator) Exhausted() bool { return g.options.MaxWork > 0 && g.Spent() >= g.options.MaxWork }

// Advance moves the master's centre a few times.
func (g *Generator) Advance(ctx context.Context, moves int) {
	m := g.master
	for range moves {
		m.recentre()
		m.solve(ctx, sweepsPerMove)
	}
	if n := g.net.Size; len(m.columns) > columnsPerClient*n*3/2 {
		m.purge(columnsPerClient * n)
	}
}

// FeasibleDuals returns the master's duals, repaired.
func (g *Generator) FeasibleDuals() []float64 {
	y := make([]float64, len(g.master.duals))
	for i := range y {
		y[i] = g.master.duals[i].y
	}
	return g.repaired(y)
}

// repaired returns the duals y with prices lowered until no known column is
// negative. Pricing then finds only new routes.
func (g *Generator) repaired(y []float64) []float64 {
	y = slices.Clone(y)
	var negative []*column
	for _, c := range g.master.columns {
		g.work += int64(10 + len(c.rows))
		if c.reduced = c.reducedAt(y); c.reduced < 0 {
			negative = append(negative, c)
		}
	}
	slices.SortStableFunc(negative, byReducedCost)
	for _, c := range negative {
		reduced, movable := c.reducedAt(y), 0.0
		for _, v := range c.route {
			movable += math.Abs(y[v])
		}
		if reduced < 0 && movable > 0 {
			for _, v := range c.route {
				y[v] += reduced / movable * math.Abs(y[v])
			}
		}
	}
	return y
}

func (g *Generator) maxLabels() int64 {
	return (g.options.Memory - pricing.Footprint(g.net.Size, g.options.Lean)) / pricing.LabelBytes
}

// price searches at the duals y, by row. It adds what it finds to the master,
// and raises the bound if the search was exact.
func (g *Generator) price(ctx context.Context, y []float64, effort pricing.Effort) (pricing.Result, error) {
	effort.Tolerance = dualTolerance
	effort.MaxLabels = g.maxLabels()
	duals := pricingDuals(y, g.Cuts())
	if left := max(1, g.options.MaxWork-g.Spent()); g.options.MaxWork > 0 && (effort.MaxWork == 0 || left < effort.MaxWork) {
		effort.MaxWork = left
	}
	result, err := g.net.Price(ctx, duals, effort)
	g.work += result.Work
	if err != nil {
		return result, err
	}
	if result.Exact {
		g.certify(y, result)
	}
	for _, route := range result.Routes {
		if g.add(route) != nil && !effort.Sparse && result.Shortfall < learningShortfall*g.scale {
			g.net.Learn(route)
		}
	}
	if len(result.LongCycles) > 0 && !g.Forbid(result.LongCycles, pricing.MaxNgSet) {
		return result, pricing.ErrMemory
	}
	return result, nil
}

// Support returns the routes with a value above least, the largest first.
func (g *Generator) Support(least float64) (flows []cuts.Flow) {
	for _, c := range g.master.columns {
		if c.x > least {
			flows = append(flows, cuts.Flow{Route: c.route, X: c.x})
		}
	}
	cuts.SortFlows(flows)
	return flows
}

// Scale returns about the value of the LP, in the generator's units.
func (g *Generator) Scale() float64 { return g.scale }

// Value returns the master's estimate of the optimum, in the generator's units.
func (g *Generator) Value() float64 { return g.master.value() }

// Size returns the number of vertices.
func (g *Generator) Size() int { return g.net.Size }

// Nodes returns a route by the instance's numbers.
func (g *Generator) Nodes(route pricing.Route) []int { return nodes(g.clients, route) }

// SetMomentum has the master's centre go beyond each move, by a share of it.
func (g *Generator) SetMomentum(share float64) { g.master.momentum = share }

// Settle brings the duals nearer to their optimum around a fixed centre.
func (g *Generator) Settle(ctx context.Context) { g.master.solve(ctx, 2*sweepsPerMove) }

// Report tells Options.Progress of the master's state.
func (g *Generator) Report() { g.report(g.master.value()) }

func (g *Generator) report(value float64) {
	if g.options.Progress != nil {
		g.options.Progress(Progress{Value: value * g.unit, Bound: g.proof.Bound, Columns: len(g.master.columns), Cuts: len(g.cuts)})
	}
}

// nodes returns the instance's numbers of some vertices of the network of the clients.
func nodes(clients []int, vertices []int32) []int {
	found := make([]int, len(vertices))
	for k, v := range vertices {
		found[k] = clients[v-1]
	}
	return found
}
