package story

import (
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/recording"
)

// Highlights cuts the time from one instant to another into count parts, and returns the moment of each that
// has most to show. It returns fewer if there are too few samples. With a subject, it favours the
// moments at which that vehicle has most to show. With a region, only what lies in it counts.
func (s *Story) Highlights(from, to emu.Time, count int, subject *recording.Vehicle, region *geom.Rect) []*Moment {
	const candidates = 120
	var chosen []*Moment
	shown := map[string]bool{}
	samples := s.Between(from, to, max(candidates, 4*count))
	count = min(count, len(samples))
	for part := range count {
		times := samples[part*len(samples)/count : (part+1)*len(samples)/count]
		var best *Moment
		most := math.Inf(-1)
		first, last := times[0], times[len(times)-1]
		for _, m := range s.candidates(times, shown) {
			if m.Event != nil && !m.Event.Unsafe && m.Within(region).Event == nil {
				continue
			}
			// A slight pull to the middle keeps the picks of two parts apart.
			offCentre := float64(m.At-first)/float64(last-first+1) - 0.5
			if worth := s.worth(m.Within(region), shown) + s.part(m, subject) - 1.5*offCentre*offCentre; best == nil || worth > most {
				best, most = m, worth
			}
		}
		for _, a := range best.Actors {
			shown[a.Status.Role] = true
		}
		if best.Event != nil {
			shown[best.Event.Kind] = true
		}
		chosen = append(chosen, best)
	}
	return chosen
}

// candidates returns the moments at some times and, between them, the first event of each kind not yet shown.
func (s *Story) candidates(times []emu.Time, shown map[string]bool) []*Moment {
	const kindsAtMost = 8
	var moments []*Moment
	kinds := map[string]bool{}
	for i := range s.Events {
		e := &s.Events[i]
		if e.At > times[0] && e.At <= times[len(times)-1] && !e.Unsafe && !shown[e.Kind] && !kinds[e.Kind] && len(kinds) < kindsAtMost {
			kinds[e.Kind], moments = true, append(moments, s.MomentOf(e))
		}
	}
	for _, t := range times {
		moments = append(moments, s.Moment(t))
	}
	return moments
}

// Settled returns the end of the warm-up, or the start if the recording does not go beyond it.
func (s *Story) Settled() emu.Time {
	if s.Warmup >= s.End() {
		return s.Start()
	}
	return max(s.Start(), s.Warmup)
}

// worth favours followers, then approaches with a light, a green, a mistaken view, and roles and
// events that no picture has shown yet.
// What is unsafe has pictures of its own.
func (s *Story) worth(m *Moment, shown map[string]bool) float64 {
	var near, active, grouped, mistaken, green, untypical float64
	var fresh []string
	approaches := map[int]bool{}
	for _, a := range m.Actors {
		if s.Junction != nil && a.Position.Dist(s.Junction.Centre) > JunctionReach {
			continue
		}
		near++
		if a.Group != nil && !a.Leads() && !m.Astray(a) {
			grouped++
		}
		if s.Colouring == ByRole && s.Active(a) {
			active++
		}
		if a.Mistaken() {
			mistaken = 1
		}
		if a.Believes() == emu.Green {
			green = 1
		}
		if s.Junction != nil && a.Believes() != emu.NoLight {
			if leg, distance := Approach(s.Junction, a.Pose); leg >= 0 && distance > s.Junction.Legs[leg].StopLine {
				approaches[leg] = true
			}
		}
		if m.Unsafe(a) {
			untypical = 1
		}
		if role := a.Status.Role; !shown[role] && !slices.Contains(fresh, role) {
			fresh = append(fresh, role)
		}
	}
	// Nodes that all start together are at first in a state that the rest of the run never sees.
	if m.Event == nil && m.At < min(2*time.Second, s.End()/10) {
		untypical = 1
	}
	if m.Event != nil && !m.Event.Unsafe {
		fresh = append(fresh, m.Event.Kind)
	}
	// Roles are best seen while some have them and some have not.
	grouped += min(active, near-active)
	return 1.5*math.Sqrt(grouped) + 0.5*math.Sqrt(near) + green + float64(len(approaches)) + 0.7*mistaken + 0.5*float64(min(len(fresh), 4)) - 3*untypical
}

// part outweighs worth. It is the higher the more of a part a vehicle plays.
func (s *Story) part(m *Moment, v *recording.Vehicle) float64 {
	if v == nil {
		return 0
	}
	a := m.Actor(v.ID)
	switch {
	case a == nil || a.Gone:
		return -1000
	case a.Mistaken() || m.Astray(a) || m.Unsafe(a):
		return 300
	case len(a.Status.View) > 1 || a.Group != nil:
		return 200
	case s.Junction != nil && a.Position.Dist(s.Junction.Centre) < JunctionReach:
		return 100
	}
	return 0
}

// JunctionReach is how far from a junction's centre, in metres, its picture usually extends.
const JunctionReach = 50
