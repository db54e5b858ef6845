package intersection

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/driving"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

const (
	// truckAcceleration is a truck's acceleration as a share of a car's.
	truckAcceleration = 0.6
	// sideAcceleration, in m/s², sets the speed through a turn.
	sideAcceleration = 3.0
	// standingSpeed is the speed under which a vehicle counts as stopped, as in SUMO.
	standingSpeed = 0.1
	// lineMargin is how far short of the stop line a driver means to stop, and lineZone how far counts as at the line.
	lineMargin, lineZone = 1.0, 1.5
	// leastYellowBraking is the hardest braking for a light as a multiple of the comfortable braking, at least.
	leastYellowBraking = 1.25
)

// A vehicle is one trip. Its times are in seconds.
type vehicle struct {
	emu.Vehicle
	route              *layout.Route
	driver             driving.Driver
	desired, turnSpeed float64
	hazardBraking      float64
	// place is that of the front bumper on the route, and was the same a step earlier.
	place, was float64
	// ahead is the vehicle before this one in its lane in, until that has left the junction;
	// beyond is the one before it in its lane out.
	ahead, beyond *vehicle
	acceleration  float64

	senses
	intent
	trip
}

func (s *settings) newVehicle(name string, a arrival, route *layout.Route) *vehicle {
	v := &vehicle{route: route, driver: s.Driver, desired: a.desired, turnSpeed: min(a.desired, corneringSpeed(route))}
	v.Name, v.Body, v.Indicator = name, s.body(a.truck), emu.Indicator(route.Turn)
	v.Braking, v.hazardBraking = s.yellowBraking(), max(s.HazardBraking, s.yellowBraking())
	v.driver.Acceleration = s.acceleration(a.truck)
	v.place = s.plan().StopLine() - s.LegLength + v.Length
	v.trip = trip{arrivedAt: a.at, start: v.place}
	v.outward = sighting{route: route, length: v.Length, stoppedAt: math.Inf(1), startedAt: math.Inf(1)}
	v.outward.place = math.Inf(-1)
	return v
}

func (s *settings) yellowBraking() float64 {
	return max(s.YellowBraking, leastYellowBraking*s.Driver.Braking)
}

func (s *settings) acceleration(truck bool) float64 {
	if truck {
		return truckAcceleration * s.Driver.Acceleration
	}
	return s.Driver.Acceleration
}

// corneringSpeed is v = √(a·r), which is infinite straight on.
func corneringSpeed(route *layout.Route) float64 {
	if route.Turn == layout.Straight {
		return math.Inf(1)
	}
	return math.Sqrt(sideAcceleration * route.Radius)
}

func (s *settings) body(truck bool) emu.Body {
	if truck {
		return fleet.Truck
	}
	car := fleet.Car
	car.Length = s.Driver.Length
	return car
}

func (v *vehicle) updatePose() { v.Position, v.Heading = v.route.Pose(v.place, v.Length) }

func (v *vehicle) rear() float64 { return v.place - v.Length }

// onward is the front bumper's place on the lane out, which is negative until it gets there.
func (v *vehicle) onward() float64 { return v.place - v.route.Length }

func (v *vehicle) cleared() bool { return v.rear() >= v.route.Length }

func (v *vehicle) standing() bool { return v.Speed < standingSpeed }

// braking reports whether the driver was slowing for the line in the last step.
func (v *vehicle) braking() bool { return !v.going && v.acceleration < -v.driver.Braking/2 }

func (v *vehicle) inTheWayOf(other sighting) bool {
	const longestCar = 6
	return v.route.Crosses(other.route) || max(v.Length, other.length) > longestCar && v.route.Skirts(other.route)
}

// canStopBy reports whether a rate of braking would stop the vehicle by a place: v² ≤ 2·b·d.
func (v *vehicle) canStopBy(place, braking float64) bool {
	return v.Speed*v.Speed <= 2*braking*(place-v.place)
}

// entersIn returns the least time in which the vehicle can be over the line.
func (v *vehicle) entersIn() float64 {
	return timeToCover(-v.place, v.Speed, v.desired, v.driver.Acceleration)
}

// clearsIn returns the least time in which the vehicle can be out of the junction.
func (v *vehicle) clearsIn() float64 {
	return timeToClear(v.route.Length+v.Length, motion{v.place, v.Speed, v.driver.Acceleration}, v.turnSpeed)
}

// slowTo returns the greatest acceleration for a step of dt after which comfortable braking still brings the
// vehicle down to a speed within a distance. If it is too late for that, it returns the braking that does.
func (v *vehicle) slowTo(speed, distance, dt float64) float64 {
	hardest := v.Braking
	if v.yielding {
		hardest = v.hazardBraking
	}
	if distance <= 0 {
		return -hardest
	}
	comfort := v.driver.Braking
	needed := (v.Speed*v.Speed - speed*speed) / (2 * distance)
	square := comfort*comfort*dt*dt/4 + speed*speed + comfort*(2*distance-v.Speed*dt)
	then := math.Sqrt(max(square, 0)) - comfort*dt/2
	if needed >= comfort || then <= speed {
		return -min(needed, hardest)
	}
	return (then - v.Speed) / dt
}
