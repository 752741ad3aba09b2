package secondverifier

import (
	"math/big"
	"slices"
)

// A chargeSheet is a proof by charges beside its instance. Under the rules, a charge on a level is
// within ±2⁴³, so an int64 holds it. Between the levels it is a fraction.
type chargeSheet struct {
	*grid
	*charges
}

// An end is what one edge charges a client on each level.
type end struct {
	onLevels []int64
	twice    bool // A visit may take it twice.
}

func (g *grid) proveCharges(c *charges) (*big.Int, error) {
	s := chargeSheet{g, c}
	if err := s.checkRules(); err != nil {
		return nil, err
	}
	total := big.NewInt(s.cutTerms())
	for _, v := range s.allClients() {
		least := s.leastVisit(v)
		total.Add(total, new(big.Int).Div(least.Num(), least.Denom())) // Div rounds down.
	}
	return total, nil
}

// top returns K.
func (c *charges) top() int { return len(c.Levels) - 1 }

// fullLoad returns L.
func (c *charges) fullLoad() int64 { return c.Levels[c.top()] }

// load returns ℓ(v).
func (s chargeSheet) load(v int) int64 {
	load := new(big.Int)
	addProduct(load, s.Demands[v], s.fullLoad())
	divisor := max(1, min(s.Capacity, sumAt(s.Demands, s.allClients())))
	return load.Div(load, big.NewInt(divisor)).Int64()
}

// cutTerms returns what the sets and the blossoms add to the total.
func (s chargeSheet) cutTerms() (sum int64) {
	for _, set := range s.Sets {
		vehicles := max(1, ceilDiv(sumAt(s.Demands, set.Members), s.Capacity))
		sum += 2 * set.Reward * vehicles
	}
	for _, b := range s.Blossoms {
		sum += b.Reward * int64(1-len(b.Teeth))
	}
	return sum
}

// edgeCost returns C′(u,v).
func (s chargeSheet) edgeCost(u, v int) int64 {
	cost := min(s.directed[u][v], s.directed[v][u], chargeCeiling)
	for _, set := range s.Sets {
		if holdsJustOne(set.Members, u, v) {
			cost -= set.Reward
		}
	}
	for _, b := range s.Blossoms {
		if holdsJustOne(b.Members, u, v) {
			cost -= b.Reward
		}
		if slices.Contains(b.Teeth, tooth{u, v}) || slices.Contains(b.Teeth, tooth{v, u}) {
			cost += 2 * b.Reward
		}
	}
	return cost
}

func holdsJustOne(members []int, u, v int) bool {
	return slices.Contains(members, u) != slices.Contains(members, v)
}

// upToHigh returns A on level k.
func (b band) upToHigh(k int) int64 {
	if k <= b.High {
		return 1
	}
	return 0
}

// fromLow returns B on level k.
func (b band) fromLow(k int) int64 {
	if k >= b.Low {
		return 1
	}
	return 0
}

// inside returns φ on level k.
func (b band) inside(k int) int64 { return b.upToHigh(k) + b.fromLow(k) - 1 }

// edgePenalty returns P(u,v,q) for the load q on level k. Then L − q is on level K − k.
func (c *charges) edgePenalty(u, v, k int) (sum int64) {
	for _, b := range c.Bands {
		if slices.Contains(b.Members, u) && slices.Contains(b.Members, v) {
			sum += b.Penalty * (b.inside(k) + b.inside(c.top()-k))
		}
	}
	return sum
}

// refund returns R(v,q) for the load q on level k.
func (c *charges) refund(v, k int) (sum int64) {
	for _, b := range c.Bands {
		if slices.Contains(b.Members[1:], v) {
			sum += b.Penalty * (b.upToHigh(k) + b.fromLow(c.top()-k) - 1)
		}
	}
	return sum
}

// ends returns the ends at v: of the depot's edge, of those not listed, and of each listed one.
func (s chargeSheet) ends(v int) []end {
	depot := slices.Repeat([]int64{s.edgeCost(0, v)}, len(s.Levels))
	ends := []end{
		{onLevels: depot, twice: true},
		{onLevels: slices.Clone(s.Others[v-1]), twice: true},
	}
	for _, e := range s.Edges {
		switch v {
		case e.From:
			ends = append(ends, end{onLevels: slices.Clone(e.Charges)})
		case e.To:
			ends = append(ends, end{onLevels: s.remainder(e)})
		}
	}
	for k := range s.Levels {
		refund := s.refund(v, k)
		for _, e := range ends {
			e.onLevels[k] -= refund
		}
	}
	return ends
}

// remainder returns what a listed edge charges its client "to", before R.
func (s chargeSheet) remainder(e listedEdge) []int64 {
	cost := s.edgeCost(e.From, e.To)
	rest := make([]int64, len(s.Levels))
	for k := range rest {
		rest[k] = cost + s.edgePenalty(e.From, e.To, k) - e.Charges[s.top()-k]
	}
	return rest
}

// leastVisit returns the least charge of a visit to v. Exchanging the two edges changes nothing, so
// it is enough that the first is on a level.
func (s chargeSheet) leastVisit(v int) (least *big.Rat) {
	ends := s.ends(v)
	free := s.fullLoad() - s.load(v)
	for k, load := range s.Levels {
		if load > free {
			break
		}
		for j, second := range ends {
			onSecond := s.interpolate(second.onLevels, free-load)
			charge := big.NewRat(leastPartner(ends, j, k), 1)
			charge.Add(charge, onSecond)
			if least == nil || charge.Cmp(least) < 0 {
				least = charge
			}
		}
	}
	return least
}

// leastPartner returns the least charge on level k of an end that a visit may take with end j.
func leastPartner(ends []end, j, k int) int64 {
	var partners []int64
	for i, e := range ends {
		if i != j || e.twice {
			partners = append(partners, e.onLevels[k])
		}
	}
	return slices.Min(partners)
}

// interpolate returns the value at a load of the function that is linear between the levels.
func (c *charges) interpolate(onLevels []int64, load int64) *big.Rat {
	k := c.levelBelow(load)
	below, above := c.Levels[k], c.Levels[k+1]
	sum := new(big.Int)
	addProduct(sum, onLevels[k], above-load)
	addProduct(sum, onLevels[k+1], load-below)
	return new(big.Rat).SetFrac(sum, big.NewInt(above-below))
}

// levelBelow returns a k < K for which the load lies between the levels k and k + 1.
func (c *charges) levelBelow(load int64) (k int) {
	for c.Levels[k+1] < load {
		k++
	}
	return k
}
