package linkpictures

import (
	"image/color"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

// Lengths in the canvas's units. Text is larger than on a map, as a figure is often printed one column wide.
const (
	heading, tickLength, labelRoom = 62, 5, 28
	barGap, barWidth, barRoom      = 18, 18, 112
)

var (
	tickFont  = canvas.Font{Size: 14}
	labelFont = canvas.Font{Size: 15, Align: canvas.Centre}
	thinInk   = canvas.Pen{Colour: canvas.Ink, Width: 1, Square: true}
)

// A tick lies a share of the way along an axis, from the left or from the top.
type tick struct {
	at    float64
	label string
}

type axis struct {
	label string
	ticks []tick
	// upright turns the labels of a horizontal axis to read upward.
	upright bool
}

// A frame is what surrounds a panel: titles, two axes, a colour bar for canvas.Ramp, and a legend.
type frame struct {
	title, subtitle string
	x, y, bar       axis
	// steps is how many the colour bar has.
	steps  int
	legend canvas.Legend
}

// density returns the pixels per unit for a resolution in dots per inch, where 0 stands for that of the other pictures.
func density(dpi int) float64 {
	if dpi <= 0 {
		return canvas.Density
	}
	return float64(dpi) / canvas.UnitsPerInch
}

func (f *frame) write(w io.Writer, panel *canvas.Canvas, format string, warn func(string)) error {
	page := f.around(panel)
	page.WarnOfBoxes(format, warn)
	return page.Write(w, format)
}

// around returns the finished page.
func (f *frame) around(panel *canvas.Canvas) *canvas.Canvas {
	left := canvas.Margin + labelRoom + f.y.widest(panel) + 2*tickLength
	under := 2*tickLength + tickFont.Size
	if f.x.upright {
		under = 2*tickLength + f.x.widest(panel)
	}
	area := canvas.Rect(math.Round(left), heading, panel.Width, panel.Height)
	width, foot := area.Max.X+barRoom, area.Max.Y+under+labelRoom+6
	textWidth := width - area.Min.X - canvas.Margin
	page := panel.Panel(width, foot+f.legend.Draw(panel.Draft(), geom.Point{}, textWidth)+8)

	large, small := canvas.Font{Size: 17, Bold: true}, canvas.Font{Colour: canvas.Muted}
	page.Text(large, canvas.Pt(area.Min.X, 22), page.Shorten(large, f.title, textWidth))
	page.Text(small, canvas.Pt(area.Min.X, 43), page.Shorten(small, f.subtitle, textWidth))
	page.Paste(panel, area.Min)
	page.Outline(thinInk, canvas.Corners(area))
	f.x.drawBelow(page, area)
	page.Text(labelFont, canvas.Pt(area.Centre().X, area.Max.Y+under+labelRoom/2+2), f.x.label)
	f.y.drawBeside(page, area, area.Min.X, -1)
	textUpward(page, labelFont, canvas.Pt(canvas.Margin+labelRoom/3, area.Centre().Y), f.y.label)
	f.drawBar(page, canvas.Rect(area.Max.X+barGap, area.Min.Y, barWidth, panel.Height))
	f.legend.Draw(page, canvas.Pt(area.Min.X-4, foot), textWidth)
	return page
}

func (a axis) widest(c *canvas.Canvas) float64 {
	widest := 0.0
	for _, t := range a.ticks {
		widest = max(widest, c.Measure(tickFont, t.label))
	}
	return widest
}

func (a axis) drawBelow(page *canvas.Canvas, area geom.Rect) {
	font := tickFont
	for _, t := range a.ticks {
		at := canvas.Pt(area.Min.X+t.at*area.Size().X, area.Max.Y)
		page.Line(thinInk, at, at.Add(canvas.Pt(0, tickLength)))
		if font.Align = canvas.Centre; a.upright {
			font.Align = canvas.Right
			textUpward(page, font, at.Add(canvas.Pt(0, 2*tickLength)), t.label)
		} else {
			page.Text(font, at.Add(canvas.Pt(0, 2*tickLength+font.Size/2)), t.label)
		}
	}
}

// drawBeside draws the ticks at x, to the left if side is -1 and to the right if it is 1.
func (a axis) drawBeside(page *canvas.Canvas, area geom.Rect, x, side float64) {
	font := tickFont
	if side < 0 {
		font.Align = canvas.Right
	}
	for _, t := range a.ticks {
		at := canvas.Pt(x, area.Min.Y+t.at*area.Size().Y)
		page.Line(thinInk, at, at.Add(canvas.Pt(side*tickLength, 0)))
		page.Text(font, at.Add(canvas.Pt(side*2*tickLength, 0)), t.label)
	}
}

func (f *frame) drawBar(page *canvas.Canvas, area geom.Rect) {
	rows := page.Pixels(area.Size().Y)
	page.Cells(area, 1, rows, func(_, row int) color.NRGBA { return ramp(1-(float64(row)+0.5)/float64(rows), f.steps) })
	page.Outline(thinInk, canvas.Corners(area))
	f.bar.drawBeside(page, area, area.Max.X, 1)
	textUpward(page, labelFont, canvas.Pt(area.Max.X+2*tickLength+f.bar.widest(page)+labelRoom/2+2, area.Centre().Y), f.bar.label)
}

// ramp is canvas.Ramp in so many steps. Few steps keep a vector picture small.
func ramp(t float64, steps int) color.NRGBA {
	return canvas.Ramp(math.Round(t*float64(steps)) / float64(steps))
}

func textUpward(page *canvas.Canvas, font canvas.Font, at geom.Point, text string) {
	font.Upward = true
	page.Text(font, at, text)
}

// roundTicks returns at most about count ticks at round values, for an axis that runs from one value to another.
func roundTicks(from, to float64, count int) []tick {
	var ticks []tick
	for _, t := range canvas.Ticks(min(from, to), max(from, to), float64(count)) {
		ticks = append(ticks, tick{(t.Value - from) / (to - from), t.Label})
	}
	return ticks
}
