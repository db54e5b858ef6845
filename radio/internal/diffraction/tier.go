package diffraction

import (
	"math"

	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// A tier is some screens in the order of a grid, row by row. Places are relative to the origin of the Traffic.
type tier struct {
	perMetre      float32
	columns, rows int32
	// Cell c has the screens from starts[c] to starts[c+1].
	starts []int32
	// overhang is the furthest that any of them extends from its centre along either axis.
	overhang float32
}

// layOut sizes the grid for some screens within a width and height.
func (t *tier) layOut(count int, width, height float64) {
	// A row is wide, since the kernel looks at a screen's box faster than another row is begun.
	const leastCell = 40
	cell := max(leastCell, 2*math.Sqrt(width*height/float64(count+1)), max(width, height)/float64(count+1))
	t.perMetre, t.overhang = float32(1/cell), 0
	t.columns, t.rows = int32(width/cell)+1, int32(height/cell)+1
	t.starts = kernel.Resized(t.starts, int(t.columns*t.rows)+2)
	clear(t.starts)
}

func (t *tier) column(x float32) int32 {
	return int32(min(max(int(x*t.perMetre), 0), int(t.columns)-1))
}
func (t *tier) row(y float32) int32     { return int32(min(max(int(y*t.perMetre), 0), int(t.rows)-1)) }
func (t *tier) cell(x, y float32) int32 { return t.row(y)*t.columns + t.column(x) }

// within appends the runs that hold every screen whose box meets one.
func (t *tier) within(box kernel.Box, runs []kernel.Run) []kernel.Run {
	left, right := t.column(box[0]-t.overhang), t.column(box[2]+t.overhang)+1
	for row, top := t.row(box[1]-t.overhang), t.row(box[3]+t.overhang); row <= top; row++ {
		first, end := t.starts[row*t.columns+left], t.starts[row*t.columns+right]
		if last := len(runs) - 1; last >= 0 && runs[last].End == first && runs[last].Box == box {
			runs[last].End = end
		} else if first < end {
			runs = append(runs, kernel.Run{First: first, End: end, Box: box})
		}
	}
	return runs
}

// nearEnds appends the runs that hold every screen within a margin of some links from (x, y), and within a reach of either end.
func (t *tier) nearEnds(x, y float32, e *kernel.Extent, reach, margin float32, runs []kernel.Run) []kernel.Run {
	// A screen counts if any part of it is within reach, and then all of it does.
	reach += 2 * t.overhang
	left, bottom, right, top := reach*e.Along[0], reach*e.Along[1], reach*e.Along[2], reach*e.Along[3]
	x0, y0, x1, y1 := x-margin, y-margin, x+margin, y+margin
	if e.Ends[0] > 2*right || e.Ends[2] < 2*left || e.Ends[1] > 2*top || e.Ends[3] < 2*bottom {
		runs = t.within(kernel.Box{x0 + left, y0 + bottom, x1 + right, y1 + top}, runs)
		return t.within(kernel.Box{x0 + e.Ends[0] - right, y0 + e.Ends[1] - top, x1 + e.Ends[2] - left, y1 + e.Ends[3] - bottom}, runs)
	}
	return t.within(kernel.Box{x0 + min(e.Ends[0], 0), y0 + min(e.Ends[1], 0), x1 + max(e.Ends[2], 0), y1 + max(e.Ends[3], 0)}, runs)
}
