package dot11p

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/phy"
)

// ackTimeout runs from the end of a frame until its ACK's payload should have begun.
const ackTimeout = sifs + slot + phy.Preamble

// An exchange is a station's part in acknowledging unicast frames. Its callbacks are made when first needed.
type exchange struct {
	// answer is the ACK that it owes to asker.
	answer   emu.Frame
	asker    *station
	onAnswer func()
	// awaited is the ACK to its own frame, while that is on the air.
	awaited   *transmission
	onTimeout func()
}

// setNAV keeps those that overheard a unicast frame silent for the time of its ACK: virtual carrier sense.
func (c *Channel) setNAV(f *transmission) {
	until := f.End + sifs + phy.Rates[ackRate(f.rate)].Airtime(ackBytes)
	for _, node := range c.decoded {
		if s := c.stations[node]; f.addressee == nobody || node != f.To[f.addressee] {
			s.navUntil = max(s.navUntil, until)
		}
	}
}

func (f *transmission) reachedAddressee() bool {
	return f.addressee != nobody && f.Codes[f.addressee].Fate() == emu.Delivered
}

func (c *Channel) endUnicast(f *transmission) {
	f.sender.awaitAck()
	if !f.reachedAddressee() {
		return
	}
	to, p := c.stations[f.To[f.addressee]], f.packet
	to.oweAck(f)
	if p.handed {
		c.count(&c.counts.Unicast.Duplicates)
		return
	}
	p.handed = true
	c.count(&c.counts.Unicast.Delivered)
	c.tally.Handed(f.Start, f.End-p.queuedAt, 1)
	c.roster.Deliver(&f.message, f.To[f.addressee:][:1])
}

func (s *station) oweAck(f *transmission) {
	if s.onAnswer == nil {
		s.onAnswer = s.sendAck
	}
	s.asker = f.sender
	s.answer = emu.Frame{From: s.vehicle, To: f.message.From.ID, Port: f.message.Port, Priority: f.message.Priority, Mbps: f.message.Mbps}
	s.channel.sim.At(f.End+sifs, emu.PhaseRadio, s.onAnswer)
}

// sendAck answers whatever the medium is doing. No backoff can have counted, since every AIFS is longer than SIFS.
func (s *station) sendAck() {
	if s.off {
		return
	}
	s.accessAt = never
	s.channel.count(&s.channel.counts.Unicast.Acks)
	ack := s.channel.startTx(s, s.answer, nil)
	ack.asker, s.asker.awaited, s.asker = s.asker, ack, nil
}

func (s *station) awaitAck() {
	if s.onTimeout == nil {
		s.onTimeout = s.timeOut
	}
	s.navUntil = max(s.navUntil, s.now()+ackTimeout)
	s.channel.sim.At(s.now()+ackTimeout, emu.PhaseRadio, s.onTimeout)
}

// timeOut gives the ACK up, unless it is being received.
func (s *station) timeOut() {
	if !s.off && (s.awaited == nil || s.receiver().lockedOn() != s.awaited.number) {
		s.retry()
	}
}

func (c *Channel) endAck(f *transmission) {
	switch s := f.asker; {
	case s.off || s.awaited != f:
	case f.reachedAddressee():
		c.count(&c.counts.Unicast.Acknowledged)
		s.awaited = nil
		s.finish()
	default:
		s.retry()
	}
}

func (s *station) retry() {
	s.fail(s.active)
	s.active, s.awaited = nil, nil
	s.plan()
	s.openGate()
}
