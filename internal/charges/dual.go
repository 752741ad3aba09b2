package charges

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A dual is a point of the Lagrangian dual, in floating point: the multipliers of the edges and
// the duals of the cuts. kernel.h says how they make the charges.
//
// A route's load pays for the way from the depot, so a good charge to v is about radius[v]·ramp[k].
// The kernel's charges leave that term out, since it adds the same to every visit to v. What is left
// is as small as an edge, unless packing is tight (start.go).
type dual struct {
	graph  graph
	levels levels
	cuts   []*cut
	bands  []*band

	// The kernel's arrays.
	clients                            []kernelClient
	edges                              []kernelEdge
	multipliers, velocities, marginals table[cfloat]
	usage, edgeTerms, visitTerms       table[cfloat]
	kernelBands                        []kernelBand
	bandRows                           []int32
	ramp, diagonals                    []cfloat
}

// setLevels divides a vehicle into so many intervals.
func (d *dual) setLevels(intervals int64) {
	remoteness := floats.Sum(d.graph.radius) / floats.Sum(d.graph.spacing)
	d.moveToLevels(newLevels(d.graph.in, d.graph.nodes, intervals, remoteness))
}

// moveToLevels interpolates the multipliers, and drops their momentum.
func (d *dual) moveToLevels(l levels) {
	old, oldMultipliers := d.levels, d.multipliers
	d.levels = l
	d.allocate()
	d.ramp = make([]cfloat, d.levels.width)
	for k, load := range d.levels.loads {
		d.ramp[k] = cfloat(d.levels.ramp[k])
		for e := range int32(len(d.edges)) {
			at, row := old.locate(load), oldMultipliers.row(e)
			rise := (row[at.above()] - row[at.level]) * cfloat(at.part) / cfloat(at.of)
			d.multipliers.row(e)[k] = row[at.level] + rise
		}
	}
	d.moveBands(&old)
	d.diagonals = nil
	stencils := map[int64]stencil{}
	for v, demand := range d.levels.demands {
		if _, known := stencils[demand]; !known {
			stencils[demand], d.diagonals = d.levels.appendStencil(d.diagonals, demand)
		}
		d.clients[v].stencil = stencils[demand]
		d.clients[v].radius = cfloat(d.graph.radius[v])
	}
}

// allocate makes the tables anew, for the edges and levels as they are.
func (d *dual) allocate() {
	d.multipliers = newTable[cfloat](len(d.edges), d.levels.width)
	d.velocities = newTable[cfloat](len(d.edges), d.levels.width)
	d.marginals = newTable[cfloat](2*len(d.edges), d.levels.width)
	d.edgeTerms = newTable[cfloat](len(d.edges), d.levels.width)
	d.visitTerms = newTable[cfloat](len(d.clients), d.levels.width)
	d.usage = newTable[cfloat](len(d.clients), d.levels.width)
}

// evenShare is what an edge charges either end on a level, but for its multiplier. The tilt, and
// the term that the kernel leaves out, add up to radius·ramp[k].
func (d *dual) evenShare(e int32, k int) float64 {
	return float64(d.edges[e].half_cost+d.edgeTerms.row(e)[k]) + d.graph.middleRadius(d.graph.edges[e])*d.levels.ramp[k]
}

// ascend takes a step with Nesterov's momentum for the dual of a cut, which stays between 0 and the cost of a solution.
func (d *dual) ascend(dual, velocity, step, momentum float64) (float64, float64) {
	velocity = momentum*velocity + step
	if dual += step + momentum*velocity; !(dual > 0) { // NaN too
		return 0, 0
	}
	return min(dual, d.graph.upper), velocity
}

// An edgeState is an edge with what the ascent knows of it. Rows that are nil stand for zeros.
type edgeState struct {
	edge                    edge
	multipliers, velocities []cfloat
	flow                    cfloat
}

// setEdges replaces the edges. One that is given twice counts once.
func (d *dual) setEdges(states []edgeState) {
	slices.SortFunc(states, func(a, b edgeState) int {
		return cmp.Or(int(a.edge.u-b.edge.u), int(a.edge.v-b.edge.v))
	})
	states = slices.CompactFunc(states, func(a, b edgeState) bool { return a.edge == b.edge })
	edges := make([]edge, len(states))
	d.edges = make([]kernelEdge, len(states))
	d.allocate()
	for e, s := range states {
		edges[e] = s.edge
		tilt := (d.graph.radius[s.edge.u] - d.graph.radius[s.edge.v]) / 2
		d.edges[e] = kernelEdge{tilt: cfloat(tilt), flow: s.flow}
		copy(d.multipliers.row(int32(e)), s.multipliers)
		copy(d.velocities.row(int32(e)), s.velocities)
	}
	d.graph.setEdges(edges)
	d.setCuts(d.cuts)
	d.setBands(d.bands)
}

// setTemperature gives each client a share of its spacing as its temperature.
func (d *dual) setTemperature(share float64) {
	for v, spacing := range d.graph.spacing {
		d.clients[v].beta = cfloat(math.Log2E / (share * spacing))
	}
	for e, ends := range d.graph.edges {
		d.edges[e].step = 1 / (d.clients[ends.u].beta + d.clients[ends.v].beta)
	}
}
