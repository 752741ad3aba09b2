package bcp

import (
	"context"
	"math"
	"math/rand/v2"

	"deltatank/internal/colgen"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/stats"
)

// supportFloor is the value below which separation and branching ignore a column of the proximal master.
const supportFloor = 1e-3

// A cutting takes turns at cuts and columns while those come from labelling. A round of cuts needs
// only heuristic pricing, so several can go by between two exact ones, which give the bounds.
//
// It decides by counted work and never by the clock. A longer run of Bound thus passes through every bound of a shorter one.
type cutting struct {
	policy *Policy
	lp     *colgen.Generator
	meter  *stats.Meter
	random *rand.Rand
	// since is where the meter stood when the work on this LP began.
	since int64
	// moved is called each time that the master has.
	moved func()
	// goal returns a bound that would end the cutting.
	goal func() float64

	// stagesEnded counts how often the cuts have stalled, and width is that of heuristic pricing.
	stagesEnded, width int
	// shortfall is that of the last pricing, and value the master's at the last round of cuts.
	shortfall, value float64
	// heuristicWork is that of the last heuristic pricing.
	heuristicWork int64
	// stalls counts the rounds at this stage that gained little, and quiet the exact pricings in a row that did at the last.
	stalls, quiet int
	// noisy says that capacity cuts are sought with noise, slow that exact pricing
	// is too slow for more rank-1 cuts, and rolledBack that one was given up.
	noisy, slow, rolledBack bool
}

// stage is that of the CuttingPolicy.
func (c *cutting) stage() int { return min(c.stagesEnded, c.policy.Cutting.LastStage) }

// work is what a step is weighed against.
func (c *cutting) work() int64 { return c.meter.Work() - c.since }

// patience is the most work that an exact pricing may take: as much as all before it. On a long run
// it grows only with the square root of that, so that bounds keep coming.
func (c *cutting) patience() int64 {
	policy, work := &c.policy.Cutting, c.work()
	damped := int64(math.Sqrt(float64(work) * float64(policy.HeavyWork)))
	return max(policy.LightWork, min(work, damped))
}

// start brings the LP to its first exact pricing.
func (c *cutting) start(ctx context.Context) error {
	err := c.priceHeuristically(ctx)
	if err == nil && !c.exactDue(0) {
		_, err = c.separate(ctx)
	}
	return err
}

// separate runs rounds of cuts until an exact pricing is due. It reports whether there may be more cuts.
func (c *cutting) separate(ctx context.Context) (bool, error) {
	for rounds := 0; ; {
		c.lp.Advance(ctx, colgen.MovesPerRound)
		c.moved()
		if c.shortfall < c.policy.Cutting.Shortfall*c.lp.Scale() && ctx.Err() == nil {
			if err := c.tighten(ctx); err != nil {
				return false, err
			}
			c.lp.Advance(ctx, colgen.MovesPerRound)
			rounds++
		}
		if c.exactIsCheap() {
			return c.quiet < c.policy.Cutting.LastPricing, nil
		}
		if err := c.priceHeuristically(ctx); err != nil || c.exactDue(rounds) {
			return c.quiet < c.policy.Cutting.LastPricing, err
		}
	}
}

// exactIsCheap reports whether heuristic pricing would save too little.
func (c *cutting) exactIsCheap() bool {
	exact, _ := c.lp.LastExact()
	return float64(exact) < c.policy.Cutting.CheapExact*float64(c.heuristicWork)
}

// exactDue reports whether it is time for a new bound, after so many rounds of cuts.
func (c *cutting) exactDue(rounds int) bool {
	policy := &c.policy.Cutting
	work, since := c.lp.LastExact()
	pause := min(max(policy.ShortPause*float64(work), policy.PauseShare*float64(c.work())), policy.LongPause*float64(work))
	if c.lp.Estimate() > c.goal() {
		pause = policy.GoalPause * float64(work)
	}
	mostRounds := policy.RoundsPerPricing
	if work > policy.CarefulWork {
		mostRounds = 1
	}
	return float64(since) >= pause || c.stage() > 0 && rounds >= mostRounds
}

// priceHeuristically also doubles or halves the width, to keep the work in step with that of exact pricing.
func (c *cutting) priceHeuristically(ctx context.Context) error {
	result, err := c.lp.PriceHeuristically(ctx, c.width)
	c.shortfall, c.heuristicWork = result.Shortfall, result.Work
	exact, _ := c.lp.LastExact()
	switch aim := c.policy.Cutting.HeuristicShare * float64(exact); {
	case float64(result.Work) < aim/math.Sqrt2:
		c.width = min(2*c.width, c.policy.Cutting.WidestBeam)
	case float64(result.Work) > aim*math.Sqrt2:
		c.width = max(c.width/2, 1)
	}
	return err
}

