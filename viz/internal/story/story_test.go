package story

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/fixture"
)

func tell(t *testing.T, r *recording.Recording) *Story {
	t.Helper()
	s, err := New(r, "")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func groupsOf(m *Moment) string {
	var groups []string
	for _, g := range m.Groups {
		var names []string
		for _, a := range g.Members {
			names = append(names, a.Name)
		}
		groups = append(groups, strings.Join(names, " "))
	}
	return strings.Join(groups, ", ")
}

func TestMomentsGroupByLeader(t *testing.T) {
	s := tell(t, fixture.Crossing())
	for at, want := range map[float64]string{1.9: "", 2: "west south east queued", 5.2: "west south east", 7: "west south, east"} {
		if got := groupsOf(s.Moment(emu.Seconds(at))); got != want {
			t.Errorf("at %g s the groups are %q, want %q", at, got, want)
		}
	}
	m := s.Moment(9 * time.Second)
	if len(m.Ghosts) != 1 || m.Ghosts[0].Name != "queued" || m.Event == nil || m.Event.Kind != "two-leaders" {
		t.Errorf("ghosts %v and event %v, want the car that left and the clash that lasts", m.Ghosts, m.Event)
	}
	if belief := s.Moment(9 * time.Second).Belief(m.Actor(1)); groupsOf(belief) != "west south queued" || belief.Actor(4).Gone {
		t.Errorf("west believes in %q", groupsOf(belief))
	}
}

func TestGroupsThatLiveTogetherLookDifferent(t *testing.T) {
	for _, count := range []int{canvas.GroupShapes, len(canvas.Palette), markCount} {
		r := fixture.Empty()
		for i := range count {
			v := fixture.Add(r, strconv.Itoa(i), 0, 0, 0, 0)
			fixture.Say(v, 0, emu.Status{Leader: v.ID})
		}
		marks, colours, shapes := map[any]bool{}, map[any]bool{}, map[any]bool{}
		for _, g := range tell(t, r).Moment(0).Groups {
			marks[g.Mark], colours[g.Mark.Colour], shapes[g.Mark.Shape] = true, true, true
		}
		if len(marks) != count || len(colours) != min(count, len(canvas.Palette)) || len(shapes) != canvas.GroupShapes {
			t.Errorf("%d groups have %d marks, in %d colours and %d shapes", count, len(marks), len(colours), len(shapes))
		}
	}
}

func TestALeaderlessGroupKeepsItsMarkAsMembersChange(t *testing.T) {
	r := fixture.Empty()
	views := map[int][][]emu.NodeID{
		0: {{1, 2, 3}, {1, 2}, {2, 3}, nil, {5, 6}, {5, 6}},
		4: {nil, {1, 2, 3}, {2, 3, 4}, {3, 4}, {5, 6}, {5, 6}},
		8: {{1, 5}, nil, {3, 4}, {3, 4}, {1, 5, 6}, {5, 6}},
	}
	for i := range 6 {
		v := fixture.Add(r, strconv.Itoa(i+1), 0, 0, 0, 0)
		for _, second := range []int{0, 4, 8} {
			fixture.Say(v, second, emu.Status{View: views[second][i]})
		}
	}
	s := tell(t, r)
	first := s.Moment(0)
	for second, want := range map[emu.Time]string{0: "1 2 3, 5 6", 4: "2 3 4, 5 6", 8: "1 5 6, 3 4"} {
		m := s.Moment(second * time.Second)
		if groupsOf(m) != want || m.Actor(3).Group.Mark != first.Actor(3).Group.Mark || m.Actor(6).Group.Mark != first.Actor(6).Group.Mark {
			t.Errorf("at %d s the groups are %q, want %q with the marks that they began with", second, groupsOf(m), want)
		}
	}
	if first.Groups[0].Mark.Colour == first.Groups[1].Mark.Colour {
		t.Error("the two groups have one colour")
	}
}

func TestEventsAreFoundByKindAndNumber(t *testing.T) {
	r := fixture.Crossing()
	for name, want := range map[string]string{
		"election": "west is elected", "election:2": "east elects itself", "unsafe": "west and east", "two-leaders": "west and east",
		"election:3": `only 2 "election" events`, "election:0": "a number from 1 up", "vote": "it has election, two-leaders and unsafe",
	} {
		e, err := tell(t, r).FindEvent(name)
		if err == nil && !strings.Contains(e.Text, want) || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v; want %q", name, e, err, want)
		}
	}
	if r.Warmup = 8 * time.Second; len(tell(t, r).Episodes()) != 0 {
		t.Error("an episode of the warm-up is counted")
	}
}

func TestHighlightsAreSpreadAndTelling(t *testing.T) {
	s := tell(t, fixture.Crossing())
	if m := s.Highlights(0, s.End(), 1, nil, nil)[0]; m.At < 2*time.Second || m.At >= 7*time.Second {
		t.Errorf("the highlight is at %v, when there is no leader or two", m.At)
	}
	var times []emu.Time
	for _, m := range s.Highlights(0, s.End(), 100, nil, nil) {
		times = append(times, m.At)
	}
	if !slices.Equal(times, s.Samples) {
		t.Errorf("more highlights than samples gave %v", times)
	}
}

func TestAnUnlistedReceiverLostTheFrameToRangeOnlyIfItWasThere(t *testing.T) {
	s := tell(t, fixture.Crossing())
	var got []string
	for _, v := range s.Vehicles {
		if fate, known := s.Fate(&s.Frames[1], v); known {
			got = append(got, v.Name+" "+fate.String())
		}
	}
	if want := []string{"south delivered", "east fading", "passing range"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAStraightRoadIsKnownAtAnyAngle(t *testing.T) {
	for _, angle := range []float64{0, 0.3, math.Pi / 2, 2.5, math.Pi} {
		s := tell(t, fixture.Road(angle))
		if size := s.Axis.Span.Size(); !s.OnRoad() || math.Abs(size.X-10_000) > 1 || size.Y > 1 {
			t.Errorf("at %g rad: on a road %v, of %v", angle, s.OnRoad(), size)
		}
	}
}

func TestApproach(t *testing.T) {
	j := &fixture.Crossing().Map.Junctions[0]
	for pose, want := range map[emu.Pose]int{
		{Position: geom.Point{X: 30, Y: 2}, Heading: math.Pi}:      0,
		{Position: geom.Point{X: 2, Y: -30}, Heading: math.Pi / 2}: 3,
		{Position: geom.Point{X: 30, Y: -2}}:                       -1,
		{Position: geom.Point{X: 30, Y: 20}, Heading: math.Pi}:     -1,
	} {
		if leg, _ := Approach(j, pose); leg != want {
			t.Errorf("%+v is on leg %d, want %d", pose, leg, want)
		}
	}
}

func TestCaptionCountsPedestriansApart(t *testing.T) {
	r := fixture.Empty()
	fixture.Add(r, "car", 0, 0, 0, 0)
	fixture.Add(r, "walker", 0, 0, 0, 0).Kind = "person"
	s := tell(t, r)
	if got := s.Caption(s.Moment(0)); !strings.HasPrefix(got, "1 vehicle and 1 pedestrian") {
		t.Errorf("the caption is %q", got)
	}
}
