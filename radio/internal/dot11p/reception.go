package dot11p

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/link"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

// propagate finds a frame's power at each node, and the fate that it would have there if it were alone on the air.
func (c *Channel) propagate(f *transmission) {
	keys, signal := f.sender.random.Uint64(), link.Signal{}
	signal.Nodes, signal.Milliwatts = f.To, f.Milliwatts
	c.Budget.Propagate(f.From, f.powerDBm, uint32(keys), &signal)
	prefetch.Elements(c.receivers, signal.Nodes)

	s, decoder := &c.fates, c.decoders[f.rate]
	s.Means, s.Powers, s.Arrivals = signal.Means, signal.Powers, f.arrivals
	s.Key, s.Needs, s.ExposureDB = uint32(keys>>32), &decoder.Needs, float32(phy.Decibels(decoder.Exposure(f.End-f.payloadStart())))
	c.listLevels(s)
	s.Run()
	f.To, f.Horizon, f.Milliwatts = signal.Nodes, signal.Horizon, signal.Milliwatts
	f.arrivals, f.Codes = s.Arrivals, s.Codes
}

// listLevels gives each listed receiver's noise and least power to lock on.
func (c *Channel) listLevels(s *kernel.Fates) {
	if c.alike {
		// The order does not matter.
		s.NoiseDBm, s.LockDBm = c.noiseDBm, c.lockDBm
		return
	}
	s.NoiseDBm, s.LockDBm = s.NoiseDBm[:0], s.LockDBm[:0]
	for _, node := range s.Nodes {
		s.NoiseDBm, s.LockDBm = append(s.NoiseDBm, c.noiseDBm[node]), append(s.LockDBm, c.lockDBm[node])
	}
}

// survives reports whether a frame gets through a hazard H at a node: whether -ln(u) ≥ H, for its draw u under a key.
func (c *Channel) survives(hazard float32, key uint32, node int32) bool {
	return hazard <= c.bearable.Draw(kernel.Random(key, node))
}

// interfere adds a frame's power at each node. Those that are sending or locked are no longer candidates for it.
func (c *Channel) interfere(f *transmission) {
	receivers, a := c.receivers, &f.arrivals
	c.addPower(a.Heard, a.HeardMilliwatts, f.Start)
	kept := 0
	for _, place := range a.Candidates {
		r := &receivers[f.To[place]]
		if r.is(deaf) {
			c.blameDeafness(f, place)
		}
		a.Candidates[kept] = place
		kept += int(r.lacks(locked | deaf))
	}
	a.Candidates = a.Candidates[:kept]
}

// blameDeafness names the cause for a candidate that has sent or gone off the air, if the frame would else have arrived.
func (c *Channel) blameDeafness(f *transmission, place int32) {
	switch node, code := f.To[place], &f.Codes[place]; {
	case code.Fate() != emu.LostCollision:
	case c.roster.OnAir[node]:
		*code = code.With(emu.LostHalfDuplex)
	default:
		*code = code.With(c.roster.Missed(node))
	}
}

// detect lets the candidates lock on to a frame, keeps those that do, and lets carrier sense see it.
func (c *Channel) detect(f *transmission) {
	f.detected = true
	lock, since := state(f.number)<<lockShift|state(f.rate)<<rateShift, instant(f.payloadStart())
	receivers, a, kept := c.receivers, &f.arrivals, 0
	for _, place := range a.Candidates {
		node, power := f.To[place], f.Milliwatts[place]
		r := &receivers[node]
		switch {
		case r.is(deaf):
			c.blameDeafness(f, place)
		case !r.is(locked) && float64(power) >= c.preambleRatio*(r.total-float64(power)+r.noiseMW):
			r.state |= lock
			r.signal, r.hazard, r.since = power, 0, since
			a.Candidates[kept] = place
			kept++
		}
	}
	a.Candidates = a.Candidates[:kept]
	c.setCCABusy(a)
}

// overlapPreamble notes that another frame has begun during a frame's preamble. Only then can its SIGNAL field fail more
// than twice in ten thousand, so only then is it put to the test.
func (c *Channel) overlapPreamble(f *transmission) {
	if !f.signalAtRisk {
		f.signalAtRisk = true
		c.sim.At(f.payloadStart(), emu.PhaseRadio, f.onSignal)
	}
}

