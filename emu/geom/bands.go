package geom

import (
	"math"
	"slices"
)

// Bands finds which of many boxes a segment meets. The zero value is empty.
//
// It cuts the plane into bands, once along x and once along y, and keeps each band's boxes in order. A segment
// uses the bands that it crosses fewer of, and in each of them scans one run of memory.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Sim.Near and Sim.Walls serve a model better.
type Bands struct{ alongX, alongY bandSet }

// A bandSet has its bands along x. The other set is the same with x and y swapped.
type bandSet struct {
	bounds                Rect
	bandsPerM, cellsPerM  float64
	bandWidth             float64
	bandCount, cellsInRow int
	// Cell c holds boxes[starts[c]:starts[c+1]]: those that touch its band and whose centres lie in its stretch.
	starts []int32
	boxes  []bandBox
	// overhang is how far the boxes of each band extend along it from their centres.
	overhang []float64
}

type bandBox struct {
	centre, half Point
	index        int32
}

// bandSlack, in metres, covers rounding, so that a box is never missed.
const bandSlack = 1e-4

// Reset indexes the boxes, none of which may be Empty, reusing its own memory.
func (b *Bands) Reset(boxes []Rect) {
	b.alongX.reset(boxes, func(r Rect) Rect { return r.Grow(bandSlack) })
	b.alongY.reset(boxes, func(r Rect) Rect { return Rect{r.Min.swapped(), r.Max.swapped()}.Grow(bandSlack) })
}

func (p Point) swapped() Point { return Point{p.Y, p.X} }

func (s *bandSet) reset(boxes []Rect, view func(Rect) Rect) {
	s.boxes = s.boxes[:0]
	if len(boxes) == 0 {
		return
	}
	s.layOut(boxes, view)
	s.overhang = zeroed(s.overhang, s.bandCount)
	s.starts = zeroed(s.starts, s.bandCount*s.cellsInRow+2)
	for _, box := range boxes {
		box = view(box)
		cell := s.cellOf(box.Centre().X)
		for band := s.bandOf(box.Min.Y); band <= s.bandOf(box.Max.Y); band++ {
			s.starts[band*s.cellsInRow+cell+2]++
			s.overhang[band] = max(s.overhang[band], box.Size().X/2)
		}
	}
	for c := 2; c < len(s.starts); c++ {
		s.starts[c] += s.starts[c-1]
	}
	s.boxes = zeroed(s.boxes, int(s.starts[len(s.starts)-1]))
	for i, box := range boxes {
		box = view(box)
		cell := s.cellOf(box.Centre().X)
		for band := s.bandOf(box.Min.Y); band <= s.bandOf(box.Max.Y); band++ {
			next := &s.starts[band*s.cellsInRow+cell+1]
			s.boxes[*next] = bandBox{box.Centre(), box.Size().Scale(0.5), int32(i)}
			*next++
		}
	}
}

// layOut sizes the bands to hold several boxes for each square of their own width, as a scan is cheaper than a jump.
func (s *bandSet) layOut(boxes []Rect, view func(Rect) Rect) {
	const spacingsWide, cellsPerBox = 1.5, 8
	s.bounds = Bounds()
	total, heights := float64(len(boxes)), 0.0
	for _, box := range boxes {
		box = view(box)
		s.bounds = s.bounds.Include(box.Min).Include(box.Max)
		heights += box.Size().Y
	}
	size := s.bounds.Size()
	s.bandWidth = max(spacingsWide*math.Sqrt(size.X*size.Y/total), 2*heights/total, size.Y/total)
	s.bandsPerM = 1 / s.bandWidth
	s.bandCount = int(size.Y*s.bandsPerM) + 1
	s.cellsInRow = cellsPerBox*len(boxes)/s.bandCount + 1
	s.cellsPerM = float64(s.cellsInRow) / size.X
}

func zeroed[T any](s []T, length int) []T {
	s = slices.Grow(s[:0], length)[:length]
	clear(s)
	return s
}

func (s *bandSet) bandOf(y float64) int {
	return min(max(int((y-s.bounds.Min.Y)*s.bandsPerM), 0), s.bandCount-1)
}

func (s *bandSet) cellOf(x float64) int {
	return min(max(int((x-s.bounds.Min.X)*s.cellsPerM), 0), s.cellsInRow-1)
}

// Along calls visit with the index of each box that the segment from p to q meets, roughly in that order. It may
// visit a box more than once, and some that only lie near. Visit returns the share of the way up to which boxes are
// still wanted: 1 to go on, and less than 0 to stop.
func (b *Bands) Along(p, q Point, visit func(index int32) (until float64)) {
	if len(b.alongX.boxes) == 0 {
		return
	}
	if way := q.Sub(p); math.Abs(way.X) >= math.Abs(way.Y) {
		b.alongX.walk(p, way, visit)
	} else {
		b.alongY.walk(p.swapped(), way.swapped(), visit)
	}
}

func (s *bandSet) walk(p, way Point, visit func(int32) float64) {
	band, last := s.bandOf(p.Y), s.bandOf(p.Y+way.Y)
	// The segment is in the band from the share enter to the share leave, which then grows by stride.
	enter, leave, stride, next, until := 0.0, 1.0, 0.0, 1, 1.0
	if band != last {
		border := s.bounds.Min.Y + float64(band+1)*s.bandWidth
		if last < band {
			next, border = -1, border-s.bandWidth
		}
		perY := 1 / way.Y
		leave, stride = (border-p.Y)*perY, s.bandWidth*math.Abs(perY)
	}
	l := line{way, Point{math.Abs(way.Y), math.Abs(way.X)}, way.Cross(p)}
	step := 1 - 2*count(way.X < 0)
	var met [batch]int32
	for {
		if band == last || leave > until {
			leave = until
		}
		starts, overhang := s.starts[band*s.cellsInRow:], s.overhang[band]*float64(step)
		// The run's two ends, as the first box to look at and the first not to.
		i, end := s.runEdge(starts, p.X+way.X*enter-overhang, step, 0), s.runEdge(starts, p.X+way.X*leave+overhang, step, 1)
		for (end-i)*step > 0 {
			size := min((end-i)*step, batch)
			for _, index := range met[:l.sift(s.boxes, i, step, size, &met)] {
				if wanted := visit(index); wanted < until {
					if until = wanted; until < 0 {
						return
					}
					end = s.runEdge(starts, p.X+way.X*min(leave, until)+overhang, step, 1)
				}
			}
			i += size * step
		}
		if band == last || leave >= until {
			return
		}
		band, enter, leave = band+next, leave, leave+stride
	}
}

// runEdge returns the first box of the cell at x, in the direction step, or with past = 1 the first box after the cell.
func (s *bandSet) runEdge(starts []int32, x float64, step, past int) int {
	backward := (1 - step) >> 1
	return int(starts[s.cellOf(x)+(past^backward)]) - backward
}

// batch is how many boxes are sifted at once. A test without a branch is far cheaper than one that is mispredicted.
const batch = 16

// A line holds the points x for which way × x = offset. A box's extent across it is half·across.
type line struct {
	way, across Point
	offset      float64
}

// sift stores the indexes of those of some boxes that the line meets, and returns how many they are.
func (l *line) sift(boxes []bandBox, first, step, size int, met *[batch]int32) int {
	way, across, offset, n := l.way, l.across, l.offset, 0
	for i := first; size > 0; i, size = i+step, size-1 {
		box := &boxes[i]
		off, extent := way.Cross(box.centre)-offset, box.half.Dot(across)
		met[n&(batch-1)] = box.index
		n += count(off*off <= extent*extent)
	}
	return n
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
