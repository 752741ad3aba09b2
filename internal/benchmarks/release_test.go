package benchmarks

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"deltatank/internal/parallel"
	"deltatank/internal/testkit"
	"deltatank/internal/testkit/corpus"
)

// lastRelease is the commit of 0.2.0.
const lastRelease = "4b65f12"

// quickX is a sample of X with routes of all lengths.
func quickX(b *testing.B) (paths []string) {
	for _, nodes := range []int{101, 120, 157, 195, 233, 270, 308, 420, 548, 716, 819, 936} {
		paths = append(paths, testkit.Instances(b, fmt.Sprintf("X-n%d-*", nodes))...)
	}
	return paths
}

func buildRelease(b *testing.B) string {
	dir := b.TempDir()
	execute(b, "sh", "-c", `git -C ../.. archive "$1" | tar -x -C "$2" && make -C "$2" build`, "sh", lastRelease, dir)
	return filepath.Join(dir, "bin", "deltatank")
}

// timed is runOf on the threads of the benchmark.
func timed(b *testing.B, program string, args ...string) run {
	return runOf(b, program, append(args, "--threads", strconv.Itoa(threads()))...)
}

// compare prints two runs on one instance, and fails if they contradict each other.
func compare(b *testing.B, then, now run) {
	fmt.Printf("%s\t%s\trelease %.0f to %.0f, %.2f s\tnow %.0f to %.0f, %.2f s\n",
		b.Name(), now.Instance.Name, then.LowerBound, then.Cost, then.seconds, now.LowerBound, now.Cost, now.seconds)
	if now.LowerBound > then.Cost || then.LowerBound > now.Cost {
		b.Errorf("%s: one's bound is above the other's cost", now.Instance.Name)
	}
}

// race runs optimize of the last release and of this build in turn on each instance.
func race(b *testing.B, release string, paths []string, limit string) {
	var ratios []float64
	var proved [2]float64
	var gaps, seconds [2][]float64
	for _, path := range paths {
		var runs [2]run
		for k, program := range []string{release, binary} {
			r := timed(b, program, "optimize", path, "--time-limit", limit)
			runs[k] = r
			gaps[k] = append(gaps[k], 100*(r.CertifiedRatio-1))
			seconds[k] = append(seconds[k], r.seconds)
			if r.Optimal {
				proved[k]++
			}
		}
		then, now := runs[0], runs[1]
		compare(b, then, now)
		if then.Optimal && now.Optimal {
			ratios = append(ratios, now.seconds/then.seconds)
		}
	}
	b.ReportMetric(stat.GeometricMean(ratios, nil), "time/release")
	for k, name := range []string{"release", "now"} {
		b.ReportMetric(stat.Mean(seconds[k], nil), "seconds-"+name)
		b.ReportMetric(proved[k], "proved-"+name)
		b.ReportMetric(stat.Mean(gaps[k], nil), "gap-%-"+name)
	}
}

// raceHard gives the release a minute. Where it takes over 2 s to a proof, it compares the times.
// Where it finds none, it compares its bound with that of this build after 20 s.
func raceHard(b *testing.B, release string, paths []string) {
	const slow = 2 // seconds
	thens, nows := make([]run, len(paths)), make([]run, len(paths))
	parallel.For(runtime.NumCPU()/threads(), len(paths), func(_, i int) {
		thens[i] = timed(b, release, "optimize", paths[i], "--time-limit", "60")
		switch {
		case !thens[i].Optimal:
			nows[i] = timed(b, binary, "optimize", paths[i], "--time-limit", "20")
		case thens[i].seconds > slow:
			nows[i] = timed(b, binary, "optimize", paths[i], "--time-limit", "60") // if it is left open, it counts with that
		default:
			return
		}
		compare(b, thens[i], nows[i])
	})
	var ratios, thenGaps, nowGaps []float64
	for i, path := range paths {
		then, now := thens[i], nows[i]
		if !then.Optimal {
			then.known = corpus.Known(b, corpus.Load(b, path), path)
			now.known = then.known
			thenGaps, nowGaps = append(thenGaps, boundGap(then)), append(nowGaps, boundGap(now))
		} else if then.seconds > slow {
			ratios = append(ratios, now.seconds/then.seconds)
		}
	}
	b.ReportMetric(float64(len(ratios)), "slow")
	b.ReportMetric(stat.GeometricMean(ratios, nil), "time/release")
	b.ReportMetric(float64(len(nowGaps)), "open")
	b.ReportMetric(stat.Mean(thenGaps, nil), "bound-gap-%-release")
	b.ReportMetric(stat.Mean(nowGaps, nil), "bound-gap-%-now")
}

// raceBounds compares the time and the bound of a command that gives no proof of optimality.
func raceBounds(b *testing.B, release string, paths []string, command string, flags ...string) {
	var times, bounds []float64
	for _, path := range paths {
		args := append([]string{command, path}, flags...)
		then, now := timed(b, release, args...), timed(b, binary, args...)
		compare(b, then, now)
		times, bounds = append(times, now.seconds/then.seconds), append(bounds, now.LowerBound/then.LowerBound)
	}
	b.ReportMetric(stat.GeometricMean(times, nil), "time/release")
	b.ReportMetric(100*(stat.GeometricMean(bounds, nil)-1), "bound-gain-%")
}

// racePolish gives the polish of each build 10 s on one thread, with three seeds on each instance.
func racePolish(b *testing.B, release string, paths []string) {
	const seeds = 3
	thens, nows := make([]run, seeds*len(paths)), make([]run, seeds*len(paths))
	parallel.For(runtime.NumCPU(), len(nows), func(_, k int) {
		path, seed := paths[k/seeds], strconv.Itoa(1+k%seeds)
		args := []string{"solve", path, "--algorithm", "tank", "--polish", "10s", "--threads", "1", "--seed", seed}
		thens[k], nows[k] = runOf(b, release, args...), runOf(b, binary, args...)
		known := corpus.Known(b, corpus.Load(b, path), path)
		thens[k].known, nows[k].known = known, known
		compare(b, thens[k], nows[k])
	})
	report(b, "cost-gap-%-release", thens, costGap)
	report(b, "cost-gap-%-now", nows, costGap)
}

// BenchmarkRelease compares this build with the last release, which it builds from git.
func BenchmarkRelease(b *testing.B) {
	release := buildRelease(b)
	b.Run("Classic", func(b *testing.B) { race(b, release, testkit.Instances(b, "[ABEFMP]-*"), "30") })
	b.Run("Hard", func(b *testing.B) { raceHard(b, release, append(smallX(b), sixths(b, true)...)) })
	b.Run("Tiny", func(b *testing.B) {
		b.Setenv("THREADS", "1")
		var paths []string
		for seed := range 50 {
			paths = append(paths, filepath.Join(b.TempDir(), "tiny.vrp"))
			execute(b, binary, "generate", "x", "--clients", "20", "--route-size", "6", "--demands", "1-10", "--seed", strconv.Itoa(seed+1), "-o", paths[seed])
		}
		race(b, release, paths, "30")
	})
	b.Run("QuickX", func(b *testing.B) { race(b, release, quickX(b), "20") })
	b.Run("LP", func(b *testing.B) {
		raceBounds(b, release, quickX(b), "solve", "--delta", "0", "--lp-method", "price", "--time-limit", "15")
	})
	b.Run("Polish", func(b *testing.B) { racePolish(b, release, heuristicInstances(b)) })
	b.Run("Bound", func(b *testing.B) { raceBounds(b, release, quickX(b), "bound", "--time-limit", "5") })
}
