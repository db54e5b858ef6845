package scene

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

var ghostPen = canvas.Pen{Colour: canvas.Muted, Width: 1, Dash: []float64{2.5, 2.5}, Square: true}

// starred reports whether a vehicle's mark is a large one, such as a star.
func (p *panel) starred(a *story.Actor) bool {
	if !a.Leads() && a.Followed == nil && (p.frame == nil || a.ID != p.frame.From) {
		return false
	}
	l, _ := p.look(a)
	return standsOut(l)
}

// slanted reports whether a long body lies so that most of the box round it is empty.
func (p *panel) slanted(a *story.Actor) bool {
	box := geom.Bounds(p.outline(a)...).Size().Scale(1 / p.view.Scale)
	return p.hasBody(a) && box.X*box.Y > 2.5*a.Length*a.Width
}

// room returns the area that a vehicle and its marks take, or the middle of a slanted one.
func (p *panel) room(a *story.Actor) geom.Rect {
	points := p.outline(a)
	if p.slanted(a) {
		return geom.Bounds(p.at(a)).Grow(0.7*a.Width*p.view.Scale + p.halo(a))
	}
	if p.starred(a) {
		points = append(points, canvas.Star.Ring(p.at(a), starRadius(p.radius))...)
	}
	return geom.Bounds(points...).Grow(p.halo(a) + 0.25*p.radius*float64(p.halos[a]))
}

func (p *panel) hasBody(a *story.Actor) bool { return p.toScale && a.Length > 0 && a.Width > 0 }

// onBody returns a point of a vehicle, as shares of the way from its centre to its front and to its left side.
func (p *panel) onBody(a *story.Actor, forward, left float64) geom.Point {
	ahead := geom.Unit(a.Heading)
	return p.view.At(a.Position.Add(ahead.Scale(forward * a.Length / 2)).Add(canvas.Across(ahead).Scale(left * a.Width / 2)))
}

// outline returns a vehicle's shape: its body, with the front corners cut, or its mark.
func (p *panel) outline(a *story.Actor) geom.Ring {
	if !p.hasBody(a) {
		if p.starred(a) {
			return canvas.Circle.Ring(p.at(a), 1.15*starRadius(p.radius))
		}
		return canvas.Circle.Ring(p.at(a), p.radius)
	}
	shoulder := 1 - min(0.7*a.Width/a.Length, 0.5)
	return geom.Ring{
		p.onBody(a, 1, 0.45), p.onBody(a, shoulder, 1), p.onBody(a, -1, 1), p.onBody(a, -1, -1), p.onBody(a, shoulder, -1), p.onBody(a, 1, -0.45),
	}
}

// clearance returns how far from a vehicle's centre a line towards a point should start or end.
func (p *panel) clearance(a *story.Actor, towards geom.Point) float64 {
	gap := p.halo(a) + p.radius + 3
	if p.starred(a) {
		gap += 1.2*starRadius(p.radius) - p.radius
	}
	if !p.hasBody(a) {
		return gap
	}
	way, ahead := canvas.Towards(p.at(a), towards), canvas.Towards(p.at(a), p.onBody(a, 1, 0))
	edge := p.halo(a) + 2.5 + p.view.Scale/2*min(a.Length/math.Abs(way.Dot(ahead)), a.Width/math.Abs(way.Cross(ahead)))
	if p.starred(a) {
		return max(edge, gap)
	}
	return edge
}

// ghostsShown returns those that have left, and that a line or a view in the panel still leads to.
func (p *panel) ghostsShown() []*story.Actor {
	if p.frame != nil || p.aggregated || !p.shows(Faults) {
		return nil
	}
	return filter(p.Ghosts, func(a *story.Actor) bool {
		return p.sees(a) && (p.holder == nil || slices.Contains(p.holder.Status.View, a.ID))
	})
}

func (p *panel) drawVehicles() {
	for _, a := range p.ghostsShown() {
		p.c.Outline(ghostPen, p.outline(a))
		p.legend.Add(orderFault, "has left", func(c *canvas.Canvas, at geom.Point) { c.Outline(ghostPen, canvas.Circle.Ring(at, 5)) })
	}
	// Those that matter most go on top.
	var passes [3][]func()
	for _, a := range p.inSight {
		l, pass := p.listedLook(a), 0
		if standsOut(l) || a == p.holder {
			pass = 2
		} else if l.Colour != canvas.Neutral {
			pass = 1
		}
		passes[pass] = append(passes[pass], func() { p.drawVehicle(a, l) })
	}
	for _, draw := range slices.Concat(passes[:]...) {
		draw()
	}
}

