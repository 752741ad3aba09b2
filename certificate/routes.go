package certificate

// A pass is one run of the label-setting search, in order of load.

import (
	"context"
	"math"
	"slices"
	"sort"
)

// maxPaths stops a search at about 2 GB. Only tests change it.
var maxPaths = 20_000_000

const (
	// maxLaps stops a search at a path this many times as long as one through every stop.
	maxLaps = 8
	// modestCapacity is the largest that is left to end cycles of light clients by
	// itself. The search for proofs follows them that far, so its proofs may hold them.
	modestCapacity = 4096
	// shelves is the number of classes of load, or length, by which settled paths are kept.
	shelves = 32
)

// A pass is one run of the search. Afterwards each path within reach on a route below the bar is settled, or dominated by one that is.
type pass struct {
	*graph
	rules
	bar   int64
	reach usage // the most that a path has used before its last edge
	// home is from earlier passes. other is this pass on the reversed graph. If that is another graph, it is nil until both are over.
	home  homeways
	other *pass

	// The classes of length start from that of the shortest path, and are shelfLength wide.
	shortest, shelfLength int64

	least   int64             // of a route, or 0 if none is negative
	settled [][shelves][]path // by stop and class, the cheapest last
	records [][]record        // by stop, for the load
	// ceilings has for each stop the cost of a settled path that dominates all later ones that cost as much.
	ceilings []int64
}

func newPass(g *graph, r rules, bar int64, home homeways) *pass {
	p := &pass{graph: g, rules: r, bar: bar, reach: usage{g.capacity, g.limit}, home: home}
	p.shortest = g.firstLength()
	p.shelfLength = max(0, g.limit-p.shortest-g.back.firstLength())/shelves + 1
	if g.back == g {
		p.other = p
	}
	return p
}

// maxHeld returns how many paths it may settle. Cycles of short edges can make a pass with no load dearer than the last.
func (p *pass) maxHeld() int {
	const pathsPerStop = 8192
	if !p.withLoad {
		return min(maxPaths, pathsPerStop*len(p.stops))
	}
	return maxPaths
}

// maxEdges returns how many a path may have.
func (p *pass) maxEdges() int {
	switch {
	case !p.withLoad:
		return len(p.stops) + maxLaps // only a relaxation does without
	case p.capacity <= modestCapacity:
		return modestCapacity // out of reach, as no load is 0
	}
	return maxLaps * len(p.stops)
}

// run settles paths in rounds, one for each load. In a round each stop draws on its own from the paths served with that load.
func (p *pass) run(ctx context.Context) error {
	n := len(p.stops)
	p.settled, p.records, p.ceilings = make([][shelves][]path, n), make([][]record, n), slices.Repeat([]int64{math.MaxInt64}, n)
	r := &round{pass: p, sources: make([][]path, n), arrived: make([][]path, n), called: make([]int, n)}
	r.tolledFronts = make([]tollLimits, n)
	for _, at := range p.firstPaths() {
		p.settle(at)
		r.arrived[at.stop], r.targets = []path{at}, append(r.targets, int(at.stop))
	}
	var loads []int64
	for waiting, held := map[int64][]path{}, 0; ctx.Err() == nil; loads = loads[1:] {
		for _, i := range r.targets {
			for _, at := range r.arrived[i] {
				served := p.serve(at)
				p.goHome(&served)
				if served.fits(p.reach) {
					if k, known := slices.BinarySearch(loads, served.load); !known {
						loads = slices.Insert(loads, k, served.load)
					}
					waiting[served.load] = append(waiting[served.load], served)
				}
				switch held++; {
				case held > p.maxHeld():
					return &LimitError{LimitPaths, int64(p.maxHeld())}
				case int(at.edges) > p.maxEdges():
					return &LimitError{LimitLength, int64(p.maxEdges())}
				case served.cost < -maxGain:
					return &LimitError{LimitCost, maxGain}
				}
			}
		}
		if len(loads) == 0 {
			break
		}
		r.begin(waiting[loads[0]])
		delete(waiting, loads[0])
		r.drawAll(ctx, r.targets)
	}
	return ctx.Err()
}

// goHome ends a served path at the depot, if it may.
func (p *pass) goHome(served *path) {
	way := &p.back.stops[served.stop]
	if !way.remote && (!p.withLength || served.length+way.depotLength <= p.limit) {
		p.least = min(p.least, served.cost+way.depot)
	}
}

