package benchmarks

import (
	"cmp"
	"encoding/gob"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"deltatank/cvrp"
	"deltatank/internal/bcp"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/internal/colgen/pricing"
	"deltatank/internal/heuristic"
	"deltatank/internal/incumbent"
	"deltatank/internal/metric"
	"deltatank/internal/optimize"
	"deltatank/internal/stats"
	"deltatank/internal/testkit/corpus"
)

// replayed have from 4 to 20 clients a route, and loads from a few values to many.
var replayed = []string{"X-n120-k6", "X-n157-k13", "X-n186-k15", "X-n195-k51", "X-n233-k16", "X-n308-k13", "X-n459-k26", "F-n135-k7"}

const (
	// A recording has so many calls of each kind, spread evenly over a run with so much work.
	recordedCalls, recordedWork = 5, 15
	// replays is how often each call is timed. The quickest counts.
	replays = 2
)

// A recording is some pricings of a real run, with the least reduced cost that each found at the time.
type recording struct {
	Calls []colgen.Call
	Least []float64
}

// record runs optimize on one thread.
func record(b *testing.B, in *cvrp.Instance) (r recording) {
	calls := map[bool][]colgen.Call{}
	_, err := optimize.Run(b.Context(), in, optimize.Options{
		Policy: optimize.DefaultPolicy(), Gate: bounds.NewGate(in), Incumbent: incumbent.New(in, heuristic.Savings(in, in.AllClients())),
		Starts: heuristic.NewStarts(in), Reach: func() metric.Reach { return metric.NewReach(in) },
		Threads: 1, Memory: 1800e6, Seed: 1, WorkLimit: recordedWork * stats.Unit, Progress: func(optimize.Method, bcp.State) {},
		Record: func(call colgen.Call) {
			// The other calls depend on the one before, or on the sparse graph.
			if call.Effort.MaxWork = 0; len(call.Effort.Relaxations) > 0 && !call.Effort.Again {
				calls[call.Effort.Beam == 0] = append(calls[call.Effort.Beam == 0], call)
			}
		},
	})
	if err != nil {
		b.Fatal(err)
	}
	for _, exact := range []bool{true, false} {
		all := calls[exact][:len(calls[exact])-1] // the last may be one that the run gave up
		for k := range min(recordedCalls, len(all)) {
			call := all[len(all)-1-k*len(all)/min(recordedCalls, len(all))]
			result, _ := replay(b, in, call, 1)
			r.Calls, r.Least = append(r.Calls, call), append(r.Least, result.Least)
		}
	}
	return r
}

// recorded reads a recording from $DUALS, or out/duals, and first makes it if it is not there.
func recorded(b *testing.B, in *cvrp.Instance) (r recording) {
	path := filepath.Join(cmp.Or(os.Getenv("DUALS"), "../../out/duals"), in.Name()+".gob")
	file, err := os.Open(path)
	if err == nil {
		err = gob.NewDecoder(file).Decode(&r)
	} else if err = os.MkdirAll(filepath.Dir(path), 0o777); err == nil {
		r = record(b, in)
		if file, err = os.Create(path); err == nil {
			err = gob.NewEncoder(file).Encode(r)
		}
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		b.Fatalf("%s: %v", path, err)
	}
	return r
}

func replay(b *testing.B, in *cvrp.Instance, call colgen.Call, threads int) (result pricing.Result, seconds float64) {
	net := pricing.New(in, in.AllClients(), call.Unit, threads, false)
	net.SetNgSets(call.NgSets)
	net.Restrict(call.Edges)
	seconds = math.Inf(1)
	for range replays {
		start := time.Now()
		var err error
		if result, err = net.Price(b.Context(), call.Duals, call.Effort); err != nil {
			b.Fatal(err)
		}
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return result, seconds
}

// BenchmarkReplay times pricing alone, on the duals of real runs. Exact pricing must find the least reduced cost of the recording.
func BenchmarkReplay(b *testing.B) {
	for _, kind := range []string{"Exact", "Heuristic"} {
		b.Run(kind, func(b *testing.B) {
			var totals []float64
			for _, name := range replayed {
				in := corpus.Named(b, name)
				r := recorded(b, in)
				var seconds, least, then []float64
				for k, call := range r.Calls {
					if (call.Effort.Beam == 0) != (kind == "Exact") {
						continue
					}
					result, took := replay(b, in, call, threads())
					seconds, least, then = append(seconds, took), append(least, result.Least), append(then, r.Least[k])
				}
				if kind == "Exact" && !slices.EqualFunc(least, then, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
					b.Errorf("%s: the least reduced costs are %v, and were %v", name, least, then)
				}
				totals = append(totals, 1000*stat.Mean(seconds, nil))
				fmt.Printf("%s\t%s\t%.1f ms a call\tleast %.3f, recorded %.3f\n", b.Name(), name, totals[len(totals)-1], stat.Mean(least, nil), stat.Mean(then, nil))
			}
			b.ReportMetric(stat.GeometricMean(totals, nil), "geomean-ms")
		})
	}
}
