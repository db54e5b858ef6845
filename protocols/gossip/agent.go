package gossip

import (
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// A witness is told what an agent does, and never answers.
type witness interface {
	sent(k kind)
	declaredDead(by, id emu.NodeID)
}

type agent struct {
	*settings
	table   table
	node    *emu.Node
	witness witness
	// turns are the members still to be pinged in this pass, and awaited the one that has yet to answer.
	turns   []emu.NodeID
	awaited emu.NodeID
	payload []byte
}

func newAgent(node *emu.Node, s *settings, w witness) *agent {
	// An incarnation from the clock puts a restarted node ahead of the news of its death.
	const incarnationTick = 10 * time.Millisecond
	a := &agent{settings: s, node: node, witness: w}
	a.table = table{self: node.ID(), incarnation: uint32(node.Now() / incarnationTick), known: map[emu.NodeID]item{}}
	node.Every(s.Period, a.onPeriod)
	return a
}

func (a *agent) onPeriod() {
	if it := a.table.known[a.awaited]; a.awaited != emu.NoNode && it.state == alive {
		it.state = suspect
		a.learn(it)
	}
	if a.awaited = a.nextTurn(); a.awaited == emu.NoNode {
		a.send(emu.NoNode, message{kind: join})
		return
	}
	a.sendProbe(a.awaited, ping, a.awaited, a.node.ID())
	a.node.After(a.Period/3, a.askHelpers)
}

func (a *agent) shuffledMembers() []emu.NodeID {
	members := slices.Clone(a.table.members)
	a.node.Rand().Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	return members
}

func (a *agent) nextTurn() emu.NodeID {
	a.turns = slices.DeleteFunc(a.turns, func(id emu.NodeID) bool { return a.table.known[id].state == dead })
	if len(a.turns) == 0 {
		a.turns = a.shuffledMembers()
	}
	if len(a.turns) == 0 {
		return emu.NoNode
	}
	next := a.turns[0]
	a.turns = a.turns[1:]
	return next
}

func (a *agent) askHelpers() {
	if a.awaited == emu.NoNode {
		return
	}
	others := slices.DeleteFunc(a.shuffledMembers(), func(id emu.NodeID) bool { return id == a.awaited })
	for _, helper := range others[:min(len(others), a.Helpers)] {
		a.sendProbe(helper, pingRequest, a.awaited, a.node.ID())
	}
}

// learn takes news, and gives a new suspect its time to refute it.
func (a *agent) learn(it item) {
	if !a.table.learn(it) || it.state != suspect {
		return
	}
	a.node.After(emu.Time(a.SuspicionPeriods)*a.Period, func() {
		if it.state = dead; a.table.learn(it) {
			a.witness.declaredDead(a.node.ID(), it.id)
		}
	})
}

func (a *agent) Receive(from emu.NodeID, payload []byte) {
	in, wellFormed := decode(payload)
	if !wellFormed {
		return
	}
	a.learn(item{from, in.incarnation, alive})
	for _, it := range in.news {
		if in.kind == welcome {
			a.table.found(it)
		} else {
			a.learn(it)
		}
	}
	switch self := a.node.ID(); {
	case in.kind == ping:
		a.sendProbe(from, ack, self, in.asker)
	case in.kind == pingRequest:
		a.sendProbe(in.target, ping, in.target, from)
	case in.kind == ack && in.asker != self:
		a.sendProbe(in.asker, ack, in.target, in.asker)
	case in.kind == ack && in.target == a.awaited:
		a.awaited = emu.NoNode
	case in.kind == join && a.node.Rand().IntN(max(len(a.table.members), 1)) < 2:
		a.send(from, message{kind: welcome, news: a.table.list()})
	}
}

func (a *agent) sendProbe(to emu.NodeID, k kind, target, asker emu.NodeID) {
	a.send(to, message{kind: k, target: target, asker: asker, news: a.table.newsFor(to)})
}

func (a *agent) send(to emu.NodeID, out message) {
	a.witness.sent(out.kind)
	out.incarnation = a.table.incarnation
	a.payload = out.appendTo(a.payload[:0])
	a.node.Unicast(to, a.payload)
}

func (a *agent) Status() emu.Status {
	view := append(slices.Clone(a.table.members), a.node.ID())
	slices.Sort(view)
	return emu.Status{Role: "member", View: view}
}
