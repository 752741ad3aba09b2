package report

// A table is copied into a paper without the notes on stderr. So whatever changes how
// its numbers are to be read stands below it, in every format.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"deltatank/bench"
	"deltatank/internal/text"
)

// A caveat is a kind of doubt, with a count for each setup or instance that it concerns.
type caveat struct {
	// what heads the list, and unit is what is counted.
	what, unit string
	counts     map[string]int
}

// beatsFleet reports whether a job is cheaper than the .sol file, whose cost may hold only for its own number of routes.
func beatsFleet(j *job) bool {
	in := j.instance
	return j.routes != 0 && in.KnownRoutes != 0 && j.routes != in.KnownRoutes && j.cost < least(in.Optimum, in.BestKnown)*(1-costNoise)
}

func failed(j *job) bool { return j.status != bench.OK }

// warn adds to the section's own caveats those that concern it, from all jobs of its study.
func (s *section) warn(jobs []*job, missing int) {
	lost := caveat{"Failed and left out", "job", map[string]int{}}
	fleets := caveat{"Cheaper than the .sol file, with another number of routes", "job", map[string]int{}}
	inputs := caveat{"Read with input flags", "instance", map[string]int{}}
	doubts := caveat{"A cost contradicts a stated optimum or a bound", "instance", map[string]int{}}
	absent := caveat{"Not yet run", "job", map[string]int{}}
	seen := map[*instance]bool{}
	for _, j := range jobs {
		in := j.instance
		switch {
		case s.label != "" && !slices.Contains(j.setup.Labels, s.label):
		case failed(j):
			lost.counts[nameAlone(j.setup)]++
		case s.allKinds || in.kind == s.kind:
			if beatsFleet(j) {
				fleets.counts[in.title()]++
			}
			if !seen[in] && in.Input != "" {
				inputs.counts[in.Input]++
			}
			if !seen[in] && in.doubted {
				doubts.counts[in.title()]++
			}
			seen[in] = true
		}
	}
	if missing > 0 {
		absent.counts["the experiment"] = missing
	}
	s.caveats = append(s.caveats, lost, absent, fleets, inputs, doubts)
	s.caveats = slices.DeleteFunc(s.caveats, func(c caveat) bool { return len(c.counts) == 0 })
	for i := range s.tables {
		for _, c := range s.caveats {
			s.tables[i].notes = append(s.tables[i].notes, c.String())
		}
	}
	for i := 0; i < len(s.figures) && len(lost.counts)+missing > 0; i++ {
		s.figures[i].Footnote += "; some jobs failed or are missing"
	}
}

// subjects returns what the caveat concerns, the highest count first.
func (c caveat) subjects() []string {
	return slices.SortedFunc(maps.Keys(c.counts), func(a, b string) int { return cmp.Or(c.counts[b]-c.counts[a], cmp.Compare(a, b)) })
}

func (c caveat) String() string {
	const mostSubjects = 4
	var items []string
	others := 0
	for i, subject := range c.subjects() {
		if i < mostSubjects {
			items = append(items, subject+" ("+text.Plural(c.counts[subject], c.unit)+")")
		} else {
			others += c.counts[subject]
		}
	}
	if others > 0 {
		items = append(items, "others ("+text.Plural(others, c.unit)+")")
	}
	return c.what + ": " + strings.Join(items, ", ") + "."
}
