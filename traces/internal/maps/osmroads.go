package maps

import (
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
)

// roadTags are those of OpenStreetMap's tags that describe a road.
type roadTags struct {
	highway, oneway string
	// closed marks a road that is no open way for cars: a tunnel, a square, a driveway.
	closed, roundabout       bool
	lanes, forward, backward int
	width                    float64
}

// setRoadTag takes a tag, and makes the road's tags at the first that is one.
func (w *osmWay) setRoadTag(key, value string) {
	const maxLanes = 12
	tags := func() *roadTags {
		if w.road == nil {
			w.road = &roadTags{}
		}
		return w.road
	}
	lanes := func() int { return int(min(max(leadingNumber(value), 0), maxLanes)) }
	switch key {
	case "highway":
		tags().highway = value
	case "oneway":
		tags().oneway = value
	case "junction":
		tags().roundabout = value == "roundabout" || value == "circular"
	case "tunnel", "area":
		tags().closed = tags().closed || value != "no"
	case "service":
		tags().closed = tags().closed || value == "driveway" || value == "parking_aisle" || value == "drive-through"
	case "lanes":
		tags().lanes = lanes()
	case "lanes:forward":
		tags().forward = lanes()
	case "lanes:backward":
		tags().backward = lanes()
	case "width":
		if !strings.ContainsAny(value, `'f`) {
			tags().width = leadingNumber(value)
		}
	}
}

func (t *roadTags) carriesCars() bool {
	return t != nil && !t.closed && slices.Contains([]string{
		"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street", "service", "busway", "road",
	}, strings.TrimSuffix(t.highway, "_link"))
}

// layout returns the lanes along the way and against it, and their width.
func (t *roadTags) layout() (forward, backward int, width float64) {
	each := 1
	if t.highway == "motorway" {
		each = 2
	}
	oneWay := t.oneway == "yes" || t.oneway == "1" || t.oneway == "true" || t.oneway == "" && (t.roundabout || strings.HasPrefix(t.highway, "motorway"))
	if t.lanes > 0 {
		each = t.lanes
	}
	switch {
	case oneWay:
		forward = each
	case t.oneway == "-1":
		backward = each
	default:
		if forward, backward = t.forward, t.backward; forward == 0 && backward == 0 {
			backward = t.lanes / 2
		}
		if forward == 0 {
			forward = max(t.lanes-backward, 1)
		}
		if backward == 0 {
			backward = max(t.lanes-forward, 1)
		}
	}
	const narrowest, widest = 1, 10
	if width = t.width / float64(forward+backward); width < narrowest || width > widest {
		width = defaultLaneWidth
	}
	return forward, backward, width
}

// An osmRoad is a stretch of a way whose nodes are all known. Its line is in degrees until the map is aligned.
type osmRoad struct {
	*roadTags
	way  int64
	line []geom.Point
	// nodes are the ids along the line, if the file gives them.
	nodes []int64
}

// addRoad keeps the stretches of a way that the file has nodes for. An extract lacks those beyond its edge.
func (f *osmFile) addRoad(way *osmWay) {
	road := osmRoad{roadTags: way.road, way: way.id, line: slices.Clone(way.places)}
	keep := func() {
		if len(road.line) >= 2 {
			f.roads = append(f.roads, road)
		}
		road.line, road.nodes = nil, nil
	}
	keep()
	for _, id := range way.nodes {
		if place, found := f.place(id); found {
			road.line, road.nodes = append(road.line, place), append(road.nodes, id)
		} else {
			keep()
		}
	}
	keep()
}
