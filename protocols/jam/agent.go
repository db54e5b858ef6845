package jam

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/roads"
	"github.com/vanemu/vanemu/protocols/lgms"
)

// speedPeriod is how often a vehicle looks at its own speed.
const speedPeriod = 100 * time.Millisecond

// A purpose is why a message was sent.
type purpose uint8

const (
	asPosition purpose = iota
	asReport
	asRelay
)

// An agent gives a detector its clock, its radio and the membership service.
type agent struct {
	*settings
	detector detector
	node     *emu.Node
	service  *lgms.Service
	roads    *roads.Index
	relays   [2]*emu.Timer
	// count only counts.
	count  func(purpose)
	buffer [reportBytes]byte
}

func newAgent(node *emu.Node, s *settings, index *roads.Index, count func(purpose)) emu.Agent {
	a := &agent{settings: s, detector: detector{timeout: s.timeout()}, node: node, service: lgms.Attach(node), roads: index, count: count}
	if a.service == nil {
		return nil
	}
	for _, e := range [...]end{front, back} {
		a.relays[e] = node.NewTimer(func() { a.relay(e) })
	}
	node.Every(speedPeriod, a.checkSpeed)
	node.Every(s.Period, a.tick)
	return a
}

func (a *agent) situation() situation {
	return situation{a.node.Now(), a.service.Group(), a.node.Pose().Position, a.service.View()}
}

func (a *agent) checkSpeed() {
	if group := a.groupFor(a.roads, a.service.Group(), a.node.Pose()); group != a.service.Group() {
		a.detector.reset()
		a.service.Join(group)
	}
}

func (a *agent) tick() {
	a.detector.forgetOld(a.node.Now())
	if !a.service.Settled() {
		return
	}
	s, pose := a.situation(), a.node.Pose()
	speed := pose.Speed * geom.Unit(pose.Heading).Dot(wayOf(s.group).Axis())
	a.send(asPosition, position{s.group, s.at, speed}.encode(a.buffer[:0]))
	for _, r := range a.detector.decide(s, nil) {
		a.send(asReport, r.encode(a.buffer[:0]))
	}
}

func (a *agent) send(why purpose, payload []byte) {
	a.count(why)
	a.node.Broadcast(payload)
}

func (a *agent) Receive(from emu.NodeID, payload []byte) {
	if p, valid := decodePosition(payload); valid {
		a.detector.hearPosition(a.node.Now(), from, p)
	} else if r, valid := decodeReport(payload); valid {
		if wait, relay := a.detector.hearReport(a.situation(), r); relay {
			// The random part separates members that stand side by side.
			const randomShare = 0.02
			wait = (1-randomShare)*wait + randomShare*a.node.Rand().Float64()
			a.relays[r.end].Reset(emu.Time(wait * float64(a.RelayWait)))
		}
	}
}

func (a *agent) relay(e end) {
	if r, send := a.detector.relay(a.situation(), e); send {
		a.send(asRelay, r.encode(a.buffer[:0]))
	}
}

func (a *agent) ends() ([2]report, bool) { return a.detector.ends(a.node.Now()) }

func (a *agent) Status() emu.Status {
	const roundTo = 50
	if a.service.Group() == lgms.NoGroup {
		return emu.Status{Role: "free"}
	}
	status := emu.Status{Role: a.role(), View: slices.Clone(a.service.View())}
	if ends, known := a.ends(); known {
		status.Detail = fmt.Sprintf("puts the jam at about %.0f m long", roundTo*math.Round(ends[front].at.Dist(ends[back].at)/roundTo))
	}
	return status
}

func (a *agent) role() string {
	switch is := a.detector.is; {
	case is[front] && is[back]:
		return "alone"
	case is[front]:
		return "front"
	case is[back]:
		return "back"
	}
	return "inside"
}
