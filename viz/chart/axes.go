package chart

import (
	"math"
	"strconv"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

const mostIntervals = 8

// An axis runs from low to high, which differ.
type axis struct {
	label     string
	low, high float64
	log       bool
	ticks     []canvas.Tick
}

// share returns how far along the axis a value lies, from 0 to 1.
func (a *axis) share(value float64) float64 {
	if a.log {
		return (math.Log(value) - math.Log(a.low)) / (math.Log(a.high) - math.Log(a.low))
	}
	return (value - a.low) / (a.high - a.low)
}

// axes returns those that hold the points and their bands.
func (c Lines) axes(points []Point) (x, y axis) {
	data := geom.Bounds()
	for _, p := range points {
		data = data.Include(canvas.Pt(p.X, min(p.Low, p.Y))).Include(canvas.Pt(p.X, max(p.High, p.Y)))
	}
	if len(points) == 0 {
		data = canvas.Rect(0, 0, 1, 1)
	}
	// The margin keeps the first marks off the other axis.
	margin := 0.015 * data.Size().X
	if x = linearAxis(data.Min.X-margin, data.Max.X+margin); c.Categories != nil {
		x = axis{low: -0.5, high: float64(max(len(c.Categories), 1)) - 0.5}
		for i, name := range c.Categories {
			x.ticks = append(x.ticks, canvas.Tick{Value: float64(i), Label: name})
		}
	}
	if y = valueAxis(data.Min.Y, data.Max.Y); c.LogY && len(points) > 0 {
		y = logAxis(data.Min.Y, data.Max.Y)
	}
	x.label, y.label = c.XLabel, c.YLabel
	return x, y
}

func linearAxis(low, high float64) axis {
	if low == high {
		margin := max(1, math.Abs(low)*1e-3)
		low, high = low-margin, high+margin
	}
	return axis{low: low, high: high, ticks: canvas.Ticks(low, high, mostIntervals)}
}

// valueAxis ends at round values. One that comes near zero starts there.
func valueAxis(low, high float64) axis {
	if low >= 0 && (low < high/2 || low == high) {
		low = 0
	}
	if low == high {
		high = low + 1
	}
	step := canvas.TickStep(low, high, mostIntervals)
	first, last := math.Floor(low/step+1e-9), math.Ceil(high/step-1e-9)
	a := linearAxis(first*step, last*step)
	if last > first {
		a.ticks = canvas.Ticks(a.low, a.high, last-first)
	}
	return a
}

// logAxis labels powers of ten, and skips some when there are many.
func logAxis(low, high float64) axis {
	bottom, top := max(int(math.Floor(math.Log10(low))), -320), int(math.Floor(math.Log10(high)))+1
	a := axis{low: math.Pow10(bottom), high: math.Pow10(max(top, bottom+1)), log: true}
	for power := top; power >= bottom; power -= (top-bottom)/10 + 1 {
		a.ticks = append(a.ticks, canvas.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', -1, 64)})
	}
	return a
}

// drawAxes fills some room with the grid, the ticks and the labels, and returns the area for the data.
func drawAxes(page *canvas.Canvas, room geom.Rect, x, y *axis) geom.Rect {
	const tickLength, labelRoom, line = 6, 28, 19
	tickFont, labelFont := canvas.Font{Size: 16, Align: canvas.Right}, canvas.Font{Size: 18, Align: canvas.Centre}
	ink, grid := canvas.Pen{Colour: canvas.Ink, Width: 1.1, Square: true}, canvas.Pen{Colour: canvas.Fade(canvas.Rule, 0.7), Width: 0.8}
	upward := labelFont
	upward.Upward = true
	yLabel := page.Wrap(upward, y.label, room.Size().Y-labelRoom, 2)
	widest := 0.0
	for _, t := range y.ticks {
		widest = max(widest, page.Measure(tickFont, t.Label))
	}
	area := room
	area.Min.X, area.Max.X = room.Min.X+canvas.Margin+float64(len(yLabel))*(line+2)+widest+3*tickLength, room.Max.X-2*canvas.Margin
	xTicks, lines := make([][]string, len(x.ticks)), 1
	for i, t := range x.ticks {
		xTicks[i] = page.Wrap(tickFont, t.Label, area.Size().X/float64(len(x.ticks))-4, 3)
		lines = max(lines, len(xTicks[i]))
	}
	area.Max.Y -= labelRoom + float64(lines)*line + 2*tickLength

	for _, t := range y.ticks {
		at := canvas.Pt(area.Min.X, area.Max.Y-y.share(t.Value)*area.Size().Y)
		page.Line(grid, at, canvas.Pt(area.Max.X, at.Y))
		page.Line(ink, at, at.Sub(canvas.Pt(tickLength, 0)))
		page.Text(tickFont, at.Sub(canvas.Pt(1.7*tickLength, 0)), t.Label)
	}
	tickFont.Align = canvas.Centre
	for i, t := range x.ticks {
		at := canvas.Pt(area.Min.X+x.share(t.Value)*area.Size().X, area.Max.Y)
		page.Line(grid, at, canvas.Pt(at.X, area.Min.Y))
		page.Line(ink, at, at.Add(canvas.Pt(0, tickLength)))
		for n, text := range xTicks[i] {
			inside := min(at.X, room.Max.X-page.Measure(tickFont, text)/2-2)
			page.Text(tickFont, canvas.Pt(inside, at.Y+tickLength+(float64(n)+0.6)*line), text)
		}
	}
	page.Line(ink, area.Min, canvas.Pt(area.Min.X, area.Max.Y), area.Max)
	page.Text(labelFont, canvas.Pt(area.Centre().X, room.Max.Y-labelRoom/2-2), page.Shorten(labelFont, x.label, area.Size().X))
	for n, text := range yLabel {
		page.Text(upward, canvas.Pt(room.Min.X+canvas.Margin+(float64(n)+0.5)*(line+2), area.Centre().Y), text)
	}
	return area
}
