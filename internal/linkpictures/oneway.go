package linkpictures

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/words"
)

// causeMarks give each cause a colour, and a shape for print in grey.
var causeMarks = map[linkstats.Cause]canvas.Mark{
	linkstats.Interference: {Colour: canvas.Palette[0], Shape: canvas.Circle},
	linkstats.Power:        {Colour: canvas.Palette[1], Shape: canvas.Square},
	linkstats.Receiver:     {Colour: canvas.Palette[2], Shape: canvas.Diamond},
	linkstats.HalfDuplex:   {Colour: canvas.Palette[5], Shape: canvas.Plus},
	linkstats.Model:        {Colour: canvas.Palette[3], Shape: canvas.Triangle},
	linkstats.Channel:      {Colour: canvas.Palette[4], Shape: canvas.Wedge},
	linkstats.Other:        {Colour: canvas.Muted, Shape: canvas.Minus},
}

// Up to fewLinks, each link has its names, its ratios and its interferer drawn.
const fewLinks = 8

// WriteOneWay draws a map of one-way links by cause, each as an arrow in its better direction. A region, if given,
// says what to show; else the map holds them all.
func (p Page) WriteOneWay(w io.Writer, links []linkstats.OneWayLink, m *emu.Map, region *geom.Rect) error {
	if region != nil {
		links = slices.DeleteFunc(slices.Clone(links), func(l linkstats.OneWayLink) bool {
			return !region.Contains(l.FromPlace) && !region.Contains(l.ToPlace)
		})
	} else {
		region = new(regionOf(links, m))
	}
	if p.Title = words.Count(len(links), "one-way link") + ", by cause"; len(links) == 0 {
		p.Title = "No one-way links were found"
	} else {
		p.Subtitle += ". Each is drawn where it was when its directions differed most."
	}
	return p.write(w, mapHeight(*region), func(panel *canvas.Canvas, legend *canvas.Legend) {
		view, placer := drawMap(panel, m, *region, legend)
		drawOneWayLinks(panel, view, links, legend)
		if len(links) <= fewLinks {
			annotateOneWayLinks(panel, view, placer, links, legend)
		}
		finishMap(panel, view)
	})
}

func regionOf(links []linkstats.OneWayLink, m *emu.Map) geom.Rect {
	var places []geom.Point
	for _, l := range links {
		if places = append(places, l.FromPlace, l.ToPlace); len(links) <= fewLinks && l.Interferer.Name != "" {
			places = append(places, l.Interferer.Place)
		}
	}
	if len(links) > 0 {
		return withMargin(geom.Bounds(places...))
	}
	for _, building := range m.Buildings {
		places = append(places, slices.Concat(building...)...)
	}
	for _, lane := range m.Lanes {
		places = append(places, lane.Shape...)
	}
	if len(places) == 0 {
		return geom.Rect{Max: canvas.Pt(200, 50)}
	}
	return geom.Bounds(places...)
}

// arc bows a link a little, so that those along one road do not hide each other.
func arc(view canvas.Viewport, l linkstats.OneWayLink) []geom.Point {
	from, to := view.At(l.FromPlace), view.At(l.ToPlace)
	return canvas.Curve(from, to, min(0.07*from.Dist(to), 0.35*view.Height), 0, min(4, from.Dist(to)/4))
}

func drawOneWayLinks(panel *canvas.Canvas, view canvas.Viewport, links []linkstats.OneWayLink, legend *canvas.Legend) {
	// The more links for the room, the finer each.
	weight := min(max(math.Sqrt(panel.Width*panel.Height/float64(len(links)))/70, 0.35), 1.2)
	counts := map[linkstats.Cause]int{}
	for _, l := range links {
		counts[l.Cause]++
	}
	// The rarer causes go on top.
	links = slices.Clone(links)
	slices.Reverse(links)
	slices.SortStableFunc(links, func(a, b linkstats.OneWayLink) int { return counts[b.Cause] - counts[a.Cause] })
	for _, l := range links {
		panel.Arrow(canvas.Pen{Colour: canvas.Fade(causeMarks[l.Cause].Colour, min(1, 0.35+0.6*weight)), Width: 1.5 * weight}, arc(view, l)...)
	}
	for _, l := range links {
		panel.Mark(causeMarks[l.Cause], view.At(l.FromPlace), 2+2.5*weight)
	}
	for order, cause := range linkstats.Causes {
		if counts[cause] > 0 {
			legend.Add(order, fmt.Sprintf("%s (%d)", cause.Label(), counts[cause]), causeMarks[cause].Icon)
		}
	}
	if len(links) > 0 {
		legend.Add(len(linkstats.Causes), "the better direction; the marked end hears less", func(c *canvas.Canvas, at geom.Point) {
			c.Arrow(canvas.Pen{Colour: canvas.Ink, Width: 1.3}, at.Sub(canvas.Pt(9, 0)), at.Add(canvas.Pt(13, 0)))
			c.Mark(canvas.Mark{Colour: canvas.Ink}, at.Sub(canvas.Pt(9, 0)), 3.5)
		})
	}
}

func annotateOneWayLinks(panel *canvas.Canvas, view canvas.Viewport, placer *canvas.Placer, links []linkstats.OneWayLink, legend *canvas.Legend) {
	type node struct {
		name string
		// Its label goes on the side away from other.
		at, other geom.Point
	}
	var nodes []node
	for _, l := range links {
		from, to := view.At(l.FromPlace), view.At(l.ToPlace)
		nodes = append(nodes, node{l.From, from, to}, node{l.To, to, from})
		if l.Interferer.Name != "" {
			at := view.At(l.Interferer.Place)
			panel.Line(interfererPen, at, from)
			panel.Mark(interfererMark, at, 4.5)
			legend.Add(len(linkstats.Causes)+1, "chief interferer", interfererIcon)
			nodes = append(nodes, node{l.Interferer.Name, at, from})
		}
	}
	for _, n := range nodes {
		placer.Reserve(geom.Bounds(n.at).Grow(6))
	}
	for i, n := range nodes {
		if !slices.ContainsFunc(nodes[:i], func(other node) bool { return other.name == n.name && other.at.Dist(n.at) < 20 }) {
			placer.Label(canvas.Label{Text: n.name, Font: canvas.Font{Bold: true}, Prefer: canvas.Towards(n.other, n.at), Reach: 30}, geom.Bounds(n.at).Grow(6))
		}
	}
	for _, l := range links {
		if line := arc(view, l); len(line) > 0 {
			text := words.Percent(l.SpellRatio, 0) + ", back " + words.Percent(l.ReverseSpellRatio, 0)
			label := canvas.Label{Text: text, Font: canvas.Font{Size: 12}, Fill: canvas.Paper, Edge: causeMarks[l.Cause].Colour, Prefer: canvas.Pt(0, -1), Reach: 30}
			placer.Label(label, geom.Bounds(line[len(line)/2]).Grow(1))
		}
	}
}
