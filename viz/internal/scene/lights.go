package scene

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// lamp returns a light's icon. Each has a sign of its own, since red and green look alike to many.
func lamp(light emu.Light) canvas.Icon {
	return func(c *canvas.Canvas, at geom.Point) {
		c.Mark(canvas.Mark{Colour: canvas.LightColour(light)}, at, 6)
		switch light {
		case emu.Green:
			c.Arrow(canvas.Pen{Colour: canvas.Paper, Width: 0.8}, at.Add(canvas.Pt(0, 4)), at.Sub(canvas.Pt(0, 4.6)))
		case emu.Red:
			c.Fill(canvas.Paper, canvas.Minus.Ring(at, 3.6))
		case emu.Yellow:
			c.Fill(canvas.Ink, canvas.Circle.Ring(at, 1.6))
		default:
			c.Fill(canvas.Paper, canvas.Square.Ring(at, 2.6))
		}
	}
}

// drawApproachLights shows, at each stop line in sight, the light that the first vehicle there believes it has.
// A vehicle that believes otherwise, or is on no approach, gets a lamp in its label.
func (p *panel) drawApproachLights() {
	const legible = 1.2
	if p.seats != nil || p.view.Scale < legible {
		return
	}
	all := p.Lit()
	lit := filter(all, p.sees)
	for i := range p.Map.Junctions {
		if j := &p.Map.Junctions[i]; p.view.Shows(j.Centre) {
			for _, bar := range p.StopBars(j, all) {
				p.drawStopBar(j, bar)
				lit = slices.DeleteFunc(lit, func(a *story.Actor) bool { return slices.Contains(bar.Agreeing, a) })
			}
		}
	}
	if p.ownLight = lit; p.shows(Labels) && len(lit) <= crowdLimit {
		for _, a := range lit {
			p.addLightToLegend(a.Believes())
		}
	} else {
		p.ownLight = nil
	}
}

func (p *panel) addLightToLegend(light emu.Light) {
	p.legend.Add(orderLight+int(light), p.LightMeaning(light), lamp(light))
}

func (p *panel) drawStopBar(j *emu.Junction, bar story.StopBar) {
	middle, kerb, colour := p.view.At(bar.Middle), p.view.At(bar.Kerb), canvas.LightColour(bar.Light)
	width := min(max(0.8*p.view.Scale, 3), 7)
	p.c.Line(canvas.Pen{Colour: canvas.Paper, Width: width + 2, Square: true}, middle, kerb)
	p.c.Line(canvas.Pen{Colour: colour, Width: width, Square: true}, middle, kerb)
	p.placer.Reserve(geom.Bounds(middle, kerb).Grow(3))
	p.addLightToLegend(bar.Light)
	p.notes = append(p.notes, note{canvas.Label{
		Text: bar.Label, Font: canvas.Font{Size: 12.5, Bold: true}, Fill: canvas.Paper, Edge: colour, Icon: lamp(bar.Light),
		Prefer: canvas.Towards(middle, kerb).Add(canvas.Towards(p.view.At(j.Centre), middle).Scale(0.5)), Gap: min(0.05*p.c.Height, 32), Reach: 90,
	}, geom.Bounds(kerb).Grow(3)})
}