// checkSignal frees the receivers that cannot read a frame's SIGNAL field.
func (c *Channel) checkSignal(f *transmission) {
	c.counts.Load.Advance(c.sim)
	key := uint32(f.sender.random.Uint64())
	f.arrivals.Candidates = slices.DeleteFunc(f.arrivals.Candidates, func(place int32) bool {
		node := f.To[place]
		r := &c.receivers[node]
		if r.lockedOn() != f.number || r.overlapped(r.interference()) == 0 ||
			c.survives(c.signalDecoder.HazardPerNs(r.sinr(r.interference()))*float32(phy.Signal), key, node) {
			return false
		}
		r.unlock()
		c.setCCAIdle(node, f.payloadStart())
		return true
	})
}

// decide ends a frame at every node, and leaves in decoded those that received it.
func (c *Channel) decide(f *transmission) {
	a := &f.arrivals
	c.closeLastChunks(f)
	c.decode(f)
	if !f.Broadcast && f.packet != nil {
		c.setNAV(f)
	}
	c.removePower(a.Heard, a.HeardMilliwatts, f.End)
	if c.roster.OnAir[f.From] {
		c.receivers[f.From].state &^= deaf
		own, milliwatts := c.only(f.From, ownMW)
		c.removePower(own, milliwatts, f.End)
	}
}

// closeLastChunks keeps the candidates that are still locked on a frame as it ends, and completes their hazards.
func (c *Channel) closeLastChunks(f *transmission) {
	decoder, receivers, nodes, candidates, end, kept := c.decoders[f.rate], c.receivers, f.To, f.arrivals.Candidates, instant(f.End), 0
	for _, place := range candidates {
		r := &receivers[nodes[place]]
		if r.lockedOn() != f.number {
			c.blameDeafness(f, place)
			continue
		}
		if span := end - r.since; span > 0 {
			r.add(decoder.HazardPerNs(r.sinr(r.interference())), r.interference(), span)
		}
		candidates[kept] = place
		kept++
	}
	f.arrivals.Candidates = candidates[:kept]
}

// decode gives a frame its fate at the receivers that are locked on it, and frees them. A receiver reads a frame that
// would have arrived alone, if it was alone or has survived the others.
func (c *Channel) decode(f *transmission) {
	decoder, receivers, nodes, bearable := c.decoders[f.rate], c.receivers, f.To, f.arrivals.Bearable
	codes, scale, damagedUntil := f.Codes[:len(nodes)], decoder.HazardScale(f.End-f.payloadStart()), f.End+eifsPenalty
	decoded, count := kernel.Resized(c.decoded, len(f.arrivals.Candidates)), 0
	if decoder.ErrorFloor() > 0 {
		c.loseToErrorFloor(f)
	}
	for _, place := range f.arrivals.Candidates {
		node := nodes[place]
		r, code := &receivers[node], codes[place]
		survived := kernel.One(r.hazard*scale <= bearable[place])
		read := kernel.One(code.Fate() == emu.LostCollision) & (int(r.lacks(disturbed)) | survived)
		// Without a branch: if read { code = code.With(emu.Delivered); r.idleAt = f.End } else { r.idleAt = damagedUntil }
		codes[place], r.idleAt = code-tally.Code(read)*tally.Code(emu.LostCollision-emu.Delivered), damagedUntil-emu.Time(read)*eifsPenalty
		decoded[count] = node
		count += read
		r.unlock()
	}
	if c.decoded = decoded[:count]; c.sim.Blocking() {
		c.loseToFilters(f)
	}
}

// loseToErrorFloor marks the receptions that a receiver's curve loses at any SINR.
func (c *Channel) loseToErrorFloor(f *transmission) {
	for _, place := range f.arrivals.Candidates {
		if code := &f.Codes[place]; code.Fate() == emu.LostCollision && c.decoders[f.rate].ErrorFloor() > f.arrivals.Bearable[place] {
			*code = code.With(emu.LostChannel)
		}
	}
}

// loseToFilters takes back the deliveries that a scripted fault blocks.
func (c *Channel) loseToFilters(f *transmission) {
	c.decoded = c.decoded[:0]
	for _, place := range f.arrivals.Candidates {
		switch code, node := &f.Codes[place], f.To[place]; {
		case code.Fate() != emu.Delivered:
		case c.sim.Blocked(&f.message, c.roster.Vehicles[node]):
			*code = code.With(emu.LostChannel)
		default:
			c.decoded = append(c.decoded, node)
		}
	}
}
