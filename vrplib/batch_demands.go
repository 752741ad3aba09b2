package vrplib

// Learned solvers divide the demands by the capacity, often in float32. Three demands of 10/30 then
// overfill a vehicle. So the demands of a batch are turned back into the whole numbers that they came from.

import (
	"math"
	"slices"

	"deltatank/internal/numpy"
)

func (b *Batch) takeLoads(arrays numpy.Archive, demandKey, capacityKey string) (err error) {
	if err := b.takeDemands(demandKey, arrays[demandKey]); err != nil {
		return err
	}
	if b.capacities, err = b.byInstance(arrays, capacityKey, 0); err != nil {
		return err
	}
	if i := slices.Index(b.capacities, 0); i >= 0 {
		return b.errorf("%s is 0 in instance %d", capacityKey, i)
	}
	b.makeWhole()
	for i, capacity := range b.capacities {
		if largest := slices.Max(b.demands.Row(i)); largest > capacity {
			return b.errorf("instance %d has the demand %g, more than its capacity %g", i, largest, capacity)
		}
	}
	return nil
}

// takeDemands keeps those of the clients.
func (b *Batch) takeDemands(key string, a *numpy.Array) error {
	clients := len(b.ids) - 1
	fits := func(columns int) bool {
		return len(a.Shape) >= 2 && a.Shape[0] == b.count && len(a.Numbers) == b.count*columns
	}
	if !fits(clients) && !fits(clients+1) {
		return b.errorf("%s has the shape %s, but %s needs (%d, %d)", key, a.FormatShape(), arrayLocs, b.count, clients)
	}
	b.demands = &numpy.Array{Shape: []int{b.count, clients}, Numbers: make([]float64, 0, b.count*clients)}
	for i := range b.count {
		row := a.Row(i)
		if len(row) > clients && row[0] != 0 {
			return b.errorf("%s gives the first node of instance %d a demand, so that is no depot: is the array %s missing?", key, i, arrayDepot)
		}
		b.demands.Numbers = append(b.demands.Numbers, row[len(row)-clients:]...)
	}
	return nil
}

// makeWhole scales demands that are fractions. Those that are not stay as they are.
func (b *Batch) makeWhole() {
	if !slices.ContainsFunc(b.demands.Numbers, isFraction) {
		return
	}
	if b.areShares() {
		b.notef("Demands are read as shares of the capacity.")
		b.scaleDemands(func(i int) float64 { return b.capacities[i] })
		return
	}
	// The noise is that of float32 whatever the type, since a float64 may have been one.
	denominator := float64(findDenominator(b.distinctLoads(), func(x float64) float64 { return noise32 * x }))
	if denominator == 0 || slices.ContainsFunc(b.capacities, func(q float64) bool { return q*denominator > largestDenominator }) {
		return
	}
	b.notef("Demands are read as multiples of 1/%g, and loads are shown in that unit.", denominator)
	b.scaleDemands(func(int) float64 { return denominator })
	for i, capacity := range b.capacities {
		b.capacities[i] = math.Round(capacity * denominator)
	}
}

func isFraction(x float64) bool { return x != math.Trunc(x) }

// areShares reports whether the demands were divided by a capacity that the file still has whole.
func (b *Batch) areShares() bool {
	for i, capacity := range b.capacities {
		misfit := func(q float64) bool { return q > 1 || math.Abs(q*capacity-math.Round(q*capacity)) > noise32*q*capacity }
		if capacity <= 1 || isFraction(capacity) || slices.ContainsFunc(b.demands.Row(i), misfit) {
			return false
		}
	}
	return true
}

// scaleDemands multiplies those of each instance by a factor that makes them whole.
func (b *Batch) scaleDemands(factor func(i int) float64) {
	for i := range b.count {
		row := b.demands.Row(i)
		for v, q := range row {
			row[v] = math.Round(q * factor(i))
		}
	}
}

// distinctLoads returns the different demands and capacities, or nil if they are too many to be multiples of one fraction.
func (b *Batch) distinctLoads() []float64 {
	const most = 10_000
	var loads []float64
	seen := map[float64]bool{}
	for _, x := range slices.Concat(b.capacities, b.demands.Numbers) {
		if !seen[x] {
			seen[x], loads = true, append(loads, x)
		}
		if len(loads) > most {
			return nil
		}
	}
	return loads
}
