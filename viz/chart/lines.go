// Package chart draws line charts with confidence bands, as PNG for the screen and SVG or PDF for papers.
package chart

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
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
	// A chart is 16 by 10 cm. Its text can still be read in a column of 85 mm.
	unitsPerCm    = canvas.UnitsPerInch / 2.54
	width, height = 16 * unitsPerCm, 10 * unitsPerCm
	dotsPerInch   = 150.0
	// mostMarks is the number of points past which marks would hide the line.
	mostMarks = 30
)

// Write draws the chart in the format "png", "svg" or "pdf".
func (c Lines) Write(w io.Writer, format string) error {
	stretches := make([][][]Point, len(c.Series))
	for i, series := range c.Series {
		stretches[i] = c.stretches(i, series)
	}
	page := canvas.New(width, height, dotsPerInch/canvas.UnitsPerInch)
	x, y := c.axes(slices.Concat(slices.Concat(stretches...)...))
	area := drawAxes(page, geom.Bounds(canvas.Pt(0, c.drawTitle(page)), canvas.Pt(width, c.drawLegend(page))), &x, &y)
	place := func(along, up float64) geom.Point {
		return canvas.Pt(area.Min.X+x.share(along)*area.Size().X, area.Max.Y-y.share(up)*area.Size().Y)
	}
	// No band may veil another series' line.
	for _, draw := range []func(style, *canvas.Canvas, []Point, placer){style.drawBand, style.drawLine} {
		for i := range c.Series {
			for _, stretch := range stretches[i] {
				draw(c.styleOf(i), page, stretch, place)
			}
		}
	}
	page.WarnOfBoxes(format, c.Warn)
	if err := page.Write(w, format); err != nil {
		return fmt.Errorf("chart %q: %w", c.Title, err)
	}
	return nil
}

// drawTitle returns the height that it takes.
func (c Lines) drawTitle(page *canvas.Canvas) float64 {
	font, y := canvas.Font{Size: 20, Align: canvas.Centre}, float64(canvas.Margin)
	for _, line := range page.Wrap(font, c.Title, width-2*canvas.Margin, 2) {
		page.Text(font, canvas.Pt(width/2, y+10), line)
		y += 24
	}
	return y + 6
}

func finite(x float64) bool { return math.Abs(x) < 1e300 }

// stretches splits a series, by rising x, where a value cannot be drawn.
func (c Lines) stretches(index int, series Series) [][]Point {
	points := slices.Clone(series.Points)
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	var stretches [][]Point
	joined := false
	for _, point := range points {
		if !finite(point.X) || !finite(point.Y) || c.LogY && point.Y <= 0 {
			joined = false
			continue
		}
		if hasBand := point.Low < point.High && finite(point.High-point.Low); !hasBand {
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
