package sumo

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// The habits of drivers at a stop sign, in seconds. The first three are those of the built-in junction's drivers.
const (
	// fullStop is how long a driver stands at the line.
	fullStop = 1.0
	// courtesy is how long a driver gives one who stopped earlier, but stands still at an empty junction.
	courtesy = 2.0
	// sharedTurn is how long after another's start a driver whose path does not cross it may go along.
	sharedTurn = 2.0
	// falseStart is how long a driver who cannot pull away, as before a full exit, keeps the turn.
	falseStart = 3.0
)

// Distances from the stop line, in metres.
const (
	// stopShort is where SUMO's drivers stop for a red.
	stopShort = 1.0
	// atLine is the furthest at which the first of a lane waits. SUMO holds it back to keep a nearer junction clear.
	atLine = 30.0
	// horizon is how far a driver looks past the next crossing.
	horizon = 200.0
)

// An intent is a driver's mind about a stop line. Other drivers can tell it from how the vehicle moves; they never
// see its light.
type intent struct {
	// going says that the vehicle is not stopping although it would have to brake by now, and held that it is stopping.
	going, held bool
	// waiting says that it stands first at the line, and launched that it has pulled away from a stop sign.
	// Either began at the time since.
	waiting, launched bool
	since             float64
}

// An arrival is a vehicle that comes to a crossing, or is in it.
type arrival struct {
	*vehicle
	*passage
	distance float64
}

// A scene is the traffic at one crossing.
type scene struct {
	// arrivals are in order of distance.
	arrivals []arrival
	// busyAt is when a vehicle last was going.
	busyAt float64
	// lastTurn is the movement that last started from a stop sign in its turn, at the time lastTurnAt.
	lastTurn   *network.Movement
	lastTurnAt float64
}

// drivers decide who goes over the stop lines of the crossings under virtual lights.
type drivers struct {
	dt, now float64
	// scenes are by the crossing's index, and busy lists those with arrivals.
	scenes   []scene
	busy     []*scene
	signals  *signals
	measures *measures
}

func newDrivers(crossings []*network.Crossing, dt float64, m *measures) *drivers {
	return &drivers{dt: dt, scenes: make([]scene, len(crossings)), signals: newSignals(crossings), measures: m}
}

// steer lets every driver decide, and queues the signals that tell SUMO. It leaves a speed limit with each vehicle
// that the signals alone would not stop.
func (d *drivers) steer(client *traci.Client, road []*vehicle, now float64, hasPersons bool) {
	d.now = now
	d.gather(road)
	for _, s := range d.busy {
		slices.SortStableFunc(s.arrivals, func(a, b arrival) int { return cmp.Compare(a.distance, b.distance) })
		// Drivers decide one after another, so that of two who could start in the same step, the second sees the first.
		for i := range s.arrivals {
			d.decide(s, i)
		}
		d.signals.open(s.arrivals, hasPersons)
	}
	for _, s := range d.busy {
		for _, a := range s.arrivals {
			if a.held && d.signals.letThrough(a) {
				a.stopWithin = min(a.stopWithin, a.distance-stopShort)
			}
		}
	}
	d.signals.send(client)
}

func (d *drivers) gather(road []*vehicle) {
	for _, s := range d.busy {
		s.arrivals = s.arrivals[:0]
	}
	d.busy = d.busy[:0]
	for _, v := range road {
		if v.stopWithin = math.Inf(1); v.route == nil || !v.driving() {
			continue
		}
		for i, p := range v.route.passages {
			distance := p.line - v.route.place
			if i > 0 && p != v.way && distance > horizon {
				break
			}
			if s := &d.scenes[p.crossing.Index]; p.crossing.Steered() {
				if s.arrivals = append(s.arrivals, arrival{v, p, distance}); len(s.arrivals) == 1 {
					d.busy = append(d.busy, s)
				}
			}
		}
	}
}

