package experiment

// What is known of an instance before any job runs: the cost of its .sol file, or its line in a table of optima.

import (
	"fmt"
	"os"
	"path/filepath"

	"deltatank/bench"
	"deltatank/cvrp"
	"deltatank/internal/optima"
	"deltatank/internal/text"
	"deltatank/vrplib"
)

// readOptima returns the set's table, or nil if it has none.
func (s *Set) readOptima(dir string) (optima.Table, error) {
	if s.Optima == "" {
		return nil, nil
	}
	path := filepath.Join(dir, s.Optima)
	if _, err := os.Stat(path); err != nil || filepath.IsAbs(s.Optima) {
		path = s.Optima // the name of a built-in table
	}
	return optima.Open(path)
}

// takeEntry gives an instance of a batch its line of a table, if there is one.
func takeEntry(instance *bench.Instance, in *cvrp.Instance, source Source, table optima.Table, tableName string) error {
	if !source.InBatch() {
		return fmt.Errorf("a table of optima goes with a batch, and %s is none", instance.Name)
	}
	entry, listed := table[source.Index]
	switch {
	case !listed:
		return nil
	case entry.Fingerprint != optima.Fingerprint(in):
		return fmt.Errorf("the optima in %s are not those of %s: its instance %d is another one. The size, count, seed and input flags must all be the same",
			tableName, source.Path, source.Index)
	case entry.Bound == 0:
		instance.Optimum = entry.Cost
	default:
		instance.BestKnown, instance.KnownBound = entry.Cost, entry.Bound
	}
	instance.Tolerance = optima.Tolerance(in)
	return nil
}

// takeSolution gives an instance the cost of its .sol file.
func (s *Set) takeSolution(instance *bench.Instance, file *vrplib.File, source Source, note func(string)) {
	switch {
	case source.Spec != nil || source.InBatch() || s.Solutions == NoSolutions:
	case source.Options.OpenRoutes: // a solution beside the file is one of closed routes
	case s.Solutions == Optimal:
		if instance.Optimum, instance.KnownRoutes = solutionCost(file, source.Path, note); instance.Optimum == 0 {
			note(instance.Name + " has no usable .sol file, so its optimum is not known")
		}
	default:
		instance.BestKnown, instance.KnownRoutes = solutionCost(file, source.Path, note)
	}
}

// solutionCost recomputes the cost of the .sol file beside the instance, or in
// a sibling Solutions folder, and counts its routes. It returns 0 if there is no feasible one.
func solutionCost(file *vrplib.File, instancePath string, note func(string)) (cost float64, routes int) {
	in := file.Instance
	dir, name := filepath.Dir(instancePath), Stem(instancePath)+solutionSuffix
	for _, folder := range []string{".", "../Solutions", "../solutions", "Solutions"} {
		path := filepath.Join(dir, folder, name)
		if _, err := os.Stat(path); err != nil {
			continue
		}
		solution, err := file.ReadSolutionFile(path)
		if err != nil {
			note("not used: " + err.Error())
			continue
		}
		if faults := in.Faults(solution.Routes); len(faults) > 0 {
			note(fmt.Sprintf("not used: %s is infeasible: %s", path, faults[0]))
			continue
		}
		for _, sentence := range solution.Notes {
			note(path + ": " + sentence)
		}
		if cost = in.SolutionCost(solution.Routes); solution.Misstates(cost) {
			note(fmt.Sprintf("%s says %s, but its routes cost %s, which is used", path, text.Cost(solution.Cost), text.Cost(cost)))
		}
		return cost, solution.Routes.Vehicles()
	}
	return 0, 0
}
