package election

import "encoding/binary"

// AppendState adds a fingerprint to data, so that an exhaustive search can merge executions. Two machines of one
// node, in one round, that have the same fingerprint will send the same messages and, given this oracle value,
// make the same decision, whatever they hear from now on.
func (m *Machine) AppendState(data []byte, oracle int) []byte {
	for _, known := range [...]knowledge{m.now, m.next} {
		data = binary.AppendUvarint(data, uint64(known.best.ID))
		for _, id := range known.view {
			data = binary.AppendUvarint(data, uint64(id))
		}
		data = append(data, 0)
	}
	if m.expectsSolitude(oracle) {
		data = append(data, byte(min(len(m.peers), 1)))
	}
	quorum := m.rule.Quorum(oracle)
	switch m.rule.Criterion {
	case Pessimistic:
		if m.rule.Variant == Prose {
			return m.appendPeers(data, len(m.peers)+1, func(p peer) bool { return m.confirmsFromView(p, quorum) })
		}
		return m.appendPeers(data, quorum-1, func(p peer) bool { return p.confirms(quorum) })
	case ModeratelyPessimistic:
		doubts := func(p peer) bool { return p.doubts(quorum) }
		if m.rule.Variant == Listing && m.rule.Population == 0 {
			// Each peer heard may yet raise the node's estimate of the population.
			data = m.appendPeers(data, len(m.peers)+1, func(peer) bool { return true })
			return m.appendPeers(data, len(m.peers)+1, doubts)
		}
		return m.appendPeers(data, m.doubtsAllowed(oracle)+1, doubts)
	}
	return data
}

// appendPeers lists the peers that count. Once there are enough to settle the matter, it is all one who they are.
func (m *Machine) appendPeers(data []byte, enough int, counts func(peer) bool) []byte {
	if m.countPeers(counts) >= enough {
		return append(data, 0)
	}
	data = append(data, 1)
	for _, p := range m.peers {
		if counts(p) {
			data = binary.AppendUvarint(data, uint64(p.id))
		}
	}
	return append(data, 0)
}
