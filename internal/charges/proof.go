package charges

import (
	"math"
	"slices"

	"deltatank/certificate"
	"deltatank/internal/bounds"
)

const (
	// largest caps each cost and charge of a proof, and the sum of its cuts' duals, as certificates do.
	largest = 1 << 40
	// The graph's unit is about 2^unitBits integers, unless that takes a solution beyond 2^upperBits.
	unitBits, upperBits = 13, 37
)

// A proof is a dual in integers, which count 2^−exponent of the instance's cost. All sums over it
// are exact. It stays valid while the ascent moves on.
type proof struct {
	graph    graph
	levels   levels
	exponent int
	scale    float64 // 2^exponent

	// cuts are those with a positive dual. crossings has their right-hand sides.
	cuts                []*cut
	cutDuals, crossings []int64
	// cutsOf lists the cuts that hold a client, rising, and cutSum adds up their duals.
	cutsOf [][]int32
	cutSum []int64

	// bands are the band cuts with a positive dual, and the terms what those add to edges and take off visits.
	bands                 []certificate.Band
	edgeTerms, visitTerms table[int64]
	// left is what the duals of further cuts may add up to.
	left int64
	// steps are those of the ascent so far.
	steps int

	// costs are the edges', less the duals of the cuts that they cross.
	costs []int64
	// charges are those of each edge to its first end. The second end pays the rest of the cost.
	// defaults are those to each client on all pairs with no edge: a certificate's "others".
	charges, defaults table[int64]
	// cheapest has the least charge of a visit to each client: the value of its subproblem.
	cheapest []int64
}

// newProof rounds a dual. Its defaults are about the least that keep the value of each subproblem.
// They are not yet feasible for all pairs.
func newProof(d *dual, steps, threads int) *proof {
	g, n, width := &d.graph, len(d.clients), len(d.levels.loads)
	_, unitExponent := math.Frexp(g.unit)
	_, upperExponent := math.Frexp(g.unit * g.upper)
	exponent := min(unitBits-unitExponent, upperBits-upperExponent, 1000)
	p := &proof{
		graph: d.graph, levels: d.levels, exponent: exponent, scale: math.Ldexp(1, exponent), left: largest, steps: steps,
		edgeTerms: newTable[int64](len(g.edges), width), visitTerms: newTable[int64](n, width),
		cutsOf: make([][]int32, n), cutSum: make([]int64, n), cheapest: make([]int64, n),
		charges: newTable[int64](len(g.edges), width), defaults: newTable[int64](n, width),
	}
	for e := range int32(len(g.edges)) {
		u, v, charges := g.edges[e].u, g.edges[e].v, p.charges.row(e)
		p.costs = append(p.costs, p.floor(g.tree.Cost(u, v)))
		for k, multiplier := range d.multipliers.row(e)[:width] {
			charges[k] = clamp((d.evenShare(e, k) + float64(multiplier)) * g.unit * p.scale)
		}
	}
	p.addCuts(d.cuts)
	p.addBands(d.bands)
	inBatches(threads, n, func(from, to int32) {
		s := newSubproblem(p)
		for v := from; v < to; v++ {
			s.fitDefaults(p.defaults.row(v), s.solve(v))
			p.cheapest[v] = s.allowDefaults(p.defaults.row(v))
		}
	})
	return p
}

// addCuts rounds their duals, and takes them off the costs.
func (p *proof) addCuts(cuts []*cut) {
	for _, c := range cuts {
		dual := p.takeDual(c.dual)
		if dual == 0 {
			continue
		}
		for _, v := range c.members {
			p.cutsOf[v] = append(p.cutsOf[v], int32(len(p.cuts)))
			p.cutSum[v] += dual
		}
		for _, e := range c.border {
			p.costs[e] -= dual
		}
		for _, e := range c.toothEdges {
			p.costs[e] += dual
		}
		p.cuts = append(p.cuts, c)
		p.cutDuals = append(p.cutDuals, dual)
		p.crossings = append(p.crossings, c.crossings)
	}
}

// addBands rounds their duals, and adds up their terms.
func (p *proof) addBands(bands []*band) {
	for _, b := range bands {
		dual := p.takeDual(b.dual)
		if dual == 0 {
			continue
		}
		for _, e := range b.inner {
			addToEdge(p.edgeTerms.row(e), b, p.levels.top(), dual)
		}
		for _, v := range b.members[1:] {
			addToVisit(p.visitTerms.row(v), b, p.levels.top(), dual)
		}
		p.bands = append(p.bands, certificate.Band{Members: p.clients(b.members), Low: b.low, High: b.high, Penalty: dual})
	}
}

