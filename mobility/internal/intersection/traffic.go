package intersection

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/driving"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

const (
	// emergencyBraking, in m/s², is all that the tyres give.
	emergencyBraking = 9.0
	// bumperGap is what is left between two vehicles when even that is not enough.
	bumperGap = 0.05
)

// A junction is the traffic of one run.
type junction struct {
	*settings
	sim     *emu.Sim
	control emu.Control
	// signal is nil unless there is a physical light.
	signal   signal
	crossing *emu.Crossing
	routes   []*layout.Route
	sources  []*source
	// now and dt are the time and the step, in seconds.
	now, dt float64
	// The drivers' reaction time is lagSteps steps, or lag seconds.
	lagSteps int
	lag      float64
	// laneLength runs from a stop line to the end of its leg.
	laneLength float64

	vehicles []*vehicle
	// in holds each lane's vehicles from entry until they have left the junction, and out from the stop line
	// to the end. Both are in order, first vehicle first.
	in, out [][]*vehicle
	// seen holds the lanes in as the drivers know them. Of those vehicles, fronts has the ones that are coming,
	// and the first before each line. busyAt is when the drivers last saw one coming on each phase's road.
	fronts []sighting
	seen   [][]sighting
	busyAt [2]float64
	// unguided says that an equipped vehicle entered without a protocol to show it a light.
	unguided bool

	conflicts  conflicts
	encounters encounters
	measures   measures
}

func newJunction(sim *emu.Sim, s *settings) *junction {
	plan := s.plan()
	j := &junction{
		settings: s, sim: sim, control: emu.Control(s.Control), routes: plan.Routes(),
		dt: sim.Step.Seconds(), laneLength: s.LegLength - plan.StopLine(),
		in: make([][]*vehicle, s.Legs*s.Lanes), out: make([][]*vehicle, s.Legs*s.Lanes),
		seen: make([][]sighting, s.Legs*s.Lanes), lagSteps: int(s.Driver.Reaction.Round(sim.Step) / sim.Step),
		encounters: encounters{sim: sim},
	}
	j.lag, j.signal = float64(j.lagSteps)*j.dt, j.newSignal()
	for leg := range s.Legs {
		j.sources = append(j.sources, newSource(sim, s, leg, j.routes))
	}
	j.conflicts = newConflicts(sim, len(j.routes))
	j.measures = measures{sim: sim, legs: make([]tally, s.Legs)}
	return j
}

// stand places the cars of standing_at_m, each in its innermost lane.
func (j *junction) stand() {
	for leg, src := range j.sources {
		route := src.routes[slices.IndexFunc(src.routes, func(r *layout.Route) bool { return r.In == leg*j.Lanes })]
		v := j.newVehicle(src.road.Name, arrival{}, route)
		v.place = -v.Length
		v.updatePose()
		further := onLeg(j.StandingAt, leg) - v.Position.Dot(src.road.Out)
		v.Position = v.Position.Add(src.road.Out.Scale(further))
		v.place = j.plan().StopLine() + v.Length/2 - onLeg(j.StandingAt, leg)
		v.was, v.Indicator = v.place, emu.NotIndicating
		j.showWay(v)
		j.vehicles = append(j.vehicles, v)
		j.Enter(j.sim, &v.Vehicle)
	}
}

func (j *junction) step() {
	j.now = j.sim.Now().Seconds()
	if len(j.StandingAt) == 0 {
		j.drive()
	}
	lights := [2]emu.Light{emu.StopSign, emu.StopSign}
	if j.signal != nil {
		lights = j.signal.lights(j.sim.Now())
	}
	for _, v := range j.vehicles {
		j.showWay(v)
		j.showLight(v, lights)
	}
}

// drive takes the traffic from the last step to this one, by the lights that were shown then.
func (j *junction) drive() {
	j.look()
	for _, v := range j.vehicles {
		j.decide(v)
		v.acceleration = j.accelerationOf(v)
	}
	for _, v := range j.vehicles {
		j.move(v)
	}
	j.conflicts.watch(j.in, j.now, j.dt)
	j.updateLanes()
	if j.control == emu.VirtualLight {
		j.watchStopStarts()
	}
	for _, src := range j.sources {
		for src.next.at <= j.now && j.admit(src) {
			src.draw()
		}
	}
}

