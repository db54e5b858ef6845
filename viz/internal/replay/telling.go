package replay

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A telling is the run as one protocol has it, worked out by the code that draws the stills.
type telling struct {
	Name string `json:"name"`
	// Appearances holds, for each vehicle, pairs of a sample and an index into the theme's appearances.
	Appearances [][]int   `json:"appearances"`
	Headings    []heading `json:"headings"`
	Lights      []lights  `json:"lights"`
}

type heading struct {
	Sample  int    `json:"sample"`
	Caption string `json:"caption"`
	Banner  string `json:"banner"`
	Unsafe  bool   `json:"unsafe"`
}

type lights struct {
	Sample int       `json:"sample"`
	Bars   []stopBar `json:"bars"`
}

type stopBar struct {
	Light   emu.Light  `json:"light"`
	Line    [4]float64 `json:"line"`
	Label   string     `json:"label"`
	Meaning string     `json:"meaning"`
}

// tell lists only what changes from one sample to the next.
func (g *gatherer) tell(s *story.Story) telling {
	const leastLooks, mostLooks, mostActors = 600, 100_000, 100_000_000
	t := telling{Name: s.Protocol(), Appearances: slices.Repeat([][]int{{}}, len(s.Vehicles)), Lights: []lights{{Bars: []stopBar{}}}}
	before := g.From - 1
	for _, at := range s.Between(g.From, g.To, min(max(mostActors/(len(s.Vehicles)+1), leastLooks), mostLooks)) {
		m, sample := s.MomentSince(before, at), g.sample(at)
		for _, a := range m.Actors {
			if list, index := t.Appearances[a.ID-1], g.theme.appearanceOf(s, m, a); len(list) == 0 || list[len(list)-1] != index {
				t.Appearances[a.ID-1] = append(list, sample, index)
			}
		}
		now := heading{Sample: sample, Caption: s.Caption(m)}
		if m.Event != nil {
			now.Banner, now.Unsafe = story.EventText(m.Event), m.Event.Unsafe
		}
		if last := len(t.Headings) - 1; last < 0 || t.Headings[last].Caption != now.Caption || t.Headings[last].Banner != now.Banner {
			t.Headings = append(t.Headings, now)
		}
		if bars := g.stopBars(s, m); !slices.Equal(bars, t.Lights[len(t.Lights)-1].Bars) {
			t.Lights = append(t.Lights, lights{sample, bars})
		}
		before = at
	}
	return t
}

func (g *gatherer) stopBars(s *story.Story, m *story.Moment) []stopBar {
	bars := []stopBar{}
	if lit := m.Lit(); len(lit) > 0 && !g.Ring {
		for i := range s.Map.Junctions {
			for _, bar := range s.StopBars(&s.Map.Junctions[i], lit) {
				bars = append(bars, stopBar{min(bar.Light, emu.StopSign), [4]float64(g.flat(bar.Middle, bar.Kerb)), bar.Label, s.LightMeaning(bar.Light)})
			}
		}
	}
	return bars
}
