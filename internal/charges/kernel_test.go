package charges

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deltatank/internal/testkit"
)

// bruteMarginals lists every visit to v. It returns the marginals by row and level, the depot's first.
func bruteMarginals(d *dual, v int32) [][]float64 {
	s, top := d.clients[v], len(d.levels.loads)-1
	rows := make([][]float64, 1+len(d.graph.incident(v)))
	for k := range d.levels.loads {
		rows[0] = append(rows[0], float64(s.depot_cost-s.radius*d.ramp[k]))
		for i, half := range d.graph.incident(v) {
			e, multipliers := d.edges[half>>1], d.multipliers.row(half>>1)
			charge := e.half_cost - e.tilt*d.ramp[k] + multipliers[k]
			if half&1 == 1 {
				charge = e.half_cost + e.tilt*d.ramp[k] - multipliers[top-k]
			}
			rows[i+1] = append(rows[i+1], float64(charge))
		}
	}
	type visit struct {
		on, off, level, below int
		up, charge            float64
	}
	var visits []visit
	least := math.Inf(1)
	for k, load := range d.levels.loads {
		rest := d.levels.loads[top] - d.levels.demands[v] - load
		for pair := 0; pair < len(rows)*len(rows) && rest >= 0; pair++ {
			at := visit{on: pair / len(rows), off: pair % len(rows), level: k}
			at.below = slices.IndexFunc(d.levels.loads[1:], func(level int64) bool { return level >= rest })
			at.up = float64(rest-d.levels.loads[at.below]) / float64(d.levels.loads[at.below+1]-d.levels.loads[at.below])
			at.charge = rows[at.on][k] + (1-at.up)*rows[at.off][at.below] + at.up*rows[at.off][at.below+1]
			if at.on != at.off || at.on == 0 {
				visits, least = append(visits, at), min(least, at.charge)
			}
		}
	}
	total := 0.0
	for _, at := range visits {
		total += math.Exp2((least - at.charge) * float64(s.beta))
	}
	for _, row := range rows {
		clear(row)
	}
	for _, at := range visits {
		weight := math.Exp2((least-at.charge)*float64(s.beta)) / total
		rows[at.on][at.level] += weight
		rows[at.off][at.below] += (1 - at.up) * weight
		rows[at.off][at.below+1] += at.up * weight
	}
	return rows
}

func TestTheKernelsMarginalsAreThoseOfAllVisits(t *testing.T) {
	const tolerance = 0.02
	ctx := t.Context()
	testkit.Check(t, func(t *rapid.T) {
		capacity := rapid.SampledFrom([]int64{3, 20, 50, 1000}).Draw(t, "capacity")
		in := testkit.Uniform(t, rapid.Uint64().Draw(t, "seed"), 20, 100, rapid.Int64Range(1, capacity).Draw(t, "largest"), capacity)
		d, random := &start(ctx, t, in).dual, rand.New(rand.NewPCG(1, 1))
		d.setLevels(rapid.SampledFrom([]int64{1, 7, 15, 21, 51}).Draw(t, "intervals"))
		for e := range int32(len(d.edges)) {
			for k := range d.levels.loads {
				d.multipliers.row(e)[k] = cfloat(random.NormFloat64())
			}
		}
		d.setTemperature(rapid.SampledFrom([]float64{1, 0.1, 0.005}).Draw(t, "temperature"))
		d.computeMarginals(1)
		for v := range int32(len(d.clients)) {
			want, flow := bruteMarginals(d, v), float64(d.clients[v].depot_flow)
			for _, weight := range want[0] {
				flow -= weight
			}
			for i, half := range d.graph.incident(v) {
				if half&1 == 1 {
					slices.Reverse(want[i+1])
				}
				for k, weight := range append(want[i+1], make([]float64, d.levels.width-len(d.levels.loads))...) {
					if got := d.marginals.row(half)[k]; !(math.Abs(float64(got)-weight) < tolerance && math.Abs(flow) < tolerance) {
						t.Fatalf("client %d, edge %d, level %d: %v, not %v; the depot is off by %v", v, i, k, got, weight, flow)
					}
				}
			}
		}
	})
}
