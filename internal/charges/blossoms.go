package charges

// A long route is nearly a TSP tour, and the flows have the odd cycles of half edges that Edmonds'
// blossom inequalities remove. A blossom is violated if the flows on its border are together less than 1
// from a choice of an odd number of teeth. So each edge weighs how far its flow is from 0 or 1, and
// the candidates come from shrinking, as for capacity cuts.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// separateBlossoms returns some that the flows violate.
func (d *dual) separateBlossoms(random *rand.Rand) (cuts []*cut) {
	nodes := d.shrink(random, func(flow float64) float64 { return max(0, min(flow, 1-flow)) })
	var candidates []int32
	for s := len(d.clients); s < len(nodes); s++ {
		if nodes[s].size > 2 && nodes[s].flow < 1-leastViolation {
			candidates = append(candidates, int32(s))
		}
	}
	slices.SortStableFunc(candidates, func(a, b int32) int { return cmp.Compare(nodes[a].flow, nodes[b].flow) })
	joined := newQuota(len(d.clients), mostNewCuts)
	for _, s := range candidates {
		members := appendMembers(nil, nodes, s)
		if !joined.allows(members) {
			continue
		}
		slices.Sort(members)
		if teeth, distance := d.oddTeeth(members); nodes[s].flow+distance < 1-leastViolation {
			joined.add(members)
			cuts = append(cuts, &cut{members: members, teeth: teeth, crossings: int64(1 - len(teeth))})
		}
	}
	return cuts
}

// oddTeeth returns the edges out of some clients whose flow is above a half. If those are even in number,
// it changes the one that is nearest to a half, and returns how much farther that takes them from the flows.
func (d *dual) oddTeeth(members []int32) (teeth []tooth, distance float64) {
	var nearest tooth
	distance = math.Inf(1)
	for _, v := range members {
		for _, half := range d.graph.incident(v) {
			t, flow := tooth{v, d.graph.across(half)}, float64(d.edges[half>>1].flow)
			if _, inside := slices.BinarySearch(members, t.outer); inside {
				continue
			}
			if flow > 0.5 {
				teeth = append(teeth, t)
			}
			if change := math.Abs(1 - 2*flow); change < distance {
				nearest, distance = t, change
			}
		}
	}
	switch i := slices.Index(teeth, nearest); {
	case len(teeth)%2 == 1:
		return teeth, 0
	case i >= 0:
		return slices.Delete(teeth, i, i+1), distance
	}
	return append(teeth, nearest), distance
}
