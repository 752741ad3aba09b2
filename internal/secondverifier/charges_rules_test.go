package secondverifier

import (
	"errors"
	"math/big"
	"slices"
)

const (
	// chargeCeiling caps the costs, the charges and the sum of the cuts' duals.
	chargeCeiling = 1 << 40
	maxFullLoad   = 1 << 20
)

// checkRules applies all rules on charges. Each check relies on those before it.
func (s chargeSheet) checkRules() error {
	checks := []func() error{
		s.checkLevels, s.checkLists, s.checkEdges,
		s.checkSets, s.checkBlossoms, s.checkBands, s.checkCutDuals,
		s.checkOthers,
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (c *charges) checkLevels() error {
	if c.top() < 1 || c.Levels[0] != 0 || c.fullLoad() > maxFullLoad {
		return errors.New("the levels do not go from 0 to an L in range")
	}
	for k := 1; k <= c.top(); k++ {
		if c.Levels[k] <= c.Levels[k-1] {
			return errors.New("the levels do not rise")
		}
		if c.Levels[k]+c.Levels[c.top()-k] != c.fullLoad() {
			return errors.New("the levels are not symmetric")
		}
	}
	return nil
}

// lists returns all lists of charges.
func (c *charges) lists() [][]int64 {
	lists := slices.Clone(c.Others)
	for _, e := range c.Edges {
		lists = append(lists, e.Charges)
	}
	return lists
}

func (s chargeSheet) checkLists() error {
	if len(s.Others) != s.clients() {
		return errors.New("not one list of others for each client")
	}
	for _, list := range s.lists() {
		if len(list) != len(s.Levels) {
			return errors.New("not one charge for each level")
		}
		if slices.Min(list) < -chargeCeiling || slices.Max(list) > chargeCeiling {
			return errors.New("a charge is out of range")
		}
	}
	return nil
}

func (s chargeSheet) checkEdges() error {
	for i, e := range s.Edges {
		if !s.areClients([]int{e.From, e.To}) {
			return errors.New("an edge is not between two clients")
		}
		if isListed(s.Edges[:i], e.From, e.To) {
			return errors.New("a pair is listed twice")
		}
	}
	return nil
}

func isListed(edges []listedEdge, u, v int) bool {
	joins := func(e listedEdge) bool { return arc{e.From, e.To}.edge() == arc{u, v}.edge() }
	return slices.ContainsFunc(edges, joins)
}

func (s chargeSheet) checkSets() error {
	for _, set := range s.Sets {
		if len(set.Members) < 1 || !s.areClients(set.Members) {
			return errors.New("a set has malformed members")
		}
	}
	return nil
}

func (s chargeSheet) checkBlossoms() error {
	for _, b := range s.Blossoms {
		if len(b.Members) < 1 || !s.areClients(b.Members) {
			return errors.New("a blossom has malformed members")
		}
		if len(b.Teeth)%2 == 0 {
			return errors.New("a blossom has an even number of teeth")
		}
		for i, t := range b.Teeth {
			leaves := slices.Contains(b.Members, t.Inner) && !slices.Contains(b.Members, t.Outer)
			if !leaves || !s.areClients([]int{t.Outer}) {
				return errors.New("a tooth does not go from a member to a client outside")
			}
			if slices.Contains(b.Teeth[:i], t) {
				return errors.New("a blossom has a tooth twice")
			}
		}
	}
	return nil
}

func (s chargeSheet) checkBands() error {
	for _, b := range s.Bands {
		if len(b.Members) < 2 || !s.areClients(b.Members) {
			return errors.New("a band has malformed members")
		}
		if b.Low < 0 || b.Low > b.High || b.High > s.top() {
			return errors.New("a band's levels are out of range")
		}
	}
	return nil
}

// cutDuals returns all rewards and penalties.
func (c *charges) cutDuals() (duals []*int64) {
	for i := range c.Sets {
		duals = append(duals, &c.Sets[i].Reward)
	}
	for i := range c.Blossoms {
		duals = append(duals, &c.Blossoms[i].Reward)
	}
	for i := range c.Bands {
		duals = append(duals, &c.Bands[i].Penalty)
	}
	return duals
}

func (c *charges) checkCutDuals() error {
	sum := new(big.Int)
	for _, dual := range c.cutDuals() {
		if *dual < 0 {
			return errors.New("a reward or a penalty is negative")
		}
		add(sum, *dual)
	}
	if sum.Cmp(big.NewInt(chargeCeiling)) > 0 {
		return errors.New("the rewards and penalties are too large")
	}
	return nil
}

func (s chargeSheet) checkOthers() error {
	for _, u := range s.allClients() {
		for _, v := range s.unlistedAt(u) {
			cost := s.edgeCost(u, v)
			for k := range s.Levels {
				if s.Others[u-1][k]+s.Others[v-1][s.top()-k] > cost {
					return errors.New("a pair that is not listed is charged more than its cost")
				}
			}
		}
	}
	return nil
}

// unlistedAt returns the clients whose pair with u is not listed.
func (s chargeSheet) unlistedAt(u int) (clients []int) {
	for _, v := range s.allClients() {
		if v != u && !isListed(s.Edges, u, v) {
			clients = append(clients, v)
		}
	}
	return clients
}
