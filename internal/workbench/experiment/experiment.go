// Package experiment reads experiment files, and expands them into jobs: every
// setup on every instance.
package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xrash/smetrics"

	"deltatank/config"
	"deltatank/vrplib"
)

// The algorithms of an experiment besides those of engine.Solve.
const (
	// Bound computes a lower bound and no routes.
	Bound = "bound"
	// Optimize is engine.Optimize.
	Optimize = "optimize"
)

// SettingNames lists what a run block may vary, in the order that reports show it.
var SettingNames = []string{
	"algorithm", "delta", "gamma", "rounding", "split", "tsp", "lp-method", "cuts",
	"time-limit", "work-limit", "node-limit", "gap", "memory",
	"polish", "polish-iterations", "bound", "threads", "seed",
}

// What an experiment says of its .sol files.
const (
	BestKnown   = "best-known"
	Optimal     = "optimal"
	NoSolutions = "none"
)

const (
	// maxValues limits a range, the setups of an experiment and its generated instances.
	maxValues = 1_000_000
	// defaultGrace is how long an outside solver may overrun its time limit.
	defaultGrace = config.Duration(5 * time.Second)
)

// An Experiment is sets of instances, and run blocks to try on all of them.
type Experiment struct {
	Name string
	// Dir is where relative paths start, and where outside solvers run.
	Dir  string
	Sets []*Set
	Runs []*Run
}

// A Set is instances from files, or from a generator.
type Set struct {
	// Where is the file and line, for errors.
	Where string
	Files []string
	// Every thins the files to each n-th.
	Every int
	// Optional lets a set under {data} be left out when no folder is given.
	Optional  bool
	Solutions string
	// Optima is the path or the name of a table of them, for a batch.
	Optima  string
	Options vrplib.Options

	Families []string
	Clients  []uint64
	Seeds    []uint64
	Params   map[string][]string
}

// A Run is a labelled grid of settings.
type Run struct {
	Label string
	// Values holds the checked values of each setting that was given.
	Values map[string][]string
	// Command is an outside solver, and Routes the path of its stored solutions. Either replaces the algorithm.
	// Name, if not empty, is what tables call it.
	Command []string
	Routes  string
	Name    string
	Grace   config.Duration
}

// NewRun returns a run block with the default settings.
func NewRun(label string) *Run {
	return &Run{Label: label, Values: map[string][]string{}, Grace: defaultGrace}
}

// Set gives a setting its list of values.
func (r *Run) Set(name string, values []string) (err error) {
	if name == "seed" {
		if values, err = expandRanges(name, values); err != nil {
			return err
		}
	}
	for i, value := range values {
		if plain := strings.ToLower(strings.TrimSpace(value)); name == "algorithm" && (plain == Bound || plain == Optimize) {
			values[i] = plain
			continue
		}
		s := config.Default()
		if err := s.Set(name, value); err != nil {
			if name == "algorithm" {
				return fmt.Errorf("%w, %s, %s", err, Bound, Optimize)
			}
			return err
		}
	}
	r.Values[name] = values
	return nil
}

var decimalComma = regexp.MustCompile(`^0,\d+$`)

// wholeSettings take no decimals, so "0,5" can only be a list.
var wholeSettings = []string{"seed", "polish-iterations", "node-limit"}

// Override gives a setting, in every run block, the values of a flag: a list with commas.
func (e *Experiment) Override(name, list string) error {
	if !slices.Contains(wholeSettings, name) && decimalComma.MatchString(list) {
		return fmt.Errorf("%s %s: a comma separates a list, so write %s for one value, or \"%s\" for two",
			name, list, strings.Replace(list, ",", ".", 1), strings.Replace(list, ",", ", ", 1))
	}
	for _, run := range e.Runs {
		if err := run.Set(name, strings.Split(list, ",")); err != nil {
			return err
		}
	}
	return nil
}

// SetSolutions records what the set's .sol files are.
func (s *Set) SetSolutions(kind string) error {
	kind = strings.ToLower(strings.TrimSpace(kind))
	if !slices.Contains([]string{BestKnown, Optimal, NoSolutions}, kind) {
		return fmt.Errorf("solutions %q is not one of %s, %s, %s", kind, BestKnown, Optimal, NoSolutions)
	}
	s.Solutions = kind
	return nil
}

// expandRanges replaces each value such as "1..10" by its numbers.
func expandRanges(name string, values []string) ([]string, error) {
	var all []string
	for _, value := range values {
		from, to, isRange := strings.Cut(value, "..")
		if !isRange {
			all = append(all, value)
			continue
		}
		first, errFirst := strconv.ParseUint(strings.TrimSpace(from), 10, 64)
		last, errLast := strconv.ParseUint(strings.TrimSpace(to), 10, 64)
		if errFirst != nil || errLast != nil || last < first || last-first >= maxValues || len(all) > maxValues {
			return nil, fmt.Errorf("%s: %q is not a range such as 1..10, of at most %d numbers", name, value, maxValues)
		}
		for i := range last - first + 1 {
			all = append(all, strconv.FormatUint(first+i, 10))
		}
	}
	return all, nil
}

// unknown words the error for a name that is not among the known ones.
func unknown(what, name string, known []string) error {
	const mostTypos = 2
	distance := func(other string) int { return smetrics.WagnerFischer(name, other, 1, 1, 1) }
	nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) <= mostTypos {
		return fmt.Errorf("there is no %s %q: did you mean %q?", what, name, nearest)
	}
	return fmt.Errorf("there is no %s %q here, only %s", what, name, strings.Join(known, ", "))
}
