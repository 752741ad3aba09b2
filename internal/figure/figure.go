// Package figure draws charts and route maps as SVG, PNG and PDF.
//
// Colour is never the only cue: series also differ in dashes and marks, so a
// figure survives a grey print. The legend lies below the axes, where it covers
// no data. Text is never markup, and the SVG can be inlined in an HTML page.
package figure

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Sizes, for a figure as wide as the text of a paper.
const (
	pageWidth = 6.4 * vg.Inch
	margin    = vg.Length(8)
	titleSize = vg.Length(12)
	labelSize = vg.Length(10)
	smallSize = vg.Length(9)
	pngDPI    = 200
)

// FormatOf returns the format that the extension of path names: "svg", "png" or "pdf".
func FormatOf(path string) (string, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".svg", ".png", ".pdf":
		return extension[1:], nil
	}
	return "", fmt.Errorf("%q does not end in .svg, .png or .pdf", path)
}

// render writes what paint draws in an area of the given height, with the legend below it.
func render(w io.Writer, format string, height vg.Length, key legend, paint func(draw.Canvas)) error {
	height += key.height() + 2*margin
	page := func(c vg.Canvas) {
		area := draw.Crop(draw.NewCanvas(c, pageWidth, height), margin, -margin, margin, -margin)
		c.SetColor(white)
		c.Fill(vg.Rectangle{Max: vg.Point{X: pageWidth, Y: height}}.Path())
		key.draw(area)
		paint(draw.Crop(area, 0, 0, key.height(), 0))
	}
	var err error
	var missing []rune
	switch format {
	case "svg":
		c := &measured{Canvas: vgsvg.New(pageWidth, height)}
		page(c)
		err = writeInlineSVG(w, c)
	case "png":
		c := vgimg.NewWith(vgimg.UseWH(pageWidth, height), vgimg.UseDPI(pngDPI))
		page(spelled{c, &missing})
		_, err = vgimg.PngCanvas{Canvas: c}.WriteTo(w)
	case "pdf":
		c := vgpdf.New(pageWidth, height)
		page(spelled{outlined{c}, &missing})
		_, err = c.WriteTo(w)
	default:
		err = fmt.Errorf("the format %q is not svg, png or pdf", format)
	}
	if listener, ok := w.(Listener); ok && missing != nil {
		listener.Note(fmt.Sprintf("The font of the figure lacks %q, which it shows as %c. An SVG file keeps them.", string(missing[:min(len(missing), 20)]), standIn))
	}
	return err
}

// A Listener is a writer that wants to hear what a figure could not show.
type Listener interface {
	io.Writer
	Note(sentence string)
}

// standIn replaces a letter that the font lacks.
const standIn = '?'

// spelled is a canvas that draws with our own font, and notes the letters that this lacks.
type spelled struct {
	vg.Canvas
	missing *[]rune
}

func (c spelled) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(func(r rune) rune {
		if glyph, err := face.Face.GlyphIndex(nil, r); err == nil && glyph != 0 {
			return r
		}
		if !slices.Contains(*c.missing, r) {
			*c.missing = append(*c.missing, r)
		}
		return standIn
	}, text))
}

// measured is an SVG canvas that keeps the width of each text.
type measured struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *measured) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

// writeInlineSVG drops the XML prolog, which HTML forbids. For readers who lack our font it
// names others, and gives each text its width, since a wider font would run into its neighbours.
func writeInlineSVG(w io.Writer, c *measured) error {
	var buffer bytes.Buffer
	if _, err := c.WriteTo(&buffer); err != nil {
		return err
	}
	const family = `style="font-family:Liberation Sans`
	_, body, _ := strings.Cut(buffer.String(), "<svg")
	parts := strings.Split(strings.ReplaceAll(body, family, family+",Arial,Helvetica,sans-serif"), "<text ")
	for i, width := range c.widths {
		parts[i+1] = fmt.Sprintf(`textLength="%.4g" lengthAdjust="spacingAndGlyphs" %s`, width.Points(), parts[i+1])
	}
	_, err := io.WriteString(w, "<svg"+strings.Join(parts, "<text "))
	return err
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color: black, Handler: plot.DefaultTextHandler,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// fit makes s one printable line, cut short if it is wider than width.
func fit(s string, size, width vg.Length) string {
	const longest = 300 // more letters than fit on any line
	letters := []rune(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, s))
	letters = letters[:min(len(letters), longest)]
	s = string(letters)
	for len(letters) > 0 && textStyle(size).Width(s) > width {
		letters = letters[:len(letters)-1]
		s = string(letters) + "…"
	}
	return s
}

// newPlot returns empty axes for an area of the given height.
func newPlot(title, xLabel, yLabel string, height vg.Length) *plot.Plot {
	p := plot.New()
	p.Title.Text = fit(title, titleSize, pageWidth-2*margin)
	p.Title.TextStyle.Font, p.Title.Padding = textStyle(titleSize).Font, margin
	p.X.Label.Text = fit(xLabel, labelSize, pageWidth-vg.Inch)
	p.Y.Label.Text = fit(yLabel, labelSize, height-vg.Inch/2)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.Padding = textStyle(labelSize).Font, margin/2
		axis.Tick.Label.Font, axis.Tick.Length = textStyle(smallSize).Font, margin/2
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
	}
	return p
}

// A painter adapts a function to plot.Plotter.
type painter func(draw.Canvas, *plot.Plot)

func (f painter) Plot(c draw.Canvas, p *plot.Plot) { f(c, p) }
