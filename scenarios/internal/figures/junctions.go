package figures

import (
	"fmt"
	"io"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/junctionmap"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// watchJunctions counts the protocols' unsafe episodes at each crossing.
func (s *Set) watchJunctions() {
	s.episodes = map[geom.Point]int{}
	s.sim.OnEvent(func(e emu.Event) {
		if !e.Unsafe || e.Source == "traffic" || !s.sim.Measuring() {
			return
		}
		if crossing := crossingOf(s.sim, e.Nodes); crossing != nil {
			s.episodes[crossing.Centre]++
		}
	})
}

func (s *Set) drawJunctions(w io.Writer) error {
	if len(s.junctions.Junctions) == 0 {
		return nil
	}
	picture := junctionmap.Map{Report: s.junctions, World: &s.sim.Map, Format: s.MapFormat, DPI: float64(s.dpi()), Warn: s.sim.Warn}
	for i, j := range picture.Junctions {
		picture.Junctions[i].Episodes = s.episodes[j.Centre]
	}
	picture.Subtitle = fmt.Sprintf("%s, seed %d; control: %s, from %s to %s",
		s.scenario, s.sim.Seed, picture.Control, schema.FormatTime(s.sim.Warmup), schema.FormatTime(s.sim.Duration))
	return picture.Write(w)
}

// crossingOf returns the crossing that the vehicles of an event are nearest to, of those on their way.
func crossingOf(sim *emu.Sim, nodes []emu.NodeID) *emu.Crossing {
	var nearest emu.Way
	for _, id := range nodes {
		if v := sim.Vehicle(id); v != nil && v.Way.Crossing != nil && (nearest.Crossing == nil || v.Way.Distance < nearest.Distance) {
			nearest = v.Way
		}
	}
	return nearest.Crossing
}
