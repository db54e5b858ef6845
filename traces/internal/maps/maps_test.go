package maps

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

func fileOf(text string) input.File {
	if text == "" {
		return input.File{}
	}
	return input.File{Path: "map", FS: fstest.MapFS{"map": {Data: []byte(text)}}}
}

func readTexts(roads string, buildings ...string) (*World, error) {
	var files []input.File
	for _, text := range buildings {
		files = append(files, fileOf(text))
	}
	return Read(Files{Roads: fileOf(roads), Buildings: files}, new(source.Progress))
}

func mustRead(t *testing.T, roads string, buildings ...string) *World {
	t.Helper()
	world, err := readTexts(roads, buildings...)
	if err != nil {
		t.Fatal(err)
	}
	return world
}

// wantLayer checks the last file's count, the corners of each ring as in "4-3 4", and what was skipped.
func wantLayer(t *testing.T, world *World, buildings int, rings string, skipped map[string]int) {
	t.Helper()
	var polygons []string
	for _, polygon := range world.Buildings {
		var corners []string
		for _, ring := range polygon {
			corners = append(corners, fmt.Sprint(len(ring)))
		}
		polygons = append(polygons, strings.Join(corners, "-"))
	}
	layer := world.Layers[len(world.Layers)-1]
	if got := strings.Join(polygons, " "); layer.Buildings != buildings || got != rings || !maps.Equal(layer.Skipped, skipped) {
		t.Errorf("%d buildings %q, skipped %v\nwant %d %q, %v", layer.Buildings, got, layer.Skipped, buildings, rings, skipped)
	}
}

const polygons = `<?xml version="1.0" encoding="iso-8859-1"?><shapes>
<poly id="court" type="building" shape="10,10 90,10 90,90 10,90 10,10"/>
<poly id="outer" type="building.yes" shape="0,0 100,0,3 100,100 50,110 0,100 0,0"/>
<poly id="outer#1" type="building" shape="100,0 0,0 0,100 50,110 100,100 100,0"/>
<poly id="kiosk" type="building" shape="40,40 50,40 50,50"/>
<poly id="half" type="building" fill="0" shape="200,0 210,0 210,10"/>
<poly id="other half" type="building" fill="0" shape="200,0 200,10 210,10"/>
<poly id="fragment" type="building" fill="0" shape="300,0 310,0 310,10"/>
<poly id="line" type="building" shape="0,200 5,205 10,210 0,200"/>
<poly id="empty" type="building" shape=""/>
<poly id="lake" type="water" shape="0,0 1,0 1,1"/><poi id="p" x="0" y="0"/>
</shapes>`

func TestSUMOPolygons(t *testing.T) {
	wantLayer(t, mustRead(t, "", polygons), 4, "5-4 3 4", map[string]int{
		reasonDuplicate: 1, reasonOpen: 1, reasonJoined: 1, reasonDegenerate: 2, "polygons of type water": 1, "points of interest": 1,
	})
	if more, err := Read(Files{Buildings: []input.File{fileOf(polygons)}, OtherTypes: []string{"Water"}}, new(source.Progress)); err != nil || more.Layers[0].Buildings != 5 {
		t.Errorf("with water as a building: %v, %v", more, err)
	}
	solid, err := Read(Files{Buildings: []input.File{fileOf(polygons)}, SolidNested: true}, new(source.Progress))
	if err != nil || len(solid.Buildings) != 4 || solid.Layers[0].Courtyards != 0 {
		t.Errorf("with nested outlines as buildings: %v, %v", solid, err)
	}
}

const osm = `<osm>
<relation id="1"><member type="way" ref="10" role="outer"/><member type="way" ref="11" role="outer"/><member type="node" ref="1"/>
  <member type="way" ref="12" role="inner"/><member type="way" ref="13" role="outer"/>
  <tag k="type" v="multipolygon"/><tag k="building" v="school"/></relation>
<relation id="2"><member type="way" ref="99" role="outer"/><tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>
<node id="1" lon="9.000" lat="50.000"><tag k="building" v="entrance"/></node><node id="2" lon="9.003" lat="50.000"/>
<node id="3" lon="9.003" lat="50.003"/><node id="-9000000004" lon="9.000" lat="50.003"/>
<node id="5" lon="9.001" lat="50.001"/><node id="6" lon="9.002" lat="50.001"/><node id="7" lon="9.002" lat="50.002"/>
<way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/></way>
<way id="11"><nd ref="1"/><nd ref="-9000000004"/><nd ref="3"/></way>
<way id="12"><nd ref="5"/><nd ref="6"/><nd ref="7"/><nd ref="5"/></way>
<way id="13"><nd lon="9.01" lat="50"/><nd lon="9.011" lat="50"/><nd lon="9.011" lat="50.001"/><nd lon="9.01" lat="50"/></way>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="5"/><nd ref="1"/><tag k="building" v="yes"/></way>
<way id="2"><nd ref="1"/><nd ref="2"/><nd ref="6"/><nd ref="1"/><tag k="building" v="roof"/></way>
<way id="3"><nd ref="1"/><nd ref="2"/><nd ref="7"/><nd ref="1"/><tag k="building:part" v="yes"/></way>
<way id="4"><nd ref="1"/><nd ref="2"/><nd ref="98"/><nd ref="1"/><tag k="building" v="yes"/></way>
<way id="5"><nd ref="2"/><nd ref="3"/><nd ref="7"/><nd ref="2"/><tag k="building" v="no"/></way>
<way id="6" action="delete"><tag k="building" v="yes"/></way>
</osm>`

