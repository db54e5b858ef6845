// Package chart draws line charts with confidence bands, as PNG for the screen and SVG or PDF for papers.
package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Lines is a chart of one or more series against one axis.
type Lines struct {
	Title, XLabel, YLabel string
	// Categories, if set, name the x values 0, 1, 2 and so on, whose points are not joined.
	Categories []string
	// LogY leaves out values that are not positive.
	LogY   bool
	Series []Series
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

// A Series is one line. Its name shows in the legend unless it is empty.
type Series struct {
	Name   string
	Points []Point
}

// A Point has a band from Low to High if Low < High. A Y that is NaN breaks the line.
type Point struct{ X, Y, Low, High float64 }

const (
	width, height = 16 * vg.Centimeter, 10 * vg.Centimeter
	dotsPerInch   = 150
	// mostMarks is the number of points past which marks would hide the line.
	mostMarks = 30
)

// Write draws the chart in the format "png", "svg" or "pdf".
func (c Lines) Write(w io.Writer, format string) error {
	p := newPlot(c)
	var entries []legendEntry
	for i, series := range c.Series {
		entry, err := c.addSeries(p, i, series)
		if err != nil {
			return fmt.Errorf("chart %q: %w", c.Title, err)
		}
		if series.Name != "" {
			entries = append(entries, entry)
		}
	}
	c.fitAxes(p)

	canvas, err := newCanvas(format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	const margin = 3 * vg.Millimeter
	p.Draw(drawLegend(draw.Crop(page, margin, -2*margin, margin, -margin), p.Legend.TextStyle, entries))
	_, err = canvas.WriteTo(w)
	return err
}

func newCanvas(format string) (vg.CanvasWriterTo, error) {
	switch format {
	case "png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}, nil
	case "svg":
		return svgCanvas{vgsvg.New(width, height)}, nil
	case "pdf":
		return pdfCanvas{vgpdf.New(width, height)}, nil
	}
	return nil, fmt.Errorf("a chart is png, svg or pdf, not %q", format)
}

func newPlot(c Lines) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.XLabel, c.YLabel
	p.Title.Padding = 6
	p.Title.TextStyle.Font = sans(11)
	p.Legend.TextStyle.Font = sans(9)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Label.Padding, axis.Tick.Length, axis.Tick.Marker = 4, 4, roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColour, gridColour
	p.Add(grid)
	return p
}

// stretches splits a series, by rising x, where a value cannot be drawn.
func (c Lines) stretches(index int, series Series) [][]Point {
	points := slices.Clone(series.Points)
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	var stretches [][]Point
	joined := false
	for _, point := range points {
		if math.IsNaN(point.Y) || c.LogY && point.Y <= 0 {
			joined = false
			continue
		}
		if hasBand := point.Low < point.High; !hasBand {
			point.Low, point.High = point.Y, point.Y
		}
		if c.LogY {
			point.Low = max(point.Low, point.Y/100)
		}
		if c.Categories != nil {
			// Series stand side by side within a category.
			point.X += 0.5 * ((float64(index)+0.5)/float64(len(c.Series)) - 0.5)
		}
		if !joined {
			stretches = append(stretches, nil)
		}
		last := &stretches[len(stretches)-1]
		*last, joined = append(*last, point), c.Categories == nil
	}
	return stretches
}

func (c Lines) addSeries(p *plot.Plot, index int, series Series) (legendEntry, error) {
	entry := styleOf(index, series.Name)
	for _, stretch := range c.stretches(index, series) {
		var middle, outline plotter.XYs
		for _, point := range stretch {
			middle = append(middle, plotter.XY{X: point.X, Y: point.Y})
			outline = append(outline, plotter.XY{X: point.X, Y: point.High})
		}
		for _, point := range slices.Backward(stretch) {
			outline = append(outline, plotter.XY{X: point.X, Y: point.Low})
		}
		band, err := plotter.NewPolygon(outline)
		if err != nil {
			return entry, err
		}
		band.Color, band.LineStyle = tint(entry.line.Color), draw.LineStyle{Color: color.Transparent}
		if len(stretch) == 1 {
			// A lone point's band has no width, so its outline serves as an error bar.
			band.LineStyle = draw.LineStyle{Color: entry.line.Color, Width: 1}
		}
		p.Add(band, &plotter.Line{XYs: middle, LineStyle: entry.line})
		if len(series.Points) <= mostMarks || len(stretch) == 1 {
			p.Add(&plotter.Scatter{XYs: middle, GlyphStyle: entry.mark})
		} else {
			entry.mark.Radius = 0
		}
	}
	return entry, nil
}

func (c Lines) fitAxes(p *plot.Plot) {
	hasData := p.Y.Min <= p.Y.Max
	switch {
	case !hasData:
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	case c.LogY:
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, decadeTicks{}
		p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
	default:
		// An axis that comes near zero starts there.
		if p.Y.Min >= 0 && (p.Y.Min < p.Y.Max/2 || p.Y.Min == p.Y.Max) {
			p.Y.Min = 0
		}
		p.Y.Min, p.Y.Max = roundOutward(p.Y.Min, p.Y.Max)
	}
	if c.Categories != nil {
		var ticks plot.ConstantTicks
		for i, name := range c.Categories {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
		p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(len(c.Categories))-0.5
	}
}
