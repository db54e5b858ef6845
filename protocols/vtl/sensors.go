package vtl

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
	"github.com/vanemu/vanemu/protocols/vtl/internal/site"
)

// The oracles.
const (
	perfect     = "perfect"
	lineOfSight = "line-of-sight"
	blind       = "blind"
)

const (
	// usualBraking, in m/s², stands in for that of a recorded driver.
	usualBraking = 3.0
	// A vehicle is at the line when it is slower than lineSpeed within lineDistance of it. That is long, as a driver
	// may wait well back to keep a side road clear.
	lineSpeed, lineDistance = 0.1, 30.0
)

// A sensorModel turns the truth into what vehicles perceive.
type sensorModel struct {
	sim     *emu.Sim
	tracker *site.Tracker
	// junctions is by Site.Index.
	junctions []*light.Junction
	oracle    string
	reach     float64

	heads  []*emu.Vehicle
	fronts []light.Position
}

// sensors are those of one vehicle. They implement onboard.Sensors.
type sensors struct {
	*sensorModel
	vehicle *emu.Vehicle
}

// cannotStop reports whether a vehicle that began to brake after a delay t would pass the line: v·t + v²/2b > d.
func cannotStop(place *site.Place, delay emu.Time) bool {
	braking, speed := place.Vehicle.Braking, place.Vehicle.Speed
	if braking == 0 {
		braking = usualBraking
	}
	return !place.Crossing && speed >= lineSpeed && speed*delay.Seconds()+speed*speed/(2*braking) > place.Distance
}

// closing reports whether a vehicle would pass the line if its driver were told to stop now.
func closing(place *site.Place) bool {
	if place.Slowing {
		return cannotStop(place, 0)
	}
	return cannotStop(place, place.Vehicle.Reaction)
}

func position(place *site.Place) light.Position {
	front := !place.Crossing && place.Head == place.Vehicle
	return light.Position{
		Leg: place.Leg, Distance: place.Distance, Speed: place.Vehicle.Speed,
		Front: front, AtLine: front && place.Vehicle.Speed < lineSpeed && place.Distance < lineDistance,
		Committed: cannotStop(place, 0), Crossing: place.Crossing,
	}
}

// Locate tells the vehicle its own place. It sees the stop line and the vehicle ahead without fail.
func (s sensors) Locate() (*light.Junction, light.Position) {
	place := s.tracker.Of(s.vehicle)
	if place.Site == nil {
		return nil, light.Position{}
	}
	return s.junctions[place.Site.Index], position(place)
}

// Look is the oracle. Any vehicle seen in a lane shows that the lane has a cluster leader, seen or not.
func (s sensors) Look(junction *light.Junction) light.Sight {
	var sight light.Sight
	s.heads, s.fronts = append(s.heads[:0], s.vehicle), s.fronts[:0]
	for _, place := range s.tracker.At(s.tracker.Sites[junction.ID]) {
		news := !slices.Contains(s.heads, place.Head)
		if place.Vehicle == s.vehicle || !news && !closing(place) || !s.sees(place.Vehicle) {
			continue
		}
		if news {
			s.heads = append(s.heads, place.Head)
		}
		seen := position(place)
		if seen.Committed {
			sight.Committed |= light.Only(place.Leg)
		}
		if closing(place) {
			sight.Closing |= light.Only(place.Leg)
		}
		if seen.Front {
			s.fronts = append(s.fronts, seen)
		}
		if place.Crossing {
			sight.Inside |= light.Only(place.Leg)
		}
	}
	sight.Voters, sight.Fronts = len(s.heads), s.fronts
	return sight
}

func (s sensors) sees(other *emu.Vehicle) bool {
	switch s.oracle {
	case perfect:
		return true
	case blind:
		return false
	}
	return s.vehicle.Position.Dist(other.Position) <= s.reach && s.sim.Sees(s.vehicle, other)
}
