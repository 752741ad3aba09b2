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
	"deltatank/internal/optima"
	"deltatank/internal/outfile"
	"deltatank/vrplib"
)

const (
	dataPlaceholder = "{data}"
	solutionSuffix  = ".sol"
)

// An Instance is what the jobs of one instance share. The instance itself is not kept in memory.
type Instance struct {
	bench.Instance
	Source Source
}

// Instances finds the instances, with their hashes and what is known of their costs. The folder data,
// if any, stands for {data}. A file that cannot be read is kept, so that its jobs are recorded as failed.
// A batch that cannot be read is an error.
func (e *Experiment) Instances(ctx context.Context, data string, note func(string)) ([]Instance, error) {
	f := finder{dir: e.Dir, data: data, note: once(note), names: map[string]string{}}
	for _, set := range e.Sets {
		if err := f.addSet(ctx, set); err != nil {
			return nil, set.locate(err)
		}
	}
	if len(f.found) == 0 {
		return nil, errors.New("every instance of this experiment needs --data FOLDER")
	}
	return f.found, nil
}

// once passes on each note the first time only.
func once(note func(string)) func(string) {
	noted := map[string]bool{}
	return func(sentence string) {
		if !noted[sentence] {
			noted[sentence] = true
			note(sentence)
		}
	}
}

// A finder gathers the instances of an experiment.
type finder struct {
	dir, data string
	note      func(string)
	loader    Loader
	found     []Instance
	names     map[string]string // by hash
}

func (f *finder) addSet(ctx context.Context, set *Set) error {
	table, err := set.readOptima(f.dir)
	if err != nil {
		return err
	}
	sources, err := f.sources(set)
	if err != nil {
		return err
	}
	unlisted := 0
	for _, source := range sources {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		instance, err := f.inspect(set, source, table)
		if err != nil {
			return err
		}
		if table != nil && instance.Tolerance == 0 {
			unlisted++
		}
		if first, seen := f.names[instance.Hash]; seen {
			f.note(fmt.Sprintf("%s is the same instance as %s, and runs once", instance.Name, first))
			continue
		}
		f.names[instance.Hash] = instance.Name
		f.found = append(f.found, Instance{instance, source})
	}
	if unlisted > 0 {
		f.note(fmt.Sprintf("%s has no line for %d of the %d instances", set.Optima, unlisted, len(sources)))
	}
	return nil
}

func (s *Set) locate(err error) error {
	if s.Where == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Where, err)
}

func (f *finder) sources(s *Set) ([]Source, error) {
	if s.Files == nil {
		return s.generated()
	}
	if f.data == "" && Mentions(s.Files, dataPlaceholder) {
		if !s.Optional {
			return nil, errors.New("these files are under {data}: give that folder with --data")
		}
		f.note(s.Where + ": left out, since there is no --data")
		return nil, nil
	}
	var all, kept []Source
	for _, pattern := range s.Files {
		sources, err := f.matching(pattern, s.Options)
		if err != nil {
			return nil, err
		}
		all = append(all, sources...)
	}
	for chunk := range slices.Chunk(all, max(1, s.Every)) {
		kept = append(kept, chunk[0])
	}
	return kept, nil
}

// matching returns a source for each file that matches, and for each selected instance of a batch.
func (f *finder) matching(pattern string, o vrplib.Options) (sources []Source, err error) {
	base, pattern := f.resolve(pattern)
	pattern, selection, _ := vrplib.SplitBatch(pattern)
	if folder, matrix := f.resolve(o.Matrix); matrix != "" && !filepath.IsAbs(matrix) {
		o.Matrix = filepath.Join(folder, matrix)
	}
	paths, err := glob(base, pattern)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		if len(paths) > 1 && o.Matrix != "" && outfile.Same(path, o.Matrix) {
			continue
		}
		if _, _, isBatch := vrplib.SplitBatch(path); !isBatch {
			sources = append(sources, Source{Path: path, Options: o})
			continue
		}
		batch, err := f.loader.open(path)
		if err != nil {
			return nil, err
		}
		first, last, err := batch.Select(selection)
		if err != nil {
			return nil, err
		}
		for _, sentence := range batch.Notes {
			f.note(batch.Name() + ": " + sentence)
		}
		for i := first; i <= last; i++ {
			sources = append(sources, Source{Path: path, Options: o, Index: i, BatchSize: batch.Len()})
		}
	}
	return sources, nil
}

// resolve returns the folder at which a path starts, and the rest of it.
func (f *finder) resolve(path string) (base, rest string) {
	if rest, found := strings.CutPrefix(path, dataPlaceholder); found {
		return f.data, strings.TrimLeft(rest, "/")
	}
	return f.dir, path
}

// folderPatterns are what a folder stands for: the first of them that matches. Beside .vrp files, the others are seldom instances.
var folderPatterns = []string{"**/*.{vrp,vrp.gz}", "**/*.{csv,CSV,tsv,csv.gz,VRP,vrplib}", "**/*.{npz,pkl}"}

// glob returns the files that match, in order. A name that exists is taken as
// it is, and so is the base folder.
func glob(base, pattern string) ([]string, error) {
	if filepath.IsAbs(pattern) {
		base = ""
	}
	whole := filepath.Join(base, pattern)
	root, rest := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	root = filepath.Join(base, root)
	if info, err := os.Stat(whole); err == nil && info.IsDir() {
		root, rest = whole, folderPatterns[max(0, slices.IndexFunc(folderPatterns, func(pattern string) bool {
			matches, _ := doublestar.Glob(os.DirFS(whole), pattern, doublestar.WithFilesOnly()) // the next call reports a fault
			return matches != nil
		}))]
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

func (f *finder) inspect(s *Set, source Source, table optima.Table) (bench.Instance, error) {
	file, err := f.loader.Load(source)
	if _, fileAtFault := errors.AsType[*vrplib.Error](err); fileAtFault && !source.InBatch() {
		return bench.Instance{Name: Stem(source.Path), Hash: "unread:" + source.Path}, nil
	} else if err != nil {
		return bench.Instance{}, err
	}
	in := file.Instance
	instance := bench.Instance{Name: cmp.Or(in.Name(), Stem(source.Path)), Hash: in.Hash(), Clients: in.Clients(), Input: spellInput(source.Options)}
	subject := instance.Name
	if source.InBatch() {
		subject = Stem(source.Path) // so that all its instances share a note
	}
	for _, sentence := range file.Notes {
		f.note(subject + ": " + sentence)
	}
	if table != nil {
		err = takeEntry(&instance, in, source, table, s.Optima)
	} else {
		s.takeSolution(&instance, file, source, f.note)
	}
	return instance, err
}

// spellInput writes the input flags that can make another problem of a file.
func spellInput(o vrplib.Options) string {
	if o.Distances == "auto" {
		o.Distances = ""
	}
	var words []string
	var matrix string
	if o.Matrix != "" {
		matrix = filepath.Base(o.Matrix)
	}
	for _, flag := range [][2]string{
		{"distances", o.Distances}, {"capacity", o.Capacity}, {"depot", o.Depot}, {"columns", o.Columns},
		{"denominator", o.Denominator}, {"max-length", o.MaxLength}, {"vehicles", o.Vehicles}, {"matrix", matrix},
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

// Stem returns a file's name without its folder and extension.
func Stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}
