package canvas

import (
	"cmp"
	"image/color"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
)

// OrderMap puts the map's own entries last in a legend.
const OrderMap = 1000

// An Icon draws a legend's sample, up to 26 units wide and 16 high, round a point.
type Icon func(c *Canvas, at geom.Point)

// Swatch is the icon of an area.
func Swatch(fill, edge color.NRGBA) Icon {
	return func(c *Canvas, at geom.Point) {
		ring := Corners(Rect(at.X-9, at.Y-5.5, 18, 11))
		c.Fill(fill, ring)
		c.Outline(Pen{Colour: edge, Width: 1}, ring)
	}
}

// Icon is the icon of a line.
func (p Pen) Icon(c *Canvas, at geom.Point) { c.Line(p, at.Sub(Pt(11, 0)), at.Add(Pt(11, 0))) }

// Icon is the icon of a mark.
func (m Mark) Icon(c *Canvas, at geom.Point) { c.Mark(m, at, 5) }

// A Legend collects what has been drawn, so that it lists nothing else. The zero value is empty.
type Legend struct{ entries []entry }

type entry struct {
	order int
	label string
	icon  Icon
}

// Add lists a label once. Entries appear by rising order, and then as they were added. A nil legend ignores it.
func (l *Legend) Add(order int, label string, icon Icon) {
	if l != nil && !slices.ContainsFunc(l.entries, func(e entry) bool { return e.label == label }) {
		l.entries = append(l.entries, entry{order, label, icon})
		slices.SortStableFunc(l.entries, func(a, b entry) int { return cmp.Compare(a.order, b.order) })
	}
}

// Labels returns what the legend lists.
func (l *Legend) Labels() []string {
	labels := make([]string, len(l.entries))
	for i, e := range l.entries {
		labels[i] = e.label
	}
	return labels
}

// Draw sets the entries in rows of a width, from a top left corner, and returns their height.
func (l *Legend) Draw(c *Canvas, corner geom.Point, width float64) float64 {
	const row, iconWidth, gap = 22, 31, 15
	if l == nil || len(l.entries) == 0 {
		return 0
	}
	font := Font{Size: 12}
	x, y := 0.0, row/2.0
	for _, e := range l.entries {
		label := c.Shorten(font, e.label, width-iconWidth)
		if x > 0 && x+iconWidth+c.Measure(font, label) > width {
			x, y = 0, y+row
		}
		e.icon(c, corner.Add(Pt(x+13, y)))
		x += iconWidth + c.Text(font, corner.Add(Pt(x+iconWidth, y)), label) + gap
	}
	return y + row/2
}

// Merge adds another legend's entries.
func (l *Legend) Merge(other *Legend) {
	for _, e := range other.entries {
		l.Add(e.order, e.label, e.icon)
	}
}

// RampShare is the part of Ramp to use for marks and lines. Its yellow end is lost on white paper.
const RampShare = 0.9

// RampIcon is the icon of those colours.
func RampIcon(c *Canvas, at geom.Point) {
	const steps = 12
	for i := range steps {
		c.Fill(Ramp(RampShare*float64(i)/(steps-1)), Corners(Rect(at.X-12+2*float64(i), at.Y-5, 2.5, 10)))
	}
}
