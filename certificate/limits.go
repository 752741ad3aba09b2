package certificate

import (
	"slices"

	"deltatank/cvrp"
)

// fleetBranches returns the instance's fleet as branches above the root: at most so many routes, and then at least as many.
func fleetBranches(in *cvrp.Instance) (branches []branch) {
	fleet := in.Fleet()
	if fleet.Vehicles == 0 {
		return nil
	}
	all := branch{&Split{Set: in.AllClients()}, slices.Repeat([]bool{true}, in.Nodes()), -1, int64(fleet.Vehicles)}
	all.inside[0] = false
	if branches = append(branches, all); fleet.Exact {
		all.sign = 1
		branches = append(branches, all)
	}
	return branches
}

// roads give the costs and lengths of an instance on the grid of a certificate.
type roads struct {
	in    *cvrp.Instance
	scale float64
}

func (r roads) scaled(x float64) int64 { return int64(min(x*r.scale, largest)) }

func (r roads) travel(u, v int) int64 { return r.scaled(r.in.Travel(u, v)) }

// cheaperWay is the cost of an edge, for the proofs that know no direction.
func (r roads) cheaperWay(u, v int) int64 {
	if r.in.Open() && min(u, v) == 0 {
		return 0
	}
	return r.scaled(r.in.Cost(u, v))
}

func (r roads) service(v int) int64 { return r.scaled(r.in.Service(v)) }

// longest returns the most that a route's length may be, or 0 for any. Its margin exceeds
// that of the instance together with the rounding errors of a sum of 40,000 terms.
func (r roads) longest() int64 {
	limit := r.scaled(r.in.MaxLength())
	if r.in.MaxLength() == 0 || limit == largest {
		return 0
	}
	return limit + limit>>32 + 1
}

// length returns that of a route or of its start, or any number beyond the limit if it is so long.
func (r roads) length(start *route) int64 {
	length, longest := start.cost, r.longest()
	for k := 0; k < len(start.clients) && length <= longest; k++ {
		length += r.service(int(start.clients[k]))
	}
	return length
}

// tooLong reports whether a route, or any that starts with it, breaks the limit.
func (r roads) tooLong(start *route) bool { return r.longest() > 0 && r.length(start) > r.longest() }

// lengthIsTight guesses whether routes that cost so much in all reach their limit well before their vehicles are full.
func (r roads) lengthIsTight(cost float64) bool {
	for _, v := range r.in.AllClients() {
		cost += r.in.Service(v)
	}
	const margin = 1.25
	return cost*float64(r.in.Capacity()) > margin*r.in.MaxLength()*float64(r.in.TotalDemand())
}
