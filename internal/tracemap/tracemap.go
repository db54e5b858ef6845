// Package tracemap draws a trace on its map, to show at a glance whether the two line up.
package tracemap

import (
	"io"
	"maps"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

// A Picture is the ways of some vehicles over a map.
type Picture struct {
	Title, Subtitle string
	Map             emu.Map
	Paths           [][]geom.Point
	// Places marks vehicles, by name.
	Places map[string]geom.Point
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

// Write draws the picture in the format "png", "svg" or "pdf".
func (p Picture) Write(w io.Writer, format string) error {
	const width, lowest, highest = canvas.PageWidth - 2*canvas.Margin, 240, 900
	region, whole := p.regions()
	size := region.Size()
	c := canvas.New(width, min(max(width*size.Y/size.X, lowest), highest), canvas.Density)
	view := canvas.Fit(region, c.Width, c.Height)
	var legend canvas.Legend
	c.Map(view, &p.Map, &legend)
	const tiny = 10
	if !whole.Empty() && whole.Size().Len()*view.Scale < tiny {
		mark := canvas.Mark{Colour: canvas.Caution}
		c.Mark(mark, view.At(whole.Centre()), tiny/2)
		legend.Add(canvas.OrderMap, "the whole map, too small to show", mark.Icon)
	}
	p.drawPaths(c, view, &legend)
	p.drawPlaces(c, view, &legend)
	page := canvas.Page(p.Title, p.Subtitle, c, &legend)
	page.WarnOfBoxes(format, p.Warn)
	return page.Write(w, format)
}

// regions returns what to show and the whole map. The first is the trace with its surroundings, and takes in
// the map if the trace is not on it.
func (p Picture) regions() (shown, whole geom.Rect) {
	trace, whole := geom.Bounds(), geom.Bounds()
	include := func(box *geom.Rect, points []geom.Point) {
		for _, point := range points {
			*box = box.Include(point)
		}
	}
	for _, path := range p.Paths {
		include(&trace, path)
	}
	for _, building := range p.Map.Buildings {
		include(&whole, building[0])
	}
	for _, lane := range p.Map.Lanes {
		include(&whole, lane.Shape)
	}
	const leastMargin = 20
	switch {
	case trace.Empty() && whole.Empty():
		trace = geom.Bounds(geom.Point{})
	case !whole.Empty() && (trace.Empty() || !trace.Grow(leastMargin).Overlaps(whole)):
		include(&trace, []geom.Point{whole.Min, whole.Max})
	}
	return trace.Grow(max(leastMargin, 0.04*trace.Size().Len())), whole
}

func (p Picture) drawPaths(c *canvas.Canvas, view canvas.Viewport, legend *canvas.Legend) {
	// The more paths there are, the fainter each is, so that busy roads stand out.
	pen := canvas.Pen{Colour: canvas.Palette[0], Width: 1.2}
	faint := canvas.Pen{Colour: canvas.Fade(pen.Colour, min(max(20/float64(len(p.Paths)), 0.3), 1)), Width: pen.Width}
	for _, path := range p.Paths {
		points := view.All(path)
		if geom.Bounds(points...).Size().Len() < 2 && len(points) > 0 {
			c.Mark(canvas.Mark{Colour: pen.Colour}, points[0], 2.5)
		} else {
			c.Line(faint, points...)
		}
		legend.Add(0, "path of a vehicle", pen.Icon)
	}
}

func (p Picture) drawPlaces(c *canvas.Canvas, view canvas.Viewport, legend *canvas.Legend) {
	const radius, mostLabels = 4, 40
	mark, placer := canvas.Mark{Colour: canvas.Palette[1]}, c.Placer()
	names := slices.Sorted(maps.Keys(p.Places))
	for _, name := range names {
		c.Mark(mark, view.At(p.Places[name]), radius)
		legend.Add(1, "vehicle at that time", mark.Icon)
	}
	placer.Reserve(c.ScaleBar(view))
	if len(names) > mostLabels {
		return
	}
	spot := func(name string) geom.Rect { return geom.Bounds(view.At(p.Places[name])).Grow(radius) }
	for _, name := range names {
		placer.Reserve(spot(name))
	}
	for _, name := range names {
		placer.Label(canvas.Label{Text: name}, spot(name))
	}
}
