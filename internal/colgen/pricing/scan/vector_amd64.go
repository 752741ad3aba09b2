package scan

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

const sumBlockBytes = unsafe.Sizeof(SumBlock{}) //nolint:unused // the assembler uses it

var hasVector = cpu.X86.HasAVX2

//go:noescape
func edgesVector(hits *Hit, from *int32, count int, cheapest, table *float64, stride int, cutoffs *[Lanes]float64) int

//go:noescape
func belowVector(blocks []Block, cost, other int16, bits uint32) (block int, places uint32)

//go:noescape
func dominatingVector(blocks []Block, blockSums []SumBlock, sums *Sums, cost, other int16, bits uint32) (block int, places uint32)
