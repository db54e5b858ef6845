package timeline

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// lanesAtMost is the number past which lanes would be hairlines.
const lanesAtMost = 90

// leaders is a story as far as it happens in a region, or everywhere if that is nil.
type leaders struct {
	*story.Story
	region *geom.Rect
}

// Leaders returns the chart of who follows whom: a lane for each vehicle, coloured by its leader. For a crowd it
// counts the vehicles instead. A region, unless it is nil, leaves out each vehicle while it is elsewhere.
func Leaders(s *story.Story, region *geom.Rect) Chart {
	const looks = 120
	l := leaders{s, region}
	crowd := func(from, to emu.Time) bool { return len(l.lanes(from, to, looks)) > lanesAtMost }
	return Chart{
		Caption: func(from, to emu.Time) string { return l.caption(crowd(from, to)) },
		Legible: l.legible,
		Draw: func(model *canvas.Canvas, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas {
			if crowd(from, to) {
				return l.drawCensus(model, from, to, legend)
			}
			return l.drawLanes(model, from, to, legend)
		},
	}
}

func (l leaders) caption(crowd bool) string {
	where := ""
	if l.region != nil {
		where = " in the region"
	}
	switch {
	case crowd && l.Led:
		return "How many vehicles" + where + " lead and follow, and below that the largest groups"
	case crowd:
		return "How many vehicles" + where + " have a view, and how right it is"
	case l.Led:
		return "Who follows whom" + where + ": a lane for each vehicle that takes part, coloured by its leader"
	}
	return "Who is grouped with whom" + where + ": a lane for each vehicle that takes part, coloured by its group"
}

// A standing is all that a lane shows of a vehicle at one time.
type standing struct {
	leader                 emu.NodeID
	mark                   canvas.Mark
	grouped, leads, unsafe bool
}

type bar struct {
	standing
	from, to emu.Time
}

type lane struct {
	id   emu.NodeID
	bars []bar
}

// lanes looks at up to limit samples, and returns the lanes in the order in which they begin.
func (l leaders) lanes(from, to emu.Time, limit int) []*lane {
	lanes := map[emu.NodeID]*lane{}
	times := l.Between(from, to, limit)
	for i, t := range times {
		until := to
		if i+1 < len(times) {
			until = times[i+1]
		}
		for _, a := range l.Moment(t).Within(l.region).Actors {
			if !a.Engaged() {
				continue
			}
			now := standing{leader: a.Status.Leader, grouped: a.Group != nil, leads: a.Leads(), unsafe: a.Status.Unsafe}
			if now.grouped {
				now.mark = a.Group.Mark
			}
			if lanes[a.ID] == nil {
				lanes[a.ID] = &lane{id: a.ID}
			}
			lanes[a.ID].add(bar{now, t, until})
		}
	}
	return slices.SortedFunc(maps.Values(lanes), func(a, b *lane) int {
		return cmp.Or(cmp.Compare(a.bars[0].from, b.bars[0].from), cmp.Compare(a.id, b.id))
	})
}

func (l *lane) add(b bar) {
	if last := len(l.bars) - 1; last >= 0 && l.bars[last].standing == b.standing && l.bars[last].to == b.from {
		l.bars[last].to = b.to
	} else {
		l.bars = append(l.bars, b)
	}
}

// legible doubles a period for as long as its lanes can be named and its bars told apart. A crowd's counts are
// legible over the whole run.
func (l leaders) legible(centre emu.Time) emu.Time {
	const namedAtMost, barsAtMost, looks = 64, 30, 120
	length, fewest := min(40*l.Spacing(), l.End()), 0
	for ; length < l.End(); length *= 2 {
		from := max(0, min(centre-length, l.End()-2*length))
		lanes, bars := l.lanes(from, from+2*length, looks), 0
		for _, lane := range lanes {
			bars += len(lane.bars)
		}
		if fewest = cmp.Or(fewest, len(lanes)); fewest > lanesAtMost {
			return l.End()
		}
		if len(lanes) > min(max(namedAtMost, fewest*3/2), lanesAtMost) || bars > barsAtMost*len(lanes) {
			break
		}
	}
	return length
}

func (l leaders) drawLanes(model *canvas.Canvas, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas {
	const widestLane, usualHeight, namePitch = 26, 820, 11
	s, lanes := l.Story, l.lanes(from, to, int(model.Width))
	count := float64(max(len(lanes), 1))
	c := model.Panel(model.Width, cmp.Or(model.Height, min(count*widestLane, usualHeight)+headroom+axisHeight+4))
	pitch := (c.Height - headroom - axisHeight - 4) / count
	font, named := canvas.Font{Size: min(max(pitch-2, 9.5), 12), Align: canvas.Right}, int(math.Ceil(namePitch/pitch))
	k := clock{from, to, 20, c.Width - 4}
	for i := 0; i < len(lanes); i += named {
		k.left = max(k.left, min(c.Measure(font, s.Name(lanes[i].id))+8, c.Width/5))
	}
	k.drawGrid(c, headroom, c.Height-axisHeight)
	for i, lane := range lanes {
		y := headroom + (float64(i)+0.5)*pitch
		if i%named == 0 {
			c.Text(font, canvas.Pt(k.left-6, y), c.Shorten(font, s.Name(lane.id), k.left-7))
			c.Line(canvas.Pen{Colour: canvas.Fade(canvas.Rule, 0.4), Width: 0.6}, canvas.Pt(k.left, y), canvas.Pt(k.right, y))
		}
		for _, b := range lane.bars {
			b.draw(c, s, k.x(b.from), k.x(b.to), y, min(pitch, widestLane), legend)
		}
	}
	k.drawAxis(c, episodes(s, l.region), legend)
	return c
}

func (b bar) draw(c *canvas.Canvas, s *story.Story, left, right, y, pitch float64, legend *canvas.Legend) {
	const textAbove = 11
	height, fill, text := max(pitch-2, 0.85*pitch), b.mark.Colour, ""
	switch {
	case b.leads:
		text = "leads"
		legend.Add(0, "leads", canvas.Swatch(fill, canvas.Ink))
	case b.leader != emu.NoNode:
		fill, text = canvas.Mix(fill, canvas.Paper, 0.45), s.Name(b.leader)
		legend.Add(1, "follows the leader of that colour, shape and name", canvas.Swatch(fill, fill))
	case b.grouped:
		legend.Add(1, "in the group of that colour and shape", canvas.Swatch(fill, fill))
	default:
		height, fill = 0.4*height, canvas.Neutral
		legend.Add(2, "takes part, in no group", canvas.Pen{Colour: fill, Width: 4, Square: true}.Icon)
	}
	box := canvas.Corners(canvas.Rect(left, y-height/2, max(right-left-0.8, 0.7*(right-left), 0.6), height))
	c.Fill(fill, box)
	if b.unsafe {
		c.Outline(canvas.Pen{Colour: canvas.Alarm, Width: min(2.2, max(height/3, 1))}, box)
		legend.Add(3, "unsafe", canvas.Swatch(canvas.Paper, canvas.Alarm))
	} else if b.leads {
		c.Outline(canvas.Pen{Colour: canvas.Ink, Width: min(1, height/6)}, box)
	}
	if !b.grouped || height < 7 || right-left < textAbove {
		return
	}
	font := canvas.Font{Size: min(height-0.5, 11), Colour: canvas.InkOn(fill), Bold: b.leads}
	c.Fill(font.Colour, b.mark.Shape.Ring(canvas.Pt(left+6, y), min(height/4, 3)))
	if left+14+c.Measure(font, text) < right {
		c.Text(font, canvas.Pt(left+12, y), text)
	}
}
