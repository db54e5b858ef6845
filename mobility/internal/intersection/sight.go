package intersection

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// A delayLine gives each value back a fixed number of steps later.
type delayLine[T any] struct {
	values []T
	next   int
}

// shift takes the present value and returns the delayed one. Until there is one, the first stands in.
func (d *delayLine[T]) shift(value T, steps int) T {
	if steps == 0 {
		return value
	}
	for len(d.values) < steps {
		d.values = append(d.values, value)
	}
	value, d.values[d.next] = d.values[d.next], value
	d.next = (d.next + 1) % steps
	return value
}

// motion is how a vehicle moves along its route.
type motion struct{ place, speed, acceleration float64 }

// A sighting is another vehicle as a driver knows it: as it was one reaction time ago, without its light or its mind.
type sighting struct {
	motion
	// route follows from the lane and the indicator.
	route  *layout.Route
	length float64
	// stoppedAt and startedAt are when it last came to stand at its line, and last pulled away from there, or infinity.
	stoppedAt, startedAt float64
}

// senses hold back what reaches the drivers, by their reaction time.
type senses struct {
	// outward is the vehicle as it looks now.
	outward   sighting
	sightings delayLine[sighting]
	lights    delayLine[emu.Light]
}

// look fills j.seen and j.fronts, which are all that a driver may read of the traffic in other lanes.
func (j *junction) look() {
	for i := range j.seen {
		j.seen[i] = j.seen[i][:0]
	}
	j.fronts = j.fronts[:0]
	for _, v := range j.vehicles {
		v.updateOutward(j.now, j.dt)
		seen := v.sightings.shift(v.outward, j.lagSteps)
		if seen.place-seen.length >= seen.route.Length {
			continue
		}
		lane := j.seen[v.route.In]
		if len(lane) == 0 || lane[len(lane)-1].place > 0 || j.isComing(seen) {
			j.fronts = append(j.fronts, seen)
		}
		j.seen[v.route.In] = append(lane, seen)
		if j.isComing(seen) {
			j.busyAt[j.phaseOf(v.route)] = j.now
		}
	}
}

func (v *vehicle) updateOutward(now, dt float64) {
	s := &v.outward
	waited := s.waiting()
	s.motion = motion{v.place, v.Speed, (v.Speed - s.speed) / dt}
	switch {
	case s.waiting() && !waited:
		s.stoppedAt, s.startedAt = now, math.Inf(1)
	case waited && !s.waiting():
		s.startedAt = now
	}
}

// waiting reports whether the vehicle stands at its line, or past it.
func (m motion) waiting() bool {
	return m.place > -lineZone && m.speed < standingSpeed && m.acceleration <= 0
}

// isComing reports whether a vehicle moves in the junction, pulls away from its line, or is too fast to stop there
// in comfort or at the rate at which it brakes: v² > 2·max(b, -a)·d.
func (j *junction) isComing(s sighting) bool {
	if s.waiting() {
		return false
	}
	return s.place > 0 || s.place > -lineZone && s.acceleration > 0 ||
		s.speed*s.speed > -2*max(j.Driver.Braking, -s.acceleration)*s.place
}

// isStopping reports whether a vehicle stands at its line, or is plainly braking for it.
func (j *junction) isStopping(s sighting) bool {
	return s.waiting() || s.acceleration < -j.Driver.Braking/2 && !j.isComing(s)
}

// entersIn returns how soon from now a vehicle could be over its line. The driver cannot know how fast the other
// wants to go, only how fast it does and may.
func (j *junction) entersIn(s sighting) float64 {
	return timeToCover(-s.place, s.speed, max(s.speed, j.SpeedLimit), j.acceleration(s.length > j.Driver.Length)) - j.lag
}

// clearsIn returns how long from now a vehicle will take to leave the junction, if it goes on much as it does.
func (j *junction) clearsIn(s sighting) float64 {
	// Acceleration fades as the speed rises.
	const sustained = 0.85
	top := min(corneringSpeed(s.route), max(s.speed, j.SpeedLimit))
	return timeToClear(s.route.Length+s.length, motion{s.place, s.speed, sustained * max(s.acceleration, 0)}, top) - j.lag
}

// timeToClear returns the time that a vehicle takes to reach a place past the line. It accelerates up to a top speed,
// or else slows evenly to that by the line.
func timeToClear(end float64, m motion, top float64) float64 {
	if m.speed <= top {
		return timeToCover(end-m.place, m.speed, top, m.acceleration)
	}
	return 2*max(-m.place, 0)/(m.speed+top) + (end-max(m.place, 0))/top
}

// timeToCover returns the time for a distance at a constant acceleration, up to a top speed.
func timeToCover(distance, speed, top, acceleration float64) float64 {
	if distance <= 0 {
		return 0
	}
	speed = min(speed, top)
	if run := (top*top - speed*speed) / (2 * acceleration); distance > run {
		return (top-speed)/acceleration + (distance-run)/top
	}
	return 2 * distance / (speed + math.Sqrt(speed*speed+2*acceleration*distance))
}
