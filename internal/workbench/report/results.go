// Package report merges results files, and makes tables and figures of them.
//
// A cost means something only beside a reference, and the references are not
// alike. So each instance has one kind of reference, the best it has, and no
// table or figure holds ratios of two kinds. Only proven gaps, which are all to a bound, stand together.
package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"deltatank/bench"
	"deltatank/config"
	"deltatank/engine"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

// costNoise is the relative error allowed when a bound meets a cost.
const costNoise = 1e-7

// A reference is what the costs of an instance are divided by.
type reference int

const (
	optimum reference = iota
	bestKnown
	lowerBound
	cheapestFound
)

func (r reference) String() string {
	return [...]string{"proven optimum", "best known cost", "best lower bound", "cheapest cost found"}[r]
}

// An instance gathers what all rows know of one problem. An unknown value is 0.
type instance struct {
	bench.Instance
	bound, cheapest float64
	// proved says that a job showed bound to be the optimum.
	proved bool
	// doubted says that a cost contradicts the stated optimum or a bound.
	doubted bool
	kind    reference
	value   float64
}

// title is the name with the input flags, since they can make another problem of a file.
func (in *instance) title() string { return strings.TrimSpace(in.Name + " " + in.Input) }

// origin names where a known cost is from.
func (in *instance) origin() string {
	if in.Tolerance > 0 {
		return "line in the table"
	}
	return ".sol file"
}

// ratio divides by the reference. It is NaN where that means nothing.
func (in *instance) ratio(amount float64) float64 { return quotient(amount, in.value) }

func quotient(a, b float64) float64 {
	if b == 0 && a == 0 {
		return 1
	} else if q := a / b; !math.IsInf(q, 0) {
		return q
	}
	return math.NaN()
}

// A job is what reports need of a row.
type job struct {
	instance *instance
	setup    *bench.Setup
	status   bench.Status
	failure  string
	// cost, theorem and bound are NaN if the row has none, and stated unless an outside solver claims another cost.
	cost, theorem, bound, stated, seconds float64
	bounds                                map[engine.BoundName]float64
	// search is nil unless the job ran a tree search.
	search *engine.Search
	// routes is their number, or 0 if the row does not say.
	routes int
	// stopped has the bounds whose work a limit ended. cutShort says that this changed the job's result.
	stopped  []engine.BoundName
	cutShort bool
	// broken says that a sure guarantee did not hold, and optimal that the job proved its bound to be the optimum.
	broken, optimal bool
	finished        time.Time
}

func (j *job) String() string { return j.instance.title() + ": " + experiment.Describe(*j.setup) }

type jobKey struct{ instance, setup string }

// A study is the rows of one experiment.
type study struct {
	name    string
	jobs    map[jobKey]*job
	setups  map[string]*bench.Setup
	plan    *bench.Plan
	planned time.Time
}

// Results are the merged rows of results files. The zero value is empty.
type Results struct {
	studies   map[string]*study
	instances map[string]*instance
	systems   map[string]bool
	notes     []string
}

// Read merges in a results file. Of several rows for one job, a success counts
// before a failure, and then the newest. Stored solutions may have changed, so of those the newest counts.
func (r *Results) Read(file io.Reader, name string) error {
	if r.studies == nil {
		r.studies, r.instances, r.systems = map[string]*study{}, map[string]*instance{}, map[string]bool{}
	}
	torn, err := bench.Read(file, name, r.add)
	if torn > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%s:%d: left out a torn last line", name, torn))
	}
	return err
}

