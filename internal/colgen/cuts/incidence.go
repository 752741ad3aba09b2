package cuts

import (
	"cmp"
	"slices"
)

// An incidence says which fractional routes of a support serve each client.
type incidence struct {
	support []Column
	visits  [][]visit // by vertex
}

// A visit is how often one route serves a client.
type visit struct{ route, times int32 }

// newIncidence leaves out the routes that are too near 1 to be in a rank-1 cut with the given violation.
func newIncidence(x Point, violation float64) *incidence {
	in := &incidence{visits: make([][]visit, len(x.Loads))}
	in.support = slices.DeleteFunc(slices.Clone(x.Support), func(c Column) bool { return c.X > 1-violation })
	for route, c := range in.support {
		for _, v := range c.Route {
			if last := len(in.visits[v]) - 1; last >= 0 && int(in.visits[v][last].route) == route {
				in.visits[v][last].times++
			} else {
				in.visits[v] = append(in.visits[v], visit{int32(route), 1})
			}
		}
	}
	return in
}

// partners returns the nearest clients that share some, but not all, of the routes of v.
func (in *incidence) partners(v int32, cost func(u, v int32) float64, limits Limits) []int32 {
	shared := map[int32]float64{}
	var partners []int32
	for _, at := range in.visits[v] {
		column := in.support[at.route]
		for _, u := range column.Route {
			if _, known := shared[u]; !known && u != v {
				partners = append(partners, u)
			}
			shared[u] += column.X
		}
	}
	partners = slices.DeleteFunc(partners, func(u int32) bool {
		return shared[u] < limits.Violation || shared[u] > 1-limits.Violation
	})
	slices.SortStableFunc(partners, func(a, b int32) int { return cmp.Compare(cost(v, a), cost(v, b)) })
	return partners[:min(len(partners), limits.Partners)]
}
