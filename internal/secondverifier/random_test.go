package secondverifier

import (
	"math"
	"math/rand/v2"
	"slices"

	"deltatank/cvrp"
)

// limits says which limits a random instance has.
type limits struct {
	asymmetric, open, length, fleet, exact bool
}

// combinations is the number of seeds after which limitsOf repeats.
const combinations = 24

func limitsOf(seed int) limits {
	fleet := seed / 8 % 3
	return limits{
		asymmetric: seed&1 != 0,
		open:       seed&2 != 0,
		length:     seed&4 != 0,
		fleet:      fleet > 0,
		exact:      fleet == 2,
	}
}

// randomSpec returns an instance and a planted solution, whose longest route is exactly at the
// limit on length.
func randomSpec(rng *rand.Rand, l limits) (cvrp.Spec, cvrp.Solution) {
	n := 7 + rng.IntN(4)
	if rng.IntN(8) == 0 {
		n = 1 + rng.IntN(6)
	}
	spec := cvrp.Spec{Open: l.open}
	spec.Capacity, spec.Demands = randomDemands(rng, n)
	planted := plant(rng, spec)

	// Tenths are not exact in binary, so their sums need the margin of the limit on length.
	unit := pick(rng, []float64{1, 1, 0.1})
	if l.asymmetric || rng.IntN(2) == 0 {
		addMatrix(rng, &spec, planted, l.asymmetric, unit)
	} else {
		addPoints(rng, &spec)
	}
	if l.length {
		addLength(rng, &spec, planted, unit)
	}
	if l.fleet {
		spec.Fleet = cvrp.Fleet{Vehicles: len(planted), Exact: l.exact}
	}
	return spec, planted
}

func pick[T any](rng *rand.Rand, list []T) T {
	return list[rng.IntN(len(list))]
}

// randomDemands lets two to four clients share a vehicle. Some demands have a common factor.
func randomDemands(rng *rand.Rand, n int) (capacity int64, demands []int64) {
	factor := 1 + rng.Int64N(3)
	demands = make([]int64, n+1)
	for v := 1; v <= n; v++ {
		demands[v] = factor * (3 + rng.Int64N(4))
	}
	if rng.IntN(4) == 0 {
		demands[1+rng.IntN(n)] = 0
	}
	return 10*factor + rng.Int64N(5*factor), demands
}

// plant fills vehicles with the clients in a random order, and leaves some with room to spare.
func plant(rng *rand.Rand, spec cvrp.Spec) (routes cvrp.Solution) {
	var route []int
	var load int64
	for _, i := range rng.Perm(len(spec.Demands) - 1) {
		v := i + 1
		full := load+spec.Demands[v] > spec.Capacity
		if full || len(route) > 0 && rng.IntN(10) == 0 {
			routes = append(routes, route)
			route, load = nil, 0
		}
		route = append(route, v)
		load += spec.Demands[v]
	}
	return append(routes, route)
}

// addMatrix draws costs that are not metric. It forbids no edge of the planted routes.
func addMatrix(rng *rand.Rand, spec *cvrp.Spec, planted cvrp.Solution, asymmetric bool,
	unit float64) {
	used := map[arc]bool{}
	for _, route := range planted {
		for _, a := range arcsOf(route) {
			used[a.edge()] = true
		}
	}
	forbids := rng.IntN(2) == 0
	depotExtra := pick(rng, []int{0, 100})
	draw := func(u, v int) float64 {
		switch {
		case forbids && !used[arc{v, u}] && rng.IntN(10) == 0:
			return math.Inf(1)
		case rng.IntN(15) == 0:
			return 0
		case v == 0:
			return unit * float64(depotExtra+rng.IntN(100))
		}
		return unit * float64(rng.IntN(100))
	}
	spec.Norm = cvrp.Explicit
	for u := range spec.Demands {
		for v := range u {
			spec.Matrix = append(spec.Matrix, draw(u, v))
			if asymmetric {
				spec.Reverse = append(spec.Reverse, draw(u, v))
			}
		}
	}
	if slices.Equal(spec.Matrix, spec.Reverse) {
		spec.Reverse = nil
	}
}

func addPoints(rng *rand.Rand, spec *cvrp.Spec) {
	spec.Rounding = pick(rng, []cvrp.Rounding{cvrp.Nearest, cvrp.Unrounded})
	for range spec.Demands {
		point := cvrp.Point{X: float64(rng.IntN(100)), Y: float64(rng.IntN(100))}
		spec.Points = append(spec.Points, point)
	}
}

func addLength(rng *rand.Rand, spec *cvrp.Spec, planted cvrp.Solution, unit float64) {
	spec.Service = make([]float64, len(spec.Demands))
	most := pick(rng, []int{1, 30, 300})
	for v := 1; v < len(spec.Service); v++ {
		spec.Service[v] = unit * float64(rng.IntN(most))
	}
	spec.MaxLength = problem{*spec}.longestOf(planted)
}

func (p problem) longestOf(routes [][]int) (longest float64) {
	for _, route := range routes {
		longest = max(longest, p.length(route))
	}
	return longest
}
