package benchmarks

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"deltatank/config"
	"deltatank/engine"
	"deltatank/internal/parallel"
	"deltatank/internal/testkit/corpus"
)

// BenchmarkLongRun fails if the bound does not rise in the last quarter of ten minutes.
func BenchmarkLongRun(b *testing.B) {
	const limit = 10 * time.Minute
	names := []string{"X-n186-k15", "X-n233-k16"}
	parallel.For(runtime.NumCPU()/threads(), len(names), func(_, i int) {
		settings := config.Default()
		settings.TimeLimit, settings.Threads = config.Duration(limit), threads()
		var byQuarter [4]float64
		note := func(p engine.Progress) { byQuarter[min(3, 4*p.Elapsed/limit)] = p.Bound }
		result, err := engine.Optimize(b.Context(), corpus.Named(b, names[i]), settings, engine.WithProgress(note))
		if err != nil {
			b.Error(err)
			return
		}
		fmt.Printf("%s\t%s\tbound by quarter %.0f\tcost %.0f\t%d nodes\n", b.Name(), names[i], byQuarter, result.Cost, result.Search.Nodes)
		if !result.Optimal && result.LowerBound <= byQuarter[2] {
			b.Errorf("%s: the bound stayed at %v", names[i], result.LowerBound)
		}
	})
}
