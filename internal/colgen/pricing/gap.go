package pricing

// Say the best solution costs U and some duals prove a bound L. A cheaper solution can only use
// routes whose reduced cost is below the gap U − L. An exact search that prunes at the gap, and
// not at 0, has at each vertex a label that dominates the end of any such route. So its labels
// tell whether a path can be completed within the gap. Reduced-cost fixing and route enumeration
// both ask that, many times.

import (
	"context"
	"math"
	"math/bits"

	"deltatank/internal/colgen/pricing/scan"
)

// loadClasses is the number of classes of load by which GapLabels finds where to start a scan.
const loadClasses = 128

// GapLabels are the labels of the routes within a gap. They last until the network's next search.
type GapLabels struct {
	// labeller is the side whose paths they complete.
	labeller   *labeller
	duals      *Duals
	gap        float64
	classWidth int64
	// blocks has, by side, vertex and class, how many blocks of keys hold all labels of that class and lighter ones.
	blocks [2][][loadClasses]int32
}

// LabelWithinGap labels the routes with a reduced cost below gap. The effort must be exact.
// It gives up with ErrWork, ErrMemory or ErrCycle, and returns its work either way.
func (net *Network) LabelWithinGap(ctx context.Context, d *Duals, effort Effort,
	gap float64) (*GapLabels, int64, error) {
	return withTeam(ctx, net.team, func() (*GapLabels, error) {
		if err := net.search(ctx, d, effort, gap, false); err != nil {
			return nil, err
		}
		if net.cutShort.Load() {
			return nil, ErrCycle
		}
		g := &GapLabels{labeller: net.sides[forward], duals: d, gap: gap, classWidth: net.Capacity/loadClasses + 1}
		for _, l := range net.sides {
			g.blocks[l.side] = make([][loadClasses]int32, net.Size)
			net.team.eachClient(g.on(l).index)
		}
		return g, nil
	})
}

// on returns the same labels, for the paths of a given side.
func (g GapLabels) on(side *labeller) *GapLabels {
	g.labeller = side
	return &g
}

// index fills the blocks of v, and gives its labels the keys by which they are found as partners.
func (g *GapLabels) index(w *worker, v int) {
	l := g.labeller
	at, blocks := &l.vertices[v], &g.blocks[l.side][v]
	at.keys = at.keys[:0]
	for k := range at.labels {
		end := &at.labels[k]
		at.keys = scan.Put(at.keys, k, l.partnerKey(end.cost, end.resources, end.ng))
		blocks[end.load/g.classWidth] = int32(len(at.keys))
	}
	for class := 1; class < loadClasses; class++ {
		blocks[class] = max(blocks[class], blocks[class-1])
	}
	w.work += int64(15 * len(at.labels))
}

// Within returns the same labels for a part of the gap, which is at most 1.
func (g GapLabels) Within(part float64) *GapLabels {
	g.gap *= part
	return &g
}

// cutoff returns the cost from which a path that arrives at v, with at least a load, cannot end within the gap.
func (g *GapLabels) cutoff(v int, load int64) float64 {
	at := &g.labeller.vertices[v]
	if load > at.room.load {
		return math.Inf(-1)
	}
	return g.gap + at.dual - at.completion.byLoad.least(at.room.load-load)
}

// completes reports whether a label at v completes, within the gap, a path that has served v.
func (g *GapLabels) completes(w *worker, v int, s *state) bool {
	l := g.labeller.other
	at, left, slack := &l.vertices[v], l.net.most().minus(s.resources), g.gap-s.cost
	if left.load < 0 {
		return false
	}
	key := l.partnerKey(slack, left, ^s.ng)
	for blocks := at.keys[:g.blocks[l.side][v][left.load/g.classWidth]]; ; {
		block, places := scan.Below(blocks, key)
		w.work += int64(10 + 2*(len(blocks)-block))
		if places == 0 {
			return false
		}
		for ; places != 0; places &= places - 1 {
			end := &at.labels[block*scan.Keys+bits.TrailingZeros32(places)]
			w.work += 10
			fits := end.cost < slack && end.ng&s.ng == 0 && end.within(left)
			if fits && at.rank1.costAtMost(at.rank1.completedBy(s.cuts, end.cuts), slack-end.cost) {
				return true
			}
		}
		blocks = blocks[:block]
	}
}
