package pricing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/internal/colgen/pricing/scan"
	"deltatank/internal/testkit"
)

// margin keeps comparisons with a gap clear of rounding errors.
const margin = 1e-6

// A gapCase is a small network, all its elementary routes, and the labels within a gap.
type gapCase struct {
	net    *Network
	duals  *Duals
	routes []Route
	gap    float64
	labels *GapLabels
}

// drawGapCase draws whole costs on a small square, so that many routes tie. Half of the networks
// lack some edges, and many have a direction or a limit on length. The ng-sets hold everyone, or with smallNgSets only some.
func drawGapCase(t *rapid.T, smallNgSets bool) (c gapCase) {
	seed := rapid.Uint64().Draw(t, "seed")
	random := rand.New(rand.NewPCG(seed, 0))
	in := directed(t, random, testkit.Uniform(t, seed, 3+random.IntN(5), 3+random.IntN(10), 4, 5+random.Int64N(10)))
	scan.Choose(rapid.Bool().Draw(t, "vector"))
	scoutEagerly(t, rapid.Bool().Draw(t, "scouts"))
	c.net, c.duals = New(in, in.AllClients(), 1, 2, false), drawDuals(t, in)
	for range random.IntN(4) {
		cut := Set{Dual: 3 * random.Float64()}
		for _, v := range random.Perm(in.Clients())[:2+random.IntN(in.Clients()-1)] {
			cut.Members = append(cut.Members, int32(v+1))
		}
		c.duals.Sets = append(c.duals.Sets, cut)
	}
	if smallNgSets {
		ngSets := slices.Clone(c.net.NgSets)
		for v, ngSet := range ngSets {
			ngSets[v] = ngSet[:random.IntN(len(ngSet)+1)]
		}
		c.net.SetNgSets(ngSets)
	}
	removed := map[[2]int32]bool{}
	if random.IntN(2) == 0 {
		edges := make([][]int32, c.net.Size)
		for v := range int32(c.net.Size) {
			for u := range v {
				removed[[2]int32{u, v}] = random.IntN(5) == 0
				if !removed[[2]int32{u, v}] {
					edges[u] = append(edges[u], v)
				}
			}
		}
		c.net.Restrict(edges)
	}
	c.gap = 1
	for _, route := range limitLengths(c.net, random) {
		open := !slices.ContainsFunc(edgesOf(route), func(e [2]int32) bool { return removed[e] })
		if open != c.net.Open(route) {
			t.Fatalf("route %v: Open is not %v", route, open)
		}
		if open {
			c.routes = append(c.routes, route)
		}
	}
	// The gap takes in a share of the routes, more often a small one.
	var costs []float64
	for _, route := range c.routes {
		costs = append(costs, reducedCost(c.net, c.duals, route))
	}
	if len(costs) > 0 {
		slices.Sort(costs)
		c.gap = costs[int(math.Pow(random.Float64(), 3)*float64(len(costs)))] + 0.01
	}
	effort := Effort{Buckets: 1 + random.Int64N(10), Relaxations: []int{1, 4}[random.IntN(3):]}
	labels, _, err := c.net.LabelWithinGap(t.Context(), c.duals, effort, c.gap)
	if err != nil {
		t.Fatal(err)
	}
	c.labels = labels
	return c
}

// edgesOf returns the edges of a route, each with its lower end first.
func edgesOf(route Route) (edges [][2]int32) {
	stops := slices.Concat(Route{0}, route, Route{0})
	for k, v := range stops[1:] {
		edges = append(edges, [2]int32{min(stops[k], v), max(stops[k], v)})
	}
	return edges
}

func TestFixingEqualsBruteForce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		for _, smallNgSets := range []bool{false, true, false} {
			c := drawGapCase(t, smallNgSets)
			kept, _, err := c.labels.KeptEdges(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			least := map[[2]int32]float64{}
			for _, route := range c.routes {
				cost := reducedCost(c.net, c.duals, route)
				for _, e := range edgesOf(route) {
					if old, ok := least[e]; !ok || cost < old {
						least[e] = cost
					}
				}
			}
			for e, cost := range least {
				if cost < c.gap-margin && !slices.Contains(kept[e[0]], e[1]) {
					t.Fatalf("edge %v is lost, with a route at %v in a gap of %v", e, cost, c.gap)
				}
			}
			if smallNgSets {
				continue // routes with cycles may keep more edges
			}
			for u, neighbours := range kept {
				for _, v := range neighbours {
					if cost, ok := least[[2]int32{int32(u), v}]; !ok || cost > c.gap+margin {
						t.Fatalf("edge %d-%d is kept, but on no route in a gap of %v", u, v, c.gap)
					}
				}
			}
		}
	})
}

