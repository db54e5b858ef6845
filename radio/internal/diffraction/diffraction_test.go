package diffraction

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
)

func TestBuildingsWorkedValues(t *testing.T) {
	courtyard := append(block(30, -20, 70, 20), block(40, -10, 60, 10)...)
	for name, c := range map[string]struct {
		buildings []geom.Polygon
		want      float64
	}{
		"2 walls and 20 m, by Sommer":         {[]geom.Polygon{block(40, -50, 60, 50)}, 26},
		"a courtyard has walls of its own":    {[]geom.Polygon{append(block(30, -400, 70, 400), courtyard[1])}, 44},
		"two buildings add up":                {[]geom.Polygon{block(20, -50, 30, 50), block(60, -50, 85, 50)}, 50},
		"indoors: one wall and 5 m":           {[]geom.Polygon{block(95, -50, 120, 50)}, 11},
		"a grazed corner is J(0)":             {[]geom.Polygon{{{pt(50, 0), pt(70, 30), pt(30, 30)}}}, 6.033},
		"round a corner 1.5 m deep, J(1.882)": {[]geom.Polygon{{{pt(50, -1.5), pt(70, 10), pt(30, 10)}}}, 18.554},
		"no way along the party wall":         {[]geom.Polygon{block(40, -20, 60, 0), block(40, 0, 60, 20)}, 26},
		"a wall just behind the antenna":      {[]geom.Polygon{block(-20, -20, -0.3, 20)}, 0},
		"a street's width beside the line":    {[]geom.Polygon{block(0, 3, 100, 20)}, 0},
	} {
		near(t, name, newScene(c.buildings...).between(pt(0, 0), pt(100, 0)), c.want, 0.01)
	}
}

func TestARowOfHousesIsMuchLikeOneWall(t *testing.T) {
	for _, gap := range []float64{0, 3} {
		var houses []geom.Polygon
		for x := 5.0; x < 240; x += 6 + gap {
			houses = append(houses, block(x, -10, x+6, 0))
		}
		s, whole, last := newScene(houses...), newScene(block(5, -10, 245, 0)), 0.0
		a, b := s.add(pt(0, 0), emu.Body{}), s.add(pt(250, 0), emu.Body{})
		for y := 2.0; y > -2; y -= 0.03 {
			a.Position.Y, b.Position.Y = y, y
			loss := total(s.update().from(0, math.Inf(1)), 1)
			// Once the line is inside 27 separate houses at once, the link is dead, and falls faster.
			if last < 30 || gap == 0 {
				near(t, "loss after a step of 3 cm", loss, last, 7)
			}
			if last = loss; y > 0 {
				near(t, "loss beside the row", loss, whole.between(a.Position, b.Position), 6.1)
			}
		}
	}
}

func TestATruckSquareAcrossALongLink(t *testing.T) {
	s := newScene()
	s.add(pt(580, 3), truck).Heading = math.Pi / 2
	near(t, "the way back", s.between(pt(600, 0), pt(0, 0)), s.between(pt(0, 0), pt(600, 0)), 0.002)
}

func builtUp(street float64) *scene {
	h := street / 2
	s := newScene(block(h, h, 400, 400), block(-400, h, -h, 400), block(-400, -400, -h, -h), block(h, -400, 400, -h))
	s.Map.Junctions = []emu.Junction{crossroads(pt(0, 0), 0)}
	// Round the buildings themselves the loss is then too great to matter.
	s.Map.Buildings = append(s.Map.Buildings, block(h+1, h+1, 399, 399))
	return s
}

// The values are means of the two directions of VirtualSource11p's worked examples, such as 122.935 and 122.330.
func TestCornerWorkedValues(t *testing.T) {
	for _, c := range []struct {
		east, north, street, want float64
		beyond                    string
	}{
		{30, 30, 10, 108.870, ""}, {30, 100, 10, 122.633, ""}, {60, 60, 20, 111.599, ""},
		{30, 200, 10, 122.633 + 12.041, "200 m from the centre"}, {30, 30, 6, 108.870, "6 m wide, and is taken as 10"},
	} {
		s, metres := builtUp(c.street), float32(math.Hypot(c.east, c.north))
		near(t, "whole loss", freeSpace(metres)+s.between(pt(c.east, 0), pt(0, c.north)), c.want, 0.01)
		s.links.Nodes, s.links.Corner = []int32{1}, s.links.Corner[1:]
		if said := strings.Join(s.buildings.CornerPath(&s.links).BeyondFit, "; "); !strings.Contains(said, c.beyond) || (said == "") != (c.beyond == "") {
			t.Errorf("%v: beyond the fit: %q", c, said)
		}
	}
}

