// Package hazard is a multi-hop warning that slows the traffic behind a stopped car. It is an example of a protocol that
// advises its driver and reports measures; `vanemu python hazard` prints the same protocol in Python.
//
// A car that comes to a stop broadcasts an alert once a period, unless it has been warned of one ahead. A receiver
// further back than the sender passes the alert on after
//
//	wait = longest_wait · (1 - min(progress/hop_m, 1))
//
// so the furthest goes first, and the others cancel when they hear it. A driver who approaches the stopped car is
// advised to slow down and, if in its lane, to leave that lane. The advice lapses after four periods without an alert.
//
// "Behind" is measured along the stopped car's heading, so the protocol suits roads that are roughly straight.
package hazard

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const (
	stoppedBelowMps = 0.5
	movingAboveMps  = 5
	halfLaneM       = 1.75
	// lanePatience is how long a driver tries one side, which may have no lane, before being advised the other.
	lanePatience = 6 * time.Second
	periodsValid = 4
)

type settings struct {
	Period      emu.Time `key:"period" min:"10ms" max:"1m" doc:"Time between two alerts of a stopped car."`
	LongestWait emu.Time `key:"longest_wait" min:"0s" max:"1s" doc:"How long a receiver right beside the sender waits before it passes an alert on."`
	Hop         float64  `key:"hop_m" min:"1" max:"10000" doc:"A receiver this far behind the sender passes it on at once."`
	Reach       float64  `key:"reach_m" min:"0" max:"100000" doc:"How far behind the stopped car an alert counts."`
	SlowWithin  float64  `key:"slow_within_m" min:"0" max:"100000" doc:"How far behind it drivers are advised to slow down and change lanes."`
	SpeedLimit  float64  `key:"speed_limit_mps" min:"0" max:"100" doc:"The speed that they are advised."`
}

// New returns the default settings of the table [protocols.hazard].
func New() emu.Model {
	return &settings{Period: 500 * time.Millisecond, LongestWait: 20 * time.Millisecond, Hop: 400, Reach: 1500, SlowWithin: 600, SpeedLimit: 16.7}
}

func (s *settings) Start(sim *emu.Sim) error {
	sim.Deploy(emu.Protocol{Name: "hazard", NewAgent: s.newAgent, Measures: []string{"latency_s", "hops", "notice_m"}})
	return nil
}

// An alert is the payload, little-endian and 200 bytes long.
type alert struct {
	Origin  emu.NodeID
	Hops    uint32
	Sent    emu.Time
	Place   geom.Point
	Heading float64
	// SenderBehind is how far behind the stopped car the last sender was.
	SenderBehind float64
	_            [152]byte
}

// A relay is an alert that waits to be passed on.
type relay struct {
	alert alert
	timer *emu.Timer
}

type agent struct {
	*settings
	node     *emu.Node
	role     string
	hasMoved bool
	newest   map[emu.NodeID]emu.Time
	relays   map[emu.NodeID]*relay
	expiry   *emu.Timer

	side           int
	nextLaneAdvice emu.Time
}

func (s *settings) newAgent(node *emu.Node) emu.Agent {
	a := &agent{settings: s, node: node, role: "driving", newest: map[emu.NodeID]emu.Time{}, relays: map[emu.NodeID]*relay{}, side: 1}
	a.expiry = node.NewTimer(a.forget)
	node.SetPriority(emu.Voice)
	node.Every(s.Period, a.checkOwnSpeed)
	return a
}

func (a *agent) Status() emu.Status { return emu.Status{Role: a.role} }

func (a *agent) checkOwnSpeed() {
	pose := a.node.Pose()
	a.hasMoved = a.hasMoved || pose.Speed > movingAboveMps
	switch stopped := a.hasMoved && pose.Speed < stoppedBelowMps; {
	case a.role == "driving" && stopped:
		a.role = "stopped"
		a.node.Mark("hazard", a.node.Name()+" has stopped, and warns")
	case a.role == "stopped" && !stopped:
		a.role = "driving"
	}
	if a.role == "stopped" {
		a.send(alert{Origin: a.node.ID(), Hops: 1, Sent: a.node.Now(), Place: pose.Position, Heading: pose.Heading})
	}
}

func (a *agent) send(m alert) {
	payload, _ := binary.Append(nil, binary.LittleEndian, m) // its size is fixed
	a.node.Broadcast(payload)
}

func (a *agent) Receive(_ emu.NodeID, payload []byte) {
	var m alert
	if _, err := binary.Decode(payload, binary.LittleEndian, &m); err != nil {
		return
	}
	if newest, heard := a.newest[m.Origin]; heard && m.Sent <= newest {
		if r := a.relays[m.Origin]; r != nil && m.SenderBehind >= r.alert.SenderBehind {
			r.timer.Stop() // one who is further back has passed it on
		}
		return
	}
	a.newest[m.Origin] = m.Sent
	pose := a.node.Pose()
	way, forward := m.Place.Sub(pose.Position), geom.Unit(m.Heading)
	behind, aside := way.Dot(forward), way.Cross(forward)
	if behind <= 0 || behind > a.Reach {
		return
	}
	a.planRelay(m, behind)
	if math.Cos(pose.Heading-m.Heading) > 0.5 {
		a.node.Measure("latency_s", float64(a.node.Now()-m.Sent)/1e9)
		a.node.Measure("hops", float64(m.Hops))
		if a.role != "stopped" {
			a.heed(behind, aside)
		}
	}
}

func (a *agent) planRelay(m alert, behind float64) {
	gain := (behind - m.SenderBehind) / a.Hop
	if gain <= 0 {
		return
	}
	r := a.relays[m.Origin]
	if r == nil {
		r = &relay{}
		r.timer = a.node.NewTimer(func() { a.send(r.alert) })
		a.relays[m.Origin] = r
	}
	r.alert = m
	r.alert.Hops, r.alert.SenderBehind = m.Hops+1, behind
	r.timer.Reset(emu.Seconds(a.LongestWait.Seconds() * (1 - min(gain, 1))))
}

func (a *agent) heed(behind, aside float64) {
	if a.role == "driving" {
		a.node.Measure("notice_m", behind)
		a.role = "warned"
	}
	a.expiry.Reset(periodsValid * a.Period)
	if behind > a.SlowWithin {
		return
	}
	a.role = "slowing"
	a.node.AdviseSpeed(a.SpeedLimit)
	if math.Abs(aside) >= halfLaneM {
		a.node.AdviseLaneChange(0)
	} else if now := a.node.Now(); now >= a.nextLaneAdvice {
		a.node.AdviseLaneChange(a.side)
		a.side, a.nextLaneAdvice = -a.side, now+lanePatience
	}
}

func (a *agent) forget() {
	a.role = "driving"
	a.node.AdviseSpeed(math.Inf(1))
	a.node.AdviseLaneChange(0)
}
