package report

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"deltatank/bench"
	"deltatank/config"
	"deltatank/internal/workbench/experiment"
)

const confidence = 0.95

// A group is the jobs with routes whose setups differ at most in the seed.
type group struct {
	setup *bench.Setup
	// name has the settings that a table shows, and label only those needed to tell the group from any other.
	name, label string
	jobs        []*job
	// costs holds each instance's mean over seeds.
	costs series
	// margin is half the confidence interval of mean, or NaN with fewer than two seeds.
	mean, margin, worst, theorem, seconds float64
}

// A series is an amount for each of some instances, in a fixed order.
type series struct {
	instances []*instance
	amounts   map[*instance]float64
}

func (s *series) set(in *instance, amount float64) {
	if s.amounts == nil {
		s.amounts = map[*instance]float64{}
	}
	if _, seen := s.amounts[in]; !seen {
		s.instances = append(s.instances, in)
	}
	s.amounts[in] = amount
}

// ratios divides each amount by its instance's reference.
func (s *series) ratios() []float64 {
	ratios := make([]float64, len(s.instances))
	for i, in := range s.instances {
		ratios[i] = in.ratio(s.amounts[in])
	}
	return ratios
}

// groupJobs returns the groups in the order of their setups, and the settings that their names show.
func groupJobs(jobs []*job) (groups []*group, varying []string) {
	bySetup, byKey := map[*bench.Setup]*group{}, map[string]*group{}
	for _, j := range jobs {
		if math.IsNaN(j.instance.ratio(j.cost)) {
			continue
		}
		if bySetup[j.setup] == nil {
			key := groupKey(j.setup)
			if byKey[key] == nil {
				byKey[key] = &group{setup: j.setup}
				groups = append(groups, byKey[key])
			}
			bySetup[j.setup] = byKey[key]
		}
		bySetup[j.setup].jobs = append(bySetup[j.setup].jobs, j)
	}
	slices.SortFunc(groups, func(a, b *group) int { return compareSetups(a.setup, b.setup) })
	var setups []*bench.Setup
	for _, g := range groups {
		setups = append(setups, g.setup)
	}
	varying = shownSettings(setups, groupSettings)
	for _, g := range groups {
		g.name = describe(g.setup, varying)
		g.label = describe(g.setup, slices.DeleteFunc(slices.Clone(varying), func(name string) bool {
			return name != "delta" && name != commandSetting && !experiment.Departs(g.setup, name)
		}))
		g.summarize()
	}
	return groups, varying
}

// groupKey is equal for setups that differ at most in the seed.
func groupKey(setup *bench.Setup) string {
	return describe(setup, groupSettings) + strings.Join(setup.Command, "\x00")
}

func givesRoutes(setup *bench.Setup) bool {
	return setup.Outside() || setup.Algorithm != experiment.Bound
}

// nameAlone names a setup, the seed aside, where there is no table to compare it with.
func nameAlone(setup *bench.Setup) string {
	return describe(setup, slices.DeleteFunc(slices.Clone(groupSettings), func(name string) bool {
		unnamed := name == commandSetting && setup.Command != nil && setup.Algorithm == filepath.Base(setup.Command[0])
		return name != "delta" && !unnamed && !experiment.Departs(setup, name)
	}))
}

// commandSetting stands for an outside solver's arguments, or the path of its stored solutions, where settings are compared.
const commandSetting = "command"

var groupSettings = append(slices.DeleteFunc(slices.Clone(experiment.SettingNames), func(name string) bool {
	return name == "algorithm" || name == "seed"
}), commandSetting)

// setting returns a setup's value, or "" if its algorithm ignores the setting.
func setting(setup *bench.Setup, name string) string {
	if name == commandSetting {
		return cmp.Or(setup.Routes, strings.Join(setup.Command, " "))
	}
	return setup.Settings[name]
}

// shownSettings returns the names that vary among the setups, or that some setup has changed from its default.
func shownSettings(setups []*bench.Setup, names []string) []string {
	varying := varyingSettings(setups, names)
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !slices.Contains(varying, name) && !slices.ContainsFunc(setups, func(s *bench.Setup) bool { return experiment.Departs(s, name) })
	})
}