// priceExactly gives the LP a new bound. If labelling cannot cope, it rolls back some rank-1 cuts and tries
// again. With none, but a limit on length, it aims at a lower bound instead, or keeps the one that it has.
func (c *cutting) priceExactly(ctx context.Context) error {
	policy, before := &c.policy.Cutting, c.lp.Proven()
	mayShade := c.lp.HasLengths() && c.lp.Best() != nil
	for {
		if err := c.settle(ctx); err != nil {
			return err
		}
		var maxWork int64
		if c.lp.Shaded() {
			maxWork = max(c.patience(), policy.ShadedWork)
		} else if c.lp.HasRankCuts() || mayShade {
			maxWork = c.patience()
		}
		result, err := c.lp.PriceExactly(ctx, maxWork)
		work, _ := c.lp.LastExact()
		c.slow = c.lp.Shaded() || float64(work) > policy.SlowShare*float64(c.patience())
		switch {
		case tooHard(err) && c.lp.HasRankCuts():
			c.rolledBack = true
			c.lp.DropRankCuts(policy.RollbackShare)
			c.lp.Advance(ctx, colgen.MovesPerRound)
			c.shortfall = math.Inf(1)
		case tooHard(err) && mayShade:
			if !c.lp.Shade() {
				return nil
			}
		default:
			c.shortfall = result.Shortfall
			c.noteGain(c.lp.Proven() - before)
			return err
		}
	}
}

// settle prices heuristically around a fixed centre, until few routes are negative.
func (c *cutting) settle(ctx context.Context) error {
	c.lp.Settle(ctx)
	for range c.policy.Cutting.SettlingRounds {
		if c.shortfall <= c.policy.Pricing.SettledShortfall*c.lp.Scale() || c.exactIsCheap() {
			break
		}
		result, err := c.lp.PriceHeuristically(ctx, 2*c.width)
		if err != nil {
			return err
		}
		c.shortfall = result.Shortfall
		c.lp.Settle(ctx)
	}
	return nil
}

func (c *cutting) noteGain(gain float64) {
	policy := &c.policy.Cutting
	c.quiet++
	if gain > policy.QuietGain*c.lp.Scale() || c.stage() < policy.LastStage {
		c.quiet = 0
	}
	c.noisy = c.noisy || c.quiet == policy.QuietPricings
}

// tighten is one round. If the last few gained little, it enforces a limit on length, or else starts the next stage.
func (c *cutting) tighten(ctx context.Context) error {
	policy := &c.policy.Cutting
	if c.stalled() {
		if c.lp.EnforceLengths(policy.TooLong) {
			c.width, c.heuristicWork = 1, 0
			return c.lp.Recover(ctx)
		}
		c.stagesEnded++
	}
	c.addCuts()
	return nil
}

// addCuts tightens the relaxation around the master's x.
func (c *cutting) addCuts() {
	if c.stage() > 0 && !c.slow {
		least, size := c.policy.Cutting.NgSets(c.stage())
		c.lp.GrowNgSets(c.lp.Cycling(least), size)
	}
	x := c.lp.Point(supportFloor)
	c.lp.AdaptSteps()
	c.lp.DropSlackCuts()
	var separators []cuts.Separator
	rankSeparators := 0
	for _, s := range c.policy.Separators {
		if c.stage() >= s.FromStage {
			separators = append(separators, s.Separator)
		}
		if c.stage() >= s.FromStage && s.Separator.Kind() == cuts.RankCut {
			rankSeparators++
		}
	}
	limits := c.policy.Cutting.Limits(c.stage(), c.lp.Size())
	limits.Threads = c.lp.Threads()
	if c.noisy {
		limits.Noise = c.policy.Cutting.Noise
	}
	limits.Leeway = c.policy.Cutting.LeewayMargin * c.leeway()
	c.lp.SetLeeway(c.leeway())
	if rankSeparators > 0 && c.slow {
		dropped := c.lp.DropRankCuts(c.policy.Cutting.SwapShare)
		limits.RankCuts = min(limits.RankCuts, dropped/2) // new ones have larger duals, and slow labelling more
	}
	limits.RankCuts = (limits.RankCuts + rankSeparators - 1) / max(1, rankSeparators) // they share it
	for _, separator := range separators {
		c.lp.AddCuts(cuts.Separate(separator, x, limits, c.random, c.meter), 2*limits.MemorySize)
	}
}

// leeway returns by how much x may violate a rank-1 cut, for each unit of its cost to pricing.
func (c *cutting) leeway() float64 {
	policy := &c.policy.Cutting
	exact, _ := c.lp.LastExact()
	dearness := float64(exact) / float64(max(1, exact+policy.LeewayWork))
	return dearness * policy.Leeway * math.Pow(policy.LeewayFall, float64(c.stagesEnded))
}

// stalled takes note of the last round, and reports whether the stage has now had too many that gained little.
func (c *cutting) stalled() bool {
	policy := &c.policy.Cutting
	stall := policy.FirstStall
	if c.stage() > 0 {
		stall = policy.LaterStall
	}
	gain := c.lp.Value() - c.value
	c.value = c.lp.Value()
	if gain < stall*c.lp.Scale() && !c.slow {
		c.stalls++
	}
	patience := policy.Patience
	if exact, _ := c.lp.LastExact(); exact < policy.HastyWork {
		patience = 1
	}
	if c.stalls < patience {
		return false
	}
	c.stalls = 0
	return true
}
