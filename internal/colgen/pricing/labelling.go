package pricing

// Bidirectional labelling (Righini and Salani, 2006) over buckets of load, much as in Pecin,
// Pessoa, Poggi and Uchoa (2017).
//
// A label is a path from the depot as it arrives at a vertex, before it serves it. Costs are
// symmetric, so forward and backward labels are the same. A route is two labels that meet at one
// vertex, and every route has a client with at most half the capacity on either side. So it is
// enough to extend paths up to there. Relaxations go on to the full load, for their completion bounds.
//
// A pass goes up the loads, a bucket at a time, in rounds. In a round, the labels whose load after
// service lies in the bucket become sources, and then every vertex extends the sources of all
// others to itself. That needs no locks, and the outcome does not depend on the threads. A client
// lighter than the width of a bucket makes it take more rounds.
//
// A round looks at each edge once, and compares each new label with the recent labels of its
// vertex. So with L labels a vertex, a pass takes O(n²·rounds + n²L²) at worst, whatever the
// size of the capacity. Completion bounds stop most extensions before any comparison.

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"deltatank/internal/colgen/pricing/scan"
)

// A state is the part of a label that dominance compares.
type state struct {
	cost float64 // reduced
	load int64
	ng   uint64 // the clients that the path may not visit next, by position in its vertex's ng-set
	cuts cutState
}

type label struct {
	state
	parent   ref
	length   int32 // the number of visits
	key      scan.Key
	extended bool // it has been a source
	sums     scan.Sums
}

// A ref locates a label. Vertex 0 stands for the depot.
type ref struct{ vertex, index int32 }

// A vertex holds the duals and the labels of one client. In a round, only its own job changes it.
type vertex struct {
	dual      float64 // of the client, and of the sets that hold it
	depotEdge float64 // the reduced cost of the edge to the depot
	sets      []int32 // those sets, by index

	labels   []label         // in order of arrival
	keys     []scan.Block    // theirs
	sums     []scan.SumBlock // theirs too, if the pass is withCuts
	withCuts bool
	pending  int // labels[:pending] have all been sources
	// A label that costs cutoff is dominated. From the next bucket on, one that costs nextCutoff is.
	cutoff, nextCutoff float64
	longCycle          ref // a label that was too long to extend, if any

	// completion is from the last pass, and can be empty. reached has the labels of this one,
	// and is a bound for those lighter than the bucket once pastHalf is set.
	completion, reached costByLoad
	pastHalf            bool
	rank1               vertexCuts
}

// A pass is the rules for one run of the labelling algorithm.
type pass struct {
	ngMask    uint64 // the positions of an ng-set that count
	rank1     bool   // whether rank-1 cuts count
	beam      int    // as in Effort
	maxLoad   int64  // a path that carries more is not extended
	maxLength int32  // nor is one with more visits
}

// A labeller runs the labelling algorithm on a network, and keeps the labels of its last pass.
type labeller struct {
	net      *Network
	team     *team
	vertices []vertex

	// These hold for a search.
	effort      Effort
	gap         float64   // routes from this reduced cost up are of no interest
	edges       []float64 // the reduced costs, Size × Size: the network's costs, or ownEdges
	ownEdges    []float64
	cutIDDigits int // how many entries of vertexCuts.ids are in use
	bucketWidth int64
	keyScale    float64 // from a cost to a quantity of a key
	relaxedWork int64

	// These hold for a pass.
	pass     pass
	cutShort atomic.Bool // some path was longer than pass.maxLength
	waiting  []int64     // by vertex: the least load after service of a label not yet extended

	// These hold for a round, which extends the loads from bucketStart to below bucketEnd.
	bucketStart, bucketEnd int64
	newBucket              bool      // this is its first round
	cheapest               []float64 // by vertex: the cost of its first source, or infinity
	sources                [][]label // by vertex: after service, and by cost
	active                 []int32   // the vertices with sources
}

func newLabeller(net *Network, threads int) *labeller {
	l := &labeller{net: net, team: newTeam(net, threads), vertices: make([]vertex, net.Size)}
	l.waiting, l.cheapest = make([]int64, net.Size), make([]float64, net.Size)
	l.sources = make([][]label, net.Size)
	l.waiting[0] = math.MaxInt64                  // the depot has no labels,
	l.vertices[0].completion.costs = []float64{0} // and a path that is back there is complete
	return l
}

// search labels the paths that may lie on a route with a reduced cost below gap, and extends them up to a load.
func (l *labeller) search(ctx context.Context, d *Duals, effort Effort, gap float64, maxLoad int64) error {
	l.effort = effort
	l.gap = gap
	l.bucketWidth = max(1, l.net.Capacity/2/effort.Buckets)
	l.setDuals(d)
	l.keyScale = l.scaleOfKeys()
	for v := range l.vertices {
		l.vertices[v].rank1.scale(l.keyScale)
	}
	for _, p := range l.passes(len(d.Ranks) > 0, maxLoad) {
		l.relaxedWork = l.team.work
		if err := l.runPass(ctx, p); err != nil {
			return err
		}
		if p.maxLoad == l.net.Capacity && !l.cutShort.Load() { // the pass has missed no path
			l.team.eachClient(l.saveCompletion)
		}
	}
	return nil
}

