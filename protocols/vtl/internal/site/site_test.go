package site

import (
	"fmt"
	"math"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

func TestPhasesComeFromConflicts(t *testing.T) {
	// Movement 1 turns across movement 2. Approach 3 is a slip road that meets only approach 2.
	crossing := emu.Crossing{Approaches: make([]string, 4), Movements: []emu.Movement{
		{Approach: 0, Foes: []int{3}}, {Approach: 0, Lane: 1, Foes: []int{2, 3}, GivesWay: []int{2}},
		{Approach: 1, Foes: []int{1, 3}}, {Approach: 2, Foes: []int{0, 1, 2, 4}}, {Approach: 3, Foes: []int{3}},
	}}
	if got := fmt.Sprint(FromCrossing(&crossing).Phases()); got != "[[0 1 3] [2]]" {
		t.Errorf("with a turn that gives way, the phases are %s", got)
	}
	crossing.Movements[1].GivesWay = nil
	if got := fmt.Sprint(FromCrossing(&crossing).Phases()); got != "[[0 3] [1] [2]]" {
		t.Errorf("with a turn that does not, the phases are %s", got)
	}
}

// crossroads has its stop lines 5 m from the centre.
func crossroads(name string, x float64) emu.Junction {
	j := emu.Junction{Name: name, Centre: geom.Point{X: x}}
	for i, leg := range []string{"east", "north", "west", "south"} {
		j.Legs = append(j.Legs, emu.Leg{Name: name + " " + leg, Direction: float64(i) * math.Pi / 2, Width: 7, StopLine: 5, LanesIn: 1})
	}
	return j
}

func sizes(groups [][]emu.Junction) string {
	var counts []int
	for _, group := range groups {
		counts = append(counts, len(group))
	}
	return fmt.Sprint(counts)
}

func TestJoin(t *testing.T) {
	// The roads between these are 10 and 40 m long.
	street := []emu.Junction{crossroads("a", 0), crossroads("b", 20), crossroads("c", 70)}
	for within, want := range map[float64]string{0: "[1 1 1]", 10: "[1 1 1]", 11: "[2 1]", 41: "[3]"} {
		if got := sizes(Join(street, within)); got != want {
			t.Errorf("within %g m: groups of %s, want %s", within, got, want)
		}
	}
	street = nil
	for i := range 8 {
		street = append(street, crossroads("", 30*float64(i)))
	}
	if got := sizes(Join(street, 30)); got != "[4 4]" {
		t.Errorf("a street of 210 m gives groups of %s", got)
	}
}

func TestPlacesAtAJoinedCrossing(t *testing.T) {
	s := FromJunctions(crossroads("a", 0), crossroads("b", 30))
	if got := fmt.Sprint(len(s.Legs), s.Phases()); got != "6 [[0 2 4 5] [1 3]]" {
		t.Errorf("legs %v in phases %s", s.Legs, got)
	}
	for _, test := range []struct {
		x, y, degrees float64
		want          string
	}{
		{-40, -1.75, 0, "a west 34.5"}, {31.75, -20, 90, "b south 14.5"}, {60, 1.75, 180, "b east 24.5"},
		{15, -1.75, 0, "inside"}, {30, 0, 45, "inside"}, {50, -1.75, 0, "away"}, {15, -20, 90, "away"},
	} {
		body := geom.Box{Centre: geom.Point{X: test.x, Y: test.y}, Forward: geom.Unit(test.degrees * math.Pi / 180), Length: 4, Width: 2}
		got := "away"
		if place, found := s.locate(body); place.Crossing {
			got = "inside"
		} else if found {
			got = fmt.Sprintf("%s %.1f", s.Legs[place.Leg].Name, place.Distance)
		}
		if got != test.want {
			t.Errorf("%+v is %s", test, got)
		}
	}
}
