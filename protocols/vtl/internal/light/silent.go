package light

import "github.com/vanemu/vanemu/emu"

// A vehicle that is seen and not heard is silent. Nobody can tell whether it has no radio, or a bad link.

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

// silentFronts returns, as neighbours without an ID, the cluster leaders in sight that outnumber those heard on their legs.
func (m *Machine) silentFronts(sight Sight) []neighbour {
	silent := m.silent[:0]
	if !m.config.ServeSilent {
		return silent
	}
	var heard [MaxLegs]int
	for _, n := range m.known {
		if n.Front {
			heard[n.Leg]++
		}
	}
	// Those that are heard are taken to be the farthest, so that nobody at the line is passed over.
	for i := len(sight.Fronts) - 1; i >= 0; i-- {
		front := sight.Fronts[i]
		if heard[front.Leg]--; heard[front.Leg] < 0 {
			silent = append(silent, neighbour{id: emu.NoNode, Position: front})
		}
	}
	m.silent = silent
	return silent
}

// cutOff reports whether a leader has for some time heard nobody, and seen enough others to elect without it.
func (m *Machine) cutOff(sight Sight) bool {
	const leastMajority = 2
	if !m.config.ServeSilent || len(m.known) > 0 || sight.Voters <= leastMajority {
		m.inTouch = m.now
	}
	return m.now-max(m.inTouch, m.since) > m.config.Listen
}
