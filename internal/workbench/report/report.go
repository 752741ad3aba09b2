package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

// mostNamed is how many jobs one note names.
const mostNamed = 20

// A Report is the tables and figures of some results.
type Report struct {
	// Notes are lines on what is missing, failed or doubtful.
	Notes []string
	// Missing and Failed count jobs.
	Missing, Failed int

	systems  []string
	sections []section
	studies  []studyJobs
}

type studyJobs struct {
	name string
	jobs []*job
}

// A section is tables and figures with one kind of reference.
type section struct {
	experiment, label string
	kind              reference
	tables            []grid
	figures           []Figure
	footnote          string
	caveats           []caveat
	// allKinds says that the tables have every instance, whatever its reference, and byInstance that they have a line for each.
	allKinds, byInstance bool
}

func (s *section) title() string {
	if s.label == "" {
		return s.experiment
	}
	return s.experiment + ", " + s.label
}

// Report analyses the results. It depends neither on the order of the rows nor on their division into files.
func (r *Results) Report() *Report {
	report := &Report{Notes: slices.Clone(r.notes), systems: slices.Sorted(maps.Keys(r.systems))}
	var doubts []string
	for _, in := range r.instances {
		doubts = append(doubts, in.chooseReference()...)
	}
	slices.Sort(doubts)
	report.list("Contradictions", doubts, len(doubts))
	if len(report.systems) > 1 {
		report.list("Versions or machines differ, so compare times with care", report.systems, len(report.systems))
	}
	for _, name := range slices.Sorted(maps.Keys(r.studies)) {
		report.addStudy(r.studies[name])
	}
	return report
}

// Empty reports whether there was no row at all.
func (r *Report) Empty() bool { return len(r.studies) == 0 }

// list adds a heading with the first of count items below it.
func (r *Report) list(heading string, items []string, count int) {
	if count == 0 {
		return
	}
	r.Notes = append(r.Notes, heading+":")
	for _, item := range items[:min(len(items), mostNamed)] {
		r.Notes = append(r.Notes, "  "+item)
	}
	if count > mostNamed {
		r.Notes = append(r.Notes, fmt.Sprintf("  and %d more", count-mostNamed))
	}
}

func (r *Report) addStudy(s *study) {
	missing, count := s.applyPlan()
	r.Missing += count
	r.list(s.name+": "+text.Plural(count, "job")+" missing", missing, count)

	s.spellOutCuts()
	jobs := s.sorted()
	r.studies = append(r.studies, studyJobs{s.name, jobs})
	flag := func(what string, flagged func(*job) bool) (count int) {
		var named []string
		for _, j := range jobs {
			if !flagged(j) {
				continue
			}
			if count++; count <= mostNamed {
				named = append(named, strings.TrimSuffix(j.String()+": "+j.failure, ": "))
			}
		}
		r.list(s.name+": "+text.Plural(count, "job")+" "+what, named, count)
		return count
	}
	r.Failed += flag("failed", failed)
	flag("cut short by a limit on time, memory or ng-sets", wasCutShort)
	flag("with another cost than the solver states, so it may have read other distances", misstates)
	flag("cost more than the proof's bound, which needs a metric", func(j *job) bool { return j.broken })
	r.compareFleets(s.name, jobs)

	first := len(r.sections)
	if tables := solverTables(jobs, s.countInstances()); tables != nil {
		r.sections = append(r.sections, section{experiment: s.name, tables: tables, allKinds: true})
	}
	for kind := optimum; kind <= cheapestFound; kind++ {
		r.addSections(s.name, kind, slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool {
			return failed(j) || j.instance.kind != kind
		}))
	}
	if tables := instanceTables(jobs); tables != nil {
		r.sections = append(r.sections, section{experiment: s.name, tables: tables, allKinds: true, byInstance: true})
	}
	for i := range r.sections[first:] {
		r.sections[first+i].warn(jobs, count)
	}
}

