package vrplib

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
)

// Write writes in as a TSPLIB file from which [Read], with the zero Options,
// gets an instance with the same Hash. The nodes are numbered from 1, the depot
// first, whatever their ids. The file is plain TSPLIB where that can describe
// the instance; otherwise it has the keyword EDGE_WEIGHT_ROUNDING,
// DEMAND_DECIMALS or VEHICLES_RULE, or the type GREAT_CIRCLE.
func Write(w io.Writer, in *cvrp.Instance) error {
	spec := in.Spec()
	if spec.Norm == cvrp.Explicit && in.Nodes() > maxMatrixNodes {
		return fmt.Errorf("a matrix of %d nodes is more than the limit of %d", in.Nodes(), maxMatrixNodes)
	}
	spec.Name = strings.TrimFunc(lookalikes.Replace(printable(spec.Name)), isPadding)
	axes := 2
	if slices.ContainsFunc(spec.Points, func(p cvrp.Point) bool { return p.Z != 0 }) {
		axes = 3
	}
	out := bufio.NewWriter(w)
	writeHeaders(out, in, &spec, axes)
	if spec.Norm == cvrp.Explicit {
		writeMatrix(out, in.Nodes(), &spec)
	}
	if spec.Points != nil {
		fmt.Fprintln(out, sectionPoints)
		for v, p := range spec.Points {
			writeNumbers(out, []float64{float64(v + 1), p.X, p.Y, p.Z}[:1+axes])
		}
	}
	fmt.Fprintln(out, sectionDemands)
	for v, q := range spec.Demands {
		fmt.Fprintln(out, v+1, in.FormatLoad(q))
	}
	if spec.Service != nil && !evenService(&spec) {
		fmt.Fprintln(out, sectionService)
		for v, time := range spec.Service {
			writeNumbers(out, []float64{float64(v + 1), time})
		}
	}
	fmt.Fprintf(out, "%s\n1\n%s\n%s\n", sectionDepots, endOfList, keyEOF)
	return out.Flush()
}

func writeHeaders(out *bufio.Writer, in *cvrp.Instance, spec *cvrp.Spec, axes int) {
	header := func(key, value string) { fmt.Fprintf(out, "%s : %s\n", key, value) }
	if spec.Name != "" {
		header(keyName, spec.Name)
	}
	// Solvers such as HGS-CVRP skip three lines unread, and refuse headers that they do not know.
	kind, comment := closestType(spec, axes), "written by deltatank"
	if kind.rounding == spec.Rounding && whyUnrounded(spec, "") != "" {
		comment = commentRounded
	}
	header(keyComment, comment)
	problem, layout := "CVRP", layoutLower
	if !in.Symmetric() {
		problem, layout = "ACVRP", layoutFull
	}
	if in.Open() {
		problem = typeOpen
	}
	header(keyType, problem)
	header(keyDimension, strconv.Itoa(in.Nodes()))
	header(keyWeightType, kind.name)
	if spec.Norm == cvrp.Explicit {
		header(keyLayout, layout)
	} else if kind.rounding != spec.Rounding {
		header(keyRounding, roundingNames[spec.Rounding])
	}
	if axes == 3 {
		header(keyCoordType, threeAxes)
	}
	header(keyCapacity, in.FormatLoad(spec.Capacity))
	if fleet := spec.Fleet; fleet.Vehicles > 0 {
		header(keyVehicles, strconv.Itoa(fleet.Vehicles))
		header(keyFleet, map[bool]string{false: fleetAtMost, true: fleetExactly}[fleet.Exact])
	}
	if spec.MaxLength > 0 {
		header(keyDistance, formatNumber(spec.MaxLength))
	}
	if spec.Service != nil && evenService(spec) {
		header(keyServiceTime, formatNumber(spec.Service[1]))
	}
	// Read drops a last decimal that is 0 throughout, which would change the Hash.
	needsLast := func(q int64) bool { return q%10 != 0 }
	if spec.Decimals > 0 && !needsLast(spec.Capacity) && !slices.ContainsFunc(spec.Demands, needsLast) {
		header(keyDecimals, strconv.Itoa(spec.Decimals))
	}
}

func evenService(spec *cvrp.Spec) bool {
	return slices.Min(spec.Service[1:]) == slices.Max(spec.Service)
}

func writeMatrix(out *bufio.Writer, nodes int, spec *cvrp.Spec) {
	fmt.Fprintln(out, sectionMatrix)
	for u := range nodes {
		row := slices.Clone(spec.Matrix[u*(u-1)/2:][:u])
		if spec.Reverse != nil {
			row = append(row, 0)
			for v := u + 1; v < nodes; v++ {
				row = append(row, spec.Reverse[v*(v-1)/2+u])
			}
		}
		if len(row) > 0 {
			writeNumbers(out, row)
		}
	}
}

// closestType returns a type with the norm of spec, and with its rounding if there is one.
func closestType(spec *cvrp.Spec, axes int) weightType {
	var best weightType
	for _, kind := range weightTypes {
		fits := kind.norm == spec.Norm && (kind.axes == axes || kind.axes == 0)
		if fits && (best.name == "" || kind.rounding == spec.Rounding) {
			best = kind
		}
	}
	return best
}

// writeNumbers writes one line. Errors stay in out until it is flushed.
func writeNumbers(out *bufio.Writer, numbers []float64) {
	separator := ""
	for _, x := range numbers {
		fmt.Fprint(out, separator, formatNumber(x))
		separator = " "
	}
	fmt.Fprintln(out)
}