func TestTheCornerPathFadesOutOfItsStreet(t *testing.T) {
	s := newScene(block(5, 5, 400, 400), block(6, 6, 399, 399))
	s.Map.Junctions = []emu.Junction{crossroads(pt(0, 0), 0)}
	s.add(pt(80, 0), emu.Body{})
	walker := s.add(pt(0, 60), emu.Body{})
	first := total(s.update().from(0, math.Inf(1)), 1)
	last := first
	for ; walker.Position.X > -40; walker.Position.X -= 0.05 {
		loss := total(s.update().from(0, math.Inf(1)), 1)
		near(t, "loss after a step of 5 cm", loss, last, 0.6)
		last = loss
	}
	if last < first+20 {
		t.Errorf("%.1f dB in the street, and %.1f dB far from it", first, last)
	}
}

func TestVehiclesWorkedValues(t *testing.T) {
	thin := func(width float64) emu.Body { return emu.Body{Length: 0.01, Width: width, Height: 3} }
	for name, c := range map[string]struct {
		body emu.Body
		at   []geom.Point
		want float64
	}{
		"a very wide screen is one knife edge":     {thin(2000), []geom.Point{pt(50, 0)}, 18.554},
		"three like edges pass 4.77 dB more":       {thin(3), []geom.Point{pt(50, 0)}, 18.554 - 4.771},
		"a second one just behind adds nothing":    {thin(3), []geom.Point{pt(50, 0), pt(50.02, 0)}, 18.554 - 4.771},
		"two near the ends add up, less 2.8%":      {thin(3), []geom.Point{pt(10, 0), pt(90, 0)}, 2 * 0.972 * (22.796 - 4.771)},
		"in the next lane but one":                 {truck, []geom.Point{pt(50, 7)}, 0},
		"behind the sender":                        {truck, []geom.Point{pt(-11, 0)}, 0},
		"grazing the side: 6.03 dB, less the rest": {thin(3), []geom.Point{pt(50, 1.5)}, -10 * math.Log10(math.Pow(10, -0.6033)+math.Pow(10, -1.8554)+math.Pow(10, -2.4352))},
	} {
		s := newScene()
		for _, at := range c.at {
			s.add(at, c.body)
		}
		near(t, name, s.between(pt(0, 0), pt(100, 0)), c.want, 0.02)
	}
}

func knifeEdge(v float64) float64 {
	if v <= -0.78 {
		return 0
	}
	return 6.9 + 20*math.Log10(math.Hypot(v-0.1, 1)+v-0.1)
}

// The way through is the mean of Sommer's loss over 200 parallel lines, by geom.Walls, and the way round is J by hand.
func TestABuildingCostsTheLesserOfThroughAndRound(t *testing.T) {
	s, through, round := town(5, 2, 240).update(), 0, 0
	for _, polygon := range s.Map.Buildings {
		lines, alone := geom.NewWalls([]geom.Polygon{polygon}), newWalls([]geom.Polygon{polygon}, 9, 0.4, wavelength)
		o := &alone.outlines[0]
		for i, from := range s.links.Ends[1:] {
			r, want, sides := newRay(from.At, s.links.Ends[i].At), 0.0, [...]float64{-1e9, -1e9}
			if nearBox(o.box, from.At, elbowRoom) || nearBox(o.box, s.links.Ends[i].At, elbowRoom) {
				continue
			}
			for line := range 200 {
				aside := pt(-r.along.Y, r.along.X).Scale((float64(line) - 99.5) / 100)
				cut := lines.Cut(0, from.At.Add(aside), s.links.Ends[i].At.Add(aside))
				want += (9*float64(cut.Walls) + 0.4*cut.Inside*r.length) / 200
			}
			for _, v := range slices.Concat(o.rings...) {
				x, y := r.frame(v)
				perMetre := math.Sqrt(2 / wavelength / max(x*(r.length-x)/r.length, 2))
				sides[0], sides[1] = max(sides[0], y*perMetre), max(sides[1], -y*perMetre)
			}
			if j := knifeEdge(min(sides[0], sides[1])); j < want {
				want, round = j, round+1
			} else if want > 0 {
				through++
			}
			got := plainCut(alone, r)
			near(t, "one building", got.loss(), want, 0.1)
		}
	}
	if min(through, round) < 10 {
		t.Errorf("too few cases: %d through, %d round", through, round)
	}
}