// passes returns those of a search: the relaxations, and then the real one.
func (l *labeller) passes(rank1 bool, maxLoad int64) (passes []pass) {
	// Small ng-sets allow cycles of light clients, which a modest capacity ends soon enough.
	// But not where they have next to no load: their costs then outrun the keys, and every scan is slow.
	const modestCapacity, cycleFactor = 4096, 4
	relaxation := pass{maxLoad: l.net.Capacity, maxLength: l.net.maxPathLength}
	if l.net.Capacity <= modestCapacity {
		relaxation.maxLength *= cycleFactor
	}
	if !l.effort.Again {
		for _, ngSize := range l.effort.Relaxations {
			relaxation.ngMask = 1<<ngSize - 1
			passes = append(passes, relaxation)
		}
	}
	return append(passes, pass{math.MaxUint64, rank1, l.effort.Beam, maxLoad, l.net.maxPathLength})
}

// runPass is the labelling algorithm.
func (l *labeller) runPass(ctx context.Context, p pass) error {
	l.startPass(p)
	makeSources, extendTo := l.makeSources, l.extendToBlock // once, since a method value allocates
	for l.nextBucket() {
		l.team.eachClient(makeSources)
		l.indexSources()
		l.team.eachBlock(extendTo)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case l.effort.MaxLabels > 0 && l.team.labels > l.effort.MaxLabels:
			return ErrMemory
		case l.effort.MaxWork > 0 && l.team.work > l.effort.MaxWork:
			return ErrWork
		case l.cutShort.Load() && p.ngMask != math.MaxUint64:
			return nil // a relaxation that misses paths gives no bound
		}
	}
	return nil
}

// startPass leaves each client one label: the path straight from the depot.
func (l *labeller) startPass(p pass) {
	l.pass = p
	l.team.labels = l.net.keptBytes / LabelBytes // Footprint leaves the kept edges out
	l.cutShort.Store(false)
	l.bucketStart = -l.bucketWidth
	for v := 1; v < l.net.Size; v++ {
		at := &l.vertices[v]
		first := label{state: state{cost: at.depotEdge}, length: 1}
		at.withCuts = p.rank1
		at.labels, at.keys, at.pending = at.labels[:0], at.keys[:0], 0
		at.nextCutoff, at.pastHalf = math.Inf(1), false
		at.reached.clear(l.net.Capacity, completionSteps)
		l.setKey(at, &first)
		at.accept(&first)
		at.longCycle = ref{}
		l.waiting[v] = l.net.Loads[v]
	}
}

// nextBucket chooses the bucket of the next round: the same, until it has no labels left to
// extend. It reports whether there is a next round.
func (l *labeller) nextBucket() bool {
	lightest := slices.Min(l.waiting)
	if lightest > l.pass.maxLoad {
		return false
	}
	l.newBucket = lightest >= l.bucketStart+l.bucketWidth
	if l.newBucket {
		l.bucketStart = lightest
	}
	l.bucketEnd = min(l.bucketStart+l.bucketWidth, l.pass.maxLoad+1)
	fillInfinite(l.cheapest)
	return true
}

// makeSources serves v with those of its labels that then lie in the bucket.
func (l *labeller) makeSources(w *worker, v int) {
	if l.waiting[v] >= l.bucketEnd {
		return
	}
	at, demand := &l.vertices[v], l.net.Loads[v]
	sources := l.sources[v][:0]
	waiting := int64(math.MaxInt64)
	for k := at.pending; k < len(at.labels); k++ {
		if at.labels[k].extended {
			continue
		}
		if load := at.labels[k].load + demand; load >= l.bucketEnd {
			if load-l.bucketWidth >= waiting {
				break // labels arrive bucket by bucket, so no later one is lighter than waiting
			}
			waiting = min(waiting, load)
			continue
		}
		at.labels[k].extended = true
		if at.labels[k].length > l.pass.maxLength {
			at.longCycle = ref{int32(v), int32(k)}
			l.cutShort.Store(true)
			continue
		}
		sources = append(sources, at.labels[k])
		source := &sources[len(sources)-1]
		source.parent = ref{int32(v), int32(k)}
		source.length++
		l.serve(v, &source.state)
	}
	for at.pending < len(at.labels) && at.labels[at.pending].extended {
		at.pending++
	}
	l.waiting[v] = waiting
	l.sources[v] = sources
	if !inOrder(sources) {
		copy(sources, w.sortByCost(sources))
	}
	if len(l.sources[v]) > 0 {
		l.cheapest[v] = l.sources[v][0].cost
	}
	w.work += int64(30 * len(l.sources[v]))
}

// serve changes the state of a path that arrives at v to its state after serving v.
func (l *labeller) serve(v int, s *state) {
	at := &l.vertices[v]
	s.load += l.net.Loads[v]
	s.cost -= at.dual
	if l.pass.rank1 {
		s.cost += at.rank1.visit(&s.cuts)
	}
}

// indexSources notes which vertices have sources in this round.
func (l *labeller) indexSources() {
	l.active = l.active[:0]
	for v, cost := range l.cheapest {
		if !math.IsInf(cost, 1) {
			l.active = append(l.active, int32(v))
		}
	}
	if l.net.lean != nil && !l.effort.Sparse {
		l.net.lean.indexSources(l.cheapest)
	}
	l.team.work += int64(4 * len(l.vertices))
}

// appendPath appends the vertices of a label, from the last back to the first.
func (l *labeller) appendPath(route Route, at ref) Route {
	for ; at.vertex != 0; at = l.vertices[at.vertex].labels[at.index].parent {
		route = append(route, at.vertex)
	}
	return route
}
