package vrplib_test

import (
	"path/filepath"
	"testing"

	"deltatank/internal/testkit"
	"deltatank/vrplib"
)

// The shared cases come with their values from brute force.
func TestSharedCases(t *testing.T) {
	folder := testkit.Data(t, "cases")
	for _, c := range []struct {
		instance, solution string
		options            vrplib.Options
		want               float64
	}{
		{instance: "column-tour.vrp", solution: "column-tour.sol", want: 356},
		{instance: "table-solution.vrp", solution: "table-solution.csv", want: 351},
		{instance: "python-print.vrp", solution: "python-print.sol", want: 402},
		{instance: "matrix-gap.vrp", want: 266},
		{instance: "depot-marker.csv", options: vrplib.Options{Capacity: "12"}, want: 252.7150},
		{instance: "service-title.csv", options: vrplib.Options{Capacity: "15", MaxLength: "170"}, want: 468.1491},
		{instance: "id-title.csv", options: vrplib.Options{Capacity: "10"}, want: 240.4870},
		{instance: "depot-demand.csv", options: vrplib.Options{Capacity: "10"}, want: 343.3371},
		{instance: "false-variant.csv", options: vrplib.Options{Capacity: "10", Columns: "id,x,y,demand,-,-"}, want: 204.8903},
		{instance: "separate-matrix.clients.csv", options: vrplib.Options{Capacity: "10", Matrix: filepath.Join(folder, "separate-matrix.csv")}, want: 245},
	} {
		t.Run(c.instance, func(t *testing.T) {
			file, err := vrplib.ReadFile(filepath.Join(folder, c.instance), c.options)
			if err != nil {
				t.Fatal(err)
			}
			got := testkit.LimitedOptimum(file.Instance)
			if c.solution != "" {
				solution, err := file.ReadSolutionFile(filepath.Join(folder, c.solution))
				if err != nil {
					t.Fatal(err)
				}
				testkit.Feasible(t, file.Instance, solution.Routes)
				got = file.Instance.SolutionCost(solution.Routes)
			}
			if got < c.want-1e-4 || got > c.want+1e-4 {
				t.Errorf("the cost is %v, want %v", got, c.want)
			}
		})
	}
}
