package election

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// A Decision is how an instance ended for one node.
type Decision struct {
	// Leader is the node chosen, or emu.NoNode for an abort.
	Leader emu.NodeID
	// View is the final view, which the caller must not change.
	View []emu.NodeID
	// Reason says why the node aborted, in a few words.
	Reason string
}

// Aborted reports whether the node chose nobody.
func (d Decision) Aborted() bool { return d.Leader == emu.NoNode }

// Decide applies the criterion to a machine that is done. The oracle's value counts the node itself.
func (m *Machine) Decide(oracle int) Decision {
	if reason := m.objection(oracle); reason != "" {
		return Decision{View: m.now.view, Reason: reason}
	}
	return Decision{Leader: m.now.best.ID, View: m.now.view}
}

func (m *Machine) objection(oracle int) string {
	quorum := m.rule.Quorum(oracle)
	switch {
	case len(m.now.view) < quorum:
		return "its view is incomplete"
	case m.expectsSolitude(oracle) && len(m.peers) > 0:
		return "its oracle says it is alone, but it heard another"
	case m.rule.Criterion == Pessimistic && !m.confirmed(quorum):
		return "too few peers confirmed a complete view"
	case m.rule.Criterion == ModeratelyPessimistic && m.doubts(quorum) > m.doubtsAllowed(oracle):
		return "it heard an incomplete view in the last round"
	}
	return ""
}

func (m *Machine) expectsSolitude(oracle int) bool { return m.rule.AbortIfNotAlone && oracle <= 1 }

func (p peer) confirms(quorum int) bool { return p.largestView >= quorum }
func (p peer) doubts(quorum int) bool   { return p.lastView > 0 && p.lastView < quorum }

// confirmed reports whether a pessimistic node has heard enough complete views.
func (m *Machine) confirmed(quorum int) bool {
	if m.rule.Variant == Prose {
		return 1+m.countPeers(func(p peer) bool { return m.confirmsFromView(p, quorum) }) == len(m.now.view)
	}
	return 1+m.countPeers(func(p peer) bool { return p.confirms(quorum) }) >= quorum
}

// confirmsFromView leaves out a peer first heard in the last round, which does not enter the view.
func (m *Machine) confirmsFromView(p peer, quorum int) bool {
	return p.confirms(quorum) && slices.Contains(m.next.view, p.id)
}

func (m *Machine) doubts(quorum int) int {
	return m.countPeers(func(p peer) bool { return p.doubts(quorum) })
}

// doubtsAllowed is how many incomplete views of the last round a moderately pessimistic node puts up with.
func (m *Machine) doubtsAllowed(oracle int) int {
	if m.rule.Variant != Listing {
		return 0
	}
	population := m.rule.Population
	if population == 0 {
		strangers := m.countPeers(func(p peer) bool { return !slices.Contains(m.now.view, p.id) })
		population = max(oracle, len(m.now.view)+strangers)
	}
	return population - m.rule.Quorum(oracle)
}

func (m *Machine) countPeers(counts func(peer) bool) int {
	count := 0
	for _, p := range m.peers {
		if counts(p) {
			count++
		}
	}
	return count
}
