package pricing

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"deltatank/internal/testkit"
)

// scoutEagerly has scouts run before every round of the first half, or else as usual, until the test ends.
func scoutEagerly(t *rapid.T, eager bool) {
	usual := scoutPause
	t.Cleanup(func() { scoutPause = usual })
	if eager {
		scoutPause = 0
	}
}

// mixedLoads returns a network with light and heavy clients, and a capacity from 40 to beyond mostGrains.
// One in three has a limit on length.
func mixedLoads(t *rapid.T, random *rand.Rand) *Network {
	capacity := []int64{40, 300, 3000, 50_000}[random.IntN(4)]
	spec := testkit.Uniform(t, random.Uint64(), 10+random.IntN(8), 30, 1, capacity).Spec()
	for v := 1; v < len(spec.Demands); v++ {
		spec.Demands[v] = capacity/20 + random.Int64N(capacity/3)
	}
	in := directed(t, random, testkit.Must(t, spec))
	net := New(in, in.AllClients(), 1, 2, false)
	if random.IntN(3) == 0 {
		net.LimitLengths(Lengths{Limit: 20 + random.Int64N(60), Service: make([]int64, net.Size), Scale: 1, Tight: random.IntN(4) > 0})
	}
	return net
}

// waysBack returns, by side and vertex, the completion bound by load that the last search has left.
func waysBack(net *Network) (bounds []staircase) {
	for _, l := range net.sides {
		for v := 1; v < net.Size; v++ {
			var bound staircase
			bound.accumulate(&l.vertices[v].completion.byLoad)
			bounds = append(bounds, bound)
		}
	}
	return bounds
}

// With no limit on the gap, no label is dropped for its completion. The general algorithm is the second method.
func TestATabularPassEqualsTheGeneralOne(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 2))
		net, effort := mixedLoads(t, random), Effort{Buckets: 1 + random.Int64N(200), Relaxations: []int{1 + random.IntN(4)}}
		d := drawDuals(t, net.in)
		tabular := net.passes(effort, false, false)[0]
		general := tabular
		general.tabular = false
		var bounds [2][]staircase
		for k, p := range []pass{tabular, general} {
			_, _, err := withTeam(t.Context(), net.team, func() (bool, error) {
				for _, l := range net.sides {
					l.effort, l.gap = effort, math.MaxFloat32
					l.setDuals(d)
				}
				net.scaleKeys()
				err := net.runPass(t.Context(), effort, p, nil)
				for _, l := range net.sides {
					net.team.eachClient(l.saveCompletion)
				}
				return true, err
			})
			if bounds[k] = waysBack(net); err != nil || !tabular.tabular {
				t.Fatalf("tabular %v, %v", tabular.tabular, err)
			}
		}
		for k, want := range bounds[1] {
			for step, cost := range want.costs {
				got := bounds[0][k].costs[step]
				if got > cost+1e-9 || tabular.grainShift == 0 && got < cost-1e-9 {
					t.Fatalf("bound %d is %v at step %d, in grains of 2^%d; want %v", k, got, step, tabular.grainShift, cost)
				}
			}
		}
	})
}

// With no limit on the gap, a search with no relaxations has the true ways back, and no scout may promise more.
func TestScoutsLeaveALowerBound(t *testing.T) {
	raised := 0
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 3))
		net := mixedLoads(t, random)
		d, buckets := drawDuals(t, net.in), 1+random.Int64N(40)
		boundsOf := func(relaxations ...int) []staircase {
			_, _, err := withTeam(t.Context(), net.team, func() (bool, error) {
				effort := Effort{Buckets: buckets, Relaxations: relaxations}
				return true, net.search(t.Context(), d, effort, math.MaxFloat32, len(relaxations) > 0)
			})
			if err != nil {
				t.Fatal(err)
			}
			return waysBack(net)
		}
		ngSize := 1 + random.IntN(4)
		if random.IntN(2) == 0 {
			d.Ranks, ngSize = nil, 4 // the relaxation is then near the truth
		}
		exact, relaxed := boundsOf(), boundsOf(ngSize)
		scoutEagerly(t, true)
		for k, bound := range boundsOf(ngSize) {
			for step, cost := range bound.costs {
				if cost > exact[k].costs[step]+1e-9 {
					t.Fatalf("bound %d is %v at step %d, above %v", k, cost, step, exact[k].costs[step])
				}
				if cost > relaxed[k].costs[step] {
					raised++
				}
			}
		}
	})
	if raised == 0 {
		t.Error("no scout has raised a bound")
	}
}

// Completion bounds prune most when the best route is only just negative.
func TestCompletionBoundsLoseNoRoute(t *testing.T) {
	const tiny = 1e-4
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 4))
		net := mixedLoads(t, random)
		d := drawDuals(t, net.in)
		plain, err := net.Price(t.Context(), d, Effort{Buckets: 8})
		if err != nil || plain.Least > -tiny {
			t.Skip("no route is negative")
		}
		d.Sets = append(d.Sets, Set{Members: toRoute(net.in.AllClients()), Dual: plain.Least + tiny}) // each route pays it once
		scoutEagerly(t, true)
		for _, again := range []bool{false, true} {
			effort := Effort{Buckets: 1 + random.Int64N(100), Relaxations: []int{1 + random.IntN(4)}, Again: again}
			if got, err := net.Price(t.Context(), d, effort); err != nil || math.Abs(got.Least+tiny) > 1e-9 {
				t.Fatalf("again %v: the least reduced cost is %v, %v; want %v", again, got.Least, err, -tiny)
			}
		}
	})
}
