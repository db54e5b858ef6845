package roads

import (
	"math"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

func strip(x1, y1, x2, y2 float64) emu.Lane {
	return emu.Lane{Shape: []geom.Point{{X: x1, Y: y1}, {X: x2, Y: y2}}, Width: 3.2}
}

func heading(x, y, degrees float64) emu.Pose {
	return emu.Pose{Position: geom.Point{X: x, Y: y}, Heading: degrees * math.Pi / 180}
}

func TestLanesMakeRoads(t *testing.T) {
	x := New(&emu.Map{Lanes: []emu.Lane{
		strip(0, 0, 200, 0), strip(0, -3.2, 200, -3.2), strip(220, 0, 400, 0), // a street of two lanes, and then one
		strip(200, 3.2, 0, 3.2),                           // its other direction
		strip(220, -5, 400, -60),                          // a fork
		strip(0, -12, 200, -12),                           // a service road
		strip(210, 10, 210, 200), strip(0, 100, 200, 100), // a side street, and a parallel one
	}})
	ways := map[Way]bool{}
	for _, poses := range [][]emu.Pose{
		{heading(5, 0, 0), heading(150, -3, 0), heading(390, 0, 0)},
		{heading(100, 3.2, 180), heading(100, 1, 170)},
		{heading(310, -32, -17)}, {heading(100, -12, 0)}, {heading(210, 100, 90)}, {heading(100, 100, 0)},
	} {
		way := x.Way(poses[0], NoWay)
		for _, pose := range poses {
			if got := x.Way(pose, NoWay); got != way || got.Road() == 0 || ways[got] {
				t.Errorf("%+v is on way %d, and its first on %d; taken: %v", pose, got, way, ways)
			}
		}
		ways[way] = true
	}
	main := x.Way(heading(5, 0, 0), NoWay)
	if off := heading(500, 0, 0); x.Way(off, main) != main || x.Way(off, NoWay) != 0 {
		t.Errorf("off the map: %d after way %d, and %d afresh", x.Way(off, main), main, x.Way(off, NoWay))
	}
}

func TestAllOnADiagonalRoadShareAQuarter(t *testing.T) {
	const east, north = 0, 1
	x, none := New(&emu.Map{Lanes: []emu.Lane{strip(0, 0, 100, 104)}}), New(&emu.Map{})
	pose := heading(50, 52, 46)
	if x.Way(pose, east) != x.Way(pose, north) || none.Way(pose, east) != east || none.Way(heading(0, 0, 61), east) != north {
		t.Errorf("with the map %d and %d; without it %d", x.Way(pose, east), x.Way(pose, north), none.Way(pose, east))
	}
}
