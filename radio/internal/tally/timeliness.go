package tally

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// timeliness measures, over broadcasts and by distance, how fresh the nodes' knowledge of each other is:
//
//	inter-reception time (IRT)   the time from one reception on a link to the next
//	age of information (AoI)     now - the time at which the newest message received was generated
//	neighbour awareness          the share of the time in which the last reception is within the window
//
// The time between two frames of a sender counts at the distance of the second.
//
// In a crowd it follows one sender in stride, measures at one of its frames in frameStride, and weighs by both.
type timeliness struct {
	sim    *emu.Sim
	window emu.Time
	// mostSenders is about how many are followed at once, out of senders: the places in the roster that have sent.
	mostSenders, senders int
	// Up to wholeSenders, no frame is left out.
	wholeSenders        int
	stride, frameStride int64
	// lot is that of the latest new sender.
	lot float64
	// These are indexed by node.
	nodes    []timedSender
	joinedAt []emu.Time
	// dropped marks the senders that are not followed. In a large fleet it stays in the cache, where nodes would not.
	dropped []bool
	// followed lists the senders that have a row of heard. While a fleet starts up, each new one takes over a dropped one's row.
	followed  []roster.Node
	spareRows [][]lastHeard
	delivered []roster.Node
	// bins is indexed by twice the distance bin, plus 1 within the intended range.
	bins [2 * (MaxBins + 1)]timelinessSums
}

type timedSender struct {
	placeUsed, started bool
	// lot lies from 0 to 1. The sender is followed while lot·stride < 1.
	lot       float64
	lastFrame emu.Time
	frames    uint32
	// heard is indexed by the receiving node.
	heard []lastHeard
}

// lastHeard is a link's latest reception. One from before its receiver joined belongs to another node.
type lastHeard struct{ arrived, generated emu.Time }

// timelinessSums are integrals over links and time, in nanoseconds.
type timelinessSums struct {
	// Of all the time, the link had delivered a frame for some and had done so within the window for some.
	all, known, aware float64
	// doubleAge is twice the integral of the age of information, over the known time.
	doubleAge float64
	irt       *histogram
}

func newTimeliness(s Settings, sim *emu.Sim) *timeliness {
	const few, town = 32, 300
	t := &timeliness{
		sim: sim, window: s.AwarenessWindow, mostSenders: few, wholeSenders: few, stride: 1, frameStride: 1,
		lot: sim.Stream("radio/timed senders", "").Float64(),
	}
	if s.TimedSenders != nil {
		t.mostSenders, t.wholeSenders = *s.TimedSenders, *s.TimedSenders
	} else if len(sim.Map.Buildings) > 0 {
		// Among buildings, senders differ too much for a few to stand for all.
		t.mostSenders = town
	}
	return t
}

func (t *timeliness) join(node roster.Node) {
	placeUsed := int(node) < len(t.nodes) && t.nodes[node].placeUsed
	if placeUsed {
		t.drop(func(sender roster.Node) bool { return sender == node })
	}
	roster.Put(&t.nodes, node, timedSender{placeUsed: placeUsed})
	roster.Put(&t.dropped, node, false)
	roster.Put(&t.joinedAt, node, t.sim.Now())
}

// start gives a new sender its lot. Steps of the golden ratio spread the lots evenly.
func (t *timeliness) start(f *Frame) {
	const mostLinks = 1 << 23
	sender := &t.nodes[f.From]
	if !sender.placeUsed {
		t.senders++
	}
	_, t.lot = math.Modf(t.lot + math.Phi)
	*sender = timedSender{placeUsed: true, started: true, lot: t.lot, lastFrame: f.End}
	most := max(1, min(t.mostSenders, mostLinks/len(t.nodes)))
	if stride := int64((t.senders + most - 1) / most); stride > t.stride {
		t.stride = stride
		t.drop(t.outsideSample)
	}
	if t.senders > t.wholeSenders {
		t.frameStride = 4
	}
	if t.dropped[f.From] = t.outsideSample(f.From); t.dropped[f.From] {
		return
	}
	t.followed = append(t.followed, f.From)
	if last := len(t.spareRows) - 1; last >= 0 {
		sender.heard, t.spareRows = t.spareRows[last][:0], t.spareRows[:last]
	}
}

func (t *timeliness) outsideSample(sender roster.Node) bool {
	return t.nodes[sender].lot*float64(t.stride) >= 1
}

