package config

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// A key is one setting as flags and experiment files name it.
type key struct {
	name string
	set  func(s *Settings, text string) error
	// choices and chosen are set for a setting with a fixed list of values.
	choices []string
	chosen  func(s *Settings) string
}

var keys = []key{
	choice("algorithm", func(s *Settings) *Algorithm { return &s.Algorithm }, LP, Matching, ChargedMatching, Tank, ITP, Best, Savings, Sweep, Exact),
	choice("rounding", func(s *Settings) *Rounding { return &s.Rounding }, Derandomized, Random),
	choice("split", func(s *Settings) *Split { return &s.Split }, Optimal, BestOffset, RandomOffset),
	choice("tsp", func(s *Settings) *TSP { return &s.TSP }, Christofides, DoubleTree, Improved, Radial),
	choice("lp-method", func(s *Settings) *LPMethod { return &s.LPMethod }, Auto, Enumerate, Price),
	choice("cuts", func(s *Settings) *Cuts { return &s.Cuts }, NoCuts, CapacityCuts, AllCuts),
	parsed("delta", func(s *Settings) *cvrp.Delta { return &s.Delta }, cvrp.ParseDelta),
	parsed("gamma", func(s *Settings) *float64 { return &s.Gamma }, parseGamma),
	parsed("seed", func(s *Settings) *uint64 { return &s.Seed }, parseWhole[uint64]),
	parsed("time-limit", func(s *Settings) *Duration { return &s.TimeLimit }, parseDuration),
	parsed("memory", func(s *Settings) *int64 { return &s.Memory }, parseBytes),
	parsed("polish", func(s *Settings) *Duration { return &s.Polish }, parseDuration),
	parsed("polish-iterations", func(s *Settings) *int64 { return &s.PolishIterations }, parseWhole[int64]),
	parsed("bound", func(s *Settings) *Duration { return &s.Bound }, parseDuration),
	parsed("gap", func(s *Settings) *float64 { return &s.Gap }, parseShare),
	parsed("node-limit", func(s *Settings) *int { return &s.NodeLimit }, parseWhole[int]),
	parsed("work-limit", func(s *Settings) *float64 { return &s.WorkLimit }, parseWork),
	parsed("threads", func(s *Settings) *int { return &s.Threads }, parseWhole[int]),
}

// Set changes the setting that a flag of the given name controls, such as
// Set("time-limit", "90s"). After an error the settings are unchanged.
func (s *Settings) Set(name, text string) error {
	at := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
	if at < 0 {
		return fmt.Errorf("there is no setting %q", name)
	}
	changed := *s
	if err := keys[at].set(&changed, strings.TrimSpace(text)); err != nil {
		return err
	}
	if err := changed.Validate(); err != nil {
		return err
	}
	*s = changed
	return nil
}

// Choices returns the values that the named setting takes, or nil if they are not a fixed list.
func Choices(name string) []string {
	for _, k := range keys {
		if k.name == name {
			return slices.Clone(k.choices)
		}
	}
	return nil
}

func choice[T ~string](name string, field func(*Settings) *T, allowed ...T) key {
	k := key{name: name, chosen: func(s *Settings) string { return string(*field(s)) }}
	k.set = func(s *Settings, text string) error {
		*field(s) = T(strings.ToLower(text))
		return nil
	}
	for _, value := range allowed {
		k.choices = append(k.choices, string(value))
	}
	return k
}

func parsed[T cvrp.Delta | ~float64 | ~uint64 | ~int64 | ~int](name string, field func(*Settings) *T, parse func(string) (T, error)) key {
	return key{name: name, set: func(s *Settings, text string) (err error) {
		if *field(s), err = parse(text); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	}}
}

func parseWhole[T uint64 | int64 | int](text string) (T, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || T(n) < 0 || uint64(T(n)) != n {
		return 0, fmt.Errorf("%q is not a whole number from 0 up", text)
	}
	return T(n), nil
}

func parseWork(text string) (float64, error) {
	work, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number of units of work, such as 10 or 0.5", text)
	}
	return work, nil
}

// parseShare reads a decimal or a percentage.
func parseShare(text string) (float64, error) {
	number, percent := strings.CutSuffix(text, "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a share such as 0.5%% or 0.005", text)
	}
	if percent {
		share /= 100
	}
	return share, nil
}

// parseGamma reads a decimal, a fraction, or "ln2".
func parseGamma(text string) (float64, error) {
	if slices.Contains([]string{"ln2", "ln 2", "ln(2)"}, strings.ToLower(text)) {
		return math.Ln2, nil
	}
	if strings.Contains(text, ",") {
		return 0, fmt.Errorf("%q has a comma, which separates a list: write %s", text, strings.Replace(text, ",", ".", 1))
	}
	top, bottom, isFraction := strings.Cut(text, "/")
	if !isFraction {
		bottom = "1"
	}
	num, errTop := strconv.ParseFloat(top, 64)
	den, errBottom := strconv.ParseFloat(bottom, 64)
	if errTop != nil || errBottom != nil {
		return 0, fmt.Errorf("%q is not a decimal, a fraction or ln2", text)
	}
	return num / den, nil
}
