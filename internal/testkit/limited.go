package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"deltatank/cvrp"
)

// Limited returns an instance of up to maxClients clients. The low bits of the seed choose among a
// fleet, a limit on length, asymmetric costs, forbidden edges and open routes. They tend to bind, and may leave no solution.
func Limited(t rapid.TB, seed uint64, maxClients int) *cvrp.Instance {
	random := rand.New(rand.NewPCG(seed, 9))
	fleet, length, asymmetric, forbids := seed&1 != 0, seed&2 != 0, seed&4 != 0, seed&24 == 8
	n := max(1, maxClients-random.IntN(3))
	in := Uniform(t, seed, n, []int{5, 30, 1000}[random.IntN(3)], int64(6+random.IntN(12)), 20)
	spec := in.Spec()
	spec.Name, spec.Rounding = fmt.Sprint("limited-", seed), []cvrp.Rounding{cvrp.Nearest, cvrp.Unrounded}[random.IntN(2)]
	if asymmetric || forbids || random.IntN(3) == 0 {
		unit, noise := []float64{1, 1, 0.37}[random.IntN(3)], 1+random.IntN(int(2+in.Cost(0, 1)))
		draw := func(u, v int) float64 {
			if forbids && random.IntN(5) == 0 {
				return math.Inf(1)
			}
			if seed%7 == 0 && random.IntN(4) == 0 {
				return 0
			}
			return unit * (in.Cost(u, v) + float64(random.IntN(1+noise)))
		}
		spec.Norm, spec.Points = cvrp.Explicit, nil
		for u := range n + 1 {
			for v := range u {
				if spec.Matrix = append(spec.Matrix, draw(u, v)); asymmetric {
					spec.Reverse = append(spec.Reverse, draw(v, u))
				}
			}
		}
	}
	spec.Open = seed&80 == 80 || seed&120 == 72
	in = Must(t, spec)
	if fleet {
		spec.Fleet = cvrp.Fleet{Vehicles: max(1, in.LeastRoutes()+random.IntN(4)/2), Exact: random.IntN(2) == 0}
		if spec.Fleet.Exact {
			spec.Fleet.Vehicles += random.IntN(3)
		}
	}
	if length {
		spec.Service = make([]float64, n+1)
		for _, v := range in.AllClients() {
			if spec.Service[v] = float64(seed / 32 % 2 * random.Uint64N(4)); in.RouteCost([]int{v}) < cvrp.MaxMagnitude {
				spec.MaxLength = max(spec.MaxLength, in.RouteCost([]int{v})+spec.Service[v])
			}
		}
		spec.MaxLength *= []float64{0.97, 1, 1.05, 1.15, 1.3}[random.IntN(5)]
		// Some limits are exactly the length of a longer route.
		exactly := Must(t, spec).RouteLength(in.Oriented(in.AllClients()[:min(n, 3)]))
		if random.IntN(3) == 0 && exactly > spec.MaxLength && exactly < cvrp.MaxMagnitude {
			spec.MaxLength = exactly
		}
	}
	return Must(t, spec)
}

// LimitedOptimum returns the optimum of up to about 8 clients under all limits, or +Inf. It reads only the spec, and tries every order of every route.
func LimitedOptimum(in *cvrp.Instance) float64 {
	spec := in.Spec()
	travel := func(u, v int) float64 {
		switch high, low := max(u, v), min(u, v); {
		case spec.Open && v == 0:
			return 0
		case spec.Norm != cvrp.Explicit:
			return in.Cost(u, v)
		case u < v && spec.Reverse != nil:
			return spec.Reverse[high*(high-1)/2+low]
		default:
			return spec.Matrix[high*(high-1)/2+low]
		}
	}
	costs := map[int]float64{}
	EachRoute(in, in.AllClients(), func(route []int) {
		cost, service, stops := 0.0, 0.0, slices.Concat([]int{0}, route, []int{0})
		for k, v := range stops[1:] {
			if cost += travel(stops[k], v); spec.Service != nil {
				service += spec.Service[v]
			}
		}
		if old, ok := costs[Mask(route)]; (spec.MaxLength == 0 || cost+service <= spec.MaxLength*(1+1e-13)) && (!ok || cost < old) {
			costs[Mask(route)] = cost
		}
	})
	var serve func(left, routes int) float64
	serve = func(left, routes int) float64 {
		least := math.Inf(1)
		if k := spec.Fleet.Vehicles; left == 0 && (k == 0 || routes == k || routes < k && !spec.Fleet.Exact) {
			return 0
		}
		for set, cost := range costs {
			if set&^left == 0 && set&(left&-left) != 0 {
				least = min(least, cost+serve(left&^set, routes+1))
			}
		}
		return least
	}
	return serve(1<<in.Clients()-1, 0)
}
