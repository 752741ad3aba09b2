package pricing

// Bidirectional labelling (Righini and Salani, 2006) over buckets of load, much as in Pecin,
// Pessoa, Poggi and Uchoa (2017).
//
// A label is a path from the depot as it arrives at a vertex, before it serves it. A backward label
// is the same with every arc reversed. A route is one of each that meet at a vertex, and every route
// has a client with at most half of a resource on either side. So it is enough to extend paths up to there.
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
	"math"

	"deltatank/internal/colgen/pricing/scan"
)

// A state is the part of a label that dominance compares.
type state struct {
	cost float64 // reduced
	resources
	ng   uint64 // the clients that the path may not visit next, by position in its vertex's ng-set
	cuts cutState
}

// A label fills one cache line.
type label struct {
	state
	parent   ref
	visits   int32
	extended bool // it has been a source
}

// A brief is what package scan compares of a label.
type brief struct {
	key  scan.Key
	sums scan.Sums
}

// A ref locates a label. Vertex 0 stands for the depot.
type ref struct{ vertex, index int32 }

// A vertex holds the duals and the labels of one client. In a round, only its own job changes it.
type vertex struct {
	dual      float64 // of the client, and of the sets that hold it
	depotEdge float64 // the reduced cost of the arc from the depot
	sets      []int32 // those sets, by index
	// In this pass a visit uses some resources, and a label that brings more than room leads to no route.
	uses, room resources
	earns      float64 // the dual, less any toll on the service

	labels   []label         // in order of arrival
	keys     []scan.Block    // theirs
	sums     []scan.SumBlock // theirs too, if the pass is withCuts
	withCuts bool
	pending  int // labels[:pending] have all been sources
	// A label that costs cutoff is dominated. From the next bucket on, one that costs nextCutoff is.
	cutoff, nextCutoff float64
	longCycle          ref // a label that was too long to extend, if any

	// completion bounds the ways back, by earlier passes. reached has the labels of this one.
	// Once pastHalf is set, that of the other side is a bound for those lighter than its bucket.
	completion, reached leastCosts
	pastHalf            bool
	cheapestTolled      byToll // of this round's sources, in a pass with lengths
	tabular             tabularVertex
	rank1               vertexCuts
}

// A labeller runs one side of the labelling algorithm on a network, and keeps the labels of its last pass.
type labeller struct {
	net  *Network
	team *team
	// side is its place in Network.sides. The labels of other complete its own, and may be those.
	side     int
	other    *labeller
	costs    []float64 // Size × Size, in the direction of this side
	shortest []int64   // what shortestPaths has found
	vertices []vertex
	// The jobs of a round are made once, since a method value allocates.
	sourcesJob, smallSourcesJob, extensionJob func(w *worker, v int)

	// These hold for a search.
	effort      Effort
	gap         float64   // routes from this reduced cost up are of no interest
	edges       []float64 // the reduced costs, Size × Size: costs, or ownEdges
	ownEdges    []float64
	cutIDDigits int     // how many entries of vertexCuts.ids are in use
	keyScale    float64 // from a cost to a quantity of a key

	// These hold for a pass.
	pass    pass
	reach   resources // a path that has used more is not extended
	waiting []int64   // by vertex: the least load after service of a label not yet extended

	// These hold for a round, which extends the loads from bucketStart to below bucketEnd.
	bucketStart, bucketEnd int64
	newBucket              bool           // this is its first round
	cheapest               []float64      // by vertex: the cost of its first source, or infinity
	sources                [][]label      // by vertex: after service, and by cost
	smallSources           [][]smallLabel // those of a tabular pass, in any order
	active                 []int32        // the vertices with sources
}

func newLabeller(net *Network, side int, costs []float64) *labeller {
	l := &labeller{net: net, team: net.team, side: side, costs: costs, vertices: make([]vertex, net.Size)}
	l.waiting, l.cheapest = make([]int64, net.Size), make([]float64, net.Size)
	l.sources, l.smallSources = make([][]label, net.Size), make([][]smallLabel, net.Size)
	l.sourcesJob, l.smallSourcesJob, l.extensionJob = l.makeSources, l.makeSmallSources, l.extendToBlock
	l.waiting[0] = math.MaxInt64 // the depot has no labels
	return l
}

