package vrplib

// The arrays of a batch, with B instances of n clients. Their keys are those of RL4CO and RouteFinder.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
	"deltatank/internal/numpy"
)

const (
	arrayLocs  = "locs"  // (B, n, 2) beside a depot, and else (B, n + 1, 2)
	arrayDepot = "depot" // (B, 2)

	arrayDemand, arrayLinehaul          = "demand", "demand_linehaul" // (B, n), or with the depot's 0 first
	arrayCapacity, arrayVehicleCapacity = "capacity", "vehicle_capacity"
	arrayLength, arrayOpen              = "distance_limit", "open_route"

	// These ask for more than a CVRP, unless they are neutral.
	arrayBackhaul, arrayDepots             = "demand_backhaul", "num_depots"
	arrayWindows, arrayService, arraySpeed = "time_windows", "service_time", "speed"
)

var batchArrays = []string{
	arrayLocs, arrayDepot, arrayDemand, arrayLinehaul, arrayCapacity, arrayVehicleCapacity,
	arrayLength, arrayOpen, arrayBackhaul, arrayDepots, arrayWindows, arrayService, arraySpeed,
}

// idleArrays change nothing in a CVRP, and need no note.
var idleArrays = []string{"backhaul_class", "capacity_original"}

// take checks the arrays and keeps what they say. The others are the keys that were not read.
func (b *Batch) take(arrays numpy.Archive, others []string) error {
	if err := b.checkNumbers(arrays); err != nil {
		return err
	}
	keys := strings.Join(slices.Concat(arrays.Keys(), others), ", ")
	demandKey, capacityKey := firstKey(arrays, arrayLinehaul, arrayDemand), firstKey(arrays, arrayVehicleCapacity, arrayCapacity)
	for _, key := range []string{arrayLocs, demandKey, capacityKey} {
		if arrays[key] == nil {
			return b.errorf("a batch needs the array %s, and this file has only: %s", key, printable(keys))
		}
	}
	if err := b.takeLocs(arrays[arrayLocs], arrays[arrayDepot]); err != nil {
		return err
	}
	if err := b.refuseRicher(arrays); err != nil {
		return err
	}
	if err := b.takeLoads(arrays, demandKey, capacityKey); err != nil {
		return err
	}
	if err := b.takeLimits(arrays); err != nil {
		return err
	}
	if others = slices.DeleteFunc(others, func(key string) bool { return slices.Contains(idleArrays, key) }); len(others) > 0 {
		b.notef("These arrays are ignored: %s.", printable(strings.Join(others, ", ")))
	}
	return nil
}

// firstKey returns the key if the archive has it, and else the usual one.
func firstKey(arrays numpy.Archive, key, usual string) string {
	if arrays[key] != nil {
		return key
	}
	return usual
}

// checkNumbers refuses NaN, and any number out of its array's range.
func (b *Batch) checkNumbers(arrays numpy.Archive) error {
	for _, key := range arrays.Keys() {
		least, most := 0.0, cvrp.MaxMagnitude
		switch key {
		case arrayLocs, arrayDepot:
			least = -most
		case arrayLength, arrayWindows:
			most = math.Inf(1)
		}
		a := arrays[key]
		k := slices.IndexFunc(a.Numbers, func(x float64) bool { return !(least <= x && x <= most) })
		if k >= 0 {
			return b.errorf("%s has %v in instance %d, which is not a number from %g to %g", key, a.Numbers[k], instanceOf(a, k), least, most)
		}
	}
	return nil
}

// instanceOf returns the first index of an array's number k.
func instanceOf(a *numpy.Array, k int) int {
	if len(a.Shape) == 0 {
		return 0
	}
	return k / len(a.Row(0))
}

