package charges

import (
	"math"
	"slices"

	"deltatank/cvrp"
)

// levels are the loads at which charges are given. They rise from 0 to a full vehicle, and are the
// same from either end. A charge is linear in the interval between two of them.
//
// Within an interval the relaxation only keeps the load on average. A vehicle that stays on the
// lowest level could so pick up clients on its way out for nothing. Therefore the levels lie closest
// at the ends.
type levels struct {
	loads []int64
	// ramp falls from 1 at an empty vehicle to −1 at a full one.
	ramp []float64
	// demands are the clients', in the unit of loads and rounded down.
	demands []int64
	// width is the number of levels, rounded up to whole vectors.
	width int
}

// capacity is the most that a vehicle can be asked to carry.
func capacity(in *cvrp.Instance) int64 { return max(1, min(in.Capacity(), in.TotalDemand())) }

// exactRatio is by how much the intervals may multiply in order to have a level for each load.
// That tells which clients fit together, so it pays only with fewer than shortRoute of them on a route.
const exactRatio, shortRoute = 4, 25

// These numbers of intervals make the levels fill whole vectors.
const few, usual, many = lanes - 1, 2*lanes - 1, 8*lanes - 1

// Tight reports whether packing is: the clients above a third of a vehicle have a quarter of the demand.
func Tight(in *cvrp.Instance) bool {
	var heavy int64
	for _, v := range in.AllClients() {
		if 3*in.Demand(v) > capacity(in) {
			heavy += in.Demand(v)
		}
	}
	return float64(heavy) > float64(in.TotalDemand())/4
}

// firstIntervals returns how many to start with. It is odd. Tight packing needs many, to tell which clients fit together.
func firstIntervals(in *cvrp.Instance) int64 {
	full, tight := capacity(in), Tight(in)
	switch {
	case full <= usual, tight && full <= exactRatio*many:
		return full | 1
	case tight:
		return many
	case tooFine(in, usual):
		return few
	}
	return usual
}

// finerIntervals returns twice as many unless that is more than many and too fine, or else one for
// each load if those are not too many.
func finerIntervals(in *cvrp.Instance, intervals int64) int64 {
	twice, full := 2*intervals+1, capacity(in)
	switch {
	case full <= twice, full <= exactRatio*twice && tooFine(in, twice) && in.Clients() < shortRoute*in.LeastRoutes():
		return full | 1
	case twice <= many || !tooFine(in, twice):
		return twice
	}
	return intervals
}

// tooFine reports whether intervals are much narrower than the mean demand. Charges then zigzag,
// and need more edges, since default charges fit them badly.
func tooFine(in *cvrp.Instance, intervals int64) bool {
	const perClient = 1.6
	return float64(intervals)*float64(in.TotalDemand()) > perClient*float64(in.Clients())*float64(capacity(in))
}

// newLevels has up to so many intervals, an odd number. The remoteness is how many spacings the
// clients lie from the depot: the more, the more a free ride is worth.
func newLevels(in *cvrp.Instance, nodes []int, intervals int64, remoteness float64) levels {
	const mostLoad = 1 << 20 // of a certificate; a larger capacity is scaled down
	const firstShare = 0.7   // the first interval, as a share of the mean demand
	var l levels
	full, total := min(capacity(in), mostLoad), 0.0
	for v, node := range nodes {
		l.demands = append(l.demands, in.Demand(node)*full/capacity(in))
		total += float64(l.demands[v])
	}
	first := max(1, math.Floor(firstShare*total/float64(len(nodes))), float64(full)/remoteness)
	return l.withLoads(powerLaw(full, intervals, first))
}

// withLoads returns other levels, up to the same full vehicle.
func (l *levels) withLoads(loads []int64) levels {
	other := levels{loads: loads, demands: l.demands, width: (len(loads) + lanes - 1) / lanes * lanes}
	for _, load := range loads {
		other.ramp = append(other.ramp, 1-2*float64(load)/float64(loads[len(loads)-1]))
	}
	return other
}

// top is the level of a full vehicle.
func (l *levels) top() int { return len(l.loads) - 1 }

// powerLaw returns loads whose first interval is about so wide, and whose intervals widen towards
// the middle.
func powerLaw(full, intervals int64, first float64) []int64 {
	middle := float64(full) / 2
	power := max(1, math.Log(min(first, middle)/middle)/math.Log(2/float64(intervals)))
	var loads []int64
	for k, load := int64(1), int64(0); 2*k <= intervals+1 && 2*load <= full; k++ {
		loads = append(loads, load, full-load)
		load++
		if intervals < full {
			load = max(load, int64(math.Round(middle*math.Pow(2*float64(k)/float64(intervals), power))))
		}
	}
	slices.Sort(loads)
	return slices.Compact(loads)
}

// A position is a load that lies part/of of the way from a level to the next.
type position struct {
	level    int
	part, of int64
}

func (l *levels) locate(load int64) position {
	level, on := slices.BinarySearch(l.loads, load)
	if on {
		return position{level, 0, 1}
	}
	return position{level - 1, load - l.loads[level-1], l.loads[level] - l.loads[level-1]}
}

// above is the lowest level that is not below the load.
func (at position) above() int { return at.level + int(min(1, at.part)) }

// appendLeftovers appends what a demand and level k leave of a vehicle, for each k that leaves room.
func (l *levels) appendLeftovers(leftovers []position, demand int64) []position {
	room := l.loads[len(l.loads)-1] - demand
	for k := 0; k < len(l.loads) && l.loads[k] <= room; k++ {
		leftovers = append(leftovers, l.locate(room-l.loads[k]))
	}
	return leftovers
}

// appendStencil returns the stencil of a demand, and appends its diagonals. kernel.h has their layout.
func (l *levels) appendStencil(diagonals []cfloat, demand int64) (stencil, []cfloat) {
	leftovers, top := l.appendLeftovers(nil, demand), len(l.loads)-1
	offset, lastOffset := top, 0
	for k, at := range leftovers {
		offset = min(offset, top-k-at.above())
		lastOffset = max(lastOffset, top-k-at.level)
	}
	count, length := lastOffset-offset+1, 2*l.width+lanes
	own := make([]cfloat, count*length)
	for k, at := range leftovers {
		up := cfloat(at.part) / cfloat(at.of)
		own[(top-k-at.level-offset)*length+k] += 1 - up
		own[(top-k-at.above()-offset)*length+k] += up
	}
	s := stencil{last: cint(len(leftovers) - 1), offset: cint(offset), diagonals: cint(count), start: cint(len(diagonals))}
	return s, append(diagonals, own...)
}
