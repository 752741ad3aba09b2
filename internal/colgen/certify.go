package colgen

import (
	"slices"

	"deltatank/certificate"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen/cuts"
	"deltatank/internal/colgen/pricing"
)

// A Proof is the best bound so far, with the number of capacity and subset-row cuts that have a dual in it.
type Proof struct {
	Bound         bounds.Bound
	Sets, Triples int
}

// Proof returns the best bound so far.
func (g *Generator) Proof() Proof { return g.proof }

// Proven returns its value in the generator's units.
func (g *Generator) Proven() float64 {
	if g.best != nil {
		return g.grid.Cost(g.best.Total) / g.unit
	}
	return g.proof.Bound.Value() / g.unit
}

// pricingDuals sorts the duals y, by row, into prices and cuts. Cuts with no dual are left out.
func pricingDuals(y []float64, rows []*cuts.Cut) *pricing.Duals {
	n := len(y) - len(rows)
	d := &pricing.Duals{Clients: y[:n]}
	for k, cut := range rows {
		switch dual := y[n+k]; {
		case dual == 0:
		case cut.Kind == cuts.RankCut:
			d.Ranks = append(d.Ranks, pricing.Rank{Members: cut.Members, Weights: cut.Weights, Divisor: cut.Divisor, Memory: cut.Memory, Dual: dual, Bit: cut.Bit})
		case cut.Kind == cuts.EdgeSplit:
			d.Edges = append(d.Edges, pricing.Set{Members: cut.Members, Dual: dual})
		default:
			d.Sets = append(d.Sets, pricing.Set{Members: cut.Members, Dual: dual, Branch: cut.IsSplit()})
		}
	}
	return d
}

// priced states an exact pricing for the gate. There are two caps on the reduced
// costs of a solution's routes: it has at most one route for each client, and its
// routes carry each load once. It takes the one that loses less.
func (g *Generator) priced(y []float64, result pricing.Result) *bounds.Priced {
	n := g.net.Size
	p := &bounds.Priced{Clients: g.clients, Longest: g.net.Longest(), Covering: g.master.rows[1].sense == atLeast}
	var byRoutes, byLoad float64
	for v := 1; v < n; v++ {
		drop := -result.Slope * float64(g.net.Loads[v])
		p.Prices, p.Drops = append(p.Prices, y[v]*g.unit), append(p.Drops, drop*g.unit)
		if byRoutes, byLoad = byRoutes+result.Least, byLoad-drop; p.Covering {
			byRoutes, byLoad = byRoutes+float64(n-2)*min(0, y[v]), byLoad+float64(n-2)*min(0, y[v]-drop)
		}
	}
	if byRoutes >= byLoad {
		p.Least, p.Drops = result.Least*g.unit, nil
	}
	for k, cut := range g.cuts {
		if y[n+k] != 0 || cut.IsSplit() {
			p.Rows = append(p.Rows, bounds.Row{Side: int64(cut.Side), Dual: y[n+k] * g.unit, Split: cut.IsSplit()})
		}
	}
	return p
}

// certify keeps the bound of an exact pricing, if it is the best.
func (g *Generator) certify(y []float64, result pricing.Result) {
	var proof Proof
	var rows []*cuts.Cut
	for k, cut := range g.cuts {
		if y[g.net.Size+k] == 0 && !cut.IsSplit() {
			continue
		}
		if rows = append(rows, cut.Cut); cut.Kind == cuts.CapacityCut {
			proof.Sets++
		} else {
			proof.Triples++
		}
	}
	if g.grid != nil {
		g.certifyNode(g.priced(y, result), rows)
		return
	}
	clients, memories := g.clients, slices.Clone(g.net.NgSets) // and not g, whose labels can then be freed
	proof.Bound = g.priced(y, result).Bound(func(r bounds.Rounded) *certificate.Duals { return export(clients, memories, rows, r) })
	if !pricing.Tabled(len(clients), g.options.Memory) {
		proof.Bound = proof.Bound.Uncertified() // a verifier of duals needs an n×n table
	}
	if proof.Bound.Value() > g.proof.Bound.Value() {
		g.proof = proof
	}
}

func export(clients []int, memories [][]int32, rows []*cuts.Cut, r bounds.Rounded) *certificate.Duals {
	d := new(certificate.Duals)
	for i, v := range clients {
		d.Clients = append(d.Clients, certificate.Client{Client: v, Price: r.Prices[i], Memory: nodes(clients, memories[i+1])})
	}
	for k, cut := range rows {
		if cut.Kind == cuts.CapacityCut {
			d.Sets = append(d.Sets, certificate.Set{Members: nodes(clients, cut.Members), Reward: r.Rows[k]})
		} else {
			d.Triples = append(d.Triples, certificate.Triple{Members: nodes(clients, cut.Members), Memory: nodes(clients, cut.Memory), Penalty: -r.Rows[k]})
		}
	}
	return d
}
