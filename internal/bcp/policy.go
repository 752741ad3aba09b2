package bcp

import (
	"slices"

	"deltatank/config"
	"deltatank/internal/bcp/branching"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/cuts"
)

// A Policy has the numbers that decide between the steps of the search. None bears on whether a bound is true.
//
// Work is that of package stats, about nanoseconds. A node's work includes half of the root's, since
// what was worth that much at the root is worth some of it again. A gap is the cutoff less the
// node's bound. It is in steps of the grid of package bounds, but a Policy gives it in units of the incumbent's cost for each client.
type Policy struct {
	Pricing    colgen.Policy
	Separators []Separation
	Cutting    CuttingPolicy
	Fixing     FixingPolicy
	Branching  BranchingPolicy
	Dive       DivePolicy
	Edges      EdgePolicy
}

// A Separation says where a separator runs.
type Separation struct {
	Separator cuts.Separator
	// FromStage is the first stage at which it runs while columns come from labelling.
	FromStage int
	// Enumerated says that it also runs on enumerated routes.
	Enumerated bool
}

// A CuttingPolicy steers the rounds of cuts while columns come from labelling. They go in stages. Stage 0 has
// only the cuts that leave labelling as fast. Each later one allows larger ng-sets and memories, and weaker violations.
//
// Shortfalls and gains are shares of the LP's value.
type CuttingPolicy struct {
	// Limits gives those of a round at a stage, on so many vertices. NgSets gives the least value
	// of a route whose cycle is worth forbidding, and the largest ng-set.
	Limits func(stage, vertices int) cuts.Limits
	NgSets func(stage int) (least float64, size int)
	// On enumerated routes cuts cost no labelling, so EnumeratedLimits lets in more.
	EnumeratedLimits func(vertices int) cuts.Limits
	// Above Shortfall, x is too far from the LP's optimum to be worth separating.
	Shortfall float64
	// An exact pricing waits for PauseShare of the node's work, but from ShortPause to LongPause times the work of the last.
	// GoalPause times will do once the master's value would end the cutting. RoundsPerPricing keeps the cuts from running far ahead.
	PauseShare, ShortPause, LongPause, GoalPause float64
	RoundsPerPricing                             int
	// A few rounds can make exact pricing several times as slow. So once it takes CarefulWork, it follows each.
	CarefulWork int64
	// Below CheapExact times the work of heuristic pricing, every pricing is exact.
	CheapExact float64
	// The next stage, up to LastStage, comes after Patience rounds that gain less than FirstStall at stage 0, or LaterStall.
	// While an exact pricing takes less than HastyWork, one such round will do.
	FirstStall, LaterStall float64
	Patience, LastStage    int
	HastyWork              int64
	// A limit on length comes in instead, if routes that are too long then have a value of TooLong.
	// If exact pricing is then too slow, it aims at a lower bound, for which it may take at least ShadedWork.
	TooLong    float64
	ShadedWork int64
	// At the last stage, after QuietPricings exact pricings in a row that gain less than QuietGain, capacity
	// cuts are sought with Noise, which finds others. After LastPricing of them no cuts are left.
	QuietGain, Noise           float64
	QuietPricings, LastPricing int
	// Heuristic pricing aims at HeuristicShare of the work of exact pricing, with a width up to WidestBeam.
	HeuristicShare float64
	WidestBeam     int
	// Exact pricing is slow while many routes are negative, so up to SettlingRounds of heuristic pricing come first.
	SettlingRounds int
	// It is slow from SlowShare of the node's work on. The weakest SwapShare of rank-1 cuts then go for half as many new ones.
	// When it takes as long as all that work, it is given up and RollbackShare of them go.
	// The work counts as at least LightWork, and beyond HeavyWork as its geometric mean with that.
	SlowShare, SwapShare, RollbackShare float64
	LightWork, HeavyWork                int64
	// Each rank-1 cut with a dual slows pricing, and many have one for a tiny gain. So x may violate a cut by Leeway for each
	// unit of its cost to pricing. That leaves fewer and smaller duals, and loses far less of the bound than it saves in labels.
	// It falls to LeewayFall with each stage that ends, and is only half as much where an exact pricing takes LeewayWork.
	// A new cut must be violated by LeewayMargin times its leeway.
	Leeway, LeewayFall, LeewayMargin float64
	LeewayWork                       int64
}

