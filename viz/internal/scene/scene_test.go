package scene

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/fixture"
	"github.com/vanemu/vanemu/viz/internal/story"
)

func figureOf(t *testing.T, r *recording.Recording, hidden ...string) *Figure {
	t.Helper()
	s, err := story.New(r, "")
	if err != nil {
		t.Fatal(err)
	}
	return &Figure{Story: s, Size: canvas.Size{Width: 1000, Density: 1}, Hidden: hidden, SenderPort: story.NoPort}
}

func legendAt(f *Figure, second emu.Time) []string {
	model, legend := canvas.New(1, 1, 1).Draft(), &canvas.Legend{}
	model.Width, model.Height = f.Width, 0
	f.body(model, f.shoot(f.Moment(second*time.Second)), legend)
	return legend.Labels()
}

func TestTheLegendListsOnlyWhatIsDrawn(t *testing.T) {
	for _, c := range []struct {
		second emu.Time
		hidden []string
		want   string
	}{
		{0, nil, "has no leader; has in its view, one way only; road; building"},
		{2, []string{Roads, Trails}, "leader; group member; has no leader; follows; in the leader's view; believes red; believes green; building"},
		{7, Layers, "unsafe; leader; group member; has no leader"},
		{7, []string{Roads, Buildings, Trails, Links, Views, Lights}, "last frame lost; unsafe; leader; group member; has no leader; " +
			"stale: in a view, and should not be; missing from a view; has left; delivered; lost to fading"},
	} {
		want := strings.Split(c.want, "; ")
		if got := legendAt(figureOf(t, fixture.Crossing(), c.hidden...), c.second); !slices.Equal(got, want) {
			t.Errorf("at %d s without %v:\n got %q\nwant %q", c.second, c.hidden, got, want)
		}
	}
}

func TestCaptions(t *testing.T) {
	f := figureOf(t, fixture.Crossing())
	for second, want := range map[emu.Time]string{
		0: "5 vehicles · no leader · 1 driving, 4 electing",
		2: "5 vehicles · leader: west (3 followers) · 1 driving",
		7: "4 vehicles · 2 leaders: west (1 follower) and east (alone) · 1 driving · 1 view with stale members · 1 view with members missing",
	} {
		if got := f.caption(f.shoot(f.Moment(second * time.Second))); got != want {
			t.Errorf("at %d s:\n got %s\nwant %s", second, got, want)
		}
	}
	f.Sender = f.Vehicle(3)
	want := "One mine broadcast from vehicle east, at 3.1 s, reached 1 receiver. It was lost to range (1), buildings in the way (1) and vehicles in the way (1)"
	if got := f.caption(f.shoot(f.Moment(3 * time.Second))); got != want {
		t.Errorf("got %s", got)
	}
}

func TestEachThingIsDrawnWhereItIs(t *testing.T) {
	f := figureOf(t, fixture.Crossing(), Labels, Links, Views, Trails)
	p := f.mainPanel(canvas.New(800, 800, 1), f.shoot(f.Moment(3*time.Second)), nil)
	p.draw()
	for _, c := range []struct {
		what string
		x, y float64
		want color.NRGBA
	}{
		{"the leader's star", -12, -2, f.Mark(1).Colour},
		{"the back of a follower", 2, -35.7, f.Mark(1).Colour},
		{"its shape", 2, -34, canvas.Paper},
		{"the road just behind it", 2, -36.8, canvas.Road},
		{"a car with no leader", 2, 21, canvas.Neutral},
		{"the west stop line", -7.3, -2, canvas.LightColour(emu.Red)},
		{"the lane that leaves there", -7.3, 2, canvas.Road},
		{"the south stop line", 2, -7.3, canvas.LightColour(emu.Green)},
		{"the north stop line, where nobody waits", -2, 7.3, canvas.Road},
		{"a building", 25, 25, canvas.Building},
	} {
		at := p.view.At(canvas.Pt(c.x, c.y))
		if got := color.NRGBA(p.c.Image().RGBAAt(int(at.X), int(at.Y))); got != c.want {
			t.Errorf("%s is %v, want %v", c.what, got, c.want)
		}
	}
}

func TestAVehicleThatDisagreesWithItsApproachGetsItsOwnLamp(t *testing.T) {
	r := fixture.Crossing()
	r.Vehicle(4).Reports[0][1].Status.Light = emu.Green
	f := figureOf(t, r)
	p := f.mainPanel(canvas.New(800, 800, 1), f.shoot(f.Moment(3*time.Second)), nil)
	if p.draw(); len(p.ownLight) != 1 || p.ownLight[0].Name != "queued" {
		t.Errorf("%d vehicles have a lamp, want only the one behind west", len(p.ownLight))
	}
}

func TestTheLayoutSuitsTheSetting(t *testing.T) {
	row := fixture.Empty()
	for i := range 3 {
		fixture.Say(fixture.Add(row, "n", 10*float64(i), 0, 0, 0), 0, emu.Status{Leader: 1})
	}
	for want, r := range map[string]*recording.Recording{MapLayout: fixture.Crossing(), RoadLayout: fixture.Road(1), DiagramLayout: row} {
		if got := figureOf(t, r).layout(); got != want {
			t.Errorf("got the layout %s, want %s", got, want)
		}
	}
	f := figureOf(t, fixture.Road(0))
	if start, length := f.fold(stretchOf(0, 10_000), 5); start != 0 || math.Abs(length*5-10_000) > 1e-6 {
		t.Errorf("10 km is folded into %d strips of %g m from %g", 5, length, start)
	}
}

func TestAnEventFarFromTheJunctionIsInSight(t *testing.T) {
	r := fixture.Crossing()
	far := fixture.Add(r, "far", -2, 280, -math.Pi/2, 0)
	f := figureOf(t, r)
	view := f.around(f.shoot(f.MomentOf(&emu.Event{At: time.Second, Nodes: fixture.IDs(1, far.ID)})), 400, 300)
	if !view.Shows(far.Track[0].Position) || !view.Shows(canvas.Pt(0, 0)) {
		t.Errorf("the picture shows %v", view.Corners())
	}
}
