// Package config holds the settings of a run, with their defaults and
// validation. Flags and experiment files share one vocabulary, through Set.
package config

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"deltatank/cvrp"
)

// An Algorithm builds routes.
type Algorithm string

// The algorithms.
const (
	// LP is the paper's Algorithm 2.
	LP Algorithm = "lp"
	// Matching is the paper's Algorithm 1. It always uses δ = 1/3.
	Matching Algorithm = "matching"
	// ChargedMatching is Algorithm 1 at δ = 1/5, with a matching that may leave a client to the δ-tank at its charge there.
	ChargedMatching Algorithm = "charged-matching"
	// Tank applies the δ-tank lemma to a tour of all clients.
	Tank Algorithm = "tank"
	// ITP is iterated tour partitioning: Tank at δ = 0.
	ITP Algorithm = "itp"
	// Best takes the cheapest of LP, Matching, Tank, ITP and ChargedMatching.
	Best Algorithm = "best"
	// Savings is the parallel Clarke–Wright heuristic. It has no guarantee.
	Savings Algorithm = "savings"
	// Sweep fills vehicles in order of the angle around the depot. It has no guarantee.
	Sweep Algorithm = "sweep"
	// Exact finds an optimum: of up to 20 clients by a subset DP, and of more by a tree search within the time limit.
	Exact Algorithm = "exact"
)

// FixedDelta returns the δ that the algorithm uses whatever the settings say, if it has one.
func (a Algorithm) FixedDelta() (delta cvrp.Delta, fixed bool) {
	switch a {
	case Matching:
		delta, _ = cvrp.NewDelta(1, 3)
	case ChargedMatching:
		delta, _ = cvrp.NewDelta(1, 5)
	case ITP:
	default:
		return delta, false
	}
	return delta, true
}

// A Rounding turns the LP's solution into routes.
type Rounding string

// The roundings.
const (
	Derandomized Rounding = "derandomized"
	Random       Rounding = "random"
)

// A Split turns a TSP tour into routes.
type Split string

// The splits.
const (
	Optimal      Split = "optimal"
	BestOffset   Split = "best-offset"
	RandomOffset Split = "random-offset"
)

// A TSP is a way to find a TSP tour.
type TSP string

// The TSP algorithms.
const (
	Christofides TSP = "christofides"
	DoubleTree   TSP = "double-tree"
	// Improved is Christofides followed by local search.
	Improved TSP = "improved"
	// Radial is the cheaper of Christofides and a tour that is near the optimum of the CVRP when D is.
	Radial TSP = "radial"
)

// An LPMethod says where the LP's columns come from.
type LPMethod string

// The LP methods.
const (
	Auto      LPMethod = "auto"
	Enumerate LPMethod = "enumerate"
	Price     LPMethod = "price"
)

// Cuts names the inequalities that strengthen a lower bound.
type Cuts string

// The families of cuts.
const (
	NoCuts       Cuts = "none"
	CapacityCuts Cuts = "capacity"
	// AllCuts adds subset-row cuts to the capacity cuts.
	AllCuts Cuts = "all"
)

// Settings says how to solve or bound an instance. Start from Default or DefaultBound.
type Settings struct {
	Algorithm Algorithm  `json:"algorithm"`
	Delta     cvrp.Delta `json:"delta"`
	// Gamma scales the LP's solution into probabilities.
	Gamma    float64  `json:"gamma"`
	Rounding Rounding `json:"rounding"`
	Seed     uint64   `json:"seed"`
	Split    Split    `json:"split"`
	TSP      TSP      `json:"tsp"`
	LPMethod LPMethod `json:"lp_method"`
	// TimeLimit is the wall time for each of the LP, a matching and the Radial tour in Solve, and for all of Bound and Optimize.
	TimeLimit Duration `json:"time_limit"`
	// Memory is the budget in bytes for tours and labels.
	Memory int64 `json:"memory"`
	// Polish is the time spent on better routes. Zero means none, unless PolishIterations is set.
	Polish Duration `json:"polish"`
	// PolishIterations stops the polish by count, which makes it repeatable.
	PolishIterations int64 `json:"polish_iterations"`
	// Bound is the time that Solve spends on a stronger lower bound. Zero means none.
	Bound Duration `json:"bound"`
	Cuts  Cuts     `json:"cuts"`
	// Gap ends Optimize once the cost is at most 1+Gap times the bound.
	Gap float64 `json:"gap,omitempty"`
	// NodeLimit, unless 0, is the most nodes of Optimize's search tree. With 1 it stops at the root.
	NodeLimit int `json:"node_limit,omitempty"`
	// WorkLimit, unless 0, ends Optimize after so many units of counted work, each about a second
	// of one thread. On one thread, every run that the clock does not end then has the same result.
	WorkLimit float64 `json:"work_limit,omitempty"`
	// Threads is the most goroutines at work. Zero means one for each core.
	Threads int `json:"threads"`
}

// Default returns the settings of `deltatank solve`.
func Default() Settings {
	tenth, _ := cvrp.NewDelta(1, 10)
	return Settings{
		Algorithm: LP, Delta: tenth, Gamma: math.Ln2, Rounding: Derandomized, Seed: 1,
		Split: Optimal, TSP: Christofides, LPMethod: Auto, TimeLimit: Duration(time.Minute),
		Memory: 1800e6, Cuts: AllCuts,
	}
}

// DefaultBound returns the settings of `deltatank bound`: the Default at δ = 0.
func DefaultBound() Settings {
	s := Default()
	s.Delta = cvrp.Delta{}
	return s
}

// Workers returns the number of threads to use.
func (s Settings) Workers() int {
	if s.Threads > 0 {
		return s.Threads
	}
	return runtime.GOMAXPROCS(0)
}

const (
	maxGamma   = 1000
	maxThreads = 1024
	maxWork    = 1e9
	minMemory  = 1e6
)

// Validate returns an error that names the first setting out of range.
func (s Settings) Validate() error {
	switch {
	case math.IsNaN(s.Gamma) || s.Gamma < 0 || s.Gamma > maxGamma:
		return fmt.Errorf("gamma %g is not between 0 and %d", s.Gamma, maxGamma)
	case !(s.Gap >= 0 && s.Gap < 1):
		return fmt.Errorf("gap %g is not a share from 0 up to 1: write half a percent as 0.5%% or 0.005", s.Gap)
	case s.TimeLimit <= 0:
		return errors.New("time-limit must be above 0")
	case s.Polish < 0 || s.Bound < 0 || s.PolishIterations < 0:
		return errors.New("polish, polish-iterations and bound must not be negative")
	case s.NodeLimit < 0:
		return errors.New("node-limit must not be negative")
	case !(s.WorkLimit >= 0 && s.WorkLimit <= maxWork):
		return fmt.Errorf("work-limit %g is not between 0 (none) and %g", s.WorkLimit, maxWork)
	case s.Memory < minMemory:
		return errors.New("memory must be at least 1MB")
	case s.Threads < 0 || s.Threads > maxThreads:
		return fmt.Errorf("threads %d is not between 0 (all cores) and %d", s.Threads, maxThreads)
	}
	for _, key := range keys {
		if key.choices != nil && !slices.Contains(key.choices, key.chosen(&s)) {
			return fmt.Errorf("%s %q is not one of %s", key.name, key.chosen(&s), strings.Join(key.choices, ", "))
		}
	}
	return nil
}
