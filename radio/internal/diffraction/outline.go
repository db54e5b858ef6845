package diffraction

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// An outline is one building.
type outline struct {
	// box is a tight rectangle round it.
	box   geom.Box
	walls []kernel.Walls
	// Each ring ends with its first vertex. The outer one runs anticlockwise, and the holes clockwise.
	rings [][]vertex
}

type vertex struct {
	geom.Point
	// joined is how much further the building is taken to go on where it touches another, as no signal bends round there.
	joined float64
}

func newOutline(polygon geom.Polygon) outline {
	var o outline
	for i, ring := range polygon {
		if len(ring) < 3 {
			continue
		}
		vertices, area := make([]vertex, len(ring)+1), 0.0
		for j := range vertices {
			vertices[j].Point = ring[j%len(ring)]
			area += vertices[j].Sub(ring[0]).Cross(ring[(j+1)%len(ring)].Sub(ring[0]))
		}
		if (area < 0) == (i == 0) {
			slices.Reverse(vertices)
		}
		o.rings = append(o.rings, vertices)
	}
	o.box = tightBox(polygon[0])
	return o
}

// tightBox returns the rectangle round a ring that lies along its longest wall.
func tightBox(ring geom.Ring) geom.Box {
	var longest geom.Point
	for i, p := range ring {
		if wall := ring[(i+1)%len(ring)].Sub(p); wall.Dot(wall) > longest.Dot(longest) {
			longest = wall
		}
	}
	r, bounds := newRay(ring[0], ring[0].Add(longest)), geom.Bounds()
	for _, p := range ring {
		x, y := r.frame(p)
		bounds = bounds.Include(geom.Point{X: x, Y: y})
	}
	middle, size := bounds.Centre(), bounds.Size()
	centre := r.from.Add(r.along.Scale(middle.X)).Add(geom.Point{X: -r.along.Y, Y: r.along.X}.Scale(middle.Y))
	return geom.Box{Centre: centre, Forward: r.along, Length: size.X, Width: size.Y}
}

// misses reports that the strip passes beside the box.
func (o *outline) misses(r *ray) bool {
	b := &o.box
	extent := math.Abs(r.along.Cross(b.Forward))*b.Length + math.Abs(r.along.Dot(b.Forward))*b.Width
	return math.Abs(r.along.Cross(b.Centre.Sub(r.from))) >= extent/2+kernel.HalfStrip
}

// boxHolds reports whether a point lies within a margin of the box.
func (o *outline) boxHolds(p geom.Point, margin float64) bool {
	b, offset := &o.box, p.Sub(o.box.Centre)
	return math.Abs(b.Forward.Dot(offset)) <= b.Length/2+margin && math.Abs(b.Forward.Cross(offset)) <= b.Width/2+margin
}

// diagonal returns the two vertices that lie farthest apart along one of the two diagonals of the box.
func (o *outline) diagonal(which int) (p, q geom.Point) {
	corners := o.box.Corners()
	way := corners[which].Sub(corners[which+2])
	order := func(a, b vertex) int { return cmp.Compare(way.Dot(a.Point), way.Dot(b.Point)) }
	return slices.MinFunc(o.rings[0], order).Point, slices.MaxFunc(o.rings[0], order).Point
}

// touches reports whether a point lies on the outline or just beside it.
func (o *outline) touches(p geom.Point) bool {
	const gap = 0.2
	for _, ring := range o.rings {
		for i, b := range ring[1:] {
			wall, offset := b.Sub(ring[i].Point), p.Sub(ring[i].Point)
			if offset.Dist(wall.Scale(clamp(wall.Dot(offset)/(wall.Dot(wall)+1e-12), 0, 1))) <= gap {
				return true
			}
		}
	}
	return false
}

// A ray is a link on the map. In its frame x runs from 0 to length, and y to the left.
type ray struct {
	from, along geom.Point
	length      float64
}

func newRay(p, q geom.Point) ray {
	way := q.Sub(p)
	if length := way.Len(); length > 0 {
		return ray{p, way.Scale(1 / length), length}
	}
	return ray{from: p, along: geom.Point{X: 1}}
}

func (r *ray) frame(p geom.Point) (x, y float64) {
	offset := p.Sub(r.from)
	return r.along.Dot(offset), r.along.Cross(offset)
}

// pack lays the walls out for the kernel.
func (o *outline) pack() {
	count := 0
	add := func(a, b vertex) {
		if count%kernel.Lanes == 0 {
			o.walls = append(o.walls, kernel.Walls{})
		}
		w, lane, from, to := &o.walls[count/kernel.Lanes], count%kernel.Lanes, a.Sub(o.box.Centre), b.Sub(o.box.Centre)
		w.X0[lane], w.Y0[lane], w.X1[lane], w.Y1[lane], w.Joined[lane] = float32(from.X), float32(from.Y), float32(to.X), float32(to.Y), float32(b.joined)
		count++
	}
	for _, ring := range o.rings {
		for i, b := range ring[1:] {
			add(ring[i], b)
		}
	}
	for count%kernel.Lanes != 0 {
		add(o.rings[0][0], o.rings[0][0])
	}
}

func atLeast(x, least float64) float64 {
	if x > least {
		return x
	}
	return least
}

func clamp(x, least, most float64) float64 {
	if x > most {
		return most
	}
	return atLeast(x, least)
}
