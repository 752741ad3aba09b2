package certificate

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"deltatank/cvrp"
)

// bound returns the duals' objective, plus n times the least reduced cost of a
// route if that is negative, less the most that skipping the other clients costs.
func (d *Duals) bound(ctx context.Context, in *cvrp.Instance, cost func(u, v int) int64, o Options) (*big.Int, error) {
	index, err := d.check(in)
	if err != nil {
		return nil, err
	}
	if len(d.Clients) > maxClients {
		return nil, &LimitError{LimitClients, maxClients}
	}
	indices := func(clients []int) (stops []int) {
		for _, v := range clients {
			stops = append(stops, index[v])
		}
		return stops
	}
	var total sum
	clients := make([]int, len(d.Clients))
	for i, c := range d.Clients {
		clients[i] = c.Client
	}
	loads, capacity := restateLoads(in, clients)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	g := newGraph(clients, loads, capacity, cost, newCrew(o.Threads, fail))
	for i, c := range d.Clients {
		g.stops[i].prize, g.stops[i].memory = c.Price, indices(c.Memory)
		total.add(1, c.Price)
	}
	for _, set := range d.Sets {
		g.reward(indices(set.Members), set.Reward)
		total.add(vehicles(loads, capacity, indices(set.Members)), set.Reward)
	}
	for _, t := range d.Triples {
		if err := g.penalize(indices(t.Members), []int{1, 1, 1}, 2, indices(t.Memory), t.Penalty); err != nil {
			return nil, err
		}
		total.add(-1, t.Penalty)
	}
	p, err := g.search(ctx, 0)
	if err != nil {
		return nil, err
	}
	total.add(int64(len(g.stops)), p.least)

	for v := 1; v < in.Nodes(); v++ {
		if _, listed := index[v]; !listed && ctx.Err() == nil {
			total.add(-1, skipCost(in.Nodes(), v, cost))
		}
	}
	return &total.Int, ctx.Err()
}

// skipCost returns the most that leaving v out of a route can add.
func skipCost(nodes, v int, cost func(u, v int) int64) (most int64) {
	toV := make([]int64, nodes)
	for u := range nodes {
		toV[u] = cost(u, v)
		for w := range u {
			most = max(most, cost(u, w)-toV[u]-toV[w])
		}
	}
	return most
}

// check tests everything that the argument assumes, and returns the position of each listed client.
func (d *Duals) check(in *cvrp.Instance) (map[int]int, error) {
	index := map[int]int{}
	var numbers []int64
	for i, c := range d.Clients {
		if _, twice := index[c.Client]; twice || c.Client < 1 || c.Client > in.Clients() {
			return nil, fmt.Errorf("client %d does not exist or is listed twice", c.Client)
		}
		index[c.Client], numbers = i, append(numbers, c.Price)
	}
	isSet := func(clients []int) bool {
		unlisted := func(v int) bool { _, ok := index[v]; return !ok }
		return !slices.ContainsFunc(clients, unlisted) && len(slices.Compact(slices.Sorted(slices.Values(clients)))) == len(clients)
	}
	for _, c := range d.Clients {
		if !isSet(c.Memory) || len(c.Memory) > maxMemory || slices.Contains(c.Memory, c.Client) {
			return nil, fmt.Errorf("the memory of client %d is not a set of up to %d other listed clients", c.Client, maxMemory)
		}
	}
	for _, s := range d.Sets {
		if numbers = append(numbers, s.Reward); !isSet(s.Members) || s.Reward < 0 {
			return nil, errors.New("a set has a negative reward, or members that are repeated or not listed")
		}
	}
	for _, t := range d.Triples {
		forgotten := func(v int) bool { return !slices.Contains(t.Memory, v) }
		numbers = append(numbers, t.Penalty)
		if len(t.Members) != 3 || !isSet(t.Members) || !isSet(t.Memory) || slices.ContainsFunc(t.Members, forgotten) || t.Penalty < 0 {
			return nil, errors.New("a triple needs three different members, a memory that holds them, and a penalty of at least 0")
		}
	}
	return index, checkSize(numbers)
}
