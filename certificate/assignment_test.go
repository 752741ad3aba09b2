package certificate_test

import (
	"bytes"
	"strings"
	"testing"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

// The chain with open routes costs 15: 10 to its first client, then 2 and 3.
func TestAnAssignmentIsCheckedOnEveryArc(t *testing.T) {
	spec := chain()
	spec.Open = true
	in := testkit.Must(t, spec)
	for reason, change := range map[string]func(*certificate.Assignment){
		"":                     func(*certificate.Assignment) {},
		"the arc from 0 to 1":  func(a *certificate.Assignment) { a.Leave[0]++ },
		"the arc from 2 to 3":  func(a *certificate.Assignment) { a.Potentials[3]++ },
		"to 0 is charged":      func(a *certificate.Assignment) { a.Enter[0]++ },
		"none may be negative": func(a *certificate.Assignment) { a.Potentials[2]-- },
		"depot's potential":    func(a *certificate.Assignment) { a.Potentials[0]++ },
		"for each node":        func(a *certificate.Assignment) { a.Enter = a.Enter[:3] },
		"within ±2^56":         func(a *certificate.Assignment) { a.Leave[3] = -1 << 63 },
		"claims 15 but proves": func(a *certificate.Assignment) { a.Enter[3]-- },
		"but proves only 4":    func(a *certificate.Assignment) { a.Enter[0] = -9 }, // three routes would pay that
	} {
		proof := &certificate.Assignment{Leave: []int64{8, 0, 0, 0}, Enter: []int64{0, 2, 2, 3}, Potentials: make([]int64, 4)}
		change(proof)
		_, err := certificate.Verify(t.Context(), in, &certificate.Certificate{Hash: in.Hash(), Bound: 15, Assignment: proof})
		if (err == nil) != (reason == "") || err != nil && !strings.Contains(err.Error(), reason) {
			t.Errorf("want %q, got %v", reason, err)
		}
	}
}

// A proof that knows no direction must take the edges of the depot as free.
func TestAProofOfClosedRoutesFailsOnOpenOnes(t *testing.T) {
	for _, open := range []bool{false, true} {
		spec := chain()
		spec.Open = open
		in := testkit.Must(t, spec)
		for _, c := range []certificate.Certificate{
			{Tree: &certificate.Tree{Potentials: []int64{0, 10, 10, 10}, Prices: make([]int64, 4)}},
			{Duals: &certificate.Duals{Clients: []certificate.Client{{Client: 1, Price: 20}}}},
			{Search: &certificate.Node{Prices: []int64{20, 0, 0}, Memories: [][]int{{2, 3}, {1, 3}, {1, 2}}}},
		} {
			c.Hash = in.Hash()
			if proven, err := certificate.Verify(t.Context(), in, &c); err != nil || open && proven > 15 || !open && proven == 0 {
				t.Errorf("open %v: %+v proves %v: %v", open, c, proven, err)
			}
		}
	}
}

func TestAnOlderVersionHasNoNewerProof(t *testing.T) {
	deep := func(leaf certificate.Node) *certificate.Node {
		return &certificate.Node{Children: []*certificate.Node{&leaf}}
	}
	for _, c := range []struct {
		certificate.Certificate
		least int
	}{
		{certificate.Certificate{Tree: new(certificate.Tree)}, 1},
		{certificate.Certificate{Tree: new(certificate.Tree), Routes: new(cvrp.Solution{})}, 2},
		{certificate.Certificate{Search: deep(certificate.Node{})}, 2},
		{certificate.Certificate{Search: deep(certificate.Node{Directed: true})}, 3},
		{certificate.Certificate{Search: deep(certificate.Node{Lengths: true})}, 3},
		{certificate.Certificate{Assignment: new(certificate.Assignment)}, 3},
	} {
		for c.Version = 1; c.Version <= 4; c.Version++ {
			var file bytes.Buffer
			c.Format = certificate.Format
			if err := c.Write(&file); err != nil {
				t.Fatal(err)
			}
			if _, err := certificate.Read(&file); (err == nil) != (c.Version >= c.least && c.Version <= 3) {
				t.Errorf("%+v: %v", c, err)
			}
		}
	}
}