// showWay tells the vehicle's protocols where it is on its way through the junction.
func (j *junction) showWay(v *vehicle) {
	if !v.cleared() {
		v.Way = emu.Way{Crossing: j.crossing, Movement: v.route.Index, Distance: -v.place}
	} else if v.Way.Crossing != nil {
		v.Way, v.Light, v.Indicator = emu.Way{}, emu.NoLight, emu.NotIndicating
	}
}

// showLight gives a driver the light of its phase, unless a protocol guides it.
func (j *junction) showLight(v *vehicle, lights [2]emu.Light) {
	switch {
	case j.control == emu.VirtualLight && v.Guided():
	case v.cleared():
		v.Light = emu.NoLight
	default:
		v.Light = lights[j.phaseOf(v.route)]
	}
}

func (j *junction) accelerationOf(v *vehicle) float64 {
	desired := v.desired
	if v.place > 0 && v.onward() < 0 {
		desired = v.turnSpeed
	}
	a := v.driver.Follow(v.Speed, desired, math.Inf(1), 0)
	if v.ahead != nil {
		a = min(a, v.driver.Follow(v.Speed, desired, v.ahead.rear()-v.place, v.ahead.Speed))
	}
	if other := j.aheadOnLaneOut(v); other != nil {
		// One that is still alongside came by a crossing path, and is no reason to stop dead.
		if gap := other.onward() - other.Length - v.onward(); gap > 0 || v.place > 0 {
			a = min(a, v.driver.Follow(v.Speed, desired, gap, other.Speed))
		}
	}
	if v.aborted {
		a = min(a, -v.hazardBraking)
	} else if v.place <= 0 && !v.going {
		a = min(a, v.slowTo(0, -v.place-lineMargin, j.dt))
	}
	if v.place < 0 && v.turnSpeed < v.desired {
		a = min(a, max(v.slowTo(v.turnSpeed, -v.place, j.dt), (v.turnSpeed-v.Speed)/j.dt))
	}
	a = min(a, v.driver.KeepUnder(v.AdvisedSpeed(), v.Speed, j.dt))
	// With a long step, the model alone would overshoot the speed that it aims at.
	return max(min(a, max(0, (desired-v.Speed)/j.dt)), -emergencyBraking)
}

// aheadOnLaneOut returns the vehicle that v follows into its lane out, or will once it is over the line.
func (j *junction) aheadOnLaneOut(v *vehicle) *vehicle {
	if v.place > 0 || !v.going {
		return v.beyond
	}
	return last(j.out[v.route.Out])
}

func last(lane []*vehicle) *vehicle {
	if len(lane) == 0 {
		return nil
	}
	return lane[len(lane)-1]
}

func (j *junction) move(v *vehicle) {
	distance, speed := driving.Advance(v.Speed, v.acceleration, j.dt)
	if room := j.roomFor(v); distance > room {
		distance, speed = room, min(speed, room/j.dt)
	}
	v.was, v.place, v.Speed = v.place, v.place+distance, speed
	v.updatePose()
	if v.was <= 0 && v.place > 0 {
		v.beyond = last(j.out[v.route.Out])
		j.out[v.route.Out] = append(j.out[v.route.Out], v)
	}
	j.measures.moved(v, j.dt)
}

// roomFor returns how far a vehicle can move without running into the one before it in its lane.
// Nothing of the kind keeps crossing vehicles apart inside the junction.
func (j *junction) roomFor(v *vehicle) float64 {
	room := math.Inf(1)
	if v.ahead != nil {
		room = v.ahead.rear() - v.place
	}
	if other := j.aheadOnLaneOut(v); other != nil {
		room = min(room, max(other.onward()-other.Length, 0)-v.onward())
	}
	return max(0, room-bumperGap)
}

