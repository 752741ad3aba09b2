package generate

// The test sets of learned solvers, by the scheme of Kool, van Hoof and Welling (2019). NumPy's legacy
// generator draws all depots, then all clients, then all demands. So the count is part of a set's identity.

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext/prng"

	"deltatank/cvrp"
	"deltatank/internal/numpy"
)

const (
	uniformName = "uniform"
	// largestUniformDemand is that of numpy.random.randint(1, 10).
	largestUniformDemand = 9
	fieldCapacity        = "field"
)

func uniformFamily() Family {
	return Family{
		Name: uniformName, MaxClients: maxClients,
		Summary: "the unit square with demands 1 to 9, as in the test sets of learned solvers",
		Params:  []Param{{"capacity", fieldCapacity, "of a vehicle; field is 30 up to 20 clients, 40 up to 50, and else 50"}},
		build: func(s *source) cvrp.Spec {
			set := drawUniform(s, 1)
			spec := cvrp.Spec{Rounding: cvrp.Unrounded, Capacity: int64(set["capacity"].Numbers[0]), Demands: []int64{0}}
			xy := slices.Concat(set["depot"].Numbers, set["locs"].Numbers)
			for v := range s.clients + 1 {
				spec.Points = append(spec.Points, cvrp.Point{X: xy[2*v], Y: xy[2*v+1]})
			}
			for _, q := range set["demand"].Numbers {
				spec.Demands = append(spec.Demands, int64(q))
			}
			return spec
		},
	}
}

// NewBatch draws count instances of the family uniform, and returns the function that writes them as a .npz file.
// With the seed 1234 and a count of 10,000 they are the usual test sets, bit for bit.
func NewBatch(spec Spec, count int) (write func(io.Writer) error, err error) {
	family, s, err := newSource(spec)
	switch {
	case err != nil:
		return nil, err
	case family.Name != uniformName:
		return nil, fmt.Errorf("only the family %s comes in batches, not %s", uniformName, family.Name)
	case count < 1 || count > numpy.MaxNumbers/(3*(spec.Clients+1)):
		return nil, fmt.Errorf("a batch of %d clients has 1 to %d instances, not %d", spec.Clients, numpy.MaxNumbers/(3*(spec.Clients+1)), count)
	}
	set := drawUniform(s, count)
	return func(w io.Writer) error { return numpy.WriteArchive(w, set) }, s.err
}

// drawUniform returns the arrays in the layout of RL4CO.
func drawUniform(s *source, count int) numpy.Archive {
	if s.seed > math.MaxUint32 && s.err == nil {
		s.err = fmt.Errorf("the family %s has seeds up to %d, as NumPy does", uniformName, uint32(math.MaxUint32))
	}
	random := legacyGenerator{prng.NewMT19937()}
	random.Seed(s.seed)
	capacity := float64(uniformCapacity(s))
	set := numpy.Archive{}
	set["depot"] = fillArray(numpy.Float64, random.uniform, count, 2)
	set["locs"] = fillArray(numpy.Float64, random.uniform, count, s.clients, 2)
	set["demand"] = fillArray(numpy.Whole, random.demand, count, s.clients)
	set["capacity"] = fillArray(numpy.Float64, func() float64 { return capacity }, count)
	return set
}

func uniformCapacity(s *source) int64 {
	switch {
	case s.values["capacity"] != fieldCapacity:
		return s.whole("capacity", largestUniformDemand, cvrp.MaxCapacity)
	case s.clients <= 20:
		return 30
	case s.clients <= 50:
		return 40
	}
	return 50
}

func fillArray(kind numpy.Type, draw func() float64, shape ...int) *numpy.Array {
	size := 1
	for _, length := range shape {
		size *= length
	}
	a := &numpy.Array{Shape: shape, Type: kind, Numbers: make([]float64, size)}
	for k := range a.Numbers {
		a.Numbers[k] = draw()
	}
	return a
}

// A legacyGenerator draws as numpy.random.RandomState does.
type legacyGenerator struct{ *prng.MT19937 }

// uniform takes 27 and then 26 bits.
func (g legacyGenerator) uniform() float64 {
	high := uint64(g.Uint32() >> 5)
	low := uint64(g.Uint32() >> 6)
	return float64(high<<26|low) / (1 << 53)
}

// demand takes the lowest four bits of a word, and draws again while they are too large.
func (g legacyGenerator) demand() float64 {
	for {
		if q := 1 + g.Uint32()&0xf; q <= largestUniformDemand {
			return float64(q)
		}
	}
}
