// Package generate makes instances from a seed: the X style of Uchoa et al.,
// and families that isolate one difficulty each, such as packing or demands
// just above δ. The same Spec always gives the same instance.
package generate

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strings"

	"deltatank/cvrp"
)

// A Spec names one instance.
type Spec struct {
	// Family is the name of one of Families.
	Family  string
	Clients int
	Seed    uint64
	// Params holds the family's parameters by name. The rest keep their defaults.
	Params map[string]string
}

// A Family is a kind of instance.
type Family struct {
	Name, Summary string
	MaxClients    int
	Params        []Param

	build func(*source) cvrp.Spec
}

// A Param is a parameter of a family.
type Param struct{ Name, Default, Summary string }

const (
	maxClients = 1_000_000
	// maxMatrixClients is the most that vrplib writes as a matrix.
	maxMatrixClients = 4999
)

// Families lists what New can make.
func Families() []Family {
	return []Family{xFamily(), binPackingFamily(), lineFamily(), treeFamily(), aboveDeltaFamily(), radialFamily(), ladderFamily(), uniformFamily()}
}

// New returns the instance of spec. Its name holds the family, the number of
// nodes, the seed and each parameter that differs from its default.
func New(spec Spec) (*cvrp.Instance, error) {
	family, s, err := newSource(spec)
	if err != nil {
		return nil, err
	}
	built := family.build(s)
	if s.err != nil {
		return nil, s.err
	}
	built.Name = fmt.Sprintf("%s-n%d-s%d", family.Name, spec.Clients+1, spec.Seed)
	for _, p := range family.Params {
		if s.values[p.Name] != p.Default {
			built.Name += "-" + p.Name + "=" + strings.ReplaceAll(s.values[p.Name], "/", "_")
		}
	}
	return cvrp.New(built)
}

// newSource checks a spec, and returns its family and what that builds from.
func newSource(spec Spec) (Family, *source, error) {
	family, err := find(spec.Family)
	if err != nil {
		return family, nil, err
	}
	if spec.Clients < 1 || spec.Clients > family.MaxClients {
		return family, nil, fmt.Errorf("the family %s has 1 to %d clients, not %d", family.Name, family.MaxClients, spec.Clients)
	}
	values, err := family.values(spec.Params)
	if err != nil {
		return family, nil, err
	}
	stream := fnv.New64a()
	fmt.Fprint(stream, family.Name, spec.Clients)
	return family, &source{Rand: rand.New(rand.NewPCG(spec.Seed, stream.Sum64())), seed: spec.Seed, clients: spec.Clients, values: values}, nil
}

func find(name string) (Family, error) {
	var names []string
	for _, family := range Families() {
		if strings.EqualFold(family.Name, name) {
			return family, nil
		}
		names = append(names, family.Name)
	}
	return Family{}, fmt.Errorf("there is no family %q: choose from %s", name, strings.Join(names, ", "))
}

// values returns the text of every parameter, given or default.
func (f Family) values(given map[string]string) (map[string]string, error) {
	values := map[string]string{}
	var names, unknown []string
	for _, p := range f.Params {
		values[p.Name], names = p.Default, append(names, p.Name)
	}
	for name, text := range given {
		if !slices.Contains(names, name) {
			unknown = append(unknown, name)
		}
		values[name] = strings.ToLower(strings.TrimSpace(text))
	}
	if len(unknown) > 0 {
		return nil, fmt.Errorf("the family %s has no parameter %q, only %s", f.Name, slices.Min(unknown), strings.Join(names, ", "))
	}
	return values, nil
}