// startPass leaves each client one label: the path straight from the depot.
func (l *labeller) startPass(p pass) {
	l.pass, l.reach = p, l.net.most()
	if p.halfway {
		l.reach = l.half()
	}
	l.bucketStart = -l.pass.bucketWidth
	for v := 1; v < l.net.Size; v++ {
		l.clearVertex(v)
		first := label{state: l.fromDepot(v), visits: 1}
		if p.tabular {
			l.acceptSmall(v, smallLabel{cost: first.cost})
			continue
		}
		var b brief
		l.summarize(&l.vertices[v], &first.state, &b)
		l.accept(&l.vertices[v], &first, &b)
		l.waiting[v] = l.vertices[v].uses.load
	}
}

// clearVertex readies v for the labeller's pass, with no labels.
func (l *labeller) clearVertex(v int) {
	l.setResources(v)
	at := &l.vertices[v]
	at.withCuts = l.pass.rank1
	at.labels, at.keys, at.pending = at.labels[:0], at.keys[:0], 0
	at.tabular.clear()
	at.nextCutoff, at.pastHalf, at.longCycle = math.Inf(1), false, ref{}
	at.reached.clear(&l.pass, l.net.most(), completionSteps)
	l.waiting[v] = math.MaxInt64
}

// fromDepot returns the state of the path straight to v. If no route starts so, it costs infinity.
func (l *labeller) fromDepot(v int) state {
	if at, used := &l.vertices[v], l.arc(0, v); used.within(at.room) {
		return state{cost: at.depotEdge + l.tollOn(0, v), resources: used}
	}
	return state{cost: math.Inf(1)}
}

// runRound extends the labels of a bucket, given the lightest that waits. The bucket stays the same until it has none left.
func (l *labeller) runRound(lightest int64) {
	l.newBucket = lightest >= l.bucketStart+l.pass.bucketWidth
	if l.newBucket {
		l.bucketStart = lightest
	}
	l.bucketEnd = min(l.bucketStart+l.pass.bucketWidth, l.reach.load+1)
	fillInfinite(l.cheapest)
	if l.pass.tabular {
		l.team.eachClient(l.smallSourcesJob)
	} else {
		l.team.eachClient(l.sourcesJob)
	}
	l.indexSources()
	l.team.eachBlock(l.extensionJob)
}

// makeSources serves v with those of its labels that then lie in the bucket.
func (l *labeller) makeSources(w *worker, v int) {
	if l.waiting[v] >= l.bucketEnd {
		return
	}
	at := &l.vertices[v]
	sources := l.sources[v][:0]
	waiting := int64(math.MaxInt64)
	for k := at.pending; k < len(at.labels); k++ {
		if at.labels[k].extended {
			continue
		}
		served := at.labels[k].plus(at.uses)
		if served.load >= l.bucketEnd {
			if served.load-l.pass.bucketWidth >= waiting {
				break // labels arrive bucket by bucket, so no later one is lighter than waiting
			}
			waiting = min(waiting, served.load)
			continue
		}
		at.labels[k].extended = true
		if !served.within(l.reach) {
			continue
		}
		if at.labels[k].visits > l.pass.maxVisits {
			at.longCycle = ref{int32(v), int32(k)}
			l.net.cutShort.Store(true)
			continue
		}
		sources = append(sources, at.labels[k])
		source := &sources[len(sources)-1]
		source.parent = ref{int32(v), int32(k)}
		source.visits++
		l.serve(v, &source.state)
	}
	for at.pending < len(at.labels) && at.labels[at.pending].extended {
		at.pending++
	}
	l.waiting[v] = waiting
	l.sources[v] = sources
	w.sortByCost(sources)
	if len(l.sources[v]) > 0 {
		l.cheapest[v] = l.sources[v][0].cost
	}
	if l.pass.lengths {
		l.noteTolledSources(v)
	}
	w.work += int64(30 * len(l.sources[v]))
}

// serve changes the state of a path that arrives at v to its state after serving v.
func (l *labeller) serve(v int, s *state) {
	at := &l.vertices[v]
	s.resources = s.plus(at.uses)
	s.cost -= at.earns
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
