package pricing

// The first relaxation counts only load, and four clients of each ng-set. It would take a third of a pricing,
// so it has a quicker form: a dynamic program over a table, with a cell for each load of the bucket and each
// of the 16 values of the ng bits. Its rounds are those of labelling.go. But an extension only lowers a cell,
// and one sweep up the loads finds the cells that nothing dominates. No label is sorted, or compared with another.

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"deltatank/internal/colgen/pricing/scan"
)

const (
	// ngStates is the number of values of the ng bits.
	ngStates = 16
	// A larger capacity than mostGrains is counted in grains of a power of two, and loads are rounded down to those.
	mostGrains = 8192
	// bucketGrains is the most grains in a bucket.
	bucketGrains = 64
	// smallLabels take the memory that is counted for one label.
	smallLabels = int(LabelBytes / (2 * int64(unsafe.Sizeof(smallLabel{}))))
)

// A smallLabel is a label of a tabular pass.
type smallLabel struct {
	cost   float64
	grains int32
	ng     uint32
}

// ngCosts has, for each value of the ng bits, the least cost of a label whose own are among those.
type ngCosts [ngStates]float64

func (c *ngCosts) lower(ng uint32, cost float64) {
	for more := ng; more < ngStates; more = (more + 1) | ng {
		c[more] = min(c[more], cost)
	}
}

// A tabularVertex holds the labels of one client in a tabular pass.
type tabularVertex struct {
	// served are the labels after service. Those from pending on have yet to be sources, and are in order of load.
	served  []smallLabel
	pending int
	// recent are the labels of the bucket that starts at bucketStart, as they arrived.
	recent      []smallLabel
	bucketStart int64
	// earlier is of the labels from before that bucket, a scout's first among them. all includes the recent ones.
	earlier, all ngCosts
}

// A bucketTable has the least cost of an arrival at one vertex, by grain of the bucket and ng bits.
// Between uses, every cost is infinite and every set is empty.
type bucketTable struct {
	costs [bucketGrains * ngStates]float64
	// The cells of this round's arrivals, and those of the labels from earlier rounds.
	arrived, known [bucketGrains * ngStates / 64]uint64
}

func newBucketTable() *bucketTable {
	table := new(bucketTable)
	fillInfinite(table.costs[:])
	return table
}

// tabulated returns a pass in its tabular form, if it has one. That counts no visits, so each must add a grain.
func (net *Network) tabulated(p pass, effort Effort) pass {
	shift := bits.Len64(uint64(net.Capacity-1) / mostGrains)
	weightless := slices.ContainsFunc(net.Loads[1:], func(load int64) bool { return load>>shift == 0 })
	if p.ngMask >= ngStates || net.lean != nil || effort.Sparse || weightless {
		return p
	}
	p.tabular, p.grainShift = true, shift
	p.bucketWidth = min(max(1, p.bucketWidth>>shift), bucketGrains) << shift
	return p
}

// clear leaves no label.
func (t *tabularVertex) clear() {
	t.served, t.pending = t.served[:0], 0
	t.recent, t.bucketStart = t.recent[:0], -1
	fillInfinite(t.all[:])
}

// acceptSmall makes a label of v.
func (l *labeller) acceptSmall(v int, arrival smallLabel) {
	at, shift := &l.vertices[v], l.pass.grainShift&63
	t := &at.tabular
	t.recent = append(t.recent, arrival)
	t.all.lower(arrival.ng, arrival.cost)
	at.nextCutoff = t.all[0]
	at.reached.byLoad.lower(int64(arrival.grains)<<shift, arrival.cost)

	served := smallLabel{arrival.cost - at.earns, arrival.grains + int32(at.uses.load>>shift), arrival.ng}
	t.served = append(t.served, served)
	for k := len(t.served) - 1; k > t.pending && t.served[k-1].grains > served.grains; k-- {
		t.served[k-1], t.served[k] = served, t.served[k-1]
	}
	l.waiting[v] = min(l.waiting[v], int64(served.grains)<<shift)
}

// makeSmallSources is makeSources for a tabular pass.
func (l *labeller) makeSmallSources(w *worker, v int) {
	if l.waiting[v] >= l.bucketEnd {
		return
	}
	t, shift := &l.vertices[v].tabular, l.pass.grainShift&63
	first, cheapest := t.pending, math.Inf(1)
	l.waiting[v] = math.MaxInt64
	for ; t.pending < len(t.served); t.pending++ {
		source := t.served[t.pending]
		if load := int64(source.grains) << shift; load >= l.bucketEnd {
			l.waiting[v] = load
			break
		}
		cheapest = min(cheapest, source.cost)
	}
	l.smallSources[v], l.cheapest[v] = t.served[first:t.pending], cheapest
	w.work += int64(20 + 2*(t.pending-first))
}

