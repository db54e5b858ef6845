package scenarios

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

const (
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

// episodes counts a run's unsafe events after the warm-up, and lists the first of them.
type episodes struct {
	Count int       `json:"episodes"`
	First []episode `json:"first"`
	// times are those of First, exactly.
	times []emu.Time
}

func watchEpisodes(sim *emu.Sim) *episodes {
	e := &episodes{First: []episode{}}
	sim.OnEvent(func(event emu.Event) {
		if !event.Unsafe || !sim.Measuring() {
			return
		}
		e.Count++
		if len(e.First) < episodesListed {
			e.times = append(e.times, event.At)
			e.First = append(e.First, episode{event.At.Seconds(), event.Source, event.Kind, namesOf(sim, event.Nodes), event.Text})
		}
	})
	return e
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

func (e *episodes) section() emu.Section {
	section := emu.Section{Name: "unsafe", Findings: emu.Findings{Values: e}}
	for _, first := range e.First[:min(len(e.First), episodesPrinted)] {
		section.Lines = append(section.Lines, fmt.Sprintf("%.1f s: %s", first.At, first.Text))
	}
	if more := e.Count - episodesPrinted; more > 0 {
		section.Lines = append(section.Lines, words.More(more)+", in "+eventsFile)
	}
	return section
}
