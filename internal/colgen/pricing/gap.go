package pricing

// Say the best solution costs U and some duals prove a bound L. A cheaper solution can only use
// routes whose reduced cost is below the gap U − L. An exact search that prunes at the gap, and
// not at 0, has at each vertex a label that dominates the end of any such route. So its labels
// tell whether a path can be completed within the gap. Reduced-cost fixing and route enumeration
// both ask that, many times.

import "context"

// loadClasses is the number of classes of load by which GapLabels keeps its labels.
const loadClasses = 32

// GapLabels are the labels of the routes within a gap. They last until the network's next search.
type GapLabels struct {
	labeller   *labeller
	duals      *Duals
	gap        float64
	classWidth int64
	// ends has the labels of each vertex by class of load, in order of cost.
	ends [][loadClasses][]state
}

// LabelWithinGap labels the routes with a reduced cost below gap. The effort must be exact.
// It gives up with ErrWork, ErrMemory or ErrCycle, and returns its work either way.
func (net *Network) LabelWithinGap(ctx context.Context, d *Duals, effort Effort,
	gap float64) (*GapLabels, int64, error) {
	l := net.labeller
	return withTeam(ctx, l.team, func() (*GapLabels, error) {
		if err := l.search(ctx, d, effort, gap); err != nil {
			return nil, err
		}
		if l.cutShort.Load() {
			return nil, ErrCycle
		}
		g := &GapLabels{l, d, gap, net.Capacity/loadClasses + 1, make([][loadClasses][]state, net.Size)}
		l.team.eachClient(g.classify)
		return g, nil
	})
}

// classify fills ends[v].
func (g *GapLabels) classify(w *worker, v int) {
	labels := g.labeller.vertices[v].labels
	for _, end := range w.sortByCost(labels) {
		class := end.load / g.classWidth
		g.ends[v][class] = append(g.ends[v][class], end.state)
	}
	w.work += int64(60 * len(labels))
}

// Within returns the same labels for a part of the gap, which is at most 1.
func (g *GapLabels) Within(part float64) *GapLabels {
	return &GapLabels{g.labeller, g.duals, g.gap * part, g.classWidth, g.ends}
}

// mayComplete is a quick test, by the completion bound, that a path which arrives at v with this
// cost and load may end within the gap.
func (g *GapLabels) mayComplete(v int, cost float64, load int64) bool {
	at, room := &g.labeller.vertices[v], g.labeller.net.Capacity-g.labeller.net.Loads[v]-load
	return room >= 0 && cost-at.dual+at.completion.least(room) < g.gap
}

// completes reports whether a label at v completes, within the gap, a path that has served v.
func (g *GapLabels) completes(w *worker, v int, s *state) bool {
	rank1 := &g.labeller.vertices[v].rank1
	room, slack := g.labeller.net.Capacity-s.load, g.gap-s.cost
	for class := room / g.classWidth; class >= 0; class-- {
		ends := g.ends[v][class]
		for k := 0; k < len(ends) && ends[k].cost < slack; k++ {
			if end := &ends[k]; end.ng&s.ng == 0 && end.load <= room {
				w.work += 10
				if rank1.costAtMost(rank1.completedBy(s.cuts, end.cuts), slack-end.cost) {
					return true
				}
			}
			w.work += 2
		}
	}
	return false
}
