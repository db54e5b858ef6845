package lazy

import (
	"maps"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const (
	// A node spaces its packets out, or a round in a large group would outlast its own resend timers. The gap leaves
	// room, at 6 Mbit/s, for a packet, its answer and their acknowledgements.
	gapPerPacket = 1500 * time.Microsecond
	gapPerPeer   = 16 * time.Microsecond
	// A packet that is already overdue is resent this many times more slowly.
	overdueSlowdown = 4
	// What an unlisted peer has sent is forgotten after this many acknowledgement timeouts.
	forgetAfter = 10
)

// A transport is one life's reliable, unordered unicast: it resends until acknowledged, and weeds out duplicates.
type transport struct {
	*agent
	// owner is the life that it serves. Once that is over, it falls silent.
	owner    peer
	sequence uint32
	// pending holds the unacknowledged packets for each receiver, by rising sequence number.
	pending  map[peer][]*parcel
	received map[peer]*receipts
	freeAt   emu.Time
}

type parcel struct {
	packet
	to            peer
	sent, settled bool
	wasOverdue    bool
	dueAt         emu.Time
}

type receipts struct {
	floor uint32
	// seen are the sequence numbers from floor up that have arrived.
	seen    []uint32
	heardAt emu.Time
}

func newTransport(a *agent) *transport {
	return &transport{agent: a, owner: a.self, pending: map[peer][]*parcel{}, received: map[peer]*receipts{}}
}

func (l *transport) post(to peer, m message, chain uint16) {
	l.sequence++
	p := &parcel{packet: packet{message: m, sequence: l.sequence, chain: chain}, to: to}
	l.pending[to] = append(l.pending[to], p)
	l.queue(p)
}

func (l *transport) stillSending(to peer, k kind) bool {
	return slices.ContainsFunc(l.pending[to], func(p *parcel) bool { return p.kind == k })
}

func (l *transport) queue(p *parcel) {
	now := l.node.Now()
	leaveAt := max(l.freeAt, now)
	l.freeAt = leaveAt + gapPerPacket + gapPerPeer*emu.Time(len(p.peers))
	l.node.After(leaveAt-now, func() { l.attempt(p) })
}

func (l *transport) live(p *parcel) bool { return !p.settled && l.owner == l.self }

func (l *transport) attempt(p *parcel) {
	if !l.live(p) {
		return
	}
	if !p.sent {
		p.dueAt = l.node.Now() + l.timeoutFor(p)
	}
	p.floor = l.pending[p.to][0].sequence
	l.transmit(p.to, p.packet, p.sent)
	p.sent = true
	wait := l.Resend
	if p.wasOverdue {
		wait *= overdueSlowdown
	}
	// The jitter keeps two hidden senders from colliding again and again.
	wait += l.upTo(wait / 4)
	l.node.After(min(wait, max(p.dueAt-l.node.Now(), 0)), func() { l.onSilence(p) })
}

// timeoutFor returns how long a packet may go unacknowledged. Where no third member could help, the first timeout
// confirms the failure, so it also takes the time that an inquiry would have given the suspect.
func (l *transport) timeoutFor(p *parcel) emu.Time {
	if p.kind.taskRelated() && l.trusts(p.to) && len(l.list)-len(l.failed) == 1 {
		return (1 + inquiryTimeouts) * l.AckTimeout
	}
	return l.AckTimeout
}

func (l *transport) onSilence(p *parcel) {
	if l.live(p) && l.node.Now() >= p.dueAt {
		p.dueAt, p.wasOverdue = l.node.Now()+l.AckTimeout, true
		if p.kind.taskRelated() {
			l.handle(event{cause: overdue, peer: p.to})
		}
		if !p.kind.essential() || !l.trusts(p.to) {
			l.settle(p.to, p.sequence)
		}
	}
	if l.live(p) {
		l.queue(p)
	}
}

func (l *transport) settle(to peer, sequence uint32) {
	parcels := l.pending[to]
	i := slices.IndexFunc(parcels, func(p *parcel) bool { return p.sequence == sequence })
	if i < 0 {
		return
	}
	parcels[i].settled = true
	if l.pending[to] = slices.Delete(parcels, i, i+1); len(parcels) == 1 {
		delete(l.pending, to)
	}
}

// accept acknowledges a packet, and reports whether it is new.
func (l *transport) accept(from peer, p packet) bool {
	l.transmit(from, packet{message: message{kind: linkAck}, sequence: p.sequence}, false)
	r := l.received[from]
	if r == nil {
		maps.DeleteFunc(l.received, func(sender peer, r *receipts) bool {
			return l.node.Now()-r.heardAt > forgetAfter*l.AckTimeout && !l.list.has(sender)
		})
		r = &receipts{}
		l.received[from] = r
	}
	r.floor, r.heardAt = max(r.floor, p.floor), l.node.Now()
	r.seen = slices.DeleteFunc(r.seen, func(sequence uint32) bool { return sequence < r.floor })
	if p.sequence < r.floor || slices.Contains(r.seen, p.sequence) {
		return false
	}
	r.seen = append(r.seen, p.sequence)
	return true
}