func (j *junction) updateLanes() {
	for i := range j.in {
		j.in[i] = slices.DeleteFunc(j.in[i], (*vehicle).cleared)
		var ahead *vehicle
		for _, v := range j.in[i] {
			v.ahead, ahead = ahead, v
		}
	}
	j.vehicles = slices.DeleteFunc(j.vehicles, j.leave)
	for i := range j.out {
		lane := slices.DeleteFunc(j.out[i], func(v *vehicle) bool { return !v.Present() })
		// Of two that merge at once, the one on the shorter path may come out first.
		for k := len(lane) - 1; k > 0; k-- {
			if lane[k].onward() > lane[k-1].onward() {
				lane[k], lane[k-1] = lane[k-1], lane[k]
			}
		}
		var beyond *vehicle
		for _, v := range lane {
			v.beyond, beyond = beyond, v
			if v.cleared() {
				v.ahead = nil
			}
		}
		j.out[i] = lane
	}
}

// leave takes a vehicle out of the run if it has reached the end of its lane out.
func (j *junction) leave(v *vehicle) bool {
	if v.onward() < j.laneLength {
		return false
	}
	j.measures.add(v.route.Leg, j.record(v), true)
	j.sim.Leave(&v.Vehicle)
	return true
}

// admit lets a source's next arrival enter, if there is room.
func (j *junction) admit(src *source) bool {
	route := j.emptiestRoute(src)
	v := j.newVehicle(src.name(), src.next, route)
	v.ahead = last(j.in[route.In])
	// One that arrived during the step has already come a little way.
	if late := j.now - v.arrivedAt; late < j.dt && v.ahead == nil {
		v.place += min(late*v.desired, -v.place/2)
	} else if late < j.dt {
		v.place += max(0, min(late*v.desired, -v.place/2, v.ahead.rear()-v.place-v.driver.Gap))
	} else {
		v.waited = late
	}
	speed, fits := v.entrySpeed()
	if !fits {
		return false
	}
	v.Speed, v.was = speed, v.place
	v.updatePose()
	j.in[route.In] = append(j.in[route.In], v)
	j.vehicles = append(j.vehicles, v)
	j.measures.entered(v)
	v.Reaction, v.outward.speed = emu.Time(j.lagSteps)*j.sim.Step, speed
	v.TakeAdvice(true, false)
	j.showWay(v)
	j.Enter(j.sim, &v.Vehicle)
	if j.control == emu.VirtualLight && v.Running() && !v.Guided() && !j.unguided && !slices.ContainsFunc(j.sim.Protocols(), isVTL) {
		j.unguided = true
		j.sim.Warnf(`mobility.control is "vtl" but there is no [protocols.vtl] table, so drivers treat the junction as an all-way stop`)
	}
	return true
}

func isVTL(p emu.Protocol) bool { return p.Name == string(emu.VirtualLight) }

// emptiestRoute picks the lane for the next arrival, the outermost of equals. Nobody changes lanes later.
func (j *junction) emptiestRoute(src *source) *layout.Route {
	var best *layout.Route
	for _, route := range src.routes {
		if route.Turn == src.next.turn && (best == nil || len(j.in[route.In]) <= len(j.in[best.In])) {
			best = route
		}
	}
	return best
}

// entrySpeed returns the highest speed at which the vehicle needs only gentle braking. It does not fit if that
// is much slower than the vehicle ahead, as it would then hold up the ones behind.
func (v *vehicle) entrySpeed() (speed float64, fits bool) {
	const tries = 20
	top := min(v.desired, math.Sqrt(2*v.driver.Braking*(-v.place-lineMargin)))
	if v.ahead == nil {
		return top, true
	}
	gap := v.ahead.rear() - v.place
	for try := 0.0; try <= tries && gap >= v.driver.Gap; try++ {
		speed = top * (1 - try/tries)
		if v.driver.Follow(speed, v.desired, gap, v.ahead.Speed) >= -v.driver.Braking/2 {
			return speed, speed >= 0.9*min(v.ahead.Speed, top)-standingSpeed
		}
	}
	return 0, false
}
