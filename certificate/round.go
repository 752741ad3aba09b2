package certificate

import (
	"cmp"
	"context"
	"slices"
)

// sharedDraws is the number of pairs of stops from which a round is worth a second thread.
const sharedDraws = 20_000

// A round extends the served paths of one load by an edge.
type round struct {
	*pass
	load int64
	// sources has those paths by stop, the cheapest first. active lists the stops that have any, and fronts their least costs.
	sources [][]path
	active  []int
	fronts  []int64
	// tolledFronts has their least costs with tolls, by stop, if lengths count.
	tolledFronts []tollLimits
	// targets are the stops next to those, each last called in the round of some number. arrived has the paths that they settle.
	number  int
	targets []int
	called  []int
	arrived [][]path
}

func byCost(a, b path) int { return cmp.Compare(a.cost, b.cost) }

func (r *round) begin(served []path) {
	for _, i := range r.active {
		r.sources[i] = r.sources[i][:0]
	}
	r.number++
	r.load, r.active, r.fronts, r.targets = served[0].load, r.active[:0], r.fronts[:0], r.targets[:0]
	for _, at := range served {
		if len(r.sources[at.stop]) == 0 {
			r.active = append(r.active, int(at.stop))
		}
		r.sources[at.stop] = append(r.sources[at.stop], at)
	}
	slices.Sort(r.active)
	for _, i := range r.active {
		slices.SortFunc(r.sources[i], byCost)
		r.fronts = append(r.fronts, r.sources[i][0].cost)
		if r.withLength {
			r.tolledFronts[i] = leastWithTolls(r.sources[i])
		}
		for k := 0; k < len(r.stops[i].next) && len(r.targets) < len(r.stops); k++ {
			if j := r.stops[i].next[k]; r.called[j] != r.number {
				r.called[j], r.targets = r.number, append(r.targets, j)
			}
		}
	}
}

func (r *round) drawAll(ctx context.Context, targets []int) {
	if half := len(targets) / 2; half*len(r.active) > sharedDraws {
		r.both(func() { r.drawAll(ctx, targets[:half]) }, func() { r.drawAll(ctx, targets[half:]) })
		return
	}
	for k := 0; k < len(targets) && ctx.Err() == nil; k++ {
		r.draw(targets[k])
	}
}

// draw settles the paths that arrive at stop j. It changes nothing of any other stop.
func (r *round) draw(j int) {
	there, found := &r.stops[j], r.arrived[j][:0]
	into := r.back.stops[j].edges
	limit := min(r.ceilings[j], r.hopeless(j, r.load, r.load))
	var tolled tollLimits
	if r.withLength {
		tolled = r.hopelessWithTolls(j, r.load)
	}
	from := func(i int) {
		sources := r.sources[i]
		if i == j || r.withLength && !tolled.allowAny(&r.tolledFronts[i], into[i], r.stops[i].lengths[j]) {
			return
		}
		for k := 0; k < len(sources) && sources[k].cost+into[i] < limit; k++ {
			if r.withLength && !tolled.allow(sources[k].cost+into[i], sources[k].length+r.stops[i].lengths[j]) {
				continue
			}
			if to, ok := r.step(&sources[k], j); ok && !r.dominated(&to) {
				if found = append(found, to); r.isCeiling(&to) {
					limit = to.cost
				}
			}
		}
	}
	if len(there.next) < len(r.stops) {
		for _, i := range there.next {
			from(i)
		}
	} else {
		for k, i := range r.active {
			if r.fronts[k]+into[i] < limit {
				from(i)
			}
		}
	}
	slices.SortFunc(found, byCost)
	r.arrived[j] = found[:0]
	for _, at := range found {
		if !slices.ContainsFunc(r.arrived[j], func(cheaper path) bool { return there.dominates(&cheaper, &at) }) {
			r.settle(at)
			r.arrived[j] = append(r.arrived[j], at)
		}
	}
}