// plainVehicles is the model as the package's comment states it, in float64, for every vehicle of the scene.
func plainVehicles(s *scene, from, to int) float64 {
	a, b := s.links.Ends[from], s.links.Ends[to]
	r, nearPart, farPart := newRay(a.At, b.At), 0.0, 0.0
	for _, v := range s.Vehicles() {
		x, y := r.frame(v.Position)
		sin, cos := math.Sincos(v.Heading - r.along.Angle())
		half := max(math.Abs(cos)*v.Length/2, 1e-3)
		weight := clamp(min(x+half, r.length-x+half), 0, 1)
		if v.Slot == from || v.Slot == to || weight == 0 {
			continue
		}
		ends, edges := [...]float64{max(x-half, 0), min(x+half, r.length)}, [...]float64{-1e9, -1e9, -1e9}
		for _, at := range ends {
			left, width := y+(at-x)/half*sin*math.Copysign(v.Length/2, cos), math.Abs(cos)*v.Width/2
			for i, h := range [...]float64{width + left, width - left, v.Height - a.Height - (b.Height-a.Height)*at/r.length} {
				edges[i] = max(edges[i], h*math.Sqrt(2/wavelength/max(at*(r.length-at)/r.length, 2)))
			}
		}
		reach := 300.0
		if v.Height < min(a.Height, b.Height) {
			reach = 80
		}
		weight *= clamp(2-2*min(ends[0], r.length-ends[1])/reach, 0, 1)
		passed := 0.0
		for _, edge := range edges {
			passed += math.Pow(10, -knifeEdge(edge)/10)
		}
		loss, t := -10*math.Log10(min(passed, 1))*weight, clamp(x/r.length, 0, 1)
		nearPart, farPart = max(nearPart, loss*(1-t*t*(3-2*t))), max(farPart, loss*t*t*(3-2*t))
	}
	return nearPart + farPart
}

// plainCut asks every building, with no index, bound or memory.
func plainCut(w *walls, r ray) cut {
	t, all := tracer{rays: []ray{r}}, kernel.Meetings{Segments: make([]int32, len(w.outlines))}
	for building := range w.outlines {
		all.Boxes = append(all.Boxes, int32(building))
	}
	w.trace(&t, all)
	return t.cuts[0]
}

func plainBuildings(s *scene, from, to int) (loss float64, blocked bool) {
	all := plainCut(s.buildings.walls, newRay(s.links.Ends[from].At, s.links.Ends[to].At))
	return min(all.loss(), Opaque), all.blocked == 1
}

// plainApproaches returns a node's term of the corner formula for every street, with no index. It is +Inf for most.
func plainApproaches(s *scene, node int) (losses []float64) {
	for _, street := range s.buildings.corners.streets {
		at, loss := s.links.Ends[node].At, math.Inf(1)
		along, beside := street.Along.Dot(at.Sub(street.Centre)), math.Abs(street.Along.Cross(at.Sub(street.Centre)))
		if stray := max(0, -along, along-street.Reach, beside-street.HalfWidth(along)); stray < fadeOut {
			hidden := plainCut(s.buildings.walls, newRay(at, street.Centre))
			loss = distanceTerm(at.Dist(street.Centre)) + street.widthTerm + strayDBPerMetre*stray + hidden.loss()
		}
		losses = append(losses, loss)
	}
	return losses
}

func TestTheIndexOfStreetsLosesNoCornerPath(t *testing.T) {
	s, paths := town(3, 4, 60), 0
	for step := range 4 {
		s.drive(20)
		c, approaches := s.buildings.corners, [][]float64{}
		for node := range s.Vehicles() {
			approaches = append(approaches, plainApproaches(s, node))
		}
		for from := range s.Vehicles() {
			l := s.from(from, math.Inf(1))
			for to := range l.Nodes {
				want := float64(Opaque)
				for in, street := range c.streets {
					for _, out := range street.across {
						want = min(want, max(0, c.constant+approaches[from][in]+approaches[to][out]-float64(l.PathLosses[to])))
					}
				}
				if got := min(float64(l.Corner[to]), Opaque); math.Abs(got-want) > 0.01 {
					t.Fatalf("step %d, %d to %d: %.2f dB round a corner, want %.2f", step, from, to, got, want)
				}
				paths += kernel.One(want < Opaque)
			}
		}
	}
	if paths < 300 {
		t.Errorf("only %d links have a corner path", paths)
	}
}

