package bcp

import (
	"bytes"
	"slices"
	"testing"

	"deltatank/certificate"
	"deltatank/internal/exact"
	"deltatank/internal/testkit"
)

func TestATamperedProofIsRejected(t *testing.T) {
	tampers := map[string]func(n *certificate.Node) bool{
		"a leaf removed": func(n *certificate.Node) bool {
			if len(n.Children) != 2 || len(n.Children[1].Children) > 0 {
				return false
			}
			n.Children = n.Children[:1]
			return true
		},
		"a side and its split removed": func(n *certificate.Node) bool {
			if n.Split == nil {
				return false
			}
			n.Split, n.Children = nil, n.Children[:1]
			return true
		},
		"a subtree emptied": func(n *certificate.Node) bool {
			if n.Split == nil {
				return false
			}
			n.Children[0], n.Children[1] = &certificate.Node{}, &certificate.Node{}
			return true
		},
		"a split's count changed": func(n *certificate.Node) bool {
			if n.Split == nil {
				return false
			}
			n.Split.At++
			return true
		},
		"a split's sides exchanged": func(n *certificate.Node) bool {
			slices.Reverse(n.Children)
			return n.Split != nil
		},
		"a bar halved": func(n *certificate.Node) bool {
			n.Below /= 2
			return n.Keep != ""
		},
		"edges dropped": func(n *certificate.Node) bool {
			for u := range n.Edges {
				n.Edges[u] = n.Edges[u][:len(n.Edges[u])/2]
			}
			return n.Edges != nil
		},
	}
	tried := map[string]int{}
	for seed := range uint64(12) {
		in := testkit.Uniform(t, seed, 14, 1000, 9, 20)
		optimum := optimumOf(t, in)
		// With the optimum known from the start, every node of the tree is needed.
		best, _ := exact.Solve(t.Context(), in, 1)
		tr := newTrial(in, 1+5*seed, 1, best)
		tr.options.Policy.Edges.MostClients = 0 // branch-and-cut makes splits that its later cuts can do without
		c, _ := tr.stored(t, optimum)
		var file bytes.Buffer
		if err := c.Write(&file); err != nil {
			t.Fatal(err)
		}
		for name, tamper := range tampers {
			changed, err := certificate.Read(bytes.NewReader(file.Bytes()))
			if err != nil {
				t.Fatal(err)
			}
			done := false
			eachNode(changed.Search, false, func(n *certificate.Node, _ bool) { done = done || tamper(n) })
			if _, err := certificate.Verify(t.Context(), in, changed); done && err == nil {
				t.Errorf("seed %d: valid with %s", seed, name)
			} else if done {
				tried[name]++
			}
		}
		c.Bound++
		if _, err := certificate.Verify(t.Context(), in, c); err == nil {
			t.Errorf("seed %d: valid with the claim raised by 1", seed)
		}
	}
	if len(tried) < len(tampers) {
		t.Errorf("only these were tried: %v", tried)
	}
}
