package diffraction

import (
	"cmp"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// An outline is one building, or a block of buildings that touch, which a signal can only go round as a whole.
type outline struct {
	// box is a tight rectangle round it.
	box   geom.Box
	walls []kernel.Walls
	// Each ring ends with its first vertex. Outer ones run anticlockwise, and holes clockwise.
	rings []geom.Ring
}

// closedRings returns a polygon's rings as an outline holds them.
func closedRings(polygon geom.Polygon) (rings []geom.Ring) {
	for i, ring := range polygon {
		if len(ring) < 3 {
			continue
		}
		closed, area := append(slices.Clone(ring), ring[0]), 0.0
		for j, p := range ring {
			area += p.Sub(ring[0]).Cross(closed[j+1].Sub(ring[0]))
		}
		if (area < 0) == (i == 0) {
			slices.Reverse(closed)
		}
		rings = append(rings, closed)
	}
	return rings
}

// blocks returns the outlines of a map's buildings.
func blocks(polygons []geom.Polygon) (outlines []outline) {
	var houses []outline
	var boxes []geom.Rect
	for _, polygon := range polygons {
		if len(polygon) > 0 && len(polygon[0]) >= 3 {
			houses, boxes = append(houses, outline{rings: closedRings(polygon)}), append(boxes, geom.Bounds(polygon[0]...).Grow(touching))
		}
	}
	var index geom.Bands
	index.Reset(boxes)
	neighbours := make([][]int32, len(houses))
	for i := range houses {
		for _, p := range houses[i].rings[0] {
			index.Along(p, p, func(other int32) float64 {
				if int(other) != i && !slices.Contains(neighbours[i], other) && houses[other].touches(p) {
					neighbours[i], neighbours[other] = append(neighbours[i], other), append(neighbours[other], int32(i))
				}
				return 1
			})
		}
	}
	for first := range houses {
		var block outline
		for next := []int32{int32(first)}; len(next) > 0; next = next[1:] {
			if house := &houses[next[0]]; house.rings != nil {
				block.rings, house.rings, next = append(block.rings, house.rings...), nil, append(next, neighbours[next[0]]...)
			}
		}
		if block.rings != nil {
			block.box = tightBox(block.rings)
			block.pack()
			outlines = append(outlines, block)
		}
	}
	return outlines
}

// touching is the widest gap in metres between two buildings of one block.
const touching = 0.05

// tightBox returns the rectangle round some rings that lies along their longest wall.
func tightBox(rings []geom.Ring) geom.Box {
	var longest geom.Point
	for _, ring := range rings {
		for i, p := range ring[1:] {
			if wall := p.Sub(ring[i]); wall.Dot(wall) > longest.Dot(longest) {
				longest = wall
			}
		}
	}
	r, bounds := newRay(rings[0][0], rings[0][0].Add(longest)), geom.Bounds()
	for _, p := range slices.Concat(rings...) {
		x, y := r.frame(p)
		bounds = bounds.Include(geom.Point{X: x, Y: y})
	}
	middle, size := bounds.Centre(), bounds.Size()
	centre := r.from.Add(r.along.Scale(middle.X)).Add(geom.Point{X: -r.along.Y, Y: r.along.X}.Scale(middle.Y))
	return geom.Box{Centre: centre, Forward: r.along, Length: size.X, Width: size.Y}
}

// diagonal returns the two vertices that lie farthest apart along one of the two diagonals of the box.
func (o *outline) diagonal(which int) (p, q geom.Point) {
	corners := o.box.Corners()
	way := corners[which].Sub(corners[which+2])
	order := func(a, b geom.Point) int { return cmp.Compare(way.Dot(a), way.Dot(b)) }
	vertices := slices.Concat(o.rings...)
	return slices.MinFunc(vertices, order), slices.MaxFunc(vertices, order)
}

// touches reports whether a point lies on the outline or just beside it.
func (o *outline) touches(p geom.Point) bool {
	for _, ring := range o.rings {
		for i, b := range ring[1:] {
			wall, offset := b.Sub(ring[i]), p.Sub(ring[i])
			if offset.Dist(wall.Scale(clamp(wall.Dot(offset)/(wall.Dot(wall)+1e-12), 0, 1))) <= touching {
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
	add := func(a, b geom.Point) {
		if count%kernel.Lanes == 0 {
			o.walls = append(o.walls, kernel.Walls{})
		}
		w, lane, from, to := &o.walls[count/kernel.Lanes], count%kernel.Lanes, a.Sub(o.box.Centre), b.Sub(o.box.Centre)
		w.X0[lane], w.Y0[lane], w.X1[lane], w.Y1[lane] = float32(from.X), float32(from.Y), float32(to.X), float32(to.Y)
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
