package report

// The table of solvers is the one that a paper on a heuristic prints. Its gaps are to the best bound,
// which makes them true whether or not that is the optimum. So it takes all instances together.

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"deltatank/bench"
	"deltatank/internal/text"
)

// Columns that count a solver's instances. They are shown only if there are any.
const (
	infeasibleColumn = "infeasible"
	missingColumn    = "missing"
	unboundedColumn  = "without a bound"
)

// floor returns the best lower bound on the optimum, or 0.
func (in *instance) floor() float64 {
	if in.kind == optimum {
		return in.value - in.Tolerance
	}
	return max(in.bound, in.KnownBound-in.Tolerance)
}

// isOptimal reports whether a cost is the proven optimum: exactly if both are whole, and else within their noise.
func (in *instance) isOptimal(cost float64) bool {
	if cost == math.Trunc(cost) && in.value == math.Trunc(in.value) {
		return in.kind == optimum && cost <= in.value
	}
	return in.kind == optimum && cost <= in.value*(1+2*costNoise)+in.Tolerance
}

// provenGap returns the share by which a cost can exceed the optimum, or NaN if there is no bound.
func (in *instance) provenGap(cost float64) float64 {
	switch {
	case in.isOptimal(cost):
		return 0
	case in.floor() <= 0:
		return math.NaN()
	}
	return cost/in.floor() - 1
}

// formatGap rounds up, since a gap is an upper limit.
func formatGap(share float64) string {
	const noise = 1e-9 // keeps 0.2 from becoming 20.001%
	if math.IsNaN(share) {
		return ""
	}
	return decimal(max(0, math.Ceil(share*1e5-noise))/1e3, 3) + "%"
}

// formatShare rounds down, so that 100% means all.
func formatShare(part float64, whole int) string {
	const noise = 1e-9
	return decimal(math.Floor(part*1e4/float64(whole)+noise)/100, 2) + "%"
}

// solverTables returns the table, or nil if no job was to give routes. The study has so many instances.
func solverTables(jobs []*job, instances int) []grid {
	solvers, leftOut := gatherSolvers(jobs)
	if solvers == nil {
		return nil
	}
	t := grid{caption: "solvers", texts: 1, marks: map[[2]int]string{}, header: []string{
		"solver", "instances", "mean cost", "mean gap", "worst gap", "optimal", "seconds",
		infeasibleColumn, missingColumn, unboundedColumn, cutShortColumn, misstatedColumn,
	}}
	optima := provenOptima(jobs)
	for _, s := range solvers {
		r, optimal := rateSolver(s, instances), ""
		if optima != nil {
			optimal = formatShare(r.optimal, instances)
		}
		if r.infeasible+r.missing > 0 {
			t.marks[[2]int{len(t.rows), slices.Index(t.header, "mean cost")}] = failedMark
		}
		t.rows = append(t.rows, []string{
			s.label, strconv.Itoa(instances), amount(r.meanCost, text.Cost), formatGap(r.meanGap), formatGap(r.worstGap),
			optimal, decimal(r.seconds, secondDigits),
			tally(r.infeasible), tally(r.missing), tally(r.unbounded), tally(r.cutShort), tally(r.misstated),
		})
	}
	t.notes = append(t.notes, "A gap is the cost over the best bound, less 1, rounded up: the true gap is no larger.", describeOptima(optima, instances))
	if leftOut {
		t.notes = append(t.notes, bestSettingsNote)
	}
	return []grid{t}
}

// A solver is all jobs of a group, the failed ones too.
type solver struct {
	label string
	jobs  []*job
}

