package timeline

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A flow is the vehicles that go one way, and so share a plot.
type flow struct {
	name  string
	paths []path
}

// A path is a stretch of one vehicle's trajectory.
type path []step

type step struct {
	at           emu.Time
	place, speed float64
}

// SpaceTime returns the chart of every vehicle's place against time, coloured by speed.
func SpaceTime(s *story.Story) Chart {
	caption, legible := "Distance driven by each vehicle", s.End()
	switch {
	case s.Junction != nil:
		caption, legible = "Each vehicle's distance past the junction's centre", 5*time.Minute
	case s.OnRoad() || !s.Moving:
		caption = "Each vehicle's place along the road"
	}
	return Chart{
		Caption: func(_, _ emu.Time) string {
			return caption + ", against time. A level line is a vehicle that stands still."
		},
		Legible: func(emu.Time) emu.Time { return legible },
		Draw: func(model *canvas.Canvas, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas {
			return drawFlows(model, s, from, to, legend)
		},
	}
}

// flowOf returns the name of a vehicle's flow, and the function that measures its place.
func flowOf(s *story.Story, track []recording.Fix) (string, func(i int) float64) {
	switch j := s.Junction; {
	case j != nil:
		name := "on no approach"
		for _, fix := range track {
			if leg, _ := story.Approach(j, fix.Pose); leg >= 0 {
				name = "from " + j.Legs[leg].Name
				break
			}
		}
		nearest := slices.MinFunc(track, func(a, b recording.Fix) int { return cmp.Compare(a.Position.Dist(j.Centre), b.Position.Dist(j.Centre)) })
		return name, driven(track, nearest.At, geom.Unit(nearest.Heading).Dot(nearest.Position.Sub(j.Centre)))
	case s.OnRoad() || !s.Moving:
		way := s.Axis.Along.Scale(math.Copysign(1, s.Axis.Along.Dot(geom.Unit(track[0].Heading))))
		compass := [...]string{"west", "south", "east", "north", "west"}[int(math.Round(way.Angle()/(math.Pi/2)))+2]
		return compass + "bound", func(i int) float64 { return s.Axis.Measure(track[i].Position).X - s.Axis.Zero() }
	}
	return "", driven(track, track[0].At, 0)
}

// driven measures the distance along a track, from a place that it had at one time.
func driven(track []recording.Fix, at emu.Time, place float64) func(i int) float64 {
	distances, offset := make([]float64, len(track)), 0.0
	for i, fix := range track {
		if i > 0 {
			distances[i] = distances[i-1] + fix.Position.Dist(track[i-1].Position)
		}
		if fix.At == at {
			offset = place - distances[i]
		}
	}
	return func(i int) float64 { return distances[i] + offset }
}

func flowsOf(s *story.Story, from, to emu.Time) []*flow {
	var flows []*flow
	for _, v := range s.Vehicles {
		if len(v.Track) == 0 {
			continue
		}
		if first, last := s.Stay(v); last < from || first > to {
			continue
		}
		name, place := flowOf(s, v.Track)
		i := slices.IndexFunc(flows, func(f *flow) bool { return f.name == name })
		if i < 0 {
			i, flows = len(flows), append(flows, &flow{name: name})
		}
		flows[i].paths = append(flows[i].paths, pathsOf(s, v.Track, place, from, to)...)
	}
	slices.SortFunc(flows, func(a, b *flow) int { return cmp.Compare(a.name, b.name) })
	return flows
}

// pathsOf breaks a track where the vehicle leaves or jumps.
func pathsOf(s *story.Story, track []recording.Fix, place func(int) float64, from, to emu.Time) []path {
	var paths []path
	broken := true
	for i, fix := range track {
		// A fix holds until the sample before the next one.
		until := s.End()
		if i+1 < len(track) {
			until = max(fix.At, s.SampleAt(track[i+1].At-1))
		}
		if fix.Gone || until < from || fix.At > to {
			broken = true
			continue
		}
		if broken || !story.Continuous(track[i-1], fix) {
			paths, broken = append(paths, nil), false
		}
		last := &paths[len(paths)-1]
		*last = append(*last, step{max(fix.At, from), place(i), fix.Speed})
		if until > fix.At {
			*last = append(*last, step{min(until, to), place(i), fix.Speed})
		}
	}
	return paths
}

func drawFlows(model *canvas.Canvas, s *story.Story, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas {
	const gap, axisWidth, keyWidth = 10, 58, 58
	flows := flowsOf(s, from, to)
	count := float64(max(len(flows), 1))
	c := model.Panel(model.Width, cmp.Or(model.Height, min(0.3+0.2*count, 0.8)*model.Width))
	k := clock{from, to, axisWidth, c.Width - keyWidth}
	pitch := (c.Height - headroom - axisHeight + gap) / count
	top, places := max(1, math.Ceil(s.TopSpeed)), flowsRange(s, flows)
	for i, f := range flows {
		f.draw(c, k, places, canvas.Rect(k.left, headroom+float64(i)*pitch, k.right-k.left, max(pitch-gap, 1)), top)
	}
	drawSpeedKey(c, canvas.Rect(k.right+14, headroom+34, 12, min(200, (c.Height-axisHeight)/2)), top)
	k.drawAxis(c, episodes(s, nil), legend)
	return c
}

// flowsRange returns the lowest and highest place to plot. At a junction that is the queues and a little more.
func flowsRange(s *story.Story, flows []*flow) [2]float64 {
	const crawling, beyond = 2, 60
	low, high, queue := math.Inf(1), math.Inf(-1), 0.0
	for _, f := range flows {
		for _, p := range f.paths {
			for _, at := range p {
				if low, high = min(low, at.place), max(high, at.place); at.speed < crawling {
					queue = min(queue, at.place)
				}
			}
		}
	}
	if low > high {
		return [2]float64{0, 1}
	}
	if s.Junction != nil && low < 0 {
		low, high = max(low, queue-beyond), min(high, beyond)
	}
	margin := max(0.01*(high-low), 2)
	return [2]float64{low - margin, max(low, high) + margin}
}

func (f *flow) draw(c *canvas.Canvas, k clock, places [2]float64, plot geom.Rect, topSpeed float64) {
	low, high := places[0], places[1]
	inside := c.Panel(plot.Size().X, plot.Size().Y)
	y := func(place float64) float64 { return plot.Max.Y - plot.Size().Y*(place-low)/(high-low) }
	clock{k.from, k.to, 0, inside.Width}.drawGrid(inside, 0, inside.Height)
	font := tickFont
	font.Align = canvas.Right
	for _, tick := range canvas.Ticks(low, high, plot.Size().Y/24) {
		inside.Line(gridPen, canvas.Pt(0, y(tick.Value)-plot.Min.Y), canvas.Pt(inside.Width, y(tick.Value)-plot.Min.Y))
		c.Text(font, canvas.Pt(k.left-5, min(max(y(tick.Value), plot.Min.Y+3), plot.Max.Y-3)), canvas.Metres(tick.Value))
	}
	width := min(max(12/math.Sqrt(float64(len(f.paths)+1)), 0.5), 1.5)
	for _, p := range f.paths {
		p.draw(inside, width, topSpeed, func(s step) geom.Point { return canvas.Pt(k.x(s.at), y(s.place)).Sub(plot.Min) })
	}
	inside.Border()
	c.Paste(inside, plot.Min)
	if f.name != "" {
		bold := canvas.Font{Size: 12, Bold: true}
		name := c.Shorten(bold, f.name, plot.Size().X/2)
		c.Fill(canvas.Fade(canvas.Paper, 0.9), canvas.Rounded(canvas.Rect(k.left+5, plot.Min.Y+5, c.Measure(bold, name)+12, 19), 3))
		c.Text(bold, canvas.Pt(k.left+11, plot.Min.Y+14.5), name)
	}
}

// draw makes one line of each stretch that has about one speed, and leaves out steps too small to see.
func (p path) draw(c *canvas.Canvas, width, topSpeed float64, at func(step) geom.Point) {
	const shades, shortest = 24, 1.5
	shade := func(s step) float64 { return math.Round(s.speed/topSpeed*shades) / shades }
	line, current := []geom.Point{at(p[0])}, shade(p[0])
	for i, s := range p {
		last := i == len(p)-1
		if !last && at(s).Dist(line[len(line)-1]) < shortest {
			continue
		}
		if line = append(line, at(s)); last || shade(s) != current {
			c.Line(canvas.Pen{Colour: canvas.Ramp(canvas.RampShare * current), Width: width, Square: true}, line...)
			line, current = append(line[:0], at(s)), shade(s)
		}
	}
}

func drawSpeedKey(c *canvas.Canvas, key geom.Rect, topSpeed float64) {
	const steps = 48
	size := key.Size()
	for i := range steps {
		strip := canvas.Rect(key.Min.X, key.Min.Y, size.X, size.Y*float64(steps-i)/steps)
		c.Fill(canvas.Ramp(canvas.RampShare*float64(i)/(steps-1)), canvas.Corners(strip))
	}
	c.Text(canvas.Font{Size: 12}, key.Min.Sub(canvas.Pt(0, 28)), "speed")
	c.Text(canvas.Font{Size: 12}, key.Min.Sub(canvas.Pt(0, 14)), "(m/s)")
	for _, tick := range canvas.Ticks(0, topSpeed, size.Y/24) {
		c.Text(tickFont, canvas.Pt(key.Max.X+4, key.Max.Y-size.Y*tick.Value/topSpeed), tick.Label)
	}
}
