package light

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
)

type voting struct {
	// heard lists the elections that a listener has heard, each by its first round.
	heard []Round
	// cancelled is the last round in which it sent or heard a Cancel. It stays out of the elections begun by then.
	cancelled Round
	election  Round
	ballot    *election.Machine
	// heardTwo says that it joined this election on hearing another too, which it tells to abort.
	heardTwo bool
	// voters is the oracle's highest count in this election, as vehicles come and go while it runs.
	voters int
	// failures counts the elections without a leader since firstTry.
	failures int
	firstTry Round
}

// votes reports whether the vehicle takes part in elections: a cluster leader does, and so does one still crossing.
func (m *Machine) votes() bool { return m.self.Front || m.self.Crossing }

func (m *Machine) near(p Position) bool { return p.Front && (p.AtLine || p.Distance <= m.config.Near) }

func (m *Machine) running(election Round) bool {
	return m.cancelled < election && election <= m.now && m.now < election+Round(m.config.Rule.Rounds)
}

func (m *Machine) tooLateFor(election Round) bool { return m.now-election >= m.config.LastJoinRound }

func (m *Machine) listen() {
	m.heard = slices.DeleteFunc(m.heard, func(election Round) bool { return !m.running(election) })
	two := len(m.heard) > 1 && m.config.Exhaustive
	switch {
	case !m.votes() || m.now-m.since < m.config.Listen:
	case two && m.config.TwoElections == AbortBoth:
		m.become(Listening)
		m.pending, m.cancelled = Cancel, m.now
	case len(m.heard) > 0 && m.tooLateFor(m.heard[0]):
		m.become(Listening)
	case len(m.heard) > 0:
		m.join(m.heard[0])
		m.heardTwo = two && m.config.TwoElections == JoinFirst
	case m.near(m.self):
		m.join(m.now)
	}
}

func (m *Machine) hearVote(from emu.NodeID, message *Message) {
	if m.state == Listening && m.running(message.Election) {
		// In the last round its own turn to send may be over, and it would decide without being heard.
		if m.votes() && !m.config.Exhaustive && !m.tooLateFor(message.Election) && m.now+1 < message.Election+Round(m.config.Rule.Rounds) {
			m.join(message.Election)
		} else if !slices.Contains(m.heard, message.Election) {
			m.heard = append(m.heard, message.Election)
		}
	}
	switch {
	case m.state != Electing:
	case message.Election == m.election:
		m.ballot.Receive(from, message.Ballot)
	case message.Kind == SoleVote:
		m.cancel()
	}
}

func (m *Machine) cancel() {
	m.cancelled = m.now
	m.fail("a newcomer heard two elections")
}

func (m *Machine) join(first Round) {
	m.become(Electing)
	m.election, m.voters, m.heardTwo = first, m.countVoters(), false
	m.ballot = election.New(m.config.Rule, election.Candidate{ID: m.id, Rank: m.rank()}, int(m.now-first)+1)
	if m.firstTry == never {
		m.firstTry = first
	}
	m.note(Note{Kind: Joined, Election: first})
}

func (m *Machine) rank() float64 {
	switch {
	case m.self.Crossing || m.self.Committed:
		// It cannot hold a red, so it leads only if nobody else can.
		return math.Inf(-1)
	case m.config.Rank == Nearest:
		return -m.self.Distance
	case m.config.Rank == Farthest:
		return m.self.Distance
	case m.config.Rank == Fastest:
		return m.self.Speed
	case m.config.Rank == WorstView:
		return -float64(m.voters)
	}
	return 0
}

func (m *Machine) elect() {
	if m.self.Gone {
		m.fail("it has left the junction")
		return
	}
	m.voters = max(m.voters, m.countVoters())
	if m.ballot.EndRound(); !m.ballot.Done() {
		return
	}
	decision := m.ballot.Decide(m.voters)
	if decision.Aborted() {
		m.fail(decision.Reason)
		return
	}
	m.note(Note{Kind: Decided, Election: m.election, Peer: decision.Leader})
	if decision.Leader != m.id {
		m.become(Following)
		m.leader, m.heardAt = decision.Leader, never
		return
	}
	m.note(Note{Kind: Elected, Election: m.election, Took: m.now - m.firstTry, View: m.View()})
	m.takeLead(Order{Term: Term{Founder: m.id, Founded: m.now}, Plan: Plan{Phase: noPhase, Last: noPhase}, Silence: m.firstSilence()})
}

func (m *Machine) fail(reason string) {
	m.note(Note{Kind: Decided, Election: m.election, Reason: reason})
	m.failures++
	m.become(Listening)
}

// settled notes that there is a leader, which ends a run of failed elections.
func (m *Machine) settled() {
	m.failures, m.firstTry, m.stopSign = 0, never, m.stopSign && m.starved
}
