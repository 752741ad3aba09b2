package pricing

// A label is a path from the depot as it arrives at a vertex, before it serves
// it. Costs are symmetric, so a route is two labels that meet at one vertex, and
// it is enough to extend paths while they carry at most half the capacity:
// every route has a client with no more than that on either side.
//
// Label a dominates b at the same vertex when it carries no more, remembers no
// more, and costs no more even after paying for each rank cut at which a is
// ahead. Whatever completes b then completes a, at no greater cost or load.
//
// The search goes up the loads in levels. In a round, the labels whose load
// after service lies in the level become sources, and every vertex pulls from
// them on its own. That needs no locks, and the outcome does not depend on the
// threads. A client lighter than the width of a level makes it take more rounds.
// The time depends on the number of labels, not on the size of the capacity.

import (
	"context"
	"math"
	"sync/atomic"
)

const (
	// chunks is the number of tasks in a round, for each thread.
	chunks = 6
	// busyRound is the work of a round from which more threads pay.
	busyRound = 60_000
	// verticesPerThread keeps threads from outnumbering the work.
	verticesPerThread = 4
)

// A state is what dominance compares.
type state struct {
	cost   float64
	load   int64
	memory uint64 // by position in the vertex's NgSets
	odd    parity
}

type label struct {
	state
	parent ref
	length int32
}

// A ref locates a label. Vertex 0 stands for the depot.
type ref struct{ vertex, index int32 }

type vertex struct {
	prize   float64
	first   float64 // the reduced cost of the edge to the depot
	sets    []int32
	labels  []label // those before served have been sources
	served  int
	front   []state // by cost: the labels that can still dominate
	ceiling float64 // a label of this level that costs this much is dominated
	level   int64   // the level for which the ceiling was set
	sources []label // this round's, after service and by cost
	runaway ref
	// completion is from the last relaxation, and firstHalf from this search. Both can be empty.
	completion, firstHalf staircase
	found                 []Route
	least                 float64
	slope                 float64
	penalty               penalties
}

type worker struct {
	candidates, scored, accepted []label
	keys                         []uint64
	slots                        []int8 // a row of the table that a lean network lacks
	work, labels                 int64
	ranAway                      bool
	_                            [64]byte // keeps workers off each other's cache lines
}

type search struct {
	net      *Network
	vertices []vertex
	workers  []worker
	crew     crew
	job      func(w *worker, v int)
	// The jobs of a round are made once, since making one allocates.
	serveJob, pullJob func(w *worker, v int)

	edge, adjusted    []float64
	keep              []parity // by edge: the rank cuts whose memory holds both ends
	hasRanks, ranAway bool

	Effort
	gap                       float64 // routes from this reduced cost up are of no interest
	mask                      uint64  // the positions of a memory in use
	maxLength                 int32   // a path with more clients is a runaway
	stepsPerLoad              float64
	width, floor              int64     // this level holds the loads from floor to floor+width-1
	active                    []int32   // the vertices with sources
	cheapest                  []float64 // by vertex: the cost of its first source
	waiting                   []int64   // by vertex: the least load after service among the labels not yet served
	limit                     int64     // this round serves the loads below it
	work, relaxedWork, labels int64
	cancelled                 atomic.Bool
}

func (s *search) init(net *Network, threads int) {
	n := net.Size
	s.net, s.vertices, s.cheapest = net, make([]vertex, n), make([]float64, n)
	s.workers = make([]worker, max(1, min(threads, n/verticesPerThread)))
	s.waiting = make([]int64, n)
	s.serveJob, s.pullJob, s.stepsPerLoad = s.serve, s.pull, min(1, stairSteps/float64(net.Capacity))
	tasks := chunks * len(s.workers)
	s.crew.workers, s.crew.claims = len(s.workers), make([]counter, tasks)
	s.crew.do = func(worker, task int) {
		for v := 1 + task*(n-1)/tasks; v <= (task+1)*(n-1)/tasks && !s.cancelled.Load(); v++ {
			s.job(&s.workers[worker], v)
		}
	}
}

// each runs a job for every client.
func (s *search) each(job func(w *worker, v int)) {
	s.job = job
	s.crew.round()
	before := s.work
	for i := range s.workers {
		w := &s.workers[i]
		s.work, s.labels, w.work, w.labels = s.work+w.work, s.labels+w.labels, 0, 0
		s.ranAway, w.ranAway = s.ranAway || w.ranAway, false
	}
	if s.work-before > busyRound && !s.crew.hired && (s.net.Spare == nil || s.net.Spare()) {
		s.crew.hire()
	}
}

func (s *search) exact() bool { return !s.Sparse && s.Beam == 0 }

func (s *search) runaways() (paths []Route) {
	for v := range s.vertices {
		if at := s.vertices[v].runaway; at.vertex != 0 {
			paths = append(paths, s.path(nil, at))
		}
	}
	return paths
}

// watch lets the end of ctx cut jobs short, until the function that it returns is called.
func (s *search) watch(ctx context.Context) (end func()) {
	s.cancelled.Store(false)
	stopped := make(chan struct{})
	stop := context.AfterFunc(ctx, func() { s.cancelled.Store(true); close(stopped) })
	return func() {
		if !stop() {
			<-stopped // so that it cannot cancel the next search
		}
		s.crew.dismiss()
	}
}