func (d *drivers) decide(s *scene, i int) {
	a := s.arrivals[i]
	ahead := s.aheadOf(i)
	if waiting := a.held && ahead == nil && a.now.speed < standing && a.distance < atLine; waiting != a.waiting && !a.launched {
		a.waiting, a.since = waiting, d.now
	}
	if a.launched && a.now.speed < standing && d.now-a.since >= falseStart {
		a.launched, a.held = false, true
	}
	switch {
	case a.distance < 0 || a.launched || a.crossing.Skipped != "" || !a.held && !a.canStop():
		a.going, a.held = true, false
	case !a.held && !a.mustChoose(d.dt):
		a.going = false
	default:
		goes := (ahead == nil || !ahead.held) && d.hasRightOfWay(s, a)
		if goes && s.seesCrossing(a) {
			if goes = false; !a.held && a.light() == emu.Green {
				d.measures.forcedYield(a.crossing)
			}
		}
		if goes && a.light() == emu.StopSign {
			if d.hasTurn(s, a) {
				s.lastTurn, s.lastTurnAt = a.movement, d.now
			}
			a.waiting, a.launched, a.since = false, true, d.now
		}
		a.going, a.held = goes, !goes
	}
	if a.underWay() {
		s.busyAt = d.now
	}
}

// aheadOf returns the intent of the vehicle in front in the same lane, if that has not passed the line.
func (s *scene) aheadOf(i int) *intent {
	for k := i - 1; k >= 0 && s.arrivals[k].distance >= 0; k-- {
		if s.arrivals[k].queueLane() == s.arrivals[i].queueLane() {
			return &s.arrivals[k].intent
		}
	}
	return nil
}

// queueLane is the lane that the vehicle is in, once it is on the approach, and until then the one that it makes for.
func (a arrival) queueLane() *network.Lane {
	if a.now.lane.Edge == a.movement.Lane.Edge {
		return a.now.lane
	}
	return a.movement.Lane
}

// underWay reports whether others must reckon with the vehicle: it is going, and is neither stuck inside nor standing in
// a lane that does not lead its way.
func (a arrival) underWay() bool {
	waitsToMerge := a.distance >= 0 && a.now.speed < standing && a.queueLane() != a.movement.Lane
	return a.going && a.stood < stuckAfter && !waitsToMerge
}

// light is what the driver makes of the vehicle's own display.
func (a arrival) light() emu.Light {
	switch {
	case !a.Guided():
		return emu.StopSign
	case a.passage != a.way:
		return emu.NoLight
	}
	return a.Light
}

func (a arrival) canStop() bool {
	const margin = 0.2
	return a.now.speed < standing || brakingDistance(a.now.speed, a.Braking) <= a.distance-margin
}

// mustChoose reports whether a driver who means to stop would have to start braking within the next step.
func (a arrival) mustChoose(dt float64) bool {
	speed := a.now.speed + a.acceleration*dt
	return a.distance-2*stopShort <= speed*dt+brakingDistance(speed, a.Braking)
}

func brakingDistance(speed, braking float64) float64 { return speed * speed / (2 * braking) }

func (d *drivers) hasRightOfWay(s *scene, a arrival) bool {
	switch a.light() {
	case emu.Green:
		return true
	case emu.Yellow:
		// One who has waited through the green for a gap takes the one that the yellow makes.
		return a.going && a.movement.GivesWay() && a.now.speed < 2 && a.distance < 3*stopShort
	case emu.StopSign:
		goesAlong := s.lastTurn != nil && d.now-s.lastTurnAt <= sharedTurn && !a.movement.Excludes(s.lastTurn)
		return a.waiting && d.now-a.since >= fullStop && (goesAlong || d.hasTurn(s, a))
	}
	return false
}

// hasTurn reports whether everybody who stopped before the driver has gone, or has let the chance go by.
func (d *drivers) hasTurn(s *scene, a arrival) bool {
	earlier := 0
	for _, other := range s.arrivals {
		if other.waiting && other.since < a.since && a.movement.Excludes(other.movement) {
			earlier++
		}
	}
	return d.now-max(s.busyAt, a.since) >= courtesy*float64(earlier)
}

// seesCrossing reports whether the driver sees a vehicle on a crossing path that is in the junction or not stopping.
// A moving driver sees the junction itself, but not down the cross street.
func (s *scene) seesCrossing(a arrival) bool {
	return slices.ContainsFunc(s.arrivals, func(other arrival) bool {
		return other.underWay() && other.vehicle != a.vehicle && a.movement.Excludes(other.movement) &&
			(a.waiting || other.distance < 0 || other.launched)
	})
}
