package bcp

// A certificate has older words for some things: prices are the duals of the clients, memories
// their ng-sets, splits the branches, and rewards and penalties the sizes of the cuts' duals.

import (
	"slices"

	"deltatank/certificate"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
)

func convert[From, To int | int32 | uint8](numbers []From) []To {
	converted := make([]To, len(numbers))
	for k, x := range numbers {
		converted[k] = To(x)
	}
	return converted
}

func convertAll[From, To int | int32](lists [][]From) (converted [][]To) {
	for _, list := range lists {
		converted = append(converted, convert[From, To](list))
	}
	return converted
}

// publish gives the gate a total that the tree below a root proves. The tree only gets stronger, so a later export proves it too.
func (n *node) publish(gate *bounds.Gate, grid bounds.Grid, total int64) {
	if total > 0 {
		gate.Add(Name, grid.Search(total, func() *certificate.Node { return n.proof().export(false) }))
	}
}

// export returns the subtree as a certificate holds it. Enumerated says that a node above has enumerated the routes.
func (s proof) export(enumerated bool) *certificate.Node {
	out := s.exportAlone(enumerated)
	for _, child := range s.children {
		out.Children = append(out.Children, child.proof().export(enumerated || s.kept.what == certificate.KeepRoutes))
	}
	return out
}

// exportAlone leaves out the children.
func (s proof) exportAlone(enumerated bool) *certificate.Node {
	out := new(certificate.Node)
	if s.duals != nil {
		out = exportDuals(s.duals, enumerated)
	}
	out.Keep, out.Below, out.Edges = s.kept.what, s.kept.below, convertAll[int32, int](s.kept.edges)
	if len(s.children) == 2 {
		down := s.children[0].branch
		out.Split = &certificate.Split{At: int(down.Side)}
		if down.Kind == cuts.EdgeBranch {
			out.Split.Edge = convert[int32, int](down.Members)
		} else {
			out.Split.Set = convert[int32, int](down.Members)
		}
	}
	return out
}

func exportDuals(d *cuts.Duals, enumerated bool) *certificate.Node {
	out := &certificate.Node{Prices: d.Clients[1:]}
	if !enumerated {
		out.Memories = convertAll[int32, int](d.NgSets[1:])
		out.Directed, out.Lengths = d.Directed, d.Lengths
	}
	for k, cut := range d.Rows {
		size := max(d.Values[k], -d.Values[k])
		switch {
		case cut.IsBranch():
			out.Splits = append(out.Splits, size)
		case cut.Kind == cuts.CapacityCut:
			out.Sets = append(out.Sets, certificate.Set{Members: convert[int32, int](cut.Members), Reward: size})
		default:
			r := certificate.Rank{
				Members: convert[int32, int](cut.Members), Weights: convert[uint8, int](cut.Weights),
				Divisor: int(cut.Divisor), Penalty: size,
			}
			if !enumerated {
				r.Memory = convert[int32, int](cut.Memory)
			}
			out.Ranks = append(out.Ranks, r)
		}
	}
	return out
}

// An importer turns a verified search tree back into nodes.
type importer struct {
	// totals has what each node's duals prove.
	totals   map[*certificate.Node]int64
	loads    []int64
	capacity int64
}

// fill makes n the node that a certificate holds, below the given branches.
func (im importer) fill(n *node, from *certificate.Node, above []*cuts.Cut) {
	if n.branch != nil {
		above = append(slices.Clip(above), n.branch)
	}
	var k kept
	if len(from.Children) > 0 { // what a leaf keeps is of no use
		k = kept{from.Keep, from.Below, convertAll[int, int32](from.Edges)}
	}
	for i, child := range n.setProof(im.duals(from, above), k, importBranches(from)) {
		im.fill(child, from.Children[i], above)
	}
}

// importBranches returns the row that leads to each child.
func importBranches(from *certificate.Node) []*cuts.Cut {
	s := from.Split
	if s == nil {
		return make([]*cuts.Cut, len(from.Children))
	}
	up := &cuts.Cut{Kind: cuts.SetBranch, Members: convert[int, int32](s.Set), Side: float64(s.At + 1)}
	if len(s.Edge) > 0 {
		up.Kind, up.Members = cuts.EdgeBranch, convert[int, int32](s.Edge)
	}
	return up.Children()
}

func (im importer) duals(from *certificate.Node, branches []*cuts.Cut) *cuts.Duals {
	if from.Prices == nil {
		return nil
	}
	d := &cuts.Duals{
		Clients:  append([]int64{0}, from.Prices...),
		NgSets:   append([][]int32{nil}, convertAll[int, int32](from.Memories)...),
		Total:    max(bounds.NoTotal, im.totals[from]),
		Directed: from.Directed, Lengths: from.Lengths,
	}
	add := func(row *cuts.Cut, size int64) {
		if row.AtMost {
			size = -size
		}
		d.Rows = append(d.Rows, row)
		d.Values = append(d.Values, size)
	}
	for k, size := range from.Splits {
		add(branches[k], size)
	}
	for _, set := range from.Sets {
		add(new(cuts.NewCapacity(convert[int, int32](set.Members), im.loads, im.capacity)), set.Reward)
	}
	for _, r := range from.Ranks {
		cut := cuts.NewRank(convert[int, int32](r.Members), convert[int, uint8](r.Weights), uint8(r.Divisor))
		cut.Memory = convert[int, int32](r.Memory)
		add(&cut, r.Penalty)
	}
	return d
}