// A FixingPolicy says when reduced-cost fixing and route enumeration are worth a try.
type FixingPolicy struct {
	// At the root, the duals are too poor for it before RootStage.
	RootStage int
	// Beyond WidestGap nearly every label lies within the gap. A node that is about
	// to branch tries all the same if exact pricing takes no more than TrivialWork.
	WidestGap   float64
	TrivialWork int64
	// The next try waits until the gap has shrunk to Shrink of the last, or the node's work has grown by the factor Pause.
	Shrink, Pause float64
	// Labelling may take FixingWork and FixingShare of the node's work, or LabelRatio times the work of exact pricing.
	FixingWork              int64
	FixingShare, LabelRatio float64
	// If no enumeration is to follow, it ends after LongestFixing, or LongestRatio times the work of exact pricing if that is more.
	LongestFixing int64
	LongestRatio  float64
	// Enumeration is tried if the forecast is within EnumerationWork and EnumerationShare of the node's work, or
	// LastShare when the node would branch. It is given up at Overrun times that. On a small instance cuts are cheap too,
	// so EnumerationWork counts only up to PairWork for each pair of clients.
	EnumerationWork, PairWork            int64
	EnumerationShare, LastShare, Overrun float64
	// The cutting aims at a gap of GoalShare of what can be enumerated.
	GoalShare float64
	// A forecast is wanted from a gap of FirstForecast on, and renewed while the gap is within NearReach times what it allows.
	FirstForecast, NearReach float64
	// The first forecast comes from the labels within SampleGap. Its samples start at FirstSample of their gap, and
	// grow by SampleGrowth until there are SampleRoutes for each client. The next forecast waits for Pause too.
	// A sample may take SampleShare of the work that enumeration may.
	SampleGap, FirstSample, SampleGrowth, SampleShare float64
	SampleRoutes                                      int
	// What is kept takes a node in the certificate, which is worth it below KeptShare of the edges or routes at hand.
	KeptShare float64
}

// A BranchingPolicy says when cuts tail off, and how much strong branching follows.
type BranchingPolicy struct {
	// With labelling, cuts tail off once the second half of the node's work, and at least FewestPricings
	// exact pricings, have closed less than TailGain of the gap. That is not before FromStage. If pricing is slow,
	// any stage and SlowPricings will do. One branching closes little of a wide gap, so no more than WidestGap counts.
	TailGain, WidestGap                     float64
	FewestPricings, SlowPricings, FromStage int
	// Branching closes a SmallGap sooner than cuts, once an exact pricing takes SlowWork.
	SmallGap float64
	SlowWork int64
	// On enumerated routes, they tail off after PoorRounds that each close less than PoorGain of the gap.
	// With a LargePool, nodes are dear and cuts get LargePoolRounds.
	PoorGain                               float64
	PoorRounds, LargePool, LargePoolRounds int
	// The effort of a plan is rounds of heuristic pricing, or pivots on enumerated routes.
	// Choices matter most near the root, so above ShallowDepth they have the plan Shallow.
	Priced, Enumerated, Shallow branching.Plan
	ShallowDepth                int
	// A node that needs labelling gives way after TurnWork to one with a lower bound, which holds down the tree's.
	TurnWork int64
	// A child takes over ChildColumns for each client. One that has lost them starts at ResumedStage.
	ChildColumns, ResumedStage int
}

// A DivePolicy sizes a dive, which only looks for routes.
type DivePolicy struct {
	// From FromStage on, the duals are good enough to choose its routes. Beyond WidestGap they rule out too few.
	FromStage int
	WidestGap float64
	// It chooses among so many Routes for each client.
	Routes int
	// It opens with CutRounds of cuts, and then has Discrepancies on each path and Solves LPs in all.
	CutRounds, Discrepancies, Solves int
	// It ends early after Work, and WorkShare of the node's.
	Work      int64
	WorkShare float64
}

// An EdgePolicy steers branch-and-cut, on the LP over edges.
type EdgePolicy struct {
	// It is tried up to MostClients, if the best routes have LongRoute clients on average. The root must have taken
	// FromWork, or EarlyWork while still at stage 0. The try may take Work.
	MostClients               int
	LongRoute                 float64
	FromWork, EarlyWork, Work int64
	// If that ends it, with a gap within CloseGap times the root's, it gets another turn whenever the root's work has doubled.
	CloseGap float64
	// It takes over if its gap is within FirstGap. That grows to LastGap as the root's work grows to LastWork.
	FirstGap, LastGap float64
	LastWork          int64
	// A round adds up to so many Cuts. If there are none, it has NoisyTries with Noise. A cut may stay slack for IdleRounds.
	Cuts, NoisyTries, IdleRounds int
	Noise                        float64
	// Cuts tail off once PoorRounds together, or RootRounds at the root, close less than PoorGain of the gap.
	PoorGain               float64
	PoorRounds, RootRounds int
	// A column stays while its reduced cost is below KeptGap of the gap.
	KeptGap float64
	// The effort of the Plan is pivots.
	Plan branching.Plan
}

