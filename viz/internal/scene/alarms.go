package scene

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// halo returns the width of the ring round an unsafe vehicle, and 0 for any other.
func (p *panel) halo(a *story.Actor) float64 {
	if p.frame == nil && p.Unsafe(a) {
		return min(6.5, 1.4*p.radius)
	}
	return 0
}

// drawAlarms rings what is unsafe.
func (p *panel) drawAlarms() {
	ring := func(c *canvas.Canvas, outline geom.Ring) {
		c.Fill(canvas.Fade(canvas.Alarm, 0.16), outline)
		c.Outline(canvas.Pen{Colour: canvas.Alarm, Width: 2.2}, outline)
	}
	for _, a := range filter(p.inSight, p.Unsafe) {
		ring(p.c, canvas.Hull(p.outline(a), p.halo(a)))
		p.legend.Add(orderAlarm, "unsafe", func(c *canvas.Canvas, at geom.Point) { ring(c, canvas.Circle.Ring(at, 7)) })
	}
}

// A loss is the last frame on a link, which did not arrive.
type loss struct {
	from, to *story.Actor
	fate     emu.Fate
}

// losses returns those between the vehicles of an unsafe event, if they are two and in sight.
func (p *panel) losses() []loss {
	if p.Event == nil || !p.Event.Unsafe || p.strip || p.inset != nil {
		return nil
	}
	var losses []loss
	pair := p.Cast(p.Event.Nodes...)
	for i := 0; len(pair) == 2 && i < 2; i++ {
		from, to := pair[i], pair[1-i]
		if last := p.LastFates(from, to, p.At, 1); len(last) > 0 && last[0] != emu.Delivered && p.sees(from) && p.sees(to) {
			losses = append(losses, loss{from, to, last[0]})
		}
	}
	return losses
}

func (p *panel) drawLosses(losses []loss) {
	pen := canvas.Pen{Colour: canvas.Alarm, Width: 1.3, Dash: []float64{3, 3}, Square: true}
	mutual := len(losses) == 2 && losses[0].fate == losses[1].fate
	for i, l := range losses {
		// Nearly straight, so that it runs through what was in the way.
		line := p.curve(l.from, l.to, -0.25)
		if line == nil {
			continue
		}
		p.c.Arrow(pen, line...)
		p.legend.Add(orderAlarm, "last frame lost", arrowIcon(pen))
		link, at := l.from.Name+" to "+l.to.Name, line[len(line)*2/3]
		if mutual {
			link = "both ways"
		}
		if !mutual || i == 0 {
			p.notes = append(p.notes, note{canvas.Label{
				Text: fmt.Sprintf("%s: %s", link, canvas.FateName(l.fate)), Font: canvas.Font{Size: 12, Colour: canvas.Alarm}, Fill: canvas.Paper,
				Prefer: canvas.Across(line[len(line)-1].Sub(line[0])), Gap: 8, Reach: 70,
			}, geom.Bounds(at)})
		}
	}
}
