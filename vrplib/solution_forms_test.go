package vrplib_test

import (
	"fmt"
	"strings"
	"testing"

	"deltatank/vrplib"
)

const fiveClients = "id,x,y,demand\n0,0,0,0\n1,3,4,3\n2,9,1,3\n3,-5,7,3\n4,2,-8,3\n5,-6,-2,3\n"

func TestSolutionsAsProgramsSaveThem(t *testing.T) {
	file := read(t, fiveClients, vrplib.Options{Capacity: "9"})
	const want = "[[3 1 2] [5 4]]"
	for name, text := range map[string]string{
		"a column":                 "0\n3\n1\n2\n0\n5\n4\n0\n",
		"a column without ends":    "3\n1\n2\n0\n5\n4\n",
		"a padded column":          "3\n1\n2\n0\n5\n4\n0\n0\n0\n",
		"numpy.savetxt":            "3.000000000000000000e+00\n1.000000000000000000e+00\n2.000000000000000000e+00\n0.000000000000000000e+00\n5.000000000000000000e+00\n4.000000000000000000e+00\n",
		"a series":                 ",0\n0,0\n1,3\n2,1\n3,2\n4,0\n5,5\n6,4\n7,0\n",
		"a column under a title":   "node\n0\n3\n1\n2\n0\n5\n4\n",
		"a column of lists":        "[[3], [1], [2], [0], [5], [4]]",
		"stops in disorder":        "truck;customer;sequence\nA;1;2\nB;4;2\nA;3;1\nB;5;1\nA;2;3\n",
		"stops with the depot":     "route_id,node_id,load\n1,0,0\n1,3,3\n1,1,6\n1,2,9\n1,0,9\n2,0,0\n2,5,3\n2,4,6\n2,0,6\n",
		"merged cells":             "Vehicle\tClient\n1\t3\n\t1\n\t2\n2\t5\n\t4\n",
		"a row for each route":     "vehicle,route\n1,\"[0, 3, 1, 2, 0]\"\n2,\"[0, 5, 4, 0]\"\n",
		"arcs":                     "from,to\n1,2\n0,3\n4,0\n2,0\n0,5\n3,1\n5,4\n",
		"arcs with their vehicles": "vehicle,from_node,to_node,km\n1,0,3,8.6\n1,3,1,8.5\n1,1,2,6.7\n1,2,0,9.1\n2,0,5,6.3\n2,5,4,10\n2,4,0,8.2\n",
		"arcs as pairs":            "[(0, 3), (3, 1), (1, 2), (2, 0), (0, 5), (5, 4), (4, 0)]",
		"a tensor":                 "tensor([[3, 1, 2, 0,\n         5, 4, 0]], device='cuda:0')",
		"arrays":                   "[array([3, 1, 2], dtype=int32), array([5, 4], dtype=int32)]",
		"NumPy's integers":         "Route 1: [np.int64(3), np.int64(1), np.int64(2)]\nRoute 2: [np.int64(5), np.int64(4)]\n",
		"PyVRP":                    "Route #1: C2 C0 C1\nRoute #2: C4 C3\n",
	} {
		if solution, err := file.ReadSolution(strings.NewReader(text), "f"); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := fmt.Sprint(solution.Routes); got != want {
			t.Errorf("%s: the routes are %s, want %s", name, got, want)
		}
	}
}

func TestSolutionsThatCannotBeUnderstoodAreRefused(t *testing.T) {
	file := read(t, fiveClients, vrplib.Options{Capacity: "9"})
	for cause, text := range map[string]string{
		"put a 0 between the routes": "3\n1\n2\n5\n4\n",
		"a table needs titles":       "1,1,3\n1,2,1\n1,3,2\n2,1,5\n2,2,4\n",
		"save it whole":              "tensor([3, 1, 2, ..., 5, 4, 0])",
		"named both":                 "vehicle,client\nn/a,3\n1,1\n1,2\n2,5\n2,4\n",
		"no client":                  "vehicle,client\n1,3\n1,\n",
	} {
		if solution, err := file.ReadSolution(strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v and error %v, want %q", solution, err, cause)
		}
	}
}

// Release 0.2.0 printed row numbers for a list whose ids it did not find.
func TestRoutesPrintedByRowKeepTheirCost(t *testing.T) {
	file := read(t, edit(fiveClients, "id,", "Site_ID,"), vrplib.Options{Capacity: "9"})
	cost := file.Instance.SolutionCost([][]int{{3, 1, 2}, {5, 4}})
	for _, text := range []string{
		"Route #1: 4 2 3\nRoute #2: 6 5\n",
		fmt.Sprintf("Route #1: 4 2 3\nRoute #2: 6 5\n\nfile: 5 clients, capacity 9, exact distances\n  Cost  %.4f in 2 routes\n", cost),
		fmt.Sprintf("Route #1: 3 1 2\nRoute #2: 5 4\nCost %.4f\n", cost),
	} {
		if solution, err := file.ReadSolution(strings.NewReader(text), "f"); err != nil || file.Instance.SolutionCost(solution.Routes) != cost {
			t.Errorf("%v and error %v from\n%s", solution, err, text)
		}
	}
}
