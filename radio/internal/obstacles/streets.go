package obstacles

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// Lengths in metres.
const (
	// A street reaches as far from its junction as it runs straight, and at least this far if the centre is in sight.
	leastReach = 300
	// An antenna is in a street if it is on the carriageway or the verge, which widens with distance as roads bend.
	verge, bend = 8, 0.1
	// The walls of a street are looked for at intervals along its first stretch, up to a distance from its middle.
	frontageEvery, frontageLength, furthestWall = 5, 100, 60
)

// A Street leaves a junction. Left and right are as seen from the junction.
type Street struct {
	Centre, Along geom.Point
	// Reach is how far out an antenna can be in it.
	Reach float64

	halfWidth float64
	// wallsTo is how far out its walls are looked for.
	wallsTo float64
	// left and right are the distances from its middle to its walls, once they are measured.
	left, right float64
	measured    bool
}

// NewStreet returns the street of one leg of a junction.
func NewStreet(centre geom.Point, road emu.Leg) Street {
	return Street{
		Centre: centre, Along: geom.Unit(road.Direction), Reach: max(road.Length, leastReach), halfWidth: road.Width/2 + verge,
		wallsTo: min(max(road.Length, frontageLength/2), frontageLength),
	}
}

// HalfWidth returns how far from its middle an antenna is still in the street, at a distance from the junction.
func (l *Street) HalfWidth(out float64) float64 { return l.halfWidth + bend*out }

// Bounds holds every place in the street.
func (l *Street) Bounds() geom.Rect {
	return geom.Bounds(l.Centre, l.Centre.Add(l.Along.Scale(l.Reach))).Grow(l.HalfWidth(l.Reach))
}

// RoughlySquareTo reports whether two streets meet at 45 to 135 degrees.
func (l *Street) RoughlySquareTo(other *Street) bool {
	return math.Abs(l.Along.Cross(other.Along)) >= math.Sqrt2/2-1e-9
}

type leg struct {
	Street
	junction int32
	// across lists the legs that meet this one at a roughly square corner.
	across []int32
}

// Frontages returns the distances to the walls. An open side is taken to be as far as the built one, or else a
// wall that is not there would lower the loss. Both are infinite if the street has no wall at all.
func (l *Street) Frontages(walls *geom.Walls) (left, right float64) {
	if !l.measured {
		toLeft := geom.Point{X: -l.Along.Y, Y: l.Along.X}
		l.left, l.right, l.measured = l.frontage(walls, toLeft), l.frontage(walls, toLeft.Scale(-1)), true
		if math.IsInf(l.left+l.right, 1) {
			built := min(l.left, l.right)
			l.left, l.right = built, built
		}
	}
	return l.left, l.right
}

// frontage returns the median distance to the first wall on one side, so that a kiosk or a gateway does not count.
func (l *Street) frontage(walls *geom.Walls, side geom.Point) float64 {
	var found []float64
	for at := float64(frontageEvery); at <= l.wallsTo; at += frontageEvery {
		station := l.Centre.Add(l.Along.Scale(at))
		if walls.Blocks(l.Centre, station) {
			break
		}
		first := math.Inf(1)
		walls.Cuts(station, station.Add(side.Scale(furthestWall)), func(_ int32, cut geom.Cut) bool {
			first = min(first, cut.Enter)
			return true
		})
		if !math.IsInf(first, 1) {
			found = append(found, first*furthestWall)
		}
	}
	if len(found) == 0 {
		return math.Inf(1)
	}
	slices.Sort(found)
	return found[(len(found)-1)/2]
}

// A place is where an antenna stands in one leg.
type place struct {
	junction, leg int32
	// distance is to the junction's centre, and left from the middle of the street.
	distance, left float64
	looked, clear  bool
}

// streets are all the legs that an antenna stands in.
type streets struct {
	// mask has the bit of each junction's number, modulo its size, to tell most pairs apart at a glance.
	mask   [2]uint64
	places []place
}

func (s *streets) mayMeet(o *streets) bool { return s.mask[0]&o.mask[0]|s.mask[1]&o.mask[1] != 0 }

func (c *corners) streetsOf(e *end) *streets {
	if !e.knowsStreets {
		c.locate(e)
	}
	return &e.streets
}

func (c *corners) locate(e *end) {
	s := streets{places: e.streets.places[:0]}
	c.index.Along(e.at, e.at, func(i int32) float64 {
		l := &c.legs[i]
		offset := e.at.Sub(l.Centre)
		out, left := l.Along.Dot(offset), l.Along.Cross(offset)
		if out > 0 && out <= l.Reach && math.Abs(left) <= l.HalfWidth(out) {
			s.places = append(s.places, place{junction: l.junction, leg: i, distance: offset.Len(), left: left})
			s.mask[l.junction>>6&1] |= 1 << (l.junction & 63)
		}
		return 1
	})
	e.streets, e.knowsStreets = s, true
}

func (c *corners) seesCentre(p *place, at geom.Point) bool {
	if !p.looked {
		p.looked, p.clear = true, !c.walls.Blocks(at, c.legs[p.leg].Centre)
	}
	return p.clear
}
