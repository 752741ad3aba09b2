package bounds

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestTheOptimumOfSomeClientsPassesAsABoundForAll(t *testing.T) {
	corrected := 0
	eachInstance(t, func(in *cvrp.Instance, random *rand.Rand) {
		gate, optimum := NewGate(in), exactOptimum(in, in.AllClients())
		for range 4 { // one gate, which must keep the sets apart
			clients := someClients(in, random)
			b := Bound{value: floatBelow(exactOptimum(in, clients)), clients: clients}
			if exceeds(b.value, optimum) {
				corrected++
			}
			if got := gate.Add("some", b); exceeds(got, optimum) || exceeds(gate.Best(), optimum) {
				t.Errorf("the clients %v give %v, above %v", clients, got, floatBelow(optimum))
			}
		}
	})
	if corrected < 20 {
		t.Errorf("only %d sets of clients cost more than all", corrected)
	}
}

func TestTheCorrectionIsTheShortcutThroughEachSkippedClient(t *testing.T) {
	// Client 2 is 10 from the depot, or 1 + 2 by way of client 1. Nothing is shorter by way of client 2.
	gate := NewGate(matrix(t, 2, 2, 1, 10, 2))
	for _, c := range []struct {
		clients     []int
		value, want float64
	}{
		{[]int{1}, 2, 2},
		{[]int{2}, 20, 13},
		{[]int{2}, 5, 0},
		{[]int{1, 2}, 13, 13},
		{nil, 13, 13},
	} {
		if got := gate.Pass(Bound{value: c.value, clients: c.clients}); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	if gate.Best() != 0 {
		t.Errorf("Pass has recorded %v", gate.Best())
	}
}

// The costs are a metric, but rounded down they are not: 1.75 + 1.75 against 3.5 becomes 1 + 1 against 3.
func TestTheCorrectionCoversWhatAVerifierRounds(t *testing.T) {
	in := matrix(t, 2, 2, 1.75, 3.5, 1.75)
	b := Bound{value: 6, clients: []int{2}, fill: func(c *certificate.Certificate) {
		c.Duals = &certificate.Duals{Clients: []certificate.Client{{Client: 2, Price: 6}}}
	}}
	checkProof(t, in, b, NewGate(in).Pass(b))
}

func TestNoBoundExceedsACostAsAddedUpInFloats(t *testing.T) {
	eachInstance(t, func(in *cvrp.Instance, _ *rand.Rand) {
		gate, cost := NewGate(in), testkit.Optimum(in)
		gate.Add("exact", Bound{value: floatBelow(exactOptimum(in, in.AllClients()))})
		if gate.Best() > cost || !gate.Meets(cost) {
			t.Errorf("the bound is %v for the cost %v", gate.Best(), cost)
		}
	})
}

func TestRoundingAndMeets(t *testing.T) {
	integral, fractional := matrix(t, 1, 1, 1e9), matrix(t, 1, 1, 1e9+0.5)
	for _, c := range []struct {
		in                *cvrp.Instance
		value, best, cost float64
		meets             bool
	}{
		{integral, 9, 9, 9, true},
		{integral, 9, 9, 10, false},
		{integral, math.Nextafter(9, 10), 10, 10, true},
		{integral, 2e9 - 1, 2e9 - 1, 2e9, false},
		{fractional, 9.25, 9.25, 10, false},
		{fractional, 1e9 - 99, 1e9 - 99, 1e9, true},
		{fractional, 1e9 - 101, 1e9 - 101, 1e9, false},
	} {
		gate := NewGate(c.in)
		gate.Add("given", Bound{value: c.value})
		best, meets := gate.Best(), gate.Meets(c.cost)
		if best > c.best || best < c.best*(1-1e-14) || meets != c.meets {
			t.Errorf("%v: the bound is %v, and Meets(%v) is %v", c.value, best, c.cost, meets)
		}
	}
}

func TestAGateKeepsTheBestOfEachName(t *testing.T) {
	gate := NewGate(matrix(t, 1, 1, 10))
	gate.Add("a", Bound{value: 7.5})
	gate.Add("b", Bound{value: 3})
	if got := gate.Add("a", Bound{value: 5}); got != 7.5 || gate.Best() != 8 {
		t.Errorf("the best of its name is %v, and of all %v", got, gate.Best())
	}
	if got := gate.Named(); !maps.Equal(got, map[Name]float64{"a": 7.5, "b": 3}) {
		t.Errorf("got %v", got)
	}
}
