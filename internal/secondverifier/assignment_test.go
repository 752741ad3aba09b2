package secondverifier

import (
	"errors"
	"math/big"
	"slices"
)

func (g *grid) proveAssignment(a *assignment) (*big.Int, error) {
	if err := g.checkAssignment(a); err != nil {
		return nil, err
	}
	total := new(big.Int)
	for v, demand := range g.Demands {
		addProduct(total, demand, a.Potentials[v])
	}
	total.Div(total, big.NewInt(g.Capacity))
	for v := 1; v <= g.clients(); v++ {
		add(total, a.Leave[v]+a.Enter[v])
	}
	perRoute := a.Leave[0] + a.Enter[0]
	if perRoute < 0 {
		addProduct(total, g.mostRoutes(), perRoute)
	} else {
		addProduct(total, g.fewestRoutes(), perRoute)
	}
	return total, nil
}

func (g *grid) checkAssignment(a *assignment) error {
	for _, list := range [][]int64{a.Leave, a.Enter, a.Potentials} {
		if len(list) != g.clients()+1 {
			return errors.New("a list does not have an entry for each node")
		}
		if slices.Min(list) < -ceiling || slices.Max(list) > ceiling {
			return errors.New("an entry is out of range")
		}
	}
	if a.Potentials[0] != 0 || slices.Min(a.Potentials) < 0 {
		return errors.New("a potential is out of range")
	}
	for u, row := range g.directed {
		for v, cost := range row {
			climb := max(0, a.Potentials[v]-a.Potentials[u])
			if u != v && a.Leave[u]+a.Enter[v]+climb > cost {
				return errors.New("an arc is charged more than its cost")
			}
		}
	}
	return nil
}

func (p problem) mostRoutes() int64 {
	if p.Fleet.Vehicles == 0 {
		return int64(p.clients())
	}
	return int64(min(p.clients(), p.Fleet.Vehicles))
}

func (p problem) fewestRoutes() int64 {
	byDemand := ceilDiv(sumAt(p.Demands, p.allClients()), p.Capacity)
	fewest := max(int64(min(p.clients(), 1)), byDemand)
	if p.Fleet.Exact {
		return max(fewest, int64(p.Fleet.Vehicles))
	}
	return fewest
}
