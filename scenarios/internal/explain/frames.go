package explain

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
)

const (
	// longestFrame is more than the largest frame takes at the lowest rate.
	longestFrame = 10 * time.Millisecond
	// A window is cut into at most mostSlots, none shorter than a beacon's usual period.
	mostSlots, shortestSlot = 300, 100 * time.Millisecond
)

// A frameWatcher fills in the frames of a link, and the nodes that collide with them.
type frameWatcher struct {
	*session
	// recent holds the frames, of any sender, that may overlap one not yet settled. They are in the order of their ends.
	recent  []heardFrame
	settled int
}

// A heardFrame is a frame as the two ends of the link got it.
type heardFrame struct {
	from       *emu.Vehicle
	start, end emu.Time
	unicast    bool
	// powerDBm is NaN where it is not known.
	powerDBm [2]float64
	// collided says that it is a frame of the link, in that direction, and was lost to a collision.
	collided [2]bool
}

// watch opens the window, which must not have begun.
func (s *session) watch(since, until emu.Time) *frameWatcher {
	w, a := &frameWatcher{session: s}, s.answer
	a.Since, a.Until = since, max(until, since+1)
	a.Slots = make([]linkstats.Slot, min(max((until-since)/shortestSlot, 1), mostSlots))
	for i := range a.Slots {
		middle := since + emu.Time(float64(until-since)*(float64(i)+0.5)/float64(len(a.Slots)))
		s.sim.At(middle, emu.PhaseObserve, func() { w.sample(&a.Slots[i]) })
	}
	s.sim.OnTransmission(w.hear)
	return w
}

func (w *frameWatcher) sample(slot *linkstats.Slot) {
	if ends, present := w.ends(); present && !ends[0].Unequipped && !ends[1].Unequipped {
		budget := w.budget(ends[0], ends[1])
		slot.Present, slot.Distance, slot.Sight = true, budget.Distance, linkstats.SightNamed(budget.Sight)
		slot.MeanDBm = [2]float64{budget.RxPower - budget.Shadowing, budget.Reverse.RxPower - budget.Shadowing}
	}
}

func (w *frameWatcher) hear(t *emu.Transmission) {
	a := w.answer
	if t.Start < a.Since-longestFrame {
		return
	}
	frame := heardFrame{from: t.From, start: t.Start, end: t.Start + t.Airtime, unicast: t.To != emu.NoNode}
	for end, name := range w.Ends {
		reception, offered := w.receptionAt(t, name)
		frame.powerDBm[end] = reception.PowerDBm
		if direction := 1 - end; offered && t.From.Name == w.Ends[direction] && a.Since <= t.Start && t.Start < a.Until {
			w.count(direction, t.Start, reception)
			frame.collided[direction] = reception.Fate == emu.LostCollision
		}
	}
	w.recent = append(w.recent, frame)
	w.settleBefore(frame.end - longestFrame)
}

// receptionAt returns a frame's fate at a node, and whether it was offered to that.
func (w *frameWatcher) receptionAt(t *emu.Transmission, name string) (emu.Reception, bool) {
	v := w.sim.Named(name)
	if i := slices.IndexFunc(t.Receptions, func(r emu.Reception) bool { return r.To == v || v == nil && r.To.Name == name }); i >= 0 {
		return t.Receptions[i], true
	}
	return emu.Reception{Fate: emu.LostRange, PowerDBm: math.NaN()}, t.To == emu.NoNode && v != nil && v.OnAir()
}

func (w *frameWatcher) count(direction int, start emu.Time, r emu.Reception) {
	a := w.answer
	slot := &a.Slots[min(int(float64(len(a.Slots))*float64(start-a.Since)/float64(a.Until-a.Since)), len(a.Slots)-1)]
	a.Fates[direction][r.Fate]++
	slot.Fates[direction][r.Fate]++
	if math.IsNaN(r.PowerDBm) {
		return
	}
	if !slot.Measured[direction] {
		slot.Measured[direction], slot.LeastDBm[direction], slot.MostDBm[direction] = true, r.PowerDBm, r.PowerDBm
	}
	slot.LeastDBm[direction], slot.MostDBm[direction] = min(slot.LeastDBm[direction], r.PowerDBm), max(slot.MostDBm[direction], r.PowerDBm)
}

// settleBefore blames the collisions of the frames that ended before a time, and forgets what nothing can overlap.
func (w *frameWatcher) settleBefore(t emu.Time) {
	for ; w.settled < len(w.recent) && w.recent[w.settled].end < t; w.settled++ {
		for direction, collided := range w.recent[w.settled].collided {
			if collided {
				w.blame(&w.recent[w.settled], direction)
			}
		}
	}
	for w.settled > 0 && w.recent[0].end < t-longestFrame {
		w.recent, w.settled = w.recent[1:], w.settled-1
	}
}

// blame finds the strongest of the frames that overlapped a lost one at its receiver.
func (w *frameWatcher) blame(lost *heardFrame, direction int) {
	ends, present := w.ends()
	if !present {
		return
	}
	sender, receiver := ends[direction], ends[1-direction]
	var culprit *emu.Vehicle
	strongest := math.Inf(-1)
	for _, other := range w.recent {
		if other.from == sender || other.from == receiver || !other.from.Present() || other.end <= lost.start || other.start >= lost.end {
			continue
		}
		power := other.powerDBm[1-direction]
		// A unicast frame has a power only at its addressee, so elsewhere its mean must do.
		if other.unicast && math.IsNaN(power) {
			budget := w.budget(other.from, receiver)
			power = budget.RxPower - budget.Shadowing
		}
		if power > strongest {
			culprit, strongest = other.from, power
		}
	}
	if culprit == nil {
		return
	}
	known := &w.answer.Interferers[direction]
	i := slices.IndexFunc(*known, func(c linkstats.Collider) bool { return c.Name == culprit.Name })
	if i < 0 {
		i, *known = len(*known), append(*known, w.describe(culprit, sender, receiver))
	}
	(*known)[i].Frames++
}

func (w *frameWatcher) describe(culprit, sender, receiver *emu.Vehicle) linkstats.Collider {
	toSender, toReceiver := w.budget(culprit, sender), w.budget(culprit, receiver)
	atSender := toSender.RxPower - toSender.Shadowing
	screens := []string{}
	for _, blocker := range toSender.Direct.Vehicles {
		if blocker.Major {
			screens = append(screens, blocker.ID)
		}
	}
	return linkstats.Collider{
		Name: culprit.Name, Place: culprit.Position, Distance: toReceiver.Distance,
		AtReceiverDBm: toReceiver.RxPower - toReceiver.Shadowing, AtSenderDBm: atSender,
		SightToReceiver: toReceiver.Sight, SightToSender: toSender.Sight,
		Hidden: atSender < min(toSender.Sensitivity, toSender.CarrierSense), Screens: screens,
	}
}

func (w *frameWatcher) finish() {
	w.settleBefore(math.MaxInt64)
	for _, interferers := range w.answer.Interferers {
		slices.SortStableFunc(interferers, func(a, b linkstats.Collider) int { return cmp.Compare(b.Frames, a.Frames) })
	}
}
