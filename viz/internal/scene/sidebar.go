package scene

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

const (
	sectionGap = 16
	// framesShown is for each link.
	framesShown = 3
)

// drawSidebar stacks the table and, as far as there is room, the links' fates and the latest events.
func (p *panel) drawSidebar(c *canvas.Canvas) {
	used := p.drawTable(c, int((c.Height-rowY(0))/rowHeight-0.5))
	// In an animation these would jump about.
	if p.steady {
		return
	}
	for _, section := range []func(*canvas.Canvas) float64{p.drawLinkFates, p.drawEvents} {
		if room := c.Height - used - sectionGap; room > 2*rowHeight {
			part := c.Panel(c.Width, room)
			if height := section(part); height > 0 {
				c.Paste(part, canvas.Pt(0, used+sectionGap))
				used += sectionGap + height
			}
		}
	}
}

// drawFooter sets the table and the links' fates side by side.
func (p *panel) drawFooter(c *canvas.Canvas) {
	left, right := c.Panel(c.Width/2-2*gutter, c.Height), c.Panel(c.Width/2, c.Height)
	p.drawTable(left, len(p.inSight))
	p.drawLinkFates(right)
	c.Paste(left, geom.Point{})
	c.Paste(right, canvas.Pt(c.Width/2, 0))
}

// talkers returns those whose links matter most: an event's vehicles, the leaders, and then those in views,
// first if they lost a frame to or from a leader. In a crowd with many leaders there is no telling, and it returns none.
func (p *panel) talkers(limit int) []*story.Actor {
	var first, others []*story.Actor
	if p.Event != nil {
		first = p.Cast(p.Event.Nodes...)
	}
	leaders := filter(p.inSight, (*story.Actor).Leads)
	if len(leaders) <= 3 {
		for _, a := range filter(p.inSight, func(a *story.Actor) bool { return len(a.Status.View) > 0 }) {
			others = append(append(others, a), p.Cast(slices.Concat(a.Status.View, a.Status.Missing)...)...)
		}
		slices.SortFunc(others, byID)
		others = slices.Compact(others)
		slices.SortStableFunc(others, func(a, b *story.Actor) int { return cmp.Compare(a.Position.Dist(p.focus), b.Position.Dist(p.focus)) })
		troubled := filter(others[:min(len(others), crowdLimit)], func(a *story.Actor) bool {
			return slices.ContainsFunc(leaders, func(leader *story.Actor) bool { return p.lost(a, leader) || p.lost(leader, a) })
		})
		others = slices.Concat(leaders, troubled, others)
	}
	var talkers []*story.Actor
	for _, a := range append(first, others...) {
		if len(talkers) < limit && !a.Gone && !slices.Contains(talkers, a) {
			talkers = append(talkers, a)
		}
	}
	slices.SortFunc(talkers, byID)
	return talkers
}

func byID(a, b *story.Actor) int { return cmp.Compare(a.ID, b.ID) }

func (p *panel) lastFates(from, to *story.Actor) []emu.Fate {
	return p.LastFates(from, to, p.At, framesShown)
}

func (p *panel) lost(from, to *story.Actor) bool {
	return slices.ContainsFunc(p.lastFates(from, to), func(fate emu.Fate) bool { return fate != emu.Delivered })
}

// fateSign is a tick for a frame that arrived, and a letter for the cause of a loss. Colours and shapes would be
// taken for those of groups.
func fateSign(fate emu.Fate) canvas.Icon {
	return func(c *canvas.Canvas, at geom.Point) {
		if fate == emu.Delivered {
			c.Line(canvas.Pen{Colour: canvas.Muted, Width: 1.3}, at.Add(canvas.Pt(-3.2, 0.3)), at.Add(canvas.Pt(-1, 3)), at.Add(canvas.Pt(3.2, -3.3)))
			return
		}
		letter := strings.ToUpper(fate.String()[:1])
		if fate == emu.LostChannel {
			letter = "L"
		}
		c.Fill(canvas.Caution, canvas.Rounded(canvas.Rect(at.X-5, at.Y-6, 10, 12), 2))
		c.Text(canvas.Font{Size: 9.5, Bold: true, Colour: canvas.Paper, Align: canvas.Centre}, at, letter)
	}
}

