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
	// The circle holds every vertex, and the four extremes are vertices that span it roughly.
	centre   geom.Point
	radius   float64
	extremes [4]geom.Point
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
	outer := polygon[0]
	farthest := func(measure func(geom.Point) float64) geom.Point {
		return slices.MaxFunc(outer, func(p, q geom.Point) int { return cmp.Compare(measure(p), measure(q)) })
	}
	o.centre = geom.Bounds(outer...).Centre()
	tip := farthest(o.centre.Dist)
	tail := farthest(tip.Dist)
	leftOf := func(p geom.Point) float64 { return tip.Sub(tail).Cross(p.Sub(tail)) }
	o.radius = o.centre.Dist(tip)
	o.extremes = [...]geom.Point{tip, tail, farthest(leftOf), farthest(func(p geom.Point) float64 { return -leftOf(p) })}
	return o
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
	first, last := min(xIn, xOut), max(xIn, xOut)
	perSpan := 1 / (last - first + 1)
	p.walls += math.Abs(yOut-yIn) / (2 * halfStrip) * clamp(last*perSpan, 0, 1) * clamp((length-first)*perSpan, 0, 1)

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
	return min(left, right)
}

// surelyCut reports, from the extremes alone, that the whole strip cuts two walls and that depth is at least some value.
func (o *outline) surelyCut(r *ray, depth float64) bool {
	x, _ := r.frame(o.centre)
	room := r.length/2 - math.Abs(x-r.length/2)
	offset := r.along.Cross(r.from.Sub(o.centre))
	side := func(i int) float64 { return r.along.Cross(o.extremes[i].Sub(o.centre)) - offset }
	a, b, c, d := side(0), side(1), side(2), side(3)
	h := min(max(a, b, c, d), -min(a, b, c, d))
	distance := min(room+o.radius, r.length/4) + kernel.LeastFresnelDistance
	return min(room-o.radius-1, h-halfStrip, h*h-depth*distance) > 0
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
