package maps

import (
	"math"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A crossing is a point of one road or more.
type crossing struct {
	name string
	// arms counts the directions in which roads leave it.
	arms  int
	layer *Layer
}

// connectRoads turns the OpenStreetMap roads of all layers into lanes and junctions. Roads meet where they share
// a point, so the tiles of one map join up, and a bridge meets nothing below it.
func connectRoads(layers []*Layer) {
	n := &osmNetwork{crossings: map[geom.Point]*crossing{}, seen: map[outlineKey]bool{}, names: map[string]bool{}}
	for _, layer := range layers {
		layer.roads = slices.DeleteFunc(layer.roads, func(road osmRoad) bool { return !n.countArms(layer, road) })
	}
	for _, layer := range layers {
		for _, road := range layer.roads {
			n.split(layer, road)
		}
		layer.roads = nil
	}
	graph := newRoadGraph(n.edges)
	for _, p := range n.ends {
		at := n.crossings[p]
		setStopLines(at.layer.addJunction(graph, emu.Junction{Name: at.name, Centre: p}))
	}
}

// An osmNetwork is roads as they are cut into edges.
type osmNetwork struct {
	crossings map[geom.Point]*crossing
	seen      map[outlineKey]bool
	names     map[string]bool
	edges     []*edge
	// ends are the points at which edges end.
	ends []geom.Point
}

// countArms adds a road to the crossings on it. It reports false for one that repeats another.
func (n *osmNetwork) countArms(layer *Layer, road osmRoad) bool {
	key := keyOf(road.line)
	if n.seen[key] {
		layer.Skip("roads that repeat another")
		return false
	}
	n.seen[key] = true
	for i, p := range road.line {
		if n.crossings[p] == nil {
			n.crossings[p] = &crossing{layer: layer}
		}
		if n.crossings[p].arms++; i > 0 && i < len(road.line)-1 {
			n.crossings[p].arms++
		}
	}
	return true
}

// split cuts a road into edges wherever another meets it.
func (n *osmNetwork) split(layer *Layer, road osmRoad) {
	start, piece := 0, 0
	for i, p := range road.line {
		at := n.crossings[p]
		if i > 0 && i < len(road.line)-1 && at.arms == 2 {
			continue
		}
		if at.name == "" {
			at.name, n.ends = road.nodeName(i, n.names), append(n.ends, p)
		}
		if line := slices.Compact(slices.Clone(road.line[start : i+1])); len(line) >= 2 {
			name := strconv.FormatInt(road.way, 10) + "#" + strconv.Itoa(piece)
			n.edges = append(n.edges, layer.addEdges(road, name, n.crossings[line[0]].name, at.name, line)...)
			piece++
		}
		start = i
	}
}

// nodeName names a point by its node's id, as SUMO does, or else by its place in the way. It adds the name to those taken.
func (r osmRoad) nodeName(i int, taken map[string]bool) string {
	name := strconv.FormatInt(r.way, 10) + "." + strconv.Itoa(i)
	if r.nodes != nil {
		name = strconv.FormatInt(r.nodes[i], 10)
	}
	// New objects have the same few negative ids in every file.
	if taken[name] {
		name += "#" + strconv.Itoa(len(taken))
	}
	taken[name] = true
	return name
}

// addEdges lays out both directions of a piece of road round its centre line, for traffic that keeps right.
func (l *Layer) addEdges(road osmRoad, name, from, to string, line []geom.Point) []*edge {
	forward, backward, width := road.layout()
	lay := func(e *edge, count int) *edge {
		for i := range count {
			right := width * (float64(forward+backward-1)/2 - float64(i))
			e.lanes = append(e.lanes, emu.Lane{Shape: shifted(line, right), Width: width})
		}
		l.lanes = append(l.lanes, e.lanes...)
		return e
	}
	along := lay(&edge{name: name, from: from, to: to}, forward)
	slices.Reverse(line)
	return []*edge{along, lay(&edge{name: "-" + name, from: to, to: from}, backward)}
}

// shifted returns a line moved some metres to its right.
func shifted(line []geom.Point, right float64) []geom.Point {
	moved := make([]geom.Point, len(line))
	normal := func(i int) geom.Point { return geom.Unit(line[i+1].Sub(line[i]).Angle() - math.Pi/2) }
	for i, p := range line {
		before, after := normal(max(i-1, 0)), normal(min(i, len(line)-2))
		// The mitre is (a + b) / (1 + a·b), cut short at a sharp bend.
		moved[i] = p.Add(before.Add(after).Scale(right / max(1+before.Dot(after), 0.5)))
	}
	return moved
}

// setStopLines has traffic wait a little short of the widest road that crosses its own.
func setStopLines(legs []emu.Leg) {
	const clearance = 1.5
	for i := range legs {
		widest := 0.0
		for _, other := range legs {
			if math.Abs(math.Sin(other.Direction-legs[i].Direction)) > math.Sin(sameLeg) {
				widest = max(widest, other.Width)
			}
		}
		legs[i].StopLine = widest/2 + clearance
		legs[i].Length = max(legs[i].Length, legs[i].StopLine)
	}
}
