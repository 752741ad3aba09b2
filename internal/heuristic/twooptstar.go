package heuristic

// Strings are short, so ruin and recreate alone cannot trade long parts of two routes. The 2-opt*
// move of Potvin and Rousseau (1995) does. It cuts both routes, here at the gaps that the ruin has
// left, into a head and a tail, and joins the four parts in another way. The absent clients then
// even out the loads.

import "slices"

const (
	// twoOptStarRate is the share of iterations that try the move.
	twoOptStarRate = 0.2
	// twoOptStarClients is the most clients on the two routes. The move takes time in their number.
	twoOptStarClients = 512
)

// twoOptStar swaps the tail after g for the tail after h, or for the head before h with both parts
// reversed. It does nothing if each of these would leave a vehicle overloaded.
func twoOptStar(e *editor, g, h gap, random *generator) {
	gVehicle, hVehicle := e.current.vehicles[g.route], e.current.vehicles[h.route]
	if gVehicle.size+hVehicle.size > twoOptStarClients {
		return
	}
	gTailSize, gTailLoad := measureTail(e, g)
	hTailSize, hTailLoad := measureTail(e, h)
	fits := func(load int64) bool {
		return load-gTailLoad <= gVehicle.room && gTailLoad-load <= hVehicle.room
	}
	tailFits := fits(hTailLoad)
	headFits := fits(e.problem.in.Capacity() - hVehicle.room - hTailLoad)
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
