package colgen

// Whatever the duals y, a solution costs b·y plus the reduced costs of its routes. An exact pricing
// says how low those can be, and so gives a Lagrangian bound. Package bounds adds it up in integers.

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

// pricingDuals sorts the duals y, by row, into their kinds. Rows with no dual are left out.
func pricingDuals(y []float64, rows []*cuts.Cut) *pricing.Duals {
	n := len(y) - len(rows)
	d := &pricing.Duals{Clients: y[:n]}
	for k, cut := range rows {
		switch dual := y[n+k]; {
		case dual == 0:
		case cut.Kind == cuts.RankCut:
			d.Ranks = append(d.Ranks, pricing.Rank{
				Members: cut.Members, Weights: cut.Weights, Divisor: cut.Divisor, Memory: cut.Memory, Dual: dual, Bit: cut.Bit,
			})
		case cut.Kind == cuts.EdgeBranch:
			d.Edges = append(d.Edges, pricing.Set{Members: cut.Members, Dual: dual})
		default:
			d.Sets = append(d.Sets, pricing.Set{Members: cut.Members, Dual: dual, Branch: cut.IsBranch()})
		}
	}
	return d
}

// terms states the duals y of the clients and some rows in the instance's units.
func (g *Generator) terms(y []float64, rows []*cuts.Cut) *bounds.Priced {
	n := g.net.Size
	p := &bounds.Priced{Clients: g.clients, Longest: g.net.Longest(), Covering: g.master.rows[1].sense == atLeast}
	for _, dual := range y[1:n] {
		p.Prices = append(p.Prices, dual*g.unit)
	}
	for k, cut := range rows {
		p.Rows = append(p.Rows, bounds.Row{Side: int64(cut.Side), Dual: y[n+k] * g.unit, Branch: cut.IsBranch()})
	}
	return p
}

// lagrangian states an exact pricing. There are two caps on the reduced costs of a solution's routes:
// it has at most one route for each client, and its routes carry each load once. It takes the one that loses less.
func (g *Generator) lagrangian(y []float64, rows []*cuts.Cut, result pricing.Result) *bounds.Priced {
	p, n := g.terms(y, rows), g.net.Size
	var byRoutes, byLoad float64
	for v := 1; v < n; v++ {
		drop := -result.Slope * float64(g.net.Loads[v])
		p.Drops = append(p.Drops, drop*g.unit)
		byRoutes += result.Least
		byLoad -= drop
		if p.Covering {
			byRoutes += float64(n-2) * min(0, y[v])
			byLoad += float64(n-2) * min(0, y[v]-drop)
		}
	}
	if byRoutes >= byLoad {
		p.Least, p.Drops = result.Least*g.unit, nil
	}
	return p
}

// certify keeps the bound of an exact pricing at the duals y, if it is the best.
func (g *Generator) certify(y []float64, result pricing.Result) {
	n := g.net.Size
	used := slices.Clone(y[:n])
	var rows []*cuts.Cut
	for k, cut := range g.rows {
		if y[n+k] != 0 || cut.IsBranch() {
			used = append(used, y[n+k])
			rows = append(rows, cut)
		}
	}
	p := g.lagrangian(used, rows, result)
	if g.grid == nil {
		g.keepProof(p, rows, slices.Clone(g.net.NgSets))
		return
	}
	r, fits := p.Round(g.grid.Exponent)
	if fits && (g.best == nil || r.Total > g.best.Total) {
		g.best = &cuts.Duals{Clients: append([]int64{0}, r.Prices...), Rows: rows, Values: r.Rows, Total: r.Total}
		g.noteRoutes(g.best)
	}
}

// noteRoutes tells some duals over which routes pricing goes just now.
func (g *Generator) noteRoutes(d *cuts.Duals) {
	d.NgSets, d.Directed, d.Lengths = slices.Clone(g.net.NgSets), g.in.Directed(), g.HasLengths()
}

// keepProof is certify outside a search tree. There the only rank-1 cuts are subset-row cuts.
func (g *Generator) keepProof(p *bounds.Priced, rows []*cuts.Cut, ngSets [][]int32) {
	clients := g.clients // and not g, whose labels can then be freed
	bound := p.Bound(func(r bounds.Rounded) *certificate.Duals { return export(clients, ngSets, rows, r) })
	if !pricing.Tabled(g.in, len(clients), g.options.Memory) {
		bound = bound.Uncertified() // a verifier of duals needs an n×n table
	}
	if bound.Value() > g.proof.Bound.Value() {
		g.proof = NewProof(bound, rows)
	}
}

// NewProof counts the cuts among the rows behind a bound.
func NewProof(bound bounds.Bound, rows []*cuts.Cut) Proof {
	count := map[cuts.Kind]int{}
	for _, cut := range rows {
		count[cut.Kind]++
	}
	return Proof{bound, count[cuts.CapacityCut], count[cuts.RankCut]}
}

func export(clients []int, ngSets [][]int32, rows []*cuts.Cut, r bounds.Rounded) *certificate.Duals {
	d := new(certificate.Duals)
	for i, v := range clients {
		d.Clients = append(d.Clients, certificate.Client{Client: v, Price: r.Prices[i], Memory: nodes(clients, ngSets[i+1])})
	}
	for k, cut := range rows {
		members := nodes(clients, cut.Members)
		if cut.Kind == cuts.CapacityCut {
			d.Sets = append(d.Sets, certificate.Set{Members: members, Reward: r.Rows[k]})
		} else {
			d.Triples = append(d.Triples, certificate.Triple{Members: members, Memory: nodes(clients, cut.Memory), Penalty: -r.Rows[k]})
		}
	}
	return d
}
