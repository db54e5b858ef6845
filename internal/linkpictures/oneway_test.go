package linkpictures

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkstats"
)

var twoLinks = []linkstats.OneWayLink{
	{From: "<b>", To: "b", Cause: linkstats.Power, FromPlace: geom.Point{}, ToPlace: geom.Point{X: 100}, SpellRatio: 1, ReverseSpellRatio: 0.25},
	{From: "c", To: "d", Cause: linkstats.Receiver, FromPlace: geom.Point{X: 400, Y: 300}, ToPlace: geom.Point{X: 500, Y: 300}},
}

func TestOneWayLinksLieWhereTheyWereInTheColourOfTheirCause(t *testing.T) {
	picture := decode(t, func(w io.Writer, _ string) error {
		return Page{Format: "png", Width: 600, Height: 500}.WriteOneWay(w, twoLinks, &emu.Map{}, nil)
	})
	if size := picture.Bounds().Size(); size.X != 600 || size.Y != 500 {
		t.Errorf("the picture is %v", size)
	}
	_, southWest := patch(picture, causeMarks[linkstats.Power].Colour)
	_, northEast := patch(picture, causeMarks[linkstats.Receiver].Colour)
	if !(northEast.X > southWest.X+150 && northEast.Y < southWest.Y-100) {
		t.Errorf("the links are at %v and %v", southWest, northEast)
	}
}

func TestARegionKeepsOnlyItsLinks(t *testing.T) {
	for region, wanted := range map[geom.Rect][]string{
		{Min: geom.Point{X: 50, Y: -50}, Max: geom.Point{X: 150, Y: 50}}:   {"1 one-way link,", "unequal power (1)"},
		{Min: geom.Point{X: -50, Y: -50}, Max: geom.Point{X: 600, Y: 400}}: {"2 one-way links", "&lt;b&gt;", "100%, back 25%"},
		{Min: geom.Point{X: 900}, Max: geom.Point{X: 950, Y: 50}}:          {"No one-way links"},
	} {
		var file bytes.Buffer
		if err := (Page{Format: "svg"}).WriteOneWay(&file, twoLinks, &emu.Map{}, &region); err != nil {
			t.Fatal(err)
		}
		for _, want := range wanted {
			if !strings.Contains(file.String(), want) {
				t.Errorf("%v: the map does not say %q", region, want)
			}
		}
	}
}

func TestCrosses(t *testing.T) {
	square := geom.Ring{{X: 1, Y: 1}, {X: 3, Y: 1}, {X: 3, Y: 3}, {X: 1, Y: 3}}
	for end, want := range map[geom.Point]bool{{X: 5, Y: 4}: true, {X: 2, Y: 1.5}: true, {X: 0.9, Y: 0.8}: false, {X: 9, Y: 2}: false} {
		if got := crosses(square, geom.Point{}, end); got != want {
			t.Errorf("from the origin to %v: %t", end, got)
		}
	}
}
