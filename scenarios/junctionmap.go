package scenarios

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/junctionmap"
	"github.com/vanemu/vanemu/internal/junctionstats"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// watchJunctions returns what draws the map of the junctions, or nil if it is not wanted.
func (r *run) watchJunctions() func(context.Context, *Result) error {
	figures := &r.doc.Figures
	if !slices.Contains(figures.Draw, "junctions") {
		return nil
	}
	episodes := map[geom.Point]int{}
	r.sim.OnEvent(func(e emu.Event) {
		if !e.Unsafe || e.Source == "traffic" || !r.sim.Measuring() {
			return
		}
		if crossing := crossingOf(r.sim, e.Nodes); crossing != nil {
			episodes[crossing.Centre]++
		}
	})
	return func(_ context.Context, result *Result) error {
		picture := junctionmap.Map{World: &r.sim.Map, Format: figures.MapFormat, Warn: r.sim.Warn}
		if figures.DPI != nil {
			picture.DPI = float64(*figures.DPI)
		}
		for _, section := range result.sections {
			if reporter, reports := section.Values.(junctionstats.Reporter); reports {
				picture.Report = reporter.JunctionStats()
			}
		}
		if len(picture.Junctions) == 0 {
			return nil
		}
		for i, j := range picture.Junctions {
			picture.Junctions[i].Episodes = episodes[j.Centre]
		}
		picture.Subtitle = fmt.Sprintf("%s, seed %d; control: %s, from %s to %s",
			r.scenario.name, r.sim.Seed, picture.Control, schema.FormatTime(r.sim.Warmup), schema.FormatTime(r.sim.Duration))
		var file bytes.Buffer
		if err := picture.Write(&file); err != nil {
			return err
		}
		return r.draft.Write("junctions."+figures.MapFormat, file.Bytes())
	}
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
