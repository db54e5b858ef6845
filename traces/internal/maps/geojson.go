package maps

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

const maxGeoJSON = 1 << 30

// A geoObject is any object of GeoJSON. Package orb/geojson would not do: it reads a null or missing coordinate as 0,
// and refuses files that tools do write, such as those with a list for their properties.
type geoObject struct {
	Type     string
	CRS      *struct{ Properties struct{ Name, Code any } }
	Features []json.RawMessage
	// Properties is an object, but PHP writes an empty one as a list.
	Properties  any
	Geometry    *geoObject
	Geometries  []*geoObject
	Coordinates json.RawMessage
}

// A feature is the polygons of one object, and what its properties say of them.
type feature struct {
	osmTags
	polygons []geom.Polygon
	// otherUse is set if a property marks it as a park, a square or the like.
	otherUse bool
}

type geoFile struct {
	*Layer
	file     *source.File
	text     []byte
	crs      string
	features []feature
}

func (l *Layer) readGeoJSON(file *source.File) error {
	text, err := io.ReadAll(io.LimitReader(file, maxGeoJSON+1))
	f := &geoFile{Layer: l, file: file, text: bytes.ReplaceAll(text, []byte("\x1e"), []byte(" "))}
	switch deepAt := tooDeep(text); {
	case err != nil:
		return file.ReadError(f.lineAt(len(text)), err)
	case len(text) > maxGeoJSON:
		return file.Errorf(0, "is larger than the limit of %d GB for GeoJSON", maxGeoJSON>>30)
	case deepAt >= 0:
		return file.Errorf(f.lineAt(deepAt), "values nest deeper than the limit of %d", source.MaxDepth)
	}
	// A file may be a sequence of objects, one a line.
	for decoder := json.NewDecoder(bytes.NewReader(f.text)); ; {
		var raw json.RawMessage
		if err := decoder.Decode(&raw); errors.Is(err, io.EOF) {
			return f.finish()
		} else if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return file.Errorf(f.lineAt(int(syntax.Offset)), "malformed JSON: %v", syntax)
		} else if err != nil {
			return file.Cutf(f.lineAt(len(bytes.TrimSpace(text))), "it ends inside a JSON value")
		}
		if err := f.add(raw); err != nil {
			return err
		}
	}
}

func (f *geoFile) lineAt(offset int) int {
	return 1 + bytes.Count(f.text[:min(max(offset, 0), len(f.text))], []byte("\n"))
}

// tooDeep returns where the nesting passes the limit, or -1.
func tooDeep(text []byte) int {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '\\':
			i++
		case b == '"':
			quoted = !quoted
		case quoted:
		case b == '[' || b == '{':
			if depth++; depth > source.MaxDepth {
				return i
			}
		case b == ']' || b == '}':
			depth--
		}
	}
	return -1
}

func (f *geoFile) add(raw json.RawMessage) error {
	var object geoObject
	err := json.Unmarshal(raw, &object)
	if object.CRS != nil {
		if f.crs = fmt.Sprint(object.CRS.Properties.Name); object.CRS.Properties.Name == nil {
			f.crs = fmt.Sprint("EPSG:", object.CRS.Properties.Code)
		}
	}
	if err == nil && strings.EqualFold(object.Type, "FeatureCollection") {
		for _, member := range object.Features {
			if err := f.add(member); err != nil {
				return err
			}
		}
		return nil
	}
	found := featureWith(object.Properties)
	if err == nil {
		found.polygons, err = f.polygonsOf(&object)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("this is not GeoJSON: a %s stands where it should not, in %q", mismatch.Value, strings.ToLower(mismatch.Field))
	}
	if err != nil {
		return f.file.Errorf(f.lineAt(bytes.Index(f.text, raw)), "%v", err)
	}
	f.features = append(f.features, found)
	return nil
}

func featureWith(member any) (f feature) {
	properties, _ := member.(map[string]any)
	// Tools that convert OpenStreetMap may keep its tags one level down.
	if tags, nested := properties["tags"].(map[string]any); nested {
		properties = tags
	}
	// Tables that have been through a shapefile have their names in capitals.
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		key, value := strings.ToLower(name), properties[name]
		switch {
		case value == nil || value == "":
		case value == false:
			f.set(key, "no")
		case strings.Contains(" landuse natural leisure amenity highway boundary water waterway place ", " "+key+" "):
			f.otherUse = true
		default:
			f.set(key, fmt.Sprint(value))
		}
	}
	return f
}

