package story

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/bodies"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/recording"
)

// Caption says in a line what a moment holds.
func (s *Story) Caption(m *Moment) string {
	parts := []string{CountActors(m.Actors)}
	if s.Reports {
		parts = append(parts, s.DescribeGroups(m))
		if s.Colouring != ByView {
			parts = append(parts, describeRoles(m))
		}
		parts = append(parts, s.describeFaults(m)...)
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

// CountActors says how many vehicles and pedestrians there are.
func CountActors(actors []*Actor) string {
	pedestrians := 0
	for _, a := range actors {
		if a.Kind == bodies.Pedestrian {
			pedestrians++
		}
	}
	return bodies.Count(len(actors)-pedestrians, pedestrians)
}

// DescribeGroups is the part of the caption that matters most.
func (s *Story) DescribeGroups(m *Moment) string {
	switch {
	case s.Led || slices.ContainsFunc(m.Actors, (*Actor).Leads):
		return describeLeaders(m)
	case s.Colouring == ByView:
		return describeViews(m)
	case len(m.Groups) == 0:
		return ""
	}
	var sizes []string
	for _, g := range m.Groups {
		sizes = append(sizes, strconv.Itoa(len(g.Members)))
	}
	return words.Count(len(sizes), "group") + " of " + List(sizes)
}

func describeLeaders(m *Moment) string {
	const listed = 3
	var phrases, unwilling []string
	followers, alone := 0, 0
	for _, g := range m.Groups {
		switch leader := m.Actor(g.Leader); {
		case leader == nil || leader.Gone:
		case !leader.Leads():
			unwilling = append(unwilling, leader.Name+" (chosen by "+words.Count(len(g.Members), "other")+", but does not lead)")
		case len(g.Members) == 1:
			alone, phrases = alone+1, append(phrases, leader.Name+" (alone)")
		default:
			followers, phrases = followers+len(g.Members)-1, append(phrases, leader.Name+" ("+words.Count(len(g.Members)-1, "follower")+")")
		}
	}
	if len(phrases) > listed && alone > 0 {
		return fmt.Sprintf("%d leaders (%d alone) with %s", len(phrases), alone, words.Count(followers, "follower"))
	} else if len(phrases) > listed {
		return fmt.Sprintf("%d leaders with %s", len(phrases), words.Count(followers, "follower"))
	}
	// A safety checker counts every leader that was chosen.
	if m.Event != nil && m.Event.Unsafe && len(unwilling) <= listed {
		phrases = append(phrases, unwilling...)
	}
	switch len(phrases) {
	case 0:
		return "no leader"
	case 1:
		return "leader: " + phrases[0]
	}
	return words.Count(len(phrases), "leader") + ": " + words.All(phrases)
}

func describeViews(m *Moment) string {
	var views, members, accuracy float64
	for _, a := range m.Actors {
		if len(a.Status.View) > 0 {
			views, members, accuracy = views+1, members+float64(len(a.Status.View)), accuracy+a.Accuracy()
		}
	}
	if views == 0 {
		return "no view"
	}
	return fmt.Sprintf("on average a view has %.1f members and is %s right", members/views, words.Percent(accuracy/views, 0))
}

// describeRoles counts the roles of those who have no leader, unless all have the same.
func describeRoles(m *Moment) string {
	counts := map[string]int{}
	for _, a := range m.Actors {
		if a.Status.Role != "" && a.Status.Leader == emu.NoNode {
			counts[a.Status.Role]++
		}
	}
	var phrases []string
	for _, role := range slices.Sorted(maps.Keys(counts)) {
		if counts[role] == len(m.Actors) && len(m.Actors) > 1 {
			return "role of all: " + role
		}
		phrases = append(phrases, fmt.Sprintf("%d %s", counts[role], role))
	}
	return words.List(phrases, listedAtMost)
}

func (s *Story) describeFaults(m *Moment) []string {
	var phrases []string
	for _, fault := range []struct {
		has       func(*Actor) bool
		noun, how string
	}{
		{func(a *Actor) bool { return len(a.Status.Stale) > 0 }, "view", "with stale members"},
		{func(a *Actor) bool { return len(a.Status.Missing) > 0 }, "view", "with members missing"},
		{m.Astray, "follower", "of one that does not lead"},
	} {
		count := 0
		for _, a := range m.Actors {
			if fault.has(a) {
				count++
			}
		}
		if count > 0 {
			phrases = append(phrases, words.Count(count, fault.noun)+" "+fault.how)
		}
	}
	return phrases
}

// DescribeFates is the caption of a broadcast.
func (s *Story) DescribeFates(frame *recording.Frame) string {
	var counts [emu.LostChannel + 1]int
	for _, v := range s.Vehicles {
		if fate, known := s.Fate(frame, v); known {
			counts[fate]++
		}
	}
	var losses []string
	for fate, count := range counts {
		if count > 0 && emu.Fate(fate) != emu.Delivered {
			losses = append(losses, fmt.Sprintf("%s (%d)", canvas.CauseName(emu.Fate(fate)), count))
		}
	}
	text := fmt.Sprintf("One %s broadcast from vehicle %s, at %s, reached %s", s.Protocols[frame.Port], s.Name(frame.From),
		Clock(frame.At), words.Count(counts[emu.Delivered], "receiver"))
	if len(losses) > 0 {
		text += ". It was lost to " + List(losses)
	}
	return text
}

// EventText is the banner of an event.
func EventText(e *emu.Event) string {
	kind := e.Kind
	if e.Unsafe {
		kind = "Unsafe"
	}
	return fmt.Sprintf("%s at %s: %s", kind, Clock(e.At), e.Text)
}
