package pricing

// A completion bound falls short by the ng bits and rank-1 cuts that its relaxation leaves out, and it
// covers at least half a route. But by and by the real pass has the ends of those completions itself.
// So a long one pauses now and then, and a scout goes on from its waiting labels, in a tabular pass.
// With the real pass at load q, only the loads from q to the capacity less q are then relaxed.
// Like every completion bound, the result holds for the routes within the gap.

import "context"

// seedSpan is what it costs to start the scouts, as a share of a whole relaxation.
const seedSpan = 0.4

// Scouts are left out where they would take more than one part in scoutRoom of the memory for labels.
const scoutRoom = 16

// scoutPause is how many times the work of the scouts the real pass must have done since the last. Tests set it to 0.
var scoutPause = 8.0

// A lookAhead is the scouting of one real pass.
type lookAhead struct {
	net *Network
	// relaxation has the rules of the scouts. The passes before the real one took relaxedWork together.
	relaxation  pass
	relaxedWork int64
	// The last scouts ended when the team's work was ended, and left so many labels.
	ended, labels int64
}

// newLookAhead returns that of a real pass which is about to start, or nil if it can have none.
// Its labels must be all that there are, and in order of their only resource.
func (net *Network) newLookAhead(relaxation, p pass, effort Effort) *lookAhead {
	if !relaxation.tabular || !effort.exact() || p.lengths {
		return nil
	}
	if effort.MaxLabels > 0 && int64(len(net.sides)*net.Size)*scoutBytes/LabelBytes > effort.MaxLabels/scoutRoom {
		return nil
	}
	return &lookAhead{net: net, relaxation: relaxation, relaxedWork: net.team.work, ended: net.team.work}
}

// due reports whether scouts are likely to pay, given the lightest label that waits.
func (a *lookAhead) due(lightest int64) bool {
	if a == nil || a.net.cutShort.Load() {
		return false
	}
	net := a.net
	span := 1 - 2*float64(lightest)/float64(net.Capacity)
	expected := (seedSpan + span) * float64(a.relaxedWork)
	return span > 0 && float64(net.team.work-a.ended) >= scoutPause*expected
}

// run tightens the completion bounds, given the lightest label that waits.
func (a *lookAhead) run(ctx context.Context, effort Effort, lightest int64) error {
	net, team := a.net, a.net.team
	team.labels -= a.labels + net.otherLabels()
	if net.scouts == nil {
		net.scouts = net.newSides()
	}
	team.labels += net.otherLabels()
	realLabels := team.labels
	for _, scout := range net.scouts {
		scout.takeOver(a.relaxation, net.Capacity-lightest)
	}
	if err := net.runRounds(ctx, effort, net.scouts, nil); err != nil {
		return err
	}
	for _, l := range net.sides {
		team.eachClient(l.tightenCompletion)
	}
	a.ended, a.labels = team.work, team.labels-realLabels
	return nil
}

// takeOver starts a scout's pass where its side stands, to go on up to a load.
func (l *labeller) takeOver(p pass, reach int64) {
	side := l.net.sides[l.side]
	l.effort, l.gap, l.edges = side.effort, side.gap, side.edges
	l.pass, l.reach = p, resources{load: reach}
	l.bucketStart = -p.bucketWidth
	l.team.eachClient(l.takeOverVertex)
}

// takeOverVertex gives a scout the labels that wait at v, relaxed. Those that have been extended count only as completions.
func (l *labeller) takeOverVertex(w *worker, v int) {
	side := l.net.sides[l.side]
	at, from := &l.vertices[v], &side.vertices[v]
	at.dual, at.completion = from.dual, from.completion
	l.clearVertex(v)
	copy(at.reached.byLoad.costs, from.reached.byLoad.costs)
	for k := from.pending; k < len(from.labels); k++ {
		waits := &from.labels[k]
		ng := uint32(waits.ng & l.pass.ngMask)
		if waits.extended || waits.cost >= at.tabular.all[ng] {
			continue
		}
		// That test ignores load, and labels are in order only by bucket. So this one gets the
		// least load of its bucket. No later label is lighter than that, nor is any extension.
		load := max(0, waits.load-side.pass.bucketWidth+1)
		l.acceptSmall(v, smallLabel{waits.cost, int32(load >> l.pass.grainShift), ng})
	}
	w.work += int64(300 + 3*(len(from.labels)-from.pending))
}

// tightenCompletion raises the completion bound at v, on the steps that the other side's scout has covered whole.
func (l *labeller) tightenCompletion(w *worker, v int) {
	scout := l.net.scouts[l.other.side]
	ways, completion := &scout.vertices[v].reached.byLoad, &l.vertices[v].completion.byLoad
	ways.accumulate(ways)
	for k, cost := range ways.costs[:ways.step(scout.reach.load)] {
		completion.costs[k] = max(completion.costs[k], cost)
	}
	w.work += int64(2 * len(ways.costs))
}
