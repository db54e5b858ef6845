package diffraction

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
)

const wavelength = 299792458 / 5.9e9

var (
	car   = emu.Body{Length: 4.5, Width: 1.8, Height: 1.5}
	van   = emu.Body{Length: 5.5, Width: 2, Height: 2.1}
	truck = emu.Body{Length: 16.5, Width: 2.55, Height: 4}
)

func pt(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

func block(x0, y0, x1, y1 float64) geom.Polygon {
	return geom.Polygon{{pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1)}}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: %.4f, want %.4f", what, got, want)
	}
}

// A scene numbers its nodes as its vehicles' slots.
type scene struct {
	*emu.Sim
	buildings *Buildings
	traffic   *Traffic
	links     Links
}

func newScene(polygons ...geom.Polygon) *scene {
	s := &scene{Sim: emu.NewSim(1, 1), traffic: NewTraffic(wavelength)}
	s.Map.Buildings = polygons
	return s
}

func (s *scene) add(at geom.Point, body emu.Body) *emu.Vehicle {
	v := &emu.Vehicle{Name: strconv.Itoa(s.Entered()), Pose: emu.Pose{Position: at}, Body: body}
	s.Enter(v)
	return v
}

// update tells the models where everything is now.
func (s *scene) update() *scene {
	if s.buildings == nil {
		settings := obstacles.Defaults().Buildings.Chosen().(*obstacles.CornerSettings)
		s.buildings, s.links.Ends = NewBuildings(settings, s.Sim, wavelength), nil
	}
	s.buildings.Step()
	s.traffic.Reset(s.Vehicles())
	for node, v := range s.Vehicles() {
		if node == len(s.links.Ends) {
			s.links.Ends = append(s.links.Ends, End{At: pt(math.NaN(), 0)})
		}
		if end := (End{v.Position, obstacles.RoofAntenna(v.Body), int32(v.Slot)}); end != s.links.Ends[node] {
			s.links.Ends[node] = end
			s.buildings.Move(int32(node), v.Position)
		}
	}
	s.buildings.Settle()
	return s
}

func freeSpace(metres float32) float64 {
	return 20 * math.Log10(4*math.Pi*max(1, float64(metres))/wavelength)
}

// from works out the links from one node to all, each of which can lose so many dB with its path loss.
func (s *scene) from(node int, bearable float64) *Links {
	l := &s.links
	l.From, l.Horizon, l.Nodes, l.Distances, l.Budgets, l.PathLosses = int32(node), 1e9, nil, nil, nil, nil
	for to, end := range l.Ends {
		distance := float32(end.At.Dist(l.Ends[node].At))
		l.Nodes, l.Distances, l.Budgets = append(l.Nodes, int32(to)), append(l.Distances, distance), append(l.Budgets, float32(bearable-freeSpace(distance)))
		l.PathLosses = append(l.PathLosses, float32(freeSpace(distance)))
	}
	l.Clear()
	s.buildings.Obstruct(l)
	s.traffic.Obstruct(l)
	return l
}

func total(l *Links, i int) float64 {
	buildings, vehicles := l.Loss(i)
	return float64(buildings + vehicles)
}

// between returns the loss between two antennas 1.5 m high that stand alone.
func (s *scene) between(p, q geom.Point) float64 {
	a, b := s.add(p, emu.Body{}), s.add(q, emu.Body{})
	return total(s.update().from(a.Slot, math.Inf(1)), b.Slot)
}

func crossroads(centre geom.Point, turn float64) emu.Junction {
	junction := emu.Junction{Name: "crossroads", Centre: centre}
	for i := range 4 {
		junction.Legs = append(junction.Legs, emu.Leg{Direction: turn + float64(i)*math.Pi/2, Length: 120, Width: 7})
	}
	return junction
}

// town is a grid of streets with terraces, L-shaped houses and courtyards, and vehicles that stand anywhere: in
// the streets, indoors, and in one another.
func town(seed uint64, streets, vehicles int) *scene {
	random := rand.New(rand.NewPCG(seed, 2))
	turn := 7 * random.Float64()
	east, north := geom.Unit(turn), geom.Unit(turn+math.Pi/2)
	at := func(x, y float64) geom.Point { return pt(644000, 5493000).Add(east.Scale(x)).Add(north.Scale(y)) }
	box := func(x, y, w, h float64) geom.Ring { return geom.Ring{at(x, y), at(x, y+h), at(x+w, y+h), at(x+w, y)} }
	s := newScene()
	for i := range streets * streets {
		x, y := float64(120*(i%streets)), float64(120*(i/streets))
		s.Map.Junctions = append(s.Map.Junctions, crossroads(at(x, y), turn))
		for house := range 4 {
			x, y, w, h := x+float64(8+55*(house%2)), y+float64(8+55*(house/2)), 10+38*random.Float64(), 10+38*random.Float64()
			s.Map.Buildings = append(s.Map.Buildings, [][]geom.Polygon{
				{{box(x, y, w/2, h)}, {box(x+w/2, y, w/2, h)}},
				{{box(x, y, w, h), box(x+w/4, y+h/4, w/2, h/2)}},
				{{{at(x, y), at(x+w, y), at(x+w, y+h/2), at(x+w/2, y+h/2), at(x+w/2, y+h), at(x, y+h)}}},
				nil,
			}[random.IntN(4)]...)
		}
	}
	for range vehicles {
		way, size := random.IntN(4), float64(120*streets)
		along, across := size*random.Float64(), float64(120*random.IntN(streets))+3*random.NormFloat64()
		if random.IntN(8) == 0 {
			across = size * random.Float64()
		}
		v := s.add([]geom.Point{at(along, across), at(across, along)}[way%2], []emu.Body{truck, van, car, car, car}[random.IntN(5)])
		v.Heading = turn + float64(way)*math.Pi/2 + 0.2*random.NormFloat64()
	}
	return s
}

func highway(seed uint64, length float64, vehicles int) *scene {
	random, s := rand.New(rand.NewPCG(seed, 4)), newScene()
	for i := range vehicles {
		body := []emu.Body{truck, van, car, car, car, car, car, car}[random.IntN(8)]
		v := s.add(pt(length*(float64(i)+3*random.Float64())/float64(vehicles), 3.5*float64(i%6)), body)
		v.Heading = math.Pi * float64(i%6/3)
	}
	return s
}

func (s *scene) drive(metres float64) {
	for i, v := range s.Vehicles() {
		// Every third one is parked, and the others drift sideways a little.
		if i%3 > 0 {
			v.Position = v.Position.Add(geom.Unit(v.Heading + 0.3*float64(i%5-2)).Scale(metres))
		}
	}
	s.update()
}
