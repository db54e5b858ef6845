package maps

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// sameOutline is how far apart, in metres, two outlines of one building can be. Rounding to centimetres or
	// to six decimals of a degree, and a second projection, stay well within it.
	sameOutline = 0.5
	// nearOutline is how far apart two surveys may put it.
	nearOutline = 3
)

// An outlineIndex finds the outlines that lie where a new one does.
type outlineIndex struct {
	// cells hold the outlines by the centre of their box.
	cells map[[2]int64][]outline
	work  budget
}

type outline struct {
	ring  geom.Ring
	box   geom.Rect
	layer *Layer
}

func cellOf(p geom.Point) [2]int64 {
	return [2]int64{int64(math.Floor(p.X / (2 * nearOutline))), int64(math.Floor(p.Y / (2 * nearOutline)))}
}

func (x *outlineIndex) add(ring geom.Ring, layer *Layer) {
	if x.cells == nil {
		x.cells = map[[2]int64][]outline{}
	}
	box := geom.Bounds(ring...)
	x.cells[cellOf(box.Centre())] = append(x.cells[cellOf(box.Centre())], outline{ring, box, layer})
}

// match reports whether a ring repeats an outline. Otherwise it returns another layer that nearly has it, if any does.
// Neither depends on where a ring starts, which way it runs, or on corners in a straight wall.
func (x *outlineIndex) match(ring geom.Ring, layer *Layer) (repeats bool, nearlyIn *Layer) {
	box := geom.Bounds(ring...)
	// Two sheds side by side must not pass for one.
	side := min(box.Size().X, box.Size().Y)
	same, near := min(sameOutline, side/8), min(nearOutline, side/3)
	low := cellOf(box.Centre().Sub(geom.Point{X: nearOutline, Y: nearOutline}))
	for _, cell := range [][2]int64{low, {low[0] + 1, low[1]}, {low[0], low[1] + 1}, {low[0] + 1, low[1] + 1}} {
		for _, other := range x.cells[cell] {
			within := func(metres float64) bool {
				return holds(box.Grow(metres), other.box) && holds(other.box.Grow(metres), box) &&
					x.follows(ring, other.ring, metres) && x.follows(other.ring, ring, metres)
			}
			switch {
			case !x.work.spend(1):
				return false, nil
			case within(same):
				return true, nil
			case other.layer != layer && within(near):
				nearlyIn = other.layer
			}
		}
	}
	return false, nearlyIn
}

// follows reports whether the corners of a ring, and the middles of its walls, are within some metres of another's walls.
func (x *outlineIndex) follows(ring, other geom.Ring, metres float64) bool {
	if slices.Equal(ring, other) {
		return true
	}
	strays := func(p geom.Point) bool {
		for i, a := range other {
			wall := other[(i+1)%len(other)].Sub(a)
			if p.Dist(a.Add(wall.Scale(min(max(p.Sub(a).Dot(wall)/wall.Dot(wall), 0), 1)))) <= metres {
				return false
			}
		}
		return true
	}
	for i, p := range ring {
		if !x.work.spend(2*len(other)) || strays(p) || strays(p.Lerp(ring[(i+1)%len(ring)], 0.5)) {
			return false
		}
	}
	return true
}
