package light

import "math"

// A vehicle that is seen and not heard is silent. Nobody can tell whether it has no radio, or a bad link.
// Either way its driver treats the junction as an all-way stop: stops, lets those go who stopped before, and crosses
// in a gap. This file has what a vehicle does about that, all of it beyond the thesis.

const (
	// A silent vehicle is near its line, or at it, within these many metres.
	nearLine, atLine = 10, 3
	// allSilent is a share of 1 in Order.Silence, which is an exponential mean over silenceMemory control periods.
	allSilent, silenceMemory = math.MaxUint16, 1.2
	// An all-way stop is ordered above one share, and lifted below another.
	stopAbove, liftBelow = 0.6 * allSilent, 0.3 * allSilent
)

// silentLegs says where a leader sees silent cluster leaders.
type silentLegs struct {
	// lasting is the part of atLine that has been so for longer than a new cluster leader takes to say that it is one.
	near, atLine, lasting Legs
	// atLineFor counts the rounds.
	atLineFor [MaxLegs]Round
}

// countVoters returns the oracle's count. Once an election has failed, the silent are left out of it, provided that
// those who are heard are more than half: two groups that cannot hear each other cannot both be.
func (m *Machine) countVoters() int {
	seen := m.oracle().Voters
	if !m.config.ServeSilent || m.failures == 0 {
		return seen
	}
	heard := 1
	for _, n := range m.known {
		if n.Front || n.Crossing {
			heard++
		}
	}
	if 2*heard > seen {
		return min(heard, seen)
	}
	return seen
}

// eachSilent calls f for the cluster leaders in sight that outnumber those heard on their legs. Those that are
// heard are taken to be the farthest, so that nobody at the line is passed over.
func (m *Machine) eachSilent(sight Sight, f func(Position)) {
	var heard [MaxLegs]int
	for _, n := range m.known {
		heard[n.Leg] += int(bit(n.Front))
	}
	for i := len(sight.Fronts) - 1; i >= 0 && m.config.ServeSilent; i-- {
		front := sight.Fronts[i]
		if heard[front.Leg]--; heard[front.Leg] < 0 {
			f(front)
		}
	}
}

// firstSilence is a new leader's guess: what the last leader said, or the silent share of those in sight.
func (m *Machine) firstSilence() uint16 {
	sight, silent := m.oracle(), 0
	m.eachSilent(sight, func(Position) { silent++ })
	return max(m.order.Silence, uint16(allSilent*silent/sight.Voters))
}

func (m *Machine) watchSilent(sight Sight) {
	s := &m.silent
	s.near, s.atLine, s.lasting = 0, 0, 0
	m.eachSilent(sight, func(p Position) {
		if p.Distance < nearLine {
			s.near |= Only(p.Leg)
		}
		if p.Distance < atLine {
			s.atLine |= Only(p.Leg)
		}
	})
	for leg := range s.atLineFor {
		if s.atLineFor[leg]++; !s.atLine.Has(leg) {
			s.atLineFor[leg] = 0
		} else if s.atLineFor[leg] > m.config.Beacon {
			s.lasting |= Only(leg)
		}
	}
	now, mean := allSilent*float64(bit(s.lasting != 0)), float64(m.order.Silence)
	m.order.Silence = uint16(mean + (now-mean)/max(1, silenceMemory*float64(m.config.ControlPeriod)))
}

// greenIsBlocked reports whether a silent vehicle stands at a green, where it will wait for others at their lines.
func (m *Machine) greenIsBlocked(queues []queue) bool {
	lit := m.phase(m.order.Plan.Phase)
	if m.silent.lasting&lit == 0 {
		return false
	}
	for i, q := range queues {
		if m.junction.Phases[i] != lit && q.nearest < atLine {
			return true
		}
	}
	return m.silent.lasting&^lit != 0
}

// silentGoesFirst reports whether a silent vehicle that crosses a phase was at its line before any of the phase was.
func (m *Machine) silentGoesFirst(phase Legs, q queue) bool {
	for leg, rounds := range m.silent.atLineFor {
		if rounds > 0 && rounds >= q.waited && !phase.Has(leg) {
			return true
		}
	}
	return false
}

// tooManySilent reports whether greens would be blocked so often that an all-way stop is quicker.
func (m *Machine) tooManySilent() bool {
	silence := float64(m.order.Silence)
	return silence > stopAbove || m.order.Stop && (silence > liftBelow || m.silent.atLine != 0)
}

// orderStop leases an all-way stop to every leg, once the drivers who had green have had time to see it end.
func (m *Machine) orderStop() {
	begun := m.order.Stop
	m.order.Plan, m.bound = Plan{Phase: noPhase, Last: noPhase}, false
	m.show(0, false)
	if grant := m.order.Grant; !begun && grant.Legs != 0 && m.now < grant.Until+m.config.AllRed {
		return
	}
	m.order.Stop, m.stopUntil = true, m.now+1
	m.noteGrant(Grant{^Legs(0), m.now + m.config.Lease})
	if !begun {
		m.note(Note{Kind: OrderedStop})
	}
}

// cutOff reports whether a leader has for some time heard nobody, and seen enough others to elect without it.
func (m *Machine) cutOff(sight Sight) bool {
	const leastMajority = 2
	if !m.config.ServeSilent || len(m.known) > 0 || sight.Voters <= leastMajority {
		m.inTouch = m.now
	}
	return m.now-max(m.inTouch, m.since) > m.config.Listen
}
