package colgen

import (
	"math/rand/v2"
	"slices"

	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

const (
	// How fast the duals of cuts may move, against a client's price. A capacity cut is worth a whole trip.
	capacityWeight, subsetRowWeight = 3, 0.3
	// idleRounds is how long a cut stays without a dual.
	idleRounds = 2
	// separationWork is about what a separation takes for each client.
	separationWork = 40_000
)

type activeCut struct {
	*cuts.Cut
	idle int // the rounds since it last had a dual
}

// addCut adds a row whose dual starts at y.
func (g *Generator) addCut(cut *cuts.Cut, y float64) {
	r := row{sense: atLeast, side: cut.Side, weight: capacityWeight * clientCost, centre: y}
	if cut.AtMost {
		r.sense = atMost
	}
	if cut.Kind == cuts.RankCut {
		r.weight = subsetRowWeight * clientCost
	}
	g.cuts = append(g.cuts, activeCut{Cut: cut})
	g.master.addRow(r)
}

// Cuts returns the rows besides those of the clients, the splits first.
func (g *Generator) Cuts() []*cuts.Cut {
	rows := make([]*cuts.Cut, len(g.cuts))
	for k, cut := range g.cuts {
		rows[k] = cut.Cut
	}
	return rows
}

// dropCuts removes cuts with their rows. The columns are stale until Refresh.
func (g *Generator) dropCuts(unwanted func(cut *activeCut, dual float64) bool) {
	m, n, kept := g.master, g.net.Size, 0
	for k := range g.cuts {
		if g.cuts[k].IsSplit() || !unwanted(&g.cuts[k], m.duals[n+k].y) {
			g.cuts[kept], m.rows[n+kept], m.duals[n+kept] = g.cuts[k], m.rows[n+k], m.duals[n+k]
			kept++
		}
	}
	g.cuts, m.rows, m.duals, m.counts = g.cuts[:kept], m.rows[:n+kept], m.duals[:n+kept], m.counts[:n+kept]
}

// DropSlack removes the cuts that have had no dual for a few rounds.
func (g *Generator) DropSlack() {
	g.dropCuts(func(cut *activeCut, dual float64) bool {
		if cut.idle++; dual != 0 {
			cut.idle = 0
		}
		return cut.idle > idleRounds
	})
}

// Refresh recomputes the columns after the cuts have changed.
func (g *Generator) Refresh() {
	g.table = cuts.NewTable(g.net.Size, g.Cuts(), false)
	for _, c := range g.master.columns {
		c.rows = g.table.Append(c.rows[:len(c.route)], g.net.Size, c.route)
		g.master.weigh(c)
		g.work += int64(4*len(c.rows) + len(c.route)*len(g.cuts)/32)
	}
}

// CutCapacity adds violated capacity cuts.
func (g *Generator) CutCapacity(support []cuts.Flow, noise float64, random *rand.Rand) {
	n := g.net.Size
	for _, cut := range cuts.Capacity(g.net.Loads, g.net.Capacity, support, 10+n/3, noise, random) {
		if !slices.ContainsFunc(g.cuts, func(old activeCut) bool {
			return old.Kind == cuts.CapacityCut && slices.Equal(old.Members, cut.Members)
		}) {
			g.addCut(&cut, 0)
		}
	}
	g.work += int64(min(n, 2000)) * separationWork
}

// CutSubsetRows adds violated subset-row cuts.
func (g *Generator) CutSubsetRows(support []cuts.Flow, limits cuts.Limits) {
	g.addRanks(cuts.SubsetRow(g.net, support, limits), limits)
	g.work += int64(g.net.Size) * separationWork
}

// CutRanks adds violated rank cuts on up to five clients.
func (g *Generator) CutRanks(support []cuts.Flow, limits cuts.Limits, tries int, random *rand.Rand) {
	g.addRanks(cuts.Rank(g.net.Size, g.net.Edge, support, limits, tries, random), limits)
	g.work += int64(g.net.Size*tries) * 3 * separationWork
}

// addRanks adds the cuts for which labels have room. One on the members of an old one takes its place, with both memories.
func (g *Generator) addRanks(found []cuts.Cut, limits cuts.Limits) {
	places, byKey := make(pricing.CutBits, g.net.Size), map[string]int{}
	for k, cut := range g.cuts {
		if cut.Kind == cuts.RankCut {
			byKey[cut.Key()] = k
			places.Flip(cut.Memory, cut.Divisor, cut.Bit)
		}
	}
	for _, cut := range found {
		k, replaces := byKey[cut.Key()]
		if !replaces {
			if cut.Bit = places.Take(cut.Memory, cut.Divisor); cut.Bit >= 0 {
				g.addCut(&cut, 0)
			}
			continue
		}
		old := g.cuts[k].Cut
		cut.Memory = slices.Compact(slices.Sorted(slices.Values(slices.Concat(old.Memory, cut.Memory))))
		if len(cut.Memory) == len(old.Memory) || len(cut.Memory) > 2*limits.Memory {
			continue
		}
		places.Flip(old.Memory, old.Divisor, old.Bit)
		if cut.Bit = places.Take(cut.Memory, cut.Divisor); cut.Bit >= 0 {
			g.cuts[k] = activeCut{Cut: &cut}
		} else {
			places.Flip(old.Memory, old.Divisor, old.Bit)
		}
	}
}

// HasSubsetRows reports whether the master holds a subset-row cut.
func (g *Generator) HasSubsetRows() bool {
	return slices.ContainsFunc(g.cuts, func(cut activeCut) bool { return cut.Kind == cuts.RankCut })
}

// DropWeakest removes a share of the subset-row cuts, those with the least dual for their memory, and returns how many.
func (g *Generator) DropWeakest(share float64) (dropped int) {
	worth := func(cut *activeCut, dual float64) float64 { return -dual / float64(len(cut.Memory)) }
	var worths []float64
	for k := range g.cuts {
		if cut := &g.cuts[k]; cut.Kind == cuts.RankCut {
			worths = append(worths, worth(cut, g.master.duals[g.net.Size+k].y))
		}
	}
	if len(worths) == 0 {
		return 0
	}
	slices.Sort(worths)
	bar, before := worths[int(share*float64(len(worths)))], len(g.cuts)
	g.dropCuts(func(cut *activeCut, dual float64) bool { return cut.Kind == cuts.RankCut && worth(cut, dual) <= bar })
	return before - len(g.cuts)
}
