//go:build !amd64

package scan

const hasVector = false

func edgesVector(*Hit, *int32, int, *float64, *float64, int, *[Lanes]float64) int {
	panic("no vector instructions")
}

func belowVector([]Block, int16, int16, uint32) (int, uint32) { panic("no vector instructions") }

func dominatingVector([]Block, []SumBlock, *Sums, int16, int16, uint32) (int, uint32) {
	panic("no vector instructions")
}