// run labels the paths that may lie on a negative route, and joins them.
func (s *search) run(ctx context.Context, d *Duals, effort Effort) error {
	defer s.watch(ctx)()
	if err := s.explore(ctx, d, effort, 0); err != nil {
		return err
	}
	s.each(s.join)
	return ctx.Err()
}

// explore labels the paths that may lie on a route with a reduced cost below gap.
func (s *search) explore(ctx context.Context, d *Duals, effort Effort, gap float64) error {
	s.Effort, s.gap, s.work = effort, gap, 0
	s.width = max(1, s.net.Capacity/2/effort.Buckets)
	s.load(d)
	if effort.Again {
		effort.Relaxations = nil
	} else {
		for v := range s.vertices {
			s.vertices[v].completion = s.vertices[v].completion[:0]
		}
	}
	s.Beam = 0
	for _, memory := range effort.Relaxations {
		s.mask, s.hasRanks, s.maxLength = 1<<memory-1, false, s.relaxedLength()
		if err := s.label(ctx, s.net.Capacity); err != nil {
			return err
		}
		s.keepCompletions()
	}
	s.mask, s.hasRanks, s.maxLength = math.MaxUint64, len(d.Ranks) > 0, s.exactLength()
	s.Beam, s.relaxedWork = effort.Beam, s.work
	reach := s.net.Capacity
	if !s.exact() {
		reach /= 2
	}
	if err := s.label(ctx, reach); err != nil {
		return err
	}
	if s.exact() {
		s.keepCompletions()
	}
	return ctx.Err()
}

// label runs one search, over the paths that carry at most reach before their last client.
func (s *search) label(ctx context.Context, reach int64) error {
	s.labels, s.ranAway = 0, false
	for v := 1; v < s.net.Size; v++ {
		at, first := &s.vertices[v], state{cost: s.vertices[v].first}
		at.labels, at.front = append(at.labels[:0], label{state: first, length: 1}), append(at.front[:0], first)
		at.served, s.waiting[v], at.ceiling, at.level, at.runaway = 0, s.net.Loads[v], first.cost, -1, ref{}
		at.firstHalf = at.firstHalf[:0]
	}
	for s.floor = -s.width; s.gather(reach); {
		s.each(s.pullJob)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case s.MaxLabels > 0 && s.labels > s.MaxLabels:
			return ErrMemory
		case s.MaxWork > 0 && s.work > s.MaxWork:
			return ErrWork
		case s.ranAway && s.mask != math.MaxUint64:
			return nil // the relaxation is of no use now
		}
	}
	return nil
}

// gather makes the sources of the next round, moving up a level if this one has none left.
func (s *search) gather(reach int64) bool {
	lightest := int64(math.MaxInt64)
	for v := 1; v < len(s.vertices); v++ {
		lightest = min(lightest, s.waiting[v])
	}
	if lightest > reach {
		return false
	}
	if lightest >= s.floor+s.width {
		s.floor = lightest
	}
	s.limit = min(s.floor+s.width, reach+1)
	for v := range s.cheapest {
		s.cheapest[v] = math.Inf(1)
	}
	s.each(s.serveJob)
	s.active = s.active[:0]
	for v, cost := range s.cheapest {
		if !math.IsInf(cost, 1) {
			s.active = append(s.active, int32(v))
		}
	}
	if s.work += int64(4 * len(s.vertices)); s.net.lean != nil && !s.Sparse {
		s.net.lean.lay(s.cheapest)
	}
	return true
}

// serve turns the labels of v that are within the limit after service into its sources.
func (s *search) serve(w *worker, v int) {
	if s.waiting[v] >= s.limit {
		return
	}
	at, demand, limit := &s.vertices[v], s.net.Loads[v], s.limit
	at.sources = at.sources[:0]
	waiting := int64(math.MaxInt64)
	for k := at.served; k < len(at.labels); k++ {
		l := at.labels[k]
		if l.load += demand; l.load >= limit {
			// Labels arrive level by level, so none comes after one that is a level heavier.
			if l.load-s.width >= waiting {
				break
			}
			waiting = min(waiting, l.load)
			continue
		}
		at.labels[k], at.labels[at.served] = at.labels[at.served], at.labels[k]
		l.parent = ref{int32(v), int32(at.served)}
		at.served++
		if l.length++; l.length-1 > s.maxLength {
			at.runaway, w.ranAway = l.parent, true
			continue
		}
		if l.cost -= at.prize; s.hasRanks {
			var paid float64
			l.odd, paid = at.penalty.serve(l.odd)
			l.cost += paid
		}
		at.sources = append(at.sources, l)
	}
	s.waiting[v] = waiting
	if len(at.sources) > 1 {
		w.accepted = w.byCost(w.accepted[:0], at.sources)
		copy(at.sources, w.accepted)
	}
	if len(at.sources) > 0 {
		s.cheapest[v] = at.sources[0].cost
	}
	w.work += int64(30 * len(at.sources))
}

// path appends the vertices of a label, from the last back to the first.
func (s *search) path(route Route, at ref) Route {
	for ; at.vertex != 0; at = s.vertices[at.vertex].labels[at.index].parent {
		route = append(route, at.vertex)
	}
	return route
}
