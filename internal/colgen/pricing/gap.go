package pricing

// Say the best solution costs U and some duals prove a bound L. A cheaper solution can only use
// routes whose reduced cost is below the gap U − L. An exact search that prunes at the gap, and
// not at 0, has at each vertex a label that dominates the end of any such route. So its labels
// tell whether a path can be completed within the gap. Reduced-cost fixing and route enumeration
// both ask that, many times.

import (
	"context"
	"math/bits"

	"deltatank/internal/colgen/pricing/scan"
)

// loadClasses is the number of classes of load by which GapLabels finds where to start a scan.
const loadClasses = 128

// GapLabels are the labels of the routes within a gap. They last until the network's next search.
type GapLabels struct {
	labeller   *labeller
	duals      *Duals
	gap        float64
	classWidth int64
	// blocks has, by vertex and class, how many blocks of keys hold all labels of that class and lighter ones.
	blocks [][loadClasses]int32
}

// LabelWithinGap labels the routes with a reduced cost below gap. The effort must be exact.
// It gives up with ErrWork, ErrMemory or ErrCycle, and returns its work either way.
func (net *Network) LabelWithinGap(ctx context.Context, d *Duals, effort Effort,
	gap float64) (*GapLabels, int64, error) {
	l := net.labeller
	return withTeam(ctx, l.team, func() (*GapLabels, error) {
		if err := l.search(ctx, d, effort, gap, net.Capacity); err != nil {
			return nil, err
		}
		if l.cutShort.Load() {
			return nil, ErrCycle
		}
		g := &GapLabels{l, d, gap, net.Capacity/loadClasses + 1, make([][loadClasses]int32, net.Size)}
		l.team.eachClient(g.index)
		return g, nil
	})
}

// index fills blocks[v], and gives the labels of v the keys by which they are found as partners.
func (g *GapLabels) index(w *worker, v int) {
	at, blocks := &g.labeller.vertices[v], &g.blocks[v]
	at.keys = at.keys[:0]
	for k := range at.labels {
		end := &at.labels[k]
		at.keys = scan.Put(at.keys, k, g.labeller.partnerKey(end.cost, end.load, end.ng))
		blocks[end.load/g.classWidth] = int32(len(at.keys))
	}
	for class := 1; class < loadClasses; class++ {
		blocks[class] = max(blocks[class], blocks[class-1])
	}
	w.work += int64(15 * len(at.labels))
}

// Within returns the same labels for a part of the gap, which is at most 1.
func (g *GapLabels) Within(part float64) *GapLabels {
	return &GapLabels{g.labeller, g.duals, g.gap * part, g.classWidth, g.blocks}
}

// mayComplete is a quick test, by the completion bound, that a path which arrives at v with this
// cost and load may end within the gap.
func (g *GapLabels) mayComplete(v int, cost float64, load int64) bool {
	at, room := &g.labeller.vertices[v], g.labeller.net.Capacity-g.labeller.net.Loads[v]-load
	return room >= 0 && cost-at.dual+at.completion.least(room) < g.gap
}

// completes reports whether a label at v completes, within the gap, a path that has served v.
func (g *GapLabels) completes(w *worker, v int, s *state) bool {
	l, at := g.labeller, &g.labeller.vertices[v]
	room, slack := l.net.Capacity-s.load, g.gap-s.cost
	if room < 0 {
		return false
	}
	key := l.partnerKey(slack, room, ^s.ng)
	for blocks := at.keys[:g.blocks[v][room/g.classWidth]]; ; {
		block, places := scan.Below(blocks, key)
		w.work += int64(10 + 2*(len(blocks)-block))
		if places == 0 {
			return false
		}
		for ; places != 0; places &= places - 1 {
			end := &at.labels[block*scan.Keys+bits.TrailingZeros32(places)]
			w.work += 10
			fits := end.cost < slack && end.ng&s.ng == 0 && end.load <= room
			if fits && at.rank1.costAtMost(at.rank1.completedBy(s.cuts, end.cuts), slack-end.cost) {
				return true
			}
		}
		blocks = blocks[:block]
	}
}
