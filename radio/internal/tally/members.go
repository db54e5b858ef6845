package tally

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A member is a vehicle whose links are counted.
type member struct {
	vehicle          *emu.Vehicle
	joinedAt, leftAt emu.Time
	track            track
	// frames counts what it sent, and txPowerDBm is their sum.
	frames                     int
	txPowerDBm, sensitivityDBm float64
	// collisions counts those of its frames, and examinations the frames whose collisions were traced.
	collisions   int
	examinations uint32
	// Its buffers hold so many frames, all of one tick.
	buffered int
	tick     int64

	// These are indexed by the receiving member. The last two are made only when needed.
	buffers     []linkBuffer
	counts      []linkCounts
	batches     []batches
	interferers []interfererCounts
}

// A linkTable keeps every directed link among a bounded number of members. When a newcomer finds no room, the
// member that left first gives up its place. Its pairs are tested then, and only the asymmetric ones are kept.
type linkTable struct {
	tally *Tally
	sim   *emu.Sim
	limit int
	// kept turns false for good once the run has too many nodes at once.
	kept    bool
	members []member
	// firstTicks has the tick in which each member joined.
	firstTicks []int64
	byID       map[emu.NodeID]int32
	byNode     []int32
	// evicted has the last few members to lose their places, without their links. They may yet be named as interferers.
	evicted   []member
	evictions int

	clock tickClock
	// tracked is the last tick in which the members' places were noted.
	tracked int64
	// minInflation is what the channel itself knows of its bursts; see Tally.SetVarianceInflation.
	minInflation float64
	overlaps     overlaps
	tests        pairTests
}

func newLinkTable(t *Tally, limit int) *linkTable {
	l := &linkTable{
		tally: t, sim: t.sim, limit: limit, kept: limit > 0, clock: newTickClock(t.sim), tracked: -1, minInflation: 1,
		byID: map[emu.NodeID]int32{},
	}
	l.sim.OnLeave(func(v *emu.Vehicle) {
		if m, found := l.byID[v.ID]; found {
			l.members[m].leftAt = l.sim.Now()
		}
	})
	return l
}

func (l *linkTable) join(node roster.Node) {
	if !l.kept {
		return
	}
	v := l.tally.roster.Vehicles[node]
	m, found := l.byID[v.ID]
	if !found {
		if m, found = l.makeRoom(); !found {
			l.abandon()
			return
		}
		l.members[m].vehicle, l.members[m].joinedAt, l.byID[v.ID] = v, l.sim.Now(), m
		l.members[m].track.note(l.sim, v)
		roster.Put(&l.firstTicks, m, l.clock.tickAt(l.sim.Now()))
	}
	roster.Put(&l.byNode, node, m)
}

func (l *linkTable) abandon() { *l = linkTable{limit: l.limit} }

func (l *linkTable) makeRoom() (int32, bool) {
	if len(l.members) >= l.limit {
		first, present := -1, 0
		for m := range l.members {
			if candidate := &l.members[m]; candidate.vehicle.Present() {
				present++
			} else if first < 0 || candidate.leftAt < l.members[first].leftAt {
				first = m
			}
		}
		if present >= l.limit {
			return 0, false
		}
		if l.tally.roster.Forgotten(l.members[first].leftAt) {
			l.evict(first)
			return int32(first), true
		}
		// One that has only just left may still have frames in flight, and then the newcomer gets an extra place.
		if len(l.members) >= 2*l.limit {
			return 0, false
		}
	}
	l.members = append(l.members, member{})
	return int32(len(l.members) - 1), true
}

func (l *linkTable) evict(m int) {
	l.settleOverlaps(false)
	for other := range l.members {
		l.drain(m, other)
		l.drain(other, m)
	}
	for other := range l.members {
		l.testPair(m, other, &l.tests)
	}
	l.tests.prune()
	for other := range l.members {
		sender := &l.members[other]
		clearAt(sender.counts, m)
		clearAt(sender.batches, m)
		clearAt(sender.interferers, m)
		if m < len(sender.buffers) {
			sender.buffers[m].latest = 0
		}
	}
	gone := &l.members[m]
	delete(l.byID, gone.vehicle.ID)
	l.evicted = append(l.evicted[max(0, len(l.evicted)-l.limit):], member{vehicle: gone.vehicle, track: gone.track})
	*gone = member{buffers: gone.buffers[:0], counts: gone.counts[:0], batches: gone.batches[:0], interferers: gone.interferers[:0]}
	l.evictions++
}

