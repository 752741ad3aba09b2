package bounds

import (
	"math"
	"math/rand/v2"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestLoweredCoversASumThatAlwaysRoundsUp(t *testing.T) {
	const term = 0x1.01p-53 // just over half the gap between the floats above 1
	for _, cancelled := range []float64{0, 1} {
		sum, truth := 1.0, whole(1)
		for roundings := 1; roundings <= 200; roundings++ {
			sum += term
			truth = plus(truth, exact(term))
			got := lowered(sum-cancelled, sum, roundings)
			if exceeds(got, minus(truth, exact(cancelled))) {
				t.Fatalf("%d roundings, less %v: %v is above the true sum", roundings, cancelled, got)
			}
		}
	}
}

func TestLoweredTakesOffItsErrorAndLittleMore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		size := math.Ldexp(1+random.Float64(), random.IntN(200)-100)
		x, roundings := size/float64(1+random.IntN(3)), random.IntN(50)
		each := shifted(exact(size), -53)
		most := minus(exact(x), product(whole(int64(roundings)), each))
		least := minus(most, product(whole(4), each))
		if got := lowered(x, size, roundings); exceeds(got, most) || !exceeds(got, least) {
			t.Fatalf("lowered(%v, %v, %d) = %v", x, size, roundings, got)
		}
	}
}

func TestLoweredGivesZeroForWhatProvesNothing(t *testing.T) {
	for _, c := range [][2]float64{
		{-1, 1}, {1, 1e17}, {math.NaN(), 1}, {1, math.NaN()}, {math.Inf(1), 1}, {1, math.Inf(1)},
		{0x1p-1001, 0x1p-1001}, // below the finest grid
	} {
		if got := lowered(c[0], c[1], 1); got != 0 {
			t.Errorf("lowered(%v, %v, 1) = %v", c[0], c[1], got)
		}
	}
}

func TestOptimumAllowsForItsSums(t *testing.T) {
	eachInstance(t, func(in *cvrp.Instance, _ *rand.Rand) {
		cost := testkit.Optimum(in)
		got := Optimum(in, in.AllClients(), cost).Value()
		tight := got == cost || !in.Integral() && testkit.Near(got, cost)
		if exceeds(got, exactOptimum(in, in.AllClients())) || !tight {
			t.Errorf("got %v for the cost %v", got, cost)
		}
	})
}

func TestListed(t *testing.T) {
	eachInstance(t, func(in *cvrp.Instance, random *rand.Rand) {
		clients := someClients(in, random)
		// Prices in proportion to the round trips make both arguments tight where clients ride alone.
		factor, shift := 0.5+random.Float64(), float64(random.IntN(2))*in.Cost(0, 1)
		price := func(clients []int) (sum float64) {
			for _, v := range clients {
				sum += factor*2*in.Cost(0, v) + shift
			}
			return sum
		}
		scale, least := 1.0, math.Inf(1)
		testkit.EachRoute(in, clients, func(route []int) {
			if cost := in.RouteCost(route); cost < price(route) {
				scale = min(scale, cost/price(route))
			}
			least = min(least, in.RouteCost(route)-price(route))
		})
		sum, optimum := price(clients), exactOptimum(in, clients)
		got := Listed(clients, sum, scale, least)
		want := max(scale*sum, sum+float64(len(clients))*min(0, least))
		if exceeds(got.Value(), optimum) || got.Value() < want-1e-12*sum-1e-290 {
			t.Errorf("got %v, want nearly %v, and the optimum is %v", got.Value(), want, floatBelow(optimum))
		}
		if passed := NewGate(in).Pass(got); exceeds(passed, exactOptimum(in, in.AllClients())) {
			t.Errorf("%v passes the gate, and is above the optimum", passed)
		}
	})
}
