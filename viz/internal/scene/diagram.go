package scene

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// fewSeats reports whether every vehicle of the run can keep a seat of its own in one ring.
func (f *Figure) fewSeats() bool { return len(f.Vehicles) <= 12 || !f.Led && len(f.Vehicles) <= 24 }

// diagramPanel places vehicles by their groups, for a run in which their true places do not matter.
func (f *Figure) diagramPanel(c *canvas.Canvas, s shot, legend *canvas.Legend) *panel {
	p := &panel{Figure: f, shot: s, c: c, legend: legend, seats: map[emu.NodeID]geom.Point{}}
	if f.fewSeats() {
		radius := min(c.Width, c.Height)/2 - min(62, c.Height/6)
		for i, v := range f.Vehicles {
			p.seats[v.ID] = c.Bounds().Centre().Add(story.Seat(i, len(f.Vehicles)).Scale(radius))
		}
		p.radius = min(13, radius/9, 1.2*radius/float64(len(f.Vehicles)+1))
		return p
	}
	clusters := clustersOf(s.Moment)
	if f.Believer != nil {
		known := s.Cast(knownTo(s.Actor(f.Believer.ID))...)
		clusters = filter(clusters, func(cluster []*story.Actor) bool {
			return slices.ContainsFunc(cluster, func(a *story.Actor) bool { return slices.Contains(known, a) })
		})
	}
	const margin = 14
	columns, cell := grid(len(clusters), c.Width-2*margin, c.Height-2*margin)
	p.radius = 8
	for i, cluster := range clusters {
		inRow := min(columns, len(clusters)-i/columns*columns)
		centre := canvas.Pt((float64(i%columns)+0.5+float64(columns-inRow)/2)*cell.X, (float64(i/columns)+0.5)*cell.Y)
		p.seatCluster(cluster, centre.Add(canvas.Pt(margin, margin)), max(0.5*min(cell.X, cell.Y)-30, 0.3*min(cell.X, cell.Y)))
	}
	return p
}

// grid returns the number of columns that gives count cells the most room, and the size of a cell.
func grid(count int, width, height float64) (columns int, cell geom.Point) {
	for n := 1; n <= count; n++ {
		size := canvas.Pt(width/float64(n), height/float64((count+n-1)/n))
		if n == 1 || min(size.X, size.Y) > min(cell.X, cell.Y) {
			columns, cell = n, size
		}
	}
	return columns, cell
}

// clustersOf returns each group, its leader first, with those that have left but are still counted in it,
// and last those in no group.
func clustersOf(m *story.Moment) [][]*story.Actor {
	var clusters [][]*story.Actor
	seated := map[*story.Actor]bool{}
	add := func(actors []*story.Actor) {
		var cluster []*story.Actor
		for _, a := range actors {
			if !seated[a] {
				seated[a], cluster = true, append(cluster, a)
			}
		}
		if cluster != nil {
			clusters = append(clusters, cluster)
		}
	}
	for _, g := range m.Groups {
		first := filter(m.Cast(g.Leader), func(a *story.Actor) bool { return a.Gone || a.Group == g })
		var gone []*story.Actor
		for _, a := range g.Members {
			gone = append(gone, filter(m.Cast(a.Status.View...), func(a *story.Actor) bool { return a.Gone })...)
		}
		add(slices.Concat(first, g.Members, gone))
	}
	add(slices.Concat(m.Actors, m.Ghosts))
	return clusters
}

func (p *panel) seatCluster(cluster []*story.Actor, centre geom.Point, room float64) {
	const ringAtMost, goldenAngle = 16, 2.399963
	if first := cluster[0]; first.Leads() || first.Gone || len(cluster) == 1 {
		p.seats[first.ID], cluster = centre, cluster[1:]
	}
	count := float64(len(cluster))
	room = min(room, 100+9*count)
	p.radius = max(1.5, min(p.radius, room/6, room/math.Sqrt(count+1)/2.4))
	for i, a := range cluster {
		if len(cluster) <= ringAtMost {
			p.seats[a.ID] = centre.Add(story.Seat(i, len(cluster)).Scale(room))
		} else {
			p.seats[a.ID] = centre.Add(geom.Unit(float64(i) * goldenAngle).Scale(1.15 * room * math.Sqrt((float64(i)+2)/(count+1))))
		}
	}
}