func (r *Results) add(row *bench.Row) {
	s := r.studies[row.Experiment]
	if s == nil {
		s = &study{name: row.Experiment, jobs: map[jobKey]*job{}, setups: map[string]*bench.Setup{}}
		r.studies[row.Experiment] = s
	}
	if row.Plan != nil && !row.Finished.Before(s.planned) {
		s.plan, s.planned = row.Plan, row.Finished
	}
	if s.setups[row.Setup.ID] == nil {
		s.setups[row.Setup.ID] = new(row.Setup)
	}
	r.systems[fmt.Sprintf("deltatank %s, CLP %s, %s", row.Version, row.CLP, cmp.Or(row.Machine.CPU, row.Machine.System))] = true

	j := &job{
		instance: r.learn(row), setup: s.setups[row.Setup.ID], status: row.Status, failure: row.Error,
		cost: math.NaN(), theorem: math.NaN(), bound: row.LowerBound, seconds: row.Seconds, bounds: row.Bounds, search: row.Search,
		stated: math.NaN(), stopped: stoppedBounds(row), optimal: row.Optimal, finished: row.Finished, routes: max(row.RouteCount, row.Routes.Vehicles()),
	}
	if row.Cost != nil {
		j.cost = *row.Cost
	}
	if row.StatedCost != nil {
		j.stated = *row.StatedCost
	}
	if row.Setup.Outside() || row.Status != bench.OK {
		j.bound = math.NaN()
	}
	if row.Setup.Routes != "" && row.Seconds == 0 {
		j.seconds = math.NaN()
	}
	// The cuts of a bound do not change routes, and before cuts the plain LP gets only a moment.
	if j.cutShort = slices.ContainsFunc(j.stopped, func(name engine.BoundName) bool { return name != engine.CutsBound }); row.Cost == nil && row.Cuts != nil {
		j.cutShort = slices.Contains(j.stopped, engine.CutsBound)
	}
	if g := row.Guarantee; g != nil {
		j.broken = !g.Holds && !g.InExpectation
		if g.Ratio > 0 {
			j.theorem = g.Ratio
		}
	}
	key := jobKey{row.Instance.Hash, row.Setup.ID}
	if old := s.jobs[key]; old == nil || j.supersedes(old) {
		s.jobs[key] = j
	}
}

// stoppedBounds returns the bounds whose work was cut short. A gap, a node limit and a work limit
// do not count: they have no default, and end a run where its setup says, on any machine.
func stoppedBounds(row *bench.Row) (names []engine.BoundName) {
	limit := func(status string) bool {
		return slices.Contains([]string{"time_limit", "memory_limit", "cycle_limit", "interrupted"}, status)
	}
	if row.LP != nil && limit(row.LP.Status) {
		names = append(names, engine.LPBound)
	}
	if row.Cuts != nil && limit(row.Cuts.Status) {
		names = append(names, engine.CutsBound)
	}
	if row.Search != nil && limit(row.Search.Status) {
		names = append(names, engine.SearchBound)
	}
	return names
}

func (j *job) supersedes(old *job) bool {
	if succeeded := j.status == bench.OK; succeeded != (old.status == bench.OK) && j.setup.Routes == "" {
		return succeeded
	}
	return !j.finished.Before(old.finished)
}

func (r *Results) learn(row *bench.Row) *instance {
	in := r.instances[row.Instance.Hash]
	if in == nil {
		in = &instance{Instance: row.Instance}
		r.instances[row.Instance.Hash] = in
	}
	in.Name, in.Input = min(in.Name, row.Instance.Name), max(in.Input, row.Instance.Input) // whatever the order of the files
	if known, old := least(row.Instance.Optimum, row.Instance.BestKnown), least(in.Optimum, in.BestKnown); known > 0 && known == least(known, old) {
		if known != old {
			in.KnownRoutes = 0
		}
		in.KnownRoutes = max(in.KnownRoutes, row.Instance.KnownRoutes)
	}
	in.Optimum, in.BestKnown = least(in.Optimum, row.Instance.Optimum), least(in.BestKnown, row.Instance.BestKnown)
	in.KnownBound, in.Tolerance = max(in.KnownBound, row.Instance.KnownBound), max(in.Tolerance, row.Instance.Tolerance)
	if row.Status == bench.OK {
		in.bound, in.proved = max(in.bound, row.LowerBound), in.proved || row.Optimal
		if row.Cost != nil {
			in.cheapest = least(in.cheapest, *row.Cost)
		}
	}
	return in
}

