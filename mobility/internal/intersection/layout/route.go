package layout

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Turn is the way that a route goes at the junction.
type Turn int

// The turns. The value is the change of heading, in quarter turns anticlockwise.
const (
	Right Turn = iota - 1
	Straight
	Left
)

// A Route leads from one lane in to one lane out. Places on it are metres past the stop line, negative before it.
type Route struct {
	// Index is the route's place in Routes.
	Index int
	// Leg indexes Plan.Roads. In and Out number the lanes of all legs together, innermost first.
	Leg, In, Out int
	Turn         Turn
	// Length is that of the path inside the junction, and Radius that of a turn.
	Length, Radius float64
	// Clear is the place up to which the path is in the way of no other.
	Clear float64
	// Crossings has an entry for each route, by Index, which is nil unless the two paths cross or merge.
	Crossings []*Stretch

	start, forward, end, onward geom.Point
}

// A Stretch is the part of a path on which a vehicle is in the way of another path.
type Stretch struct{ From, To float64 }

// Routes returns every route. Left turns keep to the innermost lanes and right turns to the outermost.
func (p Plan) Routes() []*Route {
	var routes []*Route
	roads := p.Roads()
	for from := range roads {
		for to := range roads {
			for lane := range p.Lanes {
				route := p.route(from, to, lane)
				if from == to || route.Turn == Left && lane > 0 || route.Turn == Right && lane < p.Lanes-1 {
					continue
				}
				route.Index = len(routes)
				routes = append(routes, route)
			}
		}
	}
	for _, route := range routes {
		route.Clear = route.Length
		for _, other := range routes {
			stretch := route.crossing(other)
			if route.Crossings = append(route.Crossings, stretch); stretch != nil {
				route.Clear = min(route.Clear, stretch.From)
			}
		}
	}
	return routes
}

func (p Plan) route(from, to, lane int) *Route {
	in, out := p.Roads()[from], p.Roads()[to]
	r := &Route{
		Leg: from, In: from*p.Lanes + lane, Out: to*p.Lanes + lane, Length: 2 * p.StopLine(),
		start: in.at(p.StopLine(), p.offset(lane)), forward: geom.Point{}.Sub(in.Out),
		end: out.at(p.StopLine(), -p.offset(lane)), onward: out.Out,
	}
	if r.Turn = Turn(r.forward.Cross(r.onward)); r.Turn != Straight {
		r.Radius = p.StopLine() + float64(r.Turn)*p.offset(lane)
		r.Length = r.Radius * math.Pi / 2
	}
	return r
}

// At returns the point of the centre line at a place.
func (r *Route) At(place float64) geom.Point {
	switch {
	case place <= 0 || r.Turn == Straight:
		return r.start.Add(r.forward.Scale(place))
	case place >= r.Length:
		return r.end.Add(r.onward.Scale(place - r.Length))
	}
	sin, cos := math.Sincos(place / r.Radius)
	return r.start.Add(r.forward.Scale(r.Radius * sin)).Add(r.onward.Scale(r.Radius * (1 - cos)))
}

// Pose returns the centre and heading of a body whose front bumper is at a place. Both its ends keep
// to the centre line, so a long one cuts the corner.
func (r *Route) Pose(place, length float64) (centre geom.Point, heading float64) {
	const overhang = 0.04
	front, rear := r.At(place-overhang*length), r.At(place-(1-overhang)*length)
	return front.Lerp(rear, 0.5), front.Sub(rear).Angle()
}

// Crosses reports whether the two paths cross or merge.
func (r *Route) Crosses(other *Route) bool { return r.Crossings[other.Index] != nil }

// Skirts reports whether the two routes turn round the same corner, in opposite directions. There is room for
// two cars, but a truck cuts the corner.
func (r *Route) Skirts(other *Route) bool {
	return r.Turn != Straight && r.forward.Dot(other.onward) < 0 && r.onward.Dot(other.forward) < 0
}

// Faces reports whether the other route comes from the opposite leg.
func (r *Route) Faces(other *Route) bool { return r.forward.Dot(other.forward) < 0 }

func (r *Route) shape() []geom.Point {
	if r.Turn == Straight {
		return []geom.Point{r.start, r.end}
	}
	const pieces = 12
	points := make([]geom.Point, pieces+1)
	for i := range points {
		points[i] = r.At(r.Length * float64(i) / pieces)
	}
	return points
}

// crossing returns the stretch of r that lies within a vehicle's width of the other path, if it comes from another lane.
func (r *Route) crossing(other *Route) *Stretch {
	const width, resolution = 2.5, 0.1
	if r.In == other.In {
		return nil
	}
	var stretch *Stretch
	samples := math.Ceil(r.Length / resolution)
	for i := 0.0; i <= samples; i++ {
		place := r.Length * i / samples
		if other.distanceTo(r.At(place)) >= width {
			continue
		}
		if stretch == nil {
			stretch = &Stretch{From: place}
		}
		stretch.To = place
	}
	return stretch
}

// distanceTo returns how far a point is from the path inside the junction.
func (r *Route) distanceTo(p geom.Point) float64 {
	way := p.Sub(r.start)
	place := way.Dot(r.forward)
	if r.Turn != Straight {
		place = r.Radius * math.Atan2(place, r.Radius-way.Dot(r.onward))
	}
	return p.Dist(r.At(min(max(place, 0), r.Length)))
}
