// Package figures draws the pictures of links and junctions that go into a run folder.
package figures

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/junctionstats"
	"github.com/vanemu/vanemu/internal/linkpictures"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// Settings are the keys of the table [figures].
type Settings struct {
	Draw        []string         `key:"draw" oneof:"link-matrix one-way-links delivery coverage junctions" doc:"The figures to write to the run folder; [] writes none."`
	DPI         *int             `key:"dpi" min:"72" max:"600" default:"173" doc:"Resolution of the link matrix and the maps."`
	MapFormat   string           `key:"map_format" oneof:"png svg pdf" doc:"File format of the link matrix and the maps."`
	ChartFormat string           `key:"chart_format" oneof:"png svg pdf" doc:"File format of the chart of delivery against distance."`
	Coverage    coverageSettings `key:"coverage" doc:"The map of one sender's mean power, on an 802.11p channel."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{
		Draw: []string{"link-matrix", "one-way-links", "delivery", "coverage", "junctions"}, MapFormat: "png", ChartFormat: "png",
		Coverage: coverageSettings{Height: 1.6},
	}
}

func (s *Settings) dpi() int {
	if s.DPI == nil {
		return 0
	}
	return *s.DPI
}

// A Set is the figures of one run.
type Set struct {
	*Settings
	sim               *emu.Sim
	scenario, channel string
	// scene is what the coverage map shows, or nil if it has nothing.
	scene *stillScene
	// episodes counts the unsafe ones by the centre of their crossing.
	episodes map[geom.Point]int
	// links and junctions are what the radio and the mobility model report after the run.
	links     *linkstats.Report
	junctions junctionstats.Report
}

// Watch hooks into a run before it starts. The names of its scenario and channel are for the titles.
func Watch(settings *Settings, sim *emu.Sim, scenario, channel string) (*Set, error) {
	s := &Set{Settings: settings, sim: sim, scenario: scenario, channel: channel, links: &linkstats.Report{}}
	if slices.Contains(s.Draw, "junctions") {
		s.watchJunctions()
	}
	if slices.Contains(s.Draw, "coverage") {
		return s, schema.Under("coverage", s.watchCoverage())
	}
	if s.Coverage != Defaults().Coverage {
		sim.Warnf(`figures.coverage has no effect, since figures.draw leaves out "coverage"`)
	}
	return s, nil
}

// Write passes each figure to write, unless the run's results give it nothing to show.
func (s *Set) Write(ctx context.Context, results []emu.Section, write func(name string, content []byte) error) error {
	for _, section := range results {
		switch values := section.Values.(type) {
		case linkstats.Reporter:
			s.links = values.LinkStats()
		case junctionstats.Reporter:
			s.junctions = values.JunctionStats()
		}
	}
	for _, figure := range []struct {
		name, format string
		draw         func(io.Writer) error
	}{
		{"link-matrix", s.MapFormat, s.drawMatrix}, {"one-way-links", s.MapFormat, s.drawOneWay},
		{"delivery", s.ChartFormat, s.drawDelivery}, {"coverage", s.MapFormat, s.drawCoverage},
		{"junctions", s.MapFormat, s.drawJunctions},
	} {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !slices.Contains(s.Draw, figure.name) {
			continue
		}
		file := figure.name + "." + figure.format
		progress.Report(ctx, "drawing "+file, 0, 0)
		var picture bytes.Buffer
		err := figure.draw(&picture)
		if err == nil && picture.Len() > 0 {
			err = write(file, picture.Bytes())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) subtitle() string {
	return fmt.Sprintf("%s, seed %d; %s channel, from %s to %s",
		s.scenario, s.sim.Seed, s.channel, schema.FormatTime(s.sim.Warmup), schema.FormatTime(s.sim.Duration))
}

func (s *Set) drawOneWay(w io.Writer) error {
	if len(s.links.OneWay) == 0 {
		return nil
	}
	page := linkpictures.Page{Subtitle: s.subtitle(), Format: s.MapFormat, DPI: float64(s.dpi()), Warn: s.sim.Warn}
	return page.WriteOneWay(w, s.links.OneWay, &s.sim.Map, nil)
}

func (s *Set) drawMatrix(w io.Writer) error {
	if len(s.links.Nodes) == 0 {
		return nil
	}
	count, sends, listens := 0, make([]bool, len(s.links.Nodes)), make([]bool, len(s.links.Nodes))
	for link := range s.links.Links {
		count, sends[link.From], listens[link.To] = count+1, true, true
	}
	if count == 0 {
		return nil
	}
	matrix := linkpictures.Matrix{
		Title: "Delivery on each directed link", Subtitle: s.subtitle(), DPI: s.dpi(), Warn: s.sim.Warn, Links: make([]linkpictures.Link, 0, count),
	}
	// The senders come first, and then those that only listen.
	place := make([]int, len(s.links.Nodes))
	for _, senders := range []bool{true, false} {
		for node, name := range s.links.Nodes {
			if sends[node] == senders && (senders || listens[node]) {
				place[node], matrix.Nodes = len(matrix.Nodes), append(matrix.Nodes, name)
			}
		}
	}
	for link := range s.links.Links {
		link.From, link.To = place[link.From], place[link.To]
		matrix.Links = append(matrix.Links, linkpictures.Link(link))
	}
	return matrix.Write(w, s.MapFormat)
}
