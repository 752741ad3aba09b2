package certificate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"deltatank/cvrp"
)

const (
	// mostSteps is the highest that a level may be.
	mostSteps = 1 << 20
	// largestCharge caps each cost and each charge, and the sum of the rewards and penalties. What a client is charged
	// then differs between two levels by at most six times that, which fits an int64 when multiplied by mostSteps.
	largestCharge = 1 << 40
)

// Charges is a proof that shares the cost of each edge between its two ends, by how much of the
// vehicle lies beyond the edge. Each list of charges has an entry for each level, and is linear between them.
type Charges struct {
	// Levels are loads that rise from 0 to a full vehicle, and are the same from either end.
	Levels []int64 `json:"levels"`
	// Others has for each client what it is charged for an edge to a client that is not in Edges.
	Others [][]int64     `json:"others"`
	Edges  []ChargedEdge `json:"edges,omitempty"`
	// Sets earn their reward at each crossing of their border, in either direction.
	Sets     []Set     `json:"sets,omitempty"`
	Blossoms []Blossom `json:"blossoms,omitempty"`
	Bands    []Band    `json:"bands,omitempty"`
	// Steps says how far the ascent had come, for a run that goes on from here. It proves nothing.
	Steps int `json:"steps,omitempty"`
}

// A ChargedEdge has the Charges to the client From. The client To is charged the rest.
type ChargedEdge struct {
	From    int     `json:"from"`
	To      int     `json:"to"`
	Charges []int64 `json:"charges"`
}

// A ledger is Charges by client.
type ledger struct {
	*Charges
	in    *cvrp.Instance
	cost  func(u, v int) int64
	edges [][]*ChargedEdge
	// sets has those that hold a client, the members of blossoms among them, and enclosure the sum of their rewards.
	sets      [][]*Set
	enclosure []int64
	teeth     [][]rewardedTooth
	bands     [][]*Band
}

func newLedger(c *Charges, in *cvrp.Instance, cost func(u, v int) int64) *ledger {
	nodes := in.Nodes()
	l := &ledger{
		Charges: c, in: in, cost: func(u, v int) int64 { return min(cost(u, v), largestCharge) },
		edges: make([][]*ChargedEdge, nodes), sets: make([][]*Set, nodes), enclosure: make([]int64, nodes),
		teeth: make([][]rewardedTooth, nodes), bands: make([][]*Band, nodes),
	}
	for i, e := range c.Edges {
		l.edges[e.From], l.edges[e.To] = append(l.edges[e.From], &c.Edges[i]), append(l.edges[e.To], &c.Edges[i])
	}
	for i := range c.Sets {
		l.addSet(&c.Sets[i])
	}
	for _, b := range c.Blossoms {
		l.addSet(&Set{Members: b.Members, Reward: b.Reward})
		for _, t := range b.Teeth {
			l.teeth[t.Inner] = append(l.teeth[t.Inner], rewardedTooth{t.Outer, b.Reward})
			l.teeth[t.Outer] = append(l.teeth[t.Outer], rewardedTooth{t.Inner, b.Reward})
		}
	}
	for i, b := range c.Bands {
		for _, v := range b.Members {
			l.bands[v] = append(l.bands[v], &c.Bands[i])
		}
	}
	return l
}

func (l *ledger) addSet(s *Set) {
	for _, v := range s.Members {
		l.sets[v], l.enclosure[v] = append(l.sets[v], s), l.enclosure[v]+s.Reward
	}
}

// bound returns the least that a visit to each client is charged, plus the rewards that every solution earns.
func (c *Charges) bound(ctx context.Context, in *cvrp.Instance, cost func(u, v int) int64, o Options) (*big.Int, error) {
	if err := c.check(in); err != nil {
		return nil, err
	}
	l, nodes := newLedger(c, in, cost), in.Nodes()
	var total sum
	for _, s := range c.Sets {
		total.add(2*max(1, ceilDiv(in.Load(s.Members), in.Capacity())), s.Reward)
	}
	for _, b := range c.Blossoms {
		total.add(int64(1-len(b.Teeth)), b.Reward)
	}
	prices := make([]int64, nodes)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	newCrew(o.Threads, fail).each(1, o.Threads, func(thread int) {
		rewards := make([]int64, nodes)
		for v := thread; v < nodes && ctx.Err() == nil; v += o.Threads {
			price, err := l.price(v, rewards)
			if err != nil {
				fail(err)
			}
			prices[v] = price
		}
	})
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	for _, price := range prices {
		total.add(1, price)
	}
	return &total.Int, nil
}

