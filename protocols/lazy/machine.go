package lazy

type state uint8

const (
	outside state = iota
	joining
	idle
	// contending is the paper's waitingInformAck.
	contending
	informed
	introducing
	// leaving is introducing for a node that its own operation removes.
	leaving
	left
)

func (s state) String() string {
	return [...]string{"outside", "joining", "idle", "contending", "informed", "introducer", "leaving", "left"}[s]
}

func (s state) isMember() bool { return s >= idle && s <= introducing }

// A cause is what an event is.
type cause uint8

const (
	// received is a message from the peer.
	received cause = iota
	// overdue says that the peer has not acknowledged a task-related message in time.
	overdue

	// What the application asks for: to join through the peer, to leave, or to send the peer a task.
	askToJoin
	askToLeave
	askForTask
	// askToMove has an idle member abandon its part of a split group, to join another.
	askToMove

	// waitOver is the paper's join, inform or informed timeout, whichever the state calls for.
	waitOver
	// patienceOver ends an attempt to join that has had no answer although its handlers live.
	patienceOver
	// pingOver and inquiryOver end a helper's and an asker's wait for news of the peer.
	pingOver
	inquiryOver
)

type event struct {
	cause cause
	peer  peer
	message
}

// An environment carries out what a machine decides.
type environment interface {
	send(to peer, m message)
	// startTimer has this event happen after its timeout, in place of any like it that is still to come.
	startTimer(timeout cause, about peer)
	chooseHelpers(candidates peers) peers
	// entered and confirmed are for checkers.
	entered(from, to state)
	confirmed(failed peer)
}

// A machine is one node's protocol, without clock, radio or random numbers. It assumes that messages
// arrive once and in any order.
type machine struct {
	memory
	giveUp giveUpRule
	env    environment
}

// memory is all of a machine's state. No slice in it is changed in place, so assignment copies it.
type memory struct {
	self  peer
	state state
	// list is the group without this node. failed, the paper's deletion informing list, is part of it.
	list, failed peers
	wantsToLeave bool

	// round counts this node's own rounds, which admit joiners once it has heard from all of awaited.
	round            uint32
	joiners, awaited peers
	// queued are the joiners for a later round.
	queued peers
	// lock is the round that has informed this node, and deferred are those that wait to, by rising contender.
	lock     claim
	deferred []claim

	// handlers are the members that have held a joiner's request.
	handlers peers

	// inquiries wait for helpers, and pings are owed to askers.
	inquiries, pings []vigil
}

// A claim is an inform message.
type claim struct {
	contender peer
	round     uint32
	joiners   peers
}

// A stepper feeds a machine one event. It is (*machine).step, except in tests of the checkers.
type stepper func(*machine, event)

func (m *machine) step(e event) {
	switch e.cause {
	case received:
		m.receive(e.peer, e.message)
	case overdue:
		m.onOverdue(e.peer)
	case askToJoin:
		m.join(e.peer)
	case askToLeave:
		m.wantsToLeave = true
	case askForTask:
		m.env.send(e.peer, message{kind: task})
	case askToMove:
		m.startNewLife()
	case waitOver:
		m.onWaitOver()
	case patienceOver:
		m.abandonJoin()
	case pingOver:
		m.reportOn(e.peer, foundSilent)
	case inquiryOver:
		m.conclude(e.peer)
	}
	for m.advance() {
	}
}

func (m *machine) receive(from peer, in message) {
	switch in.kind {
	case joinRequest:
		m.onJoinRequest(in.peers[0])
	case handlerUpdate:
		m.onHandlerUpdate(in.peers[0])
	case joinFail:
		m.abandonJoin()
	case groupStruct:
		m.onGroupStruct(from, in)
	case inform:
		m.onInform(claim{from, in.round, in.peers})
	case informAck:
		m.onInformAck(from, in.round)
	case finish:
		m.onFinish(from, in.round)
	case operation:
		m.onOperation(from, in)
	case operationAck:
		m.onOperationAck(from, in.round)
	case unlisted:
		m.drop(from)
	case check, task:
		m.onContact(from, in.peers)
	case assist:
		m.onAssist(from, in.peers[0])
	case ping:
		m.env.send(from, message{kind: pong})
	case pong:
		m.reportOn(from, foundAlive)
	case foundAlive:
		m.inquiries = endVigil(m.inquiries, in.peers[0])
	case foundSilent:
		m.onFoundSilent(from, in.peers[0])
	}
}

// advance makes one transition that needs no further event, and reports whether there was one.
func (m *machine) advance() bool {
	switch {
	case m.state == outside && m.wantsToLeave:
		m.enter(left)
	case m.state == idle && len(m.deferred) > 0:
		m.serveNextClaim()
	case m.state == idle && (m.wantsToLeave || len(m.queued)+len(m.failed) > 0):
		m.contend()
	case m.state == contending && len(m.awaited) == 0:
		m.introduce()
	case m.state == introducing && len(m.awaited) == 0:
		m.enter(idle)
	case m.state == leaving && len(m.awaited) == 0:
		m.memory = memory{self: m.self, state: leaving, pings: m.pings}
		m.enter(left)
	default:
		return false
	}
	return true
}

func (m *machine) enter(next state) {
	previous := m.state
	m.state = next
	m.env.entered(previous, next)
	if m.waits() {
		m.env.startTimer(waitOver, nobody)
	}
}

func (m *machine) waits() bool { return m.state != outside && m.state != idle && m.state != left }

// onWaitOver sends a task-related message to those that this node waits for, to learn whether they have failed.
func (m *machine) onWaitOver() {
	switch {
	case !m.waits():
		return
	case m.state == joining:
		m.sendAll(m.handlers, message{kind: joinCheck})
	case m.state == informed:
		m.env.send(m.lock.contender, message{kind: check})
	case m.state == contending && m.mustGiveUp():
		m.yield()
		return
	default:
		m.sendAll(m.awaited, message{kind: check, peers: m.failed})
	}
	m.env.startTimer(waitOver, nobody)
}

func (m *machine) sendAll(receivers peers, out message) {
	for _, to := range receivers {
		m.env.send(to, out)
	}
}

// trusts reports whether a peer is listed, and not known to have failed.
func (m *machine) trusts(p peer) bool { return m.list.has(p) && !m.failed.has(p) }

func (m *machine) trusted() peers { return m.list.without(m.failed...) }

// room returns how many more nodes the group can take.
func (m *machine) room() int { return max(maxGroup-1-len(m.list), 0) }
