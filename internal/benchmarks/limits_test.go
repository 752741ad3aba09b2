package benchmarks

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"deltatank/internal/testkit"
)

// A published is an instance with its optimal or best known cost, or 0 if it has none.
type published struct {
	path string
	cost float64
}

// A published cost with two decimals is within twoDecimals of its routes'. Those of open routes are within openPrecision.
const twoDecimals, openPrecision = 0.005, 0.02

// provePublished gives each instance a minute. The published costs may be short by the rounding.
func provePublished(b *testing.B, instances []published, rounding float64, flags ...string) (runs []run) {
	for _, in := range instances {
		p := prove(b, in.path, 60, flags...)
		p.known = in.cost
		if in.cost == 0 {
			p.known = p.Cost
		}
		if p.LowerBound > p.known+rounding {
			b.Errorf("%s: the bound %v is above the known cost %v", in.path, p.LowerBound, p.known)
		}
		runs = append(runs, p.run)
	}
	reportProofs(b, runs)
	return runs
}

// BenchmarkLimits runs optimize on instances with a fleet, asymmetric costs, open routes or a limit on length.
func BenchmarkLimits(b *testing.B) {
	limits := func(name string) string { return testkit.Data(b, "limits", name+".vrp") }
	cvrplib := func(name string) string { return testkit.Instances(b, name)[0] }
	table := func(name string, instances []published, flags ...string) {
		b.Run(name, func(b *testing.B) { provePublished(b, instances, twoDecimals, flags...) })
	}
	fleet := []string{"--vehicles", "file", "--exact-vehicles"}
	table("Fleet", []published{
		{limits("B-n51-k7"), 1032}, {cvrplib("B-n57-k7"), 1153}, {cvrplib("E-n30-k3"), 534}, {cvrplib("P-n22-k8"), 603}, {limits("P-n50-k8"), 631},
	}, fleet...)
	table("Asymmetric", []published{{limits("A034-02f"), 1406}, {limits("A048-03f"), 1891}, {limits("A056-03f"), 1739}}, fleet...)
	table("Roads", []published{
		{path: limits("belgium-road-km-n50-k10")}, {path: limits("belgium-road-km-n100-k10")},
		{path: testkit.Data(b, "limits", "belgium-road-time-n500-k20.vrp.gz")},
	})
	table("Length", []published{
		{testkit.Data(b, "dialects", "CMT6.vrp"), 555.43}, {limits("CMT8"), 865.94}, {limits("CMT9"), 1162.55}, {limits("CMT13"), 1541.14},
	})
	table("LongRoutes", []published{
		{cvrplib("Golden_1"), 5623.47}, {limits("Golden_3"), 10997.8}, {limits("Golden_7"), 10102.7}, {limits("Li_21"), 16212.83},
	})
}

// BenchmarkOpenRoutes takes the sets A and E with unrounded distances, and at most the routes of their names.
func BenchmarkOpenRoutes(b *testing.B) {
	// The costs of the tours that are published with LKH-3.
	known := map[string]float64{
		"A-n32-k5": 487.31, "A-n33-k5": 424.54, "A-n33-k6": 462.43, "A-n34-k5": 508.17, "A-n36-k5": 519.46,
		"A-n37-k5": 486.24, "A-n37-k6": 581.07, "A-n38-k5": 498.00, "A-n39-k5": 549.69, "A-n39-k6": 533.07,
		"A-n44-k6": 617.39, "A-n45-k6": 648.67, "A-n45-k7": 685.15, "A-n46-k7": 583.54, "A-n48-k7": 669.83,
		"A-n53-k7": 655.19, "A-n54-k7": 709.27, "A-n55-k9": 669.06, "A-n60-k9": 798.01, "A-n61-k9": 678.30,
		"A-n62-k8": 783.18, "A-n63-k10": 778.46, "A-n63-k9": 941.53, "A-n64-k9": 848.15, "A-n65-k9": 728.59,
		"A-n69-k9": 757.76, "A-n80-k10": 1067.09, "E-n23-k3": 442.99, "E-n30-k3": 393.51, "E-n33-k4": 511.26,
		"E-n51-k5": 416.06, "E-n76-k10": 567.14, "E-n76-k14": 623.55, "E-n76-k7": 530.02, "E-n76-k8": 537.24,
		"E-n101-k14": 711.58, "E-n101-k8": 639.74,
	}
	var instances []published
	for _, name := range slices.Sorted(maps.Keys(known)) {
		instances = append(instances, published{testkit.Instances(b, name)[0], known[name]})
	}
	runs := provePublished(b, instances, openPrecision, "--open-routes", "--distances", "exact", "--vehicles", "file")
	count(b, "proved-at-known", runs, func(r run) bool { return r.Optimal && r.Cost <= r.known+openPrecision })
}

// BenchmarkTightFleet times the first routes of fleets that must be almost full. Its X instances are those that the data has.
func BenchmarkTightFleet(b *testing.B) {
	paths := slices.DeleteFunc(testkit.Instances(b, "X-*"), func(path string) bool {
		name := strings.TrimSuffix(filepath.Base(path), ".vrp")
		return !slices.Contains([]string{"X-n101-k25", "X-n148-k46", "X-n336-k84", "X-n469-k138", "X-n670-k130", "X-n936-k151"}, name)
	})
	var runs []run
	for _, path := range paths {
		r := deltatank(b, "solve", path, "--algorithm", "savings", "--vehicles", "file", "--time-limit", "5")
		fmt.Printf("%s\t%s\tcost %.0f in %d routes\t%.2f s\n", b.Name(), r.Instance.Name, r.Cost, len(r.Routes), r.seconds)
		runs = append(runs, r)
	}
	report(b, "seconds", runs, func(r run) float64 { return r.seconds })
}
