package benchmarks

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"deltatank/bench"
)

// pythonJobs prints the seconds to open a batch, and the milliseconds of a job besides its solve.
const pythonJobs = `
import sys, time, deltatank
began = time.perf_counter()
batch = deltatank.read_batch(sys.argv[1])
opened = time.perf_counter()
results = deltatank.optimize_many(batch[:200], jobs=1, work_limit=0.001, progress=False)
print(opened - began, 1000 * (time.perf_counter() - opened - sum(r.seconds for r in results)) / len(results))
`

// BenchmarkBatches times what surrounds the solves on 10,000 instances of 100 clients.
func BenchmarkBatches(b *testing.B) {
	dir := b.TempDir()
	set := filepath.Join(dir, "set.npz")
	execute(b, binary, "generate", "uniform", "--clients", "100", "--count", "10000", "--seed", "1234", "-o", set)
	b.ReportMetric(execute(b, binary, "bench", set, "--dry-run").seconds, "seconds-to-open")
	for _, jobs := range []int{1000, 10_000} {
		path := filepath.Join(dir, strconv.Itoa(jobs))
		whole := execute(b, binary, "bench", fmt.Sprintf("%s#0..%d", set, jobs-1), "--algorithm", "savings", "--jobs", "1", "-o", path)
		b.ReportMetric(1000*(whole.seconds-solvingSeconds(b, path))/float64(jobs), fmt.Sprintf("ms/job-of-%d", jobs))
		b.ReportMetric(whole.megabytes, fmt.Sprintf("MB-for-%d", jobs))
	}

	b.Setenv("PYTHONPATH", "../../python")
	b.Setenv("DELTATANK_COMMAND", cmp.Or(os.Getenv("DELTATANK_COMMAND"), binary))
	figures := strings.Fields(string(execute(b, cmp.Or(os.Getenv("PYTHON"), "python3"), "-c", pythonJobs, set).output))
	for i, unit := range []string{"python-seconds-to-open", "python-ms/job"}[:min(2, len(figures))] {
		figure, _ := strconv.ParseFloat(figures[i], 64) // Python has printed a number
		b.ReportMetric(figure, unit)
	}
}

func solvingSeconds(b *testing.B, path string) (seconds float64) {
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	if _, err := bench.Read(file, path, func(row *bench.Row) { seconds += row.Seconds }); err != nil {
		b.Fatal(err)
	}
	return seconds
}
