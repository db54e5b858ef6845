package timeline

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/viz/internal/fixture"
	"github.com/vanemu/vanemu/viz/internal/story"
)

func TestLanesFollowEachVehiclesLeader(t *testing.T) {
	s, _ := story.New(fixture.Crossing(), "")
	var got []string
	for _, l := range (leaders{Story: s}).lanes(time.Second, s.End(), 100) {
		text := s.Name(l.id)
		for _, b := range l.bars {
			text += fmt.Sprintf(" %g-%g:%d", b.from.Seconds(), b.to.Seconds(), b.leader)
		}
		got = append(got, text)
	}
	want := []string{"west 1-2:0 2-7:1 7-10:1", "south 1-2:0 2-10:1", "east 1-2:0 2-7:1 7-10:3", "queued 1-2:0 2-5:1"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPlacesAtAJunctionCountFromItsCentre(t *testing.T) {
	s, _ := story.New(fixture.Crossing(), "")
	want := map[string][2]float64{"from east": {-30, -30}, "from south": {-40, -20}, "from west": {-12, -12}, "on no approach": {12, 42}}
	flows := flowsOf(s, 0, s.End())
	for _, f := range flows {
		p := f.paths[0]
		if first, last := p[0].place, p[len(p)-1].place; math.Abs(first-want[f.name][0])+math.Abs(last-want[f.name][1]) > 1e-6 {
			t.Errorf("%s runs from %g m to %g m, want %v", f.name, first, last, want[f.name])
		}
	}
	if len(flows) != len(want) {
		t.Errorf("%d flows, want %d", len(flows), len(want))
	}
}

func TestAJumpBreaksAPath(t *testing.T) {
	r := fixture.Road(0)
	for i := 10; i < len(r.Samples); i++ {
		r.Vehicle(40).Track[i].Position.X -= 9000
	}
	s, _ := story.New(r, "")
	if flows := flowsOf(s, 0, s.End()); len(flows) != 1 || flows[0].name != "eastbound" || len(flows[0].paths) != 41 {
		t.Errorf("got %d flows, the first %s with %d paths", len(flows), flows[0].name, len(flows[0].paths))
	}
}

func TestACrowdIsCountedAndARegionBringsBackItsLanes(t *testing.T) {
	s, _ := story.New(fixture.Town(true), "")
	n := leaders{Story: s}.census(0, s.End(), 3)
	if leading, following := n.counts[0][1], n.counts[3][1]; leading != 10 || following != 90 || n.members[11][1] != 10 {
		t.Errorf("%d lead and %d follow, and the second row has %d members", leading, following, n.members[11][1])
	}
	twoRows := &geom.Rect{Min: geom.Point{X: -50, Y: -50}, Max: geom.Point{X: 1000, Y: 150}}
	whole, part := Leaders(s, nil).Caption(0, s.End()), Leaders(s, twoRows).Caption(0, s.End())
	if lanes := (leaders{s, twoRows}).lanes(0, s.End(), 3); len(lanes) != 20 || !strings.HasPrefix(whole, "How many") || !strings.Contains(part, "in the region: a lane") {
		t.Errorf("%d lanes; captions %q and %q", len(lanes), whole, part)
	}
}
