package experiment

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"deltatank/bench"
	"deltatank/config"
	"deltatank/internal/text"
)

// idBytes is the length of a setup's ID: among a million setups, two collide once in 10^7 experiments.
const idBytes = 8

var outsideSettings = []string{"time-limit", "threads", "seed"}

// A Setup is an algorithm with the settings that it uses.
type Setup struct {
	bench.Setup
	Grace config.Duration
	// TimeLimit and Memory are those of the algorithm exact. They decide whether it finds the
	// optimum and not what that is, so they are no part of its ID.
	TimeLimit config.Duration
	Memory    int64
}

// Setups expands the run blocks. Combinations that differ only in settings
// which their algorithm ignores give one setup, with the labels of all.
func (e *Experiment) Setups() ([]Setup, error) {
	var setups []Setup
	position := map[string]int{}
	for _, run := range e.Runs {
		grid, err := combinations(SettingNames, run.Values)
		if err != nil {
			return nil, err
		}
		for _, given := range grid {
			setup, err := run.setup(given)
			if err != nil {
				return nil, err
			}
			at, seen := position[setup.ID]
			if !seen {
				at, position[setup.ID] = len(setups), len(setups)
				setups = append(setups, setup)
			}
			if !slices.Contains(setups[at].Labels, run.Label) {
				setups[at].Labels = append(setups[at].Labels, run.Label)
			}
		}
	}
	return setups, nil
}

// IdleDelta explains equal costs at different δ.
const IdleDelta = "δ does not change the routes of itp, which always uses δ = 0, nor those of tank under the optimal split, " +
	"which finds the best cuts of the tour whatever δ is. To see the δ-tank itself, use tank with split best-offset or random-offset."

// IgnoresDelta reports whether a setup is one that IdleDelta is about.
func IgnoresDelta(setup *bench.Setup) bool {
	optimalTank := setup.Algorithm == string(config.Tank) && setup.Settings["split"] == string(config.Optimal)
	return !setup.Outside() && (optimalTank || setup.Algorithm == string(config.ITP))
}

// WhyDeltaIsIdle returns IdleDelta if a run block varies δ for such a setup, and else "".
func (e *Experiment) WhyDeltaIsIdle() string {
	for _, run := range e.Runs {
		setups, _ := (&Experiment{Runs: []*Run{run}}).Setups() // Setups reports a fault
		if len(run.Values["delta"]) > 1 && slices.ContainsFunc(setups, func(s Setup) bool { return IgnoresDelta(&s.Setup) }) {
			return IdleDelta
		}
	}
	return ""
}

// combinations returns every choice of one value for each name that has some. The last name changes fastest.
func combinations(names []string, values map[string][]string) ([]map[string]string, error) {
	grid := []map[string]string{{}}
	for _, name := range names {
		if len(values[name]) == 0 {
			continue
		}
		if len(grid)*len(values[name]) > maxValues {
			return nil, fmt.Errorf("the lists of one block give more than %d combinations", maxValues)
		}
		var longer []map[string]string
		for _, choice := range grid {
			for _, value := range values[name] {
				next := maps.Clone(choice)
				next[name] = value
				longer = append(longer, next)
			}
		}
		grid = longer
	}
	return grid, nil
}

func (r *Run) setup(given map[string]string) (Setup, error) {
	if r.Routes != "" {
		return r.storedSetup(), nil
	}
	algorithm, named := given["algorithm"]
	if !named || r.Command != nil {
		algorithm = string(config.Default().Algorithm)
	}
	delete(given, "algorithm")
	s, err := Settings(bench.Setup{Algorithm: algorithm, Settings: given})
	if err != nil {
		return Setup{}, err
	}
	used := []string{"time-limit"}
	switch {
	case r.Command != nil:
		algorithm = cmp.Or(r.Name, filepath.Base(r.Command[0]))
		if Mentions(r.Command, "{seed}") {
			used = append(used, "seed")
		}
	case algorithm == Bound:
		used = []string{"delta", "lp-method", "cuts", "time-limit", "memory", "seed"}
	case algorithm == Optimize:
		used = usedByOptimize(s)
	default:
		algorithm, used = string(s.Algorithm), usedBy(s)
	}
	if given["threads"] != "" {
		used = append(used, "threads")
	}
	setup := bench.Setup{Algorithm: algorithm, Settings: map[string]string{}, Command: r.Command}
	identity := slices.Concat([]string{algorithm}, r.Command)
	for _, name := range SettingNames {
		if slices.Contains(used, name) {
			setup.Settings[name] = spell(s, name)
			identity = append(identity, name+"="+setup.Settings[name])
		}
	}
	setup.ID = idOf(identity)
	return Setup{setup, r.Grace, s.TimeLimit, s.Memory}, nil
}

