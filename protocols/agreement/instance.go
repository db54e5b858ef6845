package agreement

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// An instance is the truth about one run of the algorithm. Its lists are all in rising order of rank.
type instance struct {
	start emu.Time
	goal  outcome.Goal
	ids   []emu.NodeID
	names []string
	parts []*part

	// These are set when it has ended.
	decisions []election.Decision
	outcome   outcome.Outcome
}

func (in *instance) judge() {
	for _, p := range in.parts {
		in.decisions = append(in.decisions, p.decision)
	}
	in.outcome = in.goal.Judge(in.ids, in.decisions)
}

// endangers reports whether the node at a place decided on one of the rival leaders or groups of an unsafe instance.
func (in *instance) endangers(place int) bool {
	return in.outcome == outcome.Unsafe && in.goal.TakesEffect(in.decisions[place], in.ids, in.decisions)
}

// annotate adds the truth to the status of a node that decided in this instance.
func (in *instance) annotate(v *emu.Vehicle, status *emu.Status) {
	place := slices.Index(in.ids, v.ID)
	if place < 0 || status.View == nil {
		return
	}
	status.Unsafe = in.endangers(place)
	for _, id := range slices.Sorted(slices.Values(in.ids)) {
		if !slices.Contains(status.View, id) {
			status.Missing = append(status.Missing, id)
		}
	}
}

// unsafeEvent names the rivals of an unsafe instance.
func (in *instance) unsafeEvent() emu.Event {
	const mostNamed = 4
	event := emu.Event{Source: name, Kind: "disagreement", Unsafe: true}
	var rivals []election.Decision
	for place, decision := range in.decisions {
		if !in.endangers(place) {
			continue
		}
		event.Nodes = append(event.Nodes, in.ids[place])
		if !slices.ContainsFunc(rivals, func(d election.Decision) bool { return in.goal.Alike(d, decision) }) {
			rivals = append(rivals, decision)
		}
	}
	var choices []string
	for _, rival := range rivals {
		choices = append(choices, in.choice(rival))
	}
	format := "%d leaders were chosen at once: nodes %s"
	if in.goal == outcome.Group {
		format = "%d groups were chosen at once: %s"
	}
	event.Text = fmt.Sprintf(format, len(rivals), words.List(choices, mostNamed))
	return event
}

// choice names the leader or the group that was decided on.
func (in *instance) choice(d election.Decision) string {
	if in.goal == outcome.Group {
		return "{" + strings.Join(in.namesOf(d.View), " ") + "}"
	}
	return in.nameOf(d.Leader)
}

func (in *instance) nameOf(id emu.NodeID) string {
	return strings.Join(in.namesOf([]emu.NodeID{id}), "")
}

// namesOf returns the names of these nodes, in rising order of rank.
func (in *instance) namesOf(ids []emu.NodeID) []string {
	names := []string{}
	for place, id := range in.ids {
		if slices.Contains(ids, id) {
			names = append(names, in.names[place])
		}
	}
	return names
}
