package sumo

import (
	"math"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/bodies"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

const person, bicycle = bodies.Pedestrian, "bicycle"

// kindOf names one of SUMO's vehicle classes as traces do.
func kindOf(class string) string {
	switch class {
	case "truck", "trailer", "delivery", "emergency":
		return "truck"
	case "bus", "coach":
		return "bus"
	case "motorcycle", "moped", "scooter":
		return "motorcycle"
	case bicycle, "tram", "ship":
		return class
	}
	if strings.HasPrefix(class, "rail") || class == "subway" {
		return "train"
	}
	return "car"
}

// A state is a vehicle or a person after one of SUMO's steps.
type state struct {
	// visible is false for a vehicle that is being teleported, and for a person who rides.
	visible        bool
	front          geom.Point
	heading, speed float64
	// lane is nil off the road, as when parked. position is that of the front, along the lane.
	lane     *network.Lane
	position float64
	timeLoss float64
}

// A vehicle is one of SUMO's vehicles or persons.
type vehicle struct {
	emu.Vehicle
	id           string
	acceleration float64

	before, now, next state
	// reported says that next is new: SUMO has the vehicle still. teleported says that it gets there by a jump.
	reported, teleported bool

	routeID          string
	route, nextRoute *route
	// way is the passage that Vehicle.Way describes.
	way *passage

	orders
	observed
}

func (v *vehicle) isPerson() bool { return v.Kind == person }

func (v *vehicle) driving() bool { return v.now.lane != nil }

func (v *vehicle) advance(dt float64) {
	v.before, v.now = v.now, v.next
	if v.teleported {
		v.before = state{}
	}
	v.reported, v.teleported, v.next.visible = false, false, false
	v.place(v.now.front, v.now.heading, v.now.speed)
	if v.nextRoute != nil {
		v.changeRoute()
	}
	if v.route != nil && v.driving() {
		v.route.locate(v.now.lane, v.now.position, v.now.speed*dt)
	}
}

func (v *vehicle) place(front geom.Point, heading, speed float64) {
	v.Pose = emu.Pose{Position: front.Sub(geom.Unit(heading).Scale(v.Length / 2)), Heading: heading, Speed: speed}
}

// interpolate puts the vehicle where it is some seconds into SUMO's step. One that does not see the step's end rolls on.
func (v *vehicle) interpolate(elapsed, dt float64) {
	from, to, share := v.now, v.next, elapsed/dt
	if !to.visible || v.teleported {
		to = from
		to.front = from.front.Add(geom.Unit(from.heading).Scale(from.speed * dt))
	}
	turn := math.Remainder(to.heading-from.heading, 2*math.Pi)
	v.place(from.front.Lerp(to.front, share), from.heading+share*turn, from.speed+share*(to.speed-from.speed))
	if v.way != nil {
		v.Way.Distance = v.way.line - v.route.place - to.speed*elapsed
	}
}
