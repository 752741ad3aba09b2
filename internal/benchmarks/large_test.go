package benchmarks

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"deltatank/internal/parallel"
	"deltatank/internal/testkit"
	"deltatank/internal/testkit/corpus"
)

// xlSet returns the instances of a folder, with their best known costs.
func xlSet(b *testing.B, folder string) (instances []published) {
	for _, row := range testkit.Table(b, testkit.Data(b, folder, "best-known.tsv")) {
		instances = append(instances, published{testkit.Data(b, folder, row["instance"]+".vrp"), row.Float(b, "best_known")})
	}
	return instances
}

func largeSet(b *testing.B) []published {
	instances := xlSet(b, "large")
	for _, name := range []string{"Leuven1", "Antwerp1", "Flanders2"} {
		path := testkit.Instances(b, name)[0]
		instances = append(instances, published{path, corpus.Known(b, corpus.Load(b, path), path)})
	}
	return instances
}

func BenchmarkLarge(b *testing.B) {
	b.Run("Proofs", func(b *testing.B) { provePublished(b, largeSet(b), 0) })
	b.Run("Long", func(b *testing.B) { provePublished(b, xlSet(b, "long"), 0) })
	b.Run("Peers", againstPeers)
	b.Run("Growth", growth)
}

// peerSeconds is what the polish and its peers get, each on one thread.
const peerSeconds = 40

// againstPeers runs the polish, the program FILO2 that $FILO2 names, and AILS-II from the class path $AILS.
func againstPeers(b *testing.B) {
	if os.Getenv("FILO2") == "" || os.Getenv("AILS") == "" {
		b.Skip("set FILO2 to the path of the program, and AILS to the class path of AILS-II")
	}
	instances := append(largeSet(b), xlSet(b, "long")...)
	ours, filo2s, ailses := make([]run, len(instances)), make([]run, len(instances)), make([]run, len(instances))
	parallel.For(runtime.NumCPU(), len(instances), func(_, k int) {
		line := ""
		measure := func(name string, solver peer) run {
			r := solver(b, instances[k].path, peerSeconds)
			r.known = instances[k].cost
			line += fmt.Sprintf("\t%s %.2f%% in %.1f s", name, costGap(r), r.seconds)
			return r
		}
		ours[k], filo2s[k], ailses[k] = measure("polish", polishAlone), measure("FILO2", filo2), measure("AILS-II", ails)
		fmt.Printf("%s\t%s%s\n", b.Name(), ours[k].Instance.Name, line)
	})
	ahead := 0
	for k, r := range ours {
		if r.Cost <= min(filo2s[k].Cost, ailses[k].Cost) {
			ahead++
		}
	}
	b.ReportMetric(float64(ahead), "ahead")
	report(b, "polish-gap-%", ours, costGap)
	report(b, "FILO2-gap-%", filo2s, costGap)
	report(b, "AILS-gap-%", ailses, costGap)
	report(b, "FILO2-seconds", filo2s, func(r run) float64 { return r.seconds })
}

// growth proves a gap of 5% on 3,000 and on 30,000 generated clients, with short and with long routes.
func growth(b *testing.B) {
	for _, size := range []int{10, 50} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var runs []run
			for _, clients := range []string{"3000", "30000"} {
				path := filepath.Join(b.TempDir(), "x.vrp")
				execute(b, binary, "generate", "x", "--clients", clients, "--route-size", strconv.Itoa(size),
					"--layout", "random", "--depot", "central", "--demands", "1-10", "-o", path)
				r := deltatank(b, "optimize", path, "--gap", "5%", "--time-limit", "120", "--threads", strconv.Itoa(threads()))
				if r.Search == nil || r.Search.Status != "gap" {
					b.Errorf("%s clients: a ratio of %v", clients, r.CertifiedRatio)
				}
				b.ReportMetric(r.seconds, clients+"-seconds")
				b.ReportMetric(r.megabytes, clients+"-MB")
				runs = append(runs, r)
			}
			b.ReportMetric(runs[1].seconds/runs[0].seconds, "time-growth")
			b.ReportMetric(runs[1].megabytes/runs[0].megabytes, "memory-growth")
		})
	}
}
