package canvas

import (
	"image/color"

	"github.com/vanemu/vanemu/emu/geom"
)

// A cellGrid is a heat map. Its colours are in rows, from the top.
type cellGrid struct {
	area          geom.Rect
	columns, rows int
	colours       []color.NRGBA
}

// Cells paints an area with a grid of opaque colours, and leaves out the cells whose colour is the zero value.
// In SVG and PDF like neighbours merge into one rectangle, so a few dozen distinct colours keep the file small.
func (c *Canvas) Cells(area geom.Rect, columns, rows int, colourAt func(column, row int) color.NRGBA) {
	if c.draft || columns < 1 || rows < 1 {
		return
	}
	g := cellGrid{area, columns, rows, make([]color.NRGBA, columns*rows)}
	for i := range g.colours {
		g.colours[i] = colourAt(i%columns, i/columns)
	}
	c.add(func(s surface) { s.cells(g) })
}

// Pixels returns the number of pixels along a length.
func (c *Canvas) Pixels(units float64) int { return max(1, int(units*c.density+0.5)) }

// rectangles calls paint once for each colour, with rectangles that cover its cells. They overlap by a hair,
// so that no viewer shows seams.
func (g cellGrid) rectangles(paint func(colour color.NRGBA, areas []geom.Rect)) {
	cell := Pt(g.area.Size().X/float64(g.columns), g.area.Size().Y/float64(g.rows))
	hair := min(0.3, cell.X/4, cell.Y/4)
	var order []color.NRGBA
	areas := map[color.NRGBA][]geom.Rect{}
	for row := range g.rows {
		colours := g.colours[row*g.columns:][:g.columns]
		for from, to := 0, 0; from < g.columns; from = to {
			colour := colours[from]
			for to < g.columns && colours[to] == colour {
				to++
			}
			if colour.A == 0 {
				continue
			}
			if areas[colour] == nil {
				order = append(order, colour)
			}
			run := Rect(g.area.Min.X+float64(from)*cell.X, g.area.Min.Y+float64(row)*cell.Y, float64(to-from)*cell.X, cell.Y)
			areas[colour] = append(areas[colour], run.Grow(hair))
		}
	}
	for _, colour := range order {
		paint(color.NRGBA{colour.R, colour.G, colour.B, 0xff}, areas[colour])
	}
}
