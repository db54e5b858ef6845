// Package onboard is the virtual traffic light as it runs in one vehicle. It joins a machine of package light to
// the vehicle's clock, radio, sensors and driver. It has a node and [Sensors], and no other way to learn the truth.
package onboard

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

// lapDistance is how far before the line, in metres, a vehicle that was crossing must be to have come round again.
const lapDistance = 5

// Sensors tell what one vehicle perceives.
type Sensors interface {
	// Locate returns the junction in whose zone the vehicle is, or nil, and its position there.
	Locate() (*light.Junction, light.Position)
	// Look is the oracle.
	Look(*light.Junction) light.Sight
}

// An Observer measures. It returns nothing, so the protocol cannot depend on it.
type Observer interface {
	Noted(light.Note)
	// Changed says that the agent's Claim has.
	Changed()
}

// A Claim is what a vehicle believes that can clash with another's belief.
type Claim struct{ Leads, Green bool }

// A Program is what all the agents of a run share.
type Program struct {
	Config *light.Config
	Round  emu.Time
	// Zone is the distance from the line at which a vehicle starts, and GPSError the deviation of its error in that.
	Zone, GPSError float64
	// Steers is false in an open loop, where no driver is shown a light.
	Steers bool

	in, out light.Message
	buffer  []byte
}

// An Agent is the protocol on one vehicle.
type Agent struct {
	program  *Program
	node     *emu.Node
	sensors  Sensors
	observer Observer
	gpsError float64

	// machine is nil outside a zone. Otherwise the vehicle has come to junction by leg.
	machine        *light.Machine
	junction       *light.Junction
	leg            int
	crossing, gone bool
	// claim and shown are what it last published.
	claim Claim
	shown emu.Light
}

// Start runs the program on a vehicle.
func (p *Program) Start(node *emu.Node, sensors Sensors, observer Observer) *Agent {
	a := &Agent{program: p, node: node, sensors: sensors, observer: observer, gpsError: p.GPSError * node.Rand().NormFloat64()}
	a.publish()
	node.EveryRound(p.Round, a.send, a.endRound)
	return a
}

func (a *Agent) endRound(round int64) {
	junction, self := a.sensors.Locate()
	if a.machine != nil && a.machine.Done() {
		a.machine = nil
	}
	if a.machine == nil && !a.engage(junction, self, round+1) {
		a.publish()
		return
	}
	if a.gone = a.hasLeft(junction, self); a.gone {
		self = light.Position{Gone: true}
	} else {
		self.Distance += a.gpsError
	}
	self.Leg, a.crossing = a.leg, self.Crossing
	a.machine.Tick(round+1, self)
	a.publish()
}

// engage starts a machine if the vehicle believes that it is in a zone.
func (a *Agent) engage(junction *light.Junction, self light.Position, round light.Round) bool {
	if junction == nil || self.Distance+a.gpsError > a.program.Zone && !self.AtLine && !self.Crossing {
		return false
	}
	a.junction, a.leg, a.crossing, a.gone = junction, self.Leg, false, false
	a.machine = light.New(a.program.Config, junction, a.node.ID(), round, func() light.Sight { return a.sensors.Look(junction) }, a.observer.Noted)
	return true
}

// hasLeft reports whether the visit is over. A vehicle may also turn round, and so come to the junction again.
func (a *Agent) hasLeft(junction *light.Junction, self light.Position) bool {
	return a.gone || junction != a.junction || !self.Crossing && (self.Leg != a.leg || a.crossing && self.Distance > lapDistance)
}

func (a *Agent) send(int64) {
	p := a.program
	if a.machine == nil || !a.machine.Outgoing(&p.out) {
		return
	}
	priority := emu.Video
	if p.out.Kind == light.Beacon {
		priority = emu.BestEffort
	}
	a.node.SetPriority(priority)
	p.buffer = p.out.Append(p.buffer[:0])
	a.node.Broadcast(p.buffer)
}

// Receive implements emu.Agent.
func (a *Agent) Receive(from emu.NodeID, payload []byte) {
	if in := &a.program.in; a.machine != nil && in.Parse(payload) && in.Junction == a.junction.ID {
		a.machine.Receive(from, in)
		if a.believes() != a.claim || a.machine.Light() != a.shown {
			a.publish()
		}
	}
}

func (a *Agent) light() emu.Light {
	if a.machine == nil {
		return emu.NoLight
	}
	return a.machine.Light()
}

func (a *Agent) believes() Claim {
	return Claim{Leads: a.State() == light.Leading, Green: a.light() == emu.Green}
}

// publish passes the machine's state to the driver and the observer.
func (a *Agent) publish() {
	if a.shown = a.light(); a.program.Steers {
		a.node.Show(a.driversLight())
	}
	if claim := a.believes(); claim != a.claim {
		a.claim = claim
		a.observer.Changed()
	}
}

func (a *Agent) driversLight() emu.Light {
	if way := a.node.Way(); way.Crossing != nil && len(way.Crossing.Approaches) > light.MaxLegs {
		return emu.StopSign
	}
	// The vehicle may have reached the next junction's zone since the round began. The light is not for that one.
	if a.shown != emu.NoLight && a.hasLeft(a.sensors.Locate()) {
		return emu.NoLight
	}
	return a.shown
}

// Claim returns what the vehicle believes now.
func (a *Agent) Claim() Claim { return a.claim }

// Visit returns the junction that the vehicle last came to, or nil, and by which leg.
func (a *Agent) Visit() (*light.Junction, int) { return a.junction, a.leg }

// State returns the vehicle's role. Outside a zone it listens.
func (a *Agent) State() light.State {
	if a.machine == nil {
		return light.Listening
	}
	return a.machine.State()
}

var roles = [...]string{
	light.Listening: "listening", light.Electing: "electing", light.Following: "following",
	light.Leading: "leading", light.HandingOver: "handover",
}

// Status implements emu.Reporter.
func (a *Agent) Status() emu.Status {
	if a.machine == nil || a.gone && a.State() != light.HandingOver {
		return emu.Status{Role: "driving"}
	}
	status := emu.Status{
		Role: roles[a.State()], Leader: a.machine.Leader(), View: a.machine.View(), Light: a.light(),
		Detail: "came by the leg " + a.junction.LegNames[a.leg],
	}
	if status.Light == emu.StopSign && status.Leader == emu.NoNode {
		status.Role, status.View = "fallback", nil
	}
	return status
}
