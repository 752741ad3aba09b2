package scan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func bothLoops(t *testing.T, test func(t *testing.T)) {
	defer Choose(true)
	for name, vector := range map[string]bool{"vector": true, "portable": false} {
		Choose(vector)
		t.Run(name, test)
	}
}

func TestEdges(t *testing.T) {
	bothLoops(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 1))
		draw := func() float64 { return []float64{math.Inf(1), -1, 0, 1, 2, 0.1 + 0.2}[random.IntN(6)] }
		for range 500 {
			const size, stride = 20, 11
			cheapest, table := make([]float64, size), make([]float64, size*stride)
			var cutoffs [Lanes]float64
			for _, numbers := range [][]float64{cheapest, table, cutoffs[:]} {
				for k := range numbers {
					numbers[k] = draw()
				}
			}
			cutoffs[random.IntN(Lanes)] = math.Inf(-1)
			var from []int32
			var want []Hit
			for _, u := range random.Perm(size)[:random.IntN(size+1)] {
				hit := Hit{Vertex: int32(u)}
				for j, cutoff := range cutoffs {
					if cheapest[u]+table[u*stride+j] < cutoff {
						hit.Lanes += 1 << j
					}
				}
				if from = append(from, hit.Vertex); hit.Lanes != 0 {
					want = append(want, hit)
				}
			}
			if got := Edges(make([]Hit, 0, size), from, cheapest, table, stride, &cutoffs); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestBelowFindsEveryKey(t *testing.T) {
	bothLoops(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		quantity := func() int16 {
			return Quantity([]float64{math.Inf(1), math.Inf(-1), 40000, -3, -1, 0, 1, 2, 300}[random.IntN(9)])
		}
		draw := func() Key { return Key{quantity(), quantity(), random.Uint32() & 0x8001_8002} }
		for range 2000 {
			key := draw()
			var blocks []Block
			var want, got []int
			for k := range random.IntN(70) {
				other := draw()
				other.Cost = max(other.Cost, int16(40-k)) // older ones cost more, so that a scan can end early
				blocks = Put(blocks, k, other)
				if other.Cost <= key.Cost && other.Other <= key.Other && other.Bits|key.Bits == key.Bits {
					want = append(want, k)
				}
			}
			for block, places := Below(blocks, key); places != 0; block, places = Below(blocks[:block], key) {
				for j := range 32 {
					if places>>j&1 != 0 {
						got = append(got, block*Keys+j)
					}
				}
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestDominatingFindsEveryKeyThatItsSumsAllow(t *testing.T) {
	bothLoops(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 3))
		draw := func(base int16) (key Key, sums Sums) {
			for range random.IntN(6) {
				sums.Add(random.IntN(128), []uint8{1, 2, 5, 200}[random.IntN(4)])
			}
			return Key{Cost: base - []int16{0, 1, 2, 3, 6, 260}[random.IntN(6)], Bits: random.Uint32() & 0x1_0000}, sums
		}
		for range 2000 {
			base := []int16{-30000, 0, math.MaxInt16 - 1}[random.IntN(3)]
			key, sums := draw(base)
			var blocks []Block
			var sumBlocks []SumBlock
			var want, got []int
			for k := range random.IntN(70) {
				other, otherSums := draw(base)
				blocks, sumBlocks = Put(blocks, k, other), PutSums(sumBlocks, k, &otherSums)
				excess := 0
				for group := range sums {
					excess += max(0, int(otherSums[group])-int(sums[group]))
				}
				offScale := key.Cost == math.MaxInt16-1 // it may stand for any higher cost
				if other.Cost <= key.Cost && other.Bits|key.Bits == key.Bits && (offScale || excess <= int(key.Cost-other.Cost)+1) {
					want = append(want, k)
				}
			}
			for block, places := Dominating(blocks, sumBlocks, key, &sums); places != 0; block, places = Dominating(blocks[:block], sumBlocks, key, &sums) {
				for j := range 32 {
					if places>>j&1 != 0 {
						got = append(got, block*Keys+j)
					}
				}
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestQuantityKeepsTheOrder(t *testing.T) {
	var quantities []int16
	for _, x := range []float64{math.Inf(-1), -1e9, -32768, -32766.5, -1.5, -0.5, 0, 0.5, 1, 32765.9, 32767, 1e30, math.Inf(1)} {
		quantities = append(quantities, Quantity(x))
	}
	if !slices.IsSorted(quantities) || slices.Max(quantities) == math.MaxInt16 {
		t.Errorf("got %v", quantities)
	}
}
