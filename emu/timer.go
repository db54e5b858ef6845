package emu

import (
	"fmt"

	"github.com/vanemu/vanemu/emu/input"
)

// After calls f after a delay on the vehicle's clock, unless the vehicle has left or crashed by then.
func (n *Node) After(delay Time, f func()) {
	if n.vehicle.clock.errs() && delay >= 0 {
		n.afterOwn(delay, f)
		return
	}
	n.sim.schedule(n.sim.now+delay, PhaseAgent, n, f)
}

// Every calls f once in each period. The first call comes at a random point of the first period,
// so that nodes that start together do not send together.
func (n *Node) Every(period Time, f func()) {
	if !n.validPeriod(period) {
		return
	}
	var tick func()
	tick = func() {
		n.After(period, tick)
		f()
	}
	n.After(Time(n.Rand().Int64N(int64(period))), tick)
}

// EveryRound runs rounds on the vehicle's clock, starting with the next whole one. Round r lasts from r·length
// to (r+1)·length. It calls send at a random instant between the guard of [Clocks] and four fifths of each round,
// which leaves the frame time to arrive, and end when the round is over.
func (n *Node) EveryRound(length Time, send, end func(round int64)) {
	if !n.validPeriod(length) {
		return
	}
	guard, latest := n.vehicle.clock.guard(), length-length/5
	if guard >= latest {
		n.sim.Fail(input.Errorf("", 0, "clocks.guard: must be under %v, four fifths of a round of %s", latest, n.sim.protocols[n.port].Name))
		return
	}
	round := int64((n.Now() + length - 1) / length)
	onSend := func() { send(round) }
	var onEnd func()
	plan := func() {
		start := Time(round)*length - n.Now()
		// Never at the very start, when other nodes have yet to end the round before.
		n.After(start+guard+1+Time(n.Rand().Int64N(int64(latest-guard))), onSend)
		n.After(start+length, onEnd)
	}
	onEnd = func() {
		end(round)
		round++
		plan()
	}
	plan()
}

func (n *Node) validPeriod(period Time) bool {
	if period <= 0 {
		n.sim.Fail(fmt.Errorf("protocol %s: a period must be positive, not %v", n.sim.protocols[n.port].Name, period))
	}
	return period > 0
}

// A Timer is a deadline that can be moved or cancelled.
type Timer struct {
	node         *Node
	expire, wake func()
	deadline     Time
	running      bool
	// wakeAt is the earliest queued wake-up, if queued. Putting a deadline off queues no other.
	wakeAt Time
	queued bool
}

// NewTimer returns a stopped timer that calls f when it runs out.
func (n *Node) NewTimer(f func()) *Timer {
	t := &Timer{node: n, expire: f}
	t.wake = t.onWake
	return t
}

// Reset makes the timer run out after a delay, in place of any earlier deadline.
func (t *Timer) Reset(delay Time) {
	t.deadline, t.running = t.node.Now()+delay, true
	if !t.queued || t.deadline < t.wakeAt {
		t.wakeAt, t.queued = t.deadline, true
		t.node.After(delay, t.wake)
	}
}

// Stop cancels the timer.
func (t *Timer) Stop() { t.running = false }

func (t *Timer) onWake() {
	now := t.node.Now()
	if !t.queued || now != t.wakeAt {
		return
	}
	t.queued = false
	switch {
	case !t.running:
	case now < t.deadline:
		t.Reset(t.deadline - now)
	default:
		t.running = false
		t.expire()
	}
}
