package heuristic

// An annealer passes through most routes of an optimum, but seldom through all of them at once. So
// guided runs keep the routes that they meet, and set partitioning can choose among those.

import "deltatank/cvrp"

// mostArchived is how many routes one run keeps for each client.
const mostArchived = 100

// An archive has the cheapest order met of each set of clients that fits in a vehicle.
type archive struct {
	// problem has the true costs.
	problem *problem
	// bySet finds a route by a hash of its clients. A collision only loses one.
	bySet  map[uint64]int
	routes cvrp.Solution
	costs  []int64
}

func newArchive(p *problem) *archive { return &archive{problem: p, bySet: map[uint64]int{}} }

// addTouched takes the routes that an editor has changed since its last commit.
func (a *archive) addTouched(e *editor) {
	for _, r := range e.touchedVehicles {
		if vehicle := &e.current.vehicles[r]; vehicle.size > 0 && vehicle.room >= 0 {
			a.add(&e.current, vehicle)
		}
	}
}

func (a *archive) add(s *solution, vehicle *vehicle) {
	p := a.problem
	set, cost := uint64(0), int64(p.cost(0, vehicle.first))
	for v := vehicle.first; v != 0; v = s.visits[v].next {
		set += new(generator(v)).next()
		cost += int64(p.cost(v, s.visits[v].next))
	}
	k, known := a.bySet[set]
	switch {
	case known && cost < a.costs[k]:
		a.routes[k], a.costs[k] = s.route(p, vehicle), cost
	case !known && len(a.routes) < mostArchived*p.clients:
		a.bySet[set] = len(a.routes)
		a.routes, a.costs = append(a.routes, s.route(p, vehicle)), append(a.costs, cost)
	}
}