// takeDual rounds that of a cut, within what is left.
func (p *proof) takeDual(dual float64) int64 {
	taken := min(p.left, clamp(dual*p.graph.unit*p.scale))
	p.left -= taken
	return taken
}

// clients returns the instance's numbers.
func (p *proof) clients(members []int32) (clients []int) {
	for _, v := range members {
		clients = append(clients, p.graph.nodes[v])
	}
	return clients
}

// clamp returns an integer near x that a certificate allows.
func clamp(x float64) int64 {
	if math.IsNaN(x) {
		return 0
	}
	return int64(min(max(x, -largest), largest))
}

// floor returns a cost of the instance in the proof's integers, rounded down.
func (p *proof) floor(cost float64) int64 { return int64(min(cost*p.scale, largest)) }

// bound returns what the proof proves, once its defaults are feasible for all pairs.
func (p *proof) bound() bounds.Bound {
	return bounds.Charged(p.exponent, p.cheapest, p.crossings, p.cutDuals, p.export)
}

func (p *proof) export() *certificate.Charges {
	nodes := p.graph.nodes
	c := &certificate.Charges{Levels: slices.Clone(p.levels.loads), Others: make([][]int64, len(nodes))}
	for v, node := range nodes {
		c.Others[node-1] = slices.Clone(p.defaults.row(int32(v)))
	}
	for e, ends := range p.graph.edges {
		charges := slices.Clone(p.charges.row(int32(e)))
		c.Edges = append(c.Edges, certificate.ChargedEdge{From: nodes[ends.u], To: nodes[ends.v], Charges: charges})
	}
	for i, cut := range p.cuts {
		var teeth []certificate.Tooth
		for _, t := range cut.teeth {
			teeth = append(teeth, certificate.Tooth{Inner: nodes[t.inner], Outer: nodes[t.outer]})
		}
		if teeth == nil {
			c.Sets = append(c.Sets, certificate.Set{Members: p.clients(cut.members), Reward: p.cutDuals[i]})
		} else {
			c.Blossoms = append(c.Blossoms, certificate.Blossom{Members: p.clients(cut.members), Teeth: teeth, Reward: p.cutDuals[i]})
		}
	}
	c.Bands = slices.Clone(p.bands)
	if len(c.Blossoms)+len(c.Bands) > 0 { // the steps alone are not worth a newer version
		c.Steps = p.steps
	}
	return c
}

// defaultsFit reports whether the defaults of an edge's ends are feasible for it, so that it needs
// no charges of its own. They must be so by a margin: defaults move from one proof to the next, and
// an edge that has just been dropped would often be the one that they violate.
func (p *proof) defaultsFit(e int32) bool {
	const marginShare = 0.5 // of the spacing
	g, u, v := &p.graph, p.graph.edges[e].u, p.graph.edges[e].v
	margin := clamp(marginShare * (g.spacing[u] + g.spacing[v]) / 2 * g.unit * p.scale)
	first, second := p.defaults.row(u), p.defaults.row(v)
	for k, charge := range first {
		if charge+second[len(second)-1-k] > p.costs[e]-margin {
			return false
		}
	}
	return true
}

// warmStart returns a new edge whose ends share its cost as their defaults do. Where a load leaves
// no room for one end, the other is charged a margin more than its default.
func (p *proof) warmStart(u, v int32) edgeState {
	g := &p.graph
	e := g.newEdge(u, v)
	radius, margin := g.middleRadius(e), 4*(g.spacing[u]+g.spacing[v])
	toUnit := 1 / (g.unit * p.scale)
	multipliers := make([]cfloat, len(p.levels.loads))
	for k, ramp := range p.levels.ramp {
		a, b := p.defaults.row(e.u)[k], p.defaults.row(e.v)[len(multipliers)-1-k]
		switch {
		case a == -largest && b == -largest:
		case a == -largest:
			multipliers[k] = cfloat(e.cost/2 - float64(b+p.cutSum[e.v])*toUnit - radius*ramp - margin)
		case b == -largest:
			multipliers[k] = cfloat(float64(a+p.cutSum[e.u])*toUnit - e.cost/2 - radius*ramp + margin)
		default:
			multipliers[k] = cfloat(float64(a-b)/2*toUnit - radius*ramp)
		}
	}
	return edgeState{edge: e, multipliers: multipliers}
}
