package scene

import (
	"cmp"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// The order of the legend's entries.
const (
	orderAlarm = iota
	orderLeader
	orderVehicle
	orderFate = orderVehicle + 1 + story.LastOrder
	orderLink = orderFate + 1 + int(emu.LostChannel) + iota
	orderView
	orderFault
	orderLight
	orderTrail = orderLight + 1 + int(emu.StopSign)
)

// A panel is one map, strip or diagram of a shot.
type panel struct {
	*Figure
	shot
	c      *canvas.Canvas
	legend *canvas.Legend
	view   canvas.Viewport
	// seats replaces view in a diagram.
	seats map[emu.NodeID]geom.Point
	// name is written in the corner. Inset is the outline of a close-up, on the map.
	name  string
	inset geom.Ring
	strip bool
	// tabled says that a table beside the panel has the detail that it leaves out.
	tabled bool
	// unknown are vehicles to draw faintly, unless the moment holds them.
	unknown []*story.Actor

	// toScale draws bodies; otherwise each vehicle is a mark of the radius.
	toScale bool
	radius  float64
	inSight []*story.Actor
	// holder is the vehicle whose view alone is shown. Aggregated draws a crowd, with regions in place of lines.
	holder     *story.Actor
	aggregated bool
	// foremost are the leaders that keep their stars in a crowd.
	foremost []*story.Actor
	// halos counts the views that have been drawn round each vehicle.
	halos  map[*story.Actor]int
	placer *canvas.Placer
	// notes are labels that layers add, and that are placed before the vehicles' own.
	notes []note
	// ownLight holds the vehicles whose light is not their approach's, and so goes in their label.
	ownLight []*story.Actor
}

type note struct {
	canvas.Label
	beside geom.Rect
}

// bodyScale is the least scale at which bodies are drawn. A car is then 12 units long.
const bodyScale = 2.6

func (f *Figure) mapPanel(c *canvas.Canvas, s shot, view canvas.Viewport, legend *canvas.Legend) *panel {
	return &panel{Figure: f, shot: s, c: c, legend: legend, view: view, toScale: view.Scale == view.ScaleUp && view.Scale >= bodyScale}
}

// at returns where a vehicle is drawn.
func (p *panel) at(a *story.Actor) geom.Point {
	if p.seats == nil {
		return p.view.At(a.Position)
	}
	if seat, seated := p.seats[a.ID]; seated {
		return seat
	}
	return canvas.Pt(-p.c.Width, -p.c.Height)
}

func (p *panel) sees(a *story.Actor) bool { return p.c.Bounds().Grow(4).Contains(p.at(a)) }

// crosses reports whether a line between two vehicles may show.
func (p *panel) crosses(a, b *story.Actor) bool {
	return geom.Bounds(p.at(a), p.at(b)).Overlaps(p.c.Bounds())
}

func (p *panel) draw() {
	p.inSight, p.halos, p.placer = filter(p.Actors, p.sees), map[*story.Actor]int{}, p.c.Placer()
	if p.aggregated = p.aggregates(); p.aggregated {
		p.foremost = p.foremostLeaders()
	}
	p.radius = cmp.Or(p.radius, p.markRadius())
	p.drawBackdrop()
	p.layer(Trails, p.drawTrails)
	p.drawUnknown()
	if p.frame == nil && p.holder == nil && !p.aggregated {
		p.layer(Views, p.drawViews)
	}
	p.drawTrucks()
	switch {
	case p.frame != nil:
		p.layer(Links, p.drawRays)
		p.layer(Lights, p.drawApproachLights)
	case p.holder != nil:
		p.layer(Links, p.drawSpokes)
		p.drawAlarms()
	case p.aggregated:
		p.layer(Views, p.drawRegions)
		p.drawAlarms()
	default:
		p.layer(Links, p.drawLinks)
		p.layer(Lights, p.drawApproachLights)
		p.layer(Faults, p.drawFaults)
		p.drawAlarms()
	}
	p.drawVehicles()
	p.drawInset()
	p.drawFurniture()
	p.layer(Scale, p.noteOmissions)
	if !p.c.IsDraft() {
		p.layer(Labels, p.drawLabels)
	}
	p.c.Border()
}

// markRadius shrinks marks as they grow many, or as the cars of a queue come close.
func (p *panel) markRadius() float64 {
	const largest, few = 6, 30
	switch room := math.Sqrt(p.c.Width * p.c.Height / float64(len(p.inSight)+1)); {
	case p.toScale:
		return min(max(0.8*p.view.Scale, 4.2), largest)
	case p.Junction != nil && p.Moving:
		return min(max(2*p.view.Scale, 3), largest)
	case p.holder != nil:
		return min(max(0.08*room, 2.8), 4.6)
	case p.aggregated, p.InTown() && !p.zoomed() && p.name == "", p.inset != nil && len(p.inSight) > few:
		return min(max(0.11*room, 1.3), max(3.6, min(3*p.view.Scale, 5)))
	case p.OnRoad():
		return min(max(0.7*p.headway*p.view.Scale, 2.2), largest)
	default:
		return min(max(0.13*room, 1.3), largest)
	}
}

func (p *panel) layer(name string, draw func()) {
	if p.shows(name) {
		draw()
	}
}

// A backdrop is the map as one viewport shows it, kept for the other frames of an animation.
type backdrop struct {
	c      *canvas.Canvas
	legend canvas.Legend
}

type backdropKey struct {
	view  canvas.Viewport
	draft bool
}

func (p *panel) drawBackdrop() {
	const kept = 8
	if p.seats != nil {
		p.c.Fill(canvas.Ground, canvas.Corners(p.c.Bounds()))
		return
	}
	if p.backdrops == nil || len(p.backdrops) > kept {
		p.backdrops = map[backdropKey]*backdrop{}
	}
	key := backdropKey{p.view, p.c.IsDraft()}
	b := p.backdrops[key]
	if b == nil {
		b = &backdrop{c: p.c.Panel(p.c.Width, p.c.Height)}
		b.c.Fill(canvas.Ground, canvas.Corners(b.c.Bounds()))
		p.layer(Roads, func() { b.c.Roads(p.view, &p.Map, &b.legend) })
		p.layer(Buildings, func() { b.c.Buildings(p.view, p.Map.Buildings, &b.legend) })
		p.backdrops[key] = b
	} else if p.steady {
		b.c.Image()
	}
	p.c.Paste(b.c, geom.Point{})
	p.legend.Merge(&b.legend)
}

func (p *panel) drawInset() {
	outline := geom.Bounds(p.view.All(p.inset)...)
	if !outline.Overlaps(p.c.Bounds()) {
		return
	}
	if p.strip {
		outline.Min.Y, outline.Max.Y = 3, p.c.Height-3
	}
	pen := canvas.Pen{Colour: canvas.Ink, Width: 1.2}
	p.c.Outline(pen, canvas.Corners(outline))
	if p.aggregated {
		p.placer.Reserve(outline)
	}
	p.legend.Add(canvas.OrderMap-1, "close-up", canvas.Swatch(canvas.Paper, canvas.Ink))
}

// drawFurniture adds the panel's name and its scale bar.
func (p *panel) drawFurniture() {
	if p.name != "" {
		font := canvas.Font{Bold: true}
		name := p.c.Shorten(font, p.name, p.c.Width-30)
		plate := canvas.Rect(6, 6, p.c.Measure(font, name)+14, 21)
		p.c.Fill(canvas.Fade(canvas.Paper, 0.85), canvas.Rounded(plate, 3))
		p.c.Text(font, canvas.Pt(13, plate.Centre().Y), name)
		p.placer.Reserve(plate)
	}
	switch {
	case p.strip || !p.shows(Scale):
	case p.seats != nil:
		width := p.c.Text(canvas.Font{Size: 11, Colour: canvas.Muted}, canvas.Pt(8, p.c.Height-12), "Diagram: places are not to scale")
		p.placer.Reserve(canvas.Rect(8, p.c.Height-20, width, 16))
	default:
		p.placer.Reserve(p.c.ScaleBar(p.view))
	}
}
