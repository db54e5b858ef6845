package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// crowdLimit is the most labels of one kind that are worth trying in a crowd.
const crowdLimit = 30

func (p *panel) rank(a *story.Actor) story.Rank {
	switch {
	case p.frame != nil && a.ID == p.frame.From, a.Vehicle == p.Follow, a.Vehicle == p.Believer, a == p.holder:
		return story.RankSubject
	case p.frame != nil, p.holder != nil && !p.Unsafe(a):
		return story.RankOther
	case slices.Contains(p.ownLight, a):
		return min(p.Rank(a), story.RankRare)
	}
	return p.Rank(a)
}

// drawLabels names the vehicles, the most important first.
func (p *panel) drawLabels() {
	if p.aggregated {
		p.drawCrowdLabels()
		return
	}
	var ranks [story.RankOther + 1][]*story.Actor
	named := slices.Concat(p.inSight, p.ghostsShown())
	for _, a := range named {
		if rank := p.rank(a); !a.Unequipped || rank < story.RankOther || len(named) <= fewEngaged {
			ranks[rank] = append(ranks[rank], a)
		}
	}
	for _, n := range p.notes {
		p.placer.Label(n.Label, n.beside)
	}
	room, needed := p.labelRoom()
	for rank := range story.RankOther + 1 {
		actors := ranks[rank]
		slices.SortStableFunc(actors, largerGroupFirst)
		if room -= len(actors); room < 0 && rank > story.RankRare {
			return
		} else if room < 0 {
			actors = actors[:min(len(actors), needed)]
		}
		for _, a := range actors {
			p.placer.Label(p.labelOf(a, rank), p.room(a))
		}
	}
}

func largerGroupFirst(a, b *story.Actor) int { return cmp.Compare(groupSize(b), groupSize(a)) }

// labelRoom returns how many labels a panel can bear, and how many of each important rank it gets in any case.
func (p *panel) labelRoom() (room, needed int) {
	const areaEach = 5000
	room = int(p.c.Width * p.c.Height / areaEach)
	switch {
	case p.strip:
		return 0, crowdLimit
	case p.inset != nil:
		return 8, 8
	case p.seats != nil:
		room *= 2
	case p.holder != nil:
		room = min(room, fewEngaged)
	case p.frame != nil:
		room = min(room, crowdLimit)
	}
	return room, crowdLimit
}

func groupSize(a *story.Actor) int {
	if a.Group == nil {
		return 0
	}
	return len(a.Group.Members)
}

func (p *panel) labelOf(a *story.Actor, rank story.Rank) canvas.Label {
	label := canvas.Label{Text: a.Name, Font: canvas.Font{Size: 11}, Prefer: p.outwards(a), Reach: 20}
	if p.seats != nil && p.fewSeats() {
		label.Font.Size = 13
	}
	switch note := p.Note(a, rank); {
	case p.frame != nil && a.ID == p.frame.From:
		label.Text += " · sender"
	case p.frame != nil, p.holder != nil, p.strip && !a.Gone && rank != story.RankRare:
	case note != "":
		label.Text += " · " + note
	case rank == story.RankOther:
		label.Font.Colour = canvas.Muted
	}
	if a.Gone {
		label.Font.Colour = canvas.Muted
	}
	if slices.Contains(p.ownLight, a) {
		label.Icon, label.Reach = lamp(a.Believes()), 50
	}
	if rank <= story.RankLeader {
		p.emphasise(&label, a)
	}
	return label
}

// emphasise puts a label on a plate.
func (p *panel) emphasise(label *canvas.Label, a *story.Actor) {
	label.Font.Bold, label.Font.Size, label.Reach, label.Fill = true, max(12, label.Font.Size), 70, canvas.Ink
	if p.strip {
		label.Font.Size, label.Reach = 10.5, 30
	} else if p.seats == nil {
		// Far enough for a pointer, since a long label lies beside several vehicles.
		label.Gap = 7
	}
	leads := p.frame == nil && a.Leads()
	if p.frame == nil {
		label.Fill, label.Edge = p.Plate(p.Moment, a)
	}
	ink := canvas.InkOn(label.Fill)
	if label.Font.Colour = ink; leads && len(p.Groups) > 1 && label.Icon == nil && p.holder == nil && p.Colouring == story.ByGroup {
		// The star hides the shape that its followers have.
		label.Icon = func(c *canvas.Canvas, at geom.Point) { c.Fill(ink, a.Group.Mark.Shape.Ring(at, 3.3)) }
	}
}

// outwards points to the side of a vehicle that is likeliest to be free: off the road, or out of its cluster.
func (p *panel) outwards(a *story.Actor) geom.Point {
	switch leader := p.Actor(a.Status.Leader); {
	case p.seats != nil && p.fewSeats():
		return p.at(a).Sub(p.c.Bounds().Centre())
	case p.seats != nil && leader != nil && leader != a:
		return p.at(a).Sub(p.at(leader))
	case p.seats != nil:
		return canvas.Pt(0, 1)
	case p.OnRoad():
		return canvas.Pt(0, math.Copysign(1, p.at(a).Y-p.c.Height/2+1))
	case p.Moving || p.Junction != nil:
		return p.onBody(a, 0, -1).Sub(p.at(a))
	}
	return canvas.Pt(0, 1)
}