// extendSmallTo is extendTo for a tabular pass.
func (l *labeller) extendSmallTo(w *worker, v int, cutoff float64) {
	t, n := &l.vertices[v].tabular, l.net.Size
	if t.bucketStart != l.bucketStart {
		t.bucketStart, t.recent, t.earlier = l.bucketStart, t.recent[:0], t.all
	}
	cutoffs := t.earlier
	for ng := range cutoffs {
		cutoffs[ng] = min(cutoffs[ng], cutoff)
	}
	lane, edges, cheapest := uint32(1)<<((v-1)%scan.Lanes), l.edges[v:], l.cheapest
	best := &w.table.costs[0] // this cell dominates all others
	for _, hit := range w.hits {
		if u := int(hit.Vertex); hit.Lanes&lane != 0 && cheapest[u]+edges[u*n] < *best {
			l.extendSmall(w, u, v, &cutoffs)
		}
	}
	before := len(t.served)
	l.sweep(w.table, v)
	w.work += int64(40 + len(w.hits) + 30*(len(t.served)-before))
	w.labels += int64(len(t.served)/smallLabels - before/smallLabels)
}

// extendSmall extends the sources at u to v, into the worker's table.
func (l *labeller) extendSmall(w *worker, u, v int, cutoffs *ngCosts) {
	n, table, sources := l.net.Size, w.table, l.smallSources[u]
	edge, first := l.edges[u*n+v], int32(l.bucketStart>>l.pass.grainShift)
	forbidden := uint32(ngBit(l.net.ngSlot[u*n+v]))
	carried := carriedNg(u, l.net.NgSets[u], l.net.ngSlot[v*n:][:n], l.pass.ngMask)
	for _, source := range sources {
		cost, ng := source.cost+edge, uint32(carried>>(4*source.ng&63))%ngStates
		if cost < cutoffs[ng] && source.ng&forbidden == 0 {
			cell := uint32(source.grains-first)*ngStates + ng
			table.costs[cell] = min(table.costs[cell], cost)
			table.arrived[cell/64] |= 1 << (cell % 64)
		}
	}
	w.work += int64(15 + 4*len(sources))
}

// carriedNg is carryNg for all ngStates at once: hexadecimal digit k of the result is that of the bits k.
func carriedNg(u int, ngSet []int32, slots []int8, ngMask uint64) uint64 {
	digits := (ngBit(slots[u]) & ngMask) * 0x1111111111111111
	withBit := [...]uint64{0x1010101010101010, 0x1100110011001100, 0x1111000011110000, 0x1111111100000000}
	for bit, client := range ngSet[:min(len(ngSet), len(withBit))] {
		digits |= (ngBit(slots[client]) & ngMask) * withBit[bit]
	}
	return digits
}

// sweep accepts the arrivals at v that nothing dominates, and clears the table. A cell comes after all that can dominate it.
func (l *labeller) sweep(table *bucketTable, v int) {
	at, shift := &l.vertices[v], l.pass.grainShift&63
	first, room := int32(l.bucketStart>>shift), int32(at.room.load>>shift)
	for _, known := range at.tabular.recent {
		if cell := uint32(known.grains-first)*ngStates + known.ng; known.cost <= table.costs[cell] {
			table.costs[cell] = known.cost
			table.known[cell/64] |= 1 << (cell % 64)
		}
	}
	least := at.tabular.earlier
	for word := range uint32(l.pass.bucketWidth>>shift*ngStates+63) / 64 {
		for cells := table.arrived[word] | table.known[word]; cells != 0; cells &= cells - 1 {
			cell := 64*word + uint32(bits.TrailingZeros64(cells))
			arrival := smallLabel{table.costs[cell], first + int32(cell/ngStates), cell % ngStates}
			table.costs[cell] = math.Inf(1)
			if arrival.cost >= least[arrival.ng] || arrival.grains > room {
				continue
			}
			least.lower(arrival.ng, arrival.cost)
			if table.known[word]&(1<<(cell%64)) == 0 {
				l.acceptSmall(v, arrival)
			}
		}
		table.arrived[word], table.known[word] = 0, 0
	}
}
