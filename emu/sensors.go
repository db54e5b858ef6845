package emu

import (
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
)

// surroundings holds the spatial indexes, each built when it is first needed.
type surroundings struct {
	walls      *geom.Walls
	grid       geom.Grid
	gridLayout uint64
	positions  []geom.Point
	found      []int32
	// reach is the furthest that any body extends from its centre.
	reach float64
}

// Walls returns the index of the map's buildings. Call it only once the map is complete.
func (s *Sim) Walls() *geom.Walls {
	if s.walls == nil {
		s.walls = geom.NewWalls(s.Map.Buildings)
	}
	return s.walls
}

func (s *Sim) refreshGrid() {
	if s.gridLayout == s.layout {
		return
	}
	s.gridLayout, s.positions, s.reach = s.layout, s.positions[:0], 0
	for _, v := range s.vehicles {
		s.positions = append(s.positions, v.Position)
		s.reach = max(s.reach, (v.Length+v.Width)/2)
	}
	s.grid.Reset(s.positions)
}

// Near appends the vehicles within a radius of p to found, by rising ID.
func (s *Sim) Near(p geom.Point, radius float64, found []*Vehicle) []*Vehicle {
	s.refreshGrid()
	s.found = s.grid.Within(geom.Bounds(p).Grow(radius), s.found[:0])
	slices.Sort(s.found)
	for _, i := range s.found {
		if s.positions[i].Dist(p) <= radius {
			found = append(found, s.vehicles[i])
		}
	}
	return found
}

// Sees reports whether a sensor on one vehicle's roof has a clear line to another's roof, past the buildings
// and the taller vehicles that also shadow the radio.
func (s *Sim) Sees(from, to *Vehicle) bool {
	if s.Walls().Blocks(from.Position, to.Position) {
		return false
	}
	s.refreshGrid()
	s.found = s.grid.Within(geom.Bounds(from.Position, to.Position).Grow(s.reach), s.found[:0])
	for _, i := range s.found {
		if other := s.vehicles[i]; other != from && other != to && hides(other, from, to) {
			return false
		}
	}
	return true
}

func hides(other, from, to *Vehicle) bool {
	if other.Height <= min(from.Height, to.Height) {
		return false
	}
	enter, leave, hit := other.Box().Clip(from.Position, to.Position)
	rise := to.Height - from.Height
	return hit && other.Height > from.Height+min(rise*enter, rise*leave)
}

// A Sighting is another vehicle as sensors show it. They do not show its address or its state.
type Sighting struct {
	Pose
	Body
	Indicator Indicator
}

// Look returns the other vehicles within a range to which this one has a line of sight.
func (n *Node) Look(rangeM float64) []Sighting {
	var seen []Sighting
	for _, other := range n.sim.Near(n.vehicle.Position, rangeM, nil) {
		if other != n.vehicle && n.sim.Sees(n.vehicle, other) {
			seen = append(seen, Sighting{other.Pose, other.Body, other.Indicator})
		}
	}
	return seen
}
