package secondverifier

import (
	"bytes"
	"encoding/json"
)

// A file is a certificate. Package json folds keys and reads null as the format asks.
type file struct {
	Format     string      `json:"format"`
	Version    int         `json:"version"`
	Instance   string      `json:"instance"`
	Hash       string      `json:"hash"`
	Bound      float64     `json:"bound"`
	Exponent   int         `json:"exponent"`
	Routes     [][]int     `json:"routes"`
	Search     *node       `json:"search"`
	Assignment *assignment `json:"assignment"`
	Charges    *charges    `json:"charges"`

	// These proofs are only recognized.
	Duals *json.RawMessage `json:"duals"`
	Tree  *json.RawMessage `json:"tree"`
}

type node struct {
	Prices   []int64       `json:"prices"`
	Memories [][]int       `json:"memories"`
	Sets     []capacityCut `json:"sets"`
	Ranks    []rankCut     `json:"ranks"`
	Splits   []int64       `json:"splits"`
	Directed bool          `json:"directed"`
	Lengths  bool          `json:"lengths"`
	Keep     string        `json:"keep"`
	Below    int64         `json:"below"`
	Edges    [][]int       `json:"edges"`
	Split    *split        `json:"split"`
	Children []*node       `json:"children"`
}

const (
	keepEdges  = "edges"
	keepRoutes = "routes"
)

type capacityCut struct {
	Members []int `json:"members"`
	Reward  int64 `json:"reward"`
}

type rankCut struct {
	Members []int   `json:"members"`
	Weights []int64 `json:"weights"`
	Divisor int64   `json:"divisor"`
	Memory  []int   `json:"memory"`
	Penalty int64   `json:"penalty"`
}

type split struct {
	Edge []int `json:"edge"`
	Set  []int `json:"set"`
	At   int64 `json:"at"`
}

type assignment struct {
	Leave      []int64 `json:"leave"`
	Enter      []int64 `json:"enter"`
	Potentials []int64 `json:"potentials"`
}

type charges struct {
	Levels   []int64       `json:"levels"`
	Others   [][]int64     `json:"others"`
	Edges    []listedEdge  `json:"edges"`
	Sets     []capacityCut `json:"sets"`
	Blossoms []blossom     `json:"blossoms"`
	Bands    []band        `json:"bands"`
	Steps    int64         `json:"steps"`
}

type listedEdge struct {
	From    int     `json:"from"`
	To      int     `json:"to"`
	Charges []int64 `json:"charges"`
}

type blossom struct {
	Members []int   `json:"members"`
	Teeth   []tooth `json:"teeth"`
	Reward  int64   `json:"reward"`
}

type tooth struct {
	Inner int `json:"inner"`
	Outer int `json:"outer"`
}

type band struct {
	Members []int `json:"members"`
	Low     int   `json:"low"`
	High    int   `json:"high"`
	Penalty int64 `json:"penalty"`
}

// parse reads plain UTF-8. It does not look for repeated keys, or for text after the object.
func parse(text []byte) (*file, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	f := &file{}
	return f, decoder.Decode(f)
}

func (f *file) hasOtherProof() bool {
	return f.Duals != nil || f.Tree != nil
}

// knownProofs counts the proofs that this verifier can check.
func (f *file) knownProofs() (count int) {
	for _, present := range []bool{f.Search != nil, f.Assignment != nil, f.Charges != nil} {
		if present {
			count++
		}
	}
	return count
}

// subtree returns the node, unless it is nil, and all nodes below it.
func (n *node) subtree() []*node {
	if n == nil {
		return nil
	}
	nodes := []*node{n}
	for _, child := range n.Children {
		nodes = append(nodes, child.subtree()...)
	}
	return nodes
}
