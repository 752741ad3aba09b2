package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"deltatank/bench"
	"deltatank/engine"
)

// A boundSeries is one lower bound, at its best on each instance.
type boundSeries struct {
	kind engine.BoundName
	name string
	series
	// delta is that of the bound's setups, or NaN. stopped has the instances on which a limit ended the work.
	delta   float64
	stopped map[*instance]bool
}

// boundSettings has, for the bounds that depend on settings, the ones that they do.
var boundSettings = map[engine.BoundName][]string{
	engine.LPBound:      {"delta", "time-limit", "bound"},
	engine.CutsBound:    {"delta", "cuts", "time-limit", "bound"},
	engine.SearchBound:  {"cuts", "time-limit", "work-limit", "node-limit", "gap"},
	engine.ChargesBound: {"time-limit", "bound"},
}

func gatherBounds(jobs []*job) []*boundSeries {
	setups := map[engine.BoundName]map[*bench.Setup]bool{}
	for _, j := range jobs {
		for kind := range j.bounds {
			if setups[kind] == nil {
				setups[kind] = map[*bench.Setup]bool{}
			}
			setups[kind][j.setup] = true
		}
	}
	var all []*boundSeries
	for _, kind := range slices.Sorted(maps.Keys(setups)) {
		sorted := slices.SortedFunc(maps.Keys(setups[kind]), compareSetups)
		varying := shownSettings(sorted, boundSettings[kind])
		bySetup, byName := map[*bench.Setup]*boundSeries{}, map[string]*boundSeries{}
		for _, setup := range sorted {
			name := string(kind) + describeSettings(setup, varying)
			if byName[name] == nil {
				byName[name] = &boundSeries{kind: kind, name: name, delta: number(setup, "delta"), stopped: map[*instance]bool{}}
				all = append(all, byName[name])
			}
			bySetup[setup] = byName[name]
		}
		for _, j := range jobs {
			if amount, ok := j.bounds[kind]; ok && !math.IsNaN(j.instance.ratio(amount)) {
				if b := bySetup[j.setup]; amount >= b.amounts[j.instance] {
					b.set(j.instance, amount)
					b.stopped[j.instance] = slices.Contains(j.stopped, kind)
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *boundSeries) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.delta, b.delta)) })
	return slices.DeleteFunc(all, func(b *boundSeries) bool { return b.instances == nil })
}

// on returns the bound on some of its instances.
func (b *boundSeries) on(s sample) *boundSeries {
	part := *b
	part.instances = slices.DeleteFunc(slices.Clone(b.instances), func(in *instance) bool { return !s[in] })
	return &part
}

func (b *boundSeries) cutShort() int {
	return len(slices.DeleteFunc(slices.Clone(b.instances), func(in *instance) bool { return !b.stopped[in] }))
}

func (b *boundSeries) mean() float64 { return stat.Mean(b.ratios(), nil) }

// certifies returns the mean of the bound over the group's cost, on the instances
// that have both. The inverse would be infinite wherever a bound is 0.
func (b *boundSeries) certifies(g *group) float64 {
	var ratios []float64
	for _, in := range b.instances {
		if cost, ok := g.costs.amounts[in]; ok {
			ratios = append(ratios, quotient(b.amounts[in], cost))
		}
	}
	return stat.Mean(ratios, nil)
}

// bestOfEach keeps, of the items with one key, the one with the least score.
func bestOfEach[T *group | *boundSeries](items []T, key func(T) string, score func(T) float64) []T {
	ranked := slices.Clone(items)
	slices.SortStableFunc(ranked, func(a, b T) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(score(a), score(b))) })
	return slices.CompactFunc(ranked, func(a, b T) bool { return key(a) == key(b) })
}

func strongest(bounds []*boundSeries) []*boundSeries {
	return bestOfEach(bounds, func(b *boundSeries) string { return string(b.kind) }, func(b *boundSeries) float64 { return -b.mean() })
}

// cheapest keeps the best group of each algorithm. A polished one is another algorithm, and so is each outside command.
func cheapest(groups []*group) []*group {
	polished := func(g *group) bool { return g.setup.Settings["polish"]+g.setup.Settings["polish-iterations"] != "" }
	return bestOfEach(groups, func(g *group) string {
		return fmt.Sprint(g.setup.Algorithm, " ", polished(g), g.setup.Command, g.setup.Routes)
	}, func(g *group) float64 { return g.mean })
}
