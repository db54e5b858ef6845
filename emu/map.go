package emu

import "github.com/vanemu/vanemu/emu/geom"

// A Map is the fixed part of the world, in metres.
type Map struct {
	Buildings []geom.Polygon
	Lanes     []Lane
	Junctions []Junction
	// Crossings are given by a mobility model whose drivers know their routes. Recorded traffic has none.
	Crossings []Crossing
	// Projection takes degrees to the map's metres. It is nil when no input ties the map to the Earth.
	Projection *geom.Projection
}

// A Lane is a strip of road.
type Lane struct {
	// Shape is the centre line, in the direction of travel.
	Shape []geom.Point
	Width float64
	// Internal marks a path across a junction.
	Internal bool
}

// A Junction is a place where three or more roads meet.
type Junction struct {
	Name   string
	Centre geom.Point
	// Outline is the paved area, if known.
	Outline geom.Ring
	// Legs run anticlockwise.
	Legs []Leg
	// Control says what the drivers obey.
	Control Control
}

// A Leg is one road that leaves a junction.
type Leg struct {
	Name string
	// Direction points from the centre out along the road, in radians anticlockwise from east.
	Direction float64
	// Length is how far the road runs roughly straight from the centre.
	Length float64
	// Width is the width of the carriageway, both directions together.
	Width float64
	// StopLine is the distance from the centre at which traffic waits.
	StopLine float64
	// LanesIn counts the lanes that lead to the junction.
	LanesIn int
}

// A Crossing is what one traffic light would control: a junction, or several that lie a few metres apart.
type Crossing struct {
	Name   string
	Centre geom.Point
	// Control says what the drivers obey.
	Control Control
	// Skipped says why a crossing that was to have a virtual light keeps its own control, as in "it is a rail crossing".
	Skipped string
	// Approaches names the roads that lead in. All the lanes of one get the same light.
	Approaches []string
	Movements  []Movement
}

// A Movement is one path through a whole Crossing, from a lane in to a lane out.
type Movement struct {
	// Approach indexes Crossing.Approaches, and Lane tells the lanes of one approach apart.
	Approach, Lane int
	// Foes indexes the movements whose paths cross this one or merge with it.
	Foes []int
	// GivesWay lists the foes for which its driver waits unbidden when both have green, as in a turn across
	// oncoming traffic. Two foes may have green together only if one gives way to the other.
	GivesWay []int
}
