package certificate

// The least reduced cost comes from label-setting searches over paths from the depot. A path is
// dropped when another one at the same stop is at least as good in every way, or when it cannot
// end below a bar.
//
// For the second test the search runs several times, first with short memories, no cuts, and only
// one of load and length. Such a run underestimates every path. On the graph with all arcs
// reversed, its paths to a stop are the ways home from there. Where costs are symmetric, that is the same graph.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sort"
)

// rules say what counts in a pass.
type rules struct {
	memory                         int // how much of each memory
	withCuts, withLoad, withLength bool
}

// A record is a settled path that was cheaper than all that use less of the load, or of the length.
type record struct{ used, cost int64 }

// homeways have the records of finished passes, by stop. Any can be nil.
type homeways struct {
	byLoad, byLength [][]record
	byToll           [tolls][][]record // by load, with that toll
}

// learn takes the records of a pass that has gone all the way.
func (h *homeways) learn(p *pass) {
	if p.withLoad {
		h.byLoad = p.records
	}
	if !p.withLength {
		return
	}
	h.byLength = make([][]record, len(p.stops))
	for i := range p.stops {
		paths := slices.Concat(p.settled[i][:]...)
		slices.SortFunc(paths, func(a, b path) int { return cmp.Compare(a.length, b.length) })
		for _, at := range paths {
			h.byLength[i] = withRecord(h.byLength[i], record{at.length, at.cost})
		}
	}
}

// withRecord adds a path that uses no less than those before it, if it is cheaper.
func withRecord(records []record, next record) []record {
	if len(records) == 0 || next.cost < records[len(records)-1].cost {
		return append(records, next)
	}
	return records
}

// cheapest returns the cost of the best way home that uses at most room, or more than any path makes up for.
func cheapest(ways []record, room int64) int64 {
	if fitting := sort.Search(len(ways), func(k int) bool { return ways[k].used > room }); fitting > 0 {
		return ways[fitting-1].cost
	}
	return 2 * maxGain
}

// sides returns the graph, and its reverse if that differs.
func (g *graph) sides() []*graph {
	if g.back == g {
		return []*graph{g}
	}
	return []*graph{g, g.back}
}

// search returns the last forward pass for a bar of at least 0.
func (g *graph) search(ctx context.Context, bar int64) (*pass, error) {
	sides := g.sides()
	homes := make([]homeways, len(sides))
	for _, relaxed := range g.relaxations() {
		if relaxed.memory == maxMemory && homes[0].byLoad != nil {
			break
		}
		for k, side := range sides {
			p := newPass(side, relaxed, bar, homes[k])
			err := p.run(ctx)
			if _, limited := errors.AsType[*LimitError](err); limited {
				break // short memories can allow endless cycles that the full ones do not
			}
			if err != nil || bar == 0 && p.least == 0 {
				return p, err
			}
			homes[len(sides)-1-k].learn(p)
		}
	}

	if err := g.learnTolls(ctx, bar, homes); err != nil {
		return nil, err
	}

	var passes []*pass
	for k, side := range sides {
		p := newPass(side, rules{maxMemory, true, true, g.limit > 0}, bar, homes[k])
		if bar == 0 {
			p.reach = side.half()
		}
		if err := p.run(ctx); err != nil {
			return nil, err
		}
		passes = append(passes, p)
	}
	for k, p := range passes {
		p.other = passes[len(passes)-1-k]
		if bar > 0 {
			p.home.learn(p.other)
		}
	}
	if bar > 0 {
		return passes[0], nil
	}
	return passes[0], passes[0].meetHalfway(ctx)
}

// learnTolls gives each side its ways home with tolls, where a limit on length is not so tight as to have passes of its own.
func (g *graph) learnTolls(ctx context.Context, bar int64, homes []homeways) error {
	const memory = 4
	for toll := 0; toll < tolls && g.limit > 0 && !g.lengthIsTight; toll++ {
		for k, side := range g.tolled(toll).sides() {
			home := homeways{byLoad: homes[k].byToll[toll]}
			p := newPass(side, rules{memory: memory, withLoad: true}, bar+tollOn(g.limit, toll), home)
			err := p.run(ctx)
			if _, limited := errors.AsType[*LimitError](err); limited {
				break
			}
			if err != nil {
				return err
			}
			homes[len(homes)-1-k].byToll[toll] = p.records
		}
	}
	return nil
}

// relaxations returns the rules of the passes before the last. One with full memories stands in if all others fail.
func (g *graph) relaxations() (all []rules) {
	for _, memory := range []int{3, 8} {
		all = append(all, rules{memory: memory, withLoad: true})
		if g.lengthIsTight {
			all = append(all, rules{memory: memory, withLength: true})
		}
	}
	if g.cuts > 0 {
		all = append(all, rules{memory: maxMemory, withLoad: true})
	}
	return all
}

// half returns how far a path must go to meet one of the reversed graph. Every route has a stop with at most half
// the capacity on either side, and one with at most half the length before the edges to it. The
// two lengths may be any with the same sum. They differ as the shortest first edges do.
func (g *graph) half() usage {
	if g.lengthIsTight {
		return usage{g.capacity, g.limit/2 + (g.firstLength()-g.back.firstLength())/2}
	}
	return usage{g.capacity / 2, g.limit}
}

// firstLength returns that of the shortest edge from the depot, up to the limit.
func (g *graph) firstLength() int64 {
	least := g.limit
	for i := range g.stops {
		least = min(least, g.stops[i].depotLength)
	}
	return least
}

// meetHalfway lowers p.least to that of all routes made of two paths.
func (p *pass) meetHalfway(ctx context.Context) error {
	for i := 0; i < len(p.stops) && ctx.Err() == nil; i++ {
		for _, at := range slices.Concat(p.settled[i][:]...) {
			for served, found := p.serve(at), true; found; {
				p.least, found = p.meet(served, p.least)
			}
		}
	}
	return ctx.Err()
}
