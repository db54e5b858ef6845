package story

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/recording"
)

// FramesBetween returns the frames from one time to another.
func (s *Story) FramesBetween(from, to emu.Time) []recording.Frame {
	after := func(t emu.Time) int {
		return sort.Search(len(s.Frames), func(i int) bool { return s.Frames[i].At > t })
	}
	return s.Frames[after(from-1):after(max(to, from-1))]
}

// BroadcastBy returns a vehicle's recorded broadcast that is nearest in time to t, or nil. With NoPort it
// may be of any protocol.
func (s *Story) BroadcastBy(id emu.NodeID, port int, t emu.Time) *recording.Frame {
	var best *recording.Frame
	for i := range s.Frames {
		f := &s.Frames[i]
		if f.From == id && f.To == emu.NoNode && (port == NoPort || f.Port == port) && (best == nil || (f.At-t).Abs() < (best.At-t).Abs()) {
			best = f
		}
	}
	return best
}

// TellingBroadcast returns the broadcast, close to a moment, that met the most different fates and the most
// receivers, or nil.
func (s *Story) TellingBroadcast(m *Moment) *recording.Frame {
	const within = 250 * time.Millisecond
	var best *recording.Frame
	most := math.Inf(-1)
	frames := s.FramesBetween(m.At-within, m.At+within)
	for i, f := range frames {
		sender := m.Actor(f.From)
		if f.To != emu.NoNode || sender == nil || sender.Gone || s.Port != NoPort && f.Port != s.Port {
			continue
		}
		var counts [emu.LostChannel + 1]float64
		for _, reception := range f.Receptions {
			counts[reception.Fate]++
		}
		counts[emu.LostRange] = 0
		worth := math.Sqrt(counts[emu.Delivered]) - (f.At - m.At).Abs().Seconds()
		for _, count := range counts {
			worth += math.Log1p(count)
		}
		if s.Junction != nil {
			worth -= sender.Position.Dist(s.Junction.Centre) / 30
		}
		if worth > most {
			best, most = &frames[i], worth
		}
	}
	return best
}

// Fate returns what became of a frame at a vehicle, if the frame was meant for it and its radio was on.
func (s *Story) Fate(f *recording.Frame, v *recording.Vehicle) (emu.Fate, bool) {
	i, listed := slices.BinarySearchFunc(f.Receptions, v.ID, func(r recording.Reception, id emu.NodeID) int { return cmp.Compare(r.To, id) })
	if listed {
		return f.Receptions[i].Fate, true
	}
	// Only one that was on the air at the samples on both sides is known to have been out of range.
	next, _ := slices.BinarySearch(s.Samples, f.At)
	before, _ := v.FixAt(f.At)
	after, _ := v.FixAt(s.Samples[min(next, len(s.Samples)-1)])
	return emu.LostRange, v.ID != f.From && (f.To == emu.NoNode || f.To == v.ID) && before.OnAir && after.OnAir
}

// LastFates returns what became of the last few recorded frames of the story's protocol on one link, in the two
// seconds up to t, the latest last.
func (s *Story) LastFates(from, to *Actor, t emu.Time, count int) []emu.Fate {
	var fates []emu.Fate
	frames := s.FramesBetween(t-2*time.Second, t)
	for i := range frames {
		if f := &frames[i]; f.From == from.ID && f.Port == s.Port {
			if fate, known := s.Fate(f, to.Vehicle); known {
				fates = append(fates, fate)
			}
		}
	}
	return fates[max(0, len(fates)-count):]
}

// LastEvents returns the last count events up to t, the latest last.
func (s *Story) LastEvents(t emu.Time, count int) []emu.Event {
	end := sort.Search(len(s.Events), func(i int) bool { return s.Events[i].At > t })
	return s.Events[max(0, end-count):end]
}

// HappenedIn reports whether any vehicle of an event was in a place then. One that names none happens everywhere.
func (s *Story) HappenedIn(e emu.Event, place func(geom.Point) bool) bool {
	return len(e.Nodes) == 0 || slices.ContainsFunc(e.Nodes, func(id emu.NodeID) bool {
		v := s.Vehicle(id)
		if v == nil || len(v.Track) == 0 {
			return false
		}
		fix, _ := v.FixAt(max(e.At, v.Track[0].At))
		return place(fix.Position)
	})
}
