package linkpictures

import (
	"image/color"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/linkstats"
)

var (
	smallFont    = canvas.Font{Size: 12}
	gridPen      = canvas.Pen{Colour: canvas.Mix(canvas.Paper, canvas.Rule, 0.6), Width: 0.8, Square: true}
	sightColours = [...]color.NRGBA{
		linkstats.LOS:          canvas.Rule,
		linkstats.NLOSVehicle:  canvas.Mix(canvas.FateMark(emu.LostVehicle).Colour, canvas.Paper, 0.45),
		linkstats.NLOSBuilding: canvas.Mix(canvas.FateMark(emu.LostBuilding).Colour, canvas.Ink, 0.4),
	}
)

// A timeline is a link's history being drawn, as strips over one axis of time.
type timeline struct {
	*linkstats.Replay
	panel  *canvas.Canvas
	legend *canvas.Legend
}

// WriteTimeline draws one link over time, both ways: its power, its length, its sight and the fates of its frames.
func (p Page) WriteTimeline(w io.Writer, r *linkstats.Replay) error {
	return p.write(w, func(width float64) float64 { return max(400, 0.5*width) }, func(panel *canvas.Canvas, legend *canvas.Legend) {
		const left, right, heading, foot = 40, 12, 22, 40
		t := timeline{r, panel, legend}
		strips := []struct {
			title string
			share float64
			draw  func(area geom.Rect)
		}{
			{"Received power (dBm)", 0.5, t.drawPower},
			{"Distance (m)", 0.16, t.drawDistance},
			{"Sight", 0.04, t.drawSight},
			{"Fates of frames, " + t.name(0), 0.15, func(area geom.Rect) { t.drawFates(area, 0) }},
			{"Fates of frames, " + t.name(1), 0.15, func(area geom.Rect) { t.drawFates(area, 1) }},
		}
		area, room := canvas.Rect(left, 0, panel.Width-left-right, 0), panel.Height-foot-heading*float64(len(strips))
		for _, strip := range strips {
			area = canvas.Rect(left, area.Max.Y+heading, area.Size().X, max(1, strip.share*room))
			panel.Text(canvas.Font{}, area.Min.Sub(canvas.Pt(0, 9)), panel.Shorten(canvas.Font{}, strip.title, area.Size().X))
			strip.draw(area)
			panel.Outline(canvas.Pen{Colour: canvas.Muted, Width: 0.8}, canvas.Corners(area))
		}
		t.drawTimes(area)
	})
}

func (t timeline) name(direction int) string {
	return t.Ends[direction].Name + " → " + t.Ends[1-direction].Name
}

// x returns where a number of slots into the window lies.
func (t timeline) x(area geom.Rect, slots float64) float64 {
	return area.Min.X + area.Size().X*slots/float64(len(t.Slots))
}

func (t timeline) drawTimes(area geom.Rect) {
	since, until, centred := t.Since.Seconds(), t.Until.Seconds(), canvas.Font{Size: smallFont.Size, Align: canvas.Centre}
	for _, tick := range canvas.Ticks(since, until, area.Size().X/60) {
		at := canvas.Pt(area.Min.X+area.Size().X*(tick.Value-since)/(until-since), area.Max.Y)
		t.panel.Line(thinInk, at, at.Add(canvas.Pt(0, 4)))
		t.panel.Text(centred, at.Add(canvas.Pt(0, 13)), tick.Label)
	}
	t.panel.Text(canvas.Font{Align: canvas.Centre}, canvas.Pt(area.Centre().X, area.Max.Y+30), "Time (s)")
}

// scale draws the ticks of a strip, and returns the height at which a value lies. Values beyond it lie on its edge.
func (t timeline) scale(area geom.Rect, low, high float64) func(float64) float64 {
	y := func(value float64) float64 {
		return area.Max.Y - area.Size().Y*(min(max(value, low), high)-low)/(high-low)
	}
	for _, tick := range canvas.Ticks(low, high, area.Size().Y/26) {
		t.panel.Line(gridPen, canvas.Pt(area.Min.X, y(tick.Value)), canvas.Pt(area.Max.X, y(tick.Value)))
		t.panel.Text(canvas.Font{Size: smallFont.Size, Align: canvas.Right}, canvas.Pt(area.Min.X-5, y(tick.Value)), tick.Label)
	}
	return y
}

// curve draws a line through the slots, with a break wherever an end is absent.
func (t timeline) curve(area geom.Rect, pen canvas.Pen, y func(linkstats.Slot) float64) {
	var line []geom.Point
	for i, slot := range t.Slots {
		if slot.Present {
			line = append(line, canvas.Pt(t.x(area, float64(i)+0.5), y(slot)))
		} else {
			t.panel.Line(pen, line...)
			line = nil
		}
	}
	t.panel.Line(pen, line...)
}

