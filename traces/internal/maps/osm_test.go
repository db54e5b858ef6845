package maps

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

func town(t testing.TB, ending string) string {
	data, err := os.ReadFile("testdata/town" + ending)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// At 50° north, 0.002° of longitude are 143.3 m of UTM, and 0.001° of latitude 111.2 m.
func TestRoadsAndJunctions(t *testing.T) {
	text := town(t, ".osm")
	for name, world := range map[string]*World{
		"among the buildings": mustRead(t, "", text), "as roads": mustRead(t, text), "in two files": mustRead(t, "", text, text),
	} {
		// The footway, the driveway and the bridge make no junction.
		if len(world.Junctions) != 1 || world.Junctions[0].Name != "1" || len(world.Lanes) != 2*4+2+1+2 {
			t.Fatalf("%s: %d lanes, and the junctions %+v", name, len(world.Lanes), world.Junctions)
		}
		legs := map[string]bool{}
		for _, leg := range world.Junctions[0].Legs {
			legs[fmt.Sprintf("%.0f° %.0f m, %.1f wide, %d in, stop %.1f",
				math.Mod(math.Round(leg.Direction*180/math.Pi), 360), leg.Length, leg.Width, leg.LanesIn, leg.StopLine)] = true
		}
		want := map[string]bool{
			"0° 143 m, 12.8 wide, 2 in, stop 4.0": true, "90° 111 m, 5.0 wide, 1 in, stop 7.9": true,
			"180° 143 m, 12.8 wide, 2 in, stop 4.0": true, "270° 111 m, 3.2 wide, 0 in, stop 7.9": true,
		}
		if !reflect.DeepEqual(legs, want) {
			t.Errorf("%s: legs %v", name, legs)
		}
		// The first lane is the outer one towards the east, and so south of the middle.
		if south := world.Junctions[0].Centre.Y - world.Lanes[0].Shape[1].Y; math.Abs(south-4.8) > 0.01 {
			t.Errorf("%s: the outer lane is %g m south of the middle", name, south)
		}
	}
	without, err := Read(Files{Buildings: []input.File{fileOf(text)}, NoOSMRoads: true}, new(source.Progress))
	if err != nil || len(without.Lanes) > 0 || len(without.Buildings) != 2 {
		t.Errorf("without roads: %+v, %v", without, err)
	}
	if world := mustRead(t, network, text); len(world.Lanes) != len(mustRead(t, network).Lanes) {
		t.Errorf("%d lanes beside a network", len(world.Lanes))
	}
	clipped := mustRead(t, strings.Replace(text, `<node id="2" `, `<node id="99" `, 1))
	if len(clipped.Junctions) != 1 || len(clipped.Junctions[0].Legs) != 4 {
		t.Errorf("with a road's end beyond the extract: %+v", clipped.Junctions)
	}
}

func TestPBFEqualsXML(t *testing.T) {
	want := mustRead(t, "", town(t, ".osm"))
	wantLayer(t, want, 2, "4-3 3", map[string]int{"ways that are no buildings": 2})
	if got := mustRead(t, "", town(t, ".osm.pbf")); !reflect.DeepEqual(got.Map, want.Map) {
		t.Errorf("got  %+v\nwant %+v", got.Map, want.Map)
	}
	if got := mustRead(t, "", town(t, "-plain.osm.pbf")); !reflect.DeepEqual(got.Buildings, want.Buildings) || !reflect.DeepEqual(got.Lanes, want.Lanes) {
		t.Errorf("got  %+v\nwant %+v", got.Map, want.Map)
	}
	whole := town(t, ".osm.pbf")
	for text, words := range map[string]string{whole[:len(whole)-3]: "cut short", whole[:len(whole)-3] + "abc": "damaged"} {
		if _, err := readTexts("", text); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func FuzzPBF(f *testing.F)      { fuzzMap(f, false, town(f, ".osm.pbf"), town(f, "-plain.osm.pbf")) }
func FuzzOSMRoads(f *testing.F) { fuzzMap(f, true, town(f, ".osm")) }

func TestUndergroundIsNoObstacle(t *testing.T) {
	for tags, want := range map[string]int{
		"building=parking parking=underground":               0,
		"building=yes building:levels=0":                     0,
		"building=train_station layer=-2":                    0,
		"building=yes location=underground height=3":         0,
		"building=underground_parking":                       0,
		"building=apartments parking=underground":            1,
		"building=yes parking=underground building:levels=4": 1,
		"building=yes layer=-1 height=9m":                    1,
		"building=house building:levels=0 roof:levels=2":     1,
		"building=yes layer=1":                               1,
	} {
		var xml, params, properties string
		for tag := range strings.FieldsSeq(tags) {
			key, value, _ := strings.Cut(tag, "=")
			xml += fmt.Sprintf("<tag k=%q v=%q/>", key, value)
			params += fmt.Sprintf("<param key=%q value=%q/>", key, value)
			properties += fmt.Sprintf("%q: %q,", key, value)
		}
		for _, text := range []string{
			`<osm><way id="1"><nd lon="9" lat="50"/><nd lon="9.001" lat="50"/><nd lon="9" lat="50.001"/><nd lon="9" lat="50"/>` + xml + `</way></osm>`,
			`<add><poly type="building" shape="0,0 9,0 0,9">` + params + `</poly></add>`,
			`{"type": "Feature", "properties": {` + properties + `"a": 1}, "geometry": {"type": "Polygon", "coordinates": [[[9,50], [9.001,50], [9,50.001]]]}}`,
		} {
			if got := len(mustRead(t, "", text).Buildings); got != want {
				t.Errorf("%d buildings in %s", got, text)
			}
		}
	}
}

func polygonFile(rings ...geom.Ring) string {
	text := "<add>"
	for _, ring := range rings {
		text += `<poly type="building" shape="`
		for _, p := range ring {
			text += fmt.Sprintf("%.3f,%.3f ", p.X, p.Y)
		}
		text += `"/>`
	}
	return text + "</add>"
}

func square(corner geom.Point, side float64) geom.Ring {
	return geom.Ring{corner, corner.Add(geom.Point{X: side}), corner.Add(geom.Point{X: side, Y: side}), corner.Add(geom.Point{Y: side})}
}

func TestABuildingInTwoFilesCountsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var first, rounded, neighbours, shifted []geom.Ring
	for i := range 200 {
		corner, side := geom.Point{X: 646000 + 100*float64(i) + 6*random.Float64(), Y: -6 * random.Float64()}, 8+20*random.Float64()
		ring := square(corner, side)
		again := slices.Concat(ring[1:], geom.Ring{ring[0], ring[0].Lerp(ring[1], 0.3)})
		for j := range again {
			again[j] = again[j].Add(geom.Unit(7 * random.Float64()).Scale(0.1))
		}
		slices.Reverse(again)
		first, rounded = append(first, ring), append(rounded, again)
		neighbours, shifted = append(neighbours, square(ring[1], side)), append(shifted, square(corner.Add(geom.Point{X: 1.5}), side))
	}
	for name, c := range map[string]struct {
		second  []geom.Ring
		want    int
		warning string
	}{"rounded": {rounded, 200, "holds no building"}, "next door": {neighbours, 400, ""}, "another survey": {shifted, 400, "200 buildings within 3 m"}} {
		world := mustRead(t, "", polygonFile(first...), polygonFile(c.second...))
		warnings := strings.Join(world.Layers[1].Warnings, "\n")
		if len(world.Buildings) != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: %d buildings, and %q", name, len(world.Buildings), warnings)
		}
	}
	// Two halves of a square have one box.
	halves := square(geom.Point{}, 10)
	wantLayer(t, mustRead(t, "", polygonFile(halves[:3], geom.Ring{halves[0], halves[2], halves[3]})), 2, "3 3", nil)
}

func TestARepeatedCourtyardStaysOpen(t *testing.T) {
	text := town(t, ".osm")
	school := mustRead(t, "", text).Buildings[0]
	wantLayer(t, mustRead(t, "", text, polygonFile(school...)), 0, "4-3 3", map[string]int{reasonDuplicate: 2})
}
