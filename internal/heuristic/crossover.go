package heuristic

// Partition crossover, after Whitley, Hains and Howe (2009). The routes of two solutions fall into
// components: groups of routes from both that serve the same clients. Taking the cheaper side of
// each component gives a solution no dearer than either. So the best solution can gain from one
// corner of the current one while heat, or an overloaded vehicle, spoils the rest.

// A forest is a union-find structure over the vehicles of two solutions, with the donor's first.
type forest []component

// A component is a node of the forest. Only a root has its counts.
type component struct {
	parent      int32
	rejected    bool  // the donor's side is not to be taken
	saving      int64 // what the donor's side saves
	extraRoutes int   // how many more routes the donor's side has
}

// partitionCrossover gives the feasible solution s the donor's side of each component where that is
// feasible and no dearer, and keeps the number of routes within the fleet.
func partitionCrossover(s, donor *solution, l *limits) {
	f := findComponents(s, donor, l.maxLength)
	for i := range f {
		c := &f[i]
		c.rejected = c.rejected || c.saving < 0 || !l.fleet.Allows(s.total.routes+c.extraRoutes)
		if int(c.parent) == i && !c.rejected {
			s.total.cost -= c.saving
			s.total.routes += c.extraRoutes
		}
	}
	replaceRoutes(s, donor, f)
}

// findComponents joins the two vehicles of each client. It rejects the components in which a route
// of the donor is overloaded or too long.
func findComponents(s, donor *solution, maxLength int64) forest {
	f := make(forest, len(donor.vehicles)+len(s.vehicles))
	for r := range f {
		f[r].parent = int32(r)
	}
	for v := 1; v < len(s.visits); v++ {
		ours, theirs := &s.visits[v], &donor.visits[v]
		c := f.root(theirs.route)
		if other := f.root(int32(len(donor.vehicles)) + ours.route); other != c {
			other.parent = c.parent
			c.rejected = c.rejected || other.rejected
			c.saving += other.saving
			c.extraRoutes += other.extraRoutes
		}
		// A client counts its edge out. The first of a route also counts the route and its edge in.
		c.saving += int64(ours.costOut - theirs.costOut)
		if ours.prev == 0 {
			c.saving += int64(ours.costIn)
			c.extraRoutes--
		}
		if theirs.prev == 0 {
			c.saving -= int64(theirs.costIn)
			c.extraRoutes++
			route := &donor.vehicles[theirs.route]
			c.rejected = c.rejected || route.room < 0 || route.length > maxLength
		}
	}
	return f
}

// replaceRoutes empties the vehicles of s in the components that are not rejected, and copies the
// donor's routes there into empty vehicles.
func replaceRoutes(s, donor *solution, f forest) {
	for r := range s.vehicles {
		if !f.root(int32(len(donor.vehicles) + r)).rejected {
			s.vehicles[r].size = 0
		}
	}
	empty := noRoute + 1
	for r, route := range donor.vehicles {
		if route.size == 0 || f.root(int32(r)).rejected {
			continue
		}
		for empty < len(s.vehicles) && s.vehicles[empty].size > 0 {
			empty++
		}
		if empty == len(s.vehicles) {
			s.vehicles = append(s.vehicles, vehicle{})
		}
		s.vehicles[empty] = route
		for v := route.first; v != 0; v = donor.visits[v].next {
			s.visits[v] = donor.visits[v]
			s.visits[v].route = int32(empty)
		}
	}
}

func (f forest) root(r int32) *component {
	for f[r].parent != r {
		f[r].parent = f[f[r].parent].parent
		r = f[r].parent
	}
	return &f[r]
}
