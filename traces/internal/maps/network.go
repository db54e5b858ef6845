package maps

import (
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

const (
	defaultLaneWidth = 3.2
	maxLaneWidth     = 100
)

// An edge is one direction of a road between two junctions.
type edge struct {
	name, from, to, function string
	lanes                    []emu.Lane
}

func (l *Layer) readNetwork(x *source.XML) error {
	var edges []*edge
	var junctions []emu.Junction
	for x.Next() {
		switch x.Name() {
		case "location":
			l.readLocation(x)
		case "edge":
			edges = append(edges, &edge{name: x.Text("id"), from: x.Text("from"), to: x.Text("to"), function: x.Text("function")})
		case "lane":
			if len(edges) > 0 {
				l.addLane(x, edges[len(edges)-1])
			}
		case "junction":
			if x.Text("type") != "internal" {
				junctions = append(junctions, l.junction(x))
			}
		}
	}
	if x.Err() != nil {
		return x.Err()
	}
	roads := newRoadGraph(edges)
	for _, junction := range junctions {
		l.addJunction(roads, junction)
	}
	return nil
}

// addJunction finds a junction's legs, and keeps it if it has three or more. It returns them.
func (l *Layer) addJunction(roads roadGraph, junction emu.Junction) []emu.Leg {
	if len(roads[junction.Name]) > maxArms {
		l.Skip("junctions of too many roads")
	} else if junction.Legs = roads.legs(junction); len(junction.Legs) >= 3 {
		l.junctions = append(l.junctions, junction)
	}
	return junction.Legs
}

func (l *Layer) addLane(x *source.XML, e *edge) {
	lane := emu.Lane{Shape: slices.Compact(l.points2D(x, "shape")), Width: defaultLaneWidth, Internal: e.function == "internal"}
	if x.Raw("width") != nil {
		// SUMO writes -1 for the default.
		if width := x.Number("width"); width > maxLaneWidth {
			x.Failf("a lane's width must be at most %d m, not %g", maxLaneWidth, width)
		} else if width > 0 {
			lane.Width = width
		}
	}
	switch {
	case e.function == "crossing", e.function == "walkingarea", e.function == "connector", !carriesCars(x):
		l.Skip("lanes closed to motor traffic")
	case len(lane.Shape) < 2:
		l.Skip("lanes without length")
	default:
		l.lanes, e.lanes = append(l.lanes, lane), append(e.lanes, lane)
	}
}

func carriesCars(x *source.XML) bool {
	allowed := x.Text("allow")
	for class := range strings.FieldsSeq(allowed) {
		switch class {
		case "pedestrian", "bicycle", "wheelchair", "scooter", "ship", "tram", "subway", "cable_car", "aircraft", "drone":
		default:
			if !strings.HasPrefix(class, "rail") {
				return true
			}
		}
	}
	return allowed == "" && x.Text("disallow") != "all"
}

func (l *Layer) junction(x *source.XML) emu.Junction {
	junction := emu.Junction{Name: x.Text("id"), Centre: geom.Point{X: x.Number("x"), Y: x.Number("y")}}
	if err := source.CheckPoint(junction.Centre); err != nil {
		x.Failf("%v", err)
	}
	if outline := Tidy(geom.Polygon{l.points2D(x, "shape")}); outline != nil {
		junction.Outline = outline[0]
	}
	return junction
}
