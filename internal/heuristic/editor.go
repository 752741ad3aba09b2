package heuristic

// Every move comes down to two edits: remove a string of successive clients, and insert a client.
// The editor makes them and keeps the totals right. It notes which entries it touches, so that
// accepting or rejecting a move takes time in the size of the change alone.

import "deltatank/cvrp"

// An editor holds a solution under change, and the penalties by which it is valued.
type editor struct {
	problem   *problem
	current   solution
	committed solution // what undo returns to

	penalties penalties

	// These three list what has happened since the last commit or undo.
	absent          []int32 // the clients that were removed
	touchedVisits   []int32
	touchedVehicles []int32

	lastEmpty int32 // where the search for an empty vehicle starts

	// ruins counts them, and lastRuin has by client the last that took a string of its pass.
	ruins    uint32
	lastRuin []uint32

	// Scratch space for the search for an insertion.
	candidates    []int32
	row, rowOwner []int32 // without a matrix, row[u] is the cost from rowOwner[u] to u
}

// A gap is the edge of a route that has replaced a string.
type gap struct{ route, prev, next int32 }

// newEditor starts from routes, which are in the instance's numbers.
func newEditor(p *problem, routes cvrp.Solution) *editor {
	e := &editor{
		problem:    p,
		current:    solution{visits: make([]visit, p.nodes), vehicles: []vehicle{noRoute: {room: noRoom}}},
		candidates: make([]int32, 2*(p.nodes+1)),
		lastRuin:   make([]uint32, p.nodes),
		row:        make([]int32, p.nodes),
		rowOwner:   make([]int32, p.nodes),
	}
	e.committed.copyFrom(&e.current)
	for _, route := range routes {
		r := e.addVehicle()
		for _, v := range route {
			e.insert(p.local[v], r, e.current.vehicles[r].last, 0)
		}
	}
	e.commit()
	return e
}

// objective returns the cost with both penalties, which is what the annealer minimises.
func (e *editor) objective() float64 {
	total := &e.current.total
	return float64(total.cost) +
		e.penalties.overload.weight*total.surcharged +
		e.penalties.overlength.weight*float64(total.overlength)
}

func (e *editor) commit() { e.copyTouched(&e.committed, &e.current) }
func (e *editor) undo()   { e.copyTouched(&e.current, &e.committed) }

func (e *editor) copyTouched(to, from *solution) {
	toVisits, fromVisits := to.visits, from.visits
	for _, v := range e.touchedVisits {
		toVisits[v] = fromVisits[v]
	}
	for _, r := range e.touchedVehicles {
		from.vehicles[r].touched = false
		to.vehicles[r] = from.vehicles[r]
	}
	to.total = from.total
	e.absent = e.absent[:0]
	e.touchedVisits = e.touchedVisits[:0]
	e.touchedVehicles = e.touchedVehicles[:0]
}

func (e *editor) addVehicle() int32 {
	empty := vehicle{room: e.problem.in.Capacity(), surcharge: 1}
	e.current.vehicles = append(e.current.vehicles, empty)
	e.committed.vehicles = append(e.committed.vehicles, empty)
	return int32(len(e.current.vehicles) - 1)
}

// emptyVehicle returns a vehicle without clients. It adds one if there is none.
func (e *editor) emptyVehicle() int32 {
	vehicles := e.current.vehicles
	for range vehicles {
		if e.lastEmpty != noRoute && vehicles[e.lastEmpty].size == 0 {
			return e.lastEmpty
		}
		e.lastEmpty = (e.lastEmpty + 1) % int32(len(vehicles))
	}
	e.lastEmpty = e.addVehicle()
	return e.lastEmpty
}

// insert puts client v into route r, between its successive nodes prev and next.
func (e *editor) insert(v, r, prev, next int32) {
	p, s := e.problem, &e.current
	before := s.total.cost
	switch {
	case prev != 0:
		s.total.cost -= int64(s.visits[prev].costOut)
	case next != 0:
		s.total.cost -= int64(s.visits[next].costIn)
	default:
		s.total.routes++
	}
	s.visits[v].route = r
	e.link(r, prev, v)
	e.link(r, v, next)
	e.addLoad(r, 1, p.demand[v])
	e.addLength(r, s.total.cost-before+p.limits.service[v])
}

// remove takes count successive clients, from first on, out of their route, and appends them to
// absent. It returns the gap that they leave.
func (e *editor) remove(first int32, count int) gap {
	if count == 0 {
		return gap{}
	}
	p, s := e.problem, &e.current
	r, prev := s.visits[first].route, s.visits[first].prev
	before := s.total.cost
	s.total.cost -= int64(s.visits[first].costIn)
	var demand, service int64
	v := first
	for range count {
		at := &s.visits[v]
		e.absent = append(e.absent, v)
		e.touchedVisits = append(e.touchedVisits, v)
		s.total.cost -= int64(at.costOut)
		demand += p.demand[v]
		service += p.limits.service[v]
		at.route = noRoute
		v = at.next
	}
	if prev == 0 && v == 0 {
		s.total.routes--
	}
	e.link(r, prev, v)
	e.addLoad(r, -int32(count), -demand)
	e.addLength(r, s.total.cost-before-service)
	return gap{route: r, prev: prev, next: v}
}

// link makes v follow u in route r, and adds their edge to the cost.
func (e *editor) link(r, u, v int32) {
	s := &e.current
	cost := e.problem.cost(u, v)
	s.total.cost += int64(cost)
	if u == 0 {
		s.vehicles[r].first = v
	} else {
		s.visits[u].next, s.visits[u].costOut = v, cost
	}
	if v == 0 {
		s.vehicles[r].last = u
	} else {
		s.visits[v].prev, s.visits[v].costIn = u, cost
	}
	e.touchedVisits = append(e.touchedVisits, u, v)
}

// addLoad counts more clients, of a total demand, on route r. Both may be negative.
func (e *editor) addLoad(r, clients int32, demand int64) {
	vehicle := &e.current.vehicles[r]
	if !vehicle.touched {
		vehicle.touched = true
		e.touchedVehicles = append(e.touchedVehicles, r)
	}
	overload := min(vehicle.room, 0) - min(vehicle.room-demand, 0)
	e.current.total.overload += overload
	e.current.total.surcharged += vehicle.surcharge * float64(overload)
	vehicle.room -= demand
	vehicle.size += clients
}

// addLength counts more length on route r, if lengths are kept. It may be negative.
func (e *editor) addLength(r int32, length int64) {
	if l := &e.problem.limits; l.general {
		vehicle := &e.current.vehicles[r]
		e.current.total.overlength += l.addedOverlength(vehicle.length, length)
		vehicle.length += length
	}
}
