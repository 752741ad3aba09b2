package figure

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"deltatank/cvrp"
	"deltatank/internal/testkit"
)

type figure interface {
	Write(w io.Writer, format string) error
}

func written(t *testing.T, f figure, format string) string {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// svgTexts parses the figure's SVG and returns the content of its text elements.
func svgTexts(t *testing.T, f figure) string {
	t.Helper()
	svg := written(t, f, "svg")
	var parsed struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(svg), &parsed); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Fatalf("a broken SVG (%v) of %+v", err, f)
	}
	return strings.Join(parsed.Texts, "\n")
}

func TestFormats(t *testing.T) {
	chart := Chart{Title: "δ and γ", Series: []Series{{Name: "a", X: []float64{1, 2}, Y: []float64{3, 4}}}}
	routes := Map{Instance: testkit.Uniform(t, 1, 4, 100, 1, 2), Routes: cvrp.Solution{{1, 2}, {3, 4}, {}}, Chosen: 1, Big: []int{1}}
	for path, magic := range map[string]string{"a.svg": "<svg", "a.PNG": "\x89PNG", "b/a.pdf": "%PDF"} {
		format, err := FormatOf(path)
		if err != nil || !strings.HasPrefix(written(t, chart, format), magic) || !strings.HasPrefix(written(t, routes, format), magic) {
			t.Errorf("%s does not start with %q: %v", path, magic, err)
		}
	}
	if _, err := FormatOf("a.gif"); err == nil || chart.Write(io.Discard, "gif") == nil {
		t.Error("gif was accepted")
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `<b>&"$x^2$`
	texts := svgTexts(t, Chart{Title: name + "\x00\xff", XTicks: []Tick{{0, name}}, Series: []Series{{Name: name}}})
	if strings.Count(texts, name) != 3 {
		t.Errorf("want %s three times in %q", name, texts)
	}
}

func TestDegenerateCharts(t *testing.T) {
	lists := [][]float64{nil, {0}, {5, 5}, {-1, math.NaN(), math.Inf(1)}, {1e-300, 1e300}, {1e-99, 1e99}, {1e15, 1e15 + 1}}
	for i, xs := range lists {
		for j, ys := range lists {
			for _, log := range []bool{false, true} {
				series := Series{Name: "name", X: xs, Y: ys, Low: xs, Style: Style((i + j) % 5)}
				if texts := svgTexts(t, Chart{LogX: log, LogY: log, Series: []Series{series}}); !strings.Contains(texts, "name") {
					t.Errorf("no legend for %v, %v", xs, ys)
				}
			}
		}
	}
}

func TestMaps(t *testing.T) {
	depot := testkit.Must(t, cvrp.Spec{Capacity: 1, Demands: []int64{0}, Norm: cvrp.GreatCircle, Points: []cvrp.Point{{X: 50, Y: 4}}})
	m := Map{Instance: depot, Chosen: 3}
	if places, _ := m.places(); places[0].X != 4 || !strings.Contains(svgTexts(t, m), "longitude") {
		t.Errorf("the longitude does not run across: %v", places)
	}
	matrix := testkit.Must(t, cvrp.Spec{Capacity: 1, Demands: []int64{0}, Norm: cvrp.Explicit})
	for _, bad := range []Map{{}, {Instance: matrix}, {Instance: depot, Big: []int{1}}} {
		if bad.Write(io.Discard, "svg") == nil {
			t.Errorf("%+v was drawn", bad)
		}
	}
}

func TestEqualScales(t *testing.T) {
	for _, width := range []float64{0, 3, 1000, 1e7} {
		p, c := newPlot("title", "", "", tallestMap), draw.New(vgsvg.New(pageWidth, tallestMap))
		equalScales(c, p, extent{used: true, high: width}, extent{used: true, high: 700}, 1)
		area := p.DataCanvas(c)
		x, y := p.Transforms(&area)
		if ratio := float64((x(1) - x(0)) / (y(1) - y(0))); math.Abs(ratio-1) > 0.02 || p.X.Max < width || p.Y.Max < 700 {
			t.Errorf("width %g: the scales differ by %g, up to (%g, %g)", width, ratio, p.X.Max, p.Y.Max)
		}
	}
}

func TestCurvesThatCoincideShareALine(t *testing.T) {
	x := []float64{1, 2}
	chart := Chart{Series: []Series{{Name: "a", X: x, Y: []float64{3, 4}}, {Name: "b", X: x, Y: []float64{3, 5}}, {Name: "c", X: x, Y: []float64{3, 4}}}}
	if texts := svgTexts(t, chart); !strings.Contains(texts, "a = c") || strings.Contains(texts, "= b") {
		t.Errorf("the texts are\n%s", texts)
	}
}

type listener struct {
	bytes.Buffer
	notes []string
}

func (l *listener) Note(sentence string) { l.notes = append(l.notes, sentence) }

func TestLettersThatTheFontLacksAreNoted(t *testing.T) {
	for format, want := range map[string]int{"png": 1, "pdf": 1, "svg": 0} {
		var l listener
		err := Chart{Title: "δ in 東京", Series: []Series{{X: []float64{1}, Y: []float64{1}}}}.Write(&l, format)
		if err != nil || len(l.notes) != want || want > 0 && !strings.Contains(l.notes[0], `"東京"`) {
			t.Errorf("%s: notes %q, error %v", format, l.notes, err)
		}
	}
}
