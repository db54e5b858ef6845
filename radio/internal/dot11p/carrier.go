package dot11p

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// A powerStep changes the power on the air at some nodes, and lists those that then need more attention.
// It is the MAC's inner loop, so there is a twin in assembly.
type powerStep struct {
	receivers  []receiver
	nodes      []int32
	milliwatts []float32
	// sign is 1 as a frame begins, -1 as it ends, and 0 for only the lists.
	sign  float64
	ccaMW float64
	// edge is added to a node's cbrEdges if its power crosses the level of the CBR.
	edge instant

	// These have places in nodes. A receiver is unsettled if its busy flag is not what CCA now says:
	// busy while it is locked, deaf, or senses ccaMW.
	locked, unsettled []int32
}

// stepPower returns a step that has been taken, and lasts until the next.
func (c *Channel) stepPower(nodes []int32, milliwatts []float32, sign int, now emu.Time) *powerStep {
	s := &c.step
	s.receivers, s.nodes, s.milliwatts, s.sign, s.edge = c.receivers, nodes, milliwatts[:len(nodes)], float64(sign), instant(-sign)*instant(now)
	s.locked, s.unsettled = kernel.Resized(s.locked, len(nodes)), kernel.Resized(s.unsettled, len(nodes))
	s.runFrom(s.runVector())
	return s
}

func (s *powerStep) runFrom(first, lockedCount, unsettledCount int) {
	for i := first; i < len(s.nodes); i++ {
		r := &s.receivers[s.nodes[i]]
		before := r.total
		r.total += float64(s.sign * float64(s.milliwatts[i]))
		r.cbrEdges += s.edge * instant(under(before, cbrMW)^under(r.total, cbrMW))
		idle := under(r.total, s.ccaMW) & r.lacks(locked|deaf)
		s.locked[lockedCount], s.unsettled[unsettledCount] = int32(i), int32(i)
		lockedCount += int(1 - r.lacks(locked))
		unsettledCount += int(idle ^ r.lacks(busy))
	}
	s.locked, s.unsettled = s.locked[:lockedCount], s.unsettled[:unsettledCount]
}

// under returns 1 if a is less than b, and else 0.
func under(a, b float64) state { return state(math.Float64bits(a-b) >> 63) }

// addPower adds a frame's power at some nodes. CCA sees it only after the detection time.
func (c *Channel) addPower(nodes []int32, milliwatts []float32, now emu.Time) {
	s := c.stepPower(nodes, milliwatts, 1, now)
	for _, i := range s.locked {
		if r := &c.receivers[nodes[i]]; r.since-instant(now) > 0 {
			c.overlapPreamble(c.transmissions[r.lockedOn()-1])
		}
	}
	c.closeChunks(s, now)
}

// removePower takes a frame's power away at some nodes, and lets the medium turn idle there if it can.
func (c *Channel) removePower(nodes []int32, milliwatts []float32, now emu.Time) {
	s := c.stepPower(nodes, milliwatts, -1, now)
	c.closeChunks(s, now)
	for _, i := range s.unsettled {
		if r := &c.receivers[nodes[i]]; r.is(busy) {
			r.state, r.idleAt = r.state&^busy, max(r.idleAt, now)
			if c.counts.Load.Busy--; r.is(watched) {
				c.stations[nodes[i]].plan()
			}
		}
	}
}

// setCCAIdle lets the medium turn idle at a node, unless something keeps it busy.
func (c *Channel) setCCAIdle(node int32, now emu.Time) {
	nodes, milliwatts := c.only(node, 0)
	c.removePower(nodes, milliwatts, now)
}

// only returns the lists for a step at one node, without allocating.
func (c *Channel) only(node int32, milliwatts float32) ([]int32, []float32) {
	c.alone.node[0], c.alone.milliwatts[0] = node, milliwatts
	return c.alone.node[:], c.alone.milliwatts[:]
}

// setCCABusy turns the medium busy at those that hear a frame, if they are locked or sense enough power.
func (c *Channel) setCCABusy(a *kernel.Arrivals) {
	for _, i := range c.stepPower(a.Heard, a.HeardMilliwatts, 0, 0).unsettled {
		if r := &c.receivers[a.Heard[i]]; !r.is(busy) {
			r.state |= busy
			if c.counts.Load.Busy++; r.is(watched) {
				c.stations[a.Heard[i]].freeze()
			}
		}
	}
}

// closeChunks adds, at the receivers that a step found locked, the hazard of the payload since the step before.
func (c *Channel) closeChunks(s *powerStep, now emu.Time) {
	receivers, nodes, milliwatts, sign := s.receivers, s.nodes, s.milliwatts[:len(s.nodes)], s.sign
	for _, i := range s.locked {
		r := &receivers[nodes[i]]
		if span := instant(now) - r.since; span > 0 {
			interference := r.interference() - float64(sign*float64(milliwatts[i]))
			r.add(c.decoders[r.state&rateMask>>rateShift].HazardPerNs(r.sinr(interference)), interference, span)
		}
	}
}
