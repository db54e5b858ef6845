package canvas

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Shape tells marks apart where colour cannot.
type Shape uint8

// The shapes. The first GroupShapes of them are for groups: none of those points anywhere, as a triangle seems to.
// The star is only for leaders.
const (
	Circle Shape = iota
	Square
	Diamond
	Plus
	Triangle
	Wedge
	Cross
	Minus
	Bowtie
	Star

	GroupShapes = 3
)

// A Mark is a shape in a colour.
type Mark struct {
	Colour color.NRGBA
	Shape  Shape
}

// Ring returns the shape's outline, which looks as large as a circle of the radius.
func (s Shape) Ring(centre geom.Point, radius float64) geom.Ring {
	const up = -math.Pi / 2
	switch s {
	case Square:
		return spokes(centre, 4, math.Pi/4, 1.25*radius)
	case Triangle:
		return spokes(centre.Add(Pt(0, 0.2*radius)), 3, up, 1.4*radius)
	case Diamond:
		return spokes(centre, 4, 0, 1.3*radius)
	case Wedge:
		return spokes(centre.Sub(Pt(0, 0.2*radius)), 3, -up, 1.4*radius)
	case Plus:
		return arms(centre, 0, radius)
	case Cross:
		return arms(centre, math.Pi/4, radius)
	case Minus:
		return Corners(Rect(centre.X-radius, centre.Y-0.4*radius, 2*radius, 0.8*radius))
	case Bowtie:
		ring := geom.Ring{Pt(-1, -1), Pt(0, -0.25), Pt(1, -1), Pt(1, 1), Pt(0, 0.25), Pt(-1, 1)}
		for i, p := range ring {
			ring[i] = centre.Add(p.Scale(radius))
		}
		return ring
	case Star:
		return spokes(centre, 10, up, 1.35*radius, 0.58*radius)
	}
	return spokes(centre, int(min(max(3*radius, 16), 90)), 0, radius)
}

// spokes returns count points evenly round a centre, at each of the radii in turn.
func spokes(centre geom.Point, count int, start float64, radii ...float64) geom.Ring {
	ring := make(geom.Ring, count)
	for i := range ring {
		ring[i] = centre.Add(geom.Unit(start + 2*math.Pi*float64(i)/float64(count)).Scale(radii[i%len(radii)]))
	}
	return ring
}

func arms(centre geom.Point, start, radius float64) geom.Ring {
	var ring geom.Ring
	for i := range 4 {
		out := geom.Unit(start + float64(i)*math.Pi/2)
		side, tip := Across(out).Scale(0.42*radius), centre.Add(out.Scale(1.2*radius))
		ring = append(ring, tip.Sub(side), tip.Add(side), centre.Add(out.Scale(0.42*radius)).Add(side))
	}
	return ring
}

// Across returns v turned by a quarter, from +x towards +y.
func Across(v geom.Point) geom.Point { return Pt(-v.Y, v.X) }

// Towards returns the unit vector from p to q, or +x if they are the same point.
func Towards(p, q geom.Point) geom.Point { return geom.Unit(q.Sub(p).Angle()) }

// Corners returns a rectangle's outline.
func Corners(r geom.Rect) geom.Ring {
	return geom.Ring{r.Min, Pt(r.Max.X, r.Min.Y), r.Max, Pt(r.Min.X, r.Max.Y)}
}

// Rounded returns the outline of a rectangle with round corners.
func Rounded(r geom.Rect, radius float64) geom.Ring { return Hull(Corners(r.Grow(-radius)), radius) }

// Hull returns the smallest convex outline that holds a disc of the radius round each point.
func Hull(points []geom.Point, radius float64) geom.Ring {
	var padded []geom.Point
	for _, p := range convex(slices.Clone(points)) {
		padded = append(padded, spokes(p, 24, 0, radius)...)
	}
	return convex(padded)
}

// convex is Andrew's monotone chain. It reorders the points.
func convex(points []geom.Point) geom.Ring {
	if len(points) < 3 {
		return points
	}
	slices.SortFunc(points, func(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	var hull geom.Ring
	for range 2 {
		start := len(hull)
		for _, p := range points {
			for n := len(hull); n >= start+2 && hull[n-1].Sub(hull[n-2]).Cross(p.Sub(hull[n-2])) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(points)
	}
	return hull
}

// Mark draws a mark with a thin edge of paper, which keeps it apart from its neighbours.
func (c *Canvas) Mark(m Mark, at geom.Point, radius float64) {
	ring := m.Shape.Ring(at, radius)
	c.Outline(Pen{Colour: Paper, Width: min(2, radius/2)}, ring)
	c.Fill(m.Colour, ring)
}

// SenderReach is how far the mark of a sender reaches, in radii.
const SenderReach = 2.3

// Sender draws the mark of a vehicle that sends: a dot with waves on both sides.
func (c *Canvas) Sender(at geom.Point, radius float64) {
	c.Fill(Fade(Paper, 0.85), Circle.Ring(at, (SenderReach+0.2)*radius))
	c.Fill(Ink, Circle.Ring(at, 0.75*radius))
	for _, side := range []float64{0, math.Pi} {
		for _, reach := range []float64{1.45, SenderReach - 0.15} {
			var wave []geom.Point
			for step := -4.0; step <= 4; step++ {
				wave = append(wave, at.Add(geom.Unit(side+0.2*step).Scale(reach*radius)))
			}
			c.Line(Pen{Colour: Ink, Width: 0.3 * radius}, wave...)
		}
	}
}

// Curve returns a line from p to q that bows to its left by bulge at the middle, and leaves a gap at each end.
func Curve(p, q geom.Point, bulge, startGap, endGap float64) []geom.Point {
	const steps = 24
	length := p.Dist(q)
	if length <= startGap+endGap {
		return nil
	}
	control := p.Lerp(q, 0.5).Sub(Across(Towards(p, q)).Scale(2 * bulge))
	first, last := startGap/length, 1-endGap/length
	points := make([]geom.Point, steps+1)
	for i := range points {
		t := first + (last-first)*float64(i)/steps
		points[i] = p.Lerp(control, t).Lerp(control.Lerp(q, t), t)
	}
	return points
}

// Arrow draws a line with a head at its last point.
func (c *Canvas) Arrow(pen Pen, points ...geom.Point) {
	if len(points) < 2 {
		return
	}
	size := 4 + 2.5*pen.Width
	tip, shaft := points[len(points)-1], points[:len(points)-1]
	for len(shaft) > 1 && shaft[len(shaft)-1].Dist(tip) < size {
		shaft = shaft[:len(shaft)-1]
	}
	back := Towards(tip, shaft[len(shaft)-1]).Scale(size)
	base, side := tip.Add(back), Across(back).Scale(0.42)
	c.Line(pen, append(slices.Clone(shaft), base)...)
	c.Fill(pen.Colour, geom.Ring{tip, base.Add(side), base.Sub(side)})
}
