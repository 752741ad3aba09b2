package pricing

// A search is a few passes of the labelling algorithm: relaxations for their completion bounds, and
// then the real one. Where costs have a direction, a pass labels paths from the depot and paths to
// it, on two sides that take turns by load. Otherwise one side serves for both.

import (
	"context"
	"math"
	"slices"
)

// unloadedLabels, for each vertex, end a relaxation by length alone. Cycles of short arcs can make it dearer than the real pass.
const unloadedLabels = 4096

// A relaxation has few labels in a round, so its buckets are relaxedWidth times as wide.
const relaxedWidth = 4

// A pass is the rules for one run of the labelling algorithm.
type pass struct {
	ngMask         uint64 // the positions of an ng-set that count
	rank1          bool   // whether rank-1 cuts count
	loads, lengths bool   // whether those resources do
	beam           int    // as in Effort
	bucketWidth    int64  // in load
	halfway        bool   // whether paths are extended only until they meet those of the other side
	maxVisits      int32  // a path with more visits is not extended
	// Unless toll is 0, each step of length costs so much, which is the rate with tollIndex.
	toll      float64
	tollIndex int
	// A tabular pass is run by tabular.go, in grains of 1<<grainShift.
	tabular    bool
	grainShift int
}

// search labels the paths that may lie on a route with a reduced cost below gap, and extends them halfway or all the way.
func (net *Network) search(ctx context.Context, d *Duals, effort Effort, gap float64, halfway bool) error {
	for _, l := range net.sides {
		l.effort, l.gap = effort, gap
		l.setDuals(d)
	}
	net.scaleKeys()
	passes := net.passes(effort, len(d.Ranks) > 0, halfway)
	for k, p := range passes {
		net.relaxedWork = net.team.work
		var ahead *lookAhead
		if k == len(passes)-1 {
			ahead = net.newLookAhead(passes[0], p, effort)
		}
		if err := net.runPass(ctx, effort, p, ahead); err != nil {
			return err
		}
		if p.halfway || net.cutShort.Load() {
			continue // the pass has missed some paths
		}
		for _, l := range net.sides {
			net.team.eachClient(l.saveCompletion)
		}
	}
	return nil
}

// passes returns those of a search: the relaxations, and then the real one.
func (net *Network) passes(effort Effort, rank1, halfway bool) (passes []pass) {
	limited := net.lengths.Limit > 0
	last := pass{
		ngMask: math.MaxUint64, rank1: rank1, loads: true, lengths: limited,
		beam: effort.Beam, bucketWidth: max(1, net.Capacity/2/effort.Buckets), halfway: halfway, maxVisits: net.maxVisits,
	}
	if effort.Again {
		return []pass{last}
	}
	// Small ng-sets allow cycles of light clients, which a modest capacity ends soon enough.
	// But not where they have next to no load: their costs then outrun the keys, and every scan is slow.
	const modestCapacity, cycleFactor = 4096, 4
	wide := max(1, net.Capacity/2/max(1, effort.Buckets/relaxedWidth))
	byLoad := pass{loads: true, bucketWidth: wide, maxVisits: net.maxVisits}
	byLength := pass{lengths: true, bucketWidth: wide, maxVisits: net.maxVisits}
	if net.Capacity <= modestCapacity {
		byLoad.maxVisits *= cycleFactor
	}
	for _, ngSize := range effort.Relaxations {
		byLoad.ngMask, byLength.ngMask = 1<<ngSize-1, 1<<ngSize-1
		passes = append(passes, net.tabulated(byLoad, effort))
		if net.lengths.Tight {
			passes = append(passes, byLength)
		}
		for k := 0; k < len(tollRates) && limited && !net.lengths.Tight; k++ {
			tolled := byLoad
			tolled.toll, tolled.tollIndex = net.toll(k), k
			passes = append(passes, tolled)
		}
	}
	return append(passes, last)
}

// runPass is the labelling algorithm. It looks ahead unless ahead is nil.
func (net *Network) runPass(ctx context.Context, effort Effort, p pass, ahead *lookAhead) error {
	net.team.labels = net.otherLabels()
	net.cutShort.Store(false)
	for _, l := range net.sides {
		l.startPass(p)
	}
	return net.runRounds(ctx, effort, net.sides, ahead)
}

// otherLabels returns what Footprint leaves out besides labels, as a number of those.
func (net *Network) otherLabels() int64 {
	return (net.keptBytes + int64(len(net.scouts)*net.Size)*scoutBytes) / LabelBytes
}

// runRounds takes the pass of some sides to its end.
func (net *Network) runRounds(ctx context.Context, effort Effort, sides []*labeller, ahead *lookAhead) error {
	p := sides[0].pass
	for {
		l, lightest := nextSide(sides)
		if lightest > l.reach.load {
			return nil
		}
		if ahead.due(lightest) {
			if err := ahead.run(ctx, effort, lightest); err != nil {
				return err
			}
		}
		l.runRound(lightest)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case effort.MaxLabels > 0 && net.team.labels > effort.MaxLabels:
			return ErrMemory
		case effort.MaxWork > 0 && net.team.work > effort.MaxWork:
			return ErrWork
		case net.cutShort.Load() && p.ngMask != math.MaxUint64:
			return nil // a relaxation that misses paths gives no bound
		case !p.loads && net.team.labels-net.otherLabels() > unloadedLabels*int64(net.Size):
			net.cutShort.Store(true)
			return nil
		}
	}
}

// nextSide returns the side with the lightest label that waits to be extended, and that load.
func nextSide(sides []*labeller) (next *labeller, lightest int64) {
	for _, l := range sides {
		if load := slices.Min(l.waiting); next == nil || load < lightest {
			next, lightest = l, load
		}
	}
	return next, lightest
}
