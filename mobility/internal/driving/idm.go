// Package driving is the car-following model that generated traffic shares: the Intelligent Driver Model of
// Treiber, Hennecke and Helbing, "Congested traffic states in empirical observations and microscopic simulations".
package driving

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// A Driver is the scenario table mobility.driver.
type Driver struct {
	Acceleration float64  `key:"acceleration_mps2" min:"0.1" max:"10" doc:"Acceleration from rest."`
	Braking      float64  `key:"braking_mps2" min:"0.5" max:"9" doc:"Comfortable braking."`
	Headway      emu.Time `key:"headway" min:"300ms" max:"10s" doc:"Desired time gap to the vehicle ahead."`
	Gap          float64  `key:"gap_m" min:"0.5" max:"20" doc:"Gap to the vehicle ahead at rest."`
	Length       float64  `key:"length_m" min:"1" max:"12" doc:"Length of a car."`
	SpeedSpread  float64  `key:"speed_spread" min:"0" max:"0.3" doc:"Standard deviation of desired speeds, as a share of the limit."`
	Reaction     emu.Time `key:"reaction" min:"0s" max:"5s" doc:"At the junction: how long a driver takes to act on a light, or on what another vehicle does. It is rounded to whole steps."`
}

// Typical is the default driver.
var Typical = Driver{
	Acceleration: 1.5, Braking: 2, Headway: 1200 * time.Millisecond, Gap: 2, Length: 4.5, SpeedSpread: 0.1, Reaction: time.Second,
}

// DesiredSpeed draws one driver's speed on a free road, within two standard deviations of the limit.
func (d Driver) DesiredSpeed(limit float64, random *rand.Rand) float64 {
	return limit * (1 + d.SpeedSpread*min(max(random.NormFloat64(), -2), 2))
}

// Follow returns the acceleration behind an obstacle that is gap metres ahead, bumper to bumper.
// On a free road the gap is infinite.
func (d Driver) Follow(speed, desired, gap, speedAhead float64) float64 {
	closing := speed * (speed - speedAhead) / (2 * math.Sqrt(d.Acceleration*d.Braking))
	crowding := (d.Gap + max(0, speed*d.Headway.Seconds()+closing)) / max(gap, 0.01)
	haste := speed / desired
	haste *= haste
	return d.Acceleration * (1 - haste*haste - crowding*crowding)
}

// KeepUnder returns the greatest acceleration, for a step of dt seconds, of a driver who heeds a speed limit.
// One who is over it brakes in comfort.
func (d Driver) KeepUnder(limit, speed, dt float64) float64 { return max((limit-speed)/dt, -d.Braking) }

// Advance returns the distance covered in dt seconds at a constant acceleration, and the speed then.
// A vehicle that stops within the step does not roll back.
func Advance(speed, acceleration, dt float64) (distance, newSpeed float64) {
	newSpeed = speed + acceleration*dt
	if newSpeed < 0 {
		return -speed * speed / (2 * acceleration), 0
	}
	return (speed + newSpeed) / 2 * dt, newSpeed
}
