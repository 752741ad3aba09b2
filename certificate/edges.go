package certificate

import (
	"context"
	"fmt"
	"slices"
)

// checkEdges makes sure that no route below the bar uses an edge that is not kept.
// On one side of that edge, the route would have gone at most halfway.
func (p *pass) checkEdges(ctx context.Context, kept [][]int) error {
	if err := p.checkFirstHalves(ctx, kept); err != nil || p.other == p {
		return err
	}
	return p.other.checkFirstHalves(ctx, kept)
}

func (p *pass) checkFirstHalves(ctx context.Context, kept [][]int) error {
	half := p.half()
	needed := func(u, v int) error {
		return fmt.Errorf("a node drops the edge from %d to %d, which a route that it keeps uses", min(u, v), max(u, v))
	}
	for _, at := range p.firstPaths() {
		if v := int(at.stop) + 1; !slices.Contains(kept[0], v) && p.completes(p.serve(at)) {
			return needed(0, v)
		}
	}
	for i := range p.stops {
		// Most edges fail even the cheapest path of each load.
		here := &p.stops[i]
		dropped := slices.DeleteFunc(slices.Clone(here.next), func(j int) bool {
			return slices.Contains(kept[min(i, j)+1], max(i, j)+1) || !slices.ContainsFunc(p.records[i], func(r record) bool {
				return r.used+here.load <= half.load && p.promising(&path{stop: int32(i), cost: r.cost - here.prize, usage: usage{load: r.used + here.load}}, j)
			})
		})
		for _, at := range slices.Concat(p.settled[i][:]...) {
			served := p.serve(at)
			for k := 0; k < len(dropped) && served.fits(half); k++ {
				if !p.promising(&served, dropped[k]) {
					continue
				}
				if to, ok := p.step(&served, dropped[k]); ok && p.completes(p.serve(to)) {
					return needed(i+1, dropped[k]+1)
				}
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}
