package charges

// A certificate has all of the dual but its momentum, so an ascent can go on from one.

import (
	"math"
	"slices"

	"deltatank/certificate"
)

// Resume puts a new ascent at the charges of a verified certificate, and reports whether it could.
// It cannot if they do not fit its memory, or are on another scale of loads.
func (a *Ascent) Resume(c *certificate.Certificate) bool {
	stored, d := c.Charges, &a.dual
	intervals := int64(len(stored.Levels) - 1)
	fits := intervals <= mostResumedIntervals && max(len(stored.Edges), len(d.clients)) <= a.mostEdges(intervals)
	if !fits || stored.Levels[intervals] != d.levels.loads[d.levels.top()] {
		return false
	}
	r := resumer{dual: d, slots: map[int]int32{}, scale: math.Ldexp(1/d.graph.unit, -c.Exponent)}
	for v, node := range d.graph.nodes {
		r.slots[node] = int32(v)
	}
	a.intervals = intervals | 1
	d.moveToLevels(d.levels.withLoads(slices.Clone(stored.Levels)))
	d.cuts, d.bands = r.cuts(stored), r.bands(stored)
	r.setEdges(stored.Edges)

	// Version 2 has no steps, and its charges are taken for those at the first refinement.
	a.steps = min(max(stored.Steps, firstRefinement), mostResumedSteps)
	a.nextRefinement = int(refinementGrowth * float64(a.steps))
	return true
}

// These cap what a file can ask for.
const mostResumedIntervals, mostResumedSteps = 4096, 1 << 30

// A resumer turns the clients and the integers of a certificate into those of a dual.
type resumer struct {
	dual  *dual
	slots map[int]int32
	scale float64
}

func (r *resumer) members(clients []int) (members []int32) {
	for _, v := range clients {
		members = append(members, r.slots[v])
	}
	return members
}

func (r *resumer) cuts(stored *certificate.Charges) (cuts []*cut) {
	in := r.dual.graph.in
	add := func(clients []int, reward, crossings int64, teeth []tooth) {
		members := r.members(clients)
		slices.Sort(members)
		cuts = append(cuts, &cut{members: members, teeth: teeth, crossings: crossings, dual: float64(reward) * r.scale})
	}
	for _, s := range stored.Sets {
		add(s.Members, s.Reward, 2*vehiclesFor(in.Load(s.Members), in.Capacity()), nil)
	}
	for _, b := range stored.Blossoms {
		var teeth []tooth
		for _, t := range b.Teeth {
			teeth = append(teeth, tooth{r.slots[t.Inner], r.slots[t.Outer]})
		}
		add(b.Members, b.Reward, int64(1-len(teeth)), teeth)
	}
	return cuts
}

func (r *resumer) bands(stored *certificate.Charges) (bands []*band) {
	for _, b := range stored.Bands {
		members := r.members(b.Members)
		slices.Sort(members[1:])
		bands = append(bands, &band{members: members, low: b.Low, high: b.High, dual: float64(b.Penalty) * r.scale})
	}
	return bands
}

// setEdges undoes newProof: a multiplier is what is left of a charge without the cost, the cuts and the radius.
func (r *resumer) setEdges(stored []certificate.ChargedEdge) {
	d, g := r.dual, &r.dual.graph
	states := make([]edgeState, len(stored))
	for i, e := range stored {
		states[i].edge = g.newEdge(r.slots[e.From], r.slots[e.To])
	}
	d.setEdges(states)
	index := map[edge]int32{}
	for e, ends := range g.edges {
		index[ends] = int32(e)
	}
	for _, s := range stored {
		ends := g.newEdge(r.slots[s.From], r.slots[s.To])
		e := index[ends]
		multipliers := d.multipliers.row(e)[:len(s.Charges)]
		for k, charge := range s.Charges {
			multipliers[k] = cfloat(float64(charge)*r.scale - d.evenShare(e, k))
		}
		if r.slots[s.From] != ends.u {
			slices.Reverse(multipliers)
			for k := range multipliers {
				multipliers[k] = -multipliers[k]
			}
		}
	}
}