// drop stops following the senders that a function picks.
func (t *timeliness) drop(picks func(sender roster.Node) bool) {
	t.followed = slices.DeleteFunc(t.followed, func(node roster.Node) bool {
		if !picks(node) {
			return false
		}
		t.spareRows = append(t.spareRows, t.nodes[node].heard)
		t.nodes[node].heard, t.dropped[node] = nil, true
		return true
	})
}

// count takes every broadcast, since those of the warm-up set the state in which the measuring starts.
func (t *timeliness) count(f *Frame) {
	sender := &t.nodes[f.From]
	if !t.dropped[f.From] && !sender.started {
		t.start(f)
	}
	if t.dropped[f.From] {
		return
	}
	if missing := len(t.nodes) - len(sender.heard); missing > 0 {
		sender.heard = append(sender.heard, make([]lastHeard, missing)...)
	}
	if weight := t.weigh(sender); weight > 0 && f.Start >= t.sim.Warmup {
		t.integrate(sender, f, float64(weight))
		t.timeReceptions(sender, f, weight)
	}
	sender.lastFrame = f.End
	t.listDelivered(f)
	for _, node := range t.delivered {
		// A message that was overtaken in its sender's queues brings no news, hence the maximum.
		last := &sender.heard[node]
		last.arrived, last.generated = max(last.arrived, f.End), max(last.generated, f.Generated)
	}
}

// listDelivered finds the nodes that got a frame without a branch, so that only their entries need fetching.
func (t *timeliness) listDelivered(f *Frame) {
	nodes, count := slices.Grow(t.delivered[:0], len(f.To))[:len(f.To)], 0
	for i, code := range f.Codes[:len(f.To)] {
		nodes[count] = f.To[i]
		count += int(uint64(int64(code&fateMask)-1) >> 63)
	}
	t.delivered = nodes[:count]
}

// weigh returns how many frames the sender's next one stands for, or 0 if it is left out of the sample.
func (t *timeliness) weigh(sender *timedSender) int64 {
	if sender.frames++; spread(sender.frames+uint32(sender.lot*math.MaxUint32), int(t.frameStride)) != 0 {
		return 0
	}
	return t.stride * t.frameStride
}

func (t *timeliness) timeReceptions(sender *timedSender, f *Frame, weight int64) {
	for i, code := range f.Codes[:len(f.To)] {
		if node := f.To[i]; code.Fate() == emu.Delivered && sender.heard[node].arrived > t.joinedAt[node] {
			sums := t.sumsOf(code)
			if sums.irt == nil {
				sums.irt = &histogram{}
			}
			sums.irt.add(f.End-sender.heard[node].arrived, weight)
		}
	}
}

func (t *timeliness) sumsOf(code Code) *timelinessSums {
	return &t.bins[2*(code>>BinShift)+code/Intended&1]
}

// integrate adds the time since the sender's frame before, in which no link's state has changed.
func (t *timeliness) integrate(sender *timedSender, f *Frame, weight float64) {
	begin, end := max(sender.lastFrame, t.sim.Warmup), f.End
	heard, joinedAt, window := sender.heard, t.joinedAt, t.window
	weighted := weight * float64(end-begin)
	for i, code := range f.Codes[:len(f.To)] {
		node, sums := f.To[i], t.sumsOf(code)
		last := heard[node]
		if last.arrived <= joinedAt[node] {
			sums.all += weight * float64(end-max(begin, joinedAt[node]))
			continue
		}
		sums.all += weighted
		sums.known += weighted
		sums.aware += weight * float64(min(max(last.arrived+window, begin), end)-begin)
		sums.doubleAge += weighted * float64(begin+end-2*last.generated)
	}
}

// over returns the measures of those sums that a function picks by their distance bin and whether they were intended.
func (t *timeliness) over(picks func(bin int, intended bool) bool) linkstats.Timeliness {
	total := timelinessSums{irt: &histogram{}}
	for i, sums := range t.bins[:] {
		if picks(i/2, i%2 == 1) {
			total.all, total.known, total.aware = total.all+sums.all, total.known+sums.known, total.aware+sums.aware
			total.doubleAge += sums.doubleAge
			total.irt.merge(sums.irt)
		}
	}
	return linkstats.Timeliness{
		MeanIRT: total.irt.mean(), P95IRT: total.irt.quantile(0.95),
		MeanAoI: emu.Ratio(total.doubleAge/2e9, total.known), Awareness: emu.Ratio(total.aware, total.all),
	}
}
