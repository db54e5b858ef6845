// Package maps reads buildings and roads from SUMO, OpenStreetMap and GeoJSON files into one frame of metres.
package maps

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// maxPoints bounds the corners, lane points or OpenStreetMap nodes of one file.
const maxPoints = 50_000_000

// A Layer is what one file holds.
type Layer struct {
	source.Notes
	Name   string
	Format source.Format
	// Buildings, Courtyards, Lanes and Junctions count what the file added to the map.
	// SUMO writes a courtyard as a building, so there it counts as both.
	Buildings, Courtyards, Lanes, Junctions int
	// Kept counts the shapes that were read as buildings, by their type in the file.
	Kept map[string]int
	// InDegrees is set if the shapes had to be projected.
	InDegrees bool
	Bounds    geom.Rect

	shapes    []shape
	roads     []osmRoad
	lanes     []emu.Lane
	junctions []emu.Junction
	location  *location
	points    int
	nesting   budget
}

// A shape is a building as its file gives it.
type shape struct {
	polygon   geom.Polygon
	inDegrees bool
	// open marks a piece of an outline, which others may complete.
	open bool
	// building is shared by the parts of one building, or is 0.
	building int
}

// A World is a map, and what it was made from.
type World struct {
	emu.Map
	Layers []*Layer
	// unprojectable says why there is no Projection, although a file ties the map to the Earth.
	unprojectable error
}

// Files are what a map is made from. Any may be missing.
type Files struct {
	// Roads is a SUMO network or OpenStreetMap. Without it, the roads are those in the OpenStreetMap files of
	// Buildings, unless NoOSMRoads is set.
	NoOSMRoads bool
	Roads      input.File
	Buildings  []input.File
	// OtherTypes are the types of SUMO polygon that are buildings beside "building".
	OtherTypes []string
	// SolidNested makes a SUMO polygon inside another a building, not a courtyard.
	SolidNested bool
}

// Read builds a map. The first file with a <location> sets the frame. Without any, degrees are projected to UTM.
func Read(files Files, progress *source.Progress) (*World, error) {
	w := &World{}
	defer progress.End()
	if files.Roads.Path != "" {
		if err := w.readLayer(files.Roads, true, files, progress); err != nil {
			return nil, cmp.Or(progress.Err(), err)
		}
	}
	for _, name := range files.Buildings {
		if err := w.readLayer(name, false, files, progress); err != nil {
			return nil, cmp.Or(progress.Err(), err)
		}
	}
	progress.Busy()
	if err := w.align(); err != nil {
		return nil, err
	}
	connectRoads(w.Layers)
	var seen, courtyards outlineIndex
	for _, layer := range w.Layers {
		if err := progress.Poll(); err != nil {
			return nil, err
		}
		own := emu.Map{Buildings: layer.clean(&seen, &courtyards, layer.Format == source.Polygons && !files.SolidNested), Lanes: layer.lanes}
		if buildings, lanes := Bounds(&own); buildings.Empty() {
			layer.Bounds = lanes
		} else {
			layer.Bounds = buildings
		}
		w.Buildings = append(w.Buildings, own.Buildings...)
		w.Lanes, w.Junctions = append(w.Lanes, layer.lanes...), append(w.Junctions, layer.junctions...)
		layer.Lanes, layer.Junctions = len(layer.lanes), len(layer.junctions)
		if layer.Buildings+layer.Lanes == 0 {
			layer.Warnf("%s holds no building and no road; `vanemu inspect` says what it skipped", layer.Name)
		}
	}
	return w, nil
}

