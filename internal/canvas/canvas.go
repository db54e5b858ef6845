// Package canvas is what all of vanemu's map pictures are drawn with: shapes and text, the palette, a viewport,
// roads and buildings, a scale bar, labels that keep clear of each other, and a legend.
//
// Lengths on a canvas are in units, with y pointing down. Ordinary text is 13 units high, and a canvas's
// density is its pixels per unit, so one drawing serves a screen and a 600 dpi page.
//
// A canvas keeps a display list of what is drawn on it, which Write turns into PNG, SVG or PDF.
package canvas

import (
	"image/color"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Canvas is a picture being drawn. It and the panels made from it belong to one goroutine.
type Canvas struct {
	Width, Height float64
	density       float64
	draft         bool
	faces         faces
	list          []drawing
	raster        *raster
}

// A drawing is one entry of a display list.
type drawing func(surface)

// A surface is one output format. Its lengths are in units.
type surface interface {
	// fill paints by the even-odd rule.
	fill(colour color.NRGBA, rings [][]geom.Point)
	stroke(pen Pen, lines [][]geom.Point)
	text(t textRun)
	cells(g cellGrid)
	paste(panel *Canvas, at geom.Point)
}

func (c *Canvas) add(d drawing) { c.list = append(c.list, d) }

// play draws the paper, and the display list on it.
func (c *Canvas) play(s surface) {
	s.fill(Paper, [][]geom.Point{Corners(c.Bounds())})
	for _, draw := range c.list {
		draw(s)
	}
}

// New returns a canvas of blank paper.
func New(width, height, density float64) *Canvas {
	return &Canvas{Width: width, Height: height, density: density, faces: faces{}}
}

// Draft returns a canvas that measures text but draws nothing, for working out a layout.
func (c *Canvas) Draft() *Canvas {
	draft := c.Panel(c.Width, c.Height)
	draft.draft = true
	return draft
}

// IsDraft reports whether the canvas draws nothing.
func (c *Canvas) IsDraft() bool { return c.draft }

// Panel returns a blank canvas of the same density, to draw on and then Paste. A draft's panel is a draft.
func (c *Canvas) Panel(width, height float64) *Canvas {
	return &Canvas{Width: width, Height: height, density: c.density, draft: c.draft, faces: c.faces}
}

// Paste puts a finished panel on c with its top left corner at a point. What sticks out of the panel is cut off.
func (c *Canvas) Paste(panel *Canvas, at geom.Point) {
	if !c.draft && !panel.draft {
		c.add(func(s surface) { s.paste(panel, at) })
	}
}

// Bounds returns the whole canvas.
func (c *Canvas) Bounds() geom.Rect { return Rect(0, 0, c.Width, c.Height) }

// Pt returns a point.
func Pt(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

// Rect returns the rectangle with this top left corner and size.
func Rect(x, y, width, height float64) geom.Rect {
	return geom.Rect{Min: Pt(x, y), Max: Pt(x+width, y+height)}
}

// A Pen says how a line is drawn.
type Pen struct {
	Colour color.NRGBA
	Width  float64
	// Dash holds the lengths of a dash and of a gap; nil draws a solid line.
	Dash []float64
	// Square ends a line flat at its last point, in place of a round cap.
	Square bool
}

// Fill paints the inside of a ring, less any holes that follow it.
func (c *Canvas) Fill(colour color.NRGBA, rings ...geom.Ring) {
	if c.draft {
		return
	}
	var kept [][]geom.Point
	for _, ring := range rings {
		if c.needsClipping(ring, 0) {
			ring = fromOrb(clip.Ring(c.clipBound(0), closed(ring)))
		}
		if len(ring) > 2 {
			kept = append(kept, slices.Clone(ring))
		}
	}
	if kept != nil {
		c.add(func(s surface) { s.fill(colour, kept) })
	}
}

// Line draws a line through the points.
func (c *Canvas) Line(pen Pen, points ...geom.Point) { c.Lines(pen, points) }

// Lines draws several lines in one stroke, so that a translucent pen is no darker where they overlap.
func (c *Canvas) Lines(pen Pen, lines ...[]geom.Point) {
	if c.draft || !(pen.Width > 0) {
		return
	}
	pen.Width = min(pen.Width, 2*(c.Width+c.Height))
	var parts [][]geom.Point
	for _, points := range lines {
		switch {
		case len(points) < 2:
		case c.needsClipping(points, pen.Width):
			for _, part := range clip.LineString(c.clipBound(pen.Width), toOrb(points)) {
				parts = append(parts, fromOrb(part))
			}
		default:
			parts = append(parts, slices.Clone(points))
		}
	}
	if parts != nil {
		c.add(func(s surface) { s.stroke(pen, parts) })
	}
}

// Outline draws the edge of a ring.
func (c *Canvas) Outline(pen Pen, ring geom.Ring) {
	if len(ring) > 0 {
		c.Line(pen, append(ring[:len(ring):len(ring)], ring[0])...)
	}
}

// The rasteriser works in 32-bit fixed point and walks every row that a shape spans, so shapes are cut to
// a little more than the canvas.
const clipMargin = 20

func (c *Canvas) needsClipping(points []geom.Point, width float64) bool {
	safe := c.Bounds().Grow(clipMargin + width)
	for _, p := range points {
		if !safe.Contains(p) {
			return true
		}
	}
	return false
}

func (c *Canvas) clipBound(width float64) orb.Bound {
	safe := c.Bounds().Grow(clipMargin + width)
	return orb.Bound{Min: orb.Point{safe.Min.X, safe.Min.Y}, Max: orb.Point{safe.Max.X, safe.Max.Y}}
}

// toOrb drops points that are not finite, on which clipping would never end.
func toOrb(points []geom.Point) []orb.Point {
	const far = 1e12
	converted := make([]orb.Point, 0, len(points)+1)
	for _, p := range points {
		if math.Abs(p.X) < far && math.Abs(p.Y) < far {
			converted = append(converted, orb.Point{p.X, p.Y})
		}
	}
	return converted
}

func closed(ring geom.Ring) orb.Ring {
	points := toOrb(ring)
	if len(points) == 0 {
		return nil
	}
	return append(points, points[0])
}

func fromOrb(points []orb.Point) []geom.Point {
	converted := make([]geom.Point, len(points))
	for i, p := range points {
		converted[i] = Pt(p[0], p[1])
	}
	return converted
}