// varyingSettings returns the names with two values among the setups. Being
// absent is a value only within one algorithm, where it means "off".
func varyingSettings(setups []*bench.Setup, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		given, byAlgorithm := "", map[string]string{}
		for _, setup := range setups {
			value := setting(setup, name)
			other, seen := byAlgorithm[setup.Algorithm]
			if seen && other != value || name != commandSetting && given != "" && value != "" && value != given {
				return false
			}
			given, byAlgorithm[setup.Algorithm] = cmp.Or(given, value), value
		}
		return true
	})
}

func symbol(name string) string {
	return cmp.Or(map[string]string{"delta": "δ", "gamma": "γ"}[name], name)
}

// describe names a setup by its algorithm and the given settings.
func describe(setup *bench.Setup, names []string) string {
	return setup.Algorithm + describeSettings(setup, names)
}

func describeSettings(setup *bench.Setup, names []string) string {
	var words strings.Builder
	for _, name := range names {
		if value := setting(setup, name); value != "" {
			words.WriteString(" " + symbol(name) + "=" + value)
		}
	}
	return words.String()
}

// number returns the value of a numeric setting, or else NaN.
func number(setup *bench.Setup, name string) float64 {
	s := config.Default()
	if value, ok := setup.Settings[name]; !ok || s.Set(name, value) != nil {
		return math.NaN()
	}
	switch name {
	case "delta":
		return s.Delta.Float()
	case "gamma":
		return s.Gamma
	case "time-limit":
		return time.Duration(s.TimeLimit).Seconds()
	case "work-limit":
		return s.WorkLimit
	case "node-limit":
		return float64(s.NodeLimit)
	case "polish":
		return time.Duration(s.Polish).Seconds()
	case "polish-iterations":
		return float64(s.PolishIterations)
	case "threads":
		return float64(s.Threads)
	case "seed":
		return float64(s.Seed)
	}
	return math.NaN()
}

func compareSetups(a, b *bench.Setup) int {
	if a.Algorithm != b.Algorithm {
		return cmp.Compare(a.Algorithm, b.Algorithm)
	}
	for _, name := range experiment.SettingNames {
		if a.Settings[name] != b.Settings[name] {
			return cmp.Or(cmp.Compare(number(a, name), number(b, name)), cmp.Compare(a.Settings[name], b.Settings[name]))
		}
	}
	return cmp.Or(slices.Compare(a.Command, b.Command), cmp.Compare(a.Routes, b.Routes), cmp.Compare(a.ID, b.ID))
}

// count returns how many of the group's jobs have a flaw.
func (g *group) count(flawed func(*job) bool) (count int) {
	for _, j := range g.jobs {
		if flawed(j) {
			count++
		}
	}
	return count
}

func wasCutShort(j *job) bool { return j.cutShort }
func misstates(j *job) bool   { return !math.IsNaN(j.stated) }

// summarize gives every instance the same weight. The interval treats a seed's
// mean over all instances as one sample, since one seed draws alike on each.
func (g *group) summarize() {
	counts, bySeed := map[*instance]int{}, map[string][]float64{}
	g.theorem = math.Inf(-1)
	for _, j := range g.jobs {
		in, seed := j.instance, j.setup.Settings["seed"]
		counts[in]++
		g.costs.set(in, g.costs.amounts[in]+(j.cost-g.costs.amounts[in])/float64(counts[in]))
		bySeed[seed] = append(bySeed[seed], in.ratio(j.cost))
		g.worst, g.theorem = max(g.worst, in.ratio(j.cost)), max(g.theorem, j.theorem)
		g.seconds += j.seconds / float64(len(g.jobs))
	}
	g.mean, g.margin = stat.Mean(g.costs.ratios(), nil), math.NaN()
	var samples []float64
	for _, seed := range slices.Sorted(maps.Keys(bySeed)) {
		if len(bySeed[seed]) == len(counts) {
			samples = append(samples, stat.Mean(bySeed[seed], nil))
		}
	}
	if n := float64(len(samples)); n > 1 {
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + confidence) / 2)
		g.margin = t * stat.StdErr(stat.StdDev(samples, nil), n)
	}
}
