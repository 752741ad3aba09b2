package vrplib_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"deltatank/cvrp"
	"deltatank/vrplib"
)

// roadList has its depot in the middle, so that rows must move.
const roadList = "id,demand\nA,2\nHub,0\nB,3\n"

func readWithMatrix(t *testing.T, list, matrix string) (*vrplib.File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "roads")
	if err := os.WriteFile(path, []byte(matrix), 0o600); err != nil {
		t.Fatal(err)
	}
	return vrplib.Read(strings.NewReader(list), "list", vrplib.Options{Capacity: "9", Matrix: path})
}

// npy is what numpy.save writes for a square array of the given order in memory.
func npy(side int, fortran string, values ...float64) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%d, %d), }\n", fortran, side, side)
	var data bytes.Buffer
	_ = binary.Write(&data, binary.LittleEndian, uint16(len(header))) // a Buffer never fails
	data.WriteString(header)
	_ = binary.Write(&data, binary.LittleEndian, values)
	return "\x93NUMPY\x01\x00" + data.String()
}

func costsOf(in *cvrp.Instance) (costs []float64) {
	for u := range in.Nodes() {
		for v := range in.Nodes() {
			costs = append(costs, in.Travel(u, v))
		}
	}
	return costs
}

func TestAMatrixInAFileOfItsOwn(t *testing.T) {
	const want = "[0 3 4 1.5 0 2 6 5 0]" // Hub, A, B
	for name, matrix := range map[string]string{
		"bare":            "0,1.5,2\n3,0,4\n5,6,0\n",
		"numpy.savetxt":   "# metres\n0.0e+00 1.5e+00 2.0e+00\n3.0e+00 0.0e+00 4.0e+00\n5.0e+00 6.0e+00 0.0e+00\n",
		"decimal commas":  "\ufeff0;1,5;2\r\n3;0;4\r\n5;6;0\r\n;;\r\n",
		"gzipped":         gzipped("0,1.5,2\n3,0,4\n5,6,0\n"),
		"ids":             ",A,Hub,B\nA,0,1.5,2\nHub,3,0,4\nB,5,6,0\n",
		"ids in disorder": "from/to,B,A,Hub\nHub,4,3,0\nB,0,5,6\nA,2,0,1.5\n",
		"ids above":       "Hub,B,A\n0,4,3\n6,0,5\n1.5,2,0\n",
		"ids as in R":     "\"A\" \"Hub\" \"B\"\n\"A\" 0 1.5 2\n\"Hub\" 3 0 4\n\"B\" 5 6 0\n",
		"a title":         "Road distances,,,\n,A,Hub,B\nA,0,1.5,2\nHub,3,0,4\nB,5,6,0\n",
		"more nodes":      ",A,Z,Hub,B\nA,0,9,1.5,2\nZ,9,0,9,9\nHub,3,9,0,4\nB,5,9,6,0\n",
		"a row of totals": ",A,Hub,B\nA,0,1.5,2\nHub,3,0,4\nB,5,6,0\nTotal,8,7.5,6\n",
		"a column more":   ",A,Hub,B,remark\nA,0,1.5,2,checked\nHub,3,0,4,\nB,5,6,0,\n",
		"ids before":      "B,0,5,6\nA,2,0,1.5\nHub,4,3,0\n",
		"a data frame":    ",0,1,2\n0,0,1.5,2\n1,3,0,4\n2,5,6,0\n",
		"npy":             npy(3, "False", 0, 1.5, 2, 3, 0, 4, 5, 6, 0),
		"npy by columns":  npy(3, "True", 0, 3, 5, 1.5, 0, 6, 2, 4, 0),
	} {
		if file, err := readWithMatrix(t, roadList, matrix); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := fmt.Sprint(costsOf(file.Instance)); got != want {
			t.Errorf("%s: the costs are %s, want %s", name, got, want)
		}
	}
	if file, err := readWithMatrix(t, edit(plain, "3 25", "3 5"), "0,1.5,2\n3,0,4\n5,6,0\n"); err != nil || file.Instance.Travel(1, 0) != 3 {
		t.Errorf("the matrix does not replace the coordinates of a .vrp file: %v", err)
	}
}

func TestAMatrixThatDoesNotFitItsList(t *testing.T) {
	for cause, matrix := range map[string]string{
		"2 rows of 2 cells": "0,1\n1,0\n",
		"4 rows of 4 cells": "0,1,2,3\n1,0,2,3\n1,2,0,3\n1,2,3,0\n",
		"1 rows of 4 cells": ",A,Hub,B\n",
		"ids for 2 nodes":   ",A,Hub\nA,0,1\nHub,1,0\n",
		`no row for "Hub"`:  ",A,Base,B\nA,0,1,2\nBase,3,0,4\nB,5,6,0\n",
		"from Hub to B":     "0,1,2\n3,0,far\n5,6,0\n",
		"negative":          "0,1,2\n3,0,-4\n5,6,0\n",
		"the shape (2, 2)":  npy(2, "False", 0, 1, 1, 0),
		"JSON is not read":  "[[0, 1, 2],\n[3, 0, 4],\n[5, 6, 0]]",
		"empty":             "\n",
	} {
		if _, err := readWithMatrix(t, roadList, matrix); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("error %v, want %q", err, cause)
		}
	}
}

func TestAGapForbidsItsEdge(t *testing.T) {
	for _, gap := range []string{"", "NaN", "null", "None", "NA", "#N/A"} {
		file, err := readWithMatrix(t, roadList, "0,1,"+gap+"\n3,0,4\n5,6,0\n")
		if err != nil {
			t.Fatal(err)
		}
		if wantNote(t, file, "forbidden"); !file.Instance.Forbidden(1, 2) || file.Instance.Forbidden(2, 1) {
			t.Errorf("with %q the costs are %v", gap, costsOf(file.Instance))
		}
	}
	if in := read(t, explicit("LOWER_ROW", "1 2 3\n4 nan 6"), vrplib.Options{}).Instance; !in.Forbidden(2, 3) || !in.Forbidden(3, 2) || in.Forbidden(1, 3) {
		t.Errorf("the costs are %v", costsOf(in))
	}
}

// endless repeats a line, and counts what was taken of it.
type endless struct {
	line  string
	taken int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.line[(e.taken+i)%len(e.line)]
	}
	e.taken += len(p)
	return len(p), nil
}

func TestADimensionOverTheLimitIsRefusedAtOnce(t *testing.T) {
	rows := &endless{line: "1 2 3 4 5 6 7 8\n"}
	header := strings.NewReader("DIMENSION : 5001\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n")
	_, err := vrplib.Read(io.MultiReader(header, rows), "f", vrplib.Options{})
	if wantError(t, err, 4, "limit of 5000"); rows.taken > 1<<20 {
		t.Errorf("it read %d bytes first", rows.taken)
	}
}

// Whatever is in the file, the reader returns.
func FuzzMatrixFile(f *testing.F) {
	for _, seed := range []string{"0,1,2\n3,0,4\n5,6,0\n", ",A,Hub,B\nA,0,1,2\nHub,3,0,4\nB,5,6,0\n", "A\n1\n2 3\n", "x;y\n\"\n", npy(3, "False", 1)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, matrix string) {
		for list, nodes := range map[string]int{roadList: 3, "id,demand\n0,0\n": 1, "id,demand\n0,0\n1,1\n": 2} {
			if file, err := readWithMatrix(t, list, matrix); err == nil && file.Instance.Nodes() != nodes {
				t.Errorf("there are %d nodes", file.Instance.Nodes())
			}
		}
	})
}
