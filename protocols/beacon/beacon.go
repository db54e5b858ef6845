// Package beacon is the protocol that broadcasts each vehicle's pose once a period, to load and probe the channel.
//
// Each node's periods start at a phase of its own, and each beacon waits a further uniform delay of up to
// jitter. Phase and delay together never pass the period, so with jitter equal to the period a beacon goes at a
// uniformly random instant of every period.
//
// A beacon holds, little-endian: the byte 'B', a 32-bit sequence number, x and y as 64-bit floats, and heading
// and speed as 32-bit floats. That is padded with zeros, or cut, to the size asked for.
package beacon

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

const contentBytes = 29

type settings struct {
	Period   emu.Time  `key:"period" min:"100us" max:"1h" doc:"Time between two beacons of a node."`
	Jitter   *emu.Time `key:"jitter" min:"0s" default:"a tenth of the period" doc:"Longest random delay, drawn anew in each period; at most the period."`
	Bytes    int       `key:"bytes" min:"1" max:"2296" doc:"Payload size. On 802.11p the headers add 38 bytes."`
	Priority string    `key:"priority" oneof:"background best-effort video voice" doc:"EDCA access category."`
	To       string    `key:"to" default:"everybody" doc:"The name of a node. If given, all others send their beacons to it alone, by unicast, while it is in the run."`
}

var priorities = map[string]emu.Priority{
	"background": emu.Background, "best-effort": emu.BestEffort, "video": emu.Video, "voice": emu.Voice,
}

// New returns the default settings of the table [protocols.beacon].
func New() emu.Model {
	return &settings{Period: 100 * time.Millisecond, Bytes: 300, Priority: "best-effort"}
}

func (s *settings) Check() error {
	if s.Jitter != nil && *s.Jitter > s.Period {
		return keys.Errorf("jitter", "must be at most the period, %v", s.Period)
	}
	return nil
}

// service is what all the agents of a run share.
type service struct {
	period, jitter emu.Time
	bytes          int
	buffer         []byte
	// address returns where beacons go, if anywhere. It stands for an address that every node is set up with.
	address func() (emu.NodeID, bool)
	// measuring only gates the count.
	measuring func() bool
	generated int64
}

func (s *settings) Start(sim *emu.Sim) error {
	shared := &service{period: s.Period, jitter: s.Period / 10, bytes: s.Bytes, measuring: sim.Measuring}
	shared.buffer = make([]byte, max(s.Bytes, contentBytes))
	shared.address = s.addressIn(sim)
	if s.Jitter != nil {
		shared.jitter = *s.Jitter
	}
	sim.Deploy(emu.Protocol{
		Name: "beacon",
		NewAgent: func(node *emu.Node) emu.Agent {
			if s.To != "" && node.Name() == s.To {
				return listener{}
			}
			node.SetPriority(priorities[s.Priority])
			return newAgent(node, shared)
		},
		Findings: shared.findings,
	})
	return nil
}

func (s *settings) addressIn(sim *emu.Sim) func() (emu.NodeID, bool) {
	if s.To == "" {
		return func() (emu.NodeID, bool) { return emu.NoNode, true }
	}
	var addressee *emu.Vehicle
	sim.OnEnter(func(v *emu.Vehicle) {
		if v.Name == s.To {
			addressee = v
		}
	})
	sim.OnEnd(func() {
		if addressee == nil && sim.Now() == sim.Duration {
			sim.Warnf("protocols.beacon.to: no node of the run is named %q, so no beacon was sent", s.To)
		}
	})
	return func() (emu.NodeID, bool) {
		if addressee == nil {
			return emu.NoNode, false
		}
		return addressee.ID, addressee.Present()
	}
}

func (s *service) findings() emu.Findings {
	return emu.Findings{
		Values: map[string]any{"generated": s.generated},
		Lines:  []string{fmt.Sprintf("%d beacons of %d bytes, one every %v from each sender", s.generated, s.bytes, s.period)},
	}
}

// A listener does nothing with what it receives: the radio's own statistics say who heard what.
type listener struct{}

func (listener) Receive(emu.NodeID, []byte) {}

type agent struct {
	*service
	node        *emu.Node
	periodStart emu.Time
	sequence    uint32
	onDue       func()
}

func newAgent(node *emu.Node, shared *service) *agent {
	a := &agent{service: shared, node: node}
	a.onDue = a.send
	a.periodStart = node.Now() + a.uniform(a.period-a.jitter)
	a.plan()
	return a
}

func (a *agent) uniform(span emu.Time) emu.Time {
	return emu.Time(a.node.Rand().Int64N(max(int64(span), 1)))
}

func (a *agent) plan() {
	a.node.After(a.periodStart+a.uniform(a.jitter)-a.node.Now(), a.onDue)
	a.periodStart += a.period
}

func (a *agent) send() {
	a.plan()
	to, known := a.address()
	if !known {
		return
	}
	pose, order := a.node.Pose(), binary.LittleEndian
	content := order.AppendUint32(append(a.buffer[:0], 'B'), a.sequence)
	content = order.AppendUint64(content, math.Float64bits(pose.Position.X))
	content = order.AppendUint64(content, math.Float64bits(pose.Position.Y))
	content = order.AppendUint32(content, math.Float32bits(float32(pose.Heading)))
	content = order.AppendUint32(content, math.Float32bits(float32(pose.Speed)))
	a.node.Unicast(to, content[:a.bytes])
	a.sequence++
	if a.measuring() {
		a.generated++
	}
}

func (*agent) Receive(emu.NodeID, []byte) {}
