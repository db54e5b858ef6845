package scene

import (
	"cmp"
	"sort"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// wideEnough is the least width at which a table or a close-up goes beside the main panel.
const wideEnough = 800

// body draws a shot on a new canvas of the model's width and, unless that is 0, its height.
func (f *Figure) body(model *canvas.Canvas, s shot, legend *canvas.Legend) *canvas.Canvas {
	switch layout := f.layout(); {
	case f.Believer != nil:
		return f.beliefAndTruth(model, s, legend)
	case layout == RoadLayout:
		return f.road(model, s, legend)
	case layout == MapLayout && f.needsCloseUp(model):
		return f.city(model, s, legend)
	}
	return f.single(model, s, legend)
}

func (f *Figure) zoomed() bool {
	return f.Region == nil && (f.Follow != nil || f.Junction != nil || f.Span > 0 && !f.shows(CloseUp))
}

func (f *Figure) needsCloseUp(model *canvas.Canvas) bool {
	const legibleMetres = 450
	size := f.Extent.Size()
	hasRoom := model.Width >= wideEnough || f.InTown() && (model.Height == 0 || model.Height >= model.Width)
	return f.Region == nil && !f.zoomed() && f.shows(CloseUp) && hasRoom && len(f.Vehicles) > 0 &&
		(f.InTown() && f.Reports || max(size.X, size.Y) > legibleMetres && len(f.Map.Lanes)+len(f.Map.Buildings) > 0)
}

// single is one map or diagram, with the table beside it.
func (f *Figure) single(model *canvas.Canvas, s shot, legend *canvas.Legend) *canvas.Canvas {
	tableWidth := 0.0
	if f.shows(Table) && model.Width >= wideEnough && s.frame == nil && f.Reports && (!f.InTown() || f.zoomed() || f.fewInRegion(s)) {
		tableWidth = 0.35 * model.Width
	}
	width := model.Width - tableWidth
	height := cmp.Or(model.Height, f.usualHeight(s.framing, width, tableWidth > 0))
	main := f.mainPanel(model.Panel(width, height), s, legend)
	main.tabled = tableWidth > 0
	main.draw()
	body := model.Panel(model.Width, height)
	body.Paste(main.c, geom.Point{})
	if tableWidth > 0 {
		table := model.Panel(tableWidth-gutter, height)
		main.drawSidebar(table)
		body.Paste(table, canvas.Pt(width+gutter, 0))
	}
	return body
}

// fewInRegion reports whether a table of those in the region would hold a fair part of them.
func (f *Figure) fewInRegion(s shot) bool {
	return f.Region != nil && (s.steady || len(s.Within(f.Region).Actors) < story.Crowd)
}

func (f *Figure) usualHeight(g framing, width float64, withTable bool) float64 {
	least, most := 0.28*width, min(0.92*width, max(0.58*f.Width, 480))
	if withTable {
		least = 0.55 * width
	}
	switch size := f.whole(g).Size(); {
	case f.layout() == DiagramLayout && f.fewSeats():
		return min(most, max(0.66*width, 340))
	case f.layout() == DiagramLayout:
		return most
	case f.zoomed() && f.OnRoad():
		return least
	case f.zoomed():
		return most
	default:
		return min(max(width*size.Y/size.X, least), most)
	}
}

func (f *Figure) mainPanel(c *canvas.Canvas, s shot, legend *canvas.Legend) *panel {
	switch {
	case f.layout() == DiagramLayout:
		return f.diagramPanel(c, s, legend)
	case f.zoomed():
		p := f.mapPanel(c, s, f.around(s, c.Width, c.Height), legend)
		p.feature(s.featured)
		return p
	}
	return f.mapPanel(c, s, canvas.Fit(f.whole(s.framing), c.Width, c.Height), legend)
}

// beliefAndTruth sets what one vehicle believes beside what is so, or above it on a road.
func (f *Figure) beliefAndTruth(model *canvas.Canvas, s shot, legend *canvas.Legend) *canvas.Canvas {
	width := (model.Width - gutter) / 2
	height := cmp.Or(model.Height, width)
	second := canvas.Pt(width+gutter, 0)
	if f.OnRoad() && f.layout() != DiagramLayout {
		width, height = model.Width, cmp.Or(model.Height, 2*f.closeUpHeight()+gutter)/2-gutter/2
		second = canvas.Pt(0, height+gutter)
	}
	body := model.Panel(model.Width, second.Y+height)
	for _, corner := range []geom.Point{{}, second} {
		c := model.Panel(width, height)
		p := f.mapPanel(c, s, f.around(s, width, height), legend)
		if f.Region != nil || f.layout() == DiagramLayout {
			p = f.mainPanel(c, s, legend)
		}
		p.name = "The truth"
		if corner != second {
			p.name, p.unknown = "What "+f.Believer.Name+" believes", s.Actors
			p.Moment = &story.Moment{At: s.At}
			if a := s.Actor(f.Believer.ID); a != nil && !a.Gone {
				p.Moment = s.Belief(a)
			}
		}
		p.draw()
		body.Paste(c, corner)
	}
	return body
}

// lastSeen returns where a vehicle is at t, or was last, or will first be.
func lastSeen(track []recording.Fix, t emu.Time) geom.Point {
	return track[max(0, fixesUntil(track, t)-1)].Position
}

func fixesUntil(track []recording.Fix, t emu.Time) int {
	return sort.Search(len(track), func(i int) bool { return track[i].At > t })
}
