package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// In a town views overlap, so a close-up shows just one: that of the featured vehicle, its holder.

// chooseFeatured returns the vehicle whose view a town's close-up shows, or nil. It prefers a view that is large,
// lies close together, and is about as right as most, with something to show. Where there are lights, those tell more than a view.
func (f *Figure) chooseFeatured(s *shot) *story.Actor {
	const candidates, largeEnough = 300, 25
	if !f.InTown() || s.frame != nil || f.Believer != nil || f.Colouring == story.ByRole ||
		slices.ContainsFunc(s.Actors, func(a *story.Actor) bool { return a.Status.Light != emu.NoLight }) {
		return nil
	}
	holders := filter(s.Actors, func(a *story.Actor) bool { return len(a.Status.View) > 1 && !a.Follows() })
	switch {
	case f.Follow != nil:
		holders = s.Cast(f.Follow.ID)
	case s.Event != nil:
		holders = s.Cast(s.Event.Nodes[:min(len(s.Event.Nodes), 1)]...)
	}
	if holders = filter(holders, func(a *story.Actor) bool { return len(a.Status.View) > 0 }); len(holders) == 0 {
		return nil
	}
	slices.SortStableFunc(holders, func(a, b *story.Actor) int { return cmp.Compare(a.Accuracy(), b.Accuracy()) })
	usual := holders[len(holders)/2].Accuracy()
	best, most := holders[0], math.Inf(-1)
	for i := 0; i < len(holders); i += len(holders)/candidates + 1 {
		a := holders[i]
		worth := math.Sqrt(float64(min(len(a.Status.View), largeEnough))) - extentOfView(s.Moment, a).Size().Len()/450 - 4*math.Abs(a.Accuracy()-usual)
		if a.Mistaken() {
			worth += 0.4
		}
		if worth > most {
			best, most = a, worth
		}
	}
	return best
}

// extentOfView holds a vehicle, the nearest nine tenths of its view as far as a close-up goes, and
// the missing members that are hardly further.
func extentOfView(m *story.Moment, holder *story.Actor) geom.Rect {
	const leastReachM = 150
	places := append(story.Positions(m.Cast(holder.Status.View...)), holder.Position)
	slices.SortFunc(places, func(a, b geom.Point) int { return cmp.Compare(a.Dist(holder.Position), b.Dist(holder.Position)) })
	places = places[:len(places)-len(places)/10]
	places = slices.DeleteFunc(places, func(at geom.Point) bool { return at.Dist(holder.Position) > closeUpAtMost })
	reach := max(1.2*places[len(places)-1].Dist(holder.Position), leastReachM)
	for _, missing := range m.Cast(holder.Status.Missing...) {
		if missing.Position.Dist(holder.Position) <= reach {
			places = append(places, missing.Position)
		}
	}
	return geom.Bounds(places...)
}

// feature makes a panel show one vehicle's view, if that vehicle is present.
func (p *panel) feature(id emu.NodeID) {
	if a := p.Actor(id); a != nil && !a.Gone && p.shows(Views) {
		p.holder, p.name = a, describeView(a)
	}
}

func describeView(a *story.Actor) string {
	text := fmt.Sprintf("The view of %s: %s", a.Name, words.Count(len(a.Status.View), "member"))
	if stale := len(a.Status.Stale); stale > 0 {
		text += fmt.Sprintf(", %d stale", stale)
	}
	if missing := len(a.Status.Missing); missing > 0 {
		text += fmt.Sprintf("; %d missing", missing)
	}
	return text
}

func (p *panel) lookInView(a *story.Actor) (story.Look, int) {
	colour, name := canvas.Palette[2], p.holder.Name
	if p.Colouring == story.ByGroup && p.holder.Group != nil {
		colour = p.holder.Group.Mark.Colour
	}
	switch status, faults := &p.holder.Status, p.shows(Faults); {
	case a.Leads() && (a == p.holder || a.ID == status.Leader):
		return story.Look{Mark: canvas.Mark{Colour: colour}, Symbol: story.Star, Meaning: "leader"}, orderLeader
	case a == p.holder:
		return story.Look{Mark: canvas.Mark{Colour: canvas.Ink, Shape: canvas.Diamond}, Symbol: story.Shaped, Meaning: name + " itself"}, orderView
	case faults && slices.Contains(status.Stale, a.ID):
		return story.Look{Mark: canvas.Mark{Colour: canvas.Caution, Shape: canvas.Cross}, Symbol: story.Shaped, Meaning: "stale: in it, and should not be"}, orderFault
	case faults && slices.Contains(status.Missing, a.ID):
		return story.Look{Mark: canvas.Mark{Colour: canvas.Caution}, Symbol: story.Hollow, Meaning: "missing from it"}, orderFault
	case slices.Contains(status.View, a.ID):
		return story.Look{Mark: canvas.Mark{Colour: colour, Shape: canvas.Square}, Symbol: story.Shaped, Meaning: "in the view of " + name}, orderView
	}
	return story.Plain("rightly not in it"), orderFault + 1
}

// drawSpokes joins the holder to its view, which shows where members lie beyond the panel.
func (p *panel) drawSpokes() {
	for _, member := range p.Cast(p.holder.Status.View...) {
		if l, _ := p.lookInView(member); member != p.holder {
			p.c.Line(canvas.Pen{Colour: canvas.Fade(l.Colour, 0.35), Width: 0.7}, p.at(p.holder), p.at(member))
		}
	}
}
