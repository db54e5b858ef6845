package highway

import (
	"math"
	"strconv"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/mobility/internal/driving"
)

const (
	east, west = 0, 1

	longestStep = 100 * time.Millisecond
	// clearance is the gap that is always kept. It leaves room for the corners of bodies that are changing lanes.
	clearance = 0.5
)

// A car is any vehicle on the road, with its driver.
type car struct {
	*emu.Vehicle
	direction int
	// along is the distance of the centre from the start of the carriageway.
	along float64
	// The driving keeps its own speed and length, as fetching the Vehicle's misses the cache in a large fleet.
	speed, length float64
	desired       float64
	// advised is the speed limit that the car's protocols had given at the start of the step, or infinity.
	advised float64
	// Lanes count from the right. During a change the car is in lane and target, and progress runs from 0 to 1.
	lane, target int
	progress     float64
	// slope is metres to the left for each metre forward.
	slope      float64
	nextChoice emu.Time
	// holds counts the stops that the driver is obeying.
	holds int

	// These are the plan for the step in hand, and infinite between steps.
	acceleration, room float64

	trip
}

// A road is the model's state in one run.
type road struct {
	*settings
	sim      *emu.Sim
	cars     []*car
	lanes    [2][]lane
	named    int
	measures *measures
}

func newRoad(sim *emu.Sim, s *settings) *road {
	r := &road{settings: s, sim: sim, measures: &measures{settings: s, sim: sim}}
	for direction := range s.directions() {
		for index := range s.Lanes {
			r.lanes[direction] = append(r.lanes[direction], lane{length: s.Length})
			shape := []geom.Point{r.point(direction, 0, float64(index)), r.point(direction, s.Length, float64(index))}
			sim.Map.Lanes = append(sim.Map.Lanes, emu.Lane{Shape: shape, Width: s.LaneWidth})
		}
	}
	return r
}

// point places a distance along a carriageway and a lane number, which may be a fraction, on the map.
func (r *road) point(direction int, along, lane float64) geom.Point {
	out := r.Median/2 + (float64(r.Lanes)-lane-0.5)*r.LaneWidth
	if direction == west {
		return geom.Point{X: r.Length - along, Y: out}
	}
	return geom.Point{X: along, Y: -out}
}

func (r *road) move() {
	if r.sim.Now() == 0 {
		r.fill()
		return
	}
	for _, c := range r.cars {
		c.advised = c.AdvisedSpeed()
		if r.changesLanes() {
			r.chooseLane(c)
		}
	}
	parts := (r.sim.Step + longestStep - 1) / longestStep
	for range parts {
		r.drive(r.sim.Step.Seconds() / float64(parts))
	}
	for _, c := range r.cars {
		if c.progress == 1 {
			r.finishChange(c)
		}
		r.place(c)
		r.measures.observe(c)
	}
}

// drive moves all cars at once, each by what it saw before any of them moved.
func (r *road) drive(dt float64) {
	r.eachLane(r.plan)
	var pastEnd []*car
	for _, c := range r.cars {
		if r.advance(c, dt); c.along >= r.Length {
			pastEnd = append(pastEnd, c)
		}
	}
	r.eachLane((*lane).wrap)
	for _, c := range pastEnd {
		r.replace(c)
	}
}

// advance carries out a car's plan.
func (r *road) advance(c *car, dt float64) {
	if c.holds > 0 {
		c.acceleration = min(c.acceleration, -r.Driver.Braking)
	}
	c.acceleration = min(c.acceleration, r.Driver.KeepUnder(c.advised, c.speed, dt))
	distance, speed := driving.Advance(c.speed, c.acceleration, dt)
	if distance > c.room {
		distance, speed = c.room, min(speed, c.room/dt)
	}
	c.along, c.speed = c.along+distance, speed
	if c.target != c.lane {
		r.steer(c, distance, dt)
	}
	c.clearPlan()
}

func (c *car) clearPlan() { c.acceleration, c.room = math.Inf(1), math.Inf(1) }

func (r *road) eachLane(f func(*lane)) {
	for _, lanes := range r.lanes {
		for i := range lanes {
			f(&lanes[i])
		}
	}
}

func (r *road) plan(l *lane) {
	for i, c := range l.cars {
		ahead := l.at(i + 1)
		c.acceleration = min(c.acceleration, r.follow(c, ahead))
		c.room = min(c.room, max(0, r.gap(c, ahead)-clearance))
	}
}

// gap is the distance from one car's front to the rear of the next, round the ring. With no other car it is infinite.
func (r *road) gap(c, ahead *car) float64 {
	if ahead == nil || ahead == c {
		return math.Inf(1)
	}
	distance := ahead.along - c.along
	if distance < 0 {
		distance += r.Length
	}
	return distance - (c.length+ahead.length)/2
}

// follow returns the acceleration that c would have behind another car, which may be nil.
func (r *road) follow(c, ahead *car) float64 {
	if ahead == nil {
		ahead = c
	}
	return r.Driver.Follow(c.speed, c.desired, r.gap(c, ahead), ahead.speed)
}

// replace takes a car that has passed the end out of the run, and brings it in at the start as a new vehicle.
func (r *road) replace(c *car) {
	c.along -= r.Length
	r.measures.leave(c)
	r.sim.Leave(c.Vehicle)
	r.enter(c, c.Body, c.speed)
}

func (r *road) enter(c *car, body emu.Body, speed float64) {
	r.named++
	c.Vehicle = &emu.Vehicle{Name: strconv.Itoa(r.named), Body: body}
	c.TakeAdvice(true, r.changesLanes())
	c.speed, c.length, c.advised = speed, body.Length, math.Inf(1)
	c.clearPlan()
	r.place(c)
	r.measures.enter(c)
	r.Enter(r.sim, c.Vehicle)
}

func (r *road) place(c *car) {
	across := float64(c.target-c.lane) * c.progress * c.progress * (3 - 2*c.progress)
	c.Position = r.point(c.direction, c.along, float64(c.lane)+across)
	c.Heading, c.Speed = float64(c.direction)*math.Pi+math.Atan(c.slope), c.speed
}
