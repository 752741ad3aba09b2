package charges

// With multipliers of 0, each client pays for the way from the depot in proportion to its demand, as in
// the radial bound. That is far too little where large clients cannot share a vehicle, and the steps
// are slow to make it up. So the ascent starts from a bound that knows bin packing.
//
// The clients beyond a radius need so many vehicles, each of which crosses that radius twice. Martello and
// Toth's bound L2 counts them: for some threshold, a demand below it weighs nothing, one that leaves less than
// it weighs a whole vehicle, and any other its share. Each radius takes its best threshold. Weighing the
// loads on an edge in the same way, and adding up over the radii inside it, gives the first charges.

import "slices"

// A packingStart is what the first charges add to those of the radial bound.
type packingStart struct {
	// shifts has a row for each client. An edge's multipliers are the mean of those of its ends.
	shifts table[cfloat]
	// bound is about the least that those charges prove, in the graph's unit.
	bound float64
}

func newPackingStart(g *graph, l *levels) packingStart {
	s := packingStart{shifts: newTable[cfloat](len(g.nodes), len(l.loads))}
	thresholds, vehicles := bestThresholds(g, l)
	shift, inside := make([]float64, len(l.loads)), 0.0
	for _, v := range g.byRadius {
		ring := g.radius[v] - inside
		s.bound += 2 * ring * vehicles[v]
		for k := range thresholds[v] {
			shift[k] += ring * (1 - l.ramp[k])
			shift[l.top()-k] = -shift[k]
		}
		for k, sum := range shift {
			s.shifts.row(v)[k] = cfloat(sum)
		}
		inside = g.radius[v]
	}
	return s
}

// bestThresholds returns, for each client, the level that gives the most vehicles for it and all
// clients beyond it, and their number. Level 0 leaves each demand its share.
func bestThresholds(g *graph, l *levels) (thresholds []int, vehicles []float64) {
	thresholds, vehicles = make([]int, len(g.nodes)), make([]float64, len(g.nodes))
	byThreshold := make([]float64, len(l.loads)/2+1)
	for _, v := range slices.Backward(g.byRadius) {
		for k := range byThreshold {
			byThreshold[k] += l.weight(l.demands[v], k)
		}
		vehicles[v] = slices.Max(byThreshold)
		thresholds[v] = slices.Index(byThreshold, vehicles[v])
	}
	return thresholds, vehicles
}

// weight returns how much of a vehicle a demand counts for, with the threshold at a level.
func (l *levels) weight(demand int64, threshold int) float64 {
	full := l.loads[l.top()]
	switch {
	case threshold > 0 && full-demand <= l.loads[threshold-1]:
		return 1
	case demand < l.loads[threshold]:
		return 0
	}
	return float64(demand) / float64(full)
}

// multipliers returns those of an edge.
func (s *packingStart) multipliers(e edge) []cfloat {
	mean := slices.Clone(s.shifts.row(e.u))
	for k, shift := range s.shifts.row(e.v) {
		mean[k] = (mean[k] + shift) / 2
	}
	return mean
}
