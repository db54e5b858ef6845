package traces

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/maps"
)

type mapSettings struct {
	Buildings  []input.File      `key:"buildings" default:"none" doc:"One or more files of buildings: SUMO polygons, OpenStreetMap XML or PBF, or GeoJSON."`
	Roads      input.File        `key:"roads" default:"none" doc:"A SUMO network or an OpenStreetMap file, for the lanes and junctions. A network also sets the frame that degrees are projected to."`
	OSMRoads   *bool             `key:"osm_roads" default:"true" doc:"Where roads is not set, take the roads from the OpenStreetMap files among the buildings."`
	OtherTypes []string          `key:"building_types" default:"none" doc:"Types of SUMO polygon that are buildings beside building itself, such as school or shop."`
	Nested     string            `key:"nested" oneof:"courtyard building" doc:"What a SUMO polygon inside another is. polyconvert writes courtyards that way; Veins counts them as buildings."`
	Polygons   []polygonSettings `key:"polygons" doc:"Buildings written out in the scenario."`

	supplied maps.Files
	// inspection is the context of Inspect, or nil.
	inspection context.Context
}

type polygonSettings struct {
	Outline [][]float64   `key:"outline" min:"-1e8" max:"1e8" default:"none; required" doc:"The corners in order, as [[x, y], ...] in the map's metres."`
	Holes   [][][]float64 `key:"holes" min:"-1e8" max:"1e8" default:"none" doc:"Courtyards: a list of such outlines."`

	polygon geom.Polygon
}

func (p *polygonSettings) Check() error {
	for i, corners := range append([][][]float64{p.Outline}, p.Holes...) {
		key := "outline"
		if i > 0 {
			key = "holes." + strconv.Itoa(i-1)
		}
		var ring geom.Ring
		for _, corner := range corners {
			if len(corner) != 2 {
				return keys.Errorf(key, "must list corners as [x, y], not %v", corner)
			}
			at := geom.Point{X: corner[0], Y: corner[1]}
			if i > 0 && !p.polygon[0].Contains(at) {
				return keys.Errorf(key, "the corner %v is not inside the outline", corner)
			}
			ring = append(ring, at)
		}
		tidy := maps.Tidy(geom.Polygon{ring})
		if tidy == nil {
			return keys.Errorf(key, "needs three corners that are not in one line")
		}
		p.polygon = append(p.polygon[:i], tidy[0])
	}
	return nil
}

// NewMap returns the model of a scenario's [map] table, which fills Sim.Map.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func NewMap() emu.Model { return &mapSettings{Nested: "courtyard"} }

// Supply names the files of a live simulation. They stand in where the scenario names no roads, or no buildings.
func (s *mapSettings) Supply(roads input.File, buildings []input.File) {
	s.supplied = maps.Files{Roads: roads, Buildings: buildings}
}

// InspectUnder gives a context to the reading of files by Inspect, which has no Sim to take one from.
func (s *mapSettings) InspectUnder(ctx context.Context) { s.inspection = ctx }

func (s *mapSettings) Start(sim *emu.Sim) error {
	world, warnings, err := s.read(&source.Progress{Context: sim.Context()})
	if err != nil {
		return err
	}
	sim.Map = world.Map
	for _, warning := range warnings {
		sim.Warnf("%s", warning)
	}
	return nil
}

func (s *mapSettings) read(progress *source.Progress) (world *maps.World, warnings []string, err error) {
	files := maps.Files{Roads: s.Roads, Buildings: s.Buildings, OtherTypes: s.OtherTypes, SolidNested: s.Nested == "building"}
	files.NoOSMRoads = s.OSMRoads != nil && !*s.OSMRoads
	if files.Roads.Path == "" {
		files.Roads = s.supplied.Roads
	}
	if len(files.Buildings) == 0 {
		files.Buildings = s.supplied.Buildings
	}
	if world, err = maps.Read(files, progress); err != nil {
		return nil, nil, err
	}
	for _, p := range s.Polygons {
		world.Buildings = append(world.Buildings, p.polygon)
	}
	for _, layer := range world.Layers {
		warnings = append(warnings, layer.Warnings...)
	}
	isOSM := func(l *maps.Layer) bool { return l.Format == source.OSM || l.Format == source.OSMPBF }
	if s.OSMRoads != nil && *s.OSMRoads && (files.Roads.Path != "" || !slices.ContainsFunc(world.Layers, isOSM)) {
		warnings = append(warnings, "map.osm_roads has no effect: it needs an OpenStreetMap file among map.buildings, and no map.roads")
	}
	if buildings, lanes := maps.Bounds(&world.Map); apart(buildings, lanes) {
		warnings = append(warnings, fmt.Sprintf("the buildings (%s) do not overlap the roads (%s)", describeBox(buildings), describeBox(lanes)))
	}
	return world, warnings, nil
}

// apart reports whether two boxes both hold something, and are too far from each other to be one place.
func apart(a, b geom.Rect) bool {
	// A straight road has a box without area, and the buildings stand beside it.
	const roadside = 50
	return !a.Empty() && !b.Empty() && !a.Grow(roadside).Overlaps(b)
}

func describeBox(box geom.Rect) string {
	return fmt.Sprintf("x %.0f to %.0f, y %.0f to %.0f", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
}
