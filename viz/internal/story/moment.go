package story

import (
	"cmp"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
)

// A Moment is one sample of a story.
type Moment struct {
	At emu.Time
	// Actors are the vehicles present, by rising ID. Ghosts have left, but are still someone's leader or member.
	Actors, Ghosts []*Actor
	// Groups has those with a leader first, by rising leader.
	Groups []*Group
	// Event is the one that the picture is about, or an unsafe one that has just happened, or nil.
	Event  *emu.Event
	byID   map[emu.NodeID]*Actor
	census *census
}

// An Actor is a vehicle at one moment.
type Actor struct {
	*recording.Vehicle
	recording.Fix
	// Status is blank, and Reporting false, if the protocol says nothing of the vehicle.
	Status    emu.Status
	Reporting bool
	// Group is nil for a vehicle in none.
	Group *Group
	// Followed is those who take the vehicle for their leader, if it is present and does not lead.
	Followed *Group
}

// A Group is those who name the same leader or, where leaders are rare, whose views join them.
type Group struct {
	Leader  emu.NodeID
	Mark    canvas.Mark
	Members []*Actor
}

// Leads reports whether the vehicle takes itself for a leader.
func (a *Actor) Leads() bool { return a.Status.Leader == a.ID }

// Follows reports whether the vehicle takes another for its leader.
func (a *Actor) Follows() bool { return a.Status.Leader != emu.NoNode && !a.Leads() }

// Loose reports whether the vehicle has a view but no leader.
func (a *Actor) Loose() bool { return a.Status.Leader == emu.NoNode && len(a.Status.View) > 0 }

// Mistaken reports whether the vehicle's view has stale or missing members.
func (a *Actor) Mistaken() bool { return len(a.Status.Stale)+len(a.Status.Missing) > 0 }

// Engaged reports whether the vehicle takes any part in the protocol now.
func (a *Actor) Engaged() bool {
	return a.Status.Leader != emu.NoNode || len(a.Status.View) > 0 || a.Status.Light != emu.NoLight || a.Status.Unsafe
}

// Believes returns the light that the vehicle believes it has, or else the one that its driver is shown.
func (a *Actor) Believes() emu.Light { return cmp.Or(a.Status.Light, a.Light) }

// Actor returns the actor or ghost with an ID, or nil.
func (m *Moment) Actor(id emu.NodeID) *Actor { return m.byID[id] }

// Cast returns the actors and ghosts among some IDs.
func (m *Moment) Cast(ids ...emu.NodeID) []*Actor {
	var cast []*Actor
	for _, id := range ids {
		if a := m.byID[id]; a != nil {
			cast = append(cast, a)
		}
	}
	return cast
}

// Unsafe reports whether a vehicle is part of a safety violation.
func (m *Moment) Unsafe(a *Actor) bool {
	return a.Status.Unsafe || m.Event != nil && m.Event.Unsafe && slices.Contains(m.Event.Nodes, a.ID)
}

// Astray reports whether a vehicle follows one that has left or does not take itself for a leader.
func (m *Moment) Astray(a *Actor) bool {
	leader := m.byID[a.Status.Leader]
	return a.Follows() && (leader == nil || !leader.Leads())
}

// Positions returns where some actors are.
func Positions(actors []*Actor) []geom.Point {
	points := make([]geom.Point, len(actors))
	for i, a := range actors {
		points[i] = a.Position
	}
	return points
}

// Moment returns the last sample at or before t.
func (s *Story) Moment(t emu.Time) *Moment {
	m := s.cast(s.SampleAt(t))
	for _, a := range m.Actors {
		s.addGhosts(m, a.Status.Leader)
		s.addGhosts(m, a.Status.View...)
	}
	s.groupByLeader(m)
	s.groupByView(m)
	m.Event = s.alarm(m)
	return m
}

// MomentSince is Moment, about the last event after an earlier time unless an unsafe one outranks that.
func (s *Story) MomentSince(earlier, t emu.Time) *Moment {
	const lookBack = 50
	m, recent := s.Moment(t), s.LastEvents(t, lookBack)
	for i := len(recent) - 1; i >= 0 && recent[i].At > earlier; i-- {
		if m.Event == nil || recent[i].Unsafe && !m.Event.Unsafe {
			m.Event = &recent[i]
		}
	}
	return m
}

// Within returns the part of a moment that lies in a region, or the whole if the region is nil. A group counts if
// its leader is there or, without a leader, any member.
func (m *Moment) Within(region *geom.Rect) *Moment {
	if region == nil {
		return m
	}
	outside := func(a *Actor) bool { return a == nil || !region.Contains(a.Position) }
	inside := func(a *Actor) bool { return !outside(a) }
	part := &Moment{At: m.At, byID: m.byID, Actors: slices.DeleteFunc(slices.Clone(m.Actors), outside)}
	for _, g := range m.Groups {
		if inside(m.byID[g.Leader]) || g.Leader == emu.NoNode && slices.ContainsFunc(g.Members, inside) {
			part.Groups = append(part.Groups, g)
		}
	}
	if e := m.Event; e != nil && (len(e.Nodes) == 0 || slices.ContainsFunc(m.Cast(e.Nodes...), inside)) {
		part.Event = e
	}
	return part
}

