package diffraction

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

const (
	sectors = 512
	// A skyline pays for itself from this many links on, if it takes about one building for every linksPerBuilding.
	leastSkylineLinks, linksPerBuilding = 400, 10
	mostSkylineBuildings                = 300
)

// A skyline is the buildings round one sender, by direction. It proves most long links dead without a look at each.
type skyline struct {
	// Every link in a sector passes one gate if it is longer than first, and two if it is longer than second.
	// These are the bits of float32s, which order as the numbers do.
	depths [sectors]struct{ first, second uint32 }
	nearby []int32
}

// sectorOf returns a direction as a number from 0 to sectors. It grows with the angle, by at most sectors/4 a radian.
func sectorOf(x, y float32) float32 {
	// Without a branch: if y >= 0 { 1 - x/(|x| + |y|) } else { 3 + x/(|x| + |y|) }
	below := math.Float32bits(y) & (1 << 31)
	turn := math.Float32frombits(math.Float32bits(x/(kernel.Abs(x)+kernel.Abs(y)+1e-9)) ^ below)
	return (float32(1+below>>30) - turn) * (sectors / 4)
}

// draw finds the skyline of an antenna that has some number of links.
func (s *skyline) draw(w *walls, at geom.Point, post kernel.Post, links int) {
	for i := range s.depths {
		s.depths[i].first, s.depths[i].second = math.MaxUint32, math.MaxUint32
	}
	reach := w.spacing * math.Sqrt(float64(min(links/linksPerBuilding, mostSkylineBuildings))) / 2
	s.nearby = w.centres.Within(geom.Bounds(at).Grow(reach), s.nearby[:0])
	for _, building := range s.nearby {
		if building+1 != post.Beside {
			s.add(w, building, post)
		}
	}
}

// add enters the sectors that lie wholly within the wider of a building's gates, as kernel.Gates defines passing one.
func (s *skyline) add(w *walls, building int32, post kernel.Post) {
	gates := w.gates.List[2*building+2:][:2]
	spread := func(g *kernel.Gate) float32 { return (g[0]-post.X)*(g[3]-post.Y) - (g[1]-post.Y)*(g[2]-post.X) }
	g := &gates[kernel.One(kernel.Abs(spread(&gates[1])) > kernel.Abs(spread(&gates[0])))]
	// From the first vertex to the second is anticlockwise.
	first := 2 * kernel.One(spread(g) < 0)
	x0, y0, x1, y1 := g[first]-post.X, g[first+1]-post.Y, g[2-first]-post.X, g[3-first]-post.Y
	d0, d1 := kernel.Sqrt(x0*x0+y0*y0), kernel.Sqrt(x1*x1+y1*y1)
	// These are the sines of the angles by which a link must clear each vertex. Up to 0.7, an angle is under 1.2 times its sine.
	sin0, sin1 := kernel.Sqrt(w.gates.Depth*d0+w.gates.LeastSquare)/d0, kernel.Sqrt(w.gates.Depth*d1+w.gates.LeastSquare)/d1
	if !(x0*x1+y0*y1 > 0 && sin0 < 0.7 && sin1 < 0.7) {
		return
	}
	from, to := sectorOf(x0, y0), sectorOf(x1, y1)
	to += float32(sectors * kernel.One(from-to > sectors/2))
	box := &w.outlines[building].box
	beyond := math.Float32bits(d0 + float32(box.Length+box.Width) + 2*elbowRoom)
	for i := int(from+1.2*sectors/4*sin0) + 1; i < int(to-1.2*sectors/4*sin1); i++ {
		d := &s.depths[i%sectors]
		d.first, d.second = min(d.first, beyond), min(d.second, max(d.first, beyond))
	}
}

// passed returns at least how many gates the link along a way, of some length, passes.
func (s *skyline) passed(x, y, length float32) int {
	d, bits := &s.depths[uint(int(sectorOf(x, y)))%sectors], math.Float32bits(length)
	return kernel.One(bits > d.first) + kernel.One(bits > d.second)
}

// checkSkyline lists as unproven the links that the sender's skyline does not kill.
func (b *Buildings) checkSkyline(l *Links) {
	count, left, from, u := len(l.Nodes), 0, b.posts[l.From], &l.unproven
	l.skyline.draw(b.walls, l.Ends[l.From].At, from, count)
	places, budgets, distances := kernel.Resized(u.places, count), l.Budgets[:count], l.Distances[:count]
	for i, node := range l.Nodes {
		to := &b.posts[node]
		places[left] = int32(i)
		left += kernel.One(b.walls.gates.LossOf(l.skyline.passed(to.X-from.X, to.Y-from.Y, distances[i])) <= budgets[i])
	}
	u.places, u.nodes, u.distances, u.budgets = places[:left], kernel.Resized(u.nodes, left), kernel.Resized(u.distances, left), kernel.Resized(u.budgets, left)
	for j, i := range u.places {
		u.nodes[j], u.distances[j], u.budgets[j] = l.Nodes[i], distances[i], budgets[i]
	}
}