// gatherSolvers also says whether it has left out all but the best settings of each algorithm.
func gatherSolvers(jobs []*job) (solvers []solver, leftOut bool) {
	keys, byKey := map[*bench.Setup]string{}, map[string][]*job{}
	var firsts []*bench.Setup
	for _, j := range jobs {
		if keys[j.setup] == "" {
			keys[j.setup] = groupKey(j.setup)
		}
		if byKey[keys[j.setup]] == nil {
			firsts = append(firsts, j.setup)
		}
		byKey[keys[j.setup]] = append(byKey[keys[j.setup]], j)
	}
	groups, _ := groupJobs(jobs)
	if leftOut = len(groups) > mostSolvers; leftOut {
		groups = cheapest(groups)
	}
	for _, g := range groups {
		solvers = append(solvers, solver{g.label, byKey[keys[g.setup]]})
	}
	for _, setup := range firsts {
		own := byKey[keys[setup]]
		allFailed := !slices.ContainsFunc(own, func(j *job) bool { return !failed(j) })
		if allFailed && givesRoutes(setup) {
			solvers = append(solvers, solver{nameAlone(setup), own})
		}
	}
	return solvers, leftOut
}

// A rating sums up a solver. Its means give each instance with routes the same weight, whatever its number of seeds.
type rating struct {
	meanCost, meanGap, worstGap, seconds float64
	// optimal counts the instances, each by the share of its jobs that found the optimum.
	optimal float64
	// infeasible counts jobs. missing counts the other failed jobs, and the instances without any job.
	infeasible, missing            int
	unbounded, cutShort, misstated int
}

func rateSolver(s solver, instances int) rating {
	r := rating{missing: instances, worstGap: math.NaN()}
	var costs, gaps, seconds []float64
	for rest := s.jobs; len(rest) > 0; {
		in := rest[0].instance
		end := slices.IndexFunc(rest, func(j *job) bool { return j.instance != in }) // jobs are sorted by instance
		if end < 0 {
			end = len(rest)
		}
		own := slices.DeleteFunc(slices.Clone(rest[:end]), failed)
		r.count(rest[:end])
		rest = rest[end:]
		if len(own) == 0 {
			continue
		}
		costs = append(costs, meanOf(own, func(j *job) float64 { return j.cost }))
		seconds = append(seconds, meanOf(own, func(j *job) float64 { return j.seconds }))
		if gap := meanOf(own, (*job).provenGap); math.IsNaN(gap) {
			r.unbounded++
		} else {
			gaps = append(gaps, gap)
		}
	}
	r.meanCost, r.meanGap, r.seconds = stat.Mean(costs, nil), stat.Mean(gaps, nil), stat.Mean(seconds, nil)
	return r
}

// count adds the jobs of one instance.
func (r *rating) count(jobs []*job) {
	r.missing--
	for _, j := range jobs {
		switch {
		case j.status == bench.Infeasible:
			r.infeasible++
		case failed(j):
			r.missing++
		case j.instance.isOptimal(j.cost):
			r.optimal += 1 / float64(len(jobs))
		}
		if gap := j.provenGap(); gap > r.worstGap || math.IsNaN(r.worstGap) {
			r.worstGap = gap
		}
		if wasCutShort(j) {
			r.cutShort++
		}
		if misstates(j) {
			r.misstated++
		}
	}
}

func (j *job) provenGap() float64 { return j.instance.provenGap(j.cost) }

func meanOf(jobs []*job, measure func(*job) float64) (mean float64) {
	for _, j := range jobs {
		mean += measure(j) / float64(len(jobs))
	}
	return mean
}

// provenOptima returns those of the instances that have one. The jobs are sorted by instance.
func provenOptima(jobs []*job) (optima []float64) {
	for k, j := range jobs {
		if in := j.instance; in.kind == optimum && (k == 0 || jobs[k-1].instance != in) {
			optima = append(optima, in.value)
		}
	}
	return optima
}

// describeOptima says on how many instances the gaps and the optimal share are exact.
func describeOptima(optima []float64, instances int) string {
	switch len(optima) {
	case 0:
		return "No optimum is proved."
	case instances:
		return fmt.Sprintf("Every bound is the optimum, whose mean is %s.", text.Cost(stat.Mean(optima, nil)))
	}
	return fmt.Sprintf("The optimum is proved on %d of %s, and only those can count as optimal.", len(optima), text.Plural(instances, "instance"))
}
