package emu

// A Control is what the drivers at a junction obey.
type Control string

// The kinds of control.
const (
	// Uncontrolled is a junction of recorded traffic, which nothing in the run can steer.
	Uncontrolled Control = ""
	VirtualLight Control = "vtl"
	FixedTime    Control = "fixed-time"
	Actuated     Control = "actuated"
	AllWayStop   Control = "all-way-stop"
)

// A Light is a traffic light as one driver sees it.
type Light uint8

// The lights.
const (
	NoLight Light = iota
	Red
	Yellow
	Green
	// StopSign tells the driver to treat the junction as an all-way stop.
	StopSign
)

var lightNames = [...]string{"none", "red", "yellow", "green", "stop"}

// String returns the light's name.
func (l Light) String() string {
	if int(l) >= len(lightNames) {
		return "unknown"
	}
	return lightNames[l]
}

// An Indicator is the turn signal that a vehicle shows.
type Indicator int8

// The turn signals.
const (
	IndicatingRight Indicator = iota - 1
	NotIndicating
	IndicatingLeft
)

// A Way is what a vehicle knows, from its own route, of the next Crossing. It holds until the rear has left that one.
type Way struct {
	// Crossing points into Map.Crossings. It is nil while none is ahead.
	Crossing *Crossing
	// Movement indexes Crossing.Movements.
	Movement int
	// Distance runs along the road from the front bumper to the stop line, in metres. Past the line it is negative.
	Distance float64
}

// Driving is what passes between a vehicle's driver and its protocols.
type Driving struct {
	// Light is what the driver is shown now, by a protocol or by a fixed signal.
	Light Light
	// Braking is the hardest that the driver brakes for a light, in m/s², or 0 if the mobility model does not say.
	Braking float64
	// Reaction is how long the driver takes to act on a change of light.
	Reaction Time
	// Indicator is the turn signal, which others can see.
	Indicator Indicator
	// Way is set in every step by a mobility model that gives Map.Crossings. A Light holds for its Crossing alone,
	// so the model sets NoLight when that changes.
	Way Way

	guide *Node
}

// Guided reports whether a protocol that is still running has shown the driver a light.
func (d *Driving) Guided() bool { return d.guide != nil && !d.guide.stopped }

// Show puts a light before the vehicle's own driver, until the next call or until the agent stops.
// Only a driver at a junction under VirtualLight obeys it.
func (n *Node) Show(light Light) {
	if !n.stopped {
		n.vehicle.Light, n.vehicle.guide = light, n
	}
}

// Braking returns the hardest that the vehicle's own driver brakes for a light, in m/s², or 0 if that is unknown.
func (n *Node) Braking() float64 { return n.vehicle.Braking }

// Way returns the vehicle's own way through the next crossing, if the mobility model tells it.
func (n *Node) Way() Way { return n.vehicle.Way }
