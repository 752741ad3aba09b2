package heuristic

// The recreate step is SISR's greedy insertion with blinks: each absent client goes where it costs
// least, penalties included. The search is granular. It looks beside the client's neighbours, a few
// at a time and only while a farther one might win, and then at edges to the depot, which can be
// long and pass far from both their ends. Now and then it blinks, and overlooks the nearest few.
//
// This is where the time goes, and whether an insertion fits or wins cannot be predicted. So the
// loops over candidates filter and compare without branches.

const (
	// firstNeighbours, and from then on moreNeighbours, are tried at a time.
	firstNeighbours = 8
	moreNeighbours  = 12
	// blinkRate is the chance of overlooking up to blinkWidth neighbours.
	blinkRate  = 0.03
	blinkWidth = 4
	// allRoutesRate is the share of iterations that try the depot edges of all routes. The others
	// try those of the routes that they have changed, unless a client runs out of neighbours.
	allRoutesRate = 0.05

	// The odds of the orders in which clients are inserted, as in the paper.
	demandOdds = 4
	farOdds    = 2
	closeOdds  = 1
	randomOdds = 4
)

// An insertion is a price in ticks, a client to go beside, and a side of that client, packed from
// the high bits down so that the cheapest insertion is the least. Client 0 stands for a new route.
type insertion int64

const (
	priceShift = 22 // the bits below hold 2 × cvrp.MaxNodes
	afterBit   = 1
	// nowhere is dearer than any insertion, and says that none has been found.
	nowhere insertion = 1 << 62
)

func (i insertion) price() float64 { return float64(i >> priceShift) }
func (i insertion) client() int32  { return int32(i&(1<<priceShift-1)) >> 1 }

// insertAbsent inserts the absent clients, and reports whether the routes fit the fleet and the
// objective stayed within threshold. It gives up as soon as it does not: insertions seldom save.
func insertAbsent(e *editor, threshold float64, random *generator) bool {
	p, total := e.problem, &e.current.total
	orderForInsertion(p, e.absent, random)
	allRoutes := random.uniform() < allRoutesRate
	fewest, most := p.limits.fleet.Range()
	for i, v := range e.absent {
		allowance := threshold - e.objective()
		best := insertion(2*p.depotCost[v]) << priceShift // on a new route
		if total.routes >= most {
			best = nowhere
		} else if p.limits.general {
			best = withPenalties(e, p.roundTrip(v), v, &vehicle{room: p.demand[v]})
		}
		// The last clients must open the routes that an exact fleet still lacks.
		if total.routes+len(e.absent)-i > fewest {
			best = findInsertion(e, v, best, allowance, allRoutes, random)
		}
		if best == nowhere || best.price() > allowance {
			return false
		}
		makeInsertion(e, v, best)
	}
	return total.routes >= fewest
}

// orderForInsertion puts clients in one of the paper's four orders, with ties at random.
func orderForInsertion(p *problem, clients []int32, random *generator) {
	for i := 1; i < len(clients); i++ {
		j := random.below(i + 1)
		clients[i], clients[j] = clients[j], clients[i]
	}
	switch draw := random.below(demandOdds + farOdds + closeOdds + randomOdds); {
	case draw < demandOdds:
		sortBy(clients, p.demand, -1)
	case draw < demandOdds+farOdds:
		sortBy(clients, p.depotCost, -1)
	case draw < demandOdds+farOdds+closeOdds:
		sortBy(clients, p.depotCost, 1)
	}
}

// sortBy sorts a few clients by rising sign × key.
func sortBy[K int32 | int64](clients []int32, key []K, sign K) {
	for i, v := range clients {
		for k := sign * key[v]; i > 0 && sign*key[clients[i-1]] > k; i-- {
			clients[i] = clients[i-1]
		}
		clients[i] = v
	}
}

// makeInsertion puts v where at says.
func makeInsertion(e *editor, v int32, at insertion) {
	u := at.client()
	switch beside := &e.current.visits[u]; {
	case u == 0:
		e.insert(v, e.emptyVehicle(), 0, 0)
	case at&afterBit != 0:
		e.insert(v, beside.route, u, beside.next)
	default:
		e.insert(v, beside.route, beside.prev, u)
	}
}

