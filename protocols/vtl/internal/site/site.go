// Package site holds the crossings at which the protocol runs, and the true place of each vehicle toward them.
// A mobility model that knows its vehicles' routes tells both. For recorded traffic they are worked out from
// the map and the poses.
package site

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Site is a crossing at which the protocol runs.
type Site struct {
	Name   string
	Centre geom.Point
	// Legs are the roads that lead in.
	Legs []Leg
	// Index is the site's place in its Tracker.
	Index int

	// conflicts[a][b] says that legs a and b must not have green together.
	conflicts [][]bool
	// A site has a crossing, or else an area.
	crossing *emu.Crossing
	area     *area
}

// A Leg is a road that leads into a site.
type Leg struct {
	Name  string
	Lanes int
}

// FromCrossing returns the site of a crossing that the mobility model describes.
func FromCrossing(crossing *emu.Crossing) *Site {
	s := &Site{Name: crossing.Name, Centre: crossing.Centre, crossing: crossing}
	for _, name := range crossing.Approaches {
		s.Legs = append(s.Legs, Leg{Name: name})
	}
	s.setConflicts(func(int, int) bool { return false })
	lanes := map[[2]int]bool{}
	for i, movement := range crossing.Movements {
		if lane := [2]int{movement.Approach, movement.Lane}; !lanes[lane] {
			lanes[lane] = true
			s.Legs[movement.Approach].Lanes++
		}
		for _, k := range movement.Foes {
			a, b := movement.Approach, crossing.Movements[k].Approach
			if a != b && !slices.Contains(movement.GivesWay, k) && !slices.Contains(crossing.Movements[k].GivesWay, i) {
				s.conflicts[a][b], s.conflicts[b][a] = true, true
			}
		}
	}
	return s
}

func (s *Site) setConflicts(conflict func(a, b int) bool) {
	s.conflicts = make([][]bool, len(s.Legs))
	for a := range s.Legs {
		for b := range s.Legs {
			s.conflicts[a] = append(s.conflicts[a], a != b && conflict(a, b))
		}
	}
}

// Conflict reports whether two legs must not have green together.
func (s *Site) Conflict(a, b int) bool { return s.conflicts[a][b] }

// Phases sorts the legs into groups without a conflict, by greedy colouring: each leg joins the first that it can.
func (s *Site) Phases() [][]int {
	var phases [][]int
	for leg := range s.Legs {
		fits := func(phase []int) bool {
			return !slices.ContainsFunc(phase, func(other int) bool { return s.Conflict(leg, other) })
		}
		if i := slices.IndexFunc(phases, fits); i >= 0 {
			phases[i] = append(phases[i], leg)
		} else {
			phases = append(phases, []int{leg})
		}
	}
	return phases
}
