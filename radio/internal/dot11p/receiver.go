package dot11p

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// A receiver is the part of a node that every frame touches. The assembly moves its first three fields as one.
type receiver struct {
	// total is the power in mW of all the frames on the air. As a sum of float32s it all but never rounds.
	total float64
	state state
	// cbrEdges is the times at which total fell under cbrMW less those at which it rose over it, since the last
	// reading. That is the busy time, and costs the inner loop no branch.
	cbrEdges instant

	noiseMW float64
	// idleAt is when the medium last turned idle or, if later, when the extra wait after a damaged frame ends.
	idleAt emu.Time
	// signal is the power of the frame that it is locked on, and hazard that of the payload until since.
	signal, hazard float32
	since          instant
	// The padding keeps the first three fields within one cache line.
	_ [4]byte
}

// An instant is a time modulo 2^32 ns, which is enough to subtract two within a frame.
type instant int32

// A state is some flags and, above them, the rate and the number of the transmission that the receiver is locked on, if any.
type state uint32

const (
	// busy is the lowest bit, so that it can be counted and masked without a branch.
	busy state = 1 << iota
	// watched asks for the station to be told when busy changes.
	watched
	// deaf says that the node is sending, or has gone off the air.
	deaf
	// disturbed says that another frame has overlapped the payload.
	disturbed

	rateShift       = iota
	rateMask  state = 7 << rateShift
	lockShift       = rateShift + 3
	locked    state = 1<<32 - 1<<lockShift
)

// lacks returns 1 if the receiver has none of some flags, and else 0. Like under, it is plain arithmetic, where a
// comparison would chain each turn of a loop to the one before.
func (r *receiver) lacks(flags state) state { return state((uint64(r.state&flags) - 1) >> 63) }

func (r *receiver) is(flags state) bool { return r.state&flags != 0 }
func (r *receiver) lockedOn() uint32    { return uint32(r.state >> lockShift) }
func (r *receiver) unlock()             { r.state &^= locked | disturbed | rateMask }

// deafen ends any reception, and leaves the medium busy until deaf is cleared.
func (r *receiver) deafen() {
	r.unlock()
	r.state |= busy | deaf
}

// interference returns the power of all but the frame that the receiver is locked on.
func (r *receiver) interference() float64 { return r.total - float64(r.signal) }

func (r *receiver) sinr(interference float64) float64 {
	return float64(r.signal) / (interference + r.noiseMW)
}

// overlapped returns 1 if some interference is more than rounding, and else 0.
func (r *receiver) overlapped(interference float64) state {
	const rounding = 1e-3
	return under(rounding*r.noiseMW, interference)
}

// add takes in a chunk: a span of the payload in which the interference, and so the hazard, held still.
func (r *receiver) add(hazardPerNs float32, interference float64, span instant) {
	r.hazard += float32(hazardPerNs * float32(span))
	r.state |= disturbed * r.overlapped(interference)
	r.since += span
}

func bit(set bool) state { return state(kernel.One(set)) }
