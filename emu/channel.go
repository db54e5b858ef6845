package emu

// MaxPayload is the most bytes that one frame carries: the largest 802.11 MSDU less its LLC header.
const MaxPayload = 2296

// A Priority is an EDCA access category.
type Priority uint8

// The access categories. The zero value is the default.
const (
	BestEffort Priority = iota
	Background
	Video
	Voice
)

// A Frame is one message from an agent to its peers.
type Frame struct {
	From *Vehicle
	// To is NoNode for a broadcast.
	To NodeID
	// Port is the sending protocol's index in Sim.Protocols.
	Port     uint8
	Priority Priority
	Payload  []byte
	// PowerDBm and Mbps are the power and rate that the agent asked for. Nil and 0 leave them to the radio.
	PowerDBm *float64
	Mbps     float64
}

// A Channel decides who hears what, and hands each reception to the receiver's agent, as Sim.Deliver does.
type Channel interface {
	// Send queues a frame. It copies the payload, and delivers nothing before it returns.
	Send(frame Frame)
	// SetOnAir says that a vehicle's radio has come on, or gone off by a fault or by leaving.
	SetOnAir(v *Vehicle, on bool)
}

// A MemorylessChannel loses each frame with a fixed probability for its link, which allows exact analysis.
type MemorylessChannel interface {
	Channel
	// LinkLoss returns the probability that a frame from one vehicle does not reach another.
	LinkLoss(from, to *Vehicle) float64
	// AllOrNone reports whether all receivers lose a frame together.
	AllOrNone() bool
}

// A Fate is what became of one frame at one receiver.
type Fate uint8

// The fates. An effect is blamed only if the frame would have arrived without it.
const (
	Delivered Fate = iota
	LostRange
	LostBuilding
	LostVehicle
	LostFading
	LostCollision
	LostHalfDuplex
	// LostChannel is a loss on an abstract channel, or on a link that a scripted fault has cut.
	LostChannel
)

var fateNames = [...]string{"delivered", "range", "building", "vehicle", "fading", "collision", "half_duplex", "channel"}

// String returns the fate's name in results.
func (f Fate) String() string {
	if int(f) >= len(fateNames) {
		return "unknown"
	}
	return fateNames[f]
}

// A Transmission is one frame on the air, and its fates. It is valid only during the call that receives it.
type Transmission struct {
	Frame
	Start, Airtime Time
	// Sequence counts the sender's frames; a retry repeats it, with Attempt above 0.
	Sequence uint32
	Attempt  int
	// Ack marks the MAC's own acknowledgement, which has no payload and belongs to no protocol.
	Ack bool
	// These describe the signal, and are 0 on an abstract channel.
	RateMbps, FrequencyGHz, TxPowerDBm, NoiseDBm float64
	// Receptions has the fate at each intended receiver. One that is too far to be listed lost the frame to range.
	Receptions []Reception
}

// A Reception is a frame's fate at one receiver.
type Reception struct {
	To   *Vehicle
	Fate Fate
	// PowerDBm is NaN where the channel did not work it out.
	PowerDBm float64
}

type network struct {
	channel        Channel
	protocols      []Protocol
	filters        []func(*Frame, *Vehicle) bool
	onTransmission []func(*Transmission)
	warned         []agentWarning
}

// SetChannel gives the run its channel.
func (s *Sim) SetChannel(c Channel) { s.channel = c }

// Channel returns the run's channel.
func (s *Sim) Channel() Channel { return s.channel }

// Deliver hands a frame to the receiver's agent of the protocol that sent it.
func (s *Sim) Deliver(frame *Frame, to *Vehicle) {
	if int(frame.Port) < len(to.agents) {
		to.agents[frame.Port].Receive(frame.From.ID, frame.Payload)
	}
}

// A bystander stands in for the agent on a vehicle that takes no part in a protocol.
type bystander struct{}

func (bystander) Receive(NodeID, []byte) {}

// Block adds a filter that scripts loss: a reception for which it returns true is lost to LostChannel.
// On 802.11p it also sees the MAC's acknowledgements, which have no payload.
func (s *Sim) Block(filter func(frame *Frame, to *Vehicle) bool) {
	s.filters = append(s.filters, filter)
}

// Blocking reports whether there is any filter, so that a channel can skip Blocked in its inner loop.
func (s *Sim) Blocking() bool { return len(s.filters) > 0 }

// Blocked reports whether a filter drops this reception.
func (s *Sim) Blocked(frame *Frame, to *Vehicle) bool {
	for _, filter := range s.filters {
		if filter(frame, to) {
			return true
		}
	}
	return false
}

// OnTransmission calls f for each frame once its fates are known, warm-up included.
func (s *Sim) OnTransmission(f func(*Transmission)) { s.onTransmission = append(s.onTransmission, f) }

// Tapped reports whether anything listens to transmissions, so that a channel can skip listing receptions.
func (s *Sim) Tapped() bool { return len(s.onTransmission) > 0 }

// Transmitted passes a finished transmission to those that listen.
func (s *Sim) Transmitted(t *Transmission) {
	for _, f := range s.onTransmission {
		f(t)
	}
}

// SwitchRadio turns a vehicle's radio off or on again. Its agents run on, unaware.
func (s *Sim) SwitchRadio(v *Vehicle, on bool) {
	was := v.OnAir()
	v.radioOff = !on
	if v.OnAir() != was {
		s.setOnAir(v, on)
	}
}

func (s *Sim) setOnAir(v *Vehicle, on bool) {
	if s.channel != nil {
		s.channel.SetOnAir(v, on)
	}
}
