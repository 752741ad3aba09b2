package pool

import (
	"encoding/binary"
	"slices"

	"deltatank/internal/colgen/pricing"
)

// Union returns a pool with the cheapest route for each set of clients in some pools, which may be nil.
func Union(pools ...*Pool) *Pool {
	type place struct {
		routes *pricing.Routes
		id     int32
	}
	var best []place
	bySet := map[string]int{}
	for _, p := range pools {
		for k := 0; p != nil && k < p.Len(); k++ {
			id := p.ids[k]
			key := setKey(p.routes.At(id))
			switch at, known := bySet[key]; {
			case !known:
				bySet[key] = len(best)
				best = append(best, place{p.routes, id})
			case p.routes.Costs[id] < best[at].routes.Costs[best[at].id]:
				best[at] = place{p.routes, id}
			}
		}
	}
	all := new(pricing.Routes)
	for _, at := range best {
		all.Add(at.routes.At(at.id), at.routes.Costs[at.id])
	}
	return New(all, func([]int32, int64) bool { return false })
}

// setKey is the same for all orders of some clients.
func setKey(route pricing.Route) string {
	var key []byte
	for _, v := range slices.Sorted(slices.Values(route)) {
		key = binary.AppendUvarint(key, uint64(v))
	}
	return string(key)
}
