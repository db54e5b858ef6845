package obstacles

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const wavelength = 299792458 / 5.9e9

var (
	car   = emu.Body{Length: 4.5, Width: 1.8, Height: 1.5}
	van   = emu.Body{Length: 5.5, Width: 2, Height: 2.1}
	truck = emu.Body{Length: 12, Width: 2.5, Height: 3.5}
)

func pt(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

func block(x0, y0, x1, y1 float64) geom.Polygon {
	return geom.Polygon{{pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1)}}
}

func freeSpace(a, b *emu.Vehicle) float64 {
	return 20 * math.Log10(4*math.Pi*max(1, a.Position.Dist(b.Position))/wavelength)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: %.4f, want %.4f", what, got, want)
	}
}

// A scene is a run in which vehicles drive straight on.
type scene struct{ *emu.Sim }

func newScene(buildings ...geom.Polygon) scene {
	sim := emu.NewSim(1, time.Hour)
	sim.Map.Buildings = buildings
	sim.OnMove(func() {
		for _, v := range sim.Vehicles() {
			v.Position = v.Position.Add(geom.Unit(v.Heading).Scale(v.Speed * sim.Step.Seconds()))
		}
	})
	return scene{sim}
}

func (s scene) add(at geom.Point, body emu.Body) *emu.Vehicle {
	v := &emu.Vehicle{Name: strconv.Itoa(s.Entered()), Pose: emu.Pose{Position: at}, Body: body, AntennaHeight: RoofAntenna(body)}
	s.Enter(v)
	return v
}

// mast adds an antenna without a body.
func (s scene) mast(at geom.Point, height float64) *emu.Vehicle {
	v := s.add(at, emu.Body{})
	v.AntennaHeight = height
	return v
}

func (s scene) step() {
	if err := s.RunUntil(context.Background(), s.Now()+s.Step); err != nil {
		panic(err)
	}
}

func models(buildings, vehicles string) Settings {
	settings := Defaults()
	settings.Buildings.Model, settings.Vehicles.Model = buildings, vehicles
	return settings
}

func (s scene) field(buildings, vehicles string) *Field {
	return NewField(models(buildings, vehicles), s.Sim, wavelength)
}

func target(from, to *emu.Vehicle) Target {
	return Target{Slot: to.Slot, Height: to.AntennaHeight, PathLoss: freeSpace(from, to)}
}

type explained struct {
	Account
	Buildings, Vehicles float64
	Sight               Sight
}

func explain(f *Field, from, to *emu.Vehicle) explained {
	f.From(from.Slot, from.AntennaHeight)
	loss := f.To(target(from, to), math.Inf(1))
	return explained{f.Explain(target(from, to)), loss.Buildings, loss.Vehicles, loss.Sight}
}

func crossroads(centre geom.Point, length float64) emu.Junction {
	junction := emu.Junction{Name: "crossroads", Centre: centre}
	for i := range 4 {
		junction.Legs = append(junction.Legs, emu.Leg{Direction: float64(i) * math.Pi / 2, Length: length, Width: 7})
	}
	return junction
}

func anyBody(random *rand.Rand) emu.Body {
	return []emu.Body{truck, van, car, car, car, car, car, car, car, {Length: 4, Width: 1.7, Height: 1.4}}[random.IntN(10)]
}

// town is a grid of streets 200 m apart, turned off the axes, with three houses in four built.
func town(streets, vehicles int) scene {
	random := rand.New(rand.NewPCG(1, 2))
	const turn = 0.4
	east, north := geom.Unit(turn), geom.Unit(turn+math.Pi/2)
	at := func(x, y float64) geom.Point { return pt(644000, 5493000).Add(east.Scale(x)).Add(north.Scale(y)) }
	s := newScene()
	for i := range streets * streets {
		x, y := float64(200*(i%streets)), float64(200*(i/streets))
		junction := crossroads(at(x, y), 200)
		for leg := range junction.Legs {
			junction.Legs[leg].Direction += turn
		}
		s.Map.Junctions = append(s.Map.Junctions, junction)
		for house := range 9 {
			if x, y := x+float64(12+65*(house%3)), y+float64(12+65*(house/3)); random.IntN(4) > 0 {
				w, h := 15+30*random.Float64(), 15+30*random.Float64()
				s.Map.Buildings = append(s.Map.Buildings, geom.Polygon{{at(x, y), at(x+w, y), at(x+w, y+h/2), at(x+w/2, y+h/2), at(x+w/2, y+h), at(x, y+h)}})
			}
		}
	}
	for range vehicles {
		way := random.IntN(4)
		along, across := float64(200*streets)*random.Float64(), float64(200*random.IntN(streets)+4*(way/2)-2)
		v := s.add([]geom.Point{at(along, across), at(across, along)}[way%2], anyBody(random))
		v.Heading, v.Speed = turn+float64(way)*math.Pi/2, float64(5*random.IntN(4))
	}
	return s
}

// highway has three lanes each way along the x axis.
func highway(length float64, vehicles int) scene {
	random := rand.New(rand.NewPCG(3, 4))
	s := newScene()
	for i := range vehicles {
		lane := i % 6
		v := s.add(pt(length*(float64(i)+3*random.Float64())/float64(vehicles), 3.5*float64(lane)), anyBody(random))
		v.Heading, v.Speed = math.Pi*float64(lane/3), 30
	}
	return s
}
