package certificate_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

func Example() {
	// Two clients, 5 from the depot, that do not fit one vehicle. Each is worth a price of 10.
	in, _ := cvrp.New(cvrp.Spec{Capacity: 3, Demands: []int64{0, 2, 2}, Points: []cvrp.Point{{}, {X: 5}, {Y: 5}}})
	c := &certificate.Certificate{Hash: in.Hash(), Bound: 20, Duals: &certificate.Duals{
		Clients: []certificate.Client{{Client: 1, Price: 10}, {Client: 2, Price: 10}},
	}}
	fmt.Println(certificate.Verify(context.Background(), in, c))
	c.Bound = 21
	fmt.Println(certificate.Verify(context.Background(), in, c))
	// Output:
	// 20 <nil>
	// 20 it claims 21 but proves only 20
}

// Whatever numbers a certificate holds, what it proves is true.
func TestNoProofExceedsTheOptimum(t *testing.T) {
	ctx, runs, useful := t.Context(), 0, 0
	testkit.Check(t, func(t *rapid.T) {
		in := testkit.Any(t, 6)
		optimum := testkit.Optimum(in)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "numbers"), 0))
		// A climb towards the best proof tries the verifier where it is tight.
		var best *certificate.Certificate
		bestBound := -1.0
		for range 300 {
			c := mutate(t, in, best, optimum, random)
			proven, err := certificate.Verify(ctx, in, c)
			if !testkit.AtMost(proven, optimum) {
				t.Fatalf("%+v %+v proves %v, above the optimum %v", c.Duals, c.Tree, proven, optimum)
			}
			if err == nil && proven >= bestBound {
				best, bestBound = c, proven
			}
		}
		if runs++; bestBound > 0.9*optimum {
			useful++
		}
	})
	if useful < runs/5 {
		t.Errorf("only %d climbs came near the optimum", useful)
	}
}

// mutate returns a copy of c with one random change, or a first proof if c is nil.
func mutate(t *rapid.T, in *cvrp.Instance, c *certificate.Certificate, optimum float64, random *rand.Rand) *certificate.Certificate {
	const exponent = 10
	if c == nil {
		c = &certificate.Certificate{Format: certificate.Format, Version: 1, Hash: in.Hash(), Exponent: exponent}
		if in.Clients() == 0 || random.IntN(3) == 0 {
			c.Tree = &certificate.Tree{Potentials: make([]int64, in.Nodes()), Prices: make([]int64, in.Nodes())}
			return c
		}
		c.Duals = new(certificate.Duals)
		for _, v := range in.AllClients()[random.IntN(min(2, in.Clients())):] {
			c.Duals.Clients = append(c.Duals.Clients, certificate.Client{Client: v})
		}
		return c
	}
	var file bytes.Buffer
	if err := c.Write(&file); err != nil {
		t.Fatal(err)
	}
	c, err := certificate.Read(&file)
	if err != nil {
		t.Fatal(err)
	}
	step := int64(math.Ldexp(optimum, exponent) * random.NormFloat64() / float64(4+random.IntN(40)))
	if tree := c.Tree; tree != nil {
		v := random.IntN(in.Nodes())
		*[]*int64{&tree.Potentials[v], &tree.Prices[v], &tree.Nu, &tree.Kappa}[random.IntN(4)] += step
		return c
	}
	d := c.Duals
	var some []int
	for _, i := range random.Perm(len(d.Clients))[:1+random.IntN(len(d.Clients))] {
		some = append(some, d.Clients[i].Client)
	}
	switch client := &d.Clients[random.IntN(len(d.Clients))]; random.IntN(6) {
	case 0:
		client.Memory = some
	case 1:
		d.Sets = append(d.Sets, certificate.Set{Members: some, Reward: step})
	case 2:
		d.Triples = append(d.Triples, certificate.Triple{Members: some[:min(3, len(some))], Memory: some, Penalty: step})
		for i := range d.Clients {
			d.Clients[i].Price += step / 2
		}
	default:
		client.Price += step
	}
	return c
}

func town(tb testing.TB) (*cvrp.Instance, string) {
	tb.Helper()
	file, err := vrplib.ReadFile("../examples/town.vrp", vrplib.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	stored, err := os.ReadFile("testdata/town-v1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return file.Instance, string(stored)
}

func verify(ctx context.Context, in *cvrp.Instance, text string) (float64, error) {
	c, err := certificate.Read(strings.NewReader(text))
	if err != nil {
		return 0, err
	}
	return certificate.Verify(ctx, in, c)
}

// The stored file must verify in every later version.
func TestVersion1(t *testing.T) {
	in, stored := town(t)
	if proven, err := verify(t.Context(), in, "\uFEFF"+stored); err != nil || proven != 12860 {
		t.Errorf("proved %v, %v", proven, err)
	}
	for _, c := range [][3]string{
		{`"bound":12860`, `"bound":12990`, "claims 12990 but proves only 12860"},
		{`"hash":"`, `"hash":"0`, "another instance"},
		{`"version":1`, `"version":4,"new":1`, "version 4 is not one"},
		{`"reward":`, `"reward":-`, "negative reward"},
		{`"penalty":`, `"penalty":-`, "penalty of at least 0"},
		{`"client":2,`, `"client":1,`, "listed twice"},
		{`"price":`, `"price":9000`, "too large"},
		{`"exponent":`, `"exponent":99`, "exponent is beyond"},
		{`"duals":`, `"tree":{},"duals":`, "exactly one"},
		{`"clients":`, "\n\"clients\"", "line 2"},
	} {
		if _, err := verify(t.Context(), in, strings.Replace(stored, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %q", c[1], err, c[2])
		}
	}
}

func FuzzCertificate(f *testing.F) {
	in := testkit.Uniform(f, 1, 4, 20, 5, 8)
	optimum := testkit.Optimum(in)
	head := `{"format":"deltatank-certificate","version":1,"hash":"` + in.Hash() + `","bound":1,"exponent":2,`
	f.Add(head + `"tree":{"potentials":[0,9,9,9,9],"prices":[0,1,2,3,4],"nu":1,"kappa":2}}`)
	f.Add(head + `"duals":{"clients":[{"client":1,"price":40,"memory":[2]},{"client":2,"price":30,"memory":[1,3]},{"client":3,"price":50}],` +
		`"sets":[{"members":[1,2],"reward":5}],"triples":[{"members":[1,2,3],"memory":[1,2,3],"penalty":4}]}}`)
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if proven, _ := verify(ctx, in, text); proven > optimum {
			t.Errorf("proved %v, above the optimum %v", proven, optimum)
		}
	})
}
