package benchmarks

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"deltatank/internal/testkit"
)

// lastRelease is the commit of 0.2.0.
const lastRelease = "4b65f12"

// quickX is a sample of X with routes of all lengths.
var quickX = []string{"101-k25", "120-k6", "157-k13", "195-k51", "233-k16", "270-k35", "308-k13", "420-k130", "548-k50", "716-k35", "819-k171", "936-k151"}

func buildRelease(b *testing.B) string {
	dir := b.TempDir()
	execute(b, "sh", "-c", `git -C ../.. archive "$1" | tar -x -C "$2" && make -C "$2" build`, "sh", lastRelease, dir)
	return filepath.Join(dir, "bin", "deltatank")
}

// race runs optimize of the last release and of this build in turn on each instance.
func race(b *testing.B, release string, paths []string, limit string) {
	const slow = 2 // seconds
	var ratios, slowRatios []float64
	var proved [2]float64
	var gaps, seconds [2][]float64
	for _, path := range paths {
		var runs [2]run
		for k, program := range []string{release, binary} {
			r := &runs[k]
			r.process = execute(b, program, "optimize", path, "--time-limit", limit, "--threads", strconv.Itoa(threads()), "--json")
			if err := json.Unmarshal(r.output, &r.Result); err != nil {
				b.Fatal(err)
			}
			gaps[k] = append(gaps[k], 100*(r.CertifiedRatio-1))
			seconds[k] = append(seconds[k], r.seconds)
			if r.Optimal {
				proved[k]++
			}
		}
		then, now := runs[0], runs[1]
		fmt.Printf("%s\t%s\trelease %.0f to %.0f, %.2f s\tnow %.0f to %.0f, %.2f s\n",
			b.Name(), now.Instance.Name, then.LowerBound, then.Cost, then.seconds, now.LowerBound, now.Cost, now.seconds)
		if now.LowerBound > then.Cost || then.LowerBound > now.Cost {
			b.Errorf("%s: one's bound is above the other's cost", path)
		}
		if then.Optimal && now.Optimal {
			ratios = append(ratios, now.seconds/then.seconds)
		}
		if then.Optimal && then.seconds > slow { // one that is now left open counts with its limit
			slowRatios = append(slowRatios, now.seconds/then.seconds)
		}
	}
	b.ReportMetric(stat.GeometricMean(ratios, nil), "time/release")
	if len(slowRatios) > 0 {
		b.ReportMetric(stat.GeometricMean(slowRatios, nil), "slow-time/release")
	}
	for k, name := range []string{"release", "now"} {
		b.ReportMetric(stat.Mean(seconds[k], nil), "seconds-"+name)
		b.ReportMetric(proved[k], "proved-"+name)
		b.ReportMetric(stat.Mean(gaps[k], nil), "gap-%-"+name)
	}
}

// BenchmarkRelease compares this build with the last release, which it builds from git.
func BenchmarkRelease(b *testing.B) {
	release := buildRelease(b)
	b.Run("Classic", func(b *testing.B) { race(b, release, testkit.Instances(b, "[ABEFMP]-*"), "30") })
	b.Run("MixedXML", func(b *testing.B) { race(b, release, sixths(b, true), "30") })
	b.Run("Tiny", func(b *testing.B) {
		b.Setenv("THREADS", "1")
		var paths []string
		for seed := range 50 {
			paths = append(paths, filepath.Join(b.TempDir(), "tiny.vrp"))
			execute(b, binary, "generate", "x", "--clients", "20", "--route-size", "6", "--demands", "1-10", "--seed", strconv.Itoa(seed+1), "-o", paths[seed])
		}
		race(b, release, paths, "30")
	})
	b.Run("QuickX", func(b *testing.B) {
		var paths []string
		for _, name := range quickX {
			paths = append(paths, testkit.Instances(b, "X-n"+name+"*")...)
		}
		race(b, release, paths, "20")
	})
}