func (p *panel) drawVehicle(a *story.Actor, l story.Look) {
	at := p.at(a)
	p.placer.ReserveSubject(p.room(a))
	if p.slanted(a) {
		for _, forward := range []float64{-0.9, -0.45, 0.45, 0.9} {
			p.placer.Reserve(geom.Bounds(p.onBody(a, forward, 0)).Grow(0.6 * a.Width * p.view.Scale))
		}
	}
	switch {
	case p.hasBody(a):
		p.drawBody(a, l)
	case a == p.holder:
		drawLook(p.c, l, at, max(1.3*p.radius, 5))
	case p.aggregated && standsOut(l):
		// The larger the group, the larger its star.
		drawLook(p.c, l, at, max(p.radius, 2.4)*min(0.7+0.1*math.Sqrt(float64(groupSize(a))), 1.3))
	case !p.showsAsTruck(a) || l.Colour != canvas.Neutral || standsOut(l):
		drawLook(p.c, l, at, p.radius)
	}
	if !a.OnAir && !a.Unequipped {
		drawRadioOff(p.c, at, max(p.radius, 4))
		p.legend.Add(orderFault, "radio off or crashed", func(c *canvas.Canvas, at geom.Point) { drawRadioOff(c, at, 4) })
	}
}

func (p *panel) drawBody(a *story.Actor, l story.Look) {
	fill, edge := l.Colour, canvas.Pen{Colour: canvas.Mix(l.Colour, canvas.Ink, 0.55), Width: 0.9}
	switch {
	case story.IsTruck(a.Vehicle) && l.Colour == canvas.Neutral && l.Symbol != story.Shaped:
		fill, edge.Colour = canvas.Truck, canvas.Ink
		p.listTruck()
	case l.Symbol == story.Hollow:
		fill, edge.Width = canvas.Paper, 1.3
	}
	p.c.Fill(fill, p.outline(a))
	p.c.Outline(edge, p.outline(a))
	half := min(a.Width, a.Length) * p.view.Scale / 2
	if standsOut(l) {
		drawLook(p.c, l, p.at(a), max(p.radius, min(0.7*half, 16)))
	} else if l.Symbol == story.Shaped && half >= 2.5 {
		p.c.Fill(canvas.Paper, l.Shape.Ring(p.at(a), min(0.58*half, 9)))
	}
}

// showsAsTruck reports whether a vehicle gets a truck's block among marks.
func (p *panel) showsAsTruck(a *story.Actor) bool {
	const leastScale = 0.2
	return p.seats == nil && !p.hasBody(a) && !p.aggregated && story.IsTruck(a.Vehicle) && p.view.Scale >= leastScale && (p.OnRoad() || p.inset == nil)
}

// drawTrucks draws them under the lines and larger than any car's mark, since they are what shadows the radio.
func (p *panel) drawTrucks() {
	for _, a := range filter(p.inSight, p.showsAsTruck) {
		front := p.onBody(a, 1, 0)
		if p.view.ScaleUp != p.view.Scale {
			// Widened lanes would make a change of lane look like a swerve.
			front.Y = p.at(a).Y
		}
		half := canvas.Towards(p.at(a), front).Scale(max(front.Dist(p.at(a)), 2.2*p.radius))
		p.c.Line(canvas.Pen{Colour: canvas.Truck, Width: 2.1 * p.radius, Square: true}, p.at(a).Sub(half), p.at(a).Add(half))
		p.listTruck()
	}
}

func (p *panel) listTruck() {
	p.legend.Add(orderVehicle+story.LastOrder, story.TruckMeaning, canvas.Pen{Colour: canvas.Truck, Width: 9, Square: true}.Icon)
}

func drawRadioOff(c *canvas.Canvas, at geom.Point, radius float64) {
	slash := canvas.Pt(radius+2, -radius-2)
	c.Line(canvas.Pen{Colour: canvas.Paper, Width: 4}, at.Sub(slash), at.Add(slash))
	c.Line(canvas.Pen{Colour: canvas.Ink, Width: 1.8}, at.Sub(slash), at.Add(slash))
}

// drawUnknown shows faintly those of whom a believer knows nothing.
func (p *panel) drawUnknown() {
	pen := canvas.Pen{Colour: canvas.Fade(canvas.Neutral, 0.7), Width: 0.8}
	for _, a := range p.unknown {
		if p.Actor(a.ID) == nil && p.sees(a) {
			p.c.Outline(pen, p.outline(&story.Actor{Vehicle: a.Vehicle, Fix: a.Fix}))
			p.legend.Add(orderVehicle, "not in "+p.Believer.Name+"'s view", func(c *canvas.Canvas, at geom.Point) { c.Outline(pen, canvas.Circle.Ring(at, 5)) })
		}
	}
}
