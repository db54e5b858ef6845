package diffraction

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// A boxTree is a bounding-volume hierarchy, with eight children to a box. It never changes, so goroutines can share it.
type boxTree struct {
	// levels begins with the root's children, and ends with the boxes that it was made from.
	levels [][]kernel.Boxes
	// Its numbers are relative to origin, and none is greater than size.
	origin geom.Point
	size   float64
}

// sortForTree puts things that lie close together next to each other, in eights, sixty-fours and so on.
func sortForTree[T any](things []T, centre func(*T) geom.Point) {
	leaves, unsorted := make([]leaf, len(things)), slices.Clone(things)
	for i := range things {
		leaves[i] = leaf{centre(&things[i]), i}
	}
	splitLeaves(leaves)
	for i, l := range leaves {
		things[i] = unsorted[l.index]
	}
}

type leaf struct {
	centre geom.Point
	index  int
}

// splitLeaves halves some leaves across their longer side, at a whole number of subtrees, and each half likewise.
func splitLeaves(leaves []leaf) {
	if len(leaves) <= kernel.Lanes {
		return
	}
	bounds, subtree, axis := geom.Bounds(), kernel.Lanes, geom.Point{X: 1}
	for _, l := range leaves {
		bounds = bounds.Include(l.centre)
	}
	if size := bounds.Size(); size.Y > size.X {
		axis = geom.Point{Y: 1}
	}
	slices.SortFunc(leaves, func(a, b leaf) int {
		return cmp.Or(cmp.Compare(axis.Dot(a.centre), axis.Dot(b.centre)), a.index-b.index)
	})
	for subtree*kernel.Lanes < len(leaves) {
		subtree *= kernel.Lanes
	}
	half := (len(leaves) + subtree - 1) / subtree / 2 * subtree
	splitLeaves(leaves[:half])
	splitLeaves(leaves[half:])
}

// newBoxTree returns the tree of some boxes, which should be in the order of sortForTree.
func newBoxTree(boxes []geom.Box) boxTree {
	if len(boxes) == 0 {
		return boxTree{}
	}
	all := boundsOf(boxes)
	t := boxTree{origin: all.Centre(), size: all.Size().Len()}
	for len(t.levels) == 0 || len(boxes) > 1 {
		var level []kernel.Boxes
		var parents []geom.Box
		for children := range slices.Chunk(boxes, kernel.Lanes) {
			bounds := boundsOf(children)
			parents = append(parents, geom.Box{Centre: bounds.Centre(), Forward: geom.Point{X: 1}, Length: bounds.Size().X, Width: bounds.Size().Y})
			level = append(level, t.pack(children))
		}
		t.levels, boxes = slices.Insert(t.levels, 0, level), parents
	}
	return t
}

func boundsOf(boxes []geom.Box) geom.Rect {
	bounds := geom.Bounds()
	for _, box := range boxes {
		for _, corner := range box.Corners() {
			bounds = bounds.Include(corner)
		}
	}
	return bounds
}

func (t *boxTree) pack(boxes []geom.Box) (p kernel.Boxes) {
	for lane := range kernel.Lanes {
		box := geom.Box{Centre: t.origin, Forward: geom.Point{X: 1}, Length: -math.MaxFloat32, Width: -math.MaxFloat32}
		if lane < len(boxes) {
			box = boxes[lane]
		}
		p.X[lane], p.Y[lane] = float32(box.Centre.X-t.origin.X), float32(box.Centre.Y-t.origin.Y)
		p.ForwardX[lane], p.ForwardY[lane] = float32(box.Forward.X), float32(box.Forward.Y)
		p.HalfLength[lane], p.HalfWidth[lane] = float32(box.Length/2), float32(box.Width/2)
	}
	return p
}

// meet returns each pair of a ray and a box that it comes within a margin of, and a few that come close to that.
// They are in the order of the rays, and then of the boxes. The result lasts until the sieve's next use.
func (t *boxTree) meet(rays []ray, margin float64, s *kernel.Sieve) kernel.Meetings {
	if len(t.levels) == 0 {
		return kernel.Meetings{}
	}
	s.Segments = kernel.Resized(s.Segments, len(rays))
	s.Met = kernel.Meetings{Segments: kernel.Resized(s.Met.Segments, len(rays)), Boxes: kernel.Resized(s.Met.Boxes, len(rays))}
	clear(s.Met.Boxes)
	segments, numbers := s.Segments[:len(rays)], s.Met.Segments[:len(rays)]
	for i := range rays {
		// The bound keeps even an absurd ray from meeting a spare box.
		const rounding, vast = 1e-6, 1e30
		r := &rays[i]
		middle := r.from.Sub(t.origin).Add(r.along.Scale(r.length / 2))
		numbers[i], segments[i] = int32(i), kernel.Segment{
			X: float32(middle.X), Y: float32(middle.Y), AlongX: float32(r.along.X), AlongY: float32(r.along.Y),
			HalfLength: float32(r.length / 2), Margin: float32(margin + rounding*clamp(t.size+r.length, 0, vast)),
		}
	}
	for _, level := range t.levels {
		s.Level, s.Parents, s.Met = level, s.Met, s.Parents
		s.Run()
	}
	return s.Met
}