// findInsertion returns the cheapest one that it finds for v, or else best. It need not find one
// that is dearer than the allowance.
func findInsertion(e *editor, v int32, best insertion, allowance float64, allRoutes bool, random *generator) insertion {
	p := e.problem
	untried := p.neighbours[v]
	if random.uniform() < blinkRate {
		overlooked := min(len(untried), 1+random.below(blinkWidth))
		untried = untried[overlooked:]
	}
	maxPrice := min(allowance, best.price())
	for count := firstNeighbours; len(untried) > 0; count = moreNeighbours {
		count = min(count, len(untried))
		candidates := withRoom(e, untried[:count], leastRoom(e, v, maxPrice))
		untried = untried[count:]
		best = cheapestBeside(e, v, candidates, best)
		maxPrice = min(maxPrice, best.price())
		if len(untried) > 0 && maxPrice < float64(p.cost(v, untried[0])) {
			break
		}
	}
	candidates := endsWithRoom(e, leastRoom(e, v, maxPrice), allRoutes || len(untried) == 0)
	return cheapestBeside(e, v, candidates, best)
}

// leastRoom returns the room below which the penalty for overload alone would pass maxPrice.
func leastRoom(e *editor, v int32, maxPrice float64) int64 {
	demand, weight := e.problem.demand[v], e.penalties.overload.weight
	if maxPrice > weight*float64(demand) {
		return noRoom + 1
	}
	return demand - int64(max(0, maxPrice)/weight)
}

// withRoom returns the clients whose vehicles have the room. The next call overwrites the list.
func withRoom(e *editor, clients []int32, room int64) []int32 {
	visits, vehicles := e.current.visits, e.current.vehicles
	list, count := e.candidates, 0
	for _, u := range clients {
		list[count] = u
		count += atLeast(vehicles[visits[u].route].room, room)
	}
	return list[:count]
}

// endsWithRoom is withRoom for the first and last clients of all routes, or of the touched ones.
func endsWithRoom(e *editor, room int64, allRoutes bool) []int32 {
	vehicles := e.current.vehicles
	list, count := e.candidates, 0
	add := func(route *vehicle) {
		list[count], list[count+1] = route.first, route.last
		count += 2 * (atLeast(route.room, room) & atLeast(int64(route.size), 1))
	}
	if allRoutes {
		for r := range vehicles {
			add(&vehicles[r])
		}
	} else {
		for _, r := range e.touchedVehicles {
			add(&vehicles[r])
		}
	}
	return list[:count]
}

// atLeast returns 1 if a ≥ b and otherwise 0, without a branch.
func atLeast(a, b int64) int { return int(uint64(b-a-1) >> 63) }

// addedOverload returns how much of a demand does not fit in the room, which may be negative.
func addedOverload(room, demand int64) int64 { return min(max(demand-room, 0), demand) }

// cheapestBeside returns the cheapest of best and the insertions of v beside the candidates.
func cheapestBeside(e *editor, v int32, candidates []int32, best insertion) insertion {
	if e.problem.limits.general {
		return cheapestBesideGeneral(e, v, candidates, best)
	}
	if e.problem.matrix == nil && e.problem.plane != nil {
		return cheapestBesideInPlane(e, v, candidates, best)
	}
	costs := costsFrom(e, v, candidates)
	visits, vehicles := e.current.visits, e.current.vehicles
	demand, weight := e.problem.demand[v], e.penalties.overload.weight
	for _, u := range candidates {
		at := &visits[u]
		price := vehicles[at.route].overloadPrice(demand, weight) + int64(costs[u])
		best = min(best, cheaperSide(u, at, price, costs[at.prev], costs[at.next]))
	}
	return best
}

// overloadPrice returns the penalty for adding a demand, given the weight of overload.
func (v *vehicle) overloadPrice(demand int64, weight float64) int64 {
	return int64(weight * v.surcharge * float64(addedOverload(v.room, demand)))
}

// cheaperSide returns the cheaper insertion beside u, whose visit is at. Both sides pay the price, and
// one of the costs to the nodes before and after u.
func cheaperSide(u int32, at *visit, price int64, toPrev, toNext int32) insertion {
	either := insertion(price)<<priceShift + insertion(u)<<1
	before := either + insertion(toPrev-at.costIn)<<priceShift
	after := either + insertion(toNext-at.costOut)<<priceShift + afterBit
	return min(before, after)
}

// costsFrom returns the costs from v by node. Without a matrix it fills in only those to the depot,
// to the candidates, and to the nodes before and after them.
func costsFrom(e *editor, v int32, candidates []int32) []int32 {
	p := e.problem
	if p.matrix != nil {
		return p.matrix[v*p.nodes:][:p.nodes]
	}
	e.row[0], e.rowOwner[0] = p.depotCost[v], v
	for _, u := range candidates {
		at := &e.current.visits[u]
		for _, w := range [...]int32{u, at.prev, at.next} {
			if e.rowOwner[w] != v {
				e.row[w], e.rowOwner[w] = p.measure(v, w), v
			}
		}
	}
	return e.row
}
