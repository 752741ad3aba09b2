package secondverifier

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/engine"
)

var instances = flag.Int("instances", 5*combinations, "the number of random instances")

// A trial is an instance on which the verifiers are compared.
type trial struct {
	in      *cvrp.Instance
	problem problem
	optimum float64
}

func newTrial(in *cvrp.Instance) trial {
	p := problem{in.Spec()}
	return trial{in, p, p.optimum()}
}

func TestVerifiersAgree(t *testing.T) {
	eachSeed(t, testInstance, requiredOfEngine())
}

// eachSeed runs test on each seed. Unless -run has left some out, they must meet all the names.
func eachSeed(t *testing.T, test func(t *testing.T, seed int, met tally), names []string) {
	met := tally{}
	ran := 0
	for seed := range *instances {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			ran++
			test(t, seed, met)
		})
	}
	if ran == *instances {
		met.require(t, names)
	}
}

func testInstance(t *testing.T, seed int, met tally) {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	spec, start := randomSpec(rng, limitsOf(seed))
	settings := settingsOf(seed)
	if spec.MaxLength > 0 && rng.IntN(2) == 0 {
		// Put the limit at the longest of the best routes, and not of the planted ones.
		start = optimize(t, spec, settings, start).Routes
		spec.MaxLength = problem{spec}.longestOf(start)
	}
	var text bytes.Buffer
	must(t, optimize(t, spec, settings, start).Certificate.Write(&text))
	f, err := parse(text.Bytes())
	must(t, err)
	if f.hasOtherProof() {
		return
	}

	in, err := cvrp.New(spec)
	must(t, err)
	tr := newTrial(in)
	proven, err := tr.compare(t, "the engine's certificate", text.Bytes())
	must(t, err)
	met.noteProof("engine: ", f)
	met.note(searchUnder(limitsOf(seed)), f.Search != nil)
	atLimit := spec.MaxLength > 0 && tr.problem.longestOf(f.Routes) == spec.MaxLength
	met.note("engine: a route at the limit on length", atLimit && f.Search != nil)

	f.Bound = roundDown(proven)
	tight := marshal(t, f)
	for _, c := range (&forgery{file: f}).changes() {
		tr.falsify(t, rng, tight, c, met)
	}
}

// settingsOf varies the proof. Without cuts even tiny instances branch, and with next to no work
// the proof is the quick bound.
func settingsOf(seed int) config.Settings {
	settings := config.DefaultBound()
	settings.Threads = 1
	settings.WorkLimit = 1
	switch seed / combinations % 5 {
	case 0, 1, 2:
		settings.Cuts = config.NoCuts
	case 3:
		settings.Cuts = config.AllCuts
	case 4:
		settings.WorkLimit = 1e-9
	}
	return settings
}

func optimize(t *testing.T, spec cvrp.Spec, s config.Settings, start cvrp.Solution) *engine.Result {
	in, err := cvrp.New(spec)
	must(t, err)
	options := []engine.Option{engine.WithCertificate(), engine.WithSolution(start)}
	result, err := engine.Optimize(t.Context(), in, s, options...)
	must(t, err)
	return result
}

// falsify compares the verifiers after the given change, which may follow some random ones.
func (tr trial) falsify(t *testing.T, rng *rand.Rand, text []byte, last change, met tally) {
	original, err := parse(text)
	must(t, err)
	f := &forgery{file: original, rng: rng, spec: tr.in.Spec()}
	story := ""
	for range pick(rng, []int{0, 0, 1, 2}) {
		c := pick(rng, f.changes())
		f.undergo(c)
		story += c.name + ", "
	}
	f.undergo(last)
	story += last.name

	in, err := cvrp.New(f.spec)
	if err != nil {
		return // The changed instance has no solution.
	}
	if in.Hash() != tr.in.Hash() {
		tr = newTrial(in)
	}
	f.Hash = tr.problem.hash()
	if bytes.Equal(marshal(t, f.file), text) {
		return
	}
	if rng.IntN(4) > 0 {
		f.Routes = nil // Routes that are no solution would hide the verdict on the proof.
	}
	proven, err := tr.compare(t, story, marshal(t, f.file))
	met.note("all forgeries", true)
	met.note("refused: "+last.name, err != nil && story == last.name)
	met.note("refused: a claim above the optimum", err != nil && f.Bound > tr.optimum+0.01)
	if errors.Is(err, errOverclaim) {
		f.Bound = roundDown(proven)
		_, err = tr.compare(t, story+", claim what is proved", marshal(t, f.file))
	}
	if err == nil {
		met.noteProof("forged: ", f.file)
	}
}

// undergo applies a change, at a random node if it needs one.
func (f *forgery) undergo(c change) {
	if f.Search != nil {
		f.node = pick(f.rng, f.Search.subtree())
	}
	c.apply(f)
}

// compare fails the test unless the verifiers agree and are sound. It returns what verify does.
func (tr trial) compare(t *testing.T, story string, text []byte) (*big.Rat, error) {
	proven, verdict := verify(tr.problem, text)
	first, firstVerdict := tr.firstVerifier(t, text)
	fail := func(reason string) {
		t.Fatalf("%s: %s\nfirst: %v, %v\nsecond: %v, %v\noptimum: %v\n%+v\n%s",
			story, reason, first, firstVerdict, proven, verdict, tr.optimum, tr.problem, text)
	}
	switch {
	case (verdict == nil) != (firstVerdict == nil):
		fail("only one verifier accepts")
	case verdict == nil && first != roundDown(proven):
		fail("the bounds differ")
	case proven != nil && roundDown(proven) > tr.optimum*(1+1e-14): // The optimum is a float sum.
		fail("the bound is above the optimum")
	}
	return proven, verdict
}

func (tr trial) firstVerifier(t *testing.T, text []byte) (float64, error) {
	c, err := certificate.Read(bytes.NewReader(text))
	if err != nil {
		return 0, err
	}
	bound, err := certificate.Verify(t.Context(), tr.in, c)
	if _, stopped := errors.AsType[*certificate.LimitError](err); stopped {
		t.Fatalf("%v\n%+v\n%s", err, tr.problem, text)
	}
	return bound, err
}

// roundDown returns the largest double that is at most x.
func roundDown(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	if new(big.Rat).SetFloat64(nearest).Cmp(x) > 0 {
		return math.Nextafter(nearest, math.Inf(-1))
	}
	return nearest
}

func marshal(t *testing.T, f *file) []byte {
	text, err := json.Marshal(f)
	must(t, err)
	return text
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