func (f *geoFile) polygonsOf(object *geoObject) (polygons []geom.Polygon, err error) {
	if object == nil {
		return nil, nil
	}
	var parts [][][][]*float64
	switch strings.ToLower(object.Type) {
	case "feature":
		return f.polygonsOf(object.Geometry)
	case "geometrycollection":
		for _, member := range object.Geometries {
			more, err := f.polygonsOf(member)
			if err != nil {
				return nil, err
			}
			polygons = append(polygons, more...)
		}
		return polygons, nil
	case "point", "multipoint", "linestring", "multilinestring":
		return nil, nil
	case "polygon":
		parts = make([][][][]*float64, 1)
		err = json.Unmarshal(object.Coordinates, &parts[0])
	case "multipolygon":
		err = json.Unmarshal(object.Coordinates, &parts)
	default:
		return nil, fmt.Errorf("this is not GeoJSON: an object has the type %.40q", object.Type)
	}
	if err != nil {
		return nil, fmt.Errorf("the coordinates of a %s must be finite numbers, in rings of [x, y]", object.Type)
	}
	for _, rings := range parts {
		polygon, err := f.polygon(rings)
		if err != nil {
			return nil, err
		}
		polygons = append(polygons, polygon)
	}
	return polygons, nil
}

func (f *geoFile) polygon(rings [][][]*float64) (geom.Polygon, error) {
	polygon := make(geom.Polygon, max(len(rings), 1))
	for i, ring := range rings {
		for _, position := range ring {
			if len(position) < 2 || position[0] == nil || position[1] == nil {
				return nil, errors.New("a position needs two numbers")
			}
			p := geom.Point{X: *position[0], Y: *position[1]}
			if err := errors.Join(source.CheckPoint(p), f.count(1)); err != nil {
				return nil, err
			}
			polygon[i] = append(polygon[i], p)
		}
	}
	return polygon, nil
}

// finish keeps the buildings. Many files hold nothing else, and do not say so.
func (f *geoFile) finish() error {
	tagged, doubtful := false, 0
	for _, found := range f.features {
		tagged = tagged || found.building != ""
	}
	for i, found := range f.features {
		if found.building == "" && !found.part && (!tagged || !found.otherUse) {
			found.building = "untyped"
		}
		if len(found.polygons) == 0 {
			f.Skip("points, lines and empty features")
		} else if reason := found.refusal("polygons that are no buildings"); reason != "" {
			f.Skip(reason)
		} else {
			f.Kept[found.building]++
			if found.otherUse && !tagged {
				doubtful++
			}
			for _, polygon := range found.polygons {
				f.shapes = append(f.shapes, shape{polygon: polygon, building: i + 1})
			}
		}
	}
	if doubtful > 0 {
		f.Warnf("%s has no building property, so every polygon is a building, even the %d with landuse, leisure or the like", f.Name, doubtful)
	}
	f.applyCRS()
	return nil
}

var utmCode = regexp.MustCompile(`^(326|327|258|269)([0-6][0-9])$`)

// applyCRS settles what the coordinates mean. Only old files name a system, but many others hold metres.
func (f *geoFile) applyCRS() {
	code := strings.ToUpper(f.crs[strings.LastIndexAny(f.crs, ":/")+1:])
	if zone := utmCode.FindStringSubmatch(code); zone != nil {
		number, _ := strconv.Atoi(zone[2]) // two digits
		at := &location{definition: fmt.Sprintf("+proj=utm +zone=%d", number)}
		if zone[1] == "327" {
			at.definition += " +south"
		}
		if at.projection, at.err = geom.ParseProjection(at.definition, geom.Point{}); at.err == nil {
			f.location = at
			return
		}
	}
	mercator := code == "3857" || code == "900913"
	if !mercator && !f.couldBeDegrees() {
		system := "no coordinate system"
		if f.crs != "" {
			system = fmt.Sprintf("the coordinate system %.60q", f.crs)
		}
		f.Warnf("%s names %s and does not hold degrees, so its coordinates are taken as the map's metres", f.Name, system)
		return
	}
	for i := range f.shapes {
		if f.shapes[i].inDegrees = true; mercator {
			f.shapes[i].transform(fromWebMercator)
		}
	}
}

func (f *geoFile) couldBeDegrees() bool {
	// That is 50 km as degrees, and too small for a building as metres.
	const widest = 0.5
	for _, s := range f.shapes {
		box := geom.Bounds(s.polygon[0]...)
		if box.Empty() {
			continue
		}
		// Latitudes past 90 but within 180 are swapped degrees, which get their own error.
		if size := box.Size(); min(size.X, size.Y) > widest || max(-box.Min.X, -box.Min.Y, box.Max.X, box.Max.Y) > 180 {
			return false
		}
	}
	return true
}

func fromWebMercator(p geom.Point) geom.Point {
	const radius = 6378137
	return geom.Point{X: p.X / radius, Y: math.Atan(math.Sinh(p.Y / radius))}.Scale(180 / math.Pi)
}
