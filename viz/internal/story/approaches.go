package story

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// Approach returns the leg on which a vehicle is driving towards a junction, and its distance from the centre.
// The leg is -1 if there is none.
func Approach(j *emu.Junction, pose emu.Pose) (leg int, distance float64) {
	offset, heading := pose.Position.Sub(j.Centre), geom.Unit(pose.Heading)
	for i, l := range j.Legs {
		out := geom.Unit(l.Direction)
		if along := out.Dot(offset); along > 0 && math.Abs(out.Cross(offset)) <= l.Width/2+2 && out.Dot(heading) < -0.7 {
			return i, along
		}
	}
	return -1, 0
}

// A StopBar shows, at a stop line, the light that the first vehicle there believes it has.
type StopBar struct {
	Light emu.Light
	// The bar runs from the middle of the road to the kerb.
	Middle, Kerb geom.Point
	Label        string
	// Agreeing are the vehicles on the approach that believe the same.
	Agreeing []*Actor
}

// StopBars returns those of a junction's approaches, given the vehicles that have a light.
func (s *Story) StopBars(j *emu.Junction, lit []*Actor) []StopBar {
	// Among many junctions, only a vehicle at the line is sure to mean this one.
	length := 12.0
	if j == s.Junction {
		length = 1000
	}
	var bars []StopBar
	for leg, l := range j.Legs {
		var queue []*Actor
		for _, a := range lit {
			if offset := a.Position.Sub(j.Centre); max(math.Abs(offset.X), math.Abs(offset.Y)) > l.StopLine+l.Width+length {
				continue
			}
			if on, distance := Approach(j, a.Pose); on == leg && distance > l.StopLine && distance <= l.StopLine+length {
				queue = append(queue, a)
			}
		}
		if len(queue) == 0 {
			continue
		}
		first := slices.MinFunc(queue, func(a, b *Actor) int { return cmp.Compare(a.Position.Dist(j.Centre), b.Position.Dist(j.Centre)) })
		out := geom.Unit(l.Direction)
		bar := StopBar{Light: first.Believes(), Middle: j.Centre.Add(out.Scale(l.StopLine - 0.7)), Label: LightName(first.Believes())}
		bar.Kerb = bar.Middle.Add(geom.Point{X: -out.Y, Y: out.X}.Scale(math.Copysign(l.Width/2, out.Cross(first.Position.Sub(j.Centre)))))
		if j == s.Junction && j.Control != emu.Uncontrolled && l.Name != "" {
			bar.Label = l.Name + ": " + bar.Label
		}
		bar.Agreeing = slices.DeleteFunc(queue, func(a *Actor) bool { return a.Believes() != bar.Light })
		for _, a := range lit {
			// Further back, where a town's road may bend, its leader tells which junction a vehicle means.
			if a.Group != nil && a.Group == first.Group && a.Believes() == bar.Light && j != s.Junction && nearestLeg(j, a.Position) == leg {
				bar.Agreeing = append(bar.Agreeing, a)
			}
		}
		bars = append(bars, bar)
	}
	return bars
}

func nearestLeg(j *emu.Junction, place geom.Point) int {
	along := func(leg int) float64 { return geom.Unit(j.Legs[leg].Direction).Dot(place.Sub(j.Centre)) }
	nearest := 0
	for leg := range j.Legs {
		if along(leg) > along(nearest) {
			nearest = leg
		}
	}
	return nearest
}

// Lit returns the vehicles that believe in a light, or are shown one.
func (m *Moment) Lit() []*Actor {
	return slices.DeleteFunc(slices.Clone(m.Actors), func(a *Actor) bool { return a.Believes() == emu.NoLight })
}

// LightMeaning is the legend's entry for a light.
func (s *Story) LightMeaning(light emu.Light) string {
	if s.Reports {
		return "believes " + LightName(light)
	}
	return "is shown " + LightName(light)
}
