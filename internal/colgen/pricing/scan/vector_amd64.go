package scan

import "golang.org/x/sys/cpu"

var hasVector = cpu.X86.HasAVX2

//go:noescape
func edgesVector(hits *Hit, from *int32, count int, cheapest, table *float64, stride int, cutoffs *[Lanes]float64) int

//go:noescape
func belowVector(blocks []Block, cost, other int16, bits uint16) (block int, places uint32)
