package heuristic

// Multi-start annealing with selection. A chain settles the rough shape of its routes early, and is
// stuck with it. So where the budget is ample for the size, several chains cool side by side in
// rounds. The worse ones drop out and leave their time to the rest, and after each round an elite
// solution takes the best parts of all by partition crossover.

import (
	"cmp"
	"context"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/parallel"
)

const (
	// A further chain takes chainIterations per client, or beyond chainClients more in proportion:
	// on many clients slow cooling pays more.
	chainIterations = 1500
	chainClients    = 100
	// maxChains caps the chains, unless there are more threads.
	maxChains   = 16
	chainRounds = 40
	// A quarter of the chains drop out every selectionPeriod rounds from firstSelection on.
	firstSelection  = 16
	selectionPeriod = 4
	// chainCoolingIterations is what the whole of chainCooling needs, per client.
	chainCoolingIterations = 3000
)

var chainCooling = cooling{hot: 2, cold: 0.1}

// annealChains spends the budget on chains from start, and offers the elite after each round.
func (s *search) annealChains(ctx context.Context, start cvrp.Solution, b budget) {
	p := newProblem(ctx, s.in, start)
	// The chains come in multiples of width. Only a timed run lets the threads shape the search.
	width := 1
	if b.timed() {
		width = s.threads
	}
	perClient := b.expected(s.threads) / float64(p.clients)
	perChain := chainIterations * max(1, float64(p.clients)/chainClients)
	count := int(min(1+perClient/perChain, maxChains))
	chains := make([]*annealer, max(1, count/width)*width)
	for i := range chains {
		chains[i] = newAnnealer(p, start, s.random.fork())
		chains[i].floorOverload()
	}
	share := perClient / float64(len(chains)) / chainCoolingIterations
	temperatures := chainCooling.shortened(share).times(meanEdge(s.in, start))
	elite := newEditor(p, start).current
	for i := 0; i < chainRounds && ctx.Err() == nil; i++ {
		if i >= firstSelection && i%selectionPeriod == 0 {
			chains = selectChains(chains, width, &elite)
		}
		round := b.round(i, chainRounds)
		parallel.For(s.threads, len(chains), func(_, j int) {
			turnsLeft := (len(chains) - j + s.threads - 1) / s.threads // on this thread
			turn := round.part(1/float64(len(chains)), 1/float64(turnsLeft))
			chains[j].anneal(ctx, turn, temperatures.round(i, chainRounds))
		})
		for _, a := range chains {
			partitionCrossover(&elite, &a.best, &p.limits)
		}
		s.offer(elite.routes(p))
	}
}

// selectChains drops the worse chains and keeps a multiple of width. Once no more can go without
// idling a thread, the worse half go on from elite instead.
func selectChains(chains []*annealer, width int, elite *solution) []*annealer {
	slices.SortStableFunc(chains, func(a, b *annealer) int {
		return cmp.Compare(a.best.total.cost, b.best.total.cost)
	})
	if len(chains) > width {
		return chains[:max(1, len(chains)*3/4/width)*width]
	}
	for i := (width + 1) / 2; i < len(chains); i++ {
		old := chains[i].editor
		chains[i] = newAnnealer(old.problem, elite.routes(old.problem), chains[i].random)
		chains[i].editor.penalties = old.penalties
	}
	return chains
}
