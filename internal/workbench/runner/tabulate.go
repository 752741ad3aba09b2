package runner

import (
	"os"

	"deltatank/bench"
	"deltatank/internal/optima"
	"deltatank/internal/workbench/experiment"
)

// Tabulate makes a table of optima from a results file. The instances are those of one batch,
// and only rows whose routes and certificate were checked count.
func (b *Batch) Tabulate(path string) (optima.Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	best := map[string]finding{} // by hash
	_, err = bench.Read(file, path, func(row *bench.Row) {
		if row.Verified && row.Cost != nil && row.LowerBound > 0 {
			best[row.Instance.Hash] = best[row.Instance.Hash].with(row)
		}
	})
	if err != nil {
		return nil, err
	}
	table := optima.Table{}
	var loader experiment.Loader
	for _, instance := range b.Instances {
		found, known := best[instance.Hash]
		if !known {
			continue
		}
		loaded, err := loader.Load(instance.Source)
		if err != nil {
			return nil, err
		}
		entry := optima.Entry{Fingerprint: optima.Fingerprint(loaded.Instance), Cost: found.cost}
		if !found.optimal {
			entry.Bound = found.bound
		}
		table[instance.Source.Index] = entry
	}
	return table, nil
}

// A finding is the best of some rows on one instance.
type finding struct {
	cost, bound float64
	optimal     bool
}

func (f finding) with(row *bench.Row) finding {
	if f.cost == 0 || *row.Cost < f.cost {
		f.cost = *row.Cost
	}
	return finding{f.cost, max(f.bound, row.LowerBound), f.optimal || row.Optimal}
}
