package lazy

import (
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const (
	// lifeTick makes a first life's number from the clock. Attempts to join are further apart than this,
	// so a restarted node never repeats a number.
	lifeTick = 10 * time.Millisecond
	// A joiner first waits this many times the two timeouts together before it tries afresh.
	firstPatience = 10
	// An inquiry allows one acknowledgement timeout each for the request, the ping and the result.
	inquiryTimeouts = 3
)

// An agent drives a machine by the clock, over a transport.
type agent struct {
	machine
	*service
	node      *emu.Node
	transport *transport
	timers    map[timerKey]emu.Time
	// chain is the length of the longest chain of list messages behind the node's present work.
	chain uint16
	// patience doubles whenever it runs out. A joiner that gives up slows the round that admits it, and could
	// otherwise make the next ones give up in turn, for ever.
	patience emu.Time
	// owesOffer holds the seekers that this member is about to answer.
	owesOffer peers
	prober    prober
}

type timerKey struct {
	timeout cause
	about   peer
}

func newAgent(s *service, node *emu.Node) *agent {
	a := &agent{service: s, node: node, timers: map[timerKey]emu.Time{}, patience: firstPatience * (s.AckTimeout + s.WaitTimeout)}
	a.machine = machine{memory{self: newPeer(node.ID(), uint32(node.Now()/lifeTick))}, giveUpRule(s.GiveUp), a}
	a.transport = newTransport(a)
	s.checker.onStart(a)
	a.planTask()
	return a
}

func (a *agent) handle(e event) {
	if e.cause == patienceOver && a.state == joining {
		a.patience *= 2
	}
	a.stepper(&a.machine, e)
	if a.state == idle || a.state == outside {
		a.chain = 0
	}
	a.checker.review()
}

func (a *agent) Receive(sender emu.NodeID, payload []byte) {
	p, wellFormed := decode(payload)
	switch from := newPeer(sender, p.fromLife); {
	case !wellFormed:
	case p.kind == seek:
		a.onSeek(from)
	case p.kind == offer:
		a.onOffer(from, p.peers[0])
	case p.kind == probe:
		a.onProbe(from, p.peers)
	case p.toLife != a.self.life():
	case p.kind == linkAck:
		a.transport.settle(from, p.sequence)
	case a.transport.accept(from, p):
		a.chain = max(a.chain, p.chain)
		a.handle(event{received, from, p.message})
	}
}

// transmit puts one frame on the air. A frame to nobody is a broadcast.
func (a *agent) transmit(to peer, p packet, again bool) {
	a.checker.onFrame(a, to, p.kind, again)
	p.fromLife, p.toLife = a.self.life(), to.life()
	a.payload = p.appendTo(a.payload[:0])
	// A node may find a former life of its own on the list.
	if to.id() != a.node.ID() {
		a.node.Unicast(to.id(), a.payload)
	}
}

func (a *agent) upTo(span emu.Time) emu.Time {
	return emu.Time(a.node.Rand().Int64N(max(int64(span), 1)))
}

// planTask is the application: it sends tasks to random members, in a Poisson process.
func (a *agent) planTask() {
	const neverSeconds = 1e9
	if wait := a.node.Rand().ExpFloat64() / a.TaskRate; wait < neverSeconds {
		a.node.After(emu.Seconds(wait), func() {
			if others := a.trusted(); a.state.isMember() && len(others) > 0 {
				a.handle(event{cause: askForTask, peer: others[a.node.Rand().IntN(len(others))]})
			}
			a.planTask()
		})
	}
}

func (a *agent) send(to peer, m message) {
	if m.kind.isCheck() && a.transport.stillSending(to, m.kind) {
		return
	}
	a.checker.onMessage(a, to, m.kind)
	var chain uint16
	if m.kind.changesList() {
		chain = min(a.chain, math.MaxUint16-1) + 1
	}
	a.transport.post(to, m, chain)
}

func (a *agent) startTimer(timeout cause, about peer) {
	delay := a.WaitTimeout
	switch timeout {
	case patienceOver:
		delay = a.patience
	case pingOver:
		delay = a.AckTimeout
	case inquiryOver:
		delay = inquiryTimeouts * a.AckTimeout
	}
	key := timerKey{timeout, about}
	a.timers[key] = a.node.Now() + delay
	a.node.After(delay, func() {
		if a.timers[key] == a.node.Now() {
			delete(a.timers, key)
			a.handle(event{cause: timeout, peer: about})
		}
	})
}

func (a *agent) chooseHelpers(candidates peers) peers {
	chosen := slices.Clone(candidates)
	a.node.Rand().Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	a.checker.onInquiry()
	return peers{}.with(chosen[:min(len(chosen), a.Helpers)]...)
}

func (a *agent) entered(from, to state) {
	a.checker.onTransition(a, from, to)
	if to == outside {
		a.transport = newTransport(a)
		a.seekAfter(lifeTick + a.upTo(a.WaitTimeout))
	}
}

func (a *agent) confirmed(failed peer) {
	a.checker.onConfirmation(a, failed)
	a.lookFor(peers{failed}, a.Merge.Probe)
}

// Status shows the owner of the round in progress as the leader. An idle group has none.
func (a *agent) Status() emu.Status {
	status := emu.Status{Role: a.state.String(), Leader: a.lock.contender.id()}
	if a.state == contending || a.state == introducing || a.state == leaving {
		status.Leader = a.node.ID()
	}
	if a.state.isMember() {
		for _, p := range a.list.with(a.self) {
			status.View = append(status.View, p.id())
		}
		status.View = slices.Compact(status.View)
	}
	return status
}
