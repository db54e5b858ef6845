package scene

import (
	"image/color"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// look returns how a panel draws a vehicle, and its place in the legend.
func (p *panel) look(a *story.Actor) (story.Look, int) {
	l := p.Look(a)
	switch {
	case a.Unequipped:
	case p.frame != nil && a.ID == p.frame.From:
		l = story.Look{Mark: canvas.Mark{Colour: canvas.Paper}, Symbol: story.Sender, Meaning: "sender"}
	case p.frame != nil:
		if fate, known := p.Fate(p.frame, a.Vehicle); known {
			return story.Look{Mark: canvas.FateMark(fate), Symbol: story.Shaped, Meaning: canvas.FateName(fate)}, orderFate + int(fate)
		}
		l = story.Plain("no fate recorded")
	case p.holder != nil:
		return p.lookInView(a)
	case p.aggregated:
		l = p.lookInCrowd(a, l)
	}
	if standsOut(l) {
		return l, orderLeader
	}
	return l, orderVehicle + l.Order
}

// listedLook also adds the look to the legend.
func (p *panel) listedLook(a *story.Actor) story.Look {
	l, order := p.look(a)
	icon := func(c *canvas.Canvas, at geom.Point) { drawLook(c, l, at, 4.6) }
	if l.Ramp {
		icon = canvas.RampIcon
	}
	p.legend.Add(order, l.Meaning, icon)
	return l
}

// standsOut reports whether a look is larger than an ordinary mark.
func standsOut(l story.Look) bool {
	return l.Symbol == story.Star || l.Symbol == story.OpenStar || l.Symbol == story.Sender
}

func drawLook(c *canvas.Canvas, l story.Look, at geom.Point, radius float64) {
	switch l.Symbol {
	case story.Star:
		drawStar(c, at, starRadius(radius), l.Colour, canvas.Pen{Colour: canvas.Ink, Width: min(1.1, radius/3.5)})
	case story.OpenStar:
		drawStar(c, at, 1.1*starRadius(radius), canvas.Paper, canvas.Pen{Colour: l.Rim, Width: min(2, radius/2.8)})
		c.Fill(l.Colour, l.Shape.Ring(at, 0.55*radius))
	case story.Sender:
		c.Sender(at, max(4, radius))
	case story.Hollow:
		ring := canvas.Circle.Ring(at, 0.75*radius)
		c.Fill(canvas.Paper, ring)
		c.Outline(canvas.Pen{Colour: l.Colour, Width: min(1.7, radius/2.6)}, ring)
	case story.Shaped:
		c.Mark(l.Mark, at, radius)
	default:
		c.Mark(l.Mark, at, 0.85*radius)
	}
}

func starRadius(radius float64) float64 { return min(1.5*radius, radius+3) + 0.5 }

func drawStar(c *canvas.Canvas, at geom.Point, radius float64, fill color.NRGBA, edge canvas.Pen) {
	star := canvas.Star.Ring(at, radius)
	c.Outline(canvas.Pen{Colour: canvas.Paper, Width: min(4, radius/2)}, star)
	c.Fill(fill, star)
	c.Outline(edge, star)
}
