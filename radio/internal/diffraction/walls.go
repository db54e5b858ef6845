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
	index                         geom.Bands
	// A building that is surelyCut to sureDepth costs at least sureLoss, whichever way the signal goes.
	sureDepth, sureLoss float64
}

func newWalls(polygons []geom.Polygon, perWall, perMetre, wavelength float64) *walls {
	w := &walls{perWall: perWall, perMetre: perMetre, wavelength: wavelength}
	var boxes []geom.Rect
	for _, polygon := range polygons {
		if len(polygon) > 0 && len(polygon[0]) >= 3 {
			w.outlines, boxes = append(w.outlines, newOutline(polygon)), append(boxes, geom.Bounds(polygon[0]...).Grow(halfStrip))
		}
	}
	w.index.Reset(boxes)
	w.joinNeighbours()
	// This is the inverse of J, for two walls.
	amplitude := math.Pow(10, (min(2*perWall, Opaque)-6.9)/20)
	v := max(0, 0.1+(amplitude-1/amplitude)/2)
	w.sureDepth, w.sureLoss = v*v*wavelength/2, max(0, min(2*perWall, Opaque)-0.01)
	return w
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
	if _, y := r.frame(o.centre); math.Abs(y) >= o.radius+halfStrip || r.length == 0 {
		return 0, false
	}
	p := o.passage(r)
	if loss = w.perWall*p.walls + w.perMetre*p.indoors; loss < 1e-6 {
		return 0, p.blocked
	}
	depth := o.depth(r)
	return min(loss, knifeEdge(math.Copysign(math.Sqrt(2*math.Abs(depth)/w.wavelength), depth))), p.blocked
}

// A cut is what the buildings cost a ray: all of it, or enough of it to kill the link.
type cut struct {
	loss           float64
	blocked, whole bool
}

// witnesses are up to three buildings that killed a link, and most likely still do. Each is its index plus one.
type witnesses uint64

const witnessBits = 21

// add makes a building the first witness. One past the numbers that fit is left out.
func (w witnesses) add(building int32) witnesses {
	if building+1 >= 1<<witnessBits {
		return w
	}
	return (w<<witnessBits | witnesses(building+1)) & (1<<(3*witnessBits) - 1)
}

func (w witnesses) first() int32 { return int32(w&(1<<witnessBits-1)) - 1 }

// recall reports whether the witnesses alone cost more than a budget, and at least how much.
func (w *walls) recall(r *ray, known witnesses, budget float64) (c cut, dead bool) {
	for ; known != 0; known >>= witnessBits {
		if w.outlines[known.first()].surelyCut(r, w.sureDepth) {
			c.loss, c.blocked = c.loss+w.sureLoss, true
		} else {
			loss, blocked := w.cost(known.first(), r)
			c.loss, c.blocked = c.loss+loss-0.001, c.blocked || blocked
		}
		if c.blocked && c.loss > budget {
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

// search returns the cut of a ray. It stops early, and names witnesses, once the loss is sure to pass a budget.
func (w *walls) search(r *ray, budget float64, s *wallSearch) (c cut, found witnesses) {
	if len(s.seen) != len(w.outlines) {
		s.seen = kernel.Resized(s.seen[:0:0], len(w.outlines))
	}
	s.number++
	s.met = s.met[:0]
	w.index.Along(r.from, r.from.Add(r.along.Scale(r.length)), func(building int32) float64 {
		if s.seen[building] == s.number {
			return 1
		}
		s.seen[building], s.met = s.number, append(s.met, building)
		if w.outlines[building].surelyCut(r, w.sureDepth) {
			if c.loss, c.blocked, found = c.loss+w.sureLoss, true, found.add(building); c.loss > budget {
				return -1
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
			found = found.add(building)
		}
		if c.blocked && c.loss > budget {
			return c, found
		}
	}
	c.whole = true
	return c, 0
}
