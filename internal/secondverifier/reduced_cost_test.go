package secondverifier

import "slices"

func reducedCost(n *node, s scope, r costedRoute) int64 {
	reduced := r.cost
	for _, v := range r.visits {
		reduced -= n.Prices[v-1]
	}
	for _, cut := range n.Sets {
		times := entries(r.visits, cut.Members)
		if s.afterListing {
			times = min(times, 1)
		}
		reduced -= times * cut.Reward
	}
	for _, cut := range n.Ranks {
		reduced += cut.payments(r.visits, s.afterListing) * cut.Penalty
	}
	for i, b := range s.branches {
		reduced -= b.sign * b.count(r.visits) * n.Splits[i]
	}
	return reduced
}

// entries returns how often the route enters the set.
func entries(route, set []int) (times int64) {
	wasInside := false
	for _, v := range route {
		inside := slices.Contains(set, v)
		if inside && !wasInside {
			times++
		}
		wasInside = inside
	}
	return times
}

func (s split) count(route []int) (times int64) {
	if len(s.Edge) == 0 {
		return entries(route, s.Set)
	}
	edge := arc{s.Edge[0], s.Edge[1]}.edge()
	for _, a := range arcsOf(route) {
		if a.edge() == edge {
			times++
		}
	}
	return times
}

// payments returns how often the route pays the cut's penalty.
func (c rankCut) payments(route []int, listed bool) (times int64) {
	var sum int64
	for _, v := range route {
		if !listed && !slices.Contains(c.Memory, v) {
			sum = 0
		}
		if i := slices.Index(c.Members, v); i >= 0 {
			sum += c.Weights[i]
		}
		times += sum / c.Divisor
		sum %= c.Divisor
	}
	return times
}
