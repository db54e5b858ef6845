package light

import "github.com/vanemu/vanemu/emu"

// follow gives up on a leader that has been silent for a lease, by when any green of its has run out.
func (m *Machine) follow() {
	if m.now-max(m.heardAt, m.since) < m.config.Lease {
		return
	}
	if m.heardAt == never {
		m.failures++
	}
	m.become(Listening)
	if m.near(m.self) {
		m.join(m.now)
	}
}

func (m *Machine) hearOrder(from emu.NodeID, message *Message) {
	order := message.Order
	order.Grant = m.believable(message)
	m.noteGrant(order.Grant)
	kin := order.Term.sameLine(m.order.Term)
	switch {
	case kin && order.Term.Number < m.order.Term.Number:
		if message.Kind == Offer && order.Peer == m.id && m.state == Leading {
			m.pending = Accept
		}
	case message.Kind == Resign:
		if kin && (m.state == Following || m.state == HandingOver) {
			m.dropGreen()
			m.become(Listening)
		}
	case m.state == Leading:
		if !m.config.IgnoreRivals {
			m.resign("it hears another leader")
		}
	case m.heeds(message, kin):
		m.obey(from, message.Sent, order)
		if message.Kind == Offer && order.Peer == m.id && !m.self.Gone {
			m.accept(from, order)
		}
	}
}

// believable returns a message's grant. No honest lease is longer, and a forged one must not stop the junction.
func (m *Machine) believable(message *Message) Grant {
	return Grant{message.Order.Grant.Legs, min(message.Order.Grant.Until, message.Sent+m.config.Lease)}
}

// heeds reports whether a vehicle that does not lead takes an order that is not out of date.
func (m *Machine) heeds(message *Message, kin bool) bool {
	switch m.state {
	case Electing:
		// Others may count on its vote, and the oracles no longer count a leader that is on its way out.
		return message.Kind != Offer
	case Following:
		return m.heardAt == never || kin && (message.Sent >= m.heardAt || message.Order.Term != m.order.Term)
	case HandingOver:
		return kin
	}
	return true
}

func (m *Machine) obey(leader emu.NodeID, sent Round, order Order) {
	if m.state == Electing {
		m.note(Note{Kind: Decided, Election: m.election, Reason: "it heard a leader"})
	}
	if m.state != Following {
		m.become(Following)
	}
	m.settled()
	m.leader, m.heardAt, m.since, m.order.Term = leader, sent, sent, order.Term
	m.stopUntil, m.order.Silence = never, order.Silence
	if order.Stop {
		m.stopUntil = order.Grant.Until
	}
	if order.Green.Has(m.self.Leg) {
		m.takeGreen(order.Grant.Until)
	} else {
		m.dropGreen()
	}
}

// noteGrant remembers leases, anybody's, so that the vehicle can respect them if it comes to lead.
func (m *Machine) noteGrant(grant Grant) {
	known := &m.order.Grant
	switch {
	case m.cleared(grant):
	case m.cleared(*known):
		*known = grant
	default:
		*known = Grant{known.Legs | grant.Legs, max(known.Until, grant.Until)}
	}
}

// cleared reports whether a grant's leases, yellow and all-red time are all over.
func (m *Machine) cleared(grant Grant) bool {
	return grant.Legs == 0 || m.now >= grant.Until+m.config.Yellow+m.config.AllRed
}
