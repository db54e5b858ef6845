package story

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/recording"
)

// A Setting is the kind of place in which a run happens.
type Setting struct {
	// Extent holds everywhere that a vehicle went.
	Extent geom.Rect
	// Core leaves out of Extent the few vehicles of a crowd that lie far from the rest.
	Core geom.Rect
	// Crowded says that at some time there are too many vehicles to follow each one.
	Crowded bool
	// Moving says whether any vehicle ever moved, and TopSpeed is the highest speed.
	Moving   bool
	TopSpeed float64
	// Junction is set if the run is about one junction.
	Junction *emu.Junction
	// Axis is the line along which the vehicles are most spread.
	Axis Axis
}

// An Axis measures places along and across a line.
type Axis struct {
	// Along is a unit vector.
	Along geom.Point
	// Span holds the vehicles, in the coordinates that Measure gives.
	Span geom.Rect
}

// Measure returns how far along the axis a point lies, and how far to its left.
func (a Axis) Measure(p geom.Point) geom.Point {
	return geom.Point{X: a.Along.Dot(p), Y: a.Along.Cross(p)}
}

// Place is the inverse of Measure.
func (a Axis) Place(p geom.Point) geom.Point {
	return a.Along.Scale(p.X).Add(geom.Point{X: -a.Along.Y, Y: a.Along.X}.Scale(p.Y))
}

// Zero returns the measure from which distances along the axis are told: x = 0 if the axis is the map's own
// and starts near there, and otherwise its start.
func (a Axis) Zero() float64 {
	if a.Along.X == 1 && math.Abs(a.Span.Min.X) <= a.Span.Size().X {
		return 0
	}
	return a.Span.Min.X
}

// OnRoad reports whether the run is set on one long, straight road.
func (s Setting) OnRoad() bool {
	size := s.Axis.Span.Size()
	return s.Junction == nil && s.Moving && size.X > 300 && size.Y < min(80, size.X/10)
}

// InTown reports whether the run is a crowd spread over a map.
func (s *Story) InTown() bool {
	return s.Crowded && s.Junction == nil && !s.OnRoad() && (s.Moving || !s.Placeless)
}

func findSetting(r *recording.Recording) Setting {
	const pointsEach = 16
	var s Setting
	var points []geom.Point
	for _, v := range r.Vehicles {
		for i, fix := range v.Track {
			s.Moving = s.Moving || fix.Position != v.Track[0].Position
			s.TopSpeed = max(s.TopSpeed, fix.Speed)
			if i%(len(v.Track)/pointsEach+1) == 0 || i == len(v.Track)-1 {
				points = append(points, fix.Position)
			}
		}
	}
	if len(points) == 0 {
		points = mapPoints(&r.Map)
	}
	s.Extent, s.Axis = geom.Bounds(points...), findAxis(points)
	if s.Core, s.Crowded = s.Extent, crowded(r); s.Crowded {
		s.Core = core(points)
	}
	isControlled := func(j emu.Junction) bool { return j.Control != emu.Uncontrolled }
	if first := slices.IndexFunc(r.Map.Junctions, isControlled); first >= 0 && !slices.ContainsFunc(r.Map.Junctions[first+1:], isControlled) {
		s.Junction = &r.Map.Junctions[first]
	} else if len(r.Map.Junctions) == 1 && s.Extent.Grow(50).Contains(r.Map.Junctions[0].Centre) && s.Extent.Size().Len() < 2000 {
		s.Junction = &r.Map.Junctions[0]
	}
	return s
}

// Crowd is the number of vehicles from which pictures aggregate.
const Crowd = 60

func crowded(r *recording.Recording) bool {
	const looks = 4
	for look := range looks + 1 {
		present := 0
		for _, v := range r.Vehicles {
			if _, there := v.FixAt(r.Samples[look*(len(r.Samples)-1)/looks]); there && !v.Unequipped {
				present++
			}
		}
		if present >= Crowd {
			return true
		}
	}
	return false
}

// core returns the bounds of the points that lie close to the middle 96% each way.
func core(points []geom.Point) geom.Rect {
	xs, ys := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		xs[i], ys[i] = p.X, p.Y
	}
	slices.Sort(xs)
	slices.Sort(ys)
	low, high := len(points)/50, len(points)-1-len(points)/50
	middle := geom.Bounds(geom.Point{X: xs[low], Y: ys[low]}, geom.Point{X: xs[high], Y: ys[high]})
	near := middle.Grow(0.05 * middle.Size().Len())
	for _, p := range points {
		if near.Contains(p) {
			middle = middle.Include(p)
		}
	}
	return middle
}

func mapPoints(m *emu.Map) []geom.Point {
	var points []geom.Point
	for _, lane := range m.Lanes {
		points = append(points, lane.Shape...)
	}
	for _, building := range m.Buildings {
		for _, ring := range building {
			points = append(points, ring...)
		}
	}
	if len(points) == 0 {
		return []geom.Point{{}}
	}
	return points
}

// findAxis takes the points' first principal component, or the map's x or y axis if that is as narrow.
func findAxis(points []geom.Point) Axis {
	var mean geom.Point
	for _, p := range points {
		mean = mean.Add(p.Scale(1 / float64(len(points))))
	}
	var xx, xy, yy float64
	for _, p := range points {
		d := p.Sub(mean)
		xx, xy, yy = xx+d.X*d.X, xy+d.X*d.Y, yy+d.Y*d.Y
	}
	span := func(along geom.Point) Axis {
		axis := Axis{along, geom.Bounds()}
		for _, p := range points {
			axis.Span = axis.Span.Include(axis.Measure(p))
		}
		return axis
	}
	principal := span(geom.Unit(math.Atan2(2*xy, xx-yy) / 2))
	for _, along := range []geom.Point{{X: 1}, {Y: 1}} {
		if axis := span(along); axis.Span.Size().Y <= principal.Span.Size().Y*1.05+1 {
			return axis
		}
	}
	return principal
}

// Seat returns the place of one of count seats on a ring of radius 1, clockwise from the top, with y pointing
// down. Two sit side by side, and four in a square.
func Seat(i, count int) geom.Point {
	turn := (float64(i) - 0.5*float64(1-count%2)) / float64(count)
	return geom.Unit(2*math.Pi*turn - math.Pi/2)
}
