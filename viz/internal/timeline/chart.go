// Package timeline draws the charts that have a run's time along them.
package timeline

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A Chart is a way to draw a period of a story.
type Chart struct {
	Caption func(from, to emu.Time) string
	// Legible returns the longest period round an instant that can be read.
	Legible func(centre emu.Time) emu.Time
	// Draw returns a canvas of the model's width and, unless that is 0, its height.
	Draw func(model *canvas.Canvas, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas
}

const (
	// Unsafe events are marked above the plot, and the time axis lies below it.
	headroom   = 14
	axisHeight = 36
)

var (
	tickFont = canvas.Font{Size: 11, Colour: canvas.Muted}
	gridPen  = canvas.Pen{Colour: canvas.Fade(canvas.Rule, 0.7), Width: 0.7}
)

// A clock places times from left to right.
type clock struct {
	from, to    emu.Time
	left, right float64
}

func (k clock) x(t emu.Time) float64 {
	return k.left + (k.right-k.left)*float64(t-k.from)/float64(k.to-k.from)
}

func (k clock) ticks() []canvas.Tick {
	return canvas.Ticks(k.from.Seconds(), k.to.Seconds(), (k.right-k.left)/60)
}

func (k clock) drawGrid(c *canvas.Canvas, top, bottom float64) {
	for _, tick := range k.ticks() {
		c.Line(gridPen, canvas.Pt(k.x(emu.Seconds(tick.Value)), top), canvas.Pt(k.x(emu.Seconds(tick.Value)), bottom))
	}
}

// drawAxis draws the time axis at the foot of the canvas, and the unsafe events at its head.
func (k clock) drawAxis(c *canvas.Canvas, episodes []emu.Time, legend *canvas.Legend) {
	y, font := c.Height-axisHeight, tickFont
	font.Align = canvas.Centre
	c.Line(canvas.Pen{Colour: canvas.Muted, Width: 1, Square: true}, canvas.Pt(k.left, y), canvas.Pt(k.right, y))
	for _, tick := range k.ticks() {
		x, text := k.x(emu.Seconds(tick.Value)), tick.Label
		c.Line(canvas.Pen{Colour: canvas.Muted, Width: 1}, canvas.Pt(x, y), canvas.Pt(x, y+4))
		c.Text(font, canvas.Pt(min(x, c.Width-c.Measure(font, text)/2), y+12), text)
	}
	c.Text(canvas.Font{Size: 12, Align: canvas.Centre}, canvas.Pt((k.left+k.right)/2, y+28), "time (s)")

	mark, last := canvas.Mark{Colour: canvas.Alarm, Shape: canvas.Wedge}, math.Inf(-1)
	for _, at := range episodes {
		if x := k.x(at); at >= k.from && at <= k.to && x >= last+1 {
			c.Fill(mark.Colour, mark.Shape.Ring(geom.Point{X: x, Y: headroom / 2}, 4))
			legend.Add(10, "unsafe episode begins", mark.Icon)
			last = x
		}
	}
}

// episodes returns the times of the unsafe events in a region, or everywhere if it is nil.
func episodes(s *story.Story, region *geom.Rect) []emu.Time {
	var times []emu.Time
	for _, e := range s.Events {
		if e.Unsafe && (region == nil || s.HappenedIn(e, region.Contains)) {
			times = append(times, e.At)
		}
	}
	return times
}
