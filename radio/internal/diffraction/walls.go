package diffraction

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// walls gives the loss on the straight line. It never changes, so goroutines can share it.
type walls struct {
	perWall, perMetre, twoOverWavelength float64
	outlines                             []outline
	// index has the outlines, and wide their boxes with elbowRoom.
	index, wide geom.Bands
	// centres has the middle of each box. They would be spacing apart if they were spread evenly.
	centres geom.Grid
	spacing float64
	// gates has two for each outline.
	gates  kernel.Gates
	origin geom.Point
}

func newWalls(polygons []geom.Polygon, perWall, perMetre, wavelength float64) *walls {
	w := &walls{perWall: perWall, perMetre: perMetre, twoOverWavelength: 2 / wavelength}
	w.outlines = blocks(polygons)
	var boxes, wide []geom.Rect
	var centres []geom.Point
	for _, o := range w.outlines {
		corners := o.box.Corners()
		centres = append(centres, o.box.Centre)
		boxes, wide = append(boxes, geom.Bounds(slices.Concat(o.rings...)...).Grow(kernel.HalfStrip)), append(wide, geom.Bounds(corners[:]...).Grow(2*elbowRoom))
	}
	w.index.Reset(boxes)
	w.wide.Reset(wide)
	w.centres.Reset(centres)
	if size := geom.Bounds(centres...).Size(); len(centres) > 0 {
		w.origin = centres[0]
		// A map of scattered villages must not have every skyline take in a whole one.
		const widest = 150
		w.spacing = min(math.Sqrt(size.X*size.Y/float64(len(centres))), widest)
	}
	// A little of the strip may slip between two buildings of a block. v is the inverse of J.
	sure := min(1.9*perWall, Opaque)
	amplitude := math.Pow(10, (sure+0.02-6.9)/20)
	v := max(deepV, 0.1+(amplitude-1/amplitude)/2)
	w.gates = kernel.Gates{Depth: float32(v * v * wavelength / 2), Loss: float32(sure), List: make([]kernel.Gate, 2)}
	w.gates.LeastSquare = float32(max(elbowRoom*elbowRoom, kernel.LeastFresnelDistance*float64(w.gates.Depth)))
	for i := range w.outlines {
		for which := range 2 {
			p, q := w.outlines[i].diagonal(which)
			p, q = p.Sub(w.origin), q.Sub(w.origin)
			w.gates.List = append(w.gates.List, kernel.Gate{float32(p.X), float32(p.Y), float32(q.X), float32(q.Y)})
		}
	}
	return w
}

// elbowRoom is how far, in metres, an antenna must be from a building for each of its walls to count in full.
const elbowRoom = 1.5

// post returns an antenna as the gates see it.
func (w *walls) post(at geom.Point) kernel.Post {
	// Farther out, a float32 is too coarse.
	const farthest = 1e5
	offset := at.Sub(w.origin)
	post := kernel.Post{X: float32(offset.X), Y: float32(offset.Y)}
	w.wide.Along(at, at, func(building int32) float64 {
		if beside := building + 1; w.outlines[building].boxHolds(at, elbowRoom) && post.Beside != beside {
			if post.Beside != 0 {
				beside = kernel.BesideMany
			}
			post.Beside = beside
		}
		return 1
	})
	if offset.Len() > farthest {
		post.Beside = kernel.BesideMany
	}
	return post
}

// deepV is the diffraction parameter from which a building's loss adds to the others' in full.
const deepV = 1.2

// cost returns what one building alone costs a ray.
func (w *walls) cost(building int32, r *ray) cut {
	o := &w.outlines[building]
	if o.misses(r) || r.length == 0 {
		return cut{}
	}
	x, y := r.frame(o.box.Centre)
	p := kernel.Passage{AlongX: float32(r.along.X), AlongY: float32(r.along.Y), Length: float32(r.length), X: float32(x), Y: float32(y)}
	p.Run(o.walls)
	indoors, depth := kernel.Abs(p.Area)/(2*kernel.HalfStrip), float64(kernel.Lesser(p.Left, p.Right))
	blocked := p.Crossed != 0 || indoors > p.Length/2
	through := float64(float32(w.perWall*float64(p.Walls) + w.perMetre*float64(indoors)))
	if through < 1e-4 {
		return cut{blocked: blocked}
	}
	v, loss := math.Copysign(math.Sqrt(math.Abs(depth)*w.twoOverWavelength), depth), through
	// From 1 on, J(v) > 12.6 + 6·log2(v), so its logarithm is often not needed.
	if octave := float64(int(math.Float64bits(v)>>52&0x7ff) - 1023); v < 1 || 12.6+6*octave < through {
		loss = float64(kernel.Lesser(float32(through), kernel.KnifeEdge(float32(v))))
	}
	deep := loss * clamp(v*(1/deepV), 0, 1)
	return cut{deep: deep, grazing: loss - deep, blocked: blocked}
}

// A cut is what some buildings cost a ray: all of them, or enough to kill the link. What a ray loses deep in a
// building adds up. Of what it loses by grazing one only the worst counts, as a row of houses is much like one wall.
type cut struct {
	deep, grazing  float64
	blocked, whole bool
}

func (c *cut) loss() float64 { return c.deep + c.grazing }

// add takes in another building, and reports whether the link is then dead.
func (c *cut) add(other cut, budget float64) (dead bool) {
	c.deep, c.grazing, c.blocked = c.deep+other.deep, atLeast(c.grazing, other.grazing), c.blocked || other.blocked
	return c.blocked && c.loss() > budget
}

// recall reports whether the buildings of some gates alone cost more than a budget, and at least how much.
func (w *walls) recall(r *ray, known kernel.Witnesses, budget float64) (c cut, dead bool) {
	for ; known != 0; known = known.Rest() {
		// The margin covers rounding, since the whole sum is in another order.
		if c.add(w.cost(known.First()/2-1, r), budget+0.001) {
			return c, true
		}
	}
	return c, false
}

// A wallSearch is one goroutine's memory for searches.
type wallSearch struct {
	// seen holds, for each building, the number of the last search that met it.
	seen   []uint64
	number uint64
	met    []int32
}

// search returns the cut of a ray between two posts. It stops early, and names witnesses, once the loss is sure to pass a budget.
func (w *walls) search(r *ray, from, to kernel.Post, budget float64, s *wallSearch) (c cut, found kernel.Witnesses) {
	if len(s.seen) != len(w.outlines) {
		s.seen = make([]uint64, len(w.outlines))
	}
	s.number++
	s.met = s.met[:0]
	w.index.Along(r.from, r.from.Add(r.along.Scale(r.length)), func(building int32) float64 {
		if s.seen[building] == s.number || w.outlines[building].misses(r) {
			return 1
		}
		s.seen[building], s.met = s.number, append(s.met, building)
		for gate := 2*building + 2; gate < 2*building+4; gate++ {
			if w.gates.Passes(gate, from, to, float32(r.length)) {
				if found = found.With(gate); c.add(cut{deep: float64(w.gates.Loss), blocked: true}, budget) {
					return -1
				}
				break
			}
		}
		return 1
	})
	if c.blocked && c.loss() > budget {
		return c, found
	}
	c, found = cut{}, 0
	for _, building := range s.met {
		one := w.cost(building, r)
		if one.blocked {
			found = found.With(2*building + 2)
		}
		if c.add(one, budget) {
			return c, found
		}
	}
	c.whole = true
	return c, 0
}
