package heuristic

// Strings are short, so ruin and recreate alone cannot change how long parts of routes are joined.
// A reconnection does, at two of the gaps that the ruin has left. Between two routes it is the 2-opt*
// of Potvin and Rousseau (1995): it cuts both into a head and a tail, and joins the four parts in
// another way. Within one route it is 2-opt. The absent clients then even out the loads.
//
// Either takes time in the length of the routes, so its two new edges are priced first.

import "slices"

// reconnectRate is the share of iterations that try a reconnection.
const reconnectRate = 0.2

// reconnect joins the ends of two gaps in another way, unless that adds more than the allowance to the cost.
func reconnect(e *editor, g, h gap, allowance float64, random *generator) {
	if g == h || !e.hasEnds(g) || !e.hasEnds(h) {
		return
	}
	cost := func(u, v int32) float64 { return float64(e.problem.cost(u, v)) }
	allowance += cost(g.prev, g.next) + cost(h.prev, h.next)
	crossing := cost(g.prev, h.next)+cost(h.prev, g.next) <= allowance
	reversing := cost(g.prev, h.prev)+cost(g.next, h.next) <= allowance
	switch {
	case g.route != h.route && (crossing || reversing):
		twoOptStar(e, g, h, crossing, reversing, random)
	case g.route == h.route && reversing:
		twoOpt(e, g, h)
	}
}

// hasEnds reports whether no later string has taken an end of the gap.
func (e *editor) hasEnds(g gap) bool {
	stands := func(v int32) bool { return v == 0 || e.current.visits[v].route != noRoute }
	return stands(g.prev) && stands(g.next)
}

// twoOpt reverses the clients between two gaps of one route.
func twoOpt(e *editor, g, h gap) {
	size := countUpTo(e, g.next, h.prev)
	if size == 0 {
		g, size = h, countUpTo(e, h.next, g.prev)
	}
	// They pass through the end of the list of absent clients.
	ruined := len(e.absent)
	joined := e.remove(g.next, size)
	slices.Reverse(e.absent[ruined:])
	fillGap(e, joined, e.absent[ruined:])
	e.absent = e.absent[:ruined]
}

// countUpTo counts the clients of a route from first to last, or returns 0 if last does not follow.
func countUpTo(e *editor, first, last int32) int {
	for v, size := first, 1; v != 0; v, size = e.current.visits[v].next, size+1 {
		if v == last {
			return size
		}
	}
	return 0
}

// twoOptStar swaps the tail after g for the tail after h, which is crossing, or for the head before h with
// both parts reversed. It does nothing if each of these that is allowed would leave a vehicle overloaded.
func twoOptStar(e *editor, g, h gap, crossing, reversing bool, random *generator) {
	gVehicle, hVehicle := e.current.vehicles[g.route], e.current.vehicles[h.route]
	gTailSize, gTailLoad := measureTail(e, g)
	hTailSize, hTailLoad := measureTail(e, h)
	fits := func(load int64) bool {
		return load-gTailLoad <= gVehicle.room && gTailLoad-load <= hVehicle.room
	}
	tailFits := crossing && fits(hTailLoad)
	headFits := reversing && fits(e.problem.in.Capacity()-hVehicle.room-hTailLoad)
	if !tailFits && !headFits {
		return
	}
	swapTails := tailFits && (!headFits || random.below(2) == 0)

	// The two parts pass through the end of the list of absent clients.
	ruined := len(e.absent)
	e.remove(g.next, gTailSize)
	if swapTails {
		e.remove(h.next, hTailSize)
		h.next = 0
	} else {
		e.remove(hVehicle.first, int(hVehicle.size)-hTailSize)
		h.prev = 0
	}
	gPart, hPart := e.absent[ruined:][:gTailSize], e.absent[ruined+gTailSize:]
	if !swapTails {
		slices.Reverse(gPart)
		slices.Reverse(hPart)
	}
	fillGap(e, h, gPart)
	fillGap(e, gap{route: g.route, prev: g.prev}, hPart)
	e.absent = e.absent[:ruined]
}

// measureTail returns the number and the demand of the clients after a gap.
func measureTail(e *editor, g gap) (size int, load int64) {
	for v := g.next; v != 0; v = e.current.visits[v].next {
		size++
		load += e.problem.demand[v]
	}
	return size, load
}

func fillGap(e *editor, g gap, clients []int32) {
	for _, v := range clients {
		e.insert(v, g.route, g.prev, g.next)
		g.prev = v
	}
}
