package intersection

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// An intent is a driver's mind about the stop line. No other driver reads it.
type intent struct {
	// going says that the driver means to cross, and yielding that it has the right to, but stops for a crossing vehicle.
	going, yielding bool
	// starting says that it has pulled away from the line, and aborted that it has taken that back and not yet set off again.
	starting, aborted bool
	// retrying says that it has aborted a start before.
	retrying bool
	// light is the one that it has acted on since lightAt, and startLight the one under which it last pulled away.
	light, startLight emu.Light
	lightAt           float64
	// turnBy is when the leave to finish a left turn after the green runs out.
	turnBy float64
}

// decide settles whether a driver goes over the line, from its own motion and from what its senses have passed on.
func (j *junction) decide(v *vehicle) {
	if v.cleared() {
		return
	}
	j.readLight(v)
	switch {
	case v.starting:
		j.reconsiderStart(v)
	case v.aborted:
		if j.hasStood(v, j.pauseAfterAbort(v)) && (v.place > 0 || j.hasRightOfWay(v)) && !j.seesThreat(v) {
			j.start(v)
		}
	case !v.canStopBy(0, v.hazardBraking):
		v.going, v.yielding = true, false
	case !j.mustChoose(v):
		v.going, v.yielding = false, false
	default:
		j.choose(v)
	}
}

func (j *junction) readLight(v *vehicle) {
	light := v.lights.shift(v.Light, j.lagSteps)
	if light == v.light {
		return
	}
	if v.light == emu.Green && v.outward.waiting() && v.route.Turn == layout.Left {
		v.turnBy = j.now + lateTurn
	}
	v.light, v.lightAt = light, j.now
}

// mustChoose reports whether a driver who means to stop would have to start braking within the next step.
func (j *junction) mustChoose(v *vehicle) bool {
	speed := v.Speed + v.driver.Acceleration*j.dt
	return -v.place-lineZone <= speed*j.dt+speed*speed/(2*v.driver.Braking)
}

// choose is the decision of a driver who is at the line, or near enough to have to brake for it.
func (j *junction) choose(v *vehicle) {
	entitled := !v.canStopBy(0, v.Braking) || j.hasRightOfWay(v)
	yielding := entitled && j.seesThreat(v)
	if yielding && !v.braking() && v.light == emu.Green && v.Speed >= rollingSpeed {
		j.encounters.forcedYield(v)
	}
	v.going, v.yielding = entitled && !yielding, yielding
	if v.going && v.outward.waiting() {
		j.start(v)
	}
}

func (j *junction) start(v *vehicle) {
	v.going, v.yielding, v.starting, v.aborted, v.startLight = true, false, true, false, v.light
}

// reconsiderStart lets a driver who has pulled away stop again: before the line if its light has changed, and short of
// the first crossing path if it sees a threat.
func (j *junction) reconsiderStart(v *vehicle) {
	lightLost := v.light != v.startLight && (v.light == emu.Yellow || v.light == emu.Red) && v.route.Turn != layout.Left
	switch {
	case !v.canStopBy(v.route.Clear, v.hazardBraking):
		v.starting = false
	case j.seesThreat(v):
		v.going, v.starting, v.aborted, v.retrying = false, false, true, true
		j.encounters.abortedStart(v)
	case lightLost && v.canStopBy(0, v.Braking):
		v.going, v.starting = false, false
	}
}

// seesThreat reports whether the driver sees a vehicle on a crossing path that would be in the junction with it.
// A moving driver sees its own road, the junction and the other stop lines, but not down the cross street.
func (j *junction) seesThreat(v *vehicle) bool {
	atLine := v.place > -lineZone && v.Speed < rollingSpeed || v.starting
	return slices.ContainsFunc(j.fronts, func(other sighting) bool {
		inView := atLine || other.place > -lineZone || v.route.Faces(other.route)
		return inView && v.inTheWayOf(other) && j.threatens(other, v)
	})
}

func (j *junction) threatens(other sighting, v *vehicle) bool {
	switch {
	case !j.isComing(other):
		// One that stands over its line is let out first.
		return other.place > 0 && v.place <= 0
	case v.starting && other.startedAfter(v.outward) && (v.retrying || other.startedAt-v.outward.startedAt > j.lag):
		// Of two who pull away within a reaction time, neither knows that the other will stop, so both do.
		// At the next try, the later gives way.
		return false
	}
	return !j.leavesBefore(other, v) && j.entersIn(other) < v.clearsIn()+turnMargin
}

// leavesBefore reports whether the other will be out of the junction by the time that the driver can be in it.
func (j *junction) leavesBefore(other sighting, v *vehicle) bool {
	margin := followMargin + followMarginPerSpeed*v.Speed
	if v.starting {
		// Having set off, the driver stops again only if the other will really be in the way.
		margin = 0
	}
	return j.clearsIn(other)+margin <= v.entersIn()
}

// startedAfter reports whether s pulled away from its line after another did. In a tie, the earlier leg goes first.
func (s sighting) startedAfter(other sighting) bool {
	return !math.IsInf(s.startedAt, 1) &&
		(s.startedAt > other.startedAt || s.startedAt == other.startedAt && s.route.In > other.route.In)
}
