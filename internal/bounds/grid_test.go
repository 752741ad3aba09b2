package bounds

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

func TestEdgeRoundsItsOwnDirectionDown(t *testing.T) {
	for seed := range uint64(64) {
		in := testkit.Limited(t, seed, 4)
		for _, exponent := range []int{-3, 0, 7, 40} {
			grid := Grid{in, exponent}
			for u := range in.Nodes() {
				for v := range in.Nodes() {
					want := onGrid(in.Travel(u, v), exponent)
					if got := grid.Edge(int32(u), int32(v)); got != want {
						t.Fatalf("seed %d, exponent %d, from %d to %d: got %d, want %d", seed, exponent, u, v, got, want)
					}
				}
			}
		}
	}
}

// tooLong asks a grid about a route.
func tooLong(grid Grid, route []int) bool {
	var stops []int32
	var steps int64
	for _, v := range route {
		stops = append(stops, int32(v))
	}
	for _, cost := range legs(grid.in, route) {
		steps += onGrid(cost, grid.Exponent)
	}
	return grid.TooLong(stops, steps)
}

func TestARouteAtTheLimitIsNotTooLong(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	route := []int{2, 1, 3}
	for seed := range uint64(100) {
		spec := testkit.Uniform(t, seed, 4, 100, 1, 4).Spec()
		spec.Rounding = []cvrp.Rounding{cvrp.Nearest, cvrp.Unrounded}[seed%2]
		unit := []float64{0, 1, 0.1}[seed%3]
		spec.Service, spec.MaxLength = make([]float64, 5), 1
		for v := 1; v <= 4; v++ {
			spec.Service[v] = unit * float64(random.IntN(30))
		}
		length := testkit.Must(t, spec).RouteLength(route)
		// The instance forgives a route 2⁻⁴⁰ of the limit.
		for _, limit := range []float64{length, length * (1 - 0x1p-41)} {
			spec.MaxLength = limit
			in := testkit.Must(t, spec)
			for exponent := -2; exponent < 60; exponent++ {
				if in.TooLong(length) || tooLong(Grid{in, exponent}, route) {
					t.Fatalf("seed %d, exponent %d: %v is too long for %v", seed, exponent, length, limit)
				}
			}
		}
	}
}

// A search that dropped other routes than the verifier would write proofs that it refuses.
func TestTooLongHasTheMarginOfCertificates(t *testing.T) {
	spec := matrix(t, 2, 2, 30, 30, 30).Spec()
	if (Grid{testkit.Must(t, spec), 0}).TooLong([]int32{1}, 1<<60) {
		t.Error("a route is too long without a limit")
	}
	spec.MaxLength, spec.Service = 100, []float64{0, 2.75, 4}
	in := testkit.Must(t, spec)
	for _, c := range []struct {
		exponent int
		route    []int32
		dearest  int64 // the most that the route may cost
	}{
		{0, []int32{2}, 100 + 1 - 4},
		{0, []int32{1, 2}, 100 + 1 - 2 - 4},
		{40, []int32{1, 2}, 100<<40 + 100<<8 + 1 - 11<<38 - 4<<40},
	} {
		grid := Grid{in, c.exponent}
		if grid.TooLong(c.route, c.dearest) || !grid.TooLong(c.route, c.dearest+1) {
			t.Errorf("%+v: the limit is elsewhere", c)
		}
	}
	if (Grid{in, 50}).TooLong([]int32{1, 2}, 3<<56) {
		t.Error("a limit beyond the grid drops a route")
	}
}

func TestCutoffProvesACostOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	integral, fractional := matrix(t, 1, 1, 1), matrix(t, 1, 1, 0.5)
	meets := func(grid Grid, total int64, cost float64) bool {
		gate := NewGate(grid.in)
		gate.Add("search", grid.Search(total, nil))
		return gate.Meets(cost)
	}
	for range 1000 {
		cost := math.Ceil(math.Pow(10, 15*random.Float64()))
		grid := NewGrid(integral, cost)
		cutoff := grid.Cutoff(cost)
		// It is the first total above the next cheaper cost.
		want := floor(shifted(exact(cost-1), grid.Exponent)) + 1
		if cutoff != want || !meets(grid, cutoff, cost) || meets(grid, cutoff-1, cost) {
			t.Fatalf("the cost %v has the cutoff %d, want %d", cost, cutoff, want)
		}

		cost = math.Pow(10, 24*random.Float64()-12)
		grid = NewGrid(fractional, cost)
		cutoff = grid.Cutoff(cost)
		proven := shifted(whole(cutoff), -grid.Exponent)
		if exceeds(cost*(1-1e-7), proven) || !exceeds(cost, proven) || !meets(grid, cutoff, cost) {
			t.Fatalf("the cost %v has a cutoff at %v", cost, floatBelow(proven))
		}
	}
}

func TestScannedIsExactOrNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	for range 3000 {
		// One kind of number may be large enough to overflow.
		bits := []int{40, 40, 40}
		bits[random.IntN(3)] += random.IntN(23)
		least := -random.Int64N(1 << bits[0])
		var prices, duals []int64
		var rows []Row
		want, size := new(big.Rat), new(big.Rat)
		add := func(times, x int64) {
			term := product(whole(times), whole(x))
			want = plus(want, term)
			size = plus(size, term.Abs(term))
		}
		for range 5 {
			price, dual := random.Int64N(1<<bits[1])-1<<(bits[1]-1), random.Int64N(1<<bits[2])-1<<(bits[2]-1)
			row := Row{Side: random.Int64N(6), Branch: random.IntN(2) == 0}
			prices = append(prices, price)
			duals = append(duals, dual)
			rows = append(rows, row)
			add(1, least)
			add(1, price)
			add(row.Side, dual)
		}
		got := Scanned(prices, rows, duals, least)
		small, large := max(bits[0], bits[1], bits[2]) <= 46, size.Cmp(whole(1<<54)) > 0
		if got == NoTotal && small || got != NoTotal && (large || whole(got).Cmp(want) != 0) {
			t.Fatalf("got %d, want %v from terms of the size %v", got, want, size)
		}
	}
}

// A certificate counts the dual of a split once for each node, whatever its side.
func TestScannedRefusesASplitThatIsTooLarge(t *testing.T) {
	prices, duals := make([]int64, 100), []int64{-1 << 50}
	if got := Scanned(prices, []Row{{Side: 1}}, duals, 0); got != duals[0] {
		t.Errorf("a cut gives %d", got)
	}
	if got := Scanned(prices, []Row{{Side: 1, Branch: true}}, duals, 0); got != NoTotal {
		t.Errorf("a split gives %d", got)
	}
}
