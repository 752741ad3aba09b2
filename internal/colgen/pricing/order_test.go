package pricing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Some values tie, and some differ only in the bits that the index replaces. Few distinct ones crowd the classes.
func TestASortAgreesWithTheLibrarys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var s sorter
	for size := range 400 {
		labels := make([]label, size)
		for k := range labels {
			cost := float64(random.IntN(9<<(size%5)) - 4)
			labels[k].cost = math.Float64frombits(math.Float64bits(cost) + random.Uint64N(3))
			labels[k].visits = int32(k)
		}
		want := slices.SortedStableFunc(slices.Values(labels), func(a, b label) int { return cmp.Compare(a.cost, b.cost) })
		s.sortByCost(labels)
		if !slices.Equal(labels, want) {
			t.Fatalf("%d labels are out of order", size)
		}
	}
}