func TestShortcutsChangeNoLiveLink(t *testing.T) {
	live, dead, round := 0, 0, 0
	for _, s := range []*scene{town(1, 4, 45), town(2, 7, 70), highway(1, 1500, 60)} {
		for step := range 6 {
			if s.drive(float64(step % 3)); step == 4 {
				// As in a large fleet, pairs must share the memory.
				s.buildings.records, s.buildings.witnesses = make([]atomic.Uint64, 64), s.buildings.witnesses[:64]
			}
			s.buildings.skylineFrom = 1000 * (step % 2)
			for from := range s.Vehicles() {
				l := s.from(from, float64(128-12*((step+from)%3)))
				for to := range l.Nodes {
					direct, blocked := plainBuildings(s, from, to)
					switch {
					case to == from:
					case blocked != (l.Sights[to] == obstacles.BehindBuilding):
						t.Fatalf("step %d, %d to %d: sight %d", step, from, to, l.Sights[to])
					case direct > float64(l.Budgets[to])+0.01:
						dead++
						near(t, "a dead direct path", float64(l.Direct[to]), Opaque, 0)
					case direct < float64(l.Budgets[to]):
						live++
						near(t, "buildings", float64(l.Direct[to]), direct, 0.01)
						near(t, "vehicles", float64(l.Vehicles[to]), plainVehicles(s, from, to), 0.02)
					}
					if l.Corner[to] < l.Direct[to] {
						round++
					}
				}
				if t.Failed() {
					t.Fatalf("step %d, from %d", step, from)
				}
			}
		}
	}
	if min(live, dead, round) < 300 {
		t.Errorf("too few cases: %d live, %d dead, %d round a corner", live, dead, round)
	}
}

func TestADeadLinkHasItsTrueSight(t *testing.T) {
	s, blocked := highway(2, 3000, 120).update(), 0
	for from := range s.Vehicles() {
		want := slices.Clone(s.from(from, math.Inf(1)).Sights)
		if got := s.from(from, 95).Sights; !slices.Equal(got, want) {
			t.Fatalf("from %d: %v, want %v", from, got, want)
		}
		blocked += len(slices.DeleteFunc(want, func(s obstacles.Sight) bool { return s == obstacles.Clear }))
	}
	if blocked < 1000 {
		t.Errorf("only %d links are behind a vehicle", blocked)
	}
}

// Each step moves both ends of a link, and what stands between them, by 3 cm.
func TestReciprocalAndSmoothInRandomScenes(t *testing.T) {
	for seed := range uint64(4) {
		s, count := town(seed, 2, 24), 24
		if seed == 0 {
			s = highway(seed, 200, count)
		}
		var before [][]float64
		lowest, highest := math.Inf(1), 0.0
		for step := range 150 {
			s.drive(0.03)
			losses := make([][]float64, count)
			for from := range count {
				l := s.from(from, math.Inf(1))
				for to := range count {
					loss := total(l, to)
					losses[from], lowest, highest = append(losses[from], loss), min(lowest, loss), max(highest, loss)
					if to < from && math.Abs(loss-losses[to][from]) > 0.02 {
						t.Fatalf("seed %d, step %d: %d to %d loses %.3f dB, and the way back %.3f", seed, step, from, to, loss, losses[to][from])
					}
					if step > 0 && !(math.Abs(loss-before[from][to]) < 5) {
						t.Fatalf("seed %d, step %d: %d to %d goes from %.2f to %.2f dB", seed, step, from, to, before[from][to], loss)
					}
				}
			}
			before = losses
		}
		if lowest != 0 || highest < 25 {
			t.Errorf("seed %d: losses only from %.1f to %.1f dB", seed, lowest, highest)
		}
	}
}

func benchmark(b *testing.B, s *scene) {
	for step := 0; b.Loop(); step++ {
		// The vehicles turn back now and then, to stay in the scene.
		s.drive(1.4 * float64(step/50%2*2-1))
		for from := range s.Vehicles() {
			s.from(from, 128)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*s.Entered()*s.Entered()), "ns/link")
}

func BenchmarkTown(b *testing.B)         { benchmark(b, town(1, 14, 250)) }
func BenchmarkDenseHighway(b *testing.B) { benchmark(b, highway(1, 4000, 400)) }
