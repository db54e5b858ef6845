package scene

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A faultKind is a way in which a view can be wrong.
type faultKind struct {
	of func(*emu.Status) []emu.NodeID
	// widely is the label when a badge stands for many views.
	label, widely string
	pen           canvas.Pen
	badge         func(c *canvas.Canvas, at geom.Point, radius float64)
}

var faultKinds = []faultKind{
	{
		func(s *emu.Status) []emu.NodeID { return s.Stale }, "stale: in a view, and should not be", "stale in a third or more of the views",
		canvas.Pen{Colour: canvas.Caution, Width: 1.3, Dash: []float64{6, 3}, Square: true}, drawStaleBadge,
	},
	{
		func(s *emu.Status) []emu.NodeID { return s.Missing }, "missing from a view", "missing from a third or more of the views",
		canvas.Pen{Colour: canvas.Caution, Width: 1.6, Dash: []float64{0.5, 3.5}}, drawMissingBadge,
	},
}

func drawStaleBadge(c *canvas.Canvas, at geom.Point, radius float64) {
	c.Mark(canvas.Mark{Colour: canvas.Caution, Shape: canvas.Cross}, at, radius)
}

func drawMissingBadge(c *canvas.Canvas, at geom.Point, radius float64) {
	c.Mark(canvas.Mark{Colour: canvas.Paper}, at, radius)
	c.Outline(canvas.Pen{Colour: canvas.Caution, Width: 1.7}, canvas.Circle.Ring(at, 0.85*radius))
}

// A fault is one member that is wrong in one view.
type fault struct {
	kind           *faultKind
	holder, member *story.Actor
}

// faults leaves out those that a follower has only copied from its leader.
func (p *panel) faults() []fault {
	var faults []fault
	for _, holder := range p.Actors {
		if p.Believer != nil && holder != p.believer() {
			continue
		}
		for i := range faultKinds {
			kind, leader := &faultKinds[i], p.Actor(holder.Status.Leader)
			for _, member := range p.Cast(kind.of(&holder.Status)...) {
				copied := p.Believer == nil && holder.Follows() && leader != nil && slices.Contains(kind.of(&leader.Status), member.ID)
				if !copied && member != holder && (p.sees(holder) || p.sees(member)) {
					faults = append(faults, fault{kind, holder, member})
				}
			}
		}
	}
	return faults
}

// drawFaults joins each view's holder to its stale and missing members, which get a badge.
func (p *panel) drawFaults() {
	const fewLines, linesAtMost = 6, 20
	losses := p.losses()
	p.drawLosses(losses)
	faults := slices.DeleteFunc(p.faults(), func(f fault) bool {
		return p.tabled && slices.ContainsFunc(losses, func(l loss) bool { return l.to == f.holder && l.from == f.member })
	})
	if leaders := filter(faults, func(f fault) bool { return f.holder.Leads() }); len(faults) > fewLines && len(leaders) > 0 && p.tabled {
		faults = leaders
	}
	if len(faults) > linesAtMost && p.Believer == nil {
		p.drawManyFaults(faults)
		return
	}
	for _, f := range faults {
		line := p.curve(f.holder, f.member, 0.5)
		if line == nil {
			line = []geom.Point{p.at(f.member).Add(canvas.Pt(p.radius+3, -p.radius-3))}
		}
		if !p.sees(f.member) && !p.strip {
			line = p.noteOutOfSight(line, f.member)
		}
		end := line[len(line)-1]
		end = end.Add(canvas.Towards(p.at(f.member), end).Scale(3))
		p.c.Line(f.kind.pen, line...)
		f.kind.badge(p.c, end, 4)
		p.placer.Reserve(geom.Bounds(end).Grow(5))
		p.legend.Add(orderFault, f.kind.label, f.kind.icon)
	}
}

// noteOutOfSight ends a line at the panel's edge, and says there whom it leads to.
func (p *panel) noteOutOfSight(line []geom.Point, to *story.Actor) []geom.Point {
	inside := p.c.Bounds().Grow(-12)
	leaves := slices.IndexFunc(line, func(at geom.Point) bool { return !inside.Contains(at) })
	if leaves < 1 {
		return line
	}
	edge := geom.Box{Centre: inside.Centre(), Forward: canvas.Pt(1, 0), Length: inside.Size().X, Width: inside.Size().Y}
	_, share, _ := edge.Clip(line[leaves-1], line[leaves])
	end := line[leaves-1].Lerp(line[leaves], share)
	label := canvas.Label{Text: to.Name + ", further out", Font: canvas.Font{Size: 11, Colour: canvas.Caution}, Prefer: canvas.Across(end.Sub(line[0]))}
	p.notes = append(p.notes, note{label, geom.Bounds(end).Grow(8)})
	return append(line[:leaves], end)
}

// drawManyFaults rings the holders of wrong views if they are few. Otherwise it puts a badge on the members of
// whom many are wrong.
func (p *panel) drawManyFaults(faults []fault) {
	if holders := filter(p.inSight, (*story.Actor).Mistaken); len(holders) <= fewEngaged && 2*len(holders) < len(p.inSight) {
		pen := canvas.Pen{Colour: canvas.Caution, Width: min(1.2, p.radius/3)}
		for _, a := range holders {
			ring := p.room(a).Grow(min(2.5, p.radius/2))
			p.c.Outline(pen, canvas.Rounded(ring, min(ring.Size().X, ring.Size().Y)/2))
			p.legend.Add(orderFault, "its view has stale or missing members", func(c *canvas.Canvas, at geom.Point) { c.Outline(pen, canvas.Circle.Ring(at, 6)) })
		}
		return
	}
	if p.Colouring == story.ByView || p.strip && len(filter(p.inSight, (*story.Actor).Mistaken)) > crowdLimit {
		// The badges would run together. The caption counts these views.
		return
	}
	wrong, held := map[fault]int{}, map[emu.NodeID]int{}
	for _, f := range faults {
		wrong[fault{kind: f.kind, member: f.member}]++
	}
	for _, a := range filter(p.Actors, func(a *story.Actor) bool { return !a.Follows() }) {
		for _, id := range slices.Concat(a.Status.View, a.Status.Missing) {
			held[id]++
		}
	}
	for i := range faultKinds {
		kind := &faultKinds[i]
		marked := filter(slices.Concat(p.inSight, p.ghostsShown()), func(a *story.Actor) bool {
			count := wrong[fault{kind: kind, member: a}]
			return count > 0 && 3*count >= held[a.ID]
		})
		if len(marked) > fewEngaged && 2*len(marked) > len(p.inSight) {
			// A badge that most have singles out nobody.
			continue
		}
		for _, a := range marked {
			radius, room := min(p.radius, 4), p.room(a)
			at := canvas.Pt(room.Centre().X, room.Min.Y-radius-2)
			kind.badge(p.c, at, radius)
			p.placer.Reserve(geom.Bounds(at).Grow(radius))
			p.legend.Add(orderFault, kind.widely, func(c *canvas.Canvas, at geom.Point) { kind.badge(c, at, 4) })
		}
	}
}

func (k *faultKind) icon(c *canvas.Canvas, at geom.Point) {
	c.Line(k.pen, at.Sub(canvas.Pt(12, 0)), at.Add(canvas.Pt(4, 0)))
	k.badge(c, at.Add(canvas.Pt(8, 0)), 4)
}
