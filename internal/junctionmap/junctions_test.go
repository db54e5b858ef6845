package junctionmap

import (
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/junctionstats"
)

func TestTheMapSaysWhatHappenedAndListsNothingElse(t *testing.T) {
	var svg strings.Builder
	err := Map{World: &emu.Map{}, Format: "svg", Report: junctionstats.Report{Junctions: []junctionstats.Junction{
		{Delay: new(12.34), Conflicts: 2, Collisions: 1},
		{Centre: geom.Point{X: 300}, Delay: new(3.0), OwnControl: true},
		{Centre: geom.Point{Y: 200}},
	}}}.Write(&svg)
	if err != nil {
		t.Fatal(err)
	}
	for text, wanted := range map[string]bool{
		"12.3 s, 2 conflicts, 1 collision": true, "3.0 s": true, "from 0 to 13 s": true, "no vehicle came": true, "keeps its own control": true,
		"episode": false, "elsewhere": false,
	} {
		if strings.Contains(svg.String(), text) != wanted {
			t.Errorf("that the map says %q is %v", text, !wanted)
		}
	}
}
