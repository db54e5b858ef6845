package light

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// A State is a vehicle's role.
type State uint8

// The states.
const (
	Listening State = iota
	Electing
	Following
	Leading
	HandingOver
)

// never is a round before every other, with room to add to it.
const never = math.MinInt64 / 2

// A Machine is one vehicle at one junction.
type Machine struct {
	config   *Config
	junction *Junction
	id       emu.NodeID
	oracle   Oracle
	note     func(Note)

	now   Round
	self  Position
	state State
	// since is when the state began.
	since Round

	neighbours
	// pending is a message to send once, in place of the state's own.
	pending  Kind
	sentAt   Round
	saidGone bool

	// order is the latest that the vehicle has heard or given, with a Grant that covers all it has heard of.
	order Order
	// leader is the one that it follows, which it last heard in heardAt.
	leader  emu.NodeID
	heardAt Round
	// greenUntil is the first round without its green, and stopUntil the first without an order to stop and go.
	greenUntil, stopUntil Round
	waited                Round
	// stopSign is the fallback. If starved, only a green ends it; otherwise any leader's order does.
	stopSign, starved bool

	voting
	leading
}

// New returns a vehicle that starts to listen. It reports to note, which must not call the machine.
func New(config *Config, junction *Junction, id emu.NodeID, now Round, oracle Oracle, note func(Note)) *Machine {
	return &Machine{
		config: config, junction: junction, id: id, oracle: oracle, note: note,
		now: now, since: now, sentAt: never, greenUntil: never, stopUntil: never, voting: voting{firstTry: never},
	}
}

func (m *Machine) become(state State) {
	m.state, m.since, m.leader = state, m.now, emu.NoNode
	m.heard = m.heard[:0]
}

// Tick starts a round.
func (m *Machine) Tick(now Round, self Position) {
	m.now, m.self = now, self
	m.forget(now, m.config)
	m.wait()
	switch m.state {
	case Listening:
		m.listen()
	case Electing:
		m.elect()
	case Following:
		m.follow()
	case HandingOver:
		m.awaitAccept()
	}
	if m.state == Leading {
		m.lead()
	}
}

// wait counts the time at the line, and turns to the all-way stop when no light comes.
func (m *Machine) wait() {
	const starvation = "it has had no green for too long"
	if !m.self.AtLine || m.now < m.greenUntil {
		return
	}
	m.waited++
	if m.waited%m.config.Patience == 0 {
		m.starved = true
		switch m.state {
		case Leading:
			m.resign(starvation)
		case Following:
			m.become(Listening)
		}
	}
	if limit := m.config.FallbackAfter; limit > 0 && !m.stopSign && (m.starved || m.failures >= limit) {
		m.stopSign = true
		reason := "its elections fail"
		if m.starved {
			reason = starvation
		}
		m.note(Note{Kind: FellBack, Reason: reason})
	}
}

// Outgoing fills in this round's message, and reports whether there is one.
func (m *Machine) Outgoing(message *Message) bool {
	kind := m.nextKind()
	if kind == Beacon && m.now-m.sentAt < m.config.beaconPeriod(m.self) && !m.self.Gone {
		return false
	}
	m.pending, m.sentAt, m.saidGone = 0, m.now, m.self.Gone
	*message = Message{Kind: kind, Junction: m.junction.ID, Sent: m.now, Position: m.self, Waited: m.waited}
	if kind.carriesBallot() {
		message.Election, message.Ballot = m.election, m.ballot.Message()
		if !m.cleared(m.order.Grant) {
			message.Order.Grant = m.order.Grant
		}
	} else if kind.carriesOrder() {
		message.Order = m.order
	}
	return true
}

func (m *Machine) nextKind() Kind {
	switch {
	case m.state == Listening && (m.pending == Resign || m.pending == Cancel), m.state == Leading && m.pending == Accept:
		return m.pending
	case m.state == Electing && m.heardTwo:
		return SoleVote
	case m.state == Electing:
		return Vote
	case m.state == Leading:
		return Control
	case m.state == HandingOver && m.now-m.since < Round(m.config.HandoverTries):
		return Offer
	}
	return Beacon
}

// Receive takes a peer's message, of which it keeps no part.
func (m *Machine) Receive(from emu.NodeID, message *Message) {
	if message.Junction != m.junction.ID || message.Sent > m.now || m.now-message.Sent >= m.config.Lease {
		return
	}
	m.remember(neighbour{from, message.Position, message.Waited, message.Sent})
	switch {
	case message.Kind.carriesBallot():
		m.noteGrant(m.believable(message))
		m.hearVote(from, message)
	case message.Kind == Cancel && m.state == Electing:
		m.cancel()
	case message.Kind.carriesOrder():
		m.hearOrder(from, message)
	}
}

// Done reports whether the vehicle has left the junction and has nothing more to say.
func (m *Machine) Done() bool { return m.saidGone && m.state != HandingOver && m.pending != Resign }

// Light returns the vehicle's own light. Without a green it is red, whether or not there is a leader.
func (m *Machine) Light() emu.Light {
	switch {
	case m.self.Gone:
		return emu.NoLight
	case m.now < m.greenUntil:
		return emu.Green
	case m.stopSign:
		return emu.StopSign
	case m.now < m.greenUntil+m.config.Yellow:
		return emu.Yellow
	case m.now < m.stopUntil:
		return emu.StopSign
	}
	return emu.Red
}

func (m *Machine) takeGreen(until Round) {
	if until > m.now {
		m.greenUntil, m.waited, m.stopSign, m.starved = until, 0, false, false
	}
}

func (m *Machine) dropGreen() { m.greenUntil = min(m.greenUntil, m.now) }

// State returns the vehicle's role.
func (m *Machine) State() State { return m.state }

// Leader returns the vehicle that this one follows, itself if it leads, or emu.NoNode.
func (m *Machine) Leader() emu.NodeID { return m.leader }

// View returns, by rising ID, the voters that an electing vehicle knows of, or the vehicles that a leader does.
func (m *Machine) View() []emu.NodeID {
	switch m.state {
	case Electing:
		return slices.Clone(m.ballot.Message().View)
	case Leading:
		view := append([]emu.NodeID{m.id}, m.ids...)
		slices.Sort(view)
		return view
	}
	return nil
}
