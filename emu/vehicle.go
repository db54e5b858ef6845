package emu

import (
	"cmp"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
)

// A NodeID numbers the vehicles of a run from 1, in order of entry. It is also the radio address.
type NodeID uint32

// NoNode stands for nobody. As a frame's destination it means everybody.
const NoNode NodeID = 0

// MaxVehicles is the most vehicles that can be in a run at once.
const MaxVehicles = 1_000_000

// A Pose is where a vehicle is and how it moves.
type Pose struct {
	// Position is the centre of the body, where the antenna sits, in the input's own coordinates.
	Position geom.Point
	// Heading is in radians anticlockwise from east.
	Heading float64
	// Speed is in m/s.
	Speed float64
}

// A Body is a vehicle's kind, such as "car" or "truck", and its size in metres. Without a size it is no obstacle.
type Body struct {
	Kind                  string
	Length, Width, Height float64
}

// A Vehicle is the truth about one node, moving or fixed.
type Vehicle struct {
	// agents is indexed by port. It starts in firstAgent, so that a delivery usually reads one cache line.
	agents     []Agent
	firstAgent [1]Agent

	// ID is given by Enter.
	ID NodeID
	// Slot is a small index, for flat arrays, that no other vehicle has while this one is present.
	Slot int
	// Name is the user's name for the vehicle. It also selects its random streams.
	Name string
	Pose
	Body
	// Unequipped vehicles have no radio and run no protocol.
	Unequipped bool
	// AntennaHeight is in metres; 0 leaves it to the radio model.
	AntennaHeight float64
	// TxPowerDBm overrides the radio model's transmit power.
	TxPowerDBm *float64
	Driving

	advice           advice
	clock            clock
	nodes            []*Node
	visits           int
	present, crashed bool
	radioOff         bool
}

// Box returns the outline of the body.
func (v *Vehicle) Box() geom.Box {
	return geom.Box{Centre: v.Position, Forward: geom.Unit(v.Heading), Length: v.Length, Width: v.Width}
}

// Present reports whether the vehicle has entered and not left.
func (v *Vehicle) Present() bool { return v.present }

// Running reports whether the vehicle's protocols run: it is present, equipped and has not crashed.
func (v *Vehicle) Running() bool { return v.present && !v.Unequipped && !v.crashed }

// OnAir reports whether the vehicle can send and receive.
func (v *Vehicle) OnAir() bool { return v.Running() && !v.radioOff }

type fleet struct {
	vehicles         []*Vehicle
	byName           map[string]*Vehicle
	entered, slots   int
	freeSlots        []int
	layout           uint64
	onEnter, onLeave []func(*Vehicle)
}

// Vehicles returns those present, by rising ID. The slice is the run's own: it changes as they enter and leave.
func (s *Sim) Vehicles() []*Vehicle { return s.vehicles }

// Vehicle returns the present vehicle with this ID, or nil.
func (s *Sim) Vehicle(id NodeID) *Vehicle {
	if i, found := s.indexOf(id); found {
		return s.vehicles[i]
	}
	return nil
}

// Named returns the present vehicle with this name, or nil.
func (s *Sim) Named(name string) *Vehicle { return s.byName[name] }

// Entered returns how many distinct vehicles have entered so far.
func (s *Sim) Entered() int { return s.entered }

// Layout returns a number that changes whenever vehicles have moved, entered or left, to key caches on.
func (s *Sim) Layout() uint64 { return s.layout }

// OnEnter calls f for each vehicle that enters, before its agents start.
func (s *Sim) OnEnter(f func(*Vehicle)) { s.onEnter = append(s.onEnter, f) }

// OnLeave calls f for each vehicle that leaves, after its agents have stopped.
func (s *Sim) OnLeave(f func(*Vehicle)) { s.onLeave = append(s.onLeave, f) }

func (s *Sim) indexOf(id NodeID) (int, bool) {
	return slices.BinarySearchFunc(s.vehicles, id, func(v *Vehicle, id NodeID) int { return cmp.Compare(v.ID, id) })
}

// Enter adds a vehicle and starts its agents. One that has left may enter again: it keeps its ID, and
// its agents start afresh.
func (s *Sim) Enter(v *Vehicle) {
	if err := s.admit(v); err != nil {
		s.Fail(err)
		return
	}
	if v.ID == NoNode {
		s.entered++
		v.ID = NodeID(s.entered)
	}
	if last := len(s.freeSlots) - 1; last >= 0 {
		v.Slot, s.freeSlots = s.freeSlots[last], s.freeSlots[:last]
	} else {
		v.Slot = s.slots
		s.slots++
	}
	if s.byName == nil {
		s.byName = map[string]*Vehicle{}
	}
	i, _ := s.indexOf(v.ID)
	s.vehicles = slices.Insert(s.vehicles, i, v)
	s.byName[v.Name] = v
	v.present = true
	v.visits++
	s.layout++
	for _, f := range s.onEnter {
		f(v)
	}
	if v.Running() {
		s.startAgents(v)
	}
}

func (s *Sim) admit(v *Vehicle) error {
	switch {
	case s.byName[v.Name] != nil:
		return input.Errorf("", 0, "at %v two nodes are named %q; give one of them another id", s.now, v.Name)
	case len(s.vehicles) >= MaxVehicles:
		return input.Errorf("", 0, "at %v the run holds more than %d nodes at once, which is the limit", s.now, MaxVehicles)
	}
	return nil
}

// Leave stops a vehicle's agents and removes it.
func (s *Sim) Leave(v *Vehicle) {
	if !v.present {
		return
	}
	s.stopAgents(v)
	i, _ := s.indexOf(v.ID)
	s.vehicles = slices.Delete(s.vehicles, i, i+1)
	delete(s.byName, v.Name)
	v.present = false
	s.layout++
	for _, f := range s.onLeave {
		f(v)
	}
	s.freeSlots = append(s.freeSlots, v.Slot)
}
