package intersection

import (
	"maps"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

const (
	// rollingSpeed is what a vehicle must reach before standing again counts as another stop.
	rollingSpeed = 1.0
	// binsPerSecond is the resolution of the 95th percentile.
	binsPerSecond = 10
)

// A trip is what has befallen a vehicle so far. Times are in seconds.
type trip struct {
	arrivedAt float64
	// start is the place at which it entered.
	start float64
	// waited is the time that it has stood, outside the road too.
	waited  float64
	stops   int
	stopped bool
	// forced and metGreen say that the trip has counted as a forced yield, and as a start against a green.
	forced, metGreen bool
}

// A record is a trip as the measures count it.
type record struct {
	trip
	delay float64
	// due is when it would have left, had it kept to the speed limit.
	due float64
}

func (j *junction) record(v *vehicle) record {
	return record{
		trip:  v.trip,
		delay: j.now - v.arrivedAt - (v.place-v.start)/j.SpeedLimit,
		due:   v.arrivedAt + (v.route.Length+j.laneLength-v.start)/j.SpeedLimit,
	}
}

// A tally sums the trips of one leg, or of all.
type tally struct {
	entered, passed, outside int
	// arrived counts the vehicles that came after the warm-up, and counted those of them that are trips.
	arrived, counted, unfinished int
	stops                        int
	delay, maxDelay, mostWait    float64
	// delays counts the trips in each bin of delay.
	delays map[int]int
}

type measures struct {
	sim  *emu.Sim
	all  tally
	legs []tally
}

func (m *measures) tallies(leg int) [2]*tally { return [2]*tally{&m.all, &m.legs[leg]} }

func (m *measures) entered(v *vehicle) {
	if m.sim.Measuring() {
		for _, t := range m.tallies(v.route.Leg) {
			t.entered++
		}
	}
}

func (m *measures) moved(v *vehicle, dt float64) {
	if v.standing() {
		v.waited += dt
		if !v.stopped {
			v.stops++
		}
	}
	v.stopped = v.standing() || v.stopped && v.Speed < rollingSpeed
	if v.cleared() && v.was-v.Length < v.route.Length && m.sim.Measuring() {
		for _, t := range m.tallies(v.route.Leg) {
			t.passed++
		}
	}
}

// add counts a trip. Which trips count depends on their arrival alone, never on how they fared: a mean over
// those that got through would flatter a control that strands the rest.
func (m *measures) add(leg int, r record, finished bool) {
	if r.arrivedAt < m.sim.Warmup.Seconds() {
		return
	}
	for _, t := range m.tallies(leg) {
		t.arrived++
		t.mostWait = max(t.mostWait, r.waited)
		if r.due <= m.sim.Duration.Seconds() {
			t.count(r, finished)
		}
	}
}

func (t *tally) count(r record, finished bool) {
	if t.counted == 0 {
		t.delays, t.maxDelay = map[int]int{}, r.delay
	}
	t.counted++
	if !finished {
		t.unfinished++
	}
	t.stops += r.stops
	t.delay += r.delay
	t.maxDelay = max(t.maxDelay, r.delay)
	t.delays[int(math.Round(r.delay*binsPerSecond))]++
}

// percentile returns the least delay that a share of the trips do not exceed.
func (t *tally) percentile(share float64) float64 {
	rank := int(math.Ceil(share*float64(t.counted) - 1e-9))
	for _, bin := range slices.Sorted(maps.Keys(t.delays)) {
		if rank -= t.delays[bin]; rank <= 0 {
			return min(float64(bin)/binsPerSecond, t.maxDelay)
		}
	}
	return t.maxDelay
}

// countUnfinished adds the vehicles that are still on the road, or waiting to enter it, when the run ends.
func (j *junction) countUnfinished() {
	for _, v := range j.vehicles {
		j.measures.add(v.route.Leg, j.record(v), false)
	}
	j.vehicles = nil
	for leg, src := range j.sources {
		for ; src.next.at <= j.now; src.draw() {
			v := j.newVehicle("", src.next, j.emptiestRoute(src))
			v.waited, v.stops = j.now-v.arrivedAt, 1
			j.measures.add(leg, j.record(v), false)
			for _, t := range j.measures.tallies(leg) {
				t.outside++
			}
		}
	}
}
