package benchmarks

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"deltatank/engine"
	"deltatank/internal/parallel"
	"deltatank/internal/testkit/corpus"
)

const binary = "../../bin/deltatank"

// A process is a finished command.
type process struct {
	output             []byte
	seconds, megabytes float64
}

func execute(b *testing.B, program string, args ...string) process {
	command, start := exec.Command(program, args...), time.Now()
	output, err := command.Output()
	if err != nil {
		b.Errorf("%s %v: %v", program, args, err)
		return process{}
	}
	peak := float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return process{output, time.Since(start).Seconds(), peak / 1e6}
}

// A run is a finished `solve` or `bound`.
type run struct {
	process
	engine.Result
	// known is the cost of the published solution.
	known float64
}

func deltatank(b *testing.B, args ...string) run { return runOf(b, binary, args...) }

// runOf runs a command of some build.
func runOf(b *testing.B, program string, args ...string) run {
	r := run{process: execute(b, program, append(args, "--json")...)}
	if err := json.Unmarshal(r.output, &r.Result); err != nil {
		b.Errorf("%v: %v", args, err)
	}
	return r
}

// threads is what each run gets: all cores, or $THREADS. Runs share the cores that this leaves.
func threads() int {
	if n, err := strconv.Atoi(os.Getenv("THREADS")); err == nil && n > 0 {
		return min(n, runtime.NumCPU())
	}
	return runtime.NumCPU()
}

// table runs a command on each CVRPLIB instance, prints a line for each, and
// fails if a bound is above the published solution.
func table(b *testing.B, threads int, paths []string, command string, flags ...string) []run {
	known := make([]float64, len(paths))
	for i, path := range paths {
		known[i] = corpus.Known(b, corpus.Load(b, path), path)
	}
	runs := make([]run, len(paths))
	parallel.For(runtime.NumCPU()/threads, len(paths), func(_, i int) {
		r := deltatank(b, slices.Concat([]string{command, paths[i], "--threads", strconv.Itoa(threads)}, flags)...)
		r.known = known[i]
		if r.LowerBound > r.known {
			b.Errorf("%s: the bound %v is above the known cost %v", paths[i], r.LowerBound, r.known)
		}
		lp := "-"
		if r.LP != nil {
			lp = r.LP.Status
		}
		fmt.Printf("%s\t%s\tknown %.0f\tcost %.0f\tbound %.0f\tlp %s\t%.2f s\t%.0f MB\n",
			b.Name(), r.Instance.Name, r.known, r.Cost, r.LowerBound, lp, r.seconds, r.megabytes)
		runs[i] = r
	})
	report(b, "seconds", runs, func(r run) float64 { return r.seconds })
	report(b, "MB", runs, func(r run) float64 { return r.megabytes })
	return runs
}

// report gives the mean and the largest of a measure.
func report(b *testing.B, unit string, runs []run, measure func(run) float64) {
	var values []float64
	for _, r := range runs {
		values = append(values, measure(r))
	}
	b.ReportMetric(stat.Mean(values, nil), "mean-"+unit)
	b.ReportMetric(slices.Max(values), "max-"+unit)
}

func count(b *testing.B, unit string, runs []run, holds func(run) bool) {
	b.ReportMetric(float64(len(runs)-len(slices.DeleteFunc(slices.Clone(runs), holds))), unit)
}

func boundGap(r run) float64 { return 100 * (1 - r.LowerBound/r.known) }
func costGap(r run) float64  { return 100 * (r.Cost/r.known - 1) }
