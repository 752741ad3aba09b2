package heuristic

// The ruin step is SISR's adjacent string removal. It removes one string of successive clients from
// each of a few routes that pass near a random client. That frees room in several vehicles at one
// place, which is what lets clients change routes when all are nearly full.
//
// Most places have only one or two long routes near them, but those pass several times. So each
// pass of a long route counts as a route of its own.

const (
	// meanRemoved is about how many clients a ruin removes: the paper's c̄.
	meanRemoved = 10
	// longestString is the most clients removed from one route: the paper's Lmax.
	longestString = 10
	// preserveRate is the share of strings that leave a run of clients in their middle in place.
	preserveRate = 0.5
	// preserveEnd is the chance that this run ends after each client.
	preserveEnd = 0.1
	// A route is long from longRoute clients on. Those within passSteps of each other on it are of one pass.
	longRoute, passSteps = 30, 6
)

// removeStrings ruins a solution that has just been committed, around a seed and with strings of up
// to maxString clients. It appends to gaps, which is empty, one for each string.
func removeStrings(e *editor, seed int32, maxString float64, random *generator, gaps []gap) []gap {
	maxStrings := 4*meanRemoved/(1+maxString) - 1
	strings := 1 + int(random.uniform()*maxStrings)
	e.ruins++
	gaps = append(gaps, removeString(e, seed, maxString, random))
	for _, v := range e.problem.neighbours[seed] {
		if len(gaps) >= strings {
			break
		}
		r := e.current.visits[v].route
		route := &e.current.vehicles[r]
		if r != noRoute && (!route.touched || route.size >= longRoute && e.lastRuin[v] != e.ruins) {
			gaps = append(gaps, removeString(e, v, maxString, random))
		}
	}
	return gaps
}

// markPass notes that this ruin has had the pass through v.
func markPass(e *editor, v int32) {
	visits, back, ahead := e.current.visits, v, v
	for range passSteps {
		back, ahead = visits[back].prev, visits[ahead].next // the depot's are 0
		e.lastRuin[back], e.lastRuin[ahead] = e.ruins, e.ruins
	}
}

// removeString removes a random string through v. Of two gaps it returns the later.
func removeString(e *editor, v int32, maxString float64, random *generator) gap {
	visits := e.current.visits
	size := int(e.current.vehicles[visits[v].route].size)
	if size >= longRoute {
		markPass(e, v)
	}
	count := 1 + int(random.uniform()*min(float64(size), maxString))
	canPreserve := 1 < count && count < size
	if !canPreserve || random.uniform() >= preserveRate {
		return e.remove(stringStart(visits, v, count, random), count)
	}
	preserved := 1
	for count+preserved < size && random.uniform() > preserveEnd {
		preserved++
	}
	first := stringStart(visits, v, count+preserved, random)
	head := 1 + random.below(count-1)
	next := e.remove(first, head).next
	for range preserved {
		next = visits[next].next
	}
	return e.remove(next, count-head)
}

// stringStart returns the first client of a random string of the given size that includes v.
func stringStart(visits []visit, v int32, size int, random *generator) int32 {
	for ahead := random.below(size); ahead > 0 && visits[v].next != 0; ahead-- {
		v = visits[v].next
	}
	for ; size > 1 && visits[v].prev != 0; size-- {
		v = visits[v].prev
	}
	return v
}
