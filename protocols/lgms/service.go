package lgms

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
)

const protocolName = "lgms"

// A Service is the membership service of one vehicle, as its application sees it.
type Service struct{ agent *agent }

// Attach returns the service on a node's vehicle, or nil if the run has no [protocols.lgms]. Call it from
// the NewAgent of a later protocol. The service then joins and leaves only when it is told to.
func Attach(node *emu.Node) *Service {
	a, running := node.Agent(protocolName).(*agent)
	if !running {
		return nil
	}
	a.attached = true
	return &Service{a}
}

// Join makes the node a member of a group, and of no other. Joining NoGroup is leaving.
func (s *Service) Join(group Group) { s.agent.setGroup(group) }

// Leave makes the node a non-member.
func (s *Service) Leave() { s.agent.setGroup(NoGroup) }

// Group returns the group that the node is a member of.
func (s *Service) Group() Group { return s.agent.group }

// View returns the view by rising ID. The slice is the service's own, and changes with the view.
func (s *Service) View() []emu.NodeID { return s.agent.view }

// Settled reports whether the node has been a member long enough to have heard a heartbeat from each neighbour.
func (s *Service) Settled() bool {
	a := s.agent
	return a.group != NoGroup && a.node.Now()-a.joinedAt >= a.timeout
}

// A witness is told all that happens at one node. It never answers, so the node learns nothing from it.
type witness interface {
	installer
	heard(from emu.NodeID)
	sent()
	changedGroup(group Group)
	// overruled says that a protocol on top decides who joins, though the settings do too.
	overruled()
}

// An agent gives a machine its clock and radio.
type agent struct {
	machine
	node     *emu.Node
	witness  witness
	timer    *emu.Timer
	timing   bool
	attached bool
	joinedAt emu.Time
	buffer   [heartbeatBytes]byte
}

func newAgent(node *emu.Node, s *settings, w witness) *agent {
	a := &agent{machine: machine{self: node.ID(), timeout: s.timeout(), out: w}, node: node, witness: w}
	a.timer = node.NewTimer(a.onTimer)
	node.Every(s.Heartbeat, a.beat)
	// A later protocol has its chance to attach first.
	node.After(0, func() {
		if !a.attached {
			s.Members.apply(a)
		} else if s.Members != everyone {
			w.overruled()
		}
	})
	return a
}

func (a *agent) beat() {
	a.witness.sent()
	a.node.Broadcast(a.heartbeat().encode(a.buffer[:0]))
}

func (a *agent) Receive(from emu.NodeID, payload []byte) {
	h, valid := decodeHeartbeat(payload)
	if !valid || h.from != from || from == a.self {
		return
	}
	a.witness.heard(from)
	a.receive(a.node.Now(), h)
	if !a.timing {
		a.timing = true
		a.timer.Reset(a.timeout)
	}
}

func (a *agent) onTimer() {
	var next emu.Time
	if next, a.timing = a.expire(a.node.Now()); a.timing {
		a.timer.Reset(next - a.node.Now())
	}
}

// setGroup keeps joins and leaves alternating, as the paper asks of an application.
func (a *agent) setGroup(group Group) {
	if group == a.group {
		return
	}
	if a.group != NoGroup {
		a.witness.changedGroup(NoGroup)
		a.leave()
	}
	if group != NoGroup {
		a.joinedAt = a.node.Now()
		a.witness.changedGroup(group)
		a.join(group)
	}
}

func (a *agent) Status() emu.Status {
	if a.group == NoGroup {
		return emu.Status{Role: "non-member"}
	}
	return emu.Status{Role: "member", View: slices.Clone(a.view)}
}