// compareFleets names the jobs whose number of routes is not that of the .sol file. Those that beat its
// cost come first, since a published optimum may hold only for its own fleet.
func (r *Report) compareFleets(name string, jobs []*job) {
	var cheaper, others []string
	for _, j := range jobs {
		in := j.instance
		if j.routes == 0 || in.KnownRoutes == 0 || j.routes == in.KnownRoutes {
			continue
		}
		known := least(in.Optimum, in.BestKnown)
		line := fmt.Sprintf("%v: %s in %s, against %s in %d", j, text.Cost(j.cost), text.Plural(j.routes, "route"), text.Cost(known), in.KnownRoutes)
		if beatsFleet(j) {
			cheaper = append(cheaper, line)
		} else {
			others = append(others, line)
		}
	}
	r.list(name+": "+text.Plural(len(cheaper), "job")+" beat the .sol file with another number of routes, which `vehicles` would limit", cheaper, len(cheaper))
	const mostOthers = 3
	if len(others) > 0 {
		r.Notes = append(r.Notes, name+": "+text.Plural(len(others), "job")+" had another number of routes than the .sol file, such as:")
		for _, line := range others[:min(len(others), mostOthers)] {
			r.Notes = append(r.Notes, "  "+line)
		}
	}
}

// addSections adds one for each run block. Over all blocks, it adds one that sets the bounds
// against the routes, and one for the root bounds.
func (r *Report) addSections(name string, kind reference, jobs []*job) {
	byLabel := map[string][]*job{}
	for _, j := range jobs {
		labels := j.setup.Labels
		if len(labels) == 0 {
			labels = []string{""}
		}
		for _, label := range labels {
			byLabel[label] = append(byLabel[label], j)
		}
	}
	for _, label := range slices.Sorted(maps.Keys(byLabel)) {
		if groups, _ := groupJobs(byLabel[label]); groups != nil {
			s := section{experiment: name, label: label, kind: kind}
			s.compareCosts(groups)
			r.sections = append(r.sections, s)
		}
	}
	if bounds := gatherBounds(jobs); len(bounds) > 0 {
		s := section{experiment: name, kind: kind}
		groups, _ := groupJobs(jobs)
		s.compareBounds(bounds, groups)
		r.sections = append(r.sections, s)
	}
	if tables, leftOut := rootTables(kind, jobs); tables != nil {
		r.sections = append(r.sections, section{experiment: name, kind: kind, tables: tables, caveats: []caveat{leftOut}})
	}
}

// compareCosts adds a table for each sample, and the figures of the first.
func (s *section) compareCosts(all []*group) {
	found := samples(costsOf(all))
	for k, on := range found {
		groups, shown := groupJobs(jobsOn(on, all))
		t := costTable(s.kind, groups, shown)
		explain(&t, found, k)
		if slices.Contains(shown, "delta") && slices.ContainsFunc(groups, func(g *group) bool { return experiment.IgnoresDelta(g.setup) }) {
			t.notes = append(t.notes, experiment.IdleDelta)
		}
		if s.tables = append(s.tables, t); k == 0 {
			s.describeSample(len(on), groups, nil)
			s.plotSettings(groups, shown)
			s.plotProfile(groups)
		}
	}
}

// compareBounds adds, for each sample, a table of the bounds and one of them against the routes. The
// figure is of the first, unless a rare bound has left that less than half of the instances.
func (s *section) compareBounds(all []*boundSeries, allGroups []*group) {
	rows := costsOf(allGroups)
	for _, b := range all {
		rows = append(rows, &b.series)
	}
	found := samples(rows)
	for k, on := range found {
		var bounds []*boundSeries
		for _, b := range all {
			if on.within(&b.series) {
				bounds = append(bounds, b.on(on))
			}
		}
		if bounds == nil {
			continue
		}
		groups, _ := groupJobs(jobsOn(on, allGroups))
		tables := []grid{boundTable(s.kind, bounds)}
		if groups, bounds = cheapest(groups), strongest(bounds); len(groups) > 0 {
			tables = append(tables, certifiedTable(s.kind, groups, bounds))
		}
		if s.figures == nil && (2*len(on) >= len(found[len(found)-1]) || k == len(found)-1) {
			s.describeSample(len(on), groups, bounds)
			s.plotBounds(groups, bounds)
		}
		for _, t := range tables {
			explain(&t, found, k)
			s.tables = append(s.tables, t)
		}
	}
}

// describeSample sets what the section's figures say below their axes.
func (s *section) describeSample(instances int, groups []*group, bounds []*boundSeries) {
	s.footnote = text.Plural(instances, "instance")
	if slices.ContainsFunc(groups, func(g *group) bool { return g.count(wasCutShort) > 0 }) ||
		slices.ContainsFunc(bounds, func(b *boundSeries) bool { return b.cutShort() > 0 }) {
		s.footnote += "; a limit cut some runs short"
	}
	if slices.ContainsFunc(groups, func(g *group) bool { return g.count(misstates) > 0 }) {
		s.footnote += "; an outside solver states other costs"
	}
}
