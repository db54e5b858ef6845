package tally

import (
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const batchCount = 16

// A tickClock cuts the measured part of a run into equal ticks, of which every link's batches are made.
type tickClock struct{ start, tick emu.Time }

// newTickClock gives a pair that is there throughout a whole set of batches. A tick holds about as many beacons
// as a linkBuffer does.
func newTickClock(sim *emu.Sim) tickClock {
	const shortest, longest = 100 * time.Millisecond, 2100 * time.Millisecond
	tick := (sim.Duration - sim.Warmup) / batchCount
	for tick > longest {
		tick /= 2
	}
	// The nanosecond more keeps the run's last instant within the last tick.
	return tickClock{sim.Warmup, max(tick, shortest) + 1}
}

func (c tickClock) tickAt(t emu.Time) int64     { return int64(max(t-c.start, 0) / c.tick) }
func (c tickClock) startOf(tick int64) emu.Time { return c.start + emu.Time(tick)*c.tick }

// A batch counts a link's frames in a stretch of time. Of more frames than it can count, it is a sample.
type batch struct{ offered, delivered uint16 }

func scaledBatch(offered, delivered int) batch {
	if offered > math.MaxUint16 {
		return batch{math.MaxUint16, uint16(math.Round(math.MaxUint16 * float64(delivered) / float64(offered)))}
	}
	return batch{uint16(offered), uint16(delivered)}
}

// batches cover equal stretches of time from when both ends of a link were first there, so those of its two
// directions line up. When they run out, neighbours merge: they grow with the run, and in the end outlast any burst.
type batches [batchCount]batch

// add counts frames that came some ticks after the first batch began, which has doubled so often.
func (b *batches) add(ticks int64, doublings *uint8, offered, delivered int) {
	for ; ticks>>*doublings >= batchCount; *doublings++ {
		b.double()
	}
	if last := &b[ticks>>*doublings]; int(last.offered)+offered <= math.MaxUint16 {
		last.offered += uint16(offered)
		last.delivered += uint16(delivered)
	}
}

func (b *batches) double() {
	for i := range batchCount / 2 {
		first, second := b[2*i], b[2*i+1]
		b[i] = scaledBatch(int(first.offered)+int(second.offered), int(first.delivered)+int(second.delivered))
	}
	clear(b[batchCount/2:])
}

// A pairedBatch compares the two directions of a link over one stretch of time.
type pairedBatch struct {
	start, end emu.Time
	// frames is the lesser of the two directions' counts, and there and back are so many times their delivery ratios.
	frames, there, back float64
}

func (p pairedBatch) excess() float64 { return p.there - p.back }

// pairedBatches returns the stretches in which two members were in contact: both sent, and some frame got through.
// Comparing the directions only within them takes out what movement and shared fading do to both.
func (l *linkTable) pairedBatches(a, b int, paired []pairedBatch) []pairedBatch {
	doublings := max(l.between(a, b).doublings, l.between(b, a).doublings)
	there, back := l.batchesOf(a, b, doublings), l.batchesOf(b, a, doublings)
	first := max(l.firstTicks[a], l.firstTicks[b])
	for i := range int64(batchCount) {
		t, r := there[i], back[i]
		if frames := float64(min(t.offered, r.offered)); frames > 0 && max(t.delivered, r.delivered) > 0 {
			paired = append(paired, pairedBatch{
				start: l.clock.startOf(first + i<<doublings), end: l.clock.startOf(first + (i+1)<<doublings), frames: frames,
				there: frames * float64(t.delivered) / float64(t.offered), back: frames * float64(r.delivered) / float64(r.offered),
			})
		}
	}
	return paired
}

// batchesOf returns a link's batches as they would be after some doublings.
func (l *linkTable) batchesOf(from, to int, doublings uint8) batches {
	var b batches
	if row := l.members[from].batches; to < len(row) {
		b = row[to]
	} else {
		b = l.members[from].firstBatches(to)
	}
	for range doublings - l.between(from, to).doublings {
		b.double()
	}
	return b
}

// firstBatches returns the batches of a link all of whose frames came in its first tick.
func (m *member) firstBatches(to int) batches {
	if to >= len(m.counts) {
		return batches{}
	}
	return batches{scaledBatch(int(m.counts[to].offered()), int(m.counts[to].delivered()))}
}
