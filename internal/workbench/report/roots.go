package report

// A root bound is what the search proves before it first branches. Papers compare
// formulations and families of cuts by its gap and its time.

import (
	"deltatank/engine"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

// RootFinished reports whether a search was done with its root, given the cost of its routes.
// If not, its RootBound is only what the root had proved when the run ended.
func RootFinished(s *engine.Search, cost float64) bool {
	switch {
	case s.Nodes > 1 || s.Status == "node_limit":
		return true
	case s.Status == "optimal":
		// Another bound may have met the cost first.
		return s.RootBound >= cost*(1-2*costNoise)
	case s.Status == "converged":
		// A shard that did not work on the root ends so too.
		return s.RootSeconds > 0
	}
	return false
}

func hasRootBound(j *job) bool { return j.search != nil && j.search.RootBound > 0 }

func hasUnfinishedRoot(j *job) bool { return hasRootBound(j) && !RootFinished(j.search, j.cost) }

// rootTables compares the root bounds of the setups of optimize, in a table for each sample.
// The caveat counts their jobs that have no root bound.
func rootTables(kind reference, jobs []*job) (tables []grid, leftOut caveat) {
	leftOut = caveat{"Without a root bound and left out", "job", map[string]int{}}
	var rooted []*job
	for _, j := range jobs {
		switch {
		case j.setup.Algorithm != experiment.Optimize:
		case hasRootBound(j):
			rooted = append(rooted, j)
		default:
			leftOut.counts[nameAlone(j.setup)]++
		}
	}
	all, _ := groupJobs(rooted)
	if all == nil {
		return nil, leftOut
	}
	found := samples(costsOf(all))
	for k, on := range found {
		groups, shown := groupJobs(jobsOn(on, all))
		t := rootTable(kind, groups, shown)
		explain(&t, found, k)
		tables = append(tables, t)
	}
	return tables, leftOut
}

func rootTable(kind reference, groups []*group, varying []string) grid {
	t := groupTable("gap of the root bound to the "+kind.String(), groups, varying)
	meanColumn := len(t.header)
	t.header = append(t.header, "mean gap", "worst gap", "root seconds", unfinishedColumn)
	t.marks = map[[2]int]string{}
	t.notes = []string{"The root bound is what the search proves before it first branches. " +
		"Its gap is the " + kind.String() + " over it, less 1, and its seconds count from the start of the run."}
	for i, g := range groups {
		roots := summarizeRoots(g)
		unfinished := g.count(hasUnfinishedRoot)
		t.rows[i] = append(t.rows[i],
			text.Excess(1+roots.meanGap), text.Excess(1+roots.worstGap), decimal(roots.seconds, secondDigits), tally(unfinished))
		if unfinished > 0 {
			t.marks[[2]int{i, meanColumn}] = cutShortMark
		}
	}
	return t
}

type rootSummary struct{ meanGap, worstGap, seconds float64 }

// summarizeRoots gives every instance the same weight, however many seeds ran on it.
func summarizeRoots(g *group) (roots rootSummary) {
	seeds := map[*instance]int{}
	for _, j := range g.jobs {
		seeds[j.instance]++
	}
	for _, j := range g.jobs {
		weight := 1 / float64(len(seeds)*seeds[j.instance])
		gap := j.instance.value/j.search.RootBound - 1
		if gap <= 2*costNoise {
			gap = 0
		}
		roots.meanGap += weight * gap
		roots.worstGap = max(roots.worstGap, gap)
		roots.seconds += weight * j.search.RootSeconds
	}
	return roots
}
