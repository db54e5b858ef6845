package canvas

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Placer finds room for labels on a canvas, so that none covers another or anything reserved.
type Placer struct {
	canvas *Canvas
	taken  []geom.Rect
	// subjects are the areas that a label could be taken to name.
	subjects []geom.Rect
	// pointers holds the middle part of each line to a label.
	pointers []geom.Rect
}

// Placer returns a Placer with the whole canvas free.
func (c *Canvas) Placer() *Placer { return &Placer{canvas: c} }

// Reserve keeps labels off an area.
func (p *Placer) Reserve(area geom.Rect) { p.taken = append(p.taken, area) }

// ReserveSubject keeps labels off something that has a name, and other labels from seeming to be its own.
func (p *Placer) ReserveSubject(area geom.Rect) {
	p.Reserve(area)
	p.subjects = append(p.subjects, area)
}

// pointerFrom is the gap beyond which a line joins a label to its subject.
const pointerFrom = 6

// place finds and reserves room of a size beside an area.
func (p *Placer) place(l Label, size geom.Point, beside geom.Rect) (geom.Rect, bool) {
	const leastGap, gapStep = 2.5, 9
	near := beside.Grow(l.Reach + size.X + 2*gapStep)
	obstacles := slices.DeleteFunc(slices.Concat(p.taken, p.pointers), func(area geom.Rect) bool { return !area.Overlaps(near) })
	rivals := slices.DeleteFunc(slices.Clone(p.subjects), func(area geom.Rect) bool { return !area.Overlaps(near) || area == beside })
	page := p.canvas.Bounds().Grow(-2)
	for gap := l.Gap + leastGap; gap <= l.Reach+leastGap; gap += gapStep {
		clear := beside.Size().Add(size).Scale(0.5).Add(Pt(gap, gap))
		for _, turn := range []float64{0, 8, 1, -1, 7, -7, 2, -2, 6, -6, 4, -4, 3, -3, 5, -5} {
			way := geom.Unit(l.Prefer.Angle() + turn*math.Pi/8)
			centre := beside.Centre().Add(way.Scale(min(clear.X/math.Abs(way.X), clear.Y/math.Abs(way.Y))))
			room := geom.Rect{Min: centre.Sub(size.Scale(0.5)), Max: centre.Add(size.Scale(0.5))}
			misleads := gap < pointerFrom && slices.ContainsFunc(rivals, func(rival geom.Rect) bool {
				return apart(rival, room) < pointerFrom && rival.Centre().Dist(centre) < 1.3*beside.Centre().Dist(centre)
			})
			if page.Contains(room.Min) && page.Contains(room.Max) && !misleads && !slices.ContainsFunc(obstacles, room.Grow(1).Overlaps) {
				p.Reserve(room)
				return room, true
			}
		}
	}
	return geom.Rect{}, false
}

// apart returns the distance between two rectangles.
func apart(a, b geom.Rect) float64 {
	return math.Hypot(max(0, a.Min.X-b.Max.X, b.Min.X-a.Max.X), max(0, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y))
}

// A Label is a short text on a plate.
type Label struct {
	Text string
	Font Font
	// Fill is the plate, by default translucent ground, and Edge its outline, by default none.
	Fill, Edge color.NRGBA
	// Icon, if set, is drawn before the text, and may be 12 units wide.
	Icon Icon
	// Prefer points to the best side, and the label lies from Gap to Reach away from its subject.
	Prefer     geom.Point
	Gap, Reach float64
}

// Label draws a label beside an area if there is room, with a line to it if it lies apart.
func (p *Placer) Label(l Label, beside geom.Rect) bool {
	const padding, widest = 4, 240
	c, indent := p.canvas, 0.0
	if l.Icon != nil {
		indent = 15
	}
	text := c.Shorten(l.Font, l.Text, widest)
	size := Pt(indent+c.Measure(l.Font, text)+2*padding, cmp.Or(l.Font.Size, TextSize)+5)
	room, found := p.place(l, size, beside)
	if !found {
		return false
	}
	from := nearest(room, beside.Centre())
	if apart(room, beside) >= pointerFrom {
		size := beside.Size()
		to := nearest(beside.Grow(-0.2*min(size.X, size.Y)), from)
		c.Line(Pen{Colour: Muted, Width: 0.8}, from, to)
		p.pointers = append(p.pointers, geom.Bounds(from.Lerp(to, 0.3), from.Lerp(to, 0.6)))
	}
	plate := Rounded(room, 3.5)
	c.Fill(cmp.Or(l.Fill, Fade(Ground, 0.72)), plate)
	if l.Edge.A > 0 {
		c.Outline(Pen{Colour: l.Edge, Width: 1.4}, plate)
	}
	if l.Icon != nil {
		l.Icon(c, Pt(room.Min.X+padding+6, room.Centre().Y))
	}
	c.Text(l.Font, Pt(room.Min.X+padding+indent, room.Centre().Y), text)
	return true
}

func nearest(r geom.Rect, p geom.Point) geom.Point {
	return Pt(min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y))
}
