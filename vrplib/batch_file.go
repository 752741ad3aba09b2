package vrplib

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deltatank/internal/numpy"
)

// ReadBatch reads a batch: a .npz file in the layout of RL4CO or RouteFinder, or a .pkl file in that of Kool,
// van Hoof and Welling, which is read as data only. A fault of the file is an [*Error].
func ReadBatch(path string) (*Batch, error) {
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	read := readZipped
	if strings.EqualFold(filepath.Ext(path), ".pkl") {
		read = readPickled
	}
	arrays, others, err := read(f)
	if err != nil {
		return nil, systemError(path, err)
	}
	b := &Batch{path: path}
	if err := b.take(arrays, others); err != nil {
		return nil, err
	}
	return b, nil
}

func readZipped(f *os.File) (arrays numpy.Archive, others []string, err error) {
	info, err := f.Stat()
	if err != nil {
		return nil, nil, err
	}
	return numpy.ReadArchive(f, info.Size(), func(key string) bool { return slices.Contains(batchArrays, key) })
}

// readPickled takes a list with a tuple for each instance.
func readPickled(f *os.File) (arrays numpy.Archive, others []string, err error) {
	parts := []string{arrayDepot, arrayLocs, arrayDemand, arrayCapacity}
	whole, err := numpy.Unpickle(f)
	if err != nil {
		return nil, nil, err
	}
	instances := whole.Items()
	if len(instances) == 0 || slices.ContainsFunc(instances, func(v numpy.Value) bool { return len(v.Items()) != len(parts) }) {
		return nil, nil, errors.New("expected a list with (depot, clients, demands, capacity) for each instance")
	}
	arrays = numpy.Archive{}
	for k, key := range parts {
		rows := make([]numpy.Value, len(instances))
		for i, instance := range instances {
			rows[i] = instance.Items()[k]
		}
		if arrays[key], err = numpy.Stack(rows, 2); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", key, err)
		}
	}
	return arrays, nil, nil
}
