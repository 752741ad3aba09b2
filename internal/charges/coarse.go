package charges

// Sinkhorn's step is local, so an error that is smooth in place and load leaves a long route only
// slowly: in thousands of steps, where it has 200 clients. The largest such error is in the start,
// which prices a load by the whole way from the depot. Long routes pass most clients anyway.
//
// So every few steps comes a coarse correction, as in multigrid. It shifts all multipliers by one
// function of radius and level, given on a few rings about the depot and linear between them. A visit
// feels only how the shift differs between its two edges. So the dual's curvature in the shift is
// about that of a Laplacian on the grid of rings and levels, and a Newton step is one banded solve.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	rings = 13
	// coarseFlow is that of an edge below which it adds nothing to the model.
	coarseFlow = 1e-3
	// Each link of the grid gets leastStiffness of the mean, which extends the shift smoothly to where nothing flows.
	leastStiffness = 0.05
	// trustedShift is how far a step may move the charge of a typical visit, in temperatures.
	trustedShift = 0.25
	// tiny keeps the Laplacian positive definite.
	tiny = 1e-9
)

// A coarseModel is the smoothed dual near its point, as a quadratic in the shift. Its tables are by ring and level.
type coarseModel struct {
	loads     []int64
	ringWidth float64
	gradient  [rings][]float64
	// radial and along are the curvatures in the shift's slope towards the next ring, and in its slope by load.
	radial, along [rings][]float64
	// anchor is the curvature in the shift itself at an empty or full vehicle. The edge to the depot is not shifted.
	anchor [rings]float64
}

// correctCoarsely makes the Newton step. It follows computeMarginals.
func (d *dual) correctCoarsely() {
	m := d.newCoarseModel()
	shift, gain := m.solve()
	if !(gain > 0) {
		return
	}
	meanBeta := 0.0
	for _, c := range d.clients {
		meanBeta += math.Ln2 * float64(c.beta) / float64(len(d.clients))
	}
	typical := math.Sqrt(gain * meanBeta / float64(len(d.clients)))
	share := cfloat(min(1, trustedShift/typical))
	for e, ends := range d.graph.edges {
		ring, outward := m.locate(d.graph.middleRadius(ends))
		inner, outer := shift[ring], shift[ring+1]
		innerShare, outerShare := share*cfloat(1-outward), share*cfloat(outward)
		multipliers := d.multipliers.row(int32(e))[:len(inner)]
		for k := range multipliers {
			multipliers[k] += innerShare*inner[k] + outerShare*outer[k]
		}
	}
}

// locate returns the ring inside a radius, and how far that is towards the next.
func (m *coarseModel) locate(radius float64) (ring int, outward float64) {
	ring = min(int(radius/m.ringWidth), rings-2)
	return ring, radius/m.ringWidth - float64(ring)
}

func (d *dual) newCoarseModel() *coarseModel {
	g, count := &d.graph, len(d.levels.loads)
	m := &coarseModel{loads: d.levels.loads, ringWidth: max(slices.Max(g.radius), tiny) / (rings - 1)}
	for ring := range rings {
		m.gradient[ring], m.radial[ring], m.along[ring] = make([]float64, count), make([]float64, count), make([]float64, count)
	}
	for e, ends := range g.edges {
		if d.edges[e].flow < coarseFlow {
			continue
		}
		ring, outward := m.locate(g.middleRadius(ends))
		beta := math.Ln2 / 2 / float64(d.edges[e].step)
		climb := (g.radius[ends.u] - g.radius[ends.v]) / m.ringWidth
		uLoad, vLoad := float64(d.levels.demands[ends.u]), float64(d.levels.demands[ends.v])
		radialWeight, alongWeight := beta*climb*climb/2, beta*(uLoad*uLoad+vLoad*vLoad)/4
		first, second := d.marginals.row(int32(2 * e))[:count], d.marginals.row(int32(2*e + 1))[:count]
		inner, outer, radial, along := m.gradient[ring][:count], m.gradient[ring+1][:count], m.radial[ring][:count], m.along[ring][:count]
		for k := range first {
			mismatch, mass := float64(first[k]-second[k]), float64(first[k]+second[k])
			inner[k] += mismatch * (1 - outward)
			outer[k] += mismatch * outward
			radial[k] += mass * radialWeight
			along[k] += mass * alongWeight
		}
	}
	for v, c := range d.clients {
		ring, outward := m.locate(g.radius[v])
		weight := math.Ln2 * float64(c.beta*c.depot_flow) / 2
		m.anchor[ring] += weight * (1 - outward)
		m.anchor[ring+1] += weight * outward
	}
	return m
}

// solve returns the best shift by ring and level, and twice what it gains. The shift at a level is
// minus that at its mirror, so it does not matter which end of an edge is the first.
func (m *coarseModel) solve() (shift [rings][]cfloat, gain float64) {
	top := len(m.loads) - 1
	gradient := mat.NewVecDense(rings*(top+1), nil)
	for ring, row := range m.gradient {
		for k := range row {
			gradient.SetVec(gridIndex(ring, k), (row[k]-row[top-k])/2)
		}
	}
	var factors mat.BandCholesky
	var solution mat.VecDense
	if !factors.Factorize(m.laplacian()) {
		return shift, 0
	}
	_ = factors.SolveVecTo(&solution, gradient) // it only warns of the condition, and the step is capped
	for ring := range shift {
		for k := range m.loads {
			shift[ring] = append(shift[ring], cfloat(solution.AtVec(gridIndex(ring, k))))
		}
	}
	return shift, mat.Dot(&solution, gradient)
}

func gridIndex(ring, level int) int { return level*rings + ring }

func (m *coarseModel) laplacian() *mat.SymBandDense {
	top := len(m.loads) - 1
	h := mat.NewSymBandDense(rings*(top+1), rings, nil)
	add := func(a, b int, weight float64) { h.SetSymBand(a, b, h.At(a, b)+weight) }
	link := func(a, b int, stiffness float64) {
		add(a, a, stiffness+tiny)
		add(b, b, stiffness+tiny)
		add(a, b, -stiffness)
	}
	radial, along := stiffnesses(m.radial), stiffnesses(m.along)
	for ring := range rings - 1 {
		for k := range top + 1 {
			link(gridIndex(ring, k), gridIndex(ring+1, k), radial(ring, k))
		}
		for k := range top {
			interval := float64(m.loads[k+1] - m.loads[k])
			eachSide := (along(ring, k) + along(ring, k+1)) / (4 * interval * interval)
			link(gridIndex(ring, k), gridIndex(ring, k+1), eachSide)
			link(gridIndex(ring+1, k), gridIndex(ring+1, k+1), eachSide)
		}
	}
	for ring, weight := range m.anchor {
		add(gridIndex(ring, 0), gridIndex(ring, 0), weight)
		add(gridIndex(ring, top), gridIndex(ring, top), weight)
	}
	return h
}

// stiffnesses reads a table of curvatures the same from either end of the levels, and with its least share.
func stiffnesses(table [rings][]float64) func(ring, level int) float64 {
	top, least := len(table[0])-1, 0.0
	for _, row := range table {
		least += leastStiffness * floats.Sum(row) / float64(rings*len(row))
	}
	return func(ring, level int) float64 { return (table[ring][level]+table[ring][top-level])/2 + least }
}
