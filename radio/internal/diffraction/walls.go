package diffraction

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// walls gives the loss on the straight line. It never changes, so goroutines can share it.
type walls struct {
	perWall, perMetre, twoOverWavelength float32
	outlines                             []outline
	index                                boxTree
	// centres has the middle of each box. They would be spacing apart if they were spread evenly.
	centres geom.Grid
	spacing float64
	// gates has two for each outline.
	gates kernel.Gates
}

func newWalls(polygons []geom.Polygon, perWall, perMetre, wavelength float64) *walls {
	w := &walls{perWall: float32(perWall), perMetre: float32(perMetre), twoOverWavelength: float32(2 / wavelength)}
	w.outlines = blocks(polygons)
	sortForTree(w.outlines, func(o *outline) geom.Point { return o.box.Centre })
	var boxes []geom.Box
	var centres []geom.Point
	for _, o := range w.outlines {
		boxes, centres = append(boxes, o.box), append(centres, o.box.Centre)
	}
	w.index = newBoxTree(boxes)
	w.centres.Reset(centres)
	if size := geom.Bounds(centres...).Size(); len(centres) > 0 {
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
			p, q = p.Sub(w.index.origin), q.Sub(w.index.origin)
			w.gates.List = append(w.gates.List, kernel.Gate{float32(p.X), float32(p.Y), float32(q.X), float32(q.Y)})
		}
	}
	return w
}

// elbowRoom is how far, in metres, an antenna must be from a building for each of its walls to count in full.
const elbowRoom = 1.5

// placePosts sets the posts of some nodes, each of which stands at the start of a ray of no length.
func (w *walls) placePosts(nodes []roster.Node, places []ray, posts []kernel.Post, s *kernel.Sieve) {
	// Farther out, a float32 is too coarse.
	const farthest = 1e5
	for i, node := range nodes {
		offset := places[i].from.Sub(w.index.origin)
		posts[node] = kernel.Post{X: float32(offset.X), Y: float32(offset.Y), Beside: kernel.BesideMany * int32(kernel.One(offset.Len() > farthest))}
	}
	met := w.index.meet(places, elbowRoom, s)
	for j, building := range met.Boxes {
		if post := &posts[nodes[met.Segments[j]]]; post.Beside == 0 {
			post.Beside = building + 1
		} else {
			post.Beside = kernel.BesideMany
		}
	}
}

// deepV is the diffraction parameter from which a building's loss adds to the others' in full.
const deepV = 1.2

// A cut is what some buildings cost a ray. What a ray loses deep in a building adds up. Of what it loses by grazing
// one only the worst counts, as a row of houses is much like one wall.
type cut struct {
	deep, grazing float64
	// blocked is 1 if the straight line passes through one.
	blocked int
}

func (c *cut) loss() float64 { return c.deep + c.grazing }

// A tracer is one goroutine's memory for taking rays past the buildings. It takes many at once, stage by stage,
// since the processor then overlaps them and has no branch to guess.
type tracer struct {
	rays     []ray
	sieve    kernel.Sieve
	passages []kernel.Passage
	// own has what each passage's building alone costs, and its diffraction parameter.
	own []struct{ loss, v float32 }
	// cuts is in the order of rays.
	cuts []cut
}

// meet returns the buildings that could cost each of a tracer's rays anything.
func (w *walls) meet(t *tracer) kernel.Meetings {
	return w.index.meet(t.rays, kernel.HalfStrip, &t.sieve)
}

// trace sets the cuts of a tracer's rays, by the buildings that they meet.
func (w *walls) trace(t *tracer, met kernel.Meetings) {
	t.passages, t.cuts = kernel.Resized(t.passages, len(met.Boxes)), kernel.Resized(t.cuts, len(t.rays))
	clear(t.cuts)
	passages, segments := t.passages[:len(met.Boxes)], met.Segments[:len(met.Boxes)]
	for j, building := range met.Boxes {
		o, r, p := &w.outlines[building], &t.rays[segments[j]], &passages[j]
		x, y := r.frame(o.box.Centre)
		p.AlongX, p.AlongY, p.Length, p.X, p.Y = float32(r.along.X), float32(r.along.Y), float32(r.length), float32(x), float32(y)
		p.Outline = o.walls
	}
	kernel.RunPassages(passages)
	t.own = kernel.Resized(t.own, len(passages))
	for j := range passages {
		t.own[j].loss, t.own[j].v = w.through(&passages[j])
	}
	for j := range passages {
		own := &t.own[j]
		own.loss = min(own.loss, kernel.KnifeEdge(own.v))
	}
	for j, own := range t.own {
		c, p, deep := &t.cuts[segments[j]], &passages[j], own.loss*min(max(own.v*(1/deepV), 0), 1)
		c.deep, c.grazing = c.deep+float64(deep), max(c.grazing, float64(own.loss-deep))
		c.blocked |= int(p.Crossed) | kernel.One(kernel.Abs(p.Area) > kernel.HalfStrip*p.Length)
	}
}

// through returns what the way through one building costs, and the diffraction parameter of the way round it.
func (w *walls) through(p *kernel.Passage) (loss, v float32) {
	if p.Length == 0 {
		return 0, 0
	}
	depth, indoors := min(p.Left, p.Right), kernel.Abs(p.Area)/(2*kernel.HalfStrip)
	loss = float32(w.perWall*p.Walls) + float32(w.perMetre*indoors)
	// Rounding must not make a building cost a link that passes it by.
	const rounding = 1e-4
	return [...]float32{loss, 0}[kernel.One(loss < rounding)], float32(math.Copysign(float64(kernel.Sqrt(kernel.Abs(depth)*w.twoOverWavelength)), float64(depth)))
}