func TestOpenStreetMap(t *testing.T) {
	wantLayer(t, mustRead(t, "", osm), 2, "4-3 3 3", map[string]int{
		reasonIncomplete: 2, reasonRoof: 1, "parts of buildings": 1, "ways that are no buildings": 1, "deleted elements": 1,
	})
}

const geoJSON = `{"features": [
{"type": "Feature", "properties": {"building": "yes", "height": "8.6"}, "geometry": {"type": "MultiPolygon", "coordinates": [
  [[[9,50,3], [9.003,50,3], [9.003,50.003,3], [9,50.003,3], [9,50,3]], [[9.001,50.001], [9.002,50.001], [9.002,50.002], [9.001,50.001]]],
  [[[9.01,50], [9.011,50], [9.011,50.001], [9.01,50]]]]}},
{"type": "Feature", "properties": null, "geometry": {"type": "Polygon", "coordinates": [[[9.02,50], [9.021,50], [9.021,50.001]]]}},
{"type": "Feature", "properties": {"leisure": "park"}, "geometry": {"type": "Polygon", "coordinates": [[[9,51], [9.1,51], [9.1,51.1]]]}},
{"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": []}},
{"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [9, 50]}},
{"type": "Feature", "properties": {}, "geometry": null}
], "type": "FeatureCollection"}`

func TestGeoJSON(t *testing.T) {
	wantLayer(t, mustRead(t, "", geoJSON), 2, "4-3 3 3", map[string]int{
		reasonDegenerate: 1, "polygons that are no buildings": 1, "points, lines and empty features": 2,
	})
}

