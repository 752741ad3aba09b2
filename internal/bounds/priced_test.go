package bounds

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// A pricing is random duals for all clients of an instance, with a capacity cut and
// a subset-row cut. It tries every route, in floating point and on a grid.
type pricing struct {
	in          *cvrp.Instance
	duals       *Priced
	set, triple []int
}

// newPricing pays for the negative reduced costs by Least, or else by Drops.
func newPricing(in *cvrp.Instance, random *rand.Rand, drops bool) pricing {
	n, optimum := in.Clients(), testkit.Optimum(in)
	p := pricing{in: in, set: someClients(in, random), triple: in.AllClients()[:min(3, n)]}
	p.duals = &Priced{Clients: in.AllClients(), Longest: n}
	// Duals that are far larger than the optimum leave it to be found in their last digits.
	spread := optimum / float64(n) * []float64{0.2, 0.2, 1e6}[random.IntN(3)]
	for range n {
		p.duals.Prices = append(p.duals.Prices, optimum/float64(n)+spread*random.NormFloat64())
	}
	p.duals.Rows = []Row{
		{Side: (in.Load(p.set) + in.Capacity() - 1) / in.Capacity(), Dual: spread * random.Float64()},
		{Side: 1, Dual: -spread * random.Float64()},
	}
	perVisit := 0.0
	p.eachRoute(func(route []int) {
		p.duals.Least = min(p.duals.Least, p.reduced(route))
		perVisit = max(perVisit, -p.reduced(route)/float64(len(route)))
	})
	if drops {
		p.duals.Least, p.duals.Drops = 0, slices.Repeat([]float64{perVisit}, n)
	}
	return p
}

func (p pricing) eachRoute(visit func([]int)) { testkit.EachRoute(p.in, p.in.AllClients(), visit) }

// coefficients returns those of a route in the two rows.
func (p pricing) coefficients(route []int) [2]int64 {
	var entries, visits int64
	for k, v := range route {
		if slices.Contains(p.set, v) && (k == 0 || !slices.Contains(p.set, route[k-1])) {
			entries++
		}
		if slices.Contains(p.triple, v) {
			visits++
		}
	}
	return [2]int64{entries, visits / 2}
}

func (p pricing) reduced(route []int) float64 {
	reduced := p.in.RouteCost(route)
	for _, v := range route {
		reduced -= p.duals.Prices[v-1]
	}
	for k, coefficient := range p.coefficients(route) {
		reduced -= float64(coefficient) * p.duals.Rows[k].Dual
	}
	return reduced
}

func (p pricing) reducedOnGrid(route []int, r Rounded, exponent int) (reduced int64) {
	for _, cost := range legs(p.in, route) {
		reduced += onGrid(cost, exponent)
	}
	for _, v := range route {
		reduced -= r.Prices[v-1]
	}
	for k, coefficient := range p.coefficients(route) {
		reduced -= coefficient * r.Rows[k]
	}
	return reduced
}

// provenOnGrid returns the total that a verifier finds.
func (p pricing) provenOnGrid(r Rounded, exponent int) int64 {
	var least, total int64
	p.eachRoute(func(route []int) { least = min(least, p.reducedOnGrid(route, r, exponent)) })
	for _, price := range r.Prices {
		total += price + least
	}
	for k, row := range p.duals.Rows {
		total += row.Side * r.Rows[k]
	}
	return total
}

// objective returns what the duals would prove if no number had an error.
func objective(p *Priced) *big.Rat {
	sum := product(whole(int64(len(p.Clients))), exact(p.Least))
	for _, y := range p.Prices {
		sum = plus(sum, exact(y))
	}
	for _, drop := range p.Drops {
		sum = minus(sum, exact(drop))
	}
	for _, row := range p.Rows {
		sum = plus(sum, product(whole(row.Side), exact(row.Dual)))
	}
	return sum
}

func TestRoundClaimsNoMoreThanAVerifierFinds(t *testing.T) {
	eachInstance(t, func(in *cvrp.Instance, random *rand.Rand) {
		for _, drops := range []bool{false, true} {
			p := newPricing(in, random, drops)
			finest := exponentFor(p.duals.size())
			for _, exponent := range []int{finest, finest - 1, finest - 20, finest - 45} {
				r, ok := p.duals.Round(exponent)
				if proven := p.provenOnGrid(r, exponent); !ok || r.Total > proven {
					t.Fatalf("%+v at %d: claims %d, and proves %d", p.duals, exponent, r.Total, proven)
				}
				// Each of the few terms loses a few steps, and each price its margin.
				loss := floor(shifted(objective(p.duals), exponent)) - r.Total
				if loss < 0 || loss > 30+4*56>>(finest-exponent) {
					t.Errorf("%+v at %d: loses %d steps", p.duals, exponent, loss)
				}
			}
		}
	})
}

// A real search rarely errs by all that it may, so the margin is tested by itself.
func TestEachPriceFallsByItsMargin(t *testing.T) {
	// The terms add up to 2¹², so a step at the exponent 41 is one rounding error.
	p := &Priced{
		Clients: []int{1, 2}, Prices: []float64{2048, -512}, Drops: []float64{0, 256}, Least: -128,
		Rows: []Row{{Side: 2, Dual: 128}, {Side: 0, Dual: -256, Branch: true}}, Longest: 10,
	}
	const margin = 8*(10+2) + 4*2 + 2 // for the path, the rows and the two edges of a visit
	r, ok := p.Round(41)
	if want := []int64{2048<<41 - margin, -768<<41 - margin}; !ok || !slices.Equal(r.Prices, want) {
		t.Errorf("got %v, %v, want %v", r.Prices, ok, want)
	}
	if _, ok := p.Round(42); ok {
		t.Error("the duals fit a grid on which they add up to 2⁵⁴")
	}
}