// MomentOf returns the moment of an event.
func (s *Story) MomentOf(e *emu.Event) *Moment {
	// An event without a sample of its own shows only in the next one.
	i, _ := slices.BinarySearch(s.Samples, e.At)
	m := s.Moment(s.Samples[min(i, len(s.Samples)-1)])
	m.Event = e
	s.addGhosts(m, e.Nodes...)
	return m
}

func (s *Story) cast(t emu.Time) *Moment {
	m := &Moment{At: t, byID: map[emu.NodeID]*Actor{}}
	for _, v := range s.Vehicles {
		if last := len(v.Track) - 1; last < 0 || v.Track[0].At > t || v.Track[last].Gone && v.Track[last].At <= t {
			continue
		}
		fix, present := v.FixAt(t)
		if !present {
			continue
		}
		a := &Actor{Vehicle: v, Fix: fix}
		a.Light = s.Shown(fix)
		if status := v.StatusAt(s.Port, t); status != nil {
			a.Status, a.Reporting = *status, true
		}
		m.Actors, m.byID[v.ID] = append(m.Actors, a), a
	}
	return m
}

// Shown returns the light that a driver is shown, which is of no account where nobody drives.
func (s *Story) Shown(fix recording.Fix) emu.Light {
	if !s.Moving {
		return emu.NoLight
	}
	return fix.Light
}

func (s *Story) addGhosts(m *Moment, ids ...emu.NodeID) {
	for _, id := range ids {
		if v := s.Vehicle(id); v != nil && m.byID[id] == nil {
			if fix, _ := v.FixAt(m.At); fix.Gone {
				m.byID[id] = &Actor{Vehicle: v, Fix: fix}
				m.Ghosts = append(m.Ghosts, m.byID[id])
			}
		}
	}
}

func (s *Story) groupByLeader(m *Moment) {
	groups := map[emu.NodeID]*Group{}
	for _, a := range m.Actors {
		leader := a.Status.Leader
		if leader == emu.NoNode {
			continue
		}
		if groups[leader] == nil {
			groups[leader] = &Group{Leader: leader, Mark: s.Mark(leader)}
			m.Groups = append(m.Groups, groups[leader])
		}
		a.Group = groups[leader]
		a.Group.Members = append(a.Group.Members, a)
	}
	slices.SortFunc(m.Groups, func(a, b *Group) int { return cmp.Compare(a.Leader, b.Leader) })
	for _, g := range m.Groups {
		if chosen := m.byID[g.Leader]; chosen != nil && !chosen.Gone && !chosen.Leads() {
			chosen.Followed = g
		}
	}
}

// alarm returns the unsafe event of this instant, or a recent one of which a vehicle is still marked unsafe.
// Among moving vehicles an event lingers a little, so that an animation does not skip it.
func (s *Story) alarm(m *Moment) *emu.Event {
	const lookBack, linger = 50, 500 * time.Millisecond
	recent := s.LastEvents(m.At, lookBack)
	for i := range slices.Backward(recent) {
		e := &recent[i]
		if !e.Unsafe {
			continue
		}
		lasts := slices.ContainsFunc(m.Cast(e.Nodes...), func(a *Actor) bool { return a.Status.Unsafe })
		if e.At == m.At || lasts || s.Moving && m.At-e.At <= linger {
			return e
		}
	}
	return nil
}

// Belief returns the moment as one vehicle has it: its view are its group, whether or not they are still there,
// its leader leads, and it knows nothing of the rest.
func (m *Moment) Belief(believer *Actor) *Moment {
	belief := &Moment{At: m.At, byID: map[emu.NodeID]*Actor{}}
	status := believer.Status
	group := &Group{Leader: status.Leader, Mark: canvas.Mark{Colour: canvas.Muted}}
	if believer.Group != nil {
		group.Mark = believer.Group.Mark
	}
	for _, known := range m.Cast(append([]emu.NodeID{believer.ID, status.Leader}, status.View...)...) {
		if belief.byID[known.ID] != nil {
			continue
		}
		a := &Actor{Vehicle: known.Vehicle, Fix: recording.Fix{Pose: known.Pose, OnAir: true}, Group: group}
		switch a.ID {
		case believer.ID:
			a.Status, a.Reporting = emu.Status{Role: status.Role, Leader: status.Leader, View: status.View, Light: believer.Believes()}, true
		case status.Leader:
			a.Status.Leader = a.ID
		}
		belief.Actors, belief.byID[a.ID], group.Members = append(belief.Actors, a), a, append(group.Members, a)
	}
	belief.Groups = []*Group{group}
	return belief
}