func (b *Batch) takeLocs(locs, depots *numpy.Array) error {
	if len(locs.Shape) != 3 || locs.Shape[2] != 2 || len(locs.Numbers) == 0 {
		return b.errorf("%s has the shape %s, not (instances, clients, 2)", arrayLocs, locs.FormatShape())
	}
	b.count, b.locs = locs.Shape[0], locs
	if depots != nil {
		if len(depots.Shape) == 3 && depots.Shape[1] > 1 {
			return b.errorf("%s has the shape %s: %s", arrayDepot, depots.FormatShape(), unsupported(severalDepots))
		}
		if len(depots.Numbers) != 2*b.count || depots.Shape[0] != b.count {
			return b.errorf("%s has the shape %s, not (%d, 2)", arrayDepot, depots.FormatShape(), b.count)
		}
		b.locs = &numpy.Array{Shape: []int{b.count, locs.Shape[1] + 1, 2}, Numbers: make([]float64, 0, len(locs.Numbers)+2*b.count)}
		for i := range b.count {
			b.locs.Numbers = append(append(b.locs.Numbers, depots.Row(i)...), locs.Row(i)...)
		}
	}
	nodes := b.locs.Shape[1]
	if nodes < 2 || nodes > cvrp.MaxNodes {
		return b.errorf("%s has the shape %s, but an instance has 2 to %d nodes", arrayLocs, locs.FormatShape(), cvrp.MaxNodes)
	}
	for v := range nodes {
		b.ids = append(b.ids, strconv.Itoa(v))
	}
	return nil
}

// byInstance returns an entry for each instance from an array that has that, or one for all. Without the array, all get usual.
func (b *Batch) byInstance(arrays numpy.Archive, key string, usual float64) ([]float64, error) {
	switch a := arrays[key]; {
	case a == nil:
		return slices.Repeat([]float64{usual}, b.count), nil
	case len(a.Numbers) == 1:
		return slices.Repeat(a.Numbers, b.count), nil
	case len(a.Numbers) != b.count || a.Shape[0] != b.count:
		return nil, b.errorf("%s has the shape %s, not (%d,)", key, a.FormatShape(), b.count)
	default:
		return a.Numbers, nil
	}
}

func (b *Batch) takeLimits(arrays numpy.Archive) (err error) {
	if b.open, err = b.byInstance(arrays, arrayOpen, 0); err != nil {
		return err
	}
	if b.lengths, err = b.byInstance(arrays, arrayLength, math.Inf(1)); err != nil {
		return err
	}
	if i := slices.Index(b.lengths, 0); i >= 0 {
		return b.errorf("%s is 0 in instance %d: no limit is written as inf", arrayLength, i)
	}
	return nil
}

// refuseRicher names what the arrays ask for beyond a CVRP.
func (b *Batch) refuseRicher(arrays numpy.Archive) error {
	horizon := b.latestArrival(arrays)
	for _, feature := range []struct {
		key, name string
		binds     func(k int, x float64) bool
	}{
		{arrayDepots, severalDepots, func(_ int, x float64) bool { return x > 1 }},
		{arrayBackhaul, backhauls, func(_ int, x float64) bool { return x > 0 }},
		{arrayWindows, timeWindows, func(k int, x float64) bool { return k%2 == 0 && x > 0 || k%2 == 1 && x < horizon }},
	} {
		a := arrays[feature.key]
		for k := 0; a != nil && k < len(a.Numbers); k++ {
			if feature.binds(k, a.Numbers[k]) {
				return b.errorf("%s binds in instance %d: %s", feature.key, instanceOf(a, k), unsupported(feature.name))
			}
		}
	}
	return nil
}

// latestArrival is a time by which every route has ended, if none has to wait.
func (b *Batch) latestArrival(arrays numpy.Archive) float64 {
	numbers := func(key string, usual float64) []float64 {
		if a := arrays[key]; a != nil && len(a.Numbers) > 0 {
			return a.Numbers
		}
		return []float64{usual}
	}
	longestEdge := math.Sqrt2 * (slices.Max(b.locs.Numbers) - slices.Min(b.locs.Numbers))
	return float64(len(b.ids)) * (longestEdge/slices.Min(numbers(arraySpeed, 1)) + slices.Max(numbers(arrayService, 0)))
}
