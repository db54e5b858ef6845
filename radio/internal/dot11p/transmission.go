package dot11p

import (
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

const (
	ackBytes = 14
	// detectionTime is how long a receiver takes to notice a frame.
	detectionTime = 4 * time.Microsecond
	nobody        = -1
)

// A transmission is one frame on the air. Transmissions are reused, with their slices and callbacks.
type transmission struct {
	tally.Frame
	number uint32
	// sender is nil while the transmission is spare.
	sender  *station
	message emu.Frame
	// A data frame has a packet, and an ACK the station that waits for it.
	packet *packet
	asker  *station
	// rate indexes phy.Rates.
	rate     uint8
	powerDBm float64
	// addressee is the place in To of the node that a unicast frame is meant for, or nobody.
	addressee int
	// The candidates among the arrivals dwindle to those that are locked on the frame.
	arrivals kernel.Arrivals

	detected, signalAtRisk    bool
	onDetect, onSignal, onEnd func()
}

func (c *Channel) newTransmission() *transmission {
	if last := len(c.spareTransmissions) - 1; last >= 0 {
		f := c.spareTransmissions[last]
		c.spareTransmissions = c.spareTransmissions[:last]
		return f
	}
	f := &transmission{number: uint32(len(c.transmissions) + 1)}
	f.onDetect = func() {
		c.counts.Load.Advance(c.sim)
		c.detect(f)
	}
	f.onSignal = func() { c.checkSignal(f) }
	f.onEnd = func() { c.endTx(f) }
	c.transmissions = append(c.transmissions, f)
	return f
}

// startTx puts a frame on the air: a packet's message or, if there is no packet, an ACK.
func (c *Channel) startTx(from *station, message emu.Frame, p *packet) *transmission {
	f, now := c.newTransmission(), c.sim.Now()
	f.sender, f.message, f.packet, f.detected, f.signalAtRisk = from, message, p, false, false
	f.Start, f.From, f.Broadcast = now, from.node, message.To == emu.NoNode
	f.rate, f.powerDBm = c.rateOf(&message), from.powerDBm(&message)
	bytes := len(message.Payload) + phy.HeaderBytes
	if f.Generated = now; p == nil {
		f.rate, bytes = ackRate(f.rate), ackBytes
	} else {
		f.Generated = p.queuedAt
	}
	f.End, f.TxPowerDBm = now+c.decoder(f.rate).Airtime(bytes), float32(f.powerDBm)

	c.counts.Load.Advance(c.sim)
	r := &c.receivers[from.node]
	c.counts.Load.Busy += int(^r.state & busy)
	r.deafen()
	r.idleAt = now

	own, milliwatts := c.only(from.node, ownMW)
	c.addPower(own, milliwatts, now)
	c.propagate(f)
	c.tally.Expect(f.From)
	c.address(f)
	c.interfere(f)
	c.sim.At(now+detectionTime, emu.PhaseRadio, f.onDetect)
	c.sim.At(f.End, emu.PhaseRadio, f.onEnd)
	return f
}

func (c *Channel) rateOf(message *emu.Frame) uint8 {
	if message.Mbps == 0 {
		return c.usualRate
	}
	return rateIndex(message.Mbps)
}

func ackRate(data uint8) uint8 { return rateIndex(phy.Rates[data].ForAck().Mbps) }

// address says whom a frame is offered to. An addressee that is too far to be listed is added.
func (c *Channel) address(f *transmission) {
	f.Offered, f.addressee = c.roster.Count()-1, nobody
	if !f.Broadcast {
		f.Offered = 0
		if to, onAir := c.roster.Addressee(&f.message); onAir {
			if f.Offered, f.addressee = 1, slices.Index(f.To, to); f.addressee < 0 {
				distance := float32(c.roster.Positions[f.From].Dist(c.roster.Positions[to]))
				f.addressee, f.To, f.Milliwatts = len(f.To), append(f.To, to), append(f.Milliwatts, 0)
				f.Codes = append(f.Codes, tally.NewCode(distance, c.tally.IntendedRange, obstacles.Clear, emu.LostRange))
			}
		}
	}
}

// endTx ends a frame, and lets its receivers and its sender act on it.
func (c *Channel) endTx(f *transmission) {
	c.counts.Load.Advance(c.sim)
	c.recall(f)
	c.decide(f)
	prefetch.Targets(c.roster.Vehicles, c.decoded)
	c.report(f)
	switch {
	case f.packet == nil:
		c.endAck(f)
	case f.Broadcast:
		c.roster.Deliver(&f.message, c.decoded)
		c.tally.Handed(f.Start, f.End-f.packet.queuedAt, len(c.decoded))
		f.sender.finish()
	default:
		c.endUnicast(f)
	}
	f.sender = nil
	c.spareTransmissions = append(c.spareTransmissions, f)
}

// recall starts fetching what the end of a frame reads. In a large fleet, the frames since its start have pushed that out of the cache.
func (c *Channel) recall(f *transmission) {
	if a := &f.arrivals; len(c.receivers) >= prefetch.LargeFleet {
		prefetch.Row(a.Heard)
		prefetch.Row(a.Candidates)
		prefetch.Row(f.To)
		prefetch.Row(f.Codes)
		prefetch.Row(a.Bearable)
		prefetch.Row(a.HeardMilliwatts)
		prefetch.Elements(c.receivers, a.Heard)
	}
}

// report passes a frame's fates to the counts and the taps. A unicast frame has a fate only at its addressee.
func (c *Channel) report(f *transmission) {
	frame := f.Frame
	if !f.Broadcast {
		first := max(f.addressee, 0)
		last := first + f.Offered
		frame.To, frame.Codes, frame.Milliwatts = f.To[first:last], f.Codes[first:last], f.Milliwatts[first:last]
	}
	c.tally.Count(&frame)
	if !c.sim.Tapped() {
		return
	}
	c.tapped = emu.Transmission{
		Frame: f.message, Start: f.Start, Airtime: f.End - f.Start, Ack: f.packet == nil,
		RateMbps: phy.Rates[f.rate].Mbps, FrequencyGHz: c.settings.Frequency,
		TxPowerDBm: f.powerDBm, NoiseDBm: thermalNoiseDBm + c.settings.NoiseFigure, Receptions: c.tapped.Receptions,
	}
	if f.packet != nil {
		c.tapped.Sequence, c.tapped.Attempt = f.packet.sequence, f.packet.attempts-1
	}
	c.tally.Tell(&frame, &c.tapped)
}

func (f *transmission) payloadStart() emu.Time { return f.Start + phy.Preamble }