// elementaryCost is the reduced cost under the stronger cuts of enumerated routes.
func elementaryCost(net *Network, d *Duals, route Route) float64 {
	strong, earned := Duals{Clients: d.Clients, Edges: d.Edges}, 0.0
	for _, set := range d.Sets {
		if set.Branch {
			strong.Sets = append(strong.Sets, set)
		} else if slices.ContainsFunc(route, func(v int32) bool { return slices.Contains(set.Members, v) }) {
			earned += set.Dual
		}
	}
	for _, cut := range d.Ranks {
		cut.Memory = route
		strong.Ranks = append(strong.Ranks, cut)
	}
	return reducedCost(net, &strong, route) - earned
}

// branchCounters count the crossings of each branching set, and the uses of each branching edge.
func branchCounters(d *Duals) (counters []Counter) {
	counter := func(members []int32, ends int) Counter {
		return func(u, v int32) uint64 {
			outside := func(end int32) bool { return !slices.Contains(members, end) }
			if len(slices.DeleteFunc([]int32{u, v}, outside)) == ends {
				return 1
			}
			return 0
		}
	}
	for _, set := range d.Sets {
		if set.Branch {
			counters = append(counters, counter(set.Members, 1))
		}
	}
	for _, edge := range d.Edges {
		counters = append(counters, counter(edge.Members, 2))
	}
	return counters
}

func keyOf(route Route, counters []Counter) string {
	counts := make([]uint64, len(counters))
	for _, e := range edgesOf(route) {
		for k, count := range counters {
			counts[k] += count(e[0], e[1])
		}
	}
	return fmt.Sprint(slices.Sorted(slices.Values(route)), counts)
}

func wholeCost(net *Network) func(u, v int32) int64 {
	return func(u, v int32) int64 { return int64(net.Edge(u, v)) }
}

func TestEnumerationEqualsBruteForce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		for _, smallNgSets := range []bool{false, true} {
			c := drawGapCase(t, smallNgSets)
			counters := branchCounters(c.duals)
			what := Enumeration{Cost: wholeCost(c.net), Counters: counters, MaxWork: 1 << 60, Memory: 1 << 60}
			trueCost := c.net.Cost
			routes, _, err := c.labels.Enumerate(t.Context(), what)
			if err != nil {
				t.Fatal(err)
			}
			got := map[string]Route{}
			for k := range int32(routes.Len()) {
				route := routes.At(k)
				key := keyOf(route, counters)
				feasible := slices.ContainsFunc(c.routes, func(r Route) bool { return slices.Equal(r, route) })
				within := elementaryCost(c.net, c.duals, route) < c.gap+margin
				if !feasible || !within || got[key] != nil || float64(routes.Costs[k]) != trueCost(route) {
					t.Fatalf("route %v at cost %d should not be there", route, routes.Costs[k])
				}
				got[key] = route
			}
			slices.SortFunc(c.routes, func(a, b Route) int {
				return cmp.Or(cmp.Compare(trueCost(a), trueCost(b)), slices.Compare(a, b))
			})
			seen := map[string]bool{}
			for _, route := range c.routes {
				key := keyOf(route, counters)
				reduced := elementaryCost(c.net, c.duals, route)
				wanted := !seen[key] && reduced < c.gap-margin
				if wanted && !slices.Equal(got[key], route) {
					t.Fatalf("the best route with key %s is %v, not %v", key, route, got[key])
				}
				seen[key] = true
			}
		}
	})
}

// someGapLabels returns labels with a few thousand routes within their gap.
func someGapLabels(t *testing.T) (*Network, *Duals, *GapLabels) {
	in := testkit.Uniform(t, 1, 15, 100, 1, 4)
	net := New(in, in.AllClients(), 1, 2, false)
	d := &Duals{Clients: make([]float64, net.Size)}
	labels, _, err := net.LabelWithinGap(t.Context(), d, Effort{Buckets: 8}, 1000)
	if err != nil {
		t.Fatal(err)
	}
	return net, d, labels
}

func TestEnumerateSaysWhatIsShort(t *testing.T) {
	net, _, labels := someGapLabels(t)
	const little, plenty = 10_000, 1 << 60
	for _, c := range []struct {
		work, memory int64
		want         error
	}{{plenty, plenty, nil}, {little, plenty, ErrWork}, {plenty, little, ErrMemory}} {
		_, _, err := labels.Enumerate(t.Context(), Enumeration{Cost: wholeCost(net), MaxWork: c.work, Memory: c.memory})
		if !errors.Is(err, c.want) {
			t.Errorf("with work %d and memory %d: got %v, want %v", c.work, c.memory, err, c.want)
		}
	}
}
