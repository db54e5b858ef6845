package timeline

import (
	"cmp"
	"image/color"
	"maps"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A class is one layer of the stacked count of vehicles. A vehicle belongs to the first that holds it.
type class struct {
	name   string
	colour color.NRGBA
	holds  func(*story.Moment, *story.Actor) bool
}

func classesOf(s *story.Story) []class {
	anyone := func(*story.Moment, *story.Actor) bool { return true }
	if s.Led {
		// Greys, since the colours stand for groups.
		return []class{
			{"leads others", canvas.Ink, func(_ *story.Moment, a *story.Actor) bool { return a.Leads() && len(a.Group.Members) > 1 }},
			{"leads only itself", canvas.Muted, func(_ *story.Moment, a *story.Actor) bool { return a.Leads() }},
			{"follows one that does not lead", canvas.Caution, (*story.Moment).Astray},
			{"follows", canvas.Neutral, func(_ *story.Moment, a *story.Actor) bool { return a.Follows() }},
			{"has no leader", canvas.Fade(canvas.Rule, 0.5), anyone},
		}
	}
	classes := []class{{"has a view", canvas.Palette[0], func(_ *story.Moment, a *story.Actor) bool { return len(a.Status.View) > 0 }}}
	if s.Judged {
		classes = nil
		for i, grade := range story.Grades {
			classes = append(classes, class{grade.Meaning, grade.Colour, func(_ *story.Moment, a *story.Actor) bool { return len(a.Status.View) > 0 && story.GradeOf(a) == i }})
		}
	}
	return append(classes, class{"has no view", canvas.Fade(canvas.Rule, 0.5), anyone})
}

// A census counts, at each of some times, the vehicles of each class and those who name each leader.
type census struct {
	times   []emu.Time
	classes []class
	counts  [][]int
	members map[emu.NodeID][]int
}

func (l leaders) census(from, to emu.Time, limit int) census {
	n := census{times: l.Between(from, to, limit), classes: classesOf(l.Story), members: map[emu.NodeID][]int{}}
	for range n.classes {
		n.counts = append(n.counts, make([]int, len(n.times)))
	}
	for i, t := range n.times {
		m := l.Moment(t).Within(l.region)
		for _, a := range m.Actors {
			if !a.Reporting {
				continue
			}
			n.counts[slices.IndexFunc(n.classes, func(c class) bool { return c.holds(m, a) })][i]++
			if leader := a.Status.Leader; leader != emu.NoNode {
				if n.members[leader] == nil {
					n.members[leader] = make([]int, len(n.times))
				}
				n.members[leader][i]++
			}
		}
	}
	return n
}

// largest returns the leaders of up to so many groups, those with most followers over time first.
func (n census) largest(limit int) []emu.NodeID {
	weights := map[emu.NodeID]int{}
	for leader, sizes := range n.members {
		for _, size := range sizes {
			if size > 1 {
				weights[leader] += size - 1
			}
		}
	}
	ranked := slices.SortedFunc(maps.Keys(weights), func(a, b emu.NodeID) int { return cmp.Or(cmp.Compare(weights[b], weights[a]), cmp.Compare(a, b)) })
	return ranked[:min(len(ranked), limit)]
}

// band returns the area between two step functions of the times' index.
func (n census) band(k clock, lower, upper func(i int) float64) geom.Ring {
	var top, bottom geom.Ring
	for i, t := range n.times {
		left, right := k.x(t), k.right
		if i+1 < len(n.times) {
			right = k.x(n.times[i+1])
		}
		top = append(top, canvas.Pt(left, upper(i)), canvas.Pt(right, upper(i)))
		bottom = append(bottom, canvas.Pt(left, lower(i)), canvas.Pt(right, lower(i)))
	}
	slices.Reverse(bottom)
	return append(top, bottom...)
}

// drawCensus stands in for lanes where there would be too many: a stacked count, above the largest groups.
func (l leaders) drawCensus(model *canvas.Canvas, from, to emu.Time, legend *canvas.Legend) *canvas.Canvas {
	const pitch, gap, sizeWidth, looks = 22, 32, 40, 400
	n := l.census(from, to, looks)
	stackHeight := min(max(0.4*model.Width, 160), 240)
	rows := int(min(max(model.Width/45, 10), 18))
	if model.Height > 0 {
		rows = int(max(0, 0.6*(model.Height-headroom-axisHeight)-gap) / pitch)
	}
	groups := n.largest(rows)
	groupsHeight := float64(len(groups)*pitch + min(len(groups), 1)*gap)
	if len(groups) == 0 {
		stackHeight *= 1.5
	}
	c := model.Panel(model.Width, cmp.Or(model.Height, headroom+stackHeight+groupsHeight+axisHeight))
	k, foot := clock{from, to, 52, c.Width - sizeWidth}, c.Height-axisHeight-groupsHeight
	names := canvas.Font{Size: 12, Align: canvas.Right}
	for _, leader := range groups {
		k.left = max(k.left, min(c.Measure(names, l.Name(leader))+8, c.Width/5))
	}
	k.drawGrid(c, headroom, c.Height-axisHeight)
	n.drawStack(c, k, foot, legend)

	most := 1
	for _, leader := range groups {
		most = max(most, slices.Max(n.members[leader]))
	}
	for row, leader := range groups {
		y, sizes, colour := foot+gap+(float64(row)+0.5)*pitch, n.members[leader], l.Mark(leader).Colour
		if row == 0 {
			heading := canvas.Font{Size: 11, Colour: canvas.Muted}
			c.Text(heading, canvas.Pt(0, foot+gap-9), "leader")
			heading.Align = canvas.Right
			c.Text(heading, canvas.Pt(c.Width, foot+gap-9), "most members")
		}
		half := func(i int) float64 {
			return float64(min(sizes[i], 1)) * max(0.5, (pitch/2-1)*float64(sizes[i])/float64(most))
		}
		c.Fill(colour, n.band(k, func(i int) float64 { return y + half(i) }, func(i int) float64 { return y - half(i) }))
		c.Text(names, canvas.Pt(k.left-6, y), c.Shorten(names, l.Name(leader), k.left-7))
		c.Text(names, canvas.Pt(c.Width, y), strconv.Itoa(slices.Max(sizes)))
		legend.Add(5, "a group, as thick as it is large", canvas.Swatch(colour, colour))
	}
	k.drawAxis(c, episodes(l.Story, l.region), legend)
	return c
}

func (n census) drawStack(c *canvas.Canvas, k clock, foot float64, legend *canvas.Legend) {
	most := 1
	for i := range n.times {
		total := 0
		for _, counts := range n.counts {
			total += counts[i]
		}
		most = max(most, total)
	}
	y := func(count float64) float64 { return foot - (foot-headroom)*count/float64(most) }
	below := make([]int, len(n.times))
	for layer, counts := range n.counts {
		if slices.ContainsFunc(counts, func(count int) bool { return count > 0 }) {
			colour := n.classes[layer].colour
			c.Fill(colour, n.band(k, func(i int) float64 { return y(float64(below[i])) }, func(i int) float64 { return y(float64(below[i] + counts[i])) }))
			legend.Add(0, n.classes[layer].name, canvas.Swatch(colour, canvas.Rule))
		}
		for i, count := range counts {
			below[i] += count
		}
	}
	font := tickFont
	font.Align = canvas.Right
	for _, tick := range canvas.Ticks(0, float64(most), min((foot-headroom)/28, float64(most))) {
		c.Line(canvas.Pen{Colour: canvas.Muted, Width: 1}, canvas.Pt(k.left-4, y(tick.Value)), canvas.Pt(k.left, y(tick.Value)))
		c.Text(font, canvas.Pt(k.left-7, y(tick.Value)), tick.Label)
	}
	c.Text(canvas.Font{Size: 12, Align: canvas.Centre, Upward: true}, canvas.Pt(7, (foot+headroom)/2), "vehicles")
}
