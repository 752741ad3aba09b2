package bcp

import (
	"math/rand/v2"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/colgen"
	"deltatank/internal/exact"
	"deltatank/internal/testkit"
)

func TestStoppedAndResumed(t *testing.T) {
	stops := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		in, random := drawn(t, seed), rand.New(rand.NewPCG(seed, 4))
		optimum, tr := optimumOf(t, in), weakTrial(in, seed)
		c, status := tr.stopAfter(1+random.IntN(8)).stored(t, optimum)
		for steps := 6; status == colgen.Interrupted; steps += 3 {
			before := c
			tr = weakTrial(in, seed).resume(t, c)
			c, status = tr.stopAfter(1+random.IntN(steps)).stored(t, optimum)
			if before != nil && c.Bound < before.Bound {
				t.Fatalf("%s: the bound fell from %v to %v", in.Name(), before.Bound, c.Bound)
			}
			stops++
		}
		tr.wantOptimal(t, status, optimum)
	}
	if stops < int(*seeds)/2 {
		t.Errorf("only %d runs were stopped", stops)
	}
}

func size(c *certificate.Certificate) (nodes int) {
	eachNode(c.Search, false, func(*certificate.Node, bool) { nodes++ })
	return nodes
}

// Each shard is stopped and requeued a few times, and must keep both its share and its work.
func TestShardedAndMerged(t *testing.T) {
	partial, requeued := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		in := drawn(t, seed)
		optimum := optimumOf(t, in)
		base, status := weakTrial(in, seed).stopAfter(8+int(seed%16)).stored(t, optimum)
		if status != colgen.Interrupted || base == nil {
			continue
		}
		parts := make([]*certificate.Certificate, 3)
		for shard := range parts {
			for _, steps := range []int{6, 1, 0} {
				tr, before := weakTrial(in, seed).resume(t, base), parts[shard]
				tr.from.Shard(shard, len(parts))
				parts[shard], status = tr.resume(t, before).stopAfter(steps).stored(t, optimum)
				if steps != 1 || size(before) <= size(base) || tr.from.Dropped > 0 {
					continue
				}
				if requeued++; size(parts[shard]) != size(before) {
					t.Fatalf("%s: a requeued shard went from %d nodes to %d", in.Name(), size(before), size(parts[shard]))
				}
			}
			if shard == 0 && status == colgen.Converged {
				partial++
			}
		}
		// The shards have closed every leaf between them, so the merge needs no step of its own.
		tr := weakTrial(in, seed).resume(t, parts...)
		if _, status = tr.stopAfter(1).stored(t, optimum); status != colgen.Optimal && optimum < 1e8 && seed%6 != 0 {
			t.Fatalf("%s: %s after the merge, at %v and %v", in.Name(), status, tr.options.Gate.Best(), tr.options.Incumbent.Cost())
		} else if status == colgen.Optimal {
			tr.wantOptimal(t, status, optimum)
		}
	}
	if partial < int(*seeds)/40 || requeued < int(*seeds)/40 {
		t.Errorf("only %d searches needed more than one shard, and %d were requeued", partial, requeued)
	}
}

// The tree of a finished search keeps only what could beat routes that its certificate no longer has.
func TestResumedWithoutItsRoutes(t *testing.T) {
	for seed := range uint64(20) {
		in := drawn(t, 1+6*seed)
		optimum := optimumOf(t, in)
		c, _ := weakTrial(in, seed).stored(t, optimum)
		c.Routes = nil
		tr := weakTrial(in, 1).resume(t, c)
		_, status := tr.stored(t, optimum)
		tr.wantOptimal(t, status, optimum)
	}
}

// The first routes use an edge of a prohibitive cost, and the resumed run soon finds routes without it.
func TestResumedAtAnotherScale(t *testing.T) {
	for _, prohibitive := range []float64{2e5, 1e11} {
		regridded, grown := 0, 0
		for seed := range uint64(10) {
			plain := testkit.Uniform(t, seed, 11, 1000, 9, 20)
			spec := plain.Spec()
			spec.Norm, spec.Points = cvrp.Explicit, nil
			for u := range plain.Nodes() {
				for v := range u {
					spec.Matrix = append(spec.Matrix, plain.Cost(u, v))
				}
			}
			spec.Matrix[0] = prohibitive // from the depot to client 1
			in := testkit.Must(t, spec)
			optimum := optimumOf(t, in)
			first := newTrial(in, 1, 1, nil)
			before, _ := first.stopAfter(4).stored(t, optimum)
			if before == nil || first.options.Incumbent.Cost() < prohibitive {
				continue
			}
			for steps := 1; steps < 4; steps++ {
				tr := newTrial(in, 1, 1, nil).resume(t, before)
				best, _ := exact.Solve(t.Context(), in, 1)
				tr.options.Incumbent.Offer(best)
				after, _ := tr.stopAfter(steps).stored(t, optimum)
				if after.Bound < before.Bound {
					t.Fatalf("seed %d: the certificate fell from %v to %v", seed, before.Bound, after.Bound)
				}
				if after.Exponent == before.Exponent && size(after) >= size(before) {
					grown++
				}
			}
			tr := newTrial(in, 1, 1, nil).resume(t, before)
			after, status := tr.stored(t, optimum)
			if tr.wantOptimal(t, status, optimum); after.Exponent != before.Exponent {
				regridded++
			}
		}
		if grown == 0 || (regridded > 0) != (prohibitive > 1e6) {
			t.Errorf("at %v, %d certificates kept their tree and %d changed their grid", prohibitive, grown, regridded)
		}
	}
}

// Two searches divide the solutions in different ways, so a subtree of one proves nothing in the other.
func TestMergedWithAnotherSearch(t *testing.T) {
	dropped := 0
	for seed := range uint64(12) {
		in := testkit.Uniform(t, seed, 12, 1000, 9, 20)
		best, _ := exact.Solve(t.Context(), in, 1)
		optimum := in.SolutionCost(best)
		one, _ := newTrial(in, 1+5*seed, 1, best).stopAfter(10).stored(t, optimum)
		other, _ := newTrial(in, 2+5*seed, 1, best).stopAfter(14).stored(t, optimum)
		tr := newTrial(in, 1, 1, best).resume(t, one, other)
		tr.stopAfter(1).stored(t, optimum)
		dropped += tr.from.Dropped
	}
	if dropped < 4 {
		t.Errorf("only %d trees were dropped", dropped)
	}
}