func (w *World) readLayer(name input.File, isRoads bool, files Files, progress *source.Progress) error {
	file, err := progress.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	layer := &Layer{Name: file.Name, Format: file.Format, Kept: map[string]int{}}
	w.Layers = append(w.Layers, layer)
	switch format := file.Format; {
	case format == source.Network && isRoads:
		return layer.readNetwork(file.XML)
	case format == source.OSM, format == source.OSMPBF:
		return layer.readOSM(file, !isRoads, isRoads || files.Roads.Path == "" && !files.NoOSMRoads)
	case isRoads:
		return file.Errorf(0, "is not a SUMO network (.net.xml) or OpenStreetMap, which map.roads needs; it reads as %s", format)
	case format == source.Network:
		return file.Errorf(0, "is a SUMO network, which holds no buildings; give it as map.roads")
	case format == source.Polygons:
		return layer.readPolygons(file.XML, files.OtherTypes)
	case format == source.GeoJSON:
		return layer.readGeoJSON(file)
	}
	return file.Errorf(0, "is not SUMO polygons, OpenStreetMap or GeoJSON; it reads as %s", file.Format)
}

// count adds to the file's points, and refuses too many.
func (l *Layer) count(points int) error {
	if l.points += points; l.points > maxPoints {
		return fmt.Errorf("the map has more than %d points, which is the limit; cut out the part that you need, as `osmium extract` does", maxPoints)
	}
	return nil
}

// align brings every layer into the frame of the first one that has a location.
func (w *World) align() error {
	var frame *location
	// A trace from SUMO is in the frame of SUMO's files, so theirs comes before that of a GeoJSON file.
	for _, isGeoJSON := range []bool{false, true} {
		for _, layer := range w.Layers {
			if frame == nil && layer.location.onEarth() && isGeoJSON == (layer.Format == source.GeoJSON) {
				frame = layer.location
				w.Projection, w.unprojectable = frame.projection, frame.err
			}
		}
	}
	for _, layer := range w.Layers {
		if own := layer.location; own.onEarth() && !own.sameAs(frame) {
			if err := layer.moveTo(frame); err != nil {
				return err
			}
		}
		if err := w.project(layer); err != nil {
			return err
		}
	}
	return nil
}

// moveTo takes shapes in metres from the layer's own frame to another.
func (l *Layer) moveTo(frame *location) error {
	own := l.location
	move := func(p geom.Point) geom.Point { return p.Sub(own.offset).Add(frame.offset) }
	if own.definition != frame.definition {
		if err := cmp.Or(own.err, frame.err); err != nil {
			return err
		}
		move = own.projection.Unproject
	}
	for i := range l.shapes {
		if s := &l.shapes[i]; !s.inDegrees {
			s.transform(move)
			s.inDegrees = own.definition != frame.definition
		}
	}
	return nil
}

func (w *World) project(layer *Layer) error {
	box, shapes := geom.Bounds(), slices.Clone(layer.shapes)
	for _, road := range layer.roads {
		shapes = append(shapes, shape{polygon: geom.Polygon{road.line}, inDegrees: true})
	}
	for _, s := range shapes {
		if s.inDegrees {
			s.transform(func(p geom.Point) geom.Point { box = box.Include(p); return p })
		}
	}
	if box.Empty() {
		return nil
	}
	if w.unprojectable != nil {
		return w.unprojectable
	}
	var err error
	if w.Projection, err = source.ProjectionFor(box, w.Projection); err != nil {
		return input.Errorf(layer.Name, 0, "%v", err)
	}
	layer.InDegrees = true
	for _, s := range shapes {
		if s.inDegrees {
			s.transform(w.Projection.Project)
		}
	}
	return nil
}

func (s shape) transform(move func(geom.Point) geom.Point) {
	for _, ring := range s.polygon {
		for i, p := range ring {
			ring[i] = move(p)
		}
	}
}

// Bounds returns the boxes that hold a map's buildings and its lanes.
func Bounds(m *emu.Map) (buildings, lanes geom.Rect) {
	buildings, lanes = geom.Bounds(), geom.Bounds()
	for _, polygon := range m.Buildings {
		for _, p := range polygon[0] {
			buildings = buildings.Include(p)
		}
	}
	for _, lane := range m.Lanes {
		for _, p := range lane.Shape {
			lanes = lanes.Include(p)
		}
	}
	return buildings, lanes
}