func TestRoundRefusesWhatIsNoNumber(t *testing.T) {
	for _, y := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		p := &Priced{Clients: []int{1}, Prices: []float64{y}}
		if _, ok := p.Round(0); ok || p.Bound(nil).Value() != 0 {
			t.Errorf("a price of %v gives a bound", y)
		}
	}
}

func TestAPricedBoundHoldsAndHasAProof(t *testing.T) {
	proved := 0
	eachInstance(t, func(in *cvrp.Instance, random *rand.Rand) {
		p := newPricing(in, random, random.IntN(2) == 0)
		b := p.duals.Bound(func(r Rounded) *certificate.Duals {
			d := &certificate.Duals{Sets: []certificate.Set{{Members: p.set, Reward: r.Rows[0]}}}
			if len(p.triple) == 3 {
				d.Triples = []certificate.Triple{{Members: p.triple, Memory: in.AllClients(), Penalty: -r.Rows[1]}}
			}
			for i, v := range in.AllClients() {
				others := slices.Delete(in.AllClients(), i, i+1)
				d.Clients = append(d.Clients, certificate.Client{Client: v, Price: r.Prices[i], Memory: others})
			}
			return d
		})
		if exceeds(b.Value(), exactOptimum(in, in.AllClients())) {
			t.Errorf("%+v proves %v, above the optimum", p.duals, b.Value())
		}
		if b.Certified() && len(p.triple) == 3 {
			checkProof(t, in, b, b.Value())
			proved++
		}
	})
	if proved < 50 {
		t.Errorf("only %d duals proved anything", proved)
	}
}

// Client 1 is a free way out to the others, and a cover may take it twice: 0 1 2 0 and 0 1 3 0 cost 20, a solution 30.
func TestCoveringPaysForANegativePrice(t *testing.T) {
	in := matrix(t, 3, 2, 0, 10, 0, 10, 0, 20)
	cover := in.SolutionCost(cvrp.Solution{{1, 2}, {1, 3}})
	p := &Priced{Clients: in.AllClients(), Prices: []float64{-10, 20, 20}, Longest: 2}
	if got := p.Bound(nil).Value(); !testkit.Near(got, testkit.Optimum(in)) || got <= cover {
		t.Errorf("without covering the bound is %v", got)
	}
	p.Covering = true
	if got := p.Bound(nil).Value(); got > cover || !testkit.Near(got, 3*-10+20+20) {
		t.Errorf("the bound is %v, and a cover costs %v", got, cover)
	}
}

// Counted for each of 4096 routes, the price would wrap around an int64 to a gain.
func TestCoveringCannotOverflow(t *testing.T) {
	p := &Priced{Clients: make([]int, 4096), Prices: make([]float64, 4096), Covering: true}
	p.Prices[0] = -3 << 50
	if r, ok := p.Round(0); ok && r.Total > 0 {
		t.Errorf("a negative price proves %d", r.Total)
	}
}

func TestWidenedMissesNoRoute(t *testing.T) {
	eachInstance(t, func(in *cvrp.Instance, random *rand.Rand) {
		p := newPricing(in, random, false)
		finest := exponentFor(p.duals.size() + 2*testkit.Optimum(in))
		for _, exponent := range []int{finest, finest - 45} {
			grid := Grid{in, exponent}
			r, _ := p.duals.Round(exponent)
			// The search runs again at the duals of the grid.
			p := p
			p.duals = &Priced{Clients: in.AllClients(), Longest: in.Clients()}
			for _, price := range r.Prices {
				p.duals.Prices = append(p.duals.Prices, grid.Cost(price))
			}
			for _, dual := range r.Rows {
				p.duals.Rows = append(p.duals.Rows, Row{Side: 1, Dual: grid.Cost(dual)})
			}
			p.eachRoute(func(route []int) {
				below := max(1, p.reducedOnGrid(route, r, exponent)+1)
				if below >= 1<<55 {
					return // the grid may have capped one of its edges
				}
				if gap := p.duals.Widened(grid, below); p.reduced(route) >= gap {
					t.Errorf("%v at %d: %v is not below %v", route, exponent, p.reduced(route), gap)
				}
			})
		}
	})
}

// On a grid finer than the floats, a search that adds large duals errs by many steps.
func TestWidenedCoversTheErrorOfTheSearch(t *testing.T) {
	const price, cost = 1 << 20, 0.1
	p := &Priced{Clients: []int{1, 2}, Prices: []float64{-price, price}, Longest: 2}
	grid := Grid{Exponent: 50}
	found := cost
	for _, y := range p.Prices {
		found -= y
	}
	below := onGrid(cost, grid.Exponent) + 1
	if gap := p.Widened(grid, below); found < grid.Cost(below+1000) || found >= gap {
		t.Errorf("the search takes %v for %v, and looks below %v", cost, found, gap)
	}
}

func TestUnscaledRoundsDown(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 1))
	for range 2000 {
		total, exponent := random.Int64N(1<<(1+random.IntN(62))), random.IntN(1900)-900
		want := floatBelow(shifted(whole(total), -exponent))
		if got := unscaled(total, exponent); got != want {
			t.Fatalf("unscaled(%d, %d) = %v, want %v", total, exponent, got, want)
		}
	}
}
