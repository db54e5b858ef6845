package scene

import (
	"image/color"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// curve returns the line that joins two vehicles. Side is 1 to bow it to its left, -1 to its right, 0 for neither.
func (p *panel) curve(from, to *story.Actor, side float64) []geom.Point {
	a, b := p.at(from), p.at(to)
	bulge := side * min(0.16*a.Dist(b), 0.25*p.c.Height)
	switch {
	case p.seats != nil && from.Status.Leader == to.ID && !p.fewSeats():
		bulge = 0
	case p.seats != nil && p.fewSeats():
		bulge *= 0.3
	case p.seats != nil:
		// Round the leader in the middle.
		bulge *= 2
	case p.inRow():
		// Above the row, since the labels go below it.
		bulge = math.Copysign(min(0.25*a.Dist(b), 0.4*p.c.Height*math.Sqrt(a.Dist(b)/p.c.Width)), b.X-a.X) * (0.7 + 0.3*side)
	case p.OnRoad():
		// Away from the middle of the road, where there is room.
		if bulge = min(0.2*a.Dist(b), 0.28*p.c.Height*min(1, math.Sqrt(2*a.Dist(b)/p.c.Width))) * side; (a.X < b.X) != (a.Y+b.Y < p.c.Height) {
			bulge = -bulge
		}
	}
	via := a.Lerp(b, 0.5).Sub(canvas.Across(canvas.Towards(a, b)).Scale(2 * bulge))
	stretch := a.Dist(b) / (2 * a.Dist(via))
	return canvas.Curve(a, b, bulge, p.clearance(from, via)*stretch, p.clearance(to, via)*stretch)
}

// inRow reports whether the vehicles stand in a line, where straight lines between them would coincide.
func (p *panel) inRow() bool {
	return !p.Moving && len(p.Vehicles) > 2 && p.Axis.Span.Size().Y*p.view.ScaleUp < 4
}

func arrowIcon(pen canvas.Pen) canvas.Icon {
	return func(c *canvas.Canvas, at geom.Point) {
		c.Arrow(pen, at.Sub(canvas.Pt(12, 0)), at.Add(canvas.Pt(12, 0)))
	}
}

// weight thins lines as they grow many.
func (p *panel) weight(colour color.NRGBA, count int) canvas.Pen {
	switch {
	case count > 150 || count > 40 && !p.toScale && p.seats == nil:
		return canvas.Pen{Colour: canvas.Fade(colour, 0.4), Width: 0.6}
	case count > 25 && p.seats == nil || p.strip:
		return canvas.Pen{Colour: canvas.Fade(colour, 0.65), Width: 0.9}
	}
	return canvas.Pen{Colour: canvas.Fade(colour, 0.9), Width: 1.4}
}

// drawLinks draws an arrow from each follower to its leader.
func (p *panel) drawLinks() {
	followers := filter(p.Actors, func(a *story.Actor) bool {
		leader := p.Actor(a.Status.Leader)
		return a.Follows() && leader != nil && (p.sees(a) || p.strip && p.crosses(a, leader))
	})
	for _, a := range followers {
		pen, label := p.weight(p.GroupColour(a.Group), len(followers)), "follows"
		sample := canvas.Pen{Colour: pen.Colour, Width: 1.2}
		if p.Astray(a) {
			pen.Dash, label = []float64{5, 4}, "follows one that does not lead"
			sample.Dash = pen.Dash
		}
		if line := p.curve(a, p.Actor(a.Status.Leader), 1); line != nil {
			p.c.Arrow(pen, line...)
			if len(followers) <= 40 {
				p.placer.Reserve(geom.Bounds(line[len(line)-1]).Grow(8))
			}
			p.legend.Add(orderLink, label, arrowIcon(sample))
		}
	}
}

// drawViews outlines each leader's view or, without leaders, each group. Among a few vehicles with no leader to
// go by, it joins each to those in its view.
func (p *panel) drawViews() {
	const fewViews = 8
	if believer := p.believer(); believer != nil {
		if p.unknown != nil {
			p.drawOutline(believer.Group, believer, "in "+believer.Name+"'s view")
		}
		return
	}
	if p.Colouring == story.ByView && !p.Led {
		return
	}
	loose := filter(p.inSight, (*story.Actor).Loose)
	for _, g := range p.Groups {
		if leader := p.Actor(g.Leader); leader != nil && leader.Leads() {
			p.drawOutline(g, leader, "in the leader's view")
		} else if g.Leader == emu.NoNode && unanimous(g) {
			p.drawOutline(g, nil, "all in each other's view")
			loose = slices.DeleteFunc(loose, func(a *story.Actor) bool { return a.Group == g })
		} else if g.Leader == emu.NoNode && (len(g.Members) > fewViews || p.strip) {
			p.drawOutline(g, nil, "joined by their views")
		}
	}
	if len(loose) <= fewViews && !p.strip {
		p.joinViews(loose)
	}
}

// unanimous reports whether each member of a group has every other in its view.
func unanimous(g *story.Group) bool {
	for _, a := range g.Members {
		if slices.ContainsFunc(g.Members, func(b *story.Actor) bool { return a != b && !slices.Contains(a.Status.View, b.ID) }) {
			return false
		}
	}
	return true
}

// believer returns the vehicle whose belief the figure is about, if it is present.
func (p *panel) believer() *story.Actor {
	if p.Believer == nil {
		return nil
	}
	return p.Actor(p.Believer.ID)
}

// drawOutline puts a halo round each member of the holder's view, or of the group if there is no holder. One
// outline round them all would take in others, and look like the reach of a radio.
func (p *panel) drawOutline(g *story.Group, holder *story.Actor, label string) {
	members := g.Members
	if holder != nil {
		members = append(filter(p.Cast(holder.Status.View...), func(a *story.Actor) bool { return a != holder }), holder)
	}
	if members = filter(members, func(a *story.Actor) bool { return !a.Gone || p.seats != nil }); len(members) < 2 {
		return
	}
	if members = filter(members, p.sees); len(members) == 0 {
		return
	}
	fill, edge := canvas.Mix(canvas.Paper, p.GroupColour(g), 0.2), canvas.Pen{Colour: canvas.Fade(p.GroupColour(g), 0.7), Width: 1}
	halos := make([]geom.Ring, len(members))
	for i, a := range members {
		// A vehicle in two views has a ring for each.
		margin := max(min(0.8*p.radius, 4.5), p.halo(a)+3*min(p.halo(a), 1)) + min(0.6*p.radius, 3)*float64(p.halos[a])
		halos[i] = canvas.Hull(p.outline(a), margin)
		p.c.Outline(canvas.Pen{Colour: edge.Colour, Width: edge.Width * float64(2-min(p.halos[a], 1))}, halos[i])
	}
	// Filled last, halos that touch become one.
	for i, a := range members {
		if p.halos[a]++; p.halos[a] == 1 {
			p.c.Fill(fill, halos[i])
		}
	}
	p.legend.Add(orderView, label, func(c *canvas.Canvas, at geom.Point) {
		c.Fill(fill, canvas.Circle.Ring(at, 7))
		c.Outline(edge, canvas.Circle.Ring(at, 7))
	})
}

func (p *panel) joinViews(holders []*story.Actor) {
	mutual, oneWay := canvas.Pen{Colour: canvas.Neutral, Width: 1.4}, canvas.Pen{Colour: canvas.Ink, Width: 1.1}
	for _, a := range holders {
		for _, b := range p.Cast(a.Status.View...) {
			switch line := p.curve(a, b, 0); {
			case line == nil || slices.Contains(a.Status.Stale, b.ID) && p.shows(Faults):
			case !slices.Contains(b.Status.View, a.ID):
				p.c.Arrow(oneWay, line...)
				p.legend.Add(orderView, "has in its view, one way only", arrowIcon(oneWay))
			case a.ID < b.ID || !slices.Contains(holders, b):
				p.c.Line(mutual, line...)
				p.legend.Add(orderView, "in each other's view", mutual.Icon)
			}
		}
	}
}

// drawRays joins a broadcast's sender to each receiver in sight that was in range.
func (p *panel) drawRays() {
	sender := p.Actor(p.frame.From)
	if sender == nil || p.strip || p.inset != nil {
		return
	}
	for _, a := range p.inSight {
		if fate, known := p.Fate(p.frame, a.Vehicle); known && fate != emu.LostRange {
			pen := canvas.Pen{Colour: canvas.Fade(canvas.FateMark(fate).Colour, 0.55), Width: 0.9}
			if fate != emu.Delivered {
				pen.Dash = []float64{4, 3}
			}
			p.c.Line(pen, p.curve(sender, a, 0)...)
		}
	}
}