func clearAt[T any](row []T, i int) {
	if i < len(row) {
		clear(row[i : i+1])
	}
}

// between returns the link from one member to another, which must not be changed.
func (l *linkTable) between(from, to int) *linkCounts {
	if row := l.members[from].counts; to < len(row) {
		return &row[to]
	}
	return &unused
}

var unused linkCounts

// count adds a frame to its sender's links. This is the tally's inner loop.
func (l *linkTable) count(f *Frame, collided bool) {
	from := int(l.byNode[f.From])
	sender := l.prepare(from, f)
	row, byNode, codes, milliwatts := sender.buffers, l.byNode, f.Codes[:len(f.To)], f.Milliwatts
	if milliwatts == nil {
		for i, node := range f.To {
			buffer := &row[byNode[node]]
			buffer.fates = buffer.fates<<fateBits | uint64(codes[i]&fateMask)
		}
	} else {
		milliwatts = milliwatts[:len(f.To)]
		for i, node := range f.To {
			buffer, power := &row[byNode[node]], milliwatts[i]
			*buffer = linkBuffer{buffer.fates<<fateBits | uint64(codes[i]&fateMask), buffer.milliwatts + power, power}
		}
		l.findInterferers(from, f, collided)
	}
	if sender.frames == math.MaxInt32 {
		l.sim.Warnf("a node has sent more frames than a link can count, so there are no statistics for each link")
		l.abandon()
	}
}

// prepare makes room in a member's buffers for a frame of its own.
func (l *linkTable) prepare(from int, f *Frame) *member {
	sender, tick := &l.members[from], l.clock.tickAt(f.Start)
	if tick > l.tracked {
		l.tracked = tick
		for m := range l.members {
			l.members[m].track.note(l.sim, l.members[m].vehicle)
		}
	}
	if sender.buffered == bufferedFrames || tick != sender.tick {
		l.drainRow(from)
	}
	if missing := len(l.members) - len(sender.counts); missing > 0 {
		sender.counts = append(sender.counts, make([]linkCounts, missing)...)
		sender.buffers = append(sender.buffers, slices.Repeat([]linkBuffer{{fates: noFates}}, missing)...)
	}
	if mac := l.tally.MAC; sender.frames == 0 && mac != nil && mac.SensitivityDBm != nil {
		sender.sensitivityDBm = mac.SensitivityDBm(f.From)
	}
	sender.tick, sender.txPowerDBm = tick, sender.txPowerDBm+float64(f.TxPowerDBm)
	sender.frames++
	sender.buffered++
	return sender
}

func (l *linkTable) drainRow(from int) {
	sender := &l.members[from]
	prefetch.Row(sender.counts)
	prefetch.Row(sender.batches)
	l.drainSpan(from, 0, len(sender.buffers))
	sender.buffered = 0
}

// drain brings a link's counts and batches up to date.
func (l *linkTable) drain(from, to int) { l.drainSpan(from, to, to+1) }

// drainSpan drains the links from one member to those from first to just before end.
func (l *linkTable) drainSpan(from, first, end int) {
	sender := &l.members[from]
	if sender.tick > 0 {
		sender.batches = slices.Grow(sender.batches, len(sender.counts)-len(sender.batches))
		for next := len(sender.batches); next < len(sender.counts); next++ {
			sender.batches = append(sender.batches, sender.firstBatches(next))
		}
	}
	buffers, counts, batches, collisions := sender.buffers, sender.counts, sender.batches, uint32(0)
	for to := first; to < min(end, len(buffers)); to++ {
		if buffers[to].fates == noFates {
			continue
		}
		k := &counts[to]
		before := k.fates[emu.LostCollision]
		offered, delivered := k.drain(&buffers[to])
		collisions += k.fates[emu.LostCollision] - before
		if to < len(batches) {
			batches[to].add(sender.tick-max(l.firstTicks[from], l.firstTicks[to]), &k.doublings, offered, delivered)
		}
	}
	sender.collisions += int(collisions)
}

// inOrderOfEntry returns the members' indexes.
func (l *linkTable) inOrderOfEntry() []int {
	order := make([]int, len(l.members))
	for m := range order {
		order[m] = m
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(l.members[a].vehicle.ID, l.members[b].vehicle.ID) })
	return order
}
