package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"deltatank/bench"
	"deltatank/bench/generate"
	"deltatank/internal/text"
	"deltatank/vrplib"
)

const (
	dataPlaceholder = "{data}"
	solutionSuffix  = ".sol"
)

// A Source says how to get an instance: from Path, or else from the generator.
type Source struct {
	Path    string         `json:",omitempty"`
	Options vrplib.Options `json:",omitzero"`
	Spec    *generate.Spec `json:",omitempty"`
}

// Load reads or generates the instance.
func (s Source) Load() (*vrplib.File, error) {
	if s.Spec != nil {
		in, err := generate.New(*s.Spec)
		return &vrplib.File{Instance: in}, err
	}
	return vrplib.ReadFile(s.Path, s.Options)
}

// An Instance is what the jobs of one instance share. The instance itself is not kept in memory.
type Instance struct {
	bench.Instance
	Source Source
}

// Instances finds the instances, with their hashes and the costs of their .sol
// files. The folder data, if any, stands for {data}. A file that cannot be read
// is kept, so that its jobs are recorded as failed.
func (e *Experiment) Instances(ctx context.Context, data string, note func(string)) ([]Instance, error) {
	var all []Instance
	names := map[string]string{} // by hash
	for _, set := range e.Sets {
		sources, err := set.sources(e.Dir, data, note)
		if err != nil {
			return nil, set.locate(err)
		}
		for _, source := range sources {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			instance, err := set.inspect(source, note)
			if err != nil {
				return nil, set.locate(err)
			}
			if first, seen := names[instance.Hash]; seen {
				note(fmt.Sprintf("%s is the same instance as %s, and runs once", instance.Name, first))
				continue
			}
			names[instance.Hash] = instance.Name
			all = append(all, Instance{instance, source})
		}
	}
	if len(all) == 0 {
		return nil, errors.New("every instance of this experiment needs --data FOLDER")
	}
	return all, nil
}

func (s *Set) locate(err error) error {
	if s.Where == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Where, err)
}

func (s *Set) sources(dir, data string, note func(string)) ([]Source, error) {
	if s.Files == nil {
		return s.generated()
	}
	if data == "" && Mentions(s.Files, dataPlaceholder) {
		if !s.Optional {
			return nil, errors.New("these files are under {data}: give that folder with --data")
		}
		note(s.Where + ": left out, since there is no --data")
		return nil, nil
	}
	var paths []string
	for _, pattern := range s.Files {
		base := dir
		if rest, found := strings.CutPrefix(pattern, dataPlaceholder); found {
			base, pattern = data, strings.TrimLeft(rest, "/")
		}
		matches, err := glob(base, pattern)
		if err != nil {
			return nil, err
		}
		paths = append(paths, matches...)
	}
	var sources []Source
	for chunk := range slices.Chunk(paths, max(1, s.Every)) {
		sources = append(sources, Source{Path: chunk[0], Options: s.Options})
	}
	return sources, nil
}

// glob returns the files that match, in order. A name that exists is taken as
// it is, and so is the base folder. A folder stands for the .vrp files below it.
func glob(base, pattern string) ([]string, error) {
	if filepath.IsAbs(pattern) {
		base = ""
	}
	whole := filepath.Join(base, pattern)
	root, rest := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	root = filepath.Join(base, root)
	if info, err := os.Stat(whole); err == nil && info.IsDir() {
		root, rest = whole, "**/*.{vrp,vrp.gz}"
	} else if err == nil {
		return []string{whole}, nil
	}
	matches, err := doublestar.Glob(os.DirFS(root), rest, doublestar.WithFilesOnly())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", whole, err)
	}
	matches = slices.DeleteFunc(matches, func(path string) bool { return strings.HasSuffix(path, solutionSuffix) })
	if len(matches) == 0 {
		return nil, fmt.Errorf("no instance file matches %s", whole)
	}
	slices.Sort(matches)
	for i, match := range matches {
		matches[i] = filepath.Join(root, match)
	}
	return matches, nil
}

func (s *Set) generated() ([]Source, error) {
	grid, err := combinations(slices.Sorted(maps.Keys(s.Params)), s.Params)
	if err != nil {
		return nil, err
	}
	if float64(len(s.Families)*len(grid))*float64(len(s.Clients)*len(s.Seeds)) > maxValues {
		return nil, fmt.Errorf("the block gives more than %d instances", maxValues)
	}
	var sources []Source
	for _, family := range s.Families {
		for _, params := range grid {
			for _, clients := range s.Clients {
				for _, seed := range s.Seeds {
					spec := generate.Spec{Family: family, Clients: int(min(clients, math.MaxInt32)), Seed: seed, Params: params}
					sources = append(sources, Source{Spec: &spec})
				}
			}
		}
	}
	return sources, nil
}

func (s *Set) inspect(source Source, note func(string)) (bench.Instance, error) {
	file, err := source.Load()
	if _, fileAtFault := errors.AsType[*vrplib.Error](err); fileAtFault {
		return bench.Instance{Name: stem(source.Path), Hash: "unread:" + source.Path}, nil
	} else if err != nil {
		return bench.Instance{}, err
	}
	in := file.Instance
	instance := bench.Instance{Name: cmp.Or(in.Name(), stem(source.Path)), Hash: in.Hash(), Clients: in.Clients(), Input: spellInput(source.Options)}
	for _, sentence := range file.Notes {
		note(instance.Name + ": " + sentence)
	}
	switch {
	case source.Spec != nil || s.Solutions == NoSolutions:
	case source.Options.OpenRoutes: // a solution beside the file is one of closed routes
	case s.Solutions == Optimal:
		if instance.Optimum, instance.KnownRoutes = solutionCost(file, source.Path, note); instance.Optimum == 0 {
			note(instance.Name + " has no usable .sol file, so its optimum is not known")
		}
	default:
		instance.BestKnown, instance.KnownRoutes = solutionCost(file, source.Path, note)
	}
	return instance, nil
}

// spellInput writes the input flags that can make another problem of a file.
func spellInput(o vrplib.Options) string {
	if o.Distances == "auto" {
		o.Distances = ""
	}
	var words []string
	for _, flag := range [][2]string{
		{"distances", o.Distances}, {"capacity", o.Capacity}, {"depot", o.Depot}, {"columns", o.Columns},
		{"denominator", o.Denominator}, {"max-length", o.MaxLength}, {"vehicles", o.Vehicles},
	} {
		if flag[1] != "" {
			words = append(words, flag[0]+"="+flag[1])
		}
	}
	if o.ExactVehicles {
		words = append(words, "exact-vehicles")
	}
	if o.OpenRoutes {
		words = append(words, "open-routes")
	}
	if o.Relax {
		words = append(words, "relax")
	}
	return strings.Join(words, " ")
}

func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// solutionCost recomputes the cost of the .sol file beside the instance, or in
// a sibling Solutions folder, and counts its routes. It returns 0 if there is no feasible one.
func solutionCost(file *vrplib.File, instancePath string, note func(string)) (cost float64, routes int) {
	in := file.Instance
	dir, name := filepath.Dir(instancePath), stem(instancePath)+solutionSuffix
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