// drawLinkFates is a grid of senders by receivers, which shows a link that works one way only. It returns its
// height, which is 0 if there is nothing to show or no room.
func (p *panel) drawLinkFates(c *canvas.Canvas) float64 {
	const markPitch, nameWidth, talkersAtMost = 11, 56, 7
	all := p.talkers(talkersAtMost)
	talkers := filter(all, func(a *story.Actor) bool {
		return slices.ContainsFunc(all, func(b *story.Actor) bool { return len(p.lastFates(a, b))+len(p.lastFates(b, a)) > 0 })
	})
	height := rowY(len(talkers)) - rowHeight/2
	if len(talkers) == 0 || height > c.Height || !p.shows(Fates) {
		return 0
	}
	used := c.Text(canvas.Font{Bold: true}, canvas.Pt(0, 9), "Who heard whom")
	c.Text(headFont, canvas.Pt(used+8, 10), c.Shorten(headFont, "last frames recorded, in order", c.Width-used-8))
	c.Text(headFont, canvas.Pt(0, rowY(-1)), "sender")
	c.Text(headFont, canvas.Pt(nameWidth+3, rowY(-1)-14), "receiver")
	pitch := min(56, (c.Width-nameWidth)/float64(len(talkers)))
	for row, from := range talkers {
		y, font := rowY(row), canvas.Font{Size: headFont.Size}
		c.Line(canvas.Pen{Colour: canvas.Rule, Width: 1}, canvas.Pt(0, y-rowHeight/2), canvas.Pt(c.Width, y-rowHeight/2))
		c.Text(cellFont, canvas.Pt(0, y), c.Shorten(cellFont, from.Name, nameWidth-4))
		c.Text(font, canvas.Pt(nameWidth+3+float64(row)*pitch, rowY(-1)), c.Shorten(font, from.Name, pitch-3))
		for column, to := range talkers {
			for i, fate := range p.lastFates(from, to) {
				fateSign(fate)(c, canvas.Pt(nameWidth+8+float64(column)*pitch+float64(i)*markPitch, y))
				p.legend.Add(orderTrail+1+int(fate), canvas.FateName(fate), fateSign(fate))
			}
		}
	}
	return height
}

// witnessed reports whether an event happened in the part of the map that the panel is about. A picture of a
// run's one junction is about all of it.
func (p *panel) witnessed(e emu.Event) bool {
	if p.seats != nil || p.Region == nil && p.Follow == nil && p.Junction != nil && !p.Crowded {
		return true
	}
	return p.HappenedIn(e, func(at geom.Point) bool { return p.view.Shows(at) && (p.Region == nil || p.Region.Contains(at)) })
}

// drawEvents lists the latest events that fit, and returns their height.
func (p *panel) drawEvents(c *canvas.Canvas) float64 {
	const lookBack, eventsAtMost, line, top, indent = 2000, 6, 15, 24, 58
	events := filter(p.LastEvents(p.At, lookBack), p.witnessed)
	events = events[max(0, len(events)-eventsAtMost):]
	y := float64(top)
	for _, e := range slices.Backward(events) {
		font := canvas.Font{Size: 11.5}
		if e.Unsafe {
			font.Colour = canvas.Alarm
		}
		lines := c.Wrap(font, e.Text, c.Width-indent, 2)
		if y+float64(len(lines))*line > c.Height {
			break
		}
		c.Text(canvas.Font{Size: 11, Colour: canvas.Muted, Align: canvas.Right}, canvas.Pt(indent-12, y+line/2), story.Clock(e.At.Round(100*time.Millisecond)))
		for i, text := range lines {
			c.Text(font, canvas.Pt(indent, y+(float64(i)+0.5)*line), text)
		}
		y += float64(max(len(lines), 1))*line + 3
	}
	if y == top {
		return 0
	}
	c.Text(canvas.Font{Bold: true}, canvas.Pt(0, 9), "Latest events")
	return y
}
