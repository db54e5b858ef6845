// Package episodes keeps the events of a run: all of them in a file, and the unsafe ones in the results.
package episodes

import (
	"fmt"
	"io"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/export"
)

const (
	// EventsFile is the name of the log in a run folder.
	EventsFile = "events.csv"

	episodesListed  = 100
	episodesPrinted = 5
)

type episode struct {
	At       float64  `json:"at_s"`
	Source   string   `json:"source"`
	Kind     string   `json:"kind"`
	Vehicles []string `json:"vehicles"`
	Text     string   `json:"text"`
}

// A List counts a run's unsafe events after the warm-up, and lists the first of them.
type List struct {
	Count int       `json:"episodes"`
	First []episode `json:"first"`
	// Times are those of First, exactly.
	Times []emu.Time `json:"-"`
}

// Watch hooks into a run before it starts.
func Watch(sim *emu.Sim) *List {
	e := &List{First: []episode{}}
	sim.OnEvent(func(event emu.Event) {
		if !event.Unsafe || !sim.Measuring() {
			return
		}
		e.Count++
		if len(e.First) < episodesListed {
			e.Times = append(e.Times, event.At)
			e.First = append(e.First, episode{event.At.Seconds(), event.Source, event.Kind, namesOf(sim, event.Nodes), event.Text})
		}
	})
	return e
}

// Log writes every event of the run, those of the warm-up included, as CSV.
func Log(sim *emu.Sim, w io.Writer) {
	table := export.NewCSV(w, "at_s", "source", "kind", "unsafe", "vehicles", "text")
	sim.OnEvent(func(e emu.Event) {
		table.Row(e.At.Seconds(), e.Source, e.Kind, e.Unsafe, strings.Join(namesOf(sim, e.Nodes), " "), e.Text)
	})
	sim.OnEnd(func() { sim.Fail(table.Flush()) })
}

func namesOf(sim *emu.Sim, ids []emu.NodeID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = fmt.Sprintf("#%d", id)
		if v := sim.Vehicle(id); v != nil {
			names[i] = v.Name
		}
	}
	return names
}

// Section returns the results named "unsafe".
func (e *List) Section() emu.Section {
	section := emu.Section{Name: "unsafe", Findings: emu.Findings{Values: e}}
	for _, first := range e.First[:min(len(e.First), episodesPrinted)] {
		section.Lines = append(section.Lines, fmt.Sprintf("%.1f s: %s", first.At, first.Text))
	}
	if more := e.Count - episodesPrinted; more > 0 {
		section.Lines = append(section.Lines, words.More(more)+", in "+EventsFile)
	}
	return section
}
