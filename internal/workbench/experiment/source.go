package experiment

import (
	"strconv"

	"deltatank/bench/generate"
	"deltatank/vrplib"
)

// A Source says how to get an instance: from Path, or else from the generator.
type Source struct {
	Path    string
	Options vrplib.Options
	// If Path is a batch, it has BatchSize instances, and this one is number Index.
	Index, BatchSize int
	Spec             *generate.Spec
}

// InBatch reports whether the instance is one of a batch.
func (s Source) InBatch() bool { return s.BatchSize > 0 }

// String returns the path as the commands take it.
func (s Source) String() string {
	if s.InBatch() {
		return s.Path + "#" + strconv.Itoa(s.Index)
	}
	return s.Path
}

// A Loader gets instances from their sources. It keeps the last batch, whose instances come one after another.
type Loader struct {
	path  string
	batch *vrplib.Batch
}

// Load reads or generates an instance.
func (l *Loader) Load(s Source) (*vrplib.File, error) {
	switch {
	case s.Spec != nil:
		in, err := generate.New(*s.Spec)
		return &vrplib.File{Instance: in}, err
	case !s.InBatch():
		return vrplib.ReadFile(s.Path, s.Options)
	}
	batch, err := l.open(s.Path)
	if err != nil {
		return nil, err
	}
	return batch.Instance(s.Index, s.Options)
}

func (l *Loader) open(path string) (*vrplib.Batch, error) {
	if l.path != path {
		batch, err := vrplib.ReadBatch(path)
		if err != nil {
			return nil, err
		}
		l.path, l.batch = path, batch
	}
	return l.batch, nil
}

// OneBatch reports whether all instances are of the same batch.
func OneBatch(instances []Instance) bool {
	for _, in := range instances {
		if !in.Source.InBatch() || in.Source.Path != instances[0].Source.Path {
			return false
		}
	}
	return true
}
