package figure

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"deltatank/cvrp"
)

const (
	// A map is as tall as its shape asks, between these heights, of which mapFrame goes to text.
	lowestMap, tallestMap, mapFrame = 2.6 * vg.Inch, 6.2 * vg.Inch, 0.5 * vg.Inch
	// roomyClients is the most clients drawn with full-size lines and marks.
	roomyClients = 150
	// finest is the least share of their full size that lines and marks shrink to.
	finest = 0.16
	// roomyRoutes is the most routes whose legs to the depot are drawn like their other edges.
	roomyRoutes = 12
	// legTint is the share of white in the colour of the legs of more routes.
	legTint = 0.7
	// polarSqueeze is the least length of a degree of longitude, in degrees of latitude.
	polarSqueeze = 0.1
)

// A Map draws routes over the nodes of an instance, with one scale on both axes.
type Map struct {
	Title    string
	Instance *cvrp.Instance
	Routes   cvrp.Solution
	// Chosen is how many of the first routes are told apart from the rest.
	Chosen int
	// ChosenLabel and RestLabel name the two kinds of route in the legend. With none chosen and no RestLabel, routes take turns in colour.
	ChosenLabel, RestLabel string
	// Big lists the clients to mark as big.
	Big []int
}

// Write draws the map in the format "svg", "png" or "pdf". It fails on an instance without coordinates.
func (m Map) Write(w io.Writer, format string) error {
	if err := m.check(); err != nil {
		return err
	}
	places, onGlobe := m.places()
	var xs, ys extent
	for _, at := range places {
		xs.include(at.X)
		ys.include(at.Y)
	}
	xLabel, yLabel, squeeze := "", "", 1.0
	if onGlobe {
		xLabel, yLabel = "longitude (°)", "latitude (°)"
		squeeze = max(polarSqueeze, math.Cos((ys.low+ys.high)/2*math.Pi/180))
	}
	height := tallestMap
	if width := squeeze * (xs.high - xs.low); width > 0 {
		height = min(tallestMap, max(lowestMap, mapFrame+scaled(pageWidth, (ys.high-ys.low)/width)))
	}
	p := newPlot(m.Title, xLabel, yLabel, height)
	layers := m.layers()
	var key legend
	for _, l := range layers {
		key.add(l.name, l.pen)
	}
	p.Add(painter(func(c draw.Canvas, p *plot.Plot) {
		x, y := p.Transforms(&c)
		points := make([]vg.Point, len(places))
		for v, at := range places {
			points[v] = vg.Point{X: x(at.X), Y: y(at.Y)}
		}
		m.draw(c, layers, points)
	}))
	return render(w, format, height, key, func(c draw.Canvas) {
		equalScales(c, p, xs, ys, squeeze)
		p.Draw(c)
	})
}

func (m Map) check() error {
	if m.Instance == nil {
		return errors.New("a map needs an instance")
	}
	if _, ok := m.Instance.Point(0); !ok {
		return errors.New("the instance has no coordinates to draw")
	}
	for _, v := range append(slices.Concat(m.Routes...), m.Big...) {
		if v < 1 || v > m.Instance.Clients() {
			return fmt.Errorf("there is no client %d to draw", v)
		}
	}
	return nil
}

// places returns where each node goes: across in X and up in Y.
func (m Map) places() (places []cvrp.Point, onGlobe bool) {
	norm := m.Instance.Norm()
	onGlobe = norm == cvrp.Geo || norm == cvrp.GreatCircle
	for v := range m.Instance.Nodes() {
		at, _ := m.Instance.Point(v)
		if norm == cvrp.Geo {
			at.X, at.Y = decimalDegrees(at.X), decimalDegrees(at.Y)
		}
		if onGlobe {
			at.X, at.Y = at.Y, at.X
		}
		places = append(places, at)
	}
	return places, onGlobe
}

// decimalDegrees converts an angle written as degrees.minutes.
func decimalDegrees(angle float64) float64 {
	degrees, minutes := math.Modf(angle)
	return degrees + minutes*100/60
}