// SUMO 1.15 converts longitude 120.991732, latitude 14.569786 to 159.01, 604.40 in a network with this location.
func TestEveryFormatLandsInTheNetworksFrame(t *testing.T) {
	const (
		zone51   = `projParameter="+proj=utm +zone=51 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"`
		network  = `<net><location netOffset="-283472.61,-1611093.09" ` + zone51 + `/></net>`
		inSystem = `{"type": "Polygon", "crs": {"properties": {"name": %q}}, "coordinates": [[%s]]}`
	)
	for name, text := range map[string]string{
		"degrees":      `<additional><poly type="building" geo="1" shape="120.991732,14.569786 120.992,14.57 120.992,14.569"/></additional>`,
		"other offset": `<additional><location netOffset="-283000,-1611000" ` + zone51 + `/><poly type="building" shape="631.62,697.49 0,0 9,0"/></additional>`,
		"GeoJSON":      `{"type": "Polygon", "coordinates": [[[120.991732,14.569786], [120.992,14.57], [120.992,14.569]]]}`,
		"UTM":          fmt.Sprintf(inSystem, "urn:ogc:def:crs:EPSG::32651", "[283631.62,1611697.49], [283600,1611600], [283700,1611600]"),
		"web Mercator": fmt.Sprintf(inSystem, "EPSG:3857", "[13468737.996,1639668.862], [13468700,1639600], [13468800,1639600]"),
	} {
		if got := mustRead(t, network, text).Buildings[0][0][0]; got.Dist(geom.Point{X: 159.01, Y: 604.40}) > 0.015 {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestGeoJSONInMetresIsKeptWithAWarning(t *testing.T) {
	world := mustRead(t, "", `{"type": "Polygon", "coordinates": [[[10,10], [40,10], [40,40]]]}`)
	if world.Buildings[0][0][1] != (geom.Point{X: 40, Y: 10}) || len(world.Layers[0].Warnings) != 1 {
		t.Errorf("%v, %q", world.Buildings, world.Layers[0].Warnings)
	}
}

// A T-junction. The east road bends away 200 m out, past a further junction; the north one is one-way, with a footway.
const network = `<net><location netOffset="0,0" projParameter="!"/>
<edge id=":c_0" function="internal"><lane id=":c_0_0" shape="-6,-1.6 6,-1.6"/></edge>
<edge id="wc" from="w" to="c"><lane shape="-100,-4.8 -6,-4.8"/><lane shape="-100,-1.6 -6,-1.6"/></edge>
<edge id="cw" from="c" to="w"><lane shape="-6,1.6 -100,1.6"/></edge>
<edge id="ce" from="c" to="e"><lane shape="7,-1.6 100,-1.6"/></edge>
<edge id="ec" from="e" to="c"><lane shape="100,1.6 8,1.6"/></edge>
<edge id="ef" from="e" to="f"><lane shape="104,-1.6 200,-1.6 200,-300"/></edge>
<edge id="cn" from="c" to="n"><lane allow="pedestrian" width="2" shape="3,5 3,80"/><lane width="4" shape="0,5 0,80"/></edge>
<junction id="c" x="0" y="0" shape="-6,-6 7,-6 7,5 -6,5"/><junction id="e" x="102" y="0"/><junction id=":c_1" type="internal"/>
</net>`

func TestJunctionLegs(t *testing.T) {
	world := mustRead(t, network)
	if len(world.Lanes) != 8 || !world.Lanes[0].Internal || len(world.Junctions) != 1 || len(world.Junctions[0].Outline) != 4 || world.Projection != nil {
		t.Fatalf("%+v", world.Map)
	}
	want := []emu.Leg{
		{Name: "ec", Direction: 0, Length: 200, Width: 6.4, StopLine: 8, LanesIn: 1},
		{Name: "cn", Direction: math.Pi / 2, Length: 80, Width: 4, StopLine: 5},
		{Name: "wc", Direction: math.Pi, Length: 100, Width: 9.6, StopLine: 6, LanesIn: 2},
	}
	if got := world.Junctions[0].Legs; fmt.Sprintf("%.6v", got) != fmt.Sprintf("%.6v", want) {
		t.Errorf("%+v\nwant %+v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ roads, buildings, words string }{
		{"", "<shapes>\n" + `<poly type="building" shape="0,0 1,NaN"/></shapes>`, `map:2: shape must list points as x,y with finite numbers, not "1,NaN"`},
		{"", `<shapes><poly type="building" shape="0,5,0,5 1,5,0,5"/></shapes>`, "must list points"},
		{"", osm[:strings.Index(osm, `<way id="10">`)], "map:9: the file is cut short"},
		{"", `<osm><node id="1" lat="95" lon="0"/></osm>`, "no place on Earth"},
		{"", geoJSON[:strings.Index(geoJSON, "park")], "map:6: the file is cut short"},
		{"", strings.Replace(geoJSON, "[9.02,50]", "[9.02]", 1), "map:5: a position needs two numbers"},
		{"", strings.Replace(geoJSON, "[9.02,50]", "[9.02;50]", 1), "map:5: malformed JSON"},
		{"", `{"elements": []}`, "not GeoJSON"},
		{"", `{"a":` + strings.Repeat("[", 100), "nest deeper"},
		{"", `{"type": "Polygon", "coordinates": [[[14.5,121], [14.501,121], [14.5,121.001]]]}`, "swapped"},
		{"", network, "give it as map.roads"},
		{polygons, polygons, "not a SUMO network"},
		{`<net><location projParameter="+proj=lcc"/></net>`, osm, "map:1: degrees cannot be matched"},
		{`<net><location projParameter="+proj=utm +zone=51"/></net>`, osm, "wrong map"},
	} {
		if _, err := readTexts(c.roads, c.buildings); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %q", err, c.words)
		}
	}
}

func FuzzPolygons(f *testing.F) {
	fuzzMap(f, false, polygons, `<add><location netOffset="1,2" projParameter="+proj=tmerc +lon_0=9 +k=1"/><poly type="building" geo="1" shape="9,50 9.1,50 9,50.1"/></add>`)
}
func FuzzOSM(f *testing.F)     { fuzzMap(f, false, osm) }
func FuzzNetwork(f *testing.F) { fuzzMap(f, true, network) }
func FuzzGeoJSON(f *testing.F) {
	fuzzMap(f, false, geoJSON, `{"type":"GeometryCollection","crs":{"properties":{"code":3857}},"geometries":[{"type":"Polygon","coordinates":[[[0,0],[9,0],[0,9]]]}]}`)
}

// fuzzMap requires a file to be refused as bad input, or to give a map of finite, proper shapes.
func fuzzMap(f *testing.F, isRoads bool, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		roads, buildings := "", []string{text}
		if isRoads {
			roads, buildings = text, nil
		}
		world, err := readTexts(roads, buildings...)
		if _, badInput := errors.AsType[*input.Error](err); badInput {
			return
		} else if err != nil {
			t.Fatalf("not blamed on the input: %v", err)
		}
		sum := 0.0
		for _, polygon := range world.Buildings {
			for _, ring := range polygon {
				if sum += geom.Bounds(ring...).Size().Len(); len(ring) < 3 {
					t.Fatalf("the ring %v", ring)
				}
			}
		}
		for _, junction := range world.Junctions {
			for _, leg := range junction.Legs {
				sum += leg.Direction + leg.Length + leg.Width + leg.StopLine
			}
		}
		if math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("%+v", world.Map)
		}
	})
}
