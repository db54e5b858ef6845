package slmp

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/roads"
)

// service is what all the agents of a run share.
type service struct {
	*settings
	// scratch and payload are reused for every message.
	scratch message
	payload []byte
	roads   *roads.Index
	// onLate and onView only tell the checker.
	onLate func()
	onView func(leader *agent)
}

// An agent drives a machine by its node's clock and the radio.
type agent struct {
	machine
	shared  *service
	node    *emu.Node
	profile profile
	// round is the round in progress or, until started, the first one.
	round   int64
	started bool
}

func (s *service) newAgent(node *emu.Node) emu.Agent {
	first := int64((node.Now() + s.Round - 1) / s.Round)
	a := &agent{shared: s, node: node, profile: newProfile(s.settings, s.roads, node, first), round: first}
	a.machine = newMachine(s.rules(), candidate{node.ID(), a.profile.rank()}, uint32(first), a.profile.topic())
	node.EveryRound(s.Round, a.onSend, a.onEnd)
	return a
}

func (a *agent) onSend(round int64) {
	if s := a.shared; a.send(uint32(round), &s.scratch) {
		if a.state == leading {
			s.onView(a)
		}
		s.payload = s.scratch.appendTo(s.payload[:0])
		a.node.Broadcast(s.payload)
	}
}

func (a *agent) onEnd(round int64) {
	a.nextTopic = a.profile.topic()
	a.act()
	a.self.rank = a.profile.rank()
	a.round, a.started = round+1, true
}

// Receive drops a message from another round: the age in it would be wrong, and would keep a follower
// in a view that it has left.
func (a *agent) Receive(from emu.NodeID, payload []byte) {
	in := &a.shared.scratch
	switch {
	case !hasTopic(payload, a.topic) || !in.decode(payload):
	case in.round == uint32(a.round):
		a.receive(from, in)
	case a.started:
		a.shared.onLate()
	}
}

func (a *agent) Status() emu.Status {
	return emu.Status{Role: a.state.String(), Leader: a.leader.id, View: a.view(), Detail: a.profile.describe(a.topic)}
}
