// Package roads tells which road a vehicle is on, and in which direction, from its own pose and the map.
//
// A map has only lanes. Those that run side by side make a carriageway, and a road is a chain of carriageways that
// go straight on from one to the next, across junctions. The two directions of a street are two roads.
package roads

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// markSpacing is the most metres between two marks of a lane, and searchRadius the furthest that one is matched.
	markSpacing, searchRadius = 10, 15
	// maxRoads keeps a Way, plus 1, within 16 bits. On a larger map, numbers repeat.
	maxRoads = 1<<14 - 2
)

// A Way is a road and a compass quarter, as 4·road + quarter. Road 0 is none, and quarter 0 is east.
type Way int

// NoWay is that of a vehicle that has yet to look.
const NoWay Way = -1

// Road returns the road's number.
func (w Way) Road() int { return int(w) / 4 }

// Axis returns the quarter's unit vector.
func (w Way) Axis() geom.Point { return [...]geom.Point{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}}[w&3] }

// Compass names the quarter.
func (w Way) Compass() string { return [...]string{"east", "north", "west", "south"}[w&3] }

func quarterOf(heading float64) Way { return Way(int(math.Round(heading/(math.Pi/2))) & 3) }

// A mark is a point on a lane's centre line.
type mark struct {
	at, forward geom.Point
	lane        int
}

// An Index holds a map's roads. A nil one knows none, and so goes by the compass alone.
type Index struct {
	marks []mark
	grid  geom.Grid
	// ways is by lane. Its quarter is that of the whole road, so that all who drive on a diagonal one agree.
	ways []Way
	near []int32
}

// New returns the roads of a map, or nil if it has no lane.
func New(m *emu.Map) *Index {
	x := &Index{}
	var lanes []lane
	var points []geom.Point
	for _, l := range m.Lanes {
		first := len(x.marks)
		for i := 1; i < len(l.Shape) && !l.Internal; i++ {
			from, to := l.Shape[i-1], l.Shape[i]
			steps := math.Ceil(from.Dist(to) / markSpacing)
			for step := 0.5; step < steps; step++ {
				at := from.Lerp(to, step/steps)
				x.marks, points = append(x.marks, mark{at, to.Sub(from).Scale(1 / from.Dist(to)), len(lanes)}), append(points, at)
			}
		}
		if marks := x.marks[first:]; len(marks) > 0 {
			lanes = append(lanes, lane{l, marks[0].forward, marks[len(marks)-1].forward, marks[len(marks)/2]})
		}
	}
	if len(lanes) == 0 {
		return nil
	}
	x.grid.Reset(points)
	x.ways = x.number(lanes)
	return x
}

func (x *Index) around(p geom.Point) []int32 {
	x.near = x.grid.Within(geom.Bounds(p).Grow(searchRadius), x.near[:0])
	return x.near
}

// Way returns a vehicle's way, given the one that it had before. Off the lanes, as in a junction, it keeps its
// road. It keeps a quarter until it is 60° off, so that a bend does not make it waver.
func (x *Index) Way(pose emu.Pose, before Way) Way {
	const cosFurthestOff = 0.5
	forward, road := geom.Unit(pose.Heading), max(before, 0)&^3
	if matched := x.match(pose.Position, forward, before); matched != NoWay {
		if forward.Dot(matched.Axis()) >= cosFurthestOff {
			return matched
		}
		road = matched &^ 3
	}
	if before != NoWay && forward.Dot(before.Axis()) >= cosFurthestOff {
		return road | before&3
	}
	return road | quarterOf(pose.Heading)
}

// match returns the way of the nearest lane that points within 45° of the vehicle.
func (x *Index) match(at, forward geom.Point, before Way) Way {
	// Where two roads run together, the one that the vehicle is on counts as this many metres nearer.
	const loyalty = 1
	if x == nil {
		return NoWay
	}
	best, least := NoWay, math.Inf(1)
	for _, i := range x.around(at) {
		m := x.marks[i]
		offset, way := at.Sub(m.at), x.ways[m.lane]
		distance := math.Hypot(offset.Cross(m.forward), max(math.Abs(offset.Dot(m.forward))-markSpacing/2, 0))
		if way.Road() == before.Road() {
			distance -= loyalty
		}
		if distance < least && m.forward.Dot(forward) >= math.Sqrt2/2 {
			best, least = way, distance
		}
	}
	return best
}
