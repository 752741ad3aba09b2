package optimize

import (
	"math"
	"testing"

	"deltatank/internal/heuristic"
	"deltatank/internal/testkit"
)

func TestATrendForecastsAPowerLaw(t *testing.T) {
	cost := func(work float64) float64 { return 1000 + 5000*math.Pow(work, annealingPower) }
	var polish trend
	polish.add(100, cost(100))
	if gain := polish.gain(1); gain != 0 {
		t.Errorf("one round forecasts %v", gain)
	}
	polish.add(800, cost(900))
	if got, want := polish.gain(50_000), cost(50_900)-cost(50_901); math.Abs(got-want) > 1e-3*want {
		t.Errorf("a unit of work gains %v, want %v", got, want)
	}
}

func TestPricingTakesOverOnlyWhereItFits(t *testing.T) {
	const memory = 1.35e9
	for _, c := range []struct {
		clients, perRoute int
		memory            int64
		want              bool
	}{
		{3000, 10, memory, true},
		{3000, 10, memory / 10, false},
		{3000, 25, memory, false},
		{1200, 40, memory, true},
		{1280, 44, memory, false},
		{1200, 150, memory, false},
		{1200, 150, 20 * memory, true},
		{6000, 10, memory, true},
		{7000, 10, memory, false},
	} {
		in := testkit.Uniform(t, 1, c.clients, 1000, 1, int64(c.perRoute))
		spec := in.Spec()
		for v := 1; v <= c.clients; v++ {
			spec.Demands[v] = 1
		}
		in = testkit.Must(t, spec)
		routes := heuristic.Savings(in, in.AllClients())
		if got := NewCharger(in, routes, c.memory).PricingPays(); got != c.want {
			t.Errorf("%+v: %v", c, got)
		}
	}
}