// storedSetup is that of stored solutions, which no setting changes.
func (r *Run) storedSetup() Setup {
	path := filepath.Clean(r.Routes)
	name := cmp.Or(r.Name, Stem(path), "stored")
	return Setup{Setup: bench.Setup{ID: idOf([]string{name, "routes=" + path}), Algorithm: name, Settings: map[string]string{}, Routes: path}}
}

func idOf(identity []string) string {
	sum := sha256.Sum256([]byte(strings.Join(identity, "\x00")))
	return hex.EncodeToString(sum[:idBytes])
}

// usedByOptimize lists the settings that can change the result of engine.Optimize. Those that 0.2.0
// lacked count only where they depart from its behaviour, so that its setups keep their IDs.
func usedByOptimize(s config.Settings) []string {
	used := []string{"time-limit", "gap", "memory", "seed"}
	if s.Cuts != config.AllCuts {
		used = append(used, "cuts")
	}
	if s.WorkLimit > 0 {
		used = append(used, "work-limit")
	}
	if s.NodeLimit > 0 {
		used = append(used, "node-limit")
	}
	return used
}

// usedBy lists the settings that can change the result of engine.Solve.
func usedBy(s config.Settings) []string {
	var used []string
	switch s.Algorithm {
	case config.LP, config.Best:
		used = []string{"delta", "gamma", "rounding", "split", "tsp", "lp-method", "time-limit", "memory"}
	case config.Tank:
		used = []string{"delta", "split", "tsp"}
	case config.Matching, config.ChargedMatching:
		used = []string{"split", "tsp", "time-limit"}
	case config.ITP:
		used = []string{"split", "tsp"}
	}
	if s.TSP == config.Radial && slices.Contains(used, "tsp") {
		used = append(used, "time-limit")
	}
	polished := s.Polish > 0 || s.PolishIterations > 0
	if polished || slices.Contains(used, "rounding") && s.Rounding == config.Random ||
		slices.Contains(used, "split") && s.Split == config.RandomOffset {
		used = append(used, "seed")
	}
	if s.Polish > 0 {
		used = append(used, "polish")
	}
	if s.PolishIterations > 0 {
		used = append(used, "polish-iterations")
	}
	if s.Bound > 0 {
		used = append(used, "bound", "cuts", "lp-method", "memory", "seed")
	}
	return used
}

// spell writes a setting in the one form that results hold, and that Settings.Set reads back exactly.
func spell(s config.Settings, name string) string {
	switch name {
	case "gamma":
		if s.Gamma == math.Ln2 {
			return "ln2"
		}
		return strconv.FormatFloat(s.Gamma, 'g', -1, 64)
	case "gap":
		return strconv.FormatFloat(s.Gap, 'g', -1, 64)
	case "work-limit":
		return strconv.FormatFloat(s.WorkLimit, 'f', -1, 64)
	case "node-limit":
		return strconv.Itoa(s.NodeLimit)
	case "memory":
		const megabyte = 1e6
		return strconv.FormatFloat(float64(s.Memory)/megabyte, 'f', -1, 64) + "MB"
	}
	return map[string]string{
		"delta": s.Delta.String(), "rounding": string(s.Rounding), "split": string(s.Split), "tsp": string(s.TSP),
		"lp-method": string(s.LPMethod), "cuts": string(s.Cuts), "time-limit": s.TimeLimit.String(),
		"polish": s.Polish.String(), "polish-iterations": strconv.FormatInt(s.PolishIterations, 10),
		"bound": s.Bound.String(), "threads": strconv.Itoa(s.Threads), "seed": strconv.FormatUint(s.Seed, 10),
	}[name]
}

// Settings returns the defaults of a setup's algorithm, changed by its settings.
func Settings(setup bench.Setup) (config.Settings, error) {
	s := config.Default()
	switch {
	case setup.Outside() || setup.Algorithm == Optimize:
	case setup.Algorithm == Bound:
		s = config.DefaultBound()
	default:
		if err := s.Set("algorithm", setup.Algorithm); err != nil {
			return s, err
		}
	}
	for name, value := range setup.Settings {
		if err := s.Set(name, value); err != nil {
			return s, err
		}
	}
	return s, nil
}

// Departs reports whether a setup has a setting that is not its algorithm's default.
func Departs(setup *bench.Setup, name string) bool {
	value, ok := setup.Settings[name]
	if !ok {
		return false
	}
	defaults, _ := Settings(bench.Setup{Algorithm: setup.Algorithm, Command: setup.Command}) // an unknown algorithm gets Default
	return value != spell(defaults, name)
}

// Describe writes a setup on one line, without the settings that have their default.
func Describe(setup bench.Setup) string {
	words := []string{setup.Algorithm}
	for _, name := range SettingNames {
		if value, ok := setup.Settings[name]; ok && (name == "delta" || name == "seed" || Departs(&setup, name)) {
			words = append(words, name+"="+value)
		}
	}
	return text.ShortDurations(strings.Join(words, " "))
}
