package benchmarks

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"deltatank/internal/testkit/corpus"
	"deltatank/vrplib"
)

// A peer is a heuristic that runs for about some seconds on one thread. Its cost is infinite if it finds no routes.
type peer func(b *testing.B, path string, seconds int) run

func polishAlone(b *testing.B, path string, seconds int) run {
	return deltatank(b, "solve", path, "--algorithm", "savings", "--threads", "1", "--polish", strconv.Itoa(seconds))
}

// costed returns the run of a process that has written a solution.
func costed(b *testing.B, p process, path, solutionPath string) run {
	r, in := run{process: p}, corpus.Load(b, path)
	r.Cost = math.Inf(1)
	if solution, err := vrplib.ReadSolutionFile(solutionPath); err == nil && len(in.Faults(solution.Routes)) == 0 {
		r.Cost = in.SolutionCost(solution.Routes)
	}
	return r
}

func hgs(b *testing.B, path string, seconds int) run {
	solution := filepath.Join(b.TempDir(), "sol")
	return costed(b, execute(b, os.Getenv("HGS"), path, solution, "-t", strconv.Itoa(seconds), "-log", "0"), path, solution)
}

// filo2 has no time limit, so short runs tell how many iterations fill the time. Its first iterations
// are much faster than the later ones, so a pilot run gives the pace of those.
func filo2(b *testing.B, path string, seconds int) run {
	const short, pilotShare = 2000, 0.2
	dir := b.TempDir()
	iterate := func(iterations int) process {
		return execute(b, os.Getenv("FILO2"), path, "--outpath", dir+"/", "--coreopt-iterations", strconv.Itoa(iterations))
	}
	setup := iterate(1).seconds
	first := iterate(short).seconds
	pilot := short + max(short, int(pilotShare*float64(seconds)*short/max(0.02, first-setup)))
	each := max(1e-5, (iterate(pilot).seconds-first)/float64(pilot-short))
	p := iterate(short + max(0, int((float64(seconds)-first)/each)))
	r := costed(b, p, path, filepath.Join(dir, filepath.Base(path)+"_seed-0.vrp.sol"))
	if math.IsInf(r.Cost, 1) {
		b.Errorf("%s: FILO2 left no feasible routes", path)
	}
	return r
}

var ailsCost = regexp.MustCompile(`solution quality: (\d+)`)

// ails writes no routes, so its cost is the last that it prints.
func ails(b *testing.B, path string, seconds int) run {
	r := run{process: execute(b, "java", "-XX:+UseSerialGC", "-XX:ActiveProcessorCount=1", "-Xmx12g", "-cp", os.Getenv("AILS"), "SearchMethod.AILSII",
		"-file", path, "-rounded", "true", "-stoppingCriterion", "Time", "-limit", strconv.Itoa(seconds))}
	r.Cost = math.Inf(1)
	if costs := ailsCost.FindAllSubmatch(r.output, -1); costs != nil {
		r.Cost, _ = strconv.ParseFloat(string(costs[len(costs)-1][1]), 64) // it is digits
	}
	return r
}
