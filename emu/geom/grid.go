package geom

import (
	"math"
	"slices"
)

// A Grid finds which of many points lie in a region. The zero value is empty.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Sim.Near and Sim.Walls serve a model better.
type Grid struct {
	points        []Point
	origin        Point
	perMetre      float64
	columns, rows int
	// Cell c holds members[starts[c]:starts[c+1]].
	starts, members []int32
}

// Reset indexes the points, which the grid keeps, reusing its own memory.
func (g *Grid) Reset(points []Point) {
	g.points = points
	if len(points) == 0 {
		return
	}
	bounds := Bounds(points...)
	size, count := bounds.Size(), float64(len(points))
	// About one cell a point, whether they fill an area or a line.
	cell := max(10, math.Sqrt(size.X*size.Y/count), max(size.X, size.Y)/count)
	g.origin, g.perMetre = bounds.Min, 1/cell
	g.columns, g.rows = int(size.X*g.perMetre)+1, int(size.Y*g.perMetre)+1

	cells := g.columns * g.rows
	g.starts = slices.Grow(g.starts[:0], cells+2)[:cells+2]
	clear(g.starts)
	for _, p := range points {
		column, row := g.cellOf(p)
		g.starts[row*g.columns+column+2]++
	}
	for c := 2; c < len(g.starts); c++ {
		g.starts[c] += g.starts[c-1]
	}
	g.members = slices.Grow(g.members[:0], len(points))[:len(points)]
	for i, p := range points {
		column, row := g.cellOf(p)
		next := &g.starts[row*g.columns+column+1]
		g.members[*next] = int32(i)
		*next++
	}
}

func (g *Grid) cellOf(p Point) (column, row int) {
	at := p.Sub(g.origin).Scale(g.perMetre)
	return int(min(max(at.X, 0), float64(g.columns-1))), int(min(max(at.Y, 0), float64(g.rows-1)))
}

// Within appends the index of each point in r to found, in an order that depends only on the points.
func (g *Grid) Within(r Rect, found []int32) []int32 {
	if len(g.points) == 0 || r.Empty() {
		return found
	}
	left, bottom := g.cellOf(r.Min)
	right, top := g.cellOf(r.Max)
	for row := bottom; row <= top; row++ {
		first := row * g.columns
		for _, i := range g.members[g.starts[first+left]:g.starts[first+right+1]] {
			if r.Contains(g.points[i]) {
				found = append(found, i)
			}
		}
	}
	return found
}
