package heuristic

// The ruin step is SISR's adjacent string removal. It removes one string of successive clients from
// each of a few routes that pass near a random client. That frees room in several vehicles at one
// place, which is what lets clients change routes when all are nearly full.

const (
	// meanRemoved is about how many clients a ruin removes: the paper's c̄.
	meanRemoved = 10
	// longestString is the most clients removed from one route: the paper's Lmax.
	longestString = 10
	// preserveRate is the share of strings that leave a run of clients in their middle in place.
	preserveRate = 0.5
	// preserveEnd is the chance that this run ends after each client.
	preserveEnd = 0.1
)

// removeStrings ruins a solution that has just been committed, with strings of up to maxString
// clients. It appends to gaps, which is empty, one for each route that it ruins.
func removeStrings(e *editor, maxString float64, random *generator, gaps []gap) []gap {
	maxStrings := 4*meanRemoved/(1+maxString) - 1
	strings := 1 + int(random.uniform()*maxStrings)
	seed := int32(1 + random.below(e.problem.clients))
	gaps = append(gaps, removeString(e, seed, maxString, random))
	for _, v := range e.problem.neighbours[seed] {
		if len(gaps) >= strings {
			break
		}
		if r := e.current.visits[v].route; r != noRoute && !e.current.vehicles[r].touched {
			gaps = append(gaps, removeString(e, v, maxString, random))
		}
	}
	return gaps
}

// removeString removes a random string through v. Of two gaps it returns the later.
func removeString(e *editor, v int32, maxString float64, random *generator) gap {
	visits := e.current.visits
	size := int(e.current.vehicles[visits[v].route].size)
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
