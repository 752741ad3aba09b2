package search

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

// A Checkpoint is the state of Strengthen after an exact pricing.
type Checkpoint struct {
	Bound bounds.Bound
	// Work measures the time so far, the same on every machine.
	Work int64
	// Routes are the columns with a value above 1/2. They may or may not be a solution.
	Routes cvrp.Solution
}

// Strengthen raises a lower bound on the cost of serving exactly the clients,
// by column generation with cuts. It runs until ctx ends, enough returns true,
// or nothing more is found.
//
// Its decisions go by counted work and never by the clock. A longer run thus
// passes through every bound of a shorter one.
func Strengthen(ctx context.Context, in *cvrp.Instance, clients []int, families config.Cuts, o colgen.Options, enough func(Checkpoint) bool) (colgen.Proof, colgen.Status, error) {
	g, err := colgen.New(in, clients, o, in.SolutionCost(o.Start), colgen.ExactlyOnce)
	if err != nil {
		ended, err := colgen.StatusOf(err)
		return colgen.Proof{}, ended, err
	}
	proof := g.Proof
	if in.Fleet().Vehicles > 0 && len(clients) == in.Clients() {
		proof = withFleet(g, in, in.SolutionCost(o.Start))
	}
	s := &strengthener{Generator: g, families: families, stage: stage{width: 1}, pace: steadyPace, random: rand.New(rand.NewPCG(1, 2))}
	converged := false
	if err = s.WarmUp(ctx); err == nil {
		converged, err = s.run(ctx, func() bool { return enough(s.checkpoint(proof().Bound)) })
	}
	if converged {
		return proof(), colgen.Converged, nil
	}
	ended, err := colgen.StatusOf(err)
	return proof(), ended, err
}

// The schedule. Shortfalls and gains are shares of the LP's value.
const (
	// Cuts are added only below cuttingShortfall, and exact pricing waits for colgen.SettledShortfall, or for settlingRounds.
	cuttingShortfall = 2e-3
	settlingRounds   = 3
	// separationsPerProof keeps the cuts from running far ahead of the last bound.
	separationsPerProof = 2
	// rankTries is how often the search for rank cuts starts from each client and plan.
	rankTries = 2
	// supportFloor is the value below which separation ignores a route.
	supportFloor = 1e-3

	widestReach = 6
	// At the widest reach, after quietProofs in a row that gain less than quietGain,
	// the search for capacity cuts gets this much noise. The work ends at lastProof.
	quietProofs, lastProof = 12, 100
	noise                  = 0.6
	quietGain              = 1e-7

	// beamShare is the work of a beam search, as a share of that of an exact one.
	beamShare  = 0.2
	widestBeam = 64
	// An exact pricing is a burden from burdenShare of all work so far, and is given
	// up when it takes as long as all that work. Neither applies to one below lightWork.
	burdenShare = 0.25
	lightWork   = 200e6
	// A burden swaps swapShare of the subset-row cuts for new ones. Giving up drops retreatShare.
	swapShare, retreatShare = 0.1, 0.4
)

// A pace says how soon the schedule moves on.
type pace struct {
	// The reach grows after patience rounds that gain less than a stall.
	firstStall, laterStall float64
	patience               int
	// From rankReach on, rank cuts take up to five clients.
	rankReach int
}

var (
	// steadyPace is that of a bound alone, whose certificate holds only triples.
	steadyPace = pace{firstStall: 3e-4, laterStall: 5e-5, patience: 3, rankReach: widestReach + 1}
	// treePace is that of a search tree.
	treePace = pace{firstStall: 3e-4, laterStall: 1e-4, patience: 2, rankReach: 3}
)

// A stage is how far the schedule has come.
type stage struct {
	// reach is 0 while only capacity cuts are added. From 1 up, memories grow and
	// subset-row cuts are added, within limits that widen with each step.
	reach int
	// width is that of the beam, as a multiple of the narrowest.
	width int
	// In a search tree, rootWork is what the root took, and surveyedGap the gap at the last survey.
	rootWork, surveyedGap int64
}

// A strengthener schedules cuts, beam searches and exact pricing.
type strengthener struct {
	*colgen.Generator
	families config.Cuts
	random   *rand.Rand
	pace
	stage
	// discount is the generator's work on other nodes of a search tree.
	discount int64
	// onRound, if set, is called each time that the master has moved.
	onRound func()
	// stalls counts the rounds at this reach that gained little over the last value.
	stalls int
	last   float64
	noise  float64
	// burdened says that exact pricing is too slow for more memories and subset-row cuts.
	burdened bool
	// retreats counts the exact pricings that were given up.
	retreats int
}

