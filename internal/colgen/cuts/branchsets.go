package cuts

import (
	"math"
	"math/rand/v2"
)

// BranchSets returns up to so many sets of clients to branch on, by the rule of Lysgaard, Letchford and
// Eglese (2004): one vehicle could serve them, but x enters them about one and a half times. Heavy sets come first.
func BranchSets(x Point, most int, random *rand.Rand) (sets []*Cut, work int64) {
	const leastFraction, slack = 0.2, 0.1
	n, set := len(x.Loads), newClientSet(x, random)
	bias := make([]float64, n)
	var found []scored
	for seed := 1; seed < n; seed++ {
		set.reset(nil)
		var best scored
		for next := int32(seed); next != 0 && set.load+x.Loads[next] <= x.Capacity; next = set.closest(bias) {
			set.flip(next)
			miss := math.Abs(set.entries - 1.5)
			score := float64(set.load) / (slack + miss)
			if miss < 0.5-leastFraction && score > best.score {
				best = scored{Cut{Kind: SetBranch, Members: set.members()}, score}
			}
		}
		if best.score > 0 {
			found = append(found, best)
		}
	}
	for _, cut := range varied(found, n, most) {
		sets = append(sets, &cut)
	}
	return sets, int64(n) * seedWork / 4
}
