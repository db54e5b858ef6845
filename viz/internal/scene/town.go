package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// city is the whole map with a close-up beside it or, in a narrow picture, below it.
func (f *Figure) city(model *canvas.Canvas, s shot, legend *canvas.Legend) *canvas.Canvas {
	whole := f.whole(s.framing)
	shape := whole.Size().Y / whole.Size().X
	var far, near, corner geom.Point
	if model.Width >= wideEnough {
		height := cmp.Or(model.Height, min(max(0.6*shape, 0.4), 0.6)*model.Width)
		far = canvas.Pt(min(max(height/shape, 0.4*model.Width), 0.6*model.Width), height)
		near, corner = canvas.Pt(model.Width-far.X-gutter, height), canvas.Pt(far.X+gutter, 0)
	} else {
		far, near = canvas.Pt(model.Width, min(max(shape, 0.5), 1)*model.Width), canvas.Pt(model.Width, 0.72*model.Width)
		if model.Height > 0 {
			share := (model.Height - gutter) / (far.Y + near.Y)
			far.Y, near.Y = share*far.Y, share*near.Y
		}
		corner = canvas.Pt(0, far.Y+gutter)
	}
	closeUp := f.mapPanel(model.Panel(near.X, near.Y), s, f.around(s, near.X, near.Y), legend)
	closeUp.name = "Close-up"
	closeUp.feature(s.featured)
	overview := f.mapPanel(model.Panel(far.X, far.Y), s, canvas.Fit(whole, far.X, far.Y), legend)
	overview.inset = closeUp.view.Corners()
	overview.draw()
	closeUp.draw()
	body := model.Panel(model.Width, corner.Y+near.Y)
	body.Paste(overview.c, geom.Point{})
	body.Paste(closeUp.c, corner)
	return body
}

// aggregates reports whether a panel has too many vehicles, too small, for lines between them.
func (p *panel) aggregates() bool {
	return p.InTown() && p.Reports && p.seats == nil && p.frame == nil && p.holder == nil && p.Believer == nil && !p.toScale &&
		(len(p.inSight) >= story.Crowd || p.inset != nil)
}

// foremostLeaders returns those in sight with the most followers, as many as leave the map clear.
func (p *panel) foremostLeaders() []*story.Actor {
	const fewest, areaEach = 10, 20_000
	leaders := filter(p.inSight, leadsOthers)
	slices.SortStableFunc(leaders, largerGroupFirst)
	return leaders[:min(len(leaders), fewest+int(p.c.Width*p.c.Height/areaEach))]
}

// lookInCrowd keeps the star for the foremost leaders, and drops the shapes of groups, which regions replace.
func (p *panel) lookInCrowd(a *story.Actor, l story.Look) story.Look {
	switch {
	case a.Leads() && len(a.Group.Members) == 1:
		return story.Look{Mark: canvas.Mark{Colour: canvas.Muted}, Symbol: story.Hollow, Meaning: "leads only itself"}
	case l.Symbol == story.Star && slices.Contains(p.foremost, a):
	case standsOut(l):
		other := *a
		other.Followed, other.Status.Leader = nil, emu.NoNode
		return p.lookInCrowd(&other, p.Look(&other))
	case l.Symbol == story.Shaped && p.Colouring == story.ByGroup:
		l.Symbol, l.Shape = story.Dot, canvas.Circle
	}
	return l
}

// drawRegions shades the ground that each group covers: a band along the shortest tree that joins its members.
// Members that lie far from the rest are joined by a thin line, so that a region takes in no empty streets.
func (p *panel) drawRegions() {
	const widestGapM = 160
	if p.Colouring != story.ByGroup {
		return
	}
	width := max(3*p.radius+3, 50*p.view.Scale)
	for _, g := range p.Groups {
		if len(g.Members) < 2 || !slices.ContainsFunc(g.Members, p.sees) {
			continue
		}
		places := p.view.All(story.Positions(g.Members))
		var bands, threads [][]geom.Point
		for _, at := range places {
			bands = append(bands, []geom.Point{at, at.Add(canvas.Pt(0.1, 0))})
		}
		for _, edge := range spanningTree(places) {
			if length := edge[0].Dist(edge[1]); length > max(widestGapM*p.view.Scale, width) {
				threads = append(threads, edge)
			} else if length > 0.1 {
				bands = append(bands, edge)
			}
		}
		tint := canvas.Fade(g.Mark.Colour, 0.3)
		p.c.Lines(canvas.Pen{Colour: tint, Width: width}, bands...)
		p.c.Lines(canvas.Pen{Colour: canvas.Fade(g.Mark.Colour, 0.5), Width: 1.1}, threads...)
		p.legend.Add(orderView, "a group's region", func(c *canvas.Canvas, at geom.Point) {
			c.Line(canvas.Pen{Colour: tint, Width: 12}, at.Sub(canvas.Pt(6, 0)), at.Add(canvas.Pt(6, 0)))
		})
	}
}