// equalScales widens one axis until a unit across is squeeze times as long as
// a unit up. New ticks change the room for the data a little, so it repeats.
func equalScales(c draw.Canvas, p *plot.Plot, xs, ys extent, squeeze float64) {
	const rounds = 4
	xs.apply(&p.X)
	ys.apply(&p.Y)
	width, height := p.X.Max-p.X.Min, p.Y.Max-p.Y.Min
	switch { // an axis with one value follows the other
	case xs.low == xs.high && ys.low != ys.high:
		width = 0
	case ys.low == ys.high && xs.low != xs.high:
		height = 0
	}
	x, y := (xs.low+xs.high)/2, (ys.low+ys.high)/2
	for range rounds {
		area := p.DataCanvas(c)
		across, up := float64(area.Size().X)/squeeze, float64(area.Size().Y)
		half := max(width/across, height/up) / 2
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x-half*across, x+half*across, y-half*up, y+half*up
	}
}

// A layer is routes or nodes of one kind, with the pen of its legend entry.
type layer struct {
	name   string
	pen    pen
	routes cvrp.Solution
	nodes  []int
}

// layers returns those that hold something, lowest first.
func (m Map) layers() []layer {
	chosen := min(max(m.Chosen, 0), len(m.Routes))
	isBig := make([]bool, m.Instance.Nodes())
	for _, v := range m.Big {
		isBig[v] = true
	}
	small, smallName := slices.DeleteFunc(m.Instance.AllClients(), func(v int) bool { return isBig[v] }), "small client"
	if len(m.Big) == 0 {
		smallName = "client"
	}
	rest := pen{colour: blue, width: 1}
	if chosen > 0 {
		rest.dashes = []vg.Length{4, 2}
	}
	routes := []layer{
		{name: cmp.Or(m.ChosenLabel, "chosen route"), pen: pen{colour: vermillion, width: 1.5}, routes: m.Routes[:chosen]},
		{name: cmp.Or(m.RestLabel, "route"), pen: rest, routes: m.Routes[chosen:]},
	}
	if chosen == 0 && m.RestLabel == "" {
		routes = m.coloured()
	}
	return slices.DeleteFunc(append(routes, []layer{
		{name: smallName, pen: pen{colour: grey, shape: circle, radius: 2}, nodes: small},
		{name: "big client", pen: pen{colour: black, shape: triangle, radius: 3}, nodes: m.Big},
		{name: "depot", pen: depotPen, nodes: []int{0}},
	}...), func(l layer) bool { return len(l.routes)+len(l.nodes) == 0 })
}

// coloured deals the colours out to the routes by their angle around the depot, so that neighbours differ.
func (m Map) coloured() []layer {
	type bearing struct {
		route []int
		angle float64
	}
	places, _ := m.places()
	var bearings []bearing
	for _, route := range m.Routes {
		var x, y float64
		for _, v := range route {
			x, y = x+places[v].X-places[0].X, y+places[v].Y-places[0].Y
		}
		bearings = append(bearings, bearing{route, math.Atan2(y, x)})
	}
	slices.SortStableFunc(bearings, func(a, b bearing) int { return cmp.Compare(a.angle, b.angle) })
	layers := make([]layer, Colours-1) // black is the depot's
	for i, b := range bearings {
		l := &layers[i%len(layers)]
		l.pen, l.routes = pen{colour: colours[i%len(layers)], width: lineWidth}, append(l.routes, b.route)
	}
	return layers
}

var depotPen = pen{colour: black, shape: square, radius: 5}

// draw paints the legs to the depot first, and pale if they are many: they would hide the clients.
func (m Map) draw(c draw.Canvas, layers []layer, points []vg.Point) {
	size := min(1, max(finest, math.Pow(roomyClients/float64(len(points)), 0.35)))
	pick := func(nodes ...int) []vg.Point {
		picked := make([]vg.Point, len(nodes))
		for i, v := range nodes {
			picked[i] = points[v]
		}
		return picked
	}
	for _, l := range layers {
		leg := l.pen.shrunk(size)
		if len(m.Routes) > roomyRoutes {
			leg = leg.tinted(legTint)
		}
		for _, route := range l.routes {
			if len(route) > 0 {
				leg.line(c, pick(0, route[0])...)
			}
			if len(route) > 0 && !m.Instance.Open() {
				leg.line(c, pick(0, route[len(route)-1])...)
			}
		}
	}
	for _, l := range layers {
		look := l.pen.shrunk(size)
		for _, route := range l.routes {
			look.line(c, pick(route...)...)
		}
		look.marks(c, pick(l.nodes...)...)
	}
	pen{colour: white, shape: square, radius: depotPen.radius + lineWidth}.marks(c, points[0])
	depotPen.marks(c, points[0])
}
