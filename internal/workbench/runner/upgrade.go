package runner

import (
	"maps"
	"slices"
	"strings"

	"deltatank/bench/generate"
	"deltatank/internal/workbench/experiment"
)

// KeepInstances has a batch go on with the generated instances that its results file was begun with, where the
// first release made other ones of the same seeds. It reports whether there are any.
func (b *Batch) KeepInstances(journal *Journal) bool {
	// first returns an instance as the first release made it, unless that is the same.
	first := func(in experiment.Instance) (experiment.Instance, bool) {
		spec := in.Source.Spec
		if spec == nil || !strings.EqualFold(spec.Family, "x") || spec.Params[generate.Scheme] != "" {
			return in, false
		}
		in.Source.Spec = &generate.Spec{Family: spec.Family, Clients: spec.Clients, Seed: spec.Seed, Params: map[string]string{generate.Scheme: generate.FirstScheme}}
		maps.Copy(in.Source.Spec.Params, spec.Params)
		file, err := new(experiment.Loader).Load(in.Source)
		if err != nil || file.Instance.Hash() == in.Hash {
			return in, false
		}
		in.Hash = file.Instance.Hash()
		return in, true
	}
	begun := slices.ContainsFunc(b.Instances, func(in experiment.Instance) bool {
		hash, held := journal.earliest[in.Name]
		if held {
			in, held = first(in)
		}
		return held && in.Hash == hash
	})
	for i := 0; begun && i < len(b.Instances); i++ {
		if old, differs := first(b.Instances[i]); differs {
			b.Instances[i] = old
		}
	}
	return begun
}
