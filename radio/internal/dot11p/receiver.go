package dot11p

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// A receiver is the part of a node that every frame touches. Two fit in a cache line.
type receiver struct {
	// total is the power in mW of all the frames on the air. As a sum of float32s it all but never rounds.
	total float64
	// idleAt is when the medium last turned idle or, if later, when the extra wait after a damaged frame ends.
	idleAt emu.Time
	// signal is the power of the frame that it is locked on, and hazard that of the payload until since.
	signal, hazard float32
	since          instant
	state          state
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

// under returns 1 if a is less than b, and else 0.
func under(a, b float64) state { return state(math.Float64bits(a-b) >> 63) }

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

func (r *receiver) sinr(noise float64) float64 { return float64(r.signal) / (r.interference() + noise) }

// overlapped returns 1 if a locked receiver hears any other frame, and else 0.
func (r *receiver) overlapped(noise float64) state {
	const rounding = 1e-3
	return under(rounding*noise, r.interference())
}

// closeChunks adds, at some locked receivers, the hazard of the payload since the interference last changed.
func (c *Channel) closeChunks(nodes []int32, now emu.Time) {
	receivers, noiseMW := c.receivers, c.noiseMW[:len(c.receivers)]
	for _, node := range nodes {
		r := &receivers[node]
		if span := instant(now) - r.since; span > 0 {
			noise := noiseMW[node]
			r.hazard += c.decoders[r.state&rateMask>>rateShift].HazardPerNs(r.sinr(noise)) * float32(span)
			r.state |= disturbed * r.overlapped(noise)
			r.since = instant(now)
		}
	}
}

// lockedAmong returns those of some nodes that are locked, in an array that the next call reuses. Sorting them out
// first, without a branch, is quicker than guessing wrong at half of them, and fetches them all into the cache.
func (c *Channel) lockedAmong(nodes []int32) []int32 {
	c.scratch = kernel.Resized(c.scratch, len(nodes))
	found, receivers, count := c.scratch, c.receivers, 0
	for _, node := range nodes {
		found[count] = node
		count += 1 - int(receivers[node].lacks(locked))
	}
	return found[:count]
}

// setCCAIdle lets the medium turn idle at a node, unless something keeps it busy.
func (c *Channel) setCCAIdle(node int32, now emu.Time) {
	c.removePower([]int32{node}, []float32{0}, now)
}

// addPower adds some power at each of some nodes.
func (c *Channel) addPower(nodes []int32, milliwatts []float32, now emu.Time) {
	receivers, edges := c.receivers, c.cbr.edges[:len(c.receivers)]
	for i, power := range milliwatts[:len(nodes)] {
		r := &receivers[nodes[i]]
		before := r.total
		r.total += float64(power)
		edges[nodes[i]] -= instant(now) & crossed(before, r.total)
	}
}

// crossed returns all ones if just one of two powers is under the level of the CBR, and else 0.
func crossed(a, b float64) instant {
	return instant(int64(math.Float64bits(a-cbrMW)^math.Float64bits(b-cbrMW)) >> 63)
}

// removePower takes some power away from each of some nodes, and lets the medium turn idle there if it can.
func (c *Channel) removePower(nodes []int32, milliwatts []float32, now emu.Time) {
	receivers, edges, sense, turned := c.receivers, c.cbr.edges[:len(c.receivers)], c.ccaMW, 0
	for i, power := range milliwatts[:len(nodes)] {
		node := nodes[i]
		r := &receivers[node]
		before := r.total
		r.total -= float64(power)
		edges[node] += instant(now) & crossed(before, r.total)
		// Without a branch: if busy && total < sense && !locked && !deaf { busy = false; idleAt = max(idleAt, now) }
		turns := r.state & under(r.total, sense) & r.lacks(locked|deaf)
		r.state ^= turns
		r.idleAt = max(r.idleAt, now&-emu.Time(turns))
		turned += int(turns)
		if r.is(turns * watched) {
			c.stations[node].plan()
		}
	}
	c.counts.Load.Busy -= turned
}

// setCCABusy turns the medium busy at those of some nodes that are locked or sense enough power.
func (c *Channel) setCCABusy(nodes []int32) {
	receivers, sense, turned := c.receivers, c.ccaMW, 0
	for _, node := range nodes {
		r := &receivers[node]
		// Without a branch: if !busy && (locked || total >= sense) { busy = true }
		turns := busy &^ (r.state | r.lacks(locked)&under(r.total, sense))
		r.state |= turns
		turned += int(turns)
		if r.is(turns * watched) {
			c.stations[node].freeze()
		}
	}
	c.counts.Load.Busy += turned
}

func bit(set bool) state { return state(kernel.One(set)) }