// price returns the least charge of a visit to v, once it has checked the pairs of v with the clients before it.
func (l *ledger) price(v int, rewards []int64) (int64, error) {
	// rewards[u] becomes what the edge from v to u earns.
	for u, enclosure := range l.enclosure {
		rewards[u] = enclosure + l.enclosure[v]
	}
	for _, s := range l.sets[v] {
		for _, u := range s.Members {
			rewards[u] -= 2 * s.Reward
		}
	}
	for _, t := range l.teeth[v] {
		rewards[t.other] -= 2 * t.reward
	}
	others, depot := l.Others[v-1], slices.Repeat([]int64{l.cost(0, v) - rewards[0]}, len(l.Levels))
	rows := [][]int64{depot, depot, others, others}
	const listed = math.MinInt64
	for _, e := range l.edges[v] {
		u, row := e.From+e.To-v, e.Charges
		if rewards[u] == listed {
			return 0, fmt.Errorf("the edge between %d and %d is listed twice", u, v)
		}
		if v == e.To {
			row = l.innerPenalties(u, v)
			for k, charge := range e.Charges {
				row[len(row)-1-k] += l.cost(u, v) - rewards[u] - charge
			}
		}
		rows, rewards[u] = append(rows, row), listed
	}
	mine := slices.Clone(others)
	slices.Reverse(mine)
	for u := 1; u < v; u++ {
		if rewards[u] == listed {
			continue
		}
		cost := l.cost(u, v) - rewards[u]
		for k, theirs := range l.Others[u-1][:len(mine)] {
			if theirs+mine[k] > cost {
				return 0, fmt.Errorf("clients %d and %d are charged more than the edge between them costs", u, v)
			}
		}
	}
	return l.cheapestVisit(v, l.lessRebates(v, rows)), nil
}

// cheapestVisit returns the least sum of two different rows, at loads that add up to what v leaves of a vehicle.
// Both are linear between levels, so one of the two can be taken on a level.
func (l *ledger) cheapestVisit(v int, rows [][]int64) int64 {
	full := l.Levels[len(l.Levels)-1]
	left := full - l.in.Demand(v)*full/max(1, min(l.in.Capacity(), l.in.TotalDemand()))
	least := int64(math.MaxInt64)
	for k := 0; k < len(l.Levels) && l.Levels[k] <= left; k++ {
		rest := left - l.Levels[k]
		above, exact := slices.BinarySearch(l.Levels, rest)
		leastOn, leastOff := int64(largest), int64(largest)
		for _, row := range rows {
			on, off := row[k], row[above]
			if !exact {
				fall, width := (row[above]-row[above-1])*(l.Levels[above]-rest), l.Levels[above]-l.Levels[above-1]
				if off -= fall / width; fall%width > 0 {
					off--
				}
			}
			least = min(least, on+leastOff, off+leastOn)
			leastOn, leastOff = min(leastOn, on), min(leastOff, off)
		}
	}
	return least
}

// check tests all that the argument assumes of the lists.
func (c *Charges) check(in *cvrp.Instance) error {
	top := len(c.Levels) - 1
	if top < 1 || c.Levels[0] != 0 || c.Levels[top] > mostSteps {
		return errors.New("its levels must go from 0 to at most 2^20")
	}
	for k := 1; k <= top; k++ {
		if c.Levels[k] <= c.Levels[k-1] || c.Levels[k]+c.Levels[top-k] != c.Levels[top] {
			return errors.New("its levels must rise, and be the same from either end")
		}
	}
	faulty := func(charges []int64) bool {
		return len(charges) != len(c.Levels) || slices.Min(charges) < -largestCharge || slices.Max(charges) > largestCharge
	}
	if len(c.Others) != in.Clients() || slices.ContainsFunc(c.Others, faulty) {
		return errors.New(`"others" needs a charge within ±2^40 for each client and level`)
	}
	stranger := func(v int) bool { return v < 1 || v > in.Clients() }
	for _, e := range c.Edges {
		if stranger(e.From) || stranger(e.To) || e.From == e.To || faulty(e.Charges) {
			return errors.New("an edge needs two different clients, and a charge within ±2^40 for each level")
		}
	}
	return c.checkCuts(in)
}
