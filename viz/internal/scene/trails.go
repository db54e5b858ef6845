package scene

import (
	"fmt"
	"image/color"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// trailTime is shorter on a road, where long trails would run into each other.
func (p *panel) trailTime() emu.Time {
	if p.OnRoad() {
		return time.Second
	}
	return 3 * time.Second
}

func (p *panel) drawTrails() {
	if p.seats != nil || p.strip || p.unknown != nil || p.holder != nil || p.aggregated || p.view.Scale < 0.5 {
		return
	}
	for _, a := range p.inSight {
		trail := p.trailOf(a)
		if len(trail) < 2 || trail[0].Dist(trail[len(trail)-1]) < 1.5*p.clearance(a, trail[len(trail)-1]) {
			continue
		}
		l, _ := p.look(a)
		width := min(max(0.4*p.view.Scale, 1.5), 3.5)
		drawTrail(p.c, trail, l.Colour, width)
		p.legend.Add(orderTrail, fmt.Sprintf("path in the last %.0f s", p.trailTime().Seconds()), func(c *canvas.Canvas, at geom.Point) {
			drawTrail(c, canvas.Curve(at.Add(canvas.Pt(11, 0)), at.Sub(canvas.Pt(11, 0)), 0, 0, 0), canvas.Muted, 2.5)
		})
	}
}

// trailOf returns a vehicle's recent places on the canvas, the latest first.
func (p *panel) trailOf(a *story.Actor) []geom.Point {
	trail := []geom.Point{p.at(a)}
	for i := fixesUntil(a.Track, p.At) - 2; i >= 0 && a.Track[i].At >= p.At-p.trailTime(); i-- {
		if !story.Continuous(a.Track[i], a.Track[i+1]) {
			break
		}
		trail = append(trail, p.view.At(a.Track[i].Position))
	}
	return trail
}

// drawTrail fades a line towards its end, by drawing ever shorter lengths of it over each other.
func drawTrail(c *canvas.Canvas, trail []geom.Point, colour color.NRGBA, width float64) {
	const steps = 5
	for step := steps; step > 0; step-- {
		c.Line(canvas.Pen{Colour: canvas.Fade(colour, 0.14), Width: width}, trail[:1+(len(trail)-1)*step/steps]...)
	}
}
