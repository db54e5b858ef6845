package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

const (
	// A strip widens the road to this many units a metre, so that lanes stay apart.
	stripScaleUp   = 2.7
	closeUpScaleUp = 5
	rulerHeight    = 19
	// When no more than fewEngaged take part, a close-up holds them all.
	fewEngaged = 12
)

// alongRoad returns the viewport of a stretch of the road, widened to scaleUp if it would be narrower.
func (f *Figure) alongRoad(from, to, width, height, scaleUp float64) canvas.Viewport {
	span, scale := f.Axis.Span, width/(to-from)
	return canvas.Viewport{
		Centre: f.Axis.Place(canvas.Pt((from+to)/2, span.Centre().Y)), Right: f.Axis.Along, Width: width, Height: height,
		Scale: scale, ScaleUp: max(scale, min(scaleUp, 0.7*height/(span.Size().Y+4))),
	}
}

func (f *Figure) stripHeight(road stretch) float64 {
	verges := 44.0
	if f.Led {
		// Room for the arrows, as far as the page has it.
		verges += 90 / float64(road.strips)
	}
	return min((f.Axis.Span.Size().Y+4)*stripScaleUp, 110) + verges + rulerHeight
}

func (f *Figure) closeUpHeight() float64 {
	if f.Led {
		return 220
	}
	return min(130+f.Axis.Span.Size().Y*closeUpScaleUp, 230)
}

// A stretch is a part of a road, measured along its axis, and how many strips it is folded into if there is room.
type stretch struct {
	from, to float64
	strips   int
}

func stretchOf(from, to float64) stretch {
	const metresEach, most = 1500, 5
	return stretch{from, to, int(min(max(math.Ceil((to-from)/metresEach-0.1), 1), most))}
}

func (s stretch) union(other stretch) stretch {
	return stretch{min(s.from, other.from), max(s.to, other.to), max(s.strips, other.strips)}
}

// chooseStretch spends strips only on where something goes on. If the close-up holds all that, one strip of the
// whole road says where it is.
func (f *Figure) chooseStretch(s *shot) stretch {
	whole := stretchOf(f.Axis.Span.Min.X, f.Axis.Span.Max.X)
	if whole.strips == 1 || !f.Reports && s.frame == nil {
		return whole
	}
	active := geom.Bounds(f.Axis.Measure(s.focus))
	for _, a := range s.Actors {
		if s.frame != nil {
			if fate, known := f.Fate(s.frame, a.Vehicle); !known || fate == emu.LostRange {
				continue
			}
		} else if !f.Active(a) {
			continue
		}
		active = active.Include(f.Axis.Measure(a.Position))
	}
	switch length := active.Size().X; {
	case length > 0.6*(whole.to-whole.from):
		return whole
	case length <= 2*s.reach && (f.shows(CloseUp) || length < roadReach):
		return stretch{whole.from, whole.to, 1}
	default:
		active = active.Grow(max(0.12*length, s.reach))
		return stretchOf(max(active.Min.X, whole.from), min(active.Max.X, whole.to))
	}
}

// road is a close-up above the whole road folded into strips, and below them the table if few take part.
func (f *Figure) road(model *canvas.Canvas, s shot, legend *canvas.Legend) *canvas.Canvas {
	top, foot, count := 0.0, 0.0, s.stretch.strips
	if f.shows(CloseUp) && (model.Height == 0 || model.Height > 2*f.stripHeight(s.stretch)) {
		top = min(f.closeUpHeight(), cmp.Or(model.Height/2, math.Inf(1))) + gutter
	}
	cast := filter(s.Actors, (*story.Actor).Engaged)
	if f.shows(Table) && model.Height == 0 && model.Width >= wideEnough && !s.steady && s.frame == nil && len(cast) > 0 && len(cast) <= fewEngaged {
		foot = rowY(len(cast)) + gutter
	}
	height := cmp.Or(model.Height, top+float64(count)*f.stripHeight(s.stretch))
	count = max(1, min(count, int((height-top)/f.stripHeight(s.stretch)+0.25)))
	body := model.Panel(model.Width, height+foot)
	var inset geom.Ring
	if top > 0 {
		c := model.Panel(model.Width, top-gutter)
		closeUp := f.mapPanel(c, s, f.around(s, c.Width, c.Height), legend)
		along := f.Axis.Measure(closeUp.view.Centre).X - f.Axis.Zero()
		closeUp.name = "Close-up at " + canvas.Metres(math.Round(along/10)*10)
		closeUp.draw()
		body.Paste(c, geom.Point{})
		inset = closeUp.view.Corners()
	}
	if foot > 0 {
		c := model.Panel(model.Width, foot-gutter)
		(&panel{Figure: f, shot: s, legend: legend, inSight: cast}).drawFooter(c)
		body.Paste(c, canvas.Pt(0, height+gutter))
	}
	start, length := f.fold(s.stretch, count)
	pitch := (height - top) / float64(count)
	for i := range count {
		c, from := model.Panel(model.Width, pitch-rulerHeight), start+float64(i)*length
		strip := f.mapPanel(c, s, f.alongRoad(from, from+length, c.Width, c.Height, stripScaleUp), legend)
		strip.strip, strip.inset, strip.radius = true, inset, min(max(0.7*s.headway*strip.view.Scale, 2.2), 2.4+model.Width/500, 4.6)
		strip.draw()
		y := top + float64(i)*pitch
		body.Paste(c, canvas.Pt(0, y))
		if f.shows(Scale) {
			drawRuler(body, y+c.Height, from-f.Axis.Zero(), length)
		}
	}
	return body
}

// closeHeadway returns the distance to the next vehicle in its lane that a fifth of the vehicles are within.
func (f *Figure) closeHeadway(m *story.Moment) float64 {
	const laneWidth = 3
	lanes := map[float64][]float64{}
	for _, a := range m.Actors {
		at := f.Axis.Measure(a.Position)
		lanes[math.Round(at.Y/laneWidth)] = append(lanes[math.Round(at.Y/laneWidth)], at.X)
	}
	gaps := []float64{math.Inf(1)}
	for _, lane := range lanes {
		slices.Sort(lane)
		for i := 1; i < len(lane); i++ {
			gaps = append(gaps, lane[i]-lane[i-1])
		}
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/5]
}

// fold returns a round start and length for each of count strips.
func (f *Figure) fold(road stretch, count int) (start, length float64) {
	size, zero := max(road.to-road.from, 10), f.Axis.Zero()
	step := canvas.Round(size / float64(count) / 8)
	start = zero + math.Floor((road.from-zero)/step+0.01)*step
	return start, math.Ceil((road.from+size-start)/float64(count)/step-0.01) * step
}

func drawRuler(c *canvas.Canvas, y, from, length float64) {
	for _, tick := range canvas.Ticks(from, from+length, c.Width/90) {
		x := min(max((tick.Value-from)/length*c.Width, 0.5), c.Width-0.5)
		font, text := canvas.Font{Size: 11, Colour: canvas.Muted}, canvas.Metres(tick.Value)
		width := c.Measure(font, text)
		c.Line(canvas.Pen{Colour: canvas.Muted, Width: 0.8}, canvas.Pt(x, y-3), canvas.Pt(x, y+2))
		c.Text(font, canvas.Pt(min(max(x-width/2, 0), c.Width-width), y+9), text)
	}
}
