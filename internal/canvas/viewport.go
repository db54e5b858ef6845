package canvas

import (
	"math"
	"strconv"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Viewport takes the map's metres to a canvas.
type Viewport struct {
	// Centre is the point of the map at the middle of the canvas.
	Centre geom.Point
	// Right is the unit vector on the map that points to the right of the canvas.
	Right geom.Point
	// Scale is in units per metre from left to right, and ScaleUp from bottom to top.
	Scale, ScaleUp float64
	Width, Height  float64
}

// Fit returns the viewport, with north up, that just shows a region on a canvas of this size.
func Fit(region geom.Rect, width, height float64) Viewport {
	if region.Empty() {
		region = geom.Rect{}.Grow(50)
	}
	size := region.Size()
	scale := min(width/max(size.X, 1), height/max(size.Y, 1))
	return Viewport{region.Centre(), Pt(1, 0), scale, scale, width, height}
}

// At returns where a point of the map lies on the canvas.
func (v Viewport) At(p geom.Point) geom.Point {
	d := p.Sub(v.Centre)
	return Pt(v.Width/2+v.Right.Dot(d)*v.Scale, v.Height/2-v.Right.Cross(d)*v.ScaleUp)
}

// All is At for many points.
func (v Viewport) All(points []geom.Point) []geom.Point {
	placed := make([]geom.Point, len(points))
	for i, p := range points {
		placed[i] = v.At(p)
	}
	return placed
}

// World returns the point of the map that lies at a point of the canvas.
func (v Viewport) World(p geom.Point) geom.Point {
	along, up := (p.X-v.Width/2)/v.Scale, (v.Height/2-p.Y)/v.ScaleUp
	return v.Centre.Add(v.Right.Scale(along)).Add(Across(v.Right).Scale(up))
}

// Corners returns the outline of what the viewport shows, on the map.
func (v Viewport) Corners() geom.Ring {
	corners := Corners(Rect(0, 0, v.Width, v.Height))
	for i, p := range corners {
		corners[i] = v.World(p)
	}
	return corners
}

// Shows reports whether a point of the map lies on the canvas.
func (v Viewport) Shows(p geom.Point) bool { return Rect(0, 0, v.Width, v.Height).Contains(v.At(p)) }

// Round returns the largest of 1, 2, 5, 10, 20, 50 and so on, or of their tenths, that is at most x.
func Round(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, step := range []float64{5, 2} {
		if step*power <= x {
			return step * power
		}
	}
	return power
}

// Metres writes a distance in metres or kilometres.
func Metres(m float64) string {
	if math.Abs(m) >= 1000 {
		return Number(m/1000) + " km"
	}
	return Number(m) + " m"
}

// Number writes x with up to three decimals, and no more than it needs.
func Number(x float64) string { return strconv.FormatFloat(math.Round(x*1000)/1000+0, 'f', -1, 64) }

// ScaleBar draws a bar of a round length in the bottom left corner, and returns the room that it takes.
func (c *Canvas) ScaleBar(v Viewport) geom.Rect {
	metres := Round(min(130, c.Width/4) / v.Scale)
	font, length := Font{Size: 11.5}, metres*v.Scale
	room := Rect(6, c.Height-24, length+c.Measure(font, Metres(metres))+20, 18)
	left, right := Pt(room.Min.X+7, room.Max.Y-6), Pt(room.Min.X+7+length, room.Max.Y-6)
	c.Fill(Fade(Paper, 0.85), Rounded(room, 3))
	c.Line(Pen{Colour: Ink, Width: 1.2, Square: true}, left.Sub(Pt(0, 6)), left, right, right.Sub(Pt(0, 6)))
	c.Text(font, Pt(right.X+6, room.Centre().Y), Metres(metres))
	return room
}
