package cuts

import (
	"math/bits"
	"slices"

	"deltatank/internal/colgen/pricing"
)

// A Table gives the coefficients of routes in many cuts at once.
type Table struct {
	words int
	masks []masks // by word, then vertex
	size  int
	// once marks the cuts that a route can enter only once.
	once []uint64
	// For rank-1 cuts beyond halves: the weights by vertex and cut, and the divisors by cut.
	weights, divisors []uint8
}

// masks have a bit for each of 64 cuts at one vertex.
type masks struct {
	inside uint64 // sets that hold it
	end    uint64 // edges that end at it
	half   uint64 // rank-1 cuts of halves that hold it
	wide   uint64 // other rank-1 cuts that hold it
	memory uint64 // rank-1 cuts that remember it
}

// NewTable returns the table of cuts on a network of the given size. With enumerated,
// it is for routes that repeat no client, on which stronger rows hold: a route
// counts once in a capacity cut, and rank-1 cuts forget nothing.
func NewTable(size int, cuts []*Cut, enumerated bool) *Table {
	words := (len(cuts) + 63) / 64
	t := &Table{words: words, size: size, masks: make([]masks, size*words), once: make([]uint64, words), divisors: make([]uint8, 64*words)}
	if slices.ContainsFunc(cuts, func(c *Cut) bool { return c.Divisor > 2 }) {
		t.weights = make([]uint8, size*64*words)
	}
	for k, cut := range cuts {
		word, bit := t.masks[k/64*size:][:size], uint64(1)<<(k%64)
		for i, v := range cut.Members {
			switch {
			case cut.Kind == EdgeBranch:
				word[v].end |= bit
			case cut.Kind != RankCut:
				word[v].inside |= bit
			case cut.Divisor == 2:
				word[v].half |= bit
			default:
				word[v].wide |= bit
				t.weights[int(v)*64*words+k] = cut.Weights[i]
				t.divisors[k] = cut.Divisor
			}
		}
		for _, v := range cut.Memory {
			word[v].memory |= bit
		}
		if enumerated && cut.Kind == CapacityCut {
			t.once[k/64] |= bit
		}
	}
	for i := 0; enumerated && i < len(t.masks); i++ {
		t.masks[i].memory = ^uint64(0)
	}
	return t
}

// Append appends first+k to rows as often as the route's coefficient in cut k. It walks the route once for each 64 cuts.
func (t *Table) Append(rows []int32, first int, route pricing.Route) []int32 {
	var sums [64]uint8 // of the wide cuts that have begun
	for word := range t.words {
		table := t.masks[word*t.size:][:t.size]
		once, base := t.once[word], int32(first+64*word)
		var inside, odd, begun uint64
		end := table[0].end
		for _, v := range route {
			at := &table[v]
			odd &= at.memory
			begun &= at.memory
			hits := at.inside&^inside | odd&at.half | end&at.end
			for wide := at.wide; wide != 0; wide &= wide - 1 {
				k := bits.TrailingZeros64(wide) & 63
				sum := t.weights[(int(v)*t.words+word)*64+k] + sums[k]*uint8(begun>>k&1)
				if divisor := t.divisors[64*word+k]; sum >= divisor {
					sum -= divisor
					hits |= 1 << k
				}
				sums[k] = sum
			}
			rows = appendBits(rows, base, hits)
			inside = at.inside | inside&once
			odd ^= at.half
			begun |= at.wide
			end = at.end
		}
		rows = appendBits(rows, base, end&table[0].end)
	}
	return rows
}

func appendBits(rows []int32, base int32, word uint64) []int32 {
	for ; word != 0; word &= word - 1 {
		rows = append(rows, base+int32(bits.TrailingZeros64(word)))
	}
	return rows
}

// LeftSides returns the count of a fractional solution in each row.
func LeftSides(size int, rows []*Cut, support []Column, enumerated bool) []float64 {
	table, sums := NewTable(size, rows, enumerated), make([]float64, len(rows))
	for _, c := range support {
		for _, k := range table.Append(nil, 0, c.Route) {
			sums[k] += c.X
		}
	}
	return sums
}
