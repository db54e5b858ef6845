package lazy

import "slices"

func (m *machine) join(contact peer) {
	if m.state != outside {
		return
	}
	m.handlers = peers{contact}
	m.enter(joining)
	m.env.send(contact, message{kind: joinRequest, peers: peers{m.self}})
	m.env.startTimer(patienceOver, nobody)
}

// onHandlerUpdate keeps the earlier handlers too: one that crashes may take the forwarded request with it.
func (m *machine) onHandlerUpdate(handler peer) {
	if m.state == joining {
		m.handlers = m.handlers.with(handler)
	}
}

func (m *machine) abandonJoin() {
	if m.state == joining {
		m.startNewLife()
	}
}

// startNewLife goes outside. If some members list the old life, they will find it silent and remove it.
func (m *machine) startNewLife() {
	m.memory = memory{self: m.self + 1, state: m.state, wantsToLeave: m.wantsToLeave}
	m.enter(outside)
}

func (m *machine) onGroupStruct(introducer peer, in message) {
	m.env.send(introducer, message{kind: operationAck, round: in.round})
	if m.state == joining {
		m.handlers = nil
		m.install(in.peers)
	}
}

func (m *machine) onJoinRequest(joiner peer) {
	switch {
	case !m.state.isMember():
		m.refuse(peers{joiner})
	case m.state == informed:
		m.forward(joiner)
	case !slices.ContainsFunc(m.queued, func(p peer) bool { return p.id() == joiner.id() && p > joiner }):
		m.queued = except(m.queued, func(p peer) bool { return p.id() == joiner.id() }).with(joiner)
	}
}

func (m *machine) forward(joiner peer) {
	m.env.send(m.lock.contender, message{kind: joinRequest, peers: peers{joiner}})
	m.env.send(joiner, message{kind: handlerUpdate, peers: peers{m.lock.contender}})
}

func (m *machine) refuse(joiners peers) { m.sendAll(joiners, message{kind: joinFail}) }