// spent is the work against which an exact pricing is weighed.
func (s *strengthener) spent() int64 { return s.Spent() - s.discount }

// run asks enough after each exact pricing.
func (s *strengthener) run(ctx context.Context, enough func() bool) (converged bool, err error) {
	for quiet, separations := 0, 0; quiet < lastProof; {
		result, err := s.PriceBeam(ctx, s.width)
		if err != nil {
			return false, err
		}
		s.fitBeam(result.Work)
		if work, since := s.LastExact(); since >= work || s.reach > 0 && separations >= separationsPerProof {
			before := s.Proven()
			if result, err = s.settleAndProve(ctx, result); err != nil || enough() {
				return false, err
			}
			if separations, quiet = 0, quiet+1; s.Proven()-before > quietGain*s.Scale() || s.reach < widestReach {
				quiet = 0
			} else if quiet == quietProofs {
				s.noise = noise
			}
		}
		s.Advance(ctx, colgen.MovesPerRound)
		if s.Report(); s.onRound != nil {
			s.onRound()
		}
		if result.Shortfall < cuttingShortfall*s.Scale() && ctx.Err() == nil {
			s.separate()
			separations++
			s.Advance(ctx, colgen.MovesPerRound)
		}
	}
	return true, nil
}

func (s *strengthener) fitBeam(work int64) {
	exact, _ := s.LastExact()
	switch aim := beamShare * float64(exact); {
	case float64(work) < aim/math.Sqrt2:
		s.width = min(2*s.width, widestBeam)
	case float64(work) > aim*math.Sqrt2:
		s.width = max(s.width/2, 1)
	}
}

// settleAndProve prices exactly. That is slow while many routes are negative,
// so the duals first settle around a fixed centre. If it is too slow all the same, cuts have to go.
func (s *strengthener) settleAndProve(ctx context.Context, result pricing.Result) (pricing.Result, error) {
	for {
		var err error
		s.Settle(ctx)
		for round := 0; round < settlingRounds && result.Shortfall > colgen.SettledShortfall*s.Scale(); round++ {
			if result, err = s.PriceBeam(ctx, 2*s.width); err != nil {
				return result, err
			}
			s.Settle(ctx)
		}
		var limit int64
		if s.HasSubsetRows() {
			limit = max(lightWork, s.spent())
		}
		result, err = s.PriceExactly(ctx, s.FeasibleDuals(), limit)
		work, _ := s.LastExact()
		s.burdened = float64(work) > burdenShare*max(lightWork, float64(s.spent()))
		tooHard := errors.Is(err, pricing.ErrWork) && !s.Exhausted() || errors.Is(err, pricing.ErrMemory)
		if !tooHard || limit == 0 {
			return result, err
		}
		s.retreats++
		s.DropWeakest(retreatShare)
		s.Refresh()
		s.Advance(ctx, colgen.MovesPerRound)
		result.Shortfall = s.Scale()
	}
}

// separate tightens the relaxation around the master's x.
func (s *strengthener) separate() {
	stall := s.firstStall
	if s.reach > 0 {
		stall = s.laterStall
	}
	if s.Value()-s.last < stall*s.Scale() && !s.burdened {
		if s.stalls++; s.stalls >= s.patience {
			s.reach, s.stalls = min(s.reach+1, widestReach), 0
		}
	}
	s.last = s.Value()
	if s.reach > 0 && !s.burdened {
		s.Forbid(s.Cycling(0.02/float64(s.reach)), 8+8*s.reach)
	}
	support := s.Support(supportFloor)
	s.DropSlack()
	if s.families != config.NoCuts {
		s.CutCapacity(support, s.noise, s.random)
	}
	if s.families == config.AllCuts && s.reach > 0 {
		limits := cuts.Limits{
			Cuts: 1 + s.Size()/3, PerClient: 2, Partners: 16 + 4*s.reach, Memory: 4 + 4*s.reach, Violation: 0.04 / float64(s.reach),
		}
		if s.burdened {
			limits.Cuts = min(limits.Cuts, s.DropWeakest(swapShare))
		}
		if s.reach >= s.rankReach {
			limits.Cuts = (limits.Cuts + 1) / 2
			s.CutRanks(support, limits, rankTries, s.random)
		}
		s.CutSubsetRows(support, limits)
	}
	s.Refresh()
}

func (s *strengthener) checkpoint(bound bounds.Bound) Checkpoint {
	c := Checkpoint{Bound: bound, Work: s.Spent()}
	for _, f := range s.Support(0.5) {
		c.Routes = append(c.Routes, s.Nodes(f.Route))
	}
	return c
}
