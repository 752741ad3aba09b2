package heuristic

// A fleet that must be packed almost full leaves the annealer no room to move in. Then the loads come
// first, and the costs second. Again and again, a few vehicles are emptied and packed anew with the clients
// that have none, by the minimum bin slack of Gupta and Ho (1999): the heaviest opens a vehicle, and subset
// sums fill the rest of it. They draw on the heaviest clients that will do, since light ones are needed at the end.

import (
	"cmp"
	"context"
	"slices"

	"deltatank/cvrp"
)

const (
	// packingPatience is how many tries in a row may fail to load more.
	packingPatience = 300
	// A try empties so many vehicles for their room, and so many others at random.
	roomyVehicles, randomVehicles = 8, 6
	// mostSums is how many loads of one vehicle are told apart.
	mostSums = 4096
	// shuffled is the share by which a demand may differ where the clients are put in order.
	shuffled = 0.3
)

// repack returns routes within the capacity and the fleet's number, from some that are overloaded, or nil.
func repack(ctx context.Context, in *cvrp.Instance, routes cvrp.Solution, random *generator) cvrp.Solution {
	p := packer{in, random}
	loads := slices.DeleteFunc(slices.Clone(routes), func(route []int) bool { return in.Load(route) > in.Capacity() })
	left := unserved(in, loads)
	for failures := 0; len(left) > 0; failures++ {
		if failures == packingPatience || ctx.Err() != nil {
			return nil
		}
		kept, emptied := p.choose(loads)
		packed, rest := p.pack(ctx, append(slices.Concat(emptied...), left...), in.Fleet().Vehicles-len(kept))
		if in.Load(rest) < in.Load(left) {
			failures = 0
		}
		if in.Load(rest) <= in.Load(left) {
			loads, left = slices.Concat(kept, packed), rest
		}
	}
	for r, load := range loads {
		if !slices.ContainsFunc(routes, func(route []int) bool { return slices.Equal(route, load) }) {
			loads[r] = in.Oriented(slices.Concat(Savings(in, load)...))
		}
	}
	return loads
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
}

// choose divides the loads of the vehicles into those that stay, and those that a try empties.
func (p *packer) choose(loads cvrp.Solution) (kept, emptied cvrp.Solution) {
	kept = slices.Clone(loads)
	slices.SortStableFunc(kept, func(a, b []int) int { return cmp.Compare(p.in.Load(a), p.in.Load(b)) })
	count := min(len(kept), roomyVehicles+randomVehicles)
	for k := roomyVehicles; k < count; k++ {
		other := k + p.random.below(len(kept)-k)
		kept[k], kept[other] = kept[other], kept[k]
	}
	return kept[count:], kept[:count]
}

// pack returns the loads of up to so many vehicles, and the clients that are left.
func (p *packer) pack(ctx context.Context, clients []int, vehicles int) (loads cvrp.Solution, left []int) {
	in := p.in
	for ; len(clients) > 0 && vehicles > 0 && ctx.Err() == nil; vehicles-- {
		if vehicles == 1 && in.Load(clients) <= in.Capacity() {
			return append(loads, clients), nil
		}
		spare := max(0, int64(vehicles)*in.Capacity()-in.Load(clients))
		first := slices.MaxFunc(clients, func(u, v int) int { return cmp.Compare(in.Demand(u), in.Demand(v)) })
		clients = slices.DeleteFunc(clients, func(v int) bool { return v == first })
		p.order(clients, first)
		load := append(p.fill(clients, in.Capacity()-in.Demand(first), spare/int64(2*vehicles)), first)
		clients = slices.DeleteFunc(clients, func(v int) bool { return slices.Contains(load, v) })
		loads = append(loads, load)
	}
	return loads, clients
}

// order sorts clients by falling demand, give or take a random share. Among equals, the nearest to the first of the vehicle leads.
func (p *packer) order(clients []int, first int) {
	type keys struct {
		client           int
		weight, distance float64
	}
	sorted, weights := make([]keys, len(clients)), map[int64]float64{}
	for k, v := range clients {
		demand := p.in.Demand(v)
		if _, drawn := weights[demand]; !drawn {
			weights[demand] = float64(demand) * (1 + shuffled*p.random.uniform())
		}
		sorted[k] = keys{v, weights[demand], p.in.Cost(first, v)}
	}
	slices.SortFunc(sorted, func(a, b keys) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.distance, b.distance))
	})
	for k, key := range sorted {
		clients[k] = key.client
	}
}

// A subsetSum is a load that some clients make: its last client, and the index of the sum of the others.
type subsetSum struct {
	load           int64
	client, others int
}

// fill returns the clients that best fill the room. It takes no more of the list than it needs to leave at most the slack.
func (p *packer) fill(clients []int, room, slack int64) (chosen []int) {
	width := room/mostSums + 1
	sums, best := []subsetSum{{}}, 0
	var reached [mostSums]bool
	for _, v := range clients {
		if room-sums[best].load <= slack {
			break
		}
		for k := range len(sums) {
			load := sums[k].load + p.in.Demand(v)
			if load > room || reached[load/width] && load <= sums[best].load {
				continue
			}
			if load > sums[best].load {
				best = len(sums)
			}
			sums, reached[load/width] = append(sums, subsetSum{load, v, k}), true
		}
	}
	for k := best; k > 0; k = sums[k].others {
		chosen = append(chosen, sums[k].client)
	}
	return chosen
}
