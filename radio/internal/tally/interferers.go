package tally

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// At most collisionsExamined of a frame's collisions are traced to an interferer, and a sender that has more than
// that on average has only some of its frames examined. So on a crowded channel they are a sample, at a small cost.
const collisionsExamined = 4

// overlaps holds the latest frames, in the order of their ends, until no other can overlap them.
type overlaps struct {
	frames []endedFrame
	first  int
}

type endedFrame struct {
	from       int
	sender     emu.NodeID
	end        emu.Time
	examined   int
	collisions [collisionsExamined]collision
}

// A collision is a frame's loss at a member, and the strongest other frame there so far.
type collision struct {
	to         int32
	receiver   emu.NodeID
	interferer emu.NodeID
	milliwatts float32
}

// findInterferers sets a frame that has just ended against the earlier ones that it overlaps, each as a possible
// cause of the other's collisions.
func (l *linkTable) findInterferers(from int, f *Frame, collided bool) {
	o, sender := &l.overlaps, &l.members[from]
	l.settleOverlaps(false)
	o.frames = append(o.frames, endedFrame{from: from, sender: sender.vehicle.ID, end: max(f.End, l.sim.Now())})
	latest := &o.frames[len(o.frames)-1]
	if collided && spread(uint32(sender.frames), 1+max(0, sender.collisions/sender.frames-collisionsExamined)) == 0 {
		sender.examinations++
		start := spread(sender.examinations, len(f.Codes))
		l.pickCollisions(latest, f, start, len(f.Codes))
		l.pickCollisions(latest, f, 0, start)
	}
	for i := len(o.frames) - 2; i >= o.first && o.frames[i].end > f.Start; i-- {
		l.blame(&o.frames[i], latest)
		l.blame(latest, &o.frames[i])
	}
}

func (l *linkTable) pickCollisions(ended *endedFrame, f *Frame, first, next int) {
	for i, code := range f.Codes[first:next] {
		if code.Fate() != emu.LostCollision {
			continue
		}
		if ended.examined == collisionsExamined {
			return
		}
		node := f.To[first+i]
		ended.collisions[ended.examined] = collision{to: l.byNode[node], receiver: l.tally.roster.Vehicles[node].ID}
		ended.examined++
	}
}

// blame uses the power of the interferer's latest frame that was offered to each receiver. For a broadcast, that is
// the overlapping frame itself.
func (l *linkTable) blame(victim, interferer *endedFrame) {
	powers := l.members[interferer.from].buffers
	for i := range victim.collisions[:victim.examined] {
		if c := &victim.collisions[i]; int(c.to) < len(powers) && powers[c.to].latest > c.milliwatts {
			c.interferer, c.milliwatts = interferer.sender, powers[c.to].latest
		}
	}
}

// settleOverlaps counts the interferers of the frames that no other can overlap any more, or of all.
func (l *linkTable) settleOverlaps(all bool) {
	o := &l.overlaps
	for ; o.first < len(o.frames) && (all || l.tally.roster.Forgotten(o.frames[o.first].end)); o.first++ {
		ended := &o.frames[o.first]
		sender := &l.members[ended.from]
		for _, c := range ended.collisions[:ended.examined] {
			// Either end may have given up its place meanwhile.
			if sender.vehicle.ID != ended.sender || l.members[c.to].vehicle.ID != c.receiver {
				continue
			}
			if missing := len(sender.counts) - len(sender.interferers); missing > 0 {
				sender.interferers = append(sender.interferers, make([]interfererCounts, missing)...)
			}
			if int(c.to) < len(sender.interferers) {
				sender.interferers[c.to].add(c.interferer)
			}
		}
	}
	if 2*o.first > len(o.frames) {
		o.frames, o.first = o.frames[:copy(o.frames, o.frames[o.first:])], 0
	}
}

// interfererCounts finds a link's commonest interferers in constant memory, by the Space-Saving rule: a newcomer
// replaces the one with the lowest upper bound. Any that caused over a third of the collisions is among them.
type interfererCounts struct {
	ids [3]emu.NodeID
	// Each caused at least sure and at most bound of the collisions.
	sure, bound [3]uint16
	collisions  uint16
}

func (c *interfererCounts) add(id emu.NodeID) {
	if c.collisions == math.MaxUint16 {
		return
	}
	if c.collisions++; id == emu.NoNode {
		return
	}
	i := slices.Index(c.ids[:], id)
	if i < 0 {
		i = slices.Index(c.bound[:], slices.Min(c.bound[:]))
		c.ids[i], c.sure[i] = id, 0
	}
	c.sure[i]++
	c.bound[i]++
}

// chief returns the interferer that caused the most collisions, and its least share of them. Those may be a small
// sample, so it is found only if its share lies three standard errors above a quarter.
func (c *interfererCounts) chief() (id emu.NodeID, share float64, found bool) {
	const leastShare = 0.25
	i, count := slices.Index(c.sure[:], slices.Max(c.sure[:])), float64(c.collisions)
	share = float64(c.sure[i]) / count
	return c.ids[i], share, share > leastShare+3*math.Sqrt(leastShare*(1-leastShare)/count)
}
