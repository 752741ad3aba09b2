package heuristic

// A fleet that must be packed almost full leaves the annealer no room to move in. Then the loads come
// first, and the costs second. The fullest routes stay. The other clients are packed anew by the
// minimum bin slack of Gupta and Ho (1999): the heaviest opens a vehicle, and a search over subsets
// fills the rest of it as far as it can.

import (
	"cmp"
	"context"
	"slices"

	"deltatank/cvrp"
)

const (
	// packingTries is how often a packing starts anew. Each try keeps fewer routes, and the last few none.
	packingTries, keptSteps = 24, 16
	// subsetSteps is how many subsets the search for one vehicle may look at.
	subsetSteps = 3000
	// shuffled is the share by which a demand may differ where later tries order the clients.
	shuffled = 0.1
)

// repack returns routes within the capacity and the fleet's number, from some that are overloaded, or nil.
func repack(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, random *generator) cvrp.Solution {
	vehicles := in.Fleet().Vehicles
	room := func(route []int) int64 { return in.Capacity() - in.Load(route) }
	fitting := slices.DeleteFunc(slices.Clone(routes), func(route []int) bool { return room(route) < 0 })
	slices.SortStableFunc(fitting, func(a, b []int) int { return cmp.Compare(room(a), room(b)) })
	for try := 0; try < packingTries && ctx.Err() == nil; try++ {
		kept := fitting[:len(fitting)*max(0, keptSteps-1-try)/keptSteps]
		p := packer{in: in, random: random, noise: shuffled * float64(try%2)}
		if packed := p.pack(ctx, unserved(in, kept), vehicles-len(kept)); packed != nil {
			return slices.Concat(kept, packed)
		}
	}
	return nil
}

func unserved(in *cvrp.Instance, routes cvrp.Solution) []int {
	served := make([]bool, in.Nodes())
	for _, v := range slices.Concat(routes...) {
		served[v] = true
	}
	return slices.DeleteFunc(in.AllClients(), func(v int) bool { return served[v] })
}

// A packer fills one vehicle after another.
type packer struct {
	in     *cvrp.Instance
	random *generator
	noise  float64

	// These are the search for one vehicle. It ends when the room is down to enough, or no steps are left.
	waiting, chosen, best []int
	bestRoom, enough      int64
	steps                 int
}

// pack returns up to so many routes for the clients, or nil.
func (p *packer) pack(ctx context.Context, clients []int, vehicles int) (routes cvrp.Solution) {
	in := p.in
	spare := int64(vehicles)*in.Capacity() - in.Load(clients)
	weights := map[int64]float64{}
	for _, v := range clients {
		weights[in.Demand(v)] = float64(in.Demand(v)) * (1 + p.noise*p.random.uniform())
	}
	for ; len(clients) > 0; vehicles-- {
		if spare < 0 || vehicles == 0 || ctx.Err() != nil {
			return nil
		}
		first := slices.MaxFunc(clients, func(u, v int) int { return cmp.Compare(in.Demand(u), in.Demand(v)) })
		clients = slices.DeleteFunc(clients, func(v int) bool { return v == first })
		slices.SortFunc(clients, func(u, v int) int {
			if in.Demand(u) == in.Demand(v) {
				return cmp.Compare(in.Cost(first, u), in.Cost(first, v))
			}
			return cmp.Compare(weights[in.Demand(v)], weights[in.Demand(u)])
		})
		p.waiting, p.best, p.bestRoom = clients, nil, in.Capacity()+1
		p.enough, p.steps = spare/int64(2*vehicles), subsetSteps
		p.fill(0, in.Capacity()-in.Demand(first))
		spare -= p.bestRoom
		clients = slices.DeleteFunc(clients, func(v int) bool { return slices.Contains(p.best, v) })
		routes = append(routes, in.Oriented(slices.Concat(Savings(in, append(p.best, first))...)))
	}
	return routes
}

// fill tries the subsets of the waiting clients from a position on, in the room that the chosen ones leave.
func (p *packer) fill(from int, room int64) {
	tried := int64(-1)
	for k := from; k < len(p.waiting) && p.steps > 0 && p.bestRoom > p.enough; k++ {
		if demand := p.in.Demand(p.waiting[k]); demand <= room && demand != tried {
			tried = demand
			p.chosen = append(p.chosen, p.waiting[k])
			p.fill(k+1, room-demand)
			p.chosen = p.chosen[:len(p.chosen)-1]
		}
	}
	p.steps--
	if room < p.bestRoom {
		p.best, p.bestRoom = slices.Clone(p.chosen), room
	}
}