// TreePolicy returns the policy of a search for the optimum.
func TreePolicy() Policy {
	return Policy{
		Pricing: colgen.DefaultPolicy(),
		Separators: []Separation{
			{Separator: cuts.RoundedCapacity{}, FromStage: 0, Enumerated: true},
			{Separator: cuts.RankOne{}, FromStage: 3, Enumerated: true},
			{Separator: cuts.SubsetRow{}, FromStage: 1},
		},
		Cutting: CuttingPolicy{
			Limits: func(stage, n int) cuts.Limits {
				return cuts.Limits{
					CapacityCuts: 10 + n/3, RankCuts: 1 + n/3, PerClient: 2,
					Partners: 16 + 4*stage, MemorySize: 4 + 4*stage, Violation: 0.04 / float64(max(1, stage)),
				}
			},
			NgSets: func(stage int) (float64, int) { return 0.02 / float64(stage), max(16, 8*stage-8) },
			EnumeratedLimits: func(n int) cuts.Limits {
				return cuts.Limits{CapacityCuts: 10 + n/10, RankCuts: 1 + 3*n/5, PerClient: 5, Partners: 20, Violation: 0.02}
			},
			Shortfall: 2e-3, RoundsPerPricing: 5, CarefulWork: 3e9, CheapExact: 2,
			PauseShare: 0.25, ShortPause: 1, LongPause: 4, GoalPause: 0.5,
			FirstStall: 3e-4, LaterStall: 1e-4, Patience: 2, HastyWork: 10e6, LastStage: 6, TooLong: 0.05, ShadedWork: 6e9,
			QuietGain: 1e-7, Noise: 0.6, QuietPricings: 12, LastPricing: 100,
			HeuristicShare: 0.2, WidestBeam: 64, SettlingRounds: 3,
			SlowShare: 0.25, SwapShare: 0.1, RollbackShare: 0.4, LightWork: 200e6, HeavyWork: 12e9,
			Leeway: 0.014, LeewayFall: 0.7, LeewayMargin: 1.5, LeewayWork: 60e6,
		},
		Fixing: FixingPolicy{
			RootStage: 1, WidestGap: 1.2, TrivialWork: 2e6,
			Shrink: 0.9, Pause: 2.5, FixingWork: 50e6, FixingShare: 0.5, LabelRatio: 5, LongestFixing: 10e9, LongestRatio: 3,
			EnumerationWork: 200e6, PairWork: 30e3, EnumerationShare: 1.2, LastShare: 2, Overrun: 2, GoalShare: 0.9,
			FirstForecast: 0.9, NearReach: 2.5, SampleGap: 0.25, FirstSample: 0.3, SampleGrowth: 1.5, SampleShare: 0.2, SampleRoutes: 15,
			KeptShare: 0.7,
		},
		Branching: BranchingPolicy{
			TailGain: 0.07, WidestGap: 1, FewestPricings: 4, SlowPricings: 3, FromStage: 4,
			SmallGap: 0.3, SlowWork: 700e6,
			PoorGain: 0.05, PoorRounds: 2, LargePool: 30_000, LargePoolRounds: 4,
			Priced:       branching.Plan{Candidates: 30, Finalists: 5, Quick: 0, Thorough: 2, Sets: 10},
			Enumerated:   branching.Plan{Candidates: 16, Finalists: 3, Quick: 20, Thorough: 80, Sets: 8},
			Shallow:      branching.Plan{Candidates: 24, Finalists: 5, Quick: 20, Thorough: 100, Sets: 10},
			ShallowDepth: 4, TurnWork: 10e9, ChildColumns: 10, ResumedStage: 2,
		},
		Edges: EdgePolicy{
			MostClients: 250, LongRoute: 12, FromWork: 1e9, EarlyWork: 250e6, Work: 500e6,
			CloseGap: 2.5, FirstGap: 0.35, LastGap: 1, LastWork: 6e9,
			Cuts: 50, NoisyTries: 3, IdleRounds: 5, Noise: 0.6, PoorGain: 0.02, PoorRounds: 3, RootRounds: 20, KeptGap: 0.5,
			Plan: branching.Plan{Candidates: 36, Finalists: 6, Quick: 30, Thorough: 200, Sets: 18},
		},
		Dive: DivePolicy{FromStage: 1, WidestGap: 1.8, Routes: 300, CutRounds: 1, Discrepancies: 3, Solves: 1000, Work: 200e6, WorkShare: 0.15},
	}
}

// BoundPolicy returns the policy of Bound. With no branching to fall back on, it stays longer at each stage, unless exact pricing is cheap.
// Its certificate has a place for capacity and subset-row cuts only.
func BoundPolicy() Policy {
	p := TreePolicy()
	p.Separators = []Separation{{Separator: cuts.RoundedCapacity{}}, {Separator: cuts.SubsetRow{}, FromStage: 1}}
	p.Cutting.LaterStall, p.Cutting.Patience = 5e-5, 3
	return p
}

// WithCuts returns the policy with only the separators of a family.
func (p Policy) WithCuts(family config.Cuts) Policy {
	p.Separators = slices.DeleteFunc(slices.Clone(p.Separators), func(s Separation) bool {
		return family == config.NoCuts || family == config.CapacityCuts && s.Separator.Kind() != cuts.CapacityCut
	})
	if family == config.NoCuts || family == config.CapacityCuts {
		p.Edges.MostClients = 0 // these are for comparing LPs over routes
	}
	return p
}
