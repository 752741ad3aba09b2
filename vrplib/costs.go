package vrplib

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"deltatank/cvrp"
)

// A weightType is a value of EDGE_WEIGHT_TYPE.
type weightType struct {
	name     string
	norm     cvrp.Norm
	rounding cvrp.Rounding
	// axes is the number of coordinates, or 0 if NODE_COORD_TYPE says.
	axes int
}

const (
	typeEuclidean   = "EUC_2D"
	typeExplicit    = "EXPLICIT"
	typeGreatCircle = "GREAT_CIRCLE"
	typePolar       = "COORD_POLAR"
	threeAxes       = "THREED_COORDS"
)

// weightTypes lists the usual type of each norm before the others.
var weightTypes = []weightType{
	{typeEuclidean, cvrp.Euclidean, cvrp.Nearest, 2},
	{"EUC_3D", cvrp.Euclidean, cvrp.Nearest, 3},
	{"EXACT_2D", cvrp.Euclidean, cvrp.Unrounded, 2},
	{"EXACT_3D", cvrp.Euclidean, cvrp.Unrounded, 3},
	{"CEIL_2D", cvrp.Euclidean, cvrp.Up, 2},
	{"CEIL_3D", cvrp.Euclidean, cvrp.Up, 3},
	{"FLOOR_2D", cvrp.Euclidean, cvrp.Down, 2},
	{"FLOOR_3D", cvrp.Euclidean, cvrp.Down, 3},
	{"MAN_2D", cvrp.Manhattan, cvrp.Nearest, 2},
	{"MAN_3D", cvrp.Manhattan, cvrp.Nearest, 3},
	{"MAX_2D", cvrp.Maximum, cvrp.Nearest, 2},
	{"MAX_3D", cvrp.Maximum, cvrp.Nearest, 3},
	{"ATT", cvrp.ATT, cvrp.Up, 0},
	{"GEO", cvrp.Geo, cvrp.Down, 0},
	{typeGreatCircle, cvrp.GreatCircle, cvrp.Unrounded, 0},
	{typeExplicit, cvrp.Explicit, cvrp.Nearest, 0},
}

// roundingNames holds the values of EDGE_WEIGHT_ROUNDING.
var roundingNames = []string{cvrp.Nearest: "NEAREST", cvrp.Up: "UP", cvrp.Down: "DOWN", cvrp.Unrounded: "NONE"}

// unroundedFamily matches the instances that say EUC_2D but whose published costs are unrounded.
var unroundedFamily = regexp.MustCompile(`(?i)^(cmt|golden|li|tai)[-_ ]?\d+[a-d]?(\.vrp)?$`)

// coarseExtent is the width of an instance below which rounding moves a typical edge by a tenth or more.
const coarseExtent = 10

// setCosts sets the norm, the rounding, the points and the matrix.
func (t *tsplib) setCosts(ids []int, depot int) error {
	if t.options.Matrix != "" {
		t.setDrawingPoints(ids, depot)
		t.notef("The costs are those of %s, in place of the file's own.", t.options.Matrix)
		return t.readMatrixFile(spellIDs(ids), depot)
	}
	kind, err := t.weightType()
	if err != nil {
		return err
	}
	t.spec.Norm, t.spec.Rounding = kind.norm, kind.rounding
	if kind.norm == cvrp.Explicit {
		return t.setMatrix(ids, depot)
	}
	if number, ok := t.sections[sectionMatrix]; ok {
		return t.errorAt(number, "there is a matrix, but %s is %s, not %s", keyWeightType, kind.name, typeExplicit)
	}
	if len(t.points) == 0 {
		return t.missing("coordinates in a " + sectionPoints)
	}
	if kind.axes == 0 {
		kind.axes = 2
		if strings.EqualFold(t.headers[keyCoordType].text, threeAxes) {
			kind.axes = 3
		}
	}
	for i, r := range t.points {
		if r.value.named && r.value.axes > kind.axes {
			t.points[i].value.Z = 0
		} else if r.value.axes != kind.axes {
			return t.errorAt(r.line, "node %d has %d coordinates, but %s needs %d", r.id, r.value.axes, kind.name, kind.axes)
		}
	}
	t.setPoints(t.points, depot)
	if kind.norm == cvrp.Geo {
		t.noteDecimalDegrees()
	}
	if err := t.setRounding(); err != nil {
		return err
	}
	return t.checkScale()
}

func (t *tsplib) weightType() (weightType, error) {
	h, ok := t.headers[keyWeightType]
	if _, hasMatrix := t.sections[sectionMatrix]; !ok && hasMatrix {
		h.text = typeExplicit
	} else if !ok {
		h.text = typeEuclidean
		t.notef("There is no %s, so it is taken as %s.", keyWeightType, typeEuclidean)
	}
	if strings.EqualFold(h.text, typePolar) {
		h.text = typeGreatCircle
		t.notef("%s is read as latitude and longitude in decimal degrees, with great-circle kilometres.", typePolar)
	}
	for _, kind := range weightTypes {
		if strings.EqualFold(kind.name, h.text) {
			return kind, nil
		}
	}
	return weightType{}, t.errorAt(h.number, "%s %s is not supported: use one such as EUC_2D, EXACT_2D, GEO or EXPLICIT",
		keyWeightType, quote(h.text))
}

