package diffraction

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// halfStrip is half the width in metres of the strip over which the way through a building is averaged.
const halfStrip = 1

// An outline is one building.
type outline struct {
	// box is a tight rectangle round it.
	box geom.Box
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
	return math.Abs(r.along.Cross(b.Centre.Sub(r.from))) >= extent/2+halfStrip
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

// A passage is how a strip passes through a building: the mean of its lines' walls, and of their metres indoors.
type passage struct {
	walls, indoors float64
	// blocked says that the middle line meets the building.
	blocked bool
}

// passage integrates round the outline. A wall counts by the share of the strip that it spans, and the metres indoors
// are the area within the strip, ∮ y dx, over its width.
func (o *outline) passage(r *ray) (p passage) {
	area := 0.0
	for _, ring := range o.rings {
		x0, y0 := r.frame(ring[0].Point)
		for i := 1; i < len(ring); i++ {
			x1, y1 := r.frame(ring[i].Point)
			if y0*y1 > 0 && math.Abs(y0) >= halfStrip && math.Abs(y1) >= halfStrip {
				area += math.Copysign(halfStrip, y0) * (clamp(x1, 0, r.length) - clamp(x0, 0, r.length))
			} else {
				area += p.addWall(x0, y0, x1, y1, r.length)
			}
			x0, y0 = x1, y1
		}
	}
	p.indoors = math.Abs(area) / (2 * halfStrip)
	p.blocked = p.blocked || p.indoors > r.length/2
	return p
}

// addWall counts a wall that enters the strip, and returns its part of the area.
func (p *passage) addWall(x0, y0, x1, y1, length float64) (area float64) {
	// The wall is in the strip from (xIn, yIn) to (xOut, yOut).
	xIn, xOut, yIn, yOut := x0, x1, clamp(y0, -halfStrip, halfStrip), clamp(y1, -halfStrip, halfStrip)
	if y0 != y1 {
		run := (x1 - x0) / (y1 - y0)
		xIn, xOut = x0+(yIn-y0)*run, x1+(yOut-y1)*run
		if crossing := x0 - y0*run; (y0 > 0) != (y1 > 0) && crossing > 0 && crossing < length {
			p.blocked = true
		}
	}
	// A wall fades in over the first metre past each antenna.
	middle, half, share := (xIn+xOut)/2, math.Abs(xOut-xIn)/2, math.Abs(yOut-yIn)/(2*halfStrip)
	if math.Abs(middle-length/2)+half+1 <= length/2 {
		p.walls += share
		return yIn*(xIn-clamp(x0, 0, length)) + (xOut-xIn)*(yIn+yOut)/2 + yOut*(clamp(x1, 0, length)-xOut)
	}
	p.walls += share * clamp((middle+half)/(2*half+1), 0, 1) * clamp((length-middle+half)/(2*half+1), 0, 1)

	in, out := clamp(xIn, 0, length), clamp(xOut, 0, length)
	area = yIn*(in-clamp(x0, 0, length)) + yOut*(clamp(x1, 0, length)-out)
	if in != out {
		area += (out - in) * (yIn + (yOut-yIn)*((in+out)/2-xIn)/(xOut-xIn))
	}
	return area
}

// depth returns h·|h|/(d1·d2/(d1 + d2)), which is v·|v|·λ/2, of the outline on its easier side.
func (o *outline) depth(r *ray) float64 {
	left, right, perLength := math.Inf(-1), math.Inf(-1), 1/r.length
	for _, v := range o.rings[0][1:] {
		x, y := r.frame(v.Point)
		perDistance := 1 / atLeast(x*(r.length-x)*perLength, kernel.LeastFresnelDistance)
		toLeft, toRight := v.joined+y, v.joined-y
		left, right = atLeast(toLeft*math.Abs(toLeft)*perDistance, left), atLeast(toRight*math.Abs(toRight)*perDistance, right)
	}
	return -atLeast(-left, -right)
}

// knifeEdge returns J(v).
func knifeEdge(v float64) float64 {
	if v <= kernel.ClearV {
		return 0
	}
	return max(0, 6.9+20/math.Ln10*math.Log(math.Sqrt((v-0.1)*(v-0.1)+1)+v-0.1))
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
