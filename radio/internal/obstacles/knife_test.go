package obstacles

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

// The first rows are worked from the formula; the last three are Veins 5.3.1's unit tests, at 5.89 GHz.
func TestKnifeEdgeWorkedValues(t *testing.T) {
	const veins = 299792458 / 5.89e9
	// A height that gives the diffraction parameter v halfway along 100 m.
	heightFor := func(v float64) float64 { return 1.5 + v/math.Sqrt(200/(wavelength*2500)) }
	for _, c := range []struct {
		wavelength, h1, h2, length float64
		edges                      [][2]float64
		want                       float64
	}{
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, heightFor(-0.79)}}, 0},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, heightFor(-0.5)}}, 1.959},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, heightFor(0)}}, 6.033},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, heightFor(1)}}, 13.926},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, heightFor(2.4)}}, 20.539},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, 3}}, 18.554},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{10, 3}}, 22.796},
		{wavelength, 1.5, 1.5, 50, [][2]float64{{25, 2}}, 13.177},
		{wavelength, 1.895, 1.895, 100, [][2]float64{{50, 1.5}}, 1.992},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{30, 3}, {70, 3}}, 32.317},
		{wavelength, 1.5, 1.5, 100, [][2]float64{{50, 3}, {50, 3}, {50.01, 2.9}}, 18.554},
		{veins, 10, 8, 7, [][2]float64{{3, 9}}, 0.6454291084},
		{veins, 5, 5, 10, [][2]float64{{5, 5}}, 6.032852},
		{veins, 5, 5, 10, [][2]float64{{3, 5}, {7, 5}}, 12.947065},
	} {
		s := newScene()
		tx, rx := s.mast(pt(0, 0), c.h1), s.mast(pt(c.length, 0), c.h2)
		for _, e := range c.edges {
			s.add(pt(e[0]+0.5, 0), emu.Body{Length: 1, Width: 2, Height: e[1]})
		}
		near(t, "loss", explain(NewField(models("none", "knife-edge"), s.Sim, c.wavelength), tx, rx).Vehicles, c.want, 0.0006)
	}
}

func TestAQueueOfCarsCostsLessThanOneGrazingEdge(t *testing.T) {
	s := newScene()
	for i := range 40 {
		s.add(pt(7*float64(i), 0), car)
	}
	got := explain(s.field("none", "knife-edge"), s.Vehicles()[0], s.Vehicles()[39])
	if got.Vehicles < 3 || got.Vehicles > 6 || got.Sight != Clear || len(got.Blockers) != 1 || got.Blockers[0].Slot != 1 {
		t.Errorf("want one minor edge, the next car: %+v", got)
	}
}

func TestVehiclesThatAreNoObstacle(t *testing.T) {
	s := newScene()
	tx, rx := s.add(pt(0, 0), truck), s.add(pt(100, 0), truck)
	tx.AntennaHeight, rx.AntennaHeight = 1, 1
	s.add(pt(1, 0), truck)
	s.add(pt(99, 0), truck)
	s.add(pt(50, 1.3), truck)
	s.add(pt(60, 0), emu.Body{Width: 2, Height: 4})
	s.add(pt(120, 0), truck)
	f := s.field("none", "knife-edge")
	for _, to := range []*emu.Vehicle{rx, s.mast(tx.Position, 1)} {
		if got := explain(f, tx, to); got.Vehicles != 0 || got.Sight != Clear {
			t.Errorf("%+v", got)
		}
	}
}

func TestHundredsOfEdgesStayFinite(t *testing.T) {
	s := newScene()
	for i := range 1000 {
		s.add(pt(20*float64(i), 0), truck).AntennaHeight = truck.Height
	}
	// 998 grazing edges, and a correction of 10·lg(2^998/999).
	want := 998*6.032852 + 9980*math.Log10(2) - 10*math.Log10(999)
	near(t, "loss", explain(s.field("none", "knife-edge"), s.Vehicles()[0], s.Vehicles()[999]).Vehicles, want, 1)
}

// naiveKnifeEdges follows the method step by step, over every vehicle.
func naiveKnifeEdges(vehicles []*emu.Vehicle, tx, rx *emu.Vehicle) (loss float64, distinct bool) {
	length := tx.Position.Dist(rx.Position)
	points := [][2]float64{{0, tx.AntennaHeight}, {length, rx.AntennaHeight}}
	for _, v := range vehicles {
		if enter, leave, hit := v.Box().Clip(tx.Position, rx.Position); hit && enter > 0 && leave < 1 {
			points = append(points, [2]float64{enter * length, v.Height})
		}
	}
	slices.SortFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for i := range points[1:] {
		if points[i+1][0]-points[i][0] < 2*sameEdge {
			return 0, false
		}
	}
	slope := func(a, b int) float64 { return (points[b][1] - points[a][1]) / (points[b][0] - points[a][0]) }
	above := func(a, e, b int) float64 {
		return points[e][1] - points[a][1] - slope(a, b)*(points[e][0]-points[a][0])
	}
	diffraction := func(a, e, b int) float64 {
		d, d1 := points[b][0]-points[a][0], points[e][0]-points[a][0]
		if v := above(a, e, b) * math.Sqrt(2*d/(wavelength*d1*(d-d1))); v > -0.78 {
			return 6.9 + 20*math.Log10(math.Sqrt((v-0.1)*(v-0.1)+1)+v-0.1)
		}
		return 0
	}
	major, spans := []int{0}, []float64{}
	for at := 0; at < len(points)-1; {
		next := at + 1
		for i := next; i < len(points); i++ {
			if slope(at, i) > slope(at, next) {
				next = i
			}
		}
		minor := at + 1
		for i := minor; i < next; i++ {
			if above(at, i, next) > above(at, minor, next) {
				minor = i
			}
		}
		if minor < next {
			loss += diffraction(at, minor, next)
		}
		if len(major) > 1 {
			loss += diffraction(major[len(major)-2], at, next)
		}
		major, spans, at = append(major, next), append(spans, points[next][0]-points[at][0]), next
	}
	if len(spans) < 3 {
		return loss, true
	}
	ratio := length / (spans[0] * spans[len(spans)-1])
	for i, s := range spans {
		if ratio *= s; i > 0 {
			ratio /= s + spans[i-1]
		}
	}
	return loss - 10*math.Log10(ratio), true
}

func TestKnifeEdgesMatchTheNaiveMethod(t *testing.T) {
	lowAntennas := highway(600, 60)
	for _, v := range lowAntennas.Vehicles() {
		v.AntennaHeight = 1.45
	}
	for name, s := range map[string]scene{"highway": highway(1500, 110), "low antennas": lowAntennas, "town": town(2, 80)} {
		f, weakened := s.field("none", "knife-edge"), 0
		for _, tx := range s.Vehicles() {
			for _, rx := range s.Vehicles() {
				want, distinct := naiveKnifeEdges(s.Vehicles(), tx, rx)
				if got := explain(f, tx, rx).Vehicles; distinct && math.Abs(got-want) > 1e-6 {
					t.Fatalf("%s, %s to %s: %g dB, want %g", name, tx.Name, rx.Name, got, want)
				}
				if want > 0 {
					weakened++
				}
			}
		}
		if weakened < 1000 {
			t.Errorf("%s: only %d links have a vehicle in the way", name, weakened)
		}
	}
}
