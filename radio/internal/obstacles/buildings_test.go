package obstacles

import (
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// At 9 dB a wall and 0.4 dB a metre, by hand.
func TestWallsWorkedValues(t *testing.T) {
	for _, c := range []struct {
		buildings    []geom.Polygon
		walls        int
		metres, want float64
	}{
		{[]geom.Polygon{block(10, -5, 30, 5)}, 2, 20, 26},
		{[]geom.Polygon{block(10, -5, 60, 5)}, 2, 50, 38},
		{[]geom.Polygon{block(10, -5, 30, 5), block(50, -5, 65, 5)}, 4, 35, 50},
		{[]geom.Polygon{block(95, -5, 120, 5)}, 1, 5, 11},
		{[]geom.Polygon{block(-5, -5, 120, 5)}, 0, 100, 40},
		{[]geom.Polygon{block(10, 5, 30, 15)}, 0, 0, 0},
	} {
		s := newScene(c.buildings...)
		a, b := s.mast(pt(0, 0), 1.5), s.mast(pt(100, 0), 1.5)
		f := s.field("walls", "none")
		for _, got := range []explained{explain(f, a, b), explain(f, b, a)} {
			near(t, "loss", got.Buildings, c.want, 1e-9)
			near(t, "loss by the formula", got.Buildings, 9*float64(c.walls)+0.4*c.metres, 1e-9)
			if (got.Sight == BehindBuilding) != (c.want > 0) {
				t.Errorf("sight %d behind %d walls", got.Sight, c.walls)
			}
		}
	}
}

func TestMetresInsideFollowTheSlope(t *testing.T) {
	s := newScene(block(10, -5, 30, 5))
	low, high := s.mast(pt(0, 0), 1), s.mast(pt(40, 0), 31)
	near(t, "loss", explain(s.field("walls", "none"), low, high).Buildings, 18+0.4*25, 1e-9)
}

// builtUp is a crossroads whose street along x has walls at ±halfX, and whose street along y has them at ±halfY.
func builtUp(halfX, halfY float64) scene {
	s := newScene(block(halfY, halfX, 400, 400), block(-400, halfX, -halfY, 400), block(-400, -400, -halfY, -halfX), block(halfY, -400, 400, -halfX))
	s.Map.Junctions = []emu.Junction{crossroads(pt(0, 0), 400)}
	return s
}

// The values are worked from the formula of VirtualSource11p. Width and wall distance come from the buildings.
func TestCornerWorkedValues(t *testing.T) {
	for _, c := range []struct {
		dt, dr, xt, wr, want float64
		suburban             bool
	}{
		{30, 30, 5, 10, 108.870, false},
		{30, 100, 5, 10, 122.935, false},
		{100, 30, 5, 10, 122.330, false},
		{30, 300, 5, 10, 141.926, false},
		{300, 30, 5, 10, 134.613, false},
		{60, 60, 10, 20, 111.599, false},
		{60, 60, 10, 20, 114.539, true},
	} {
		s := builtUp(c.xt, c.wr/2)
		settings := models("corner", "none")
		*settings.Buildings.Chosen().(*CornerSettings) = CornerSettings{wallSettings{PerWall: 100}, c.suburban}
		f := NewField(settings, s.Sim, wavelength)
		for _, side := range []geom.Point{pt(1, 1), pt(1, -1), pt(-1, 1), pt(-1, -1)} {
			tx, rx := s.mast(pt(side.X*c.dt, 0), 1.5), s.mast(pt(0, side.Y*c.dr), 1.5)
			near(t, "whole loss", freeSpace(tx, rx)+explain(f, tx, rx).Buildings, c.want, 0.001)
		}
	}
}

func TestCornerMeasuresToTheWallOnTheReceiversSide(t *testing.T) {
	s := builtUp(8, 12)
	tx, north, south := s.mast(pt(60, 2), 1.5), s.mast(pt(0, 70), 1.5), s.mast(pt(0, -70), 1.5)
	f := s.field("corner", "none")
	for _, c := range []struct {
		from, to       *emu.Vehicle
		toWall, street float64
	}{{tx, north, 6, 24}, {tx, south, 10, 24}, {north, tx, 12, 16}} {
		path := explain(f, c.from, c.to).Corner
		near(t, "distance to the wall", path.TxToWall, c.toWall, 1e-9)
		near(t, "street width", path.RxStreet, c.street, 1e-9)
	}
}

func TestTheBetterPathWins(t *testing.T) {
	s := builtUp(5, 5)
	f := s.field("corner", "knife-edge")
	// Both antennas stand close to the walls, which makes the way round cost more than the 30 m through the house.
	tx, rx := s.mast(pt(40, 4.5), 1.5), s.mast(pt(4.5, 8), 1.5)
	clipped := explain(f, tx, rx)
	if clipped.Corner == nil || clipped.Sight != BehindBuilding || clipped.Buildings != clipped.DirectBuildings || clipped.Corner.Excess <= clipped.Buildings {
		t.Fatalf("the direct path should win: %+v", clipped)
	}
	s.add(pt(37, 4), emu.Body{Length: 2, Width: 2, Height: 4})
	behindTruck := explain(f, tx, rx)
	near(t, "buildings", behindTruck.Buildings, clipped.Buildings, 1e-9)
	near(t, "whole loss with a truck on the direct path", behindTruck.Buildings+behindTruck.Vehicles, clipped.Corner.Excess, 1e-9)
}

func TestCornerIsFlooredAtThePathLoss(t *testing.T) {
	s := builtUp(5, 5)
	s.Map.Buildings = append(s.Map.Buildings, block(0.6, 2, 3, 3))
	// The formula gives 70.844 dB here, and free space 77.4.
	got := explain(s.field("corner", "none"), s.mast(pt(1, 0), 1.5), s.mast(pt(0, 30), 1.5))
	if got.Sight != BehindBuilding || got.Buildings != 0 {
		t.Errorf("want a blocked link with no extra loss: %+v", got)
	}
}

func TestNoCornerPath(t *testing.T) {
	for name, c := range map[string]struct {
		model  string
		change func(*emu.Map)
	}{
		"walls alone":              {"walls", func(*emu.Map) {}},
		"no junction":              {"corner", func(m *emu.Map) { m.Junctions = nil }},
		"the sender's leg blocked": {"corner", func(m *emu.Map) { m.Buildings = append(m.Buildings, block(40, -2, 45, 2)) }},
		"the other leg blocked":    {"corner", func(m *emu.Map) { m.Buildings = append(m.Buildings, block(-2, 40, 2, 45)) }},
		"no road there":            {"corner", func(m *emu.Map) { m.Junctions[0].Legs = m.Junctions[0].Legs[1:] }},
		"streets without walls":    {"corner", func(m *emu.Map) { m.Buildings = []geom.Polygon{block(70, 70, 130, 130)} }},
	} {
		s := builtUp(5, 5)
		c.change(&s.Map)
		got := explain(s.field(c.model, "none"), s.mast(pt(200, 0), 1.5), s.mast(pt(0, 200), 1.5))
		if got.Corner != nil || got.Buildings < 18 || got.Buildings != got.DirectBuildings {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestAnOpenSideMirrorsTheBuiltOne(t *testing.T) {
	s := builtUp(5, 7)
	s.Map.Buildings = s.Map.Buildings[:1]
	path := explain(s.field("corner", "none"), s.mast(pt(60, 0), 1.5), s.mast(pt(0, 60), 1.5)).Corner
	near(t, "street width", path.RxStreet, 14, 1e-9)
}
