package charges

// Capacity cuts count all flow alike. So flow may circle a few clients at one load, as long as other
// flow crosses them at another, where ng-sets would forbid the cycle. A band cut is subtour elimination
// within a band of loads: the edges of a set that are taken at those loads form paths, so they are no more
// than the visits at those loads to all members but one, the root. docs/reference/certificates.md has the inequality.

import (
	"cmp"
	"math"
	"slices"
)

// A band is a dualized band cut. Its dual adds to the cost of the inner edges on its levels and on
// their mirrors, and comes off the visits to each member but the root.
type band struct {
	members   []int32 // the root, and then the others rising
	low, high int     // levels
	inner     []int32 // the edges between members
	// dual is never negative, and velocity is its momentum.
	dual, velocity float64
}

func (b *band) equal(other *band) bool {
	return b.low == other.low && b.high == other.high && slices.Equal(b.members, other.members)
}

// addToEdge adds an amount on the levels of the band, and on their mirrors.
func addToEdge(row []int64, b *band, top int, amount int64) {
	addEach(row[b.low:b.high+1], amount)
	addEach(row[top-b.high:top-b.low+1], amount)
}

// addToVisit adds to the levels of a client's edges so that the two of a visit get the amount for the band,
// and again for its mirror, if the visit's loads reach into it.
func addToVisit(row []int64, b *band, top int, amount int64) {
	addEach(row[:b.high+1], amount)
	addEach(row[top-b.low+1:top+1], -amount)
}

func addEach(row []int64, amount int64) {
	for k := range row {
		row[k] += amount
	}
}

// setBands replaces the band cuts, finds their inner edges, and gives the kernel their duals.
func (d *dual) setBands(bands []*band) {
	slices.SortStableFunc(bands, func(a, b *band) int { return cmp.Compare(a.members[0], b.members[0]) }) // for the cache
	d.bands, d.kernelBands, d.bandRows = bands, d.kernelBands[:0], d.bandRows[:0]
	for _, b := range bands {
		b.inner = d.graph.appendInner(b.inner[:0], b.members)
		own := kernelBand{low: cint(b.low), high: cint(b.high), change: cfloat(b.dual), members: cint(len(d.bandRows))}
		d.bandRows = append(d.bandRows, b.members[1:]...)
		own.inner = cint(len(d.bandRows))
		d.bandRows = append(d.bandRows, b.inner...)
		own.end = cint(len(d.bandRows))
		d.kernelBands = append(d.kernelBands, own)
	}
	clear(d.edgeTerms.cells)
	clear(d.visitTerms.cells)
	d.addBands()
}

// updateBandDuals raises the dual of each band cut that the marginals violate, and lowers the others, by a share
// of the temperature and with Nesterov's momentum. A cut holds if its edges are at most its visits.
func (d *dual) updateBandDuals(threads int) {
	const rate, momentum, leastMass = 2.5, 0.9, 0.05
	holders := make([]float64, len(d.clients))
	for _, b := range d.bands {
		for i := 0; b.dual > 0 && i < len(b.members); i++ {
			holders[b.members[i]]++
		}
	}
	d.measureBands(threads)
	for i, b := range d.bands {
		edges, visits := float64(d.kernelBands[i].edges), float64(d.kernelBands[i].visits)
		overlap := 0.0 // cuts on the same clients all move at once
		for _, v := range b.members[1:] {
			overlap += holders[v] / float64(len(b.members)-1)
		}
		violation := (edges - visits) / (max(edges, visits) + leastMass)
		step := rate * violation / float64(d.clients[b.members[0]].beta) / math.Sqrt(max(1, overlap))
		if b.low+b.high == d.levels.top() {
			step /= 2 // it is its own mirror, and counts twice
		}
		before := b.dual
		b.dual, b.velocity = d.ascend(b.dual, b.velocity, step, momentum)
		d.kernelBands[i].change = cfloat(b.dual - before)
	}
	d.addBands()
}

// moveBands gives each band cut the levels that enclose its loads on the old ones.
func (d *dual) moveBands(old *levels) {
	for _, b := range d.bands {
		b.low = d.levels.locate(old.loads[b.low]).level
		b.high = d.levels.locate(old.loads[b.high]).above()
	}
	d.setBands(d.bands)
}