// noteDecimalDegrees warns of GEO coordinates that cannot be degrees and minutes.
func (t *tsplib) noteDecimalDegrees() {
	const fullHour = 0.6 + 1e-9
	for _, r := range t.points {
		for _, angle := range []float64{r.value.X, r.value.Y} {
			if _, minutes := math.Modf(math.Abs(angle)); minutes > fullHour {
				t.notef("GEO reads %s on line %d as degrees and minutes, but these look like decimal degrees: %s %s reads those.",
					formatNumber(angle), r.line, keyWeightType, typeGreatCircle)
				return
			}
		}
	}
}

func (t *tsplib) setPoints(rows []row[position], depot int) {
	t.spec.Points = make([]cvrp.Point, len(rows))
	for i, r := range rows {
		t.spec.Points[i] = r.value.Point
	}
	moveToFront(t.spec.Points, depot)
}

// setDrawingPoints sets those beside a matrix, if there are any.
func (t *tsplib) setDrawingPoints(ids []int, depot int) {
	switch {
	case len(t.points) > 0:
		t.setPoints(t.points, depot)
	case slices.Equal(idsOf(t.display), ids):
		t.setPoints(t.display, depot)
	}
}

func (t *tsplib) setMatrix(ids []int, depot int) (err error) {
	if err = t.setTriangles(ids, depot); err != nil {
		return err
	}
	t.setDrawingPoints(ids, depot)
	if t.options.Distances != distancesAuto {
		t.notef("The matrix is used as written: --distances %s applies only to coordinates.", t.options.Distances)
	}
	return t.checkScale()
}

// setRounding lets the options overrule EDGE_WEIGHT_ROUNDING, that overrule
// the conventions, and those the EDGE_WEIGHT_TYPE.
func (t *tsplib) setRounding() error {
	spec := &t.spec
	h, stated := t.headers[keyRounding]
	if stated {
		i := slices.Index(roundingNames, strings.ToUpper(h.text))
		if i < 0 {
			return t.errorAt(h.number, "%s %s is not one of %s", keyRounding, quote(h.text), strings.Join(roundingNames, ", "))
		}
		spec.Rounding = cvrp.Rounding(i)
	}
	if stated || t.rounded || t.options.Distances != distancesAuto {
		t.obeyDistances()
		return nil
	}
	if reason := whyUnrounded(spec, t.name); reason != "" {
		spec.Rounding = cvrp.Unrounded
		t.notef("Distances are exact, since %s; --distances rounded rounds them.", reason)
	} else if width := extent(spec.Points); isPlainRounded(spec) && width > 0 && width < coarseExtent && hasFractions(spec.Points) {
		t.notef("Rounding to integers distorts points that span only %.3g units; --distances exact avoids it.", width)
	}
	return nil
}

// obeyDistances applies Options.Distances. A rule that already rounds keeps its direction.
func (d *draft) obeyDistances() {
	switch {
	case d.options.Distances == distancesExact:
		d.spec.Rounding = cvrp.Unrounded
	case d.options.Distances == distancesRounded && d.spec.Rounding == cvrp.Unrounded:
		d.spec.Rounding = cvrp.Nearest
	}
}

// checkScale deals with LKH's SCALE, which multiplies costs before rounding them.
func (t *tsplib) checkScale() error {
	h, ok := t.headers[keyScale]
	if scale, _ := parseNumber(h.text); !ok || scale == 1 {
		return nil
	}
	if t.spec.Norm != cvrp.Explicit && t.spec.Rounding != cvrp.Unrounded && t.options.Distances == distancesAuto {
		return t.errorAt(h.number, "SCALE %s changes how costs are rounded, which is not supported: --distances exact drops it", clip(h.text))
	}
	t.notef("SCALE %s is ignored: costs are in the file's own units.", clip(h.text))
	return nil
}

// whyUnrounded returns the reason that auto has not to round a spec from the given file, or "".
func whyUnrounded(spec *cvrp.Spec, path string) string {
	if !isPlainRounded(spec) {
		return ""
	}
	for _, name := range []string{spec.Name, stem(path)} {
		if spec.Norm == cvrp.Euclidean && unroundedFamily.MatchString(name) {
			return "published costs of " + name + " are unrounded"
		}
	}
	if width := extent(spec.Points); width > 0 && width <= 1 {
		return "the points lie within a unit square, which rounding would erase"
	}
	return ""
}

// isPlainRounded reports whether costs are distances in the units of the coordinates, to the nearest integer.
func isPlainRounded(spec *cvrp.Spec) bool {
	return spec.Rounding == cvrp.Nearest && slices.Contains([]cvrp.Norm{cvrp.Euclidean, cvrp.Manhattan, cvrp.Maximum}, spec.Norm)
}

// extent returns the longest side of the box around points.
func extent(points []cvrp.Point) float64 {
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo = cvrp.Point{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = cvrp.Point{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	return max(hi.X-lo.X, hi.Y-lo.Y, hi.Z-lo.Z)
}

func hasFractions(points []cvrp.Point) bool {
	return slices.ContainsFunc(points, func(p cvrp.Point) bool {
		return p != cvrp.Point{X: math.Trunc(p.X), Y: math.Trunc(p.Y), Z: math.Trunc(p.Z)}
	})
}
