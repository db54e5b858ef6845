// Package layout is the geometry of one right-angled junction with right-hand traffic, centred on the origin:
// its legs, the routes across it, and which routes cross.
package layout

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// kerbRadius rounds each corner of the carriageway. The stop lines lie where the kerbs begin to curve.
const kerbRadius = 5.0

// A Plan is what a junction is built from.
type Plan struct {
	// Legs is 4, or 3 for a junction without the north leg.
	Legs int
	// Lanes counts the lanes of one direction.
	Lanes                int
	LaneWidth, LegLength float64
}

// A Leg is one of the roads that meet.
type Leg struct {
	Name string
	// Out is the unit vector from the centre along the road.
	Out geom.Point
}

var compass = []Leg{{"east", geom.Point{X: 1}}, {"north", geom.Point{Y: 1}}, {"west", geom.Point{X: -1}}, {"south", geom.Point{Y: -1}}}

// Roads returns the legs, anticlockwise from east.
func (p Plan) Roads() []Leg {
	if p.Legs == 3 {
		return []Leg{compass[0], compass[2], compass[3]}
	}
	return compass
}

// StopLine returns the distance from the centre to each stop line.
func (p Plan) StopLine() float64 { return p.kerb() + kerbRadius }

func (p Plan) kerb() float64 { return float64(p.Lanes) * p.LaneWidth }

// at returns the point so far out along the leg, and so far to the side on which traffic comes in.
func (l Leg) at(out, side float64) geom.Point {
	return l.Out.Scale(out).Add(left(l.Out).Scale(side))
}

func left(p geom.Point) geom.Point { return geom.Point{X: -p.Y, Y: p.X} }

// offset is the distance from the road's middle to that of a lane. Lane 0 is the innermost.
func (p Plan) offset(lane int) float64 { return (float64(lane) + 0.5) * p.LaneWidth }

// Strips returns the lanes of every leg, and the paths of the routes across the junction.
func (p Plan) Strips(routes []*Route) []emu.Lane {
	var lanes []emu.Lane
	for _, leg := range p.Roads() {
		for lane := range p.Lanes {
			side := p.offset(lane)
			lanes = append(lanes,
				emu.Lane{Shape: []geom.Point{leg.at(p.LegLength, side), leg.at(p.StopLine(), side)}, Width: p.LaneWidth},
				emu.Lane{Shape: []geom.Point{leg.at(p.StopLine(), -side), leg.at(p.LegLength, -side)}, Width: p.LaneWidth})
		}
	}
	for _, route := range routes {
		lanes = append(lanes, emu.Lane{Shape: route.shape(), Width: p.LaneWidth, Internal: true})
	}
	return lanes
}

// Junction returns the junction as the map holds it.
func (p Plan) Junction(control emu.Control) emu.Junction {
	junction := emu.Junction{Name: "junction", Control: control}
	roads := p.Roads()
	for i, leg := range roads {
		junction.Legs = append(junction.Legs, emu.Leg{
			Name: leg.Name, Direction: math.Mod(leg.Out.Angle()+2*math.Pi, 2*math.Pi), Length: p.LegLength,
			Width: 2 * p.kerb(), StopLine: p.StopLine(), LanesIn: p.Lanes,
		})
		junction.Outline = append(junction.Outline, leg.at(p.StopLine(), -p.kerb()), leg.at(p.StopLine(), p.kerb()))
		if roads[(i+1)%len(roads)].Out == left(leg.Out) {
			junction.Outline = append(junction.Outline, p.corner(leg)...)
		}
	}
	return junction
}

// Crossing returns the junction as a protocol knows it. Its movements are the routes, by Index.
func (p Plan) Crossing(routes []*Route, control emu.Control) emu.Crossing {
	crossing := emu.Crossing{Name: "junction", Control: control}
	for _, leg := range p.Roads() {
		crossing.Approaches = append(crossing.Approaches, leg.Name)
	}
	for _, route := range routes {
		movement := emu.Movement{Approach: route.Leg, Lane: route.In % p.Lanes}
		for _, other := range routes {
			if !route.Crosses(other) {
				continue
			}
			movement.Foes = append(movement.Foes, other.Index)
			if route.Turn == Left && route.Faces(other) {
				movement.GivesWay = append(movement.GivesWay, other.Index)
			}
		}
		crossing.Movements = append(crossing.Movements, movement)
	}
	return crossing
}

// corner returns the inner points of the kerb that curves from a leg to the next one anticlockwise.
func (p Plan) corner(leg Leg) []geom.Point {
	const pieces = 8
	var points []geom.Point
	for i := 1; i < pieces; i++ {
		sin, cos := math.Sincos(math.Pi / 2 * float64(i) / pieces)
		points = append(points, leg.at(p.StopLine()-kerbRadius*sin, p.StopLine()-kerbRadius*cos))
	}
	return points
}

// Buildings returns a square block on each corner, set back from the kerbs. Where the north leg is missing,
// one block runs along that side.
func (p Plan) Buildings(setback, size float64) []geom.Polygon {
	near := p.kerb() + setback
	far := near + size
	var blocks []geom.Polygon
	corners := compass
	if p.Legs == 3 {
		east := compass[0]
		blocks = append(blocks, geom.Polygon{{east.at(-far, near), east.at(far, near), east.at(far, far), east.at(-far, far)}})
		corners = compass[2:]
	}
	for _, leg := range corners {
		ring := geom.Ring{leg.at(far, near), leg.at(far, far), leg.at(near, far)}
		// A block that would jut past the curved kerb has its corner cut off.
		if cut := (kerbRadius - setback) * math.Sqrt2; cut > kerbRadius {
			ring = append(ring, leg.at(near, p.StopLine()), leg.at(p.StopLine(), near))
		} else {
			ring = append(ring, leg.at(near, near))
		}
		blocks = append(blocks, geom.Polygon{ring})
	}
	return blocks
}