// powerRange stops 30 dB under the sensitivity, where a link has long been dead, unless it is never stronger.
func (t timeline) powerRange() (low, high float64) {
	low, high = min(t.Budget.Sensitivity, t.Budget.Reverse.Sensitivity), max(t.Budget.Sensitivity, t.Budget.Reverse.Sensitivity)
	strongest, floor := math.Inf(-1), low-30
	for _, slot := range t.Slots {
		for direction, mean := range slot.MeanDBm {
			if slot.Present {
				low, strongest = min(low, mean), max(strongest, mean)
			}
			if slot.Measured[direction] {
				low, high = min(low, slot.LeastDBm[direction]), max(high, slot.MostDBm[direction])
			}
		}
	}
	return max(low, min(floor, strongest-10)) - 2, max(high, strongest) + 2
}

func (t timeline) drawPower(area geom.Rect) {
	low, high := t.powerRange()
	y := t.scale(area, low, high)
	for i, slot := range t.Slots {
		for direction, colour := range directionColours {
			if x := t.x(area, float64(i)+0.3+0.4*float64(direction)); slot.Measured[direction] {
				pen := canvas.Pen{Colour: canvas.Fade(colour, 0.45), Width: min(3.5, max(1.2, 0.5*area.Size().X/float64(len(t.Slots))))}
				t.panel.Line(pen, canvas.Pt(x, y(slot.LeastDBm[direction])+0.2), canvas.Pt(x, y(slot.MostDBm[direction])-0.2))
				t.legend.Add(1, "single frames, with fading", canvas.Mark{Colour: canvas.Neutral}.Icon)
			}
		}
	}
	sensitivities := [2]float64{t.Budget.Sensitivity, t.Budget.Reverse.Sensitivity}
	for direction, colour := range directionColours {
		// The second is dashed, since on a reciprocal channel it lies on the first.
		pen := canvas.Pen{Colour: colour, Width: 1.8, Dash: [][]float64{nil, {5, 5}}[direction], Square: true}
		t.curve(area, pen, func(slot linkstats.Slot) float64 { return y(slot.MeanDBm[direction]) })
		t.legend.Add(0, "mean, "+t.name(direction), pen.Icon)

		pen, label := canvas.Pen{Colour: colour, Width: 1.2, Dash: []float64{1, 3}}, "power needed at "+t.Ends[1-direction].Name
		if sensitivities[0] == sensitivities[1] {
			pen.Colour, label = canvas.Ink, "power needed"
		}
		t.panel.Line(pen, canvas.Pt(area.Min.X, y(sensitivities[direction])), canvas.Pt(area.Max.X, y(sensitivities[direction])))
		t.legend.Add(2, label, pen.Icon)
	}
}

func (t timeline) drawDistance(area geom.Rect) {
	farthest := 1.0
	for _, slot := range t.Slots {
		farthest = max(farthest, slot.Distance)
	}
	y := t.scale(area, 0, 1.15*farthest)
	t.curve(area, canvas.Pen{Colour: canvas.Ink, Width: 1.4}, func(slot linkstats.Slot) float64 { return y(slot.Distance) })
}

func (t timeline) drawSight(area geom.Rect) {
	t.panel.Cells(area, len(t.Slots), 1, func(i, _ int) color.NRGBA {
		if !t.Slots[i].Present {
			return color.NRGBA{}
		}
		return sightColours[t.Slots[i].Sight]
	})
	for _, slot := range t.Slots {
		if slot.Present {
			t.legend.Add(10+int(slot.Sight), slot.Sight.Label(), canvas.Swatch(sightColours[slot.Sight], sightColours[slot.Sight]))
		}
	}
}

// fateColour is pale for a delivery, so that the losses stand out, in grey too.
func fateColour(fate emu.Fate) color.NRGBA {
	if fate == emu.Delivered {
		return canvas.Mix(canvas.FateMark(fate).Colour, canvas.Paper, 0.75)
	}
	return canvas.FateMark(fate).Colour
}

// drawFates stacks each slot's frames by fate, with the delivered at the bottom.
func (t timeline) drawFates(area geom.Rect, direction int) {
	rows := t.panel.Pixels(area.Size().Y)
	t.panel.Cells(area, len(t.Slots), rows, func(i, row int) color.NRGBA {
		fates := &t.Slots[i].Fates[direction]
		below := float64(fates.Offered()) * (1 - (float64(row)+0.5)/float64(rows))
		for fate, count := range fates {
			if below -= float64(count); below < 0 {
				return fateColour(emu.Fate(fate))
			}
		}
		return color.NRGBA{}
	})
	for fate, count := range t.Fates[direction] {
		if colour := fateColour(emu.Fate(fate)); count > 0 {
			t.legend.Add(20+fate, canvas.FateName(emu.Fate(fate)), canvas.Swatch(colour, colour))
		}
	}
}
