package light

import "github.com/vanemu/vanemu/emu"

// settling is how many rounds an elected leader shows only red, so that two that hear each other find out in time.
const settling = 2

type leading struct {
	// bound says that the predecessor chose the next phase. Choosing anew could pass the lead straight back.
	bound bool
	// inTouch is the last round in which the leader was not cut off.
	inTouch Round
	scratch []queue
	silent  silentLegs
}

func (m *Machine) takeLead(order Order) {
	m.become(Leading)
	m.settled()
	order.Grant = m.order.Grant
	m.leader, m.order, m.bound = m.id, order, order.Plan.Phase != noPhase
}

// lead sets this round's lights.
func (m *Machine) lead() {
	if m.self.Gone {
		m.depart()
		return
	}
	sight := m.oracle()
	if m.cutOff(sight) {
		m.resign("it sees others and hears nobody")
		return
	}
	m.watchSilent(sight)
	if m.tooManySilent() {
		m.orderStop()
		return
	}
	plan, queues := &m.order.Plan, m.queues()
	if plan.Lit && (m.greenIsOver(queues) || m.greenIsBlocked(queues)) {
		*plan, m.bound = Plan{Phase: noPhase, Last: plan.Phase}, false
	}
	if !plan.Lit && (!m.bound || m.config.Policy == Timetable) {
		plan.Phase = m.choosePhase(queues)
	}
	phase := m.phase(plan.Phase)
	if !plan.Lit && phase.Has(m.self.Leg) && m.passLead(phase) {
		return
	}
	if !plan.Lit && phase != 0 && m.mayLight(phase, sight) && !m.silentGoesFirst(phase, queues[plan.Phase]) {
		plan.Lit, plan.Since = true, m.now
	}
	if !plan.Lit || m.intruder(phase, sight) {
		m.show(0, false)
		return
	}
	m.show(m.legsToLease(phase, queues), phase.Has(m.self.Leg))
}

func (m *Machine) phase(index uint8) Legs {
	if int(index) >= len(m.junction.Phases) {
		return 0
	}
	return m.junction.Phases[index]
}

// show leases a green to some legs. The leader's own green needs no lease, as it can end that at once:
// so no clearance is owed after a vehicle that crossed alone.
func (m *Machine) show(green Legs, own bool) {
	m.order.Green, m.order.Stop, m.stopUntil = green, false, never
	m.noteGrant(Grant{green, m.now + m.config.Lease})
	if own {
		m.takeGreen(m.now + 1)
		return
	}
	if m.greenUntil >= m.now && m.self.approaching() {
		m.noteGrant(Grant{Only(m.self.Leg), m.now})
	}
	m.dropGreen()
}

func (m *Machine) mayLight(phase Legs, sight Sight) bool {
	term, grant := m.order.Term, m.order.Grant
	ownEnding := m.greenUntil >= m.now && !phase.Has(m.self.Leg)
	return (term.Number > 0 || m.now-term.Founded >= settling) &&
		(grant.Legs&^phase == 0 || m.cleared(grant)) &&
		!ownEnding && sight.Closing&^phase == 0 && !m.intruder(phase, sight)
}

// intruder reports whether a vehicle from outside the phase is known to be in the junction, or too close to stop.
func (m *Machine) intruder(phase Legs, sight Sight) bool {
	intrudes := func(p Position) bool { return (p.Committed || p.Crossing) && !phase.Has(p.Leg) }
	for _, n := range m.known {
		if intrudes(n.Position) {
			return true
		}
	}
	return intrudes(m.self) || (sight.Committed|sight.Inside)&^phase != 0
}

// passLead is for a leader whose own phase comes next. It offers the lead to a vehicle that will be waiting,
// once the yellow has shown who that is, and reports whether it has.
func (m *Machine) passLead(phase Legs) bool {
	grant := m.order.Grant
	if m.self.Crossing || grant.Legs&^phase != 0 && m.now < grant.Until+m.config.Yellow {
		return false
	}
	successor := m.successor(func(p Position) bool { return !phase.Has(p.Leg) && !p.Committed })
	if successor == emu.NoNode {
		return false
	}
	m.show(0, false)
	m.offer(successor)
	return true
}

// depart is for a leader that has left the junction. A green that is showing goes on under its successor.
func (m *Machine) depart() {
	if !m.order.Plan.Lit {
		m.order.Plan.Phase = noPhase
	}
	phase := m.phase(m.order.Plan.Phase)
	successor := m.successor(func(p Position) bool { return !phase.Has(p.Leg) && !p.Committed })
	if successor == emu.NoNode {
		successor = m.successor(func(Position) bool { return true })
	}
	if successor == emu.NoNode {
		m.resign("it has crossed, and knows of nobody near")
		return
	}
	m.offer(successor)
}

// successor returns the fit cluster leader that is nearest to its line, if any is near.
func (m *Machine) successor(fit func(Position) bool) emu.NodeID {
	var best neighbour
	for _, n := range m.known {
		// At an all-way stop the front vehicles may all be silent, and a queued one can keep the order up.
		near := m.near(n.Position) || m.order.Stop && n.approaching() && n.Distance <= m.config.Near
		if m.config.HandoverTries > 0 && near && fit(n.Position) && (best.id == emu.NoNode || n.Distance < best.Distance) {
			best = n
		}
	}
	return best.id
}

// offer ends the vehicle's lead before the successor's begins, so that no loss can leave both leading.
func (m *Machine) offer(successor emu.NodeID) {
	m.become(HandingOver)
	m.order.Peer = successor
}

func (m *Machine) awaitAccept() {
	// The last offer's answer may come in the round after it.
	if m.now-m.since > Round(m.config.HandoverTries) {
		m.note(Note{Kind: Unanswered, Peer: m.order.Peer})
		m.become(Listening)
	}
}

func (m *Machine) accept(predecessor emu.NodeID, order Order) {
	order.Term.Number++
	order.Peer = predecessor
	m.takeLead(order)
	m.pending = Accept
	m.note(Note{Kind: TookOver, Peer: predecessor})
}

func (m *Machine) resign(reason string) {
	m.show(0, false)
	m.become(Listening)
	m.pending = Resign
	m.note(Note{Kind: Resigned, Reason: reason})
}
