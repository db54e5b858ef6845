package sumo

import (
	"bytes"
	"slices"

	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// SUMO's letters for a link. On a minor green its drivers wait for a gap.
const red, minorGreen, majorGreen = 'r', 'g', 'G'

// A crosswalk closes for a vehicle that is this near, in metres and in seconds.
const crosswalkDistance, crosswalkTime = 15, 6

// A signal is one of SUMO's traffic lights, used to pass on what the drivers have decided. No driver reads it.
type signal struct {
	id string
	// idle is the state without traffic, next that of the coming step, and sent the one that SUMO has.
	idle, next, sent []byte
	inUse            bool
}

type signals struct {
	of map[*network.Signal]*signal
	// inUse lists those whose state is not known to be idle, here and in SUMO.
	inUse []*signal
	// claimed and links are kept only for their memory.
	claimed, links []*network.Link
}

func newSignals(crossings []*network.Crossing) *signals {
	s := &signals{of: map[*network.Signal]*signal{}}
	for _, crossing := range crossings {
		for _, own := range crossing.Signals() {
			if s.of[own] == nil && crossing.Steered() {
				idle := idleState(own)
				s.of[own] = &signal{id: own.ID, idle: idle, next: bytes.Clone(idle), inUse: true}
				s.inUse = append(s.inUse, s.of[own])
			}
		}
	}
	return s
}

// idleState closes the stop lines, and opens the crosswalks and any second signal within a junction.
func idleState(own *network.Signal) []byte {
	state := bytes.Repeat([]byte{minorGreen}, own.Size)
	for _, node := range own.Nodes {
		for _, link := range node.Links {
			for i, head := range link.Heads {
				switch {
				case head.Signal != own || state[head.Index] == red:
				case link.IsCrosswalk():
					state[head.Index] = majorGreen
				case i == 0:
					state[head.Index] = red
				}
			}
		}
	}
	return state
}

func (s *signals) letter(head network.Head) *byte {
	own := s.of[head.Signal]
	if !own.inUse {
		own.inUse, s.inUse = true, append(s.inUse, own)
	}
	return &own.next[head.Index]
}

// open opens the links of the arrivals that are not stopping. At the stop line a link belongs to the nearest vehicle
// in its lane or, without one, to the nearest that could change to it.
func (s *signals) open(arrivals []arrival, hasPersons bool) {
	s.claimed = s.claimed[:0]
	for _, a := range arrivals {
		// One that is inside may stand on a crosswalk, or have one before it.
		if link := a.now.lane.Link; hasPersons && link != nil && link.Node.Crossing == a.crossing {
			s.mindCrosswalks(link, a)
		}
	}
	for _, ownLaneOnly := range []bool{true, false} {
		for _, a := range arrivals {
			r := a.route
			for i := max(a.first, r.nextEnd(a.now.lane)); i <= a.last; i++ {
				s.links = r.edges[i].LinksTo(r.edges[i+1], s.links[:0])
				for _, link := range s.links {
					if ownLaneOnly && link.From != a.now.lane {
						continue
					}
					if atLine := i == a.first && a.distance >= 0; atLine && slices.Contains(s.claimed, link) {
						continue
					} else if atLine {
						s.claimed = append(s.claimed, link)
					}
					if !a.held {
						s.openLink(link, a, hasPersons)
					}
				}
			}
		}
	}
}

func (s *signals) openLink(link *network.Link, a arrival, hasPersons bool) {
	minor := a.movement.IsMinor(link) || link.From != a.movement.Lane && a.movement.GivesWay()
	if hasPersons {
		minor = s.mindCrosswalks(link, a) || minor
	}
	if len(link.Heads) == 0 {
		return
	}
	// Several links may share a letter.
	if letter := s.letter(link.Heads[0]); minor {
		*letter = minorGreen
	} else if *letter == red {
		*letter = majorGreen
	}
}

// mindCrosswalks closes those in the way of a vehicle that is near, except those beside its road: there a driver who turns
// gives way to pedestrians, as at a real light. It reports whether the driver must.
func (s *signals) mindCrosswalks(link *network.Link, a arrival) (givesWay bool) {
	near := a.distance < max(crosswalkDistance, crosswalkTime*a.now.speed)
	for _, other := range link.Node.Links {
		switch {
		case !other.IsCrosswalk() || !link.IsFoe(other):
		case len(other.Heads) == 0 || other.RunsBeside(link.From):
			givesWay = givesWay || link.YieldsTo(other)
		case near:
			for _, head := range other.Heads {
				*s.letter(head) = red
			}
		}
	}
	return givesWay
}

// letThrough reports whether SUMO could take a vehicle over the stop line.
func (s *signals) letThrough(a arrival) bool {
	s.links = a.route.edges[a.first].LinksTo(a.route.edges[a.first+1], s.links[:0])
	return slices.ContainsFunc(s.links, func(link *network.Link) bool { return len(link.Heads) == 0 || *s.letter(link.Heads[0]) != red })
}

// send queues the states that have changed, and clears the rest for the next step.
func (s *signals) send(client *traci.Client) {
	s.inUse = slices.DeleteFunc(s.inUse, func(own *signal) bool {
		if !bytes.Equal(own.next, own.sent) {
			own.sent = append(own.sent[:0], own.next...)
			client.SetSignal(own.id, own.sent)
		}
		copy(own.next, own.idle)
		own.inUse = !bytes.Equal(own.sent, own.idle)
		return !own.inUse
	})
}
