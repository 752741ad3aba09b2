package secondverifier

import (
	"math"
	"math/rand/v2"
	"testing"

	"deltatank/cvrp"
)

func TestVerifiersAgreeOnCharges(t *testing.T) {
	eachSeed(t, testCharges, requiredOfCharges)
}

// testCharges compares the verifiers on strong proofs without cuts and with them, and on forgeries.
func testCharges(t *testing.T, seed int, met tally) {
	rng := rand.New(rand.NewPCG(uint64(seed), 2))
	spec, cuts := chargesSpec(rng, seed)
	in, err := cvrp.New(spec)
	must(t, err)
	tr := newTrial(in)
	g := newGrid(tr.problem, randomExponent(rng))
	levels := randomLevels(rng, g.Capacity)

	plain := tr.strongCharges(rng, g, levels, families{})
	plainBound := tr.claim(t, "no cuts", plain)

	f := tr.strongCharges(rng, g, levels, cuts)
	bound := tr.claim(t, "all pairs listed", f)
	sheet := chargeSheet{g, f.Charges}
	met.note("instances", true)
	met.note(liftedBy(cuts), bound > plainBound+0.02*tr.optimum)
	if tr.isMetBy(bound) {
		met.noteTightCharges(sheet)
	}

	sheet.dropIdleCuts()
	sheet.unlist(rng, pick(rng, []int{1, 3, 10, 100}))
	bound = tr.claim(t, "some pairs not listed", f)
	someUnlisted := 2*len(sheet.Edges) < g.clients()*(g.clients()-1)
	met.note("tight: pairs not listed", tr.isMetBy(bound) && someUnlisted)

	text := marshal(t, f)
	for _, c := range (&forgery{file: f}).changes() {
		tr.falsify(t, rng, text, c, met)
	}
}

// randomExponent now and then makes the grid coarse, or so fine that costs reach their ceiling.
func randomExponent(rng *rand.Rand) int {
	return pick(rng, []int{-1, 3, 10, 20, 20, 20, 30, 34})
}

// strongCharges returns a certificate that lists all pairs, and claims 0.
func (tr trial) strongCharges(rng *rand.Rand, g *grid, levels []int64, cuts families) *file {
	sheet := chargeSheet{g, blankCharges(g.clients(), levels)}
	sheet.listAllPairs(rng)
	sheet.addCuts(rng, cuts)
	perClient := math.Ldexp(tr.optimum, g.exponent) / float64(g.clients())
	sheet.ascend(perClient / 4)
	f := &file{
		Format:   "deltatank-certificate",
		Hash:     g.hash(),
		Exponent: g.exponent,
		Charges:  sheet.charges,
	}
	f.Version = leastVersion(f)
	return f
}

// claim makes a certificate, which must be valid, claim all that it proves, and returns that.
func (tr trial) claim(t *testing.T, story string, f *file) float64 {
	f.Bound = 0
	proven, err := tr.compare(t, story, marshal(t, f))
	must(t, err)
	f.Bound = roundDown(proven)
	_, err = tr.compare(t, story+", claim what is proved", marshal(t, f))
	must(t, err)
	return f.Bound
}

// isMetBy reports whether a bound is so near the optimum that a small flaw would carry it past.
func (tr trial) isMetBy(bound float64) bool {
	return bound > 0 && bound >= 0.999*tr.optimum
}
