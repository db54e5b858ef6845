package diffraction

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// walls gives the loss on the straight line. It never changes, so goroutines can share it.
type walls struct {
	perWall, perMetre, wavelength float64
	outlines                      []outline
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
	w := &walls{perWall: perWall, perMetre: perMetre, wavelength: wavelength}
	var boxes, wide []geom.Rect
	for _, polygon := range polygons {
		if len(polygon) > 0 && len(polygon[0]) >= 3 {
			w.outlines, boxes = append(w.outlines, newOutline(polygon)), append(boxes, geom.Bounds(polygon[0]...).Grow(kernel.HalfStrip))
			corners := w.outlines[len(boxes)-1].box.Corners()
			wide = append(wide, geom.Bounds(corners[:]...).Grow(2*elbowRoom))
		}
	}
	w.index.Reset(boxes)
	w.wide.Reset(wide)
	var centres []geom.Point
	for _, o := range w.outlines {
		centres = append(centres, o.box.Centre)
	}
	w.centres.Reset(centres)
	if size := geom.Bounds(centres...).Size(); len(centres) > 0 {
		// A map of scattered villages must not have every skyline take in a whole one.
		const widest = 150
		w.spacing = min(math.Sqrt(size.X*size.Y/float64(len(centres))), widest)
	}
	w.joinNeighbours()
	// This is the inverse of J, for two walls.
	amplitude := math.Pow(10, (min(2*perWall, Opaque)-6.9)/20)
	v := max(0, 0.1+(amplitude-1/amplitude)/2)
	w.gates = kernel.Gates{Depth: float32(v * v * wavelength / 2), Loss: float32(max(0, min(2*perWall, Opaque)-0.02)), List: make([]kernel.Gate, 2)}
	w.gates.LeastSquare = float32(max(elbowRoom*elbowRoom, kernel.LeastFresnelDistance*float64(w.gates.Depth)))
	for i := range w.outlines {
		w.outlines[i].pack()
		w.origin = w.outlines[0].box.Centre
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

func (w *walls) joinNeighbours() {
	const terrace = 30
	for i := range w.outlines {
		outer := w.outlines[i].rings[0]
		for j := range outer {
			w.index.Along(outer[j].Point, outer[j].Add(geom.Point{X: 0.01}), func(other int32) float64 {
				if int(other) != i && w.outlines[other].touches(outer[j].Point) {
					outer[j].joined = terrace
					return -1
				}
				return 1
			})
		}
	}
}

// cost returns what one building costs a ray.
func (w *walls) cost(building int32, r *ray) (loss float64, blocked bool) {
	o := &w.outlines[building]
	if o.misses(r) || r.length == 0 {
		return 0, false
	}
	x, y := r.frame(o.box.Centre)
	p := kernel.Passage{AlongX: float32(r.along.X), AlongY: float32(r.along.Y), Length: float32(r.length), X: float32(x), Y: float32(y)}
	p.Run(o.walls)
	indoors, depth := kernel.Abs(p.Area)/(2*kernel.HalfStrip), float64(kernel.Lesser(p.Left, p.Right))
	through := w.perWall*float64(p.Walls) + w.perMetre*float64(indoors)
	round := kernel.KnifeEdge(float32(math.Copysign(math.Sqrt(2*math.Abs(depth)/w.wavelength), depth)))
	return float64(kernel.Lesser(float32(through), round)), p.Crossed != 0 || indoors > p.Length/2
}

// A cut is what the buildings cost a ray: all of it, or enough of it to kill the link.
type cut struct {
	loss           float64
	blocked, whole bool
}

// recall reports whether the buildings of some gates alone cost more than a budget, and at least how much.
func (w *walls) recall(r *ray, known kernel.Witnesses, budget float64) (c cut, dead bool) {
	for ; known != 0; known = known.Rest() {
		loss, blocked := w.cost(known.First()/2-1, r)
		if c.loss, c.blocked = c.loss+loss-0.001, c.blocked || blocked; c.blocked && c.loss > budget {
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
				if c.loss, c.blocked, found = c.loss+float64(w.gates.Loss), true, found.With(gate); c.loss > budget {
					return -1
				}
				break
			}
		}
		return 1
	})
	if c.blocked && c.loss > budget {
		return c, found
	}
	c, found = cut{}, 0
	for _, building := range s.met {
		loss, blocked := w.cost(building, r)
		if c.loss, c.blocked = c.loss+loss, c.blocked || blocked; blocked {
			found = found.With(2*building + 2)
		}
		if c.blocked && c.loss > budget {
			return c, found
		}
	}
	c.whole = true
	return c, 0
}
