package scene

import (
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/fixture"
)

// textAt returns the still at a second as SVG, in which its words can be found.
func textAt(t *testing.T, f *Figure, second emu.Time) string {
	t.Helper()
	picture, err := f.Still(f.Moment(second * time.Second))
	if err != nil {
		t.Fatal(err)
	}
	var file strings.Builder
	if err := picture.Write(&file, "svg"); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// reads checks for phrases, and for the absence of those that begin with "!".
func reads(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if bare, unwanted := strings.CutPrefix(phrase, "!"); strings.Contains(text, bare) == unwanted {
			t.Errorf("the picture fails %q", phrase)
		}
	}
}

func pixel(p *panel, x, y float64) color.NRGBA {
	at := p.view.At(canvas.Pt(x, y))
	return color.NRGBA(p.c.Image().RGBAAt(int(at.X), int(at.Y)))
}

func TestATownIsAggregatedAtEveryWidth(t *testing.T) {
	for _, width := range []float64{435, 1200} {
		groups, views := figureOf(t, fixture.Town(true)), figureOf(t, fixture.Town(false))
		groups.Width, views.Width = width, width
		reads(t, textAt(t, groups, 5), "a group&#39;s region", "leads 9 others", "The view of 1: 10 members", "1 vehicle further out", "!>follows<")
		// Ninety views of ten are right, and ten views of five are half right.
		reads(t, views.caption(views.shoot(views.Moment(0))), "on average a view has 9.5 members and is 95% right")
		reads(t, textAt(t, views, 5), "view is exact", "view 50 to 75% right", "The view of ", "!a third or more")
	}
}

func TestAPedestrianFurtherOutIsNoVehicle(t *testing.T) {
	town := fixture.Town(true)
	fixture.Add(town, "walker", 10, -5000, 0, 1).Kind = "person"
	reads(t, textAt(t, figureOf(t, town), 5), "1 vehicle and 1 pedestrian further out")
}

func TestInATownColourSaysHowRightAViewIs(t *testing.T) {
	f := figureOf(t, fixture.Town(false))
	p := f.mainPanel(canvas.New(800, 800, 1), f.shoot(f.Moment(0)), nil)
	p.draw()
	if right, half := pixel(p, 300, 300), pixel(p, 300, 900); right != canvas.Palette[0] || half != canvas.Caution {
		t.Errorf("an exact view is %v, and one that is half right %v", right, half)
	}
}

// Kruskal's algorithm, on every pair, is the reference.
func TestTheSpanningTreeIsTheShortest(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for count := 1; count < 30; count++ {
		var points []geom.Point
		var pairs [][2]int
		var parts []int
		for i := range count {
			points, parts = append(points, canvas.Pt(random.Float64(), random.Float64())), append(parts, i)
			for j := range i {
				pairs = append(pairs, [2]int{i, j})
			}
		}
		length := func(pair [2]int) float64 { return points[pair[0]].Dist(points[pair[1]]) }
		slices.SortFunc(pairs, func(a, b [2]int) int { return int(1e12 * (length(a) - length(b))) })
		difference := 0.0
		for _, pair := range pairs {
			if from, to := parts[pair[0]], parts[pair[1]]; from != to {
				difference += length(pair)
				for i := range parts {
					if parts[i] == from {
						parts[i] = to
					}
				}
			}
		}
		for _, edge := range spanningTree(points) {
			difference -= edge[0].Dist(edge[1])
		}
		if math.Abs(difference) > 1e-9 {
			t.Errorf("%d points: off by %g", count, difference)
		}
	}
}

func TestEachChosenLeaderHasAStar(t *testing.T) {
	r := fixture.Crossing()
	fixture.Say(r.Vehicle(2), 7, emu.Status{Leader: 3, Unsafe: true})
	r.Vehicle(3).Reports[0] = r.Vehicle(3).Reports[0][:2]
	reads(t, textAt(t, figureOf(t, r), 7), "2 leaders: west (1 follower) and east (chosen by 1 other, but does not lead)", "east · chosen by south", "chosen as leader by others")
}

func TestAViewTakesInNobodyElse(t *testing.T) {
	r := fixture.Road(0)
	for _, v := range r.Vehicles {
		v.Reports[0][0].Status = &emu.Status{}
	}
	r.Vehicle(1).Reports[0][0].Status = &emu.Status{Leader: 1, View: fixture.IDs(1, 3)}
	f := figureOf(t, r, Labels, Roads)
	p := f.mapPanel(canvas.New(800, 100, 1), f.shoot(f.Moment(0)), f.alongRoad(-100, 700, 800, 100, 1), nil)
	p.draw()
	if member, other := pixel(p, 500, -p.radius-1.5), pixel(p, 250, -p.radius-1.5); member == canvas.Ground || other != canvas.Ground {
		t.Errorf("beside a member is %v, and beside the car between members %v", member, other)
	}
}

func TestRolesHaveColoursAndStripsGoWhereTheyAre(t *testing.T) {
	r := fixture.Road(0)
	r.Vehicle(18).Height, r.Vehicle(18).Length = 4, 12
	for i, v := range r.Vehicles {
		if v.Reports[0][0].Status = (&emu.Status{Role: "unaware"}); i == 16 || i == 18 || i == 20 {
			fixture.Say(v, 2, emu.Status{Role: "warned"})
		}
	}
	f := figureOf(t, r)
	m := f.Moment(4 * time.Second)
	if warned, unaware := f.Look(m.Actor(17)), f.Look(m.Actor(1)); warned.Colour == unaware.Colour || unaware.Colour != canvas.Neutral {
		t.Errorf("warned is %v, and unaware %v", warned, unaware)
	}
	if road := f.shoot(m).stretch; road.strips != 1 || road.from > 4100 || road.to < 5100 || road.to-road.from > 1600 {
		t.Errorf("the warned are from 4100 to 5100 m, and the strips %+v", road)
	}
	reads(t, textAt(t, f, 4), ">warned<", ">unaware<", "truck or bus")
}

func TestARegionTellsOnlyOfWhatHappensInIt(t *testing.T) {
	f := figureOf(t, fixture.Crossing())
	f.Region = &geom.Rect{Min: canvas.Pt(20, -10), Max: canvas.Pt(50, 10)}
	reads(t, textAt(t, f, 8), "In this region: 1 vehicle · leader: east (alone)", "east elects itself", "!west is elected")
	f.Region = &geom.Rect{Min: canvas.Pt(-5, -50), Max: canvas.Pt(5, -15)}
	reads(t, textAt(t, f, 8), "!Latest events", "!lead at once")
}
