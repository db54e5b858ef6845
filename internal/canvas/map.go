package canvas

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// Map draws the ground, the roads and the buildings, and adds those that show to the legend.
func (c *Canvas) Map(v Viewport, m *emu.Map, legend *Legend) {
	c.Fill(Ground, Corners(c.Bounds()))
	c.Roads(v, m, legend)
	c.Buildings(v, m.Buildings, legend)
}

// Roads draws the lanes and junctions, with their markings where there is room for them.
func (c *Canvas) Roads(v Viewport, m *emu.Map, legend *Legend) {
	const narrowest, narrowestMarked = 1.3, 7
	var marked []emu.Lane
	for _, lane := range m.Lanes {
		width, shape := max(narrowest, lane.Width*v.ScaleUp), v.All(lane.Shape)
		if !geom.Bounds(shape...).Grow(width).Overlaps(c.Bounds()) {
			continue
		}
		legend.Add(OrderMap, "road", Swatch(Road, Road))
		// A little wider than true, so that no seam shows between neighbours.
		c.Line(Pen{Colour: Road, Width: width + 0.6, Square: !lane.Internal && width > narrowestMarked}, shape...)
		if !lane.Internal && width > narrowestMarked {
			marked = append(marked, emu.Lane{Shape: shape, Width: width})
		}
	}
	for _, junction := range m.Junctions {
		if outline := v.All(junction.Outline); geom.Bounds(outline...).Overlaps(c.Bounds()) {
			c.Fill(Road, outline)
		}
	}
	for _, lane := range marked {
		for _, side := range []float64{-0.5, 0.5} {
			c.Line(Pen{Colour: Paper, Width: min(1.2, lane.Width/12), Square: true}, offset(lane.Shape, side*lane.Width)...)
		}
	}
}

// offset returns a line moved sideways.
func offset(line []geom.Point, by float64) []geom.Point {
	moved := make([]geom.Point, len(line))
	for i, p := range line {
		moved[i] = p.Add(Across(Towards(line[max(i-1, 0)], line[min(i+1, len(line)-1)])).Scale(by))
	}
	return moved
}

// Buildings draws the buildings.
func (c *Canvas) Buildings(v Viewport, buildings []geom.Polygon, legend *Legend) {
	wall := Pen{Colour: Wall, Width: min(1, max(0.4, math.Sqrt(v.Scale)*0.8))}
	for _, building := range buildings {
		rings := make([]geom.Ring, len(building))
		for i, ring := range building {
			rings[i] = v.All(ring)
		}
		if len(rings) == 0 || !geom.Bounds(rings[0]...).Overlaps(c.Bounds()) {
			continue
		}
		legend.Add(OrderMap, "building", Swatch(Building, Wall))
		c.Fill(Building, rings...)
		for _, ring := range rings {
			c.Outline(wall, ring)
		}
	}
}

// Border draws a thin line round the canvas.
func (c *Canvas) Border() { c.Outline(Pen{Colour: Rule, Width: 1}, Corners(c.Bounds().Grow(-0.5))) }
