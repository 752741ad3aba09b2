package secondverifier

import "math"

// ceiling caps costs and duals. So an int64 holds the sums along a route of a tiny instance.
const ceiling = 1 << 56

// A grid is a problem in the integers of a proof.
type grid struct {
	problem
	exponent int
	directed [][]int64 // D
	services []int64
	longest  int64 // M
	loads    []int64
	room     int64 // L
}

func newGrid(p problem, exponent int) *grid {
	scale := func(x float64) int64 { return int64(min(math.Ldexp(x, exponent), ceiling)) }
	g := &grid{problem: p, exponent: exponent, longest: ceiling}
	if p.MaxLength > 0 {
		g.longest = scale(p.MaxLength)
	}
	for u := range p.Demands {
		var row []int64
		for v := range p.Demands {
			row = append(row, scale(p.travel(u, v)))
		}
		g.directed = append(g.directed, row)
		g.services = append(g.services, scale(p.service(u)))
	}
	g.loads, g.room = loadsOf(p)
	return g
}

func loadsOf(p problem) (loads []int64, room int64) {
	var divisor, zeros, total int64
	for _, demand := range p.Demands[1:] {
		divisor = gcd(divisor, demand)
		total += demand
		if demand == 0 {
			zeros++
		}
	}
	divisor = max(divisor, 1)
	loads = []int64{0}
	for _, demand := range p.Demands[1:] {
		loads = append(loads, max(1, (zeros+1)*demand/divisor))
	}
	return loads, max(1, (zeros+1)*(min(p.Capacity, total)/divisor)+zeros)
}

func gcd(x, y int64) int64 {
	for y != 0 {
		x, y = y, x%y
	}
	return x
}

// routeCost returns the sum of D over the steps of a route, or that of C.
func (g *grid) routeCost(route []int, directed bool) (sum int64) {
	for _, a := range arcsOf(route) {
		step := g.directed[a.from][a.to]
		if !directed {
			step = min(step, g.directed[a.to][a.from])
		}
		sum += step
	}
	return sum
}

func (g *grid) tooLong(route []int, cost int64) bool {
	m := g.longest
	return m < ceiling && cost+sumAt(g.services, route) > m+m>>32+1
}