// least is the minimum of costs where 0 stands for none.
func least(a, b float64) float64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// chooseReference settles the instance's reference, and returns what contradicts it.
func (in *instance) chooseReference() (doubts []string) {
	below := func(a, b float64) bool { return a > 0 && a < b*(1-costNoise)-in.Tolerance }
	known := least(in.Optimum, in.BestKnown)
	feasible := least(known, in.cheapest)
	refuted := below(feasible, in.Optimum)
	if refuted {
		doubts = append(doubts, fmt.Sprintf("%s: its %s is called optimal at %s, but routes of cost %s exist",
			in.Name, in.origin(), text.Cost(in.Optimum), text.Cost(feasible)))
	}
	bound := max(in.bound, in.KnownBound)
	overshot := below(feasible, bound)
	if overshot {
		doubts = append(doubts, fmt.Sprintf("%s: the lower bound %s exceeds the cost %s of feasible routes, which is a bug: please report it",
			in.Name, text.Cost(bound), text.Cost(feasible)))
	}
	switch in.doubted = refuted || overshot; {
	case in.Optimum > 0 && !refuted:
		in.kind, in.value = optimum, in.Optimum
	case !overshot && feasible > 0 && in.bound >= feasible*(1-costNoise):
		in.kind, in.value = optimum, feasible
	case !overshot && in.proved:
		in.kind, in.value = optimum, in.bound
	case known > 0:
		in.kind, in.value = bestKnown, known
	case in.bound > 0:
		in.kind, in.value = lowerBound, in.bound
	default:
		in.kind, in.value = cheapestFound, in.cheapest
	}
	return doubts
}

// applyPlan takes the labels of the newest plan, and names its jobs that have no row.
func (s *study) applyPlan() (missing []string, count int) {
	if s.plan == nil {
		return nil, 0
	}
	for _, setup := range s.plan.Setups {
		if known := s.setups[setup.ID]; known != nil {
			known.Labels = setup.Labels
		}
	}
	for _, in := range s.plan.Instances {
		for _, setup := range s.plan.Setups {
			if s.jobs[jobKey{in.Hash, setup.ID}] != nil {
				continue
			}
			if count++; count <= mostNamed {
				missing = append(missing, in.Name+": "+experiment.Describe(setup))
			}
		}
	}
	return missing, count
}

// countInstances counts those with a job, and those that the plan has besides.
func (s *study) countInstances() int {
	hashes := map[string]bool{}
	for key := range s.jobs {
		hashes[key.instance] = true
	}
	for i := 0; s.plan != nil && i < len(s.plan.Instances); i++ {
		hashes[s.plan.Instances[i].Hash] = true
	}
	return len(hashes)
}

// spellOutCuts gives the setups of optimize their default cuts, if one of them has others.
// Rows leave the default out, and an empty cell beside "capacity" would read as no cuts.
func (s *study) spellOutCuts() {
	var unnamed []*bench.Setup
	varies := false
	for _, setup := range s.setups {
		switch {
		case setup.Algorithm != experiment.Optimize || setup.Settings == nil:
		case setup.Settings["cuts"] == "":
			unnamed = append(unnamed, setup)
		default:
			varies = true
		}
	}
	if !varies {
		return
	}
	for _, setup := range unnamed {
		setup.Settings["cuts"] = string(config.AllCuts)
	}
}

// sorted returns the jobs in an order that does not depend on that of the rows.
func (s *study) sorted() []*job {
	rank := map[*bench.Setup]int{}
	for i, setup := range slices.SortedFunc(maps.Values(s.setups), compareSetups) {
		rank[setup] = i
	}
	return slices.SortedFunc(maps.Values(s.jobs), func(a, b *job) int {
		if a.instance == b.instance {
			return rank[a.setup] - rank[b.setup]
		}
		return cmp.Or(cmp.Compare(a.instance.Name, b.instance.Name), cmp.Compare(a.instance.Hash, b.instance.Hash))
	})
}
