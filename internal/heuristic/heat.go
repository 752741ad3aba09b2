package heuristic

// Where clients cluster, one temperature melts the dense parts while the sparse ones are long frozen.
// So an iteration's temperature follows the spacing of the clients around its seed.

import "math"

const (
	// spacingNeighbours are those whose mean cost is a client's spacing.
	spacingNeighbours = 12
	// heatPower is below 1, since the routes that pass a cluster tie it to its surroundings.
	heatPower = 0.7
)

// localHeat returns by client the factor on the temperature.
func (p *problem) localHeat() []float64 {
	heat, mean := make([]float64, p.nodes), 0.0
	for v := int32(1); v < p.nodes; v++ {
		near := p.neighbours[v][:min(len(p.neighbours[v]), spacingNeighbours)]
		heat[v] = 1 // a tick, where clients coincide
		for _, u := range near {
			heat[v] += float64(min(p.cost(v, u), p.cost(u, v))) / float64(len(near))
		}
		mean += heat[v] / float64(p.clients)
	}
	for v, spacing := range heat {
		heat[v] = math.Pow(spacing/mean, heatPower)
	}
	return heat
}
