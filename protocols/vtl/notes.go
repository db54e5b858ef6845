package vtl

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

// counts are one junction's sums after the warm-up.
type counts struct {
	// outcomes counts all elections, and multiVoter those in which more than one vehicle voted.
	outcomes, multiVoter      [outcome.Kinds]int
	elected, rivals           int
	electing, longestElection emu.Time
	handovers, unanswered     int
	resignations, fallbacks   int
	stopOrders                int
	leaders, greens           exposure
}

type electionID struct {
	site  int
	first light.Round
}

// A ballotBox gathers one election's decisions. A voter that drops out counts as one that aborts.
type ballotBox struct {
	ids       []emu.NodeID
	names     []string
	decisions []election.Decision
	// undecided holds the voters that have joined and not decided.
	undecided []*subject
}

// victory tells how a vehicle won: with which of the other voters in its view, and which missing from it.
func (b *ballotBox) victory(winner *emu.Vehicle, view []emu.NodeID) string {
	var known, missing []string
	for i, id := range b.ids {
		switch {
		case id == winner.ID:
		case slices.Contains(view, id):
			known = append(known, b.names[i])
		default:
			missing = append(missing, b.names[i])
		}
	}
	text := subjectName(winner.Name) + " elects itself, alone"
	if len(known) > 0 {
		text = subjectName(winner.Name) + " is elected, with " + list(known) + " taking part"
	}
	if len(missing) > 0 {
		text += "; its view lacks " + list(missing)
	}
	return text
}

// note records what an agent's machine has done.
func (c *checker) note(a *subject, note light.Note) {
	sums := &c.bySite[a.site().Index]
	if !c.sim.Measuring() {
		sums = &counts{}
	}
	who := subjectName(a.vehicle.Name)
	switch note.Kind {
	case light.Joined, light.Decided:
		c.vote(a, note)
	case light.Elected:
		took := emu.Time(note.Took) * c.settings.Round
		sums.elected++
		if slices.ContainsFunc(c.watches[a.site().Index].claimants, func(other *subject) bool { return other.Claim().Leads }) {
			sums.rivals++
		}
		sums.electing, sums.longestElection = sums.electing+took, max(sums.longestElection, took)
		c.mark(a, "election", c.ballots[electionID{a.site().Index, note.Election}].victory(a.vehicle, note.View))
	case light.TookOver:
		sums.handovers++
		c.mark(a, "handover", who+" takes over from "+c.nameOf(note.Peer), note.Peer)
	case light.Unanswered:
		sums.unanswered++
		c.mark(a, "unanswered", who+" hears no answer to its handover to "+c.nameOf(note.Peer), note.Peer)
	case light.Resigned:
		sums.resignations++
		c.mark(a, "resignation", who+" resigns: "+note.Reason)
	case light.FellBack:
		sums.fallbacks++
		c.mark(a, "fallback", who+" falls back to an all-way stop: "+note.Reason)
	case light.OrderedStop:
		sums.stopOrders++
		c.mark(a, "all-way-stop", who+" orders an all-way stop: it sees too many vehicles that it cannot hear")
	}
}

// subjectName keeps a text that begins with a name such as "4" from reading as a count.
func subjectName(text string) string {
	if text != "" && '0' <= text[0] && text[0] <= '9' {
		return "vehicle " + text
	}
	return text
}

func (c *checker) nameOf(id emu.NodeID) string {
	if v := c.sim.Vehicle(id); v != nil {
		return v.Name
	}
	return "a vehicle that has left"
}

func (c *checker) mark(a *subject, kind, text string, peers ...emu.NodeID) {
	c.sim.Mark(emu.Event{Source: name, Kind: kind, Text: text + c.where(a.site()), Nodes: append([]emu.NodeID{a.vehicle.ID}, peers...)})
}

func (c *checker) vote(a *subject, note light.Note) {
	id := electionID{a.site().Index, note.Election}
	box := c.ballots[id]
	if box == nil {
		box = &ballotBox{}
		c.ballots[id] = box
		end := emu.Time(id.first+light.Round(c.settings.Rounds)) * c.settings.Round
		c.sim.At(min(max(end, c.sim.Now()), c.sim.Now()+emu.Time(c.settings.Rounds)*c.settings.Round), emu.PhaseObserve, func() { c.judge(id) })
	}
	i := slices.Index(box.ids, a.vehicle.ID)
	if i < 0 {
		i = len(box.ids)
		box.ids, box.names = append(box.ids, a.vehicle.ID), append(box.names, a.vehicle.Name)
		box.decisions = append(box.decisions, election.Decision{})
	}
	box.decisions[i] = election.Decision{Leader: note.Peer, Reason: note.Reason}
	box.undecided = slices.DeleteFunc(box.undecided, func(other *subject) bool { return other == a })
	if note.Kind == light.Joined {
		box.undecided = append(box.undecided, a)
	}
}

func (c *checker) judge(id electionID) {
	box := c.ballots[id]
	// A voter's clock may be behind.
	if slices.ContainsFunc(box.undecided, c.running) {
		c.sim.At(c.sim.Now()+c.settings.Round, emu.PhaseObserve, func() { c.judge(id) })
		return
	}
	delete(c.ballots, id)
	result := outcome.Leader.Judge(box.ids, box.decisions)
	if c.sim.Measuring() {
		c.bySite[id.site].outcomes[result]++
		if len(box.ids) > 1 {
			c.bySite[id.site].multiVoter[result]++
		}
	}
	if first := box.decisions[0]; result == outcome.Abort && first.Reason != "" {
		text := fmt.Sprintf("the election of %s fails; %s aborts because %s", list(box.names), box.names[0], first.Reason)
		c.sim.Mark(emu.Event{Source: name, Kind: "abort", Text: text + c.where(c.tracker.Sites[id.site]), Nodes: box.ids})
	}
}