// firstPaths returns those of one edge.
func (p *pass) firstPaths() (paths []path) {
	for i := range p.stops {
		s := &p.stops[i]
		first := path{stop: int32(i), cost: s.depot}
		if p.withLength {
			first.length = s.depotLength
		}
		if !s.remote && first.length <= p.limit {
			paths = append(paths, first)
		}
	}
	return paths
}

// shelf returns the class of a usage. Where length counts, it is what keeps most cheaper paths from dominating.
func (p *pass) shelf(used usage) int {
	if p.withLength {
		return int(min(max(used.length-p.shortest, 0)/p.shelfLength, shelves-1))
	}
	return p.loadClass(used.load)
}

func (g *graph) loadClass(load int64) int { return int(load / (g.capacity/shelves + 1)) }

func (p *pass) settle(at path) {
	shelf := &p.settled[at.stop][p.shelf(at.usage)]
	*shelf = slices.Insert(*shelf, sort.Search(len(*shelf), func(k int) bool { return (*shelf)[k].cost < at.cost }), at)
	p.records[at.stop] = withRecord(p.records[at.stop], record{at.load, at.cost})
	if p.isCeiling(&at) {
		p.ceilings[at.stop] = min(p.ceilings[at.stop], at.cost)
	}
}

// isCeiling reports whether a path dominates all at its stop that are no lighter and no cheaper.
func (p *pass) isCeiling(at *path) bool {
	return at.memory == 0 && at.held == (levels{}) && !p.withLength
}

// hopeless returns the cost from which a path that arrives at a stop with a load does not fit, or cannot
// end below the bar. The other pass has settled all paths lighter than known, unless it stops at half the length.
func (p *pass) hopeless(stop int, load, known int64) int64 {
	room, home := p.capacity-load-p.stops[stop].load, int64(-2*maxGain)
	if room < 0 {
		home = 2 * maxGain
	}
	if p.home.byLoad != nil {
		home = cheapest(p.home.byLoad[stop], room)
	}
	if room < known && p.other != nil && p.other.reach.length == p.limit {
		home = max(home, cheapest(p.other.records[stop], room))
	}
	return p.bar + p.stops[stop].prize - home
}

// tooLongToEnd reports whether the length of a path that has just arrived keeps it from ending below the bar.
func (p *pass) tooLongToEnd(at *path) bool {
	s := &p.stops[at.stop]
	room := p.limit - at.length - s.service
	return room < 0 || p.home.byLength != nil && at.cost >= p.bar+s.prize-cheapest(p.home.byLength[at.stop], room)
}

// promising reports whether a served path may go on to the next stop and still end below the bar. The pass must be over.
func (p *pass) promising(from *path, next int) bool {
	return next != int(from.stop) && from.cost+p.stops[from.stop].edges[next] < p.hopeless(next, from.load, math.MaxInt64)
}

// dominated reports whether a settled path dominates this one. None of them is heavier.
func (p *pass) dominated(at *path) bool {
	s := &p.stops[at.stop]
	for class := p.shelf(at.usage); class >= 0; class-- {
		shelf := p.settled[at.stop][class]
		for k := len(shelf) - 1; k >= 0 && shelf[k].cost <= at.cost; k-- {
			if shelf[k].memory&^at.memory == 0 && shelf[k].length <= at.length && s.dominates(&shelf[k], at) {
				return true
			}
		}
	}
	return false
}

// meet returns the reduced cost of some route below a bar that starts with a served path, and
// true, or else that bar. The way home is a settled path of the other pass, which must be over.
func (p *pass) meet(served path, bar int64) (int64, bool) {
	s, room := &p.stops[served.stop], usage{p.capacity - served.load, p.limit - served.length}
	for class := p.other.shelf(room); class >= 0; class-- {
		shelf := p.other.settled[served.stop][class]
		for k := len(shelf) - 1; k >= 0 && served.cost+shelf[k].cost < bar; k-- {
			if shelf[k].fits(room) && served.memory&shelf[k].memory == 0 {
				if cost := s.join(&served, &shelf[k], bar); cost < bar {
					return cost, true
				}
			}
		}
	}
	return bar, false
}

// completes reports whether a served path is the start of a route below the pass's bar.
func (p *pass) completes(served path) bool {
	_, found := p.meet(served, p.bar)
	return found
}
