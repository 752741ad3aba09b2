package secondverifier

import "slices"

// chargesChanges mostly leave a proof well formed, and alter its total.
var chargesChanges = []change{
	{"nudge the others", func(f *forgery) { f.nudgeOne(pick(f.rng, f.Charges.Others)) }},
	{"nudge a charge", func(f *forgery) { f.nudgeOne(pick(f.rng, f.Charges.lists())) }},
	{"nudge all edges", (*forgery).nudgeEdges},
	{"nudge a cut's dual", (*forgery).nudgeCutDual},
	{"put a charge at the end of its range", func(f *forgery) {
		f.setCharge(pick(f.rng, f.Charges.lists()), chargeCeiling)
	}},
	{"drop a listed edge", func(f *forgery) { f.Charges.Edges = dropOne(f.rng, f.Charges.Edges) }},
	{"turn a listed edge", (*forgery).turnEdge},
	{"drop a set", func(f *forgery) { f.Charges.Sets = dropOne(f.rng, f.Charges.Sets) }},
	{"drop a blossom", func(f *forgery) { f.Charges.Blossoms = dropOne(f.rng, f.Charges.Blossoms) }},
	{"drop a band", func(f *forgery) { f.Charges.Bands = dropOne(f.rng, f.Charges.Bands) }},
	{"add cuts", (*forgery).addPaidCuts},
	{"repeat the cuts", (*forgery).repeatCuts},
	{"change the roots", (*forgery).changeRoots},
	{"widen the bands", (*forgery).widenBands},
	{"redraw the levels", (*forgery).redrawLevels},
	{"set the steps", func(f *forgery) { f.Charges.Steps = f.nudge() }},
}

func (f *forgery) nudgeEdges() {
	for _, e := range f.Charges.Edges {
		f.nudgeOne(e.Charges)
	}
}

func (f *forgery) nudgeCutDual() {
	if duals := f.Charges.cutDuals(); len(duals) > 0 {
		*pick(f.rng, duals) += f.nudge()
	}
}

// setCharge gives one charge of the list this size, and either sign.
func (f *forgery) setCharge(list []int64, size int64) {
	list[f.rng.IntN(len(list))] = pick(f.rng, []int64{size, -size})
}

func (f *forgery) turnEdge() {
	if edges := f.Charges.Edges; len(edges) > 0 {
		e := &edges[f.rng.IntN(len(edges))]
		e.From, e.To = e.To, e.From
	}
}

// addPaidCuts gives a dual to cuts that need not help. The ascent alone would hide a term that only
// this verifier makes too small, as it would leave that cut's dual at 0.
func (f *forgery) addPaidCuts() {
	sheet := chargeSheet{newGrid(problem{f.spec}, f.Exponent), f.Charges}
	sheet.addCuts(f.rng, allFamilies)
	for _, dual := range sheet.cutDuals() {
		*dual += f.amount() / 64
	}
	sheet.raiseOthers()
	f.Version = 3
}

// repeatCuts adds a copy of each cut, and halves all their duals.
func (f *forgery) repeatCuts() {
	c := f.Charges
	c.Sets = slices.Repeat(c.Sets, 2)
	c.Blossoms = slices.Repeat(c.Blossoms, 2)
	c.Bands = slices.Repeat(c.Bands, 2)
	for _, dual := range c.cutDuals() {
		*dual /= 2
	}
}

func (f *forgery) changeRoots() {
	for _, b := range f.Charges.Bands {
		shuffle(f.rng, b.Members)
	}
}

func (f *forgery) widenBands() {
	for i := range f.Charges.Bands {
		b := &f.Charges.Bands[i]
		b.Low = max(0, b.Low-f.rng.IntN(2))
		b.High = min(f.Charges.top(), b.High+f.rng.IntN(2))
	}
}

// redrawLevels keeps their number.
func (f *forgery) redrawLevels() {
	c := f.Charges
	for range 10 {
		if levels := randomLevels(f.rng, c.fullLoad()); len(levels) == len(c.Levels) {
			c.Levels = levels
			return
		}
	}
}
