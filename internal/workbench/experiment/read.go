package experiment

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"deltatank/bench"
)

const (
	maxFileSize  = 1 << 20
	instancesKey = "instances"
	runKey       = "run"
)

var (
	fileKeys = []string{
		"files", "every", "optional", "solutions", "optima", "distances", "relax", "capacity", "depot",
		"columns", "denominator", "vehicles", "exact-vehicles", "max-length", "open-routes", "matrix",
	}
	generatorKeys = []string{"family", "clients", "seed", paramsKey}
	runKeys       = slices.Concat([]string{"label", "command", "routes", "name", "grace"}, SettingNames)
	topKeys       = slices.Concat([]string{"name", instancesKey, "solutions", "optima"}, SettingNames)
	placeholders  = []string{"{instance}", "{solution}", "{seconds}", "{seed}", "{threads}"}
	placeholder   = regexp.MustCompile(`\{[a-z_-]+\}`)
)

// ReadFile reads an experiment file. An error names the line at fault.
func ReadFile(path string) (*Experiment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: an experiment file is at most %d MiB", path, maxFileSize>>20)
	}
	return parse(data, path)
}

// A reader builds an experiment from tables.
type reader struct {
	*Experiment
	path string
	// defaults and top hold what stands above the first header.
	defaults *Run
	top      Set
}

func parse(data []byte, path string) (*Experiment, error) {
	r := reader{
		Experiment: &Experiment{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Dir: filepath.Dir(path)},
		path:       path, defaults: NewRun(""), top: Set{Solutions: BestKnown},
	}
	tables, fault := scan(data)
	for i := 0; fault == nil && i < len(tables); i++ {
		fault = r.table(tables[i], i == 0)
	}
	if fault != nil {
		return nil, fmt.Errorf("%s:%d: %w", path, fault.line, fault.error)
	}
	if r.top.Files != nil {
		r.Sets = slices.Insert(r.Sets, 0, &r.top)
	}
	if len(r.Sets) == 0 {
		return nil, fmt.Errorf(`%s: there are no instances: add a line such as instances = "*.vrp", or an [[instances]] block`, path)
	}
	if len(r.Runs) == 0 {
		r.Runs = []*Run{r.defaults}
	}
	return r.Experiment, nil
}

func (r *reader) table(t *table, first bool) *lineError {
	switch {
	case first:
		return each(t, topKeys, r.topEntry)
	case t.name == instancesKey:
		return r.set(t)
	case t.name == runKey:
		return r.run(t)
	}
	return &lineError{t.line, unknown("block", t.name, []string{instancesKey, runKey})}
}

// each applies the entries of a table, which may have the given keys only.
func each(t *table, keys []string, apply func(entry) error) *lineError {
	lists := slices.Concat(SettingNames, generatorKeys, []string{instancesKey, "files", "command"})
	for _, e := range t.entries {
		key := e.key
		if strings.HasPrefix(key, paramsPrefix) {
			key = paramsKey
		}
		if !slices.Contains(keys, key) {
			return &lineError{e.line, unknown("key", e.key, keys)}
		}
		if len(e.values) > 1 && !slices.Contains(lists, key) {
			return &lineError{e.line, fmt.Errorf("%s takes one value, not a list", key)}
		}
		if err := apply(e); err != nil {
			return &lineError{e.line, err}
		}
	}
	return nil
}

func (r *reader) where(line int) string { return fmt.Sprintf("%s:%d", r.path, line) }

func (r *reader) topEntry(e entry) error {
	switch e.key {
	case "name":
		r.Name = e.values[0]
	case instancesKey:
		r.top.Files, r.top.Where = e.values, r.where(e.line)
	case "solutions":
		return r.top.SetSolutions(e.values[0])
	case "optima":
		r.top.Optima = e.values[0]
	default:
		return r.defaults.Set(e.key, e.values)
	}
	return nil
}

func (r *reader) set(t *table) *lineError {
	s := &Set{Where: r.where(t.line), Solutions: r.top.Solutions, Optima: r.top.Optima, Seeds: []uint64{1}, Params: map[string][]string{}}
	if err := each(t, slices.Concat(fileKeys, generatorKeys), s.entry); err != nil {
		return err
	}
	for _, e := range t.entries {
		if slices.Contains(fileKeys, e.key) != slices.Contains(fileKeys, t.entries[0].key) {
			return &lineError{e.line, fmt.Errorf("%s does not go with %s: a block has either files or generated instances", e.key, t.entries[0].key)}
		}
	}
	if s.Files == nil && (s.Families == nil || s.Clients == nil) {
		return &lineError{t.line, errors.New("the block needs files, or else family and clients")}
	}
	r.Sets = append(r.Sets, s)
	return nil
}

