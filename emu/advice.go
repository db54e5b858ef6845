package emu

import "math"

// advice is what a vehicle's protocols have told its driver.
type advice struct {
	speedLimit float64
	// limiter is the agent that gave the speed limit, or nil if there is none.
	limiter    *Node
	laneChange int
	// takesSpeed and takesLane are what the mobility model has said that this driver follows.
	takesSpeed, takesLane bool
}

// AdviseSpeed asks the vehicle's own driver to keep under a speed in m/s, until the next call or until the agent stops.
// An infinite speed lifts the limit. The driver brakes for it as for any speed limit.
func (n *Node) AdviseSpeed(limit float64) {
	a := &n.vehicle.advice
	switch {
	case n.stopped:
	case !(limit >= 0):
		n.refuse("a speed limit of %g m/s; it must be 0 or more", limit)
	case math.IsInf(limit, 1):
		a.limiter = nil
	case !a.takesSpeed:
		n.warnOnce("advises a speed limit to a node whose mobility model cannot follow it")
	default:
		a.speedLimit, a.limiter = limit, n
	}
}

// AdviseLaneChange asks the vehicle's own driver to move one lane to the left (1) or to the right (-1) as soon as that
// is safe; 0 takes the advice back.
func (n *Node) AdviseLaneChange(toLeft int) {
	a := &n.vehicle.advice
	switch {
	case n.stopped:
	case toLeft < -1 || toLeft > 1:
		n.refuse("a change of %d lanes; it must be 1 (left), -1 (right) or 0", toLeft)
	case toLeft != 0 && !a.takesLane:
		n.warnOnce("advises a lane change to a node whose mobility model cannot follow it")
	default:
		a.laneChange = toLeft
	}
}

// TakeAdvice is for a mobility model to say, before a vehicle enters, which kinds of advice its driver follows.
func (v *Vehicle) TakeAdvice(speed, laneChange bool) {
	v.advice.takesSpeed, v.advice.takesLane = speed, laneChange
}

// AdvisedSpeed returns the speed limit in m/s that a running protocol has given the driver, or else infinity.
func (v *Vehicle) AdvisedSpeed() float64 {
	if a := &v.advice; a.limiter != nil && !a.limiter.stopped {
		return a.speedLimit
	}
	return math.Inf(1)
}

// AdvisedLaneChange returns the lane change that is still to be made: 1 to the left, -1 to the right, or 0.
func (v *Vehicle) AdvisedLaneChange() int { return v.advice.laneChange }

// EndLaneChange is for a mobility model to say that the advised change is made, or that there is no such lane.
func (v *Vehicle) EndLaneChange() { v.advice.laneChange = 0 }
