package figure

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartHeight = 3.8 * vg.Inch
	lineWidth   = vg.Length(1.4)
	thinWidth   = vg.Length(0.6)
	markRadius  = vg.Length(3)
	// crowd is the number of points from which a series gets marks of half the size.
	crowd = 100
)

// A Style says how the points of a series are drawn.
type Style uint8

// The styles.
const (
	Line Style = iota
	LineMarks
	Marks
	// Steps holds each Y until the next X.
	Steps
	// Dashed is grey and never solid. It suits a reference, such as a theorem's curve.
	Dashed
	// StepsToMark is Steps with a mark on the last point, which shows even if the line is too short to.
	StepsToMark
)

// A Series is a list of points, joined in the order given. Points that the
// axes cannot show (NaN, infinite, or not positive on a log axis) are left out.
type Series struct {
	// Name is the entry in the legend. Without one the series has no entry.
	Name string
	X, Y []float64
	// Low and High optionally give each point an interval, drawn as an error bar.
	Low, High []float64
	Style     Style
}

// A Tick labels a place on an axis.
type Tick struct {
	Value float64
	Label string
}

// A Chart draws series on common axes.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	// FromZero makes the X axis reach 0, even if no point lies there.
	FromZero bool
	// XTicks, if any, replace the numbers along the X axis.
	XTicks []Tick
	Series []Series
	// Spreads, if any, replace the series. Kinds names their two colours.
	Spreads []Spread
	Kinds   [2]string
	// Footnote stands below the legend.
	Footnote string
}

// Write draws the chart in the format "svg", "png" or "pdf".
func (c Chart) Write(w io.Writer, format string) error {
	if c.Spreads != nil {
		return c.writeSpreads(w, format)
	}
	p := newPlot(c.Title, c.XLabel, c.YLabel, chartHeight)
	p.Add(painter(grid))
	xs, ys := extent{log: c.LogX}, extent{log: c.LogY}
	if c.FromZero {
		xs.include(0)
	}
	var key legend
	for i, series := range merged(c.Series) {
		samples := series.samples(&xs, &ys)
		pen := series.Style.pen(i, len(samples))
		key.add(series.Name, pen)
		p.Add(painter(func(area draw.Canvas, p *plot.Plot) { series.Style.draw(area, p, pen, samples) }))
	}
	xs.apply(&p.X)
	ys.apply(&p.Y)
	if len(c.XTicks) > 0 {
		p.X.Tick.Marker = customTicks(c.XTicks, &p.X)
	}
	key.footnote(c.Footnote)
	return render(w, format, chartHeight, key, p.Draw)
}

// merged draws as one the series that would hide each other, and names them together.
func merged(all []Series) (distinct []Series) {
	var names [][]string
	for _, s := range all {
		same := slices.IndexFunc(distinct, func(other Series) bool {
			return s.Name != "" && other.Name != "" && s.Style == other.Style && slices.Equal(s.X, other.X) && slices.Equal(s.Y, other.Y) &&
				slices.Equal(s.Low, other.Low) && slices.Equal(s.High, other.High)
		})
		if same < 0 {
			distinct, names = append(distinct, s), append(names, []string{s.Name})
			continue
		}
		names[same] = append(names[same], s.Name)
		distinct[same].Name = JoinNames(names[same])
	}
	return distinct
}

// JoinNames is the entry in a legend for curves that coincide.
func JoinNames(names []string) string {
	const most, longest = 3, 80
	if joined := strings.Join(names, " = "); len(names) <= 2 || len(names) <= most && len(joined) <= longest {
		return joined
	}
	return fmt.Sprintf("%s = %d others", names[0], len(names)-1)
}

// A sample is a point that the axes can show. Without an interval, low and high equal y.
type sample struct{ x, y, low, high float64 }

// samples returns the points that can be shown, and widens the extents to hold them.
func (s Series) samples(xs, ys *extent) []sample {
	var samples []sample
	for i := range min(len(s.X), len(s.Y)) {
		at := sample{s.X[i], s.Y[i], s.Y[i], s.Y[i]}
		if !xs.shows(at.x) || !ys.shows(at.y) {
			continue
		}
		if i < len(s.Low) && ys.shows(s.Low[i]) {
			at.low = s.Low[i]
		}
		if i < len(s.High) && ys.shows(s.High[i]) {
			at.high = s.High[i]
		}
		xs.include(at.x)
		ys.include(at.y)
		ys.include(at.low)
		ys.include(at.high)
		samples = append(samples, at)
	}
	return samples
}

// pen returns the look of the series at an index. A lone point always gets a mark.
func (s Style) pen(index, points int) pen {
	p := pen{colour: colours[index%len(colours)], dashes: dashes[index%len(dashes)], shape: shapes[index%len(shapes)]}
	if s != Marks {
		p.width = lineWidth
	}
	if s == Marks || s == LineMarks || points == 1 {
		p.radius = markRadius
	}
	if points >= crowd {
		p.radius /= 2
	}
	if s == StepsToMark {
		p.radius = markRadius
	}
	if s == Dashed {
		p.colour = grey
	}
	if s == Dashed && p.dashes == nil {
		p.dashes = []vg.Length{12, 4}
	}
	return p
}

func (s Style) draw(c draw.Canvas, p *plot.Plot, look pen, samples []sample) {
	x, y := p.Transforms(&c)
	bar, serif := pen{colour: look.colour, width: thinWidth}, vg.Point{X: markRadius}
	var line, points []vg.Point
	for i, at := range samples {
		point := vg.Point{X: x(at.x), Y: y(at.y)}
		if (s == Steps || s == StepsToMark) && i > 0 {
			line = append(line, vg.Point{X: point.X, Y: points[i-1].Y})
		}
		line, points = append(line, point), append(points, point)
		if at.low != at.high {
			low, high := vg.Point{X: point.X, Y: y(at.low)}, vg.Point{X: point.X, Y: y(at.high)}
			bar.line(c, low, high)
			bar.line(c, low.Sub(serif), low.Add(serif))
			bar.line(c, high.Sub(serif), high.Add(serif))
		}
	}
	look.line(c, slices.Compact(line)...)
	if s == StepsToMark && len(points) > 0 {
		points = points[len(points)-1:]
	}
	look.marks(c, points...)
}

func scaled(length vg.Length, factor float64) vg.Length { return length * vg.Length(factor) }

func grid(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	rule := pen{colour: faint, width: thinWidth}
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		rule.line(c, vg.Point{X: x(tick.Value), Y: c.Min.Y}, vg.Point{X: x(tick.Value), Y: c.Max.Y})
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		rule.line(c, vg.Point{X: c.Min.X, Y: y(tick.Value)}, vg.Point{X: c.Max.X, Y: y(tick.Value)})
	}
}