func (s *Set) entry(e entry) (err error) {
	switch value := e.values[0]; e.key {
	case "files":
		s.Files = e.values
	case "every":
		if s.Every, err = strconv.Atoi(value); err != nil || s.Every < 1 {
			return fmt.Errorf("every: %q is not a whole number from 1 up", value)
		}
	case "optional":
		s.Optional, err = e.boolean()
	case "solutions":
		err = s.SetSolutions(value)
	case "optima":
		s.Optima = value
	case "distances":
		s.Options.Distances = value
	case "relax":
		s.Options.Relax, err = e.boolean()
	case "capacity":
		s.Options.Capacity = value
	case "matrix":
		s.Options.Matrix = value
	case "depot":
		s.Options.Depot = value
	case "columns":
		s.Options.Columns = value
	case "denominator":
		s.Options.Denominator = value
	case "vehicles":
		s.Options.Vehicles = value
	case "open-routes":
		s.Options.OpenRoutes, err = e.boolean()
	case "exact-vehicles":
		s.Options.ExactVehicles, err = e.boolean()
	case "max-length":
		s.Options.MaxLength = value
	case "family":
		s.Families = e.values
	case "clients":
		s.Clients, err = e.numbers()
	case "seed":
		s.Seeds, err = e.numbers()
	case paramsKey:
		err = errors.New(`params is a table, such as { name = "value" }`)
	default:
		s.Params[strings.TrimPrefix(e.key, paramsPrefix)] = e.values
	}
	return err
}

func (e entry) boolean() (bool, error) {
	value, err := strconv.ParseBool(e.values[0])
	if err != nil {
		return false, fmt.Errorf("%s is true or false, not %q", e.key, e.values[0])
	}
	return value, nil
}

func (e entry) numbers() ([]uint64, error) {
	values, err := expandRanges(e.key, e.values)
	numbers := make([]uint64, len(values))
	for i, value := range values {
		if numbers[i], err = strconv.ParseUint(strings.TrimSpace(value), 10, 64); err != nil {
			return nil, fmt.Errorf("%s: %q is not a whole number or a range such as 1..10", e.key, value)
		}
	}
	return numbers, err
}

func (r *reader) run(t *table) *lineError {
	run := NewRun("")
	maps.Copy(run.Values, r.defaults.Values)
	if err := each(t, runKeys, run.entry); err != nil {
		return err
	}
	for _, e := range t.entries {
		switch {
		case run.Routes != "" && !slices.Contains([]string{"label", "name", "routes"}, e.key):
			return &lineError{e.line, errors.New(e.key + " does not go with routes, which takes label and name")}
		case run.Routes != "":
		case run.Command == nil && (e.key == "grace" || e.key == "name"):
			return &lineError{e.line, errors.New(e.key + " needs a command")}
		case run.Command != nil && slices.Contains(SettingNames, e.key) && !slices.Contains(outsideSettings, e.key):
			return &lineError{e.line, fmt.Errorf("%s does not go with command, which takes %s", e.key, strings.Join(outsideSettings, ", "))}
		}
	}
	r.Runs = append(r.Runs, run)
	return nil
}

func (r *Run) entry(e entry) error {
	switch e.key {
	case "label":
		r.Label = e.values[0]
	case "name":
		r.Name = strings.TrimSpace(e.values[0])
		if _, err := Settings(bench.Setup{Algorithm: r.Name}); err == nil || r.Name == "" {
			return fmt.Errorf("name %q is empty or one of deltatank's own algorithms: choose another", r.Name)
		}
	case "routes":
		if r.Routes = e.values[0]; r.Routes == "" {
			return errors.New("routes is the path of a folder of solutions, or of an array of tours")
		}
	case "grace":
		return r.Grace.UnmarshalText([]byte(e.values[0]))
	case "command":
		r.Command = e.values
		for _, name := range placeholder.FindAllString(strings.Join(e.values, " "), -1) {
			if !slices.Contains(placeholders, name) {
				return unknown("placeholder", name, placeholders)
			}
		}
		if !Mentions(r.Command[1:], "{instance}") {
			return errors.New(`command is a list of arguments, one with {instance}, such as ["hgs", "{instance}", "{solution}"]`)
		}
	default:
		return r.Set(e.key, e.values)
	}
	return nil
}

// Mentions reports whether an argument of the command has the placeholder.
func Mentions(command []string, placeholder string) bool {
	return slices.ContainsFunc(command, func(arg string) bool { return strings.Contains(arg, placeholder) })
}