// spanningTree returns the edges of the shortest tree through the points, by Prim's algorithm.
func spanningTree(points []geom.Point) [][]geom.Point {
	type outsider struct {
		at, nearest geom.Point
		distance    float64
	}
	var outside []outsider
	for _, at := range points[1:] {
		outside = append(outside, outsider{at: at, distance: math.Inf(1)})
	}
	var edges [][]geom.Point
	for joined := points[0]; len(outside) > 0; {
		best := 0
		for i := range outside {
			o := &outside[i]
			if distance := o.at.Dist(joined); distance < o.distance {
				o.nearest, o.distance = joined, distance
			}
			if o.distance < outside[best].distance {
				best = i
			}
		}
		joined = outside[best].at
		edges = append(edges, []geom.Point{outside[best].nearest, joined})
		outside[best], outside = outside[len(outside)-1], outside[:len(outside)-1]
	}
	return edges
}

// drawCrowdLabels names an event's vehicles, and the leaders of as many of the largest groups as leave the map clear.
func (p *panel) drawCrowdLabels() {
	const areaEach, subjectsAtMost = 45_000, 3
	subjects := filter(p.inSight, func(a *story.Actor) bool { return p.rank(a) <= story.RankSubject })
	if p.inset != nil || len(subjects) > subjectsAtMost {
		subjects = nil
	}
	for _, a := range subjects {
		p.placer.Label(p.labelOf(a, p.rank(a)), p.room(a))
	}
	leaders := filter(p.foremost, func(a *story.Actor) bool { return groupSize(a) > 2 && !slices.Contains(subjects, a) })
	for _, a := range leaders[:min(len(leaders), int(p.c.Width*p.c.Height/areaEach)+1)] {
		colour := p.GroupColour(a.Group)
		p.placer.Label(canvas.Label{
			Text: fmt.Sprintf("%s leads %d others", a.Name, groupSize(a)-1), Font: canvas.Font{Size: 11}, Fill: canvas.Fade(canvas.Paper, 0.92), Edge: colour,
			Prefer: canvas.Pt(0, -1), Gap: 12, Reach: 90,
		}, p.room(a))
	}
}

// noteOmissions says what a crowd's map leaves out.
func (p *panel) noteOmissions() {
	var notes []string
	if unseen := filter(p.Actors, func(a *story.Actor) bool { return !p.sees(a) }); len(unseen) > 0 && p.overview() {
		notes = append(notes, story.CountActors(unseen)+" further out")
	}
	if p.aggregated && len(filter(p.inSight, leadsOthers)) > len(p.foremost) {
		notes = append(notes, fmt.Sprintf("stars for the %d largest groups", len(p.foremost)))
	}
	font := canvas.Font{Size: 11, Colour: canvas.Muted}
	for i, text := range notes {
		width := p.c.Measure(font, text) + 8
		plate := canvas.Rect(p.c.Width-5-width, p.c.Height-21-15*float64(i), width, 15)
		p.c.Fill(canvas.Fade(canvas.Paper, 0.85), canvas.Rounded(plate, 3))
		p.c.Text(font, canvas.Pt(plate.Min.X+4, plate.Centre().Y), text)
		p.placer.Reserve(plate)
	}
}

func leadsOthers(a *story.Actor) bool { return a.Leads() && groupSize(a) > 1 }

func (p *panel) overview() bool {
	return p.InTown() && p.Region == nil && p.Believer == nil && p.seats == nil && !p.strip && p.name == "" && !p.zoomed()
}
